"""The numeric exercises of 02_adjustable_swaps, and the same questions with drawn numbers."""

from collections.abc import Callable, Sequence
from functools import partial
from random import Random

import numpy as np

from swapbook.curve import YEAR, Curve
from swapbook.exercises._question import CLOSING_BALANCE, ROUNDED_FACTOR, UNAGED_CURVE, Question
from swapbook.exercises._working import (
    DOLLAR_TOLERANCE,
    RATE_TOLERANCE,
    dollars,
    draw,
    draw_rates,
    factors,
    listed,
    percents,
    quotes,
    rounded,
    unaged_value,
)
from swapbook.swap import Swap
from swapbook.tables import percent

_ANNUAL = [360, 720, 1080]
_NO_COMPOUNDING = "That adds the periods' interest. Unpaid interest earns interest too."


def _interest(loan: float, rates: Sequence[float]) -> Question:
    growths = 1 + np.array(rates) * 90 / YEAR
    interest = loan * (growths.prod() - 1)
    return Question(
        interest,
        DOLLAR_TOLERANCE,
        "equation (2.1)",
        mistakes={
            _NO_COMPOUNDING: loan * (growths - 1).sum(),
            "That is the balance. The question asks for the interest alone.": loan + interest,
            "That runs each rate for a year. Each runs for 90 days.": loan
            * (np.prod(1 + np.array(rates)) - 1),
        },
        text=f"A loan of {dollars(loan)} pays interest once a year and resets every 90 days, at "
        f"{percents(rates)}. What interest is paid on day 360?",
        working=f"By equation (2.1) a dollar grows by {factors(growths)}, whose product is "
        f"{factors(growths.prod())}. The interest is **{dollars(interest)}**.",
    )


def _value(
    balances: Sequence[float],
    rate: float,
    length: int,
    today: int,
    set_at: Sequence[float],
    rates: Sequence[float],
) -> Question:
    """`set_at` are this period's fixings; `rates` run to the next reset and each payment."""
    swap, period = Swap(_ANNUAL, balances, range(0, _ANNUAL[-1], length)), today // YEAR
    fixings = dict(zip(range(period * YEAR, today, length), set_at, strict=True))
    days = sorted({max(fixings) + length, *_ANNUAL[period:]})
    terms = [day - today for day in days]
    curve = Curve.from_simple_rates(terms, rates)
    floating = swap.floating_loan_value(curve, today, fixings)
    fixed = swap.fixed_loan_value(curve, rate, today)
    growths = 1 + np.array(set_at) * length / YEAR
    floating_due = balances[period] * growths.prod()
    per_growth = floating / growths.prod()
    mistakes = {
        UNAGED_CURVE: unaged_value(swap, rate, floating_due, days, rates),
        ROUNDED_FACTOR: swap.value(rounded(curve), rate, today, fixings),
        _NO_COMPOUNDING: per_growth * (1 + (growths - 1).sum()) - fixed,
        "That uses only the latest fixing. The earlier interest is still unpaid.": per_growth
        * growths[-1]
        - fixed,
    }
    if days[0] not in _ANNUAL:
        mistakes["That discounts from the payment day. The known fixings stop before it."] = (
            floating_due * curve.discount(terms[1]) - fixed
        )
    if len(set(balances)) > 1:
        overlooked = rate * swap.repayments[period:] @ curve.discount(terms[-3 + period :])
        mistakes[CLOSING_BALANCE] = floating - fixed + overlooked
    return Question(
        floating - fixed,
        DOLLAR_TOLERANCE,
        "equations (2.3) and (2.4)",
        "value",
        mistakes,
        text=f"A swap pays {percent(rate)} on days {listed(_ANNUAL)}, on balances of "
        f"{listed(map(dollars, balances))}, and resets every {length} days. It is day {today}. The "
        f"rates set on days {listed(fixings)} were {percents(set_at)}, and today's "
        f"{quotes(terms, rates)}. What is the swap worth to the fixed payer?",
        working=f"The discount factors are {factors(curve.discount_factors)}. By day {days[0]} the "
        f"floating balance will be {dollars(floating_due, 2)}, so by equation "
        f"(2.3) the floating side is worth {dollars(floating, 2)}. The fixed side is worth "
        f"{dollars(fixed, 2)}, and the swap **{dollars(floating - fixed)}**.",
    )


def _break_even(rates: Sequence[float]) -> Question:
    curve = Curve.from_simple_rates([180, 360], rates)
    rate = curve.forward_rate(180, 360)
    return Question(
        rate,
        RATE_TOLERANCE,
        "equation (2.5)",
        "rate",
        {
            _NO_COMPOUNDING: 2 * rates[1] - rates[0],
            "That is the growth over 180 days. Make it a rate per year.": rate / 2,
            ROUNDED_FACTOR: rounded(curve).forward_rate(180, 360),
        },
        text=f"Today's {quotes([180, 360], rates)}. At what day-180 fixing does a swap that resets "
        "every 180 days make the same first annual payment as a standard swap? "
        "Give a decimal to six places.",
        working=f"By equation (2.5) it is the forward rate: 2 × ({1 + rates[1]:.4f} / "
        f"{1 + rates[0] / 2:.5f} − 1) = **{rate:.6f}**.",
    )


EXERCISES: dict[str, Callable[[], Question]] = {
    "2.1": partial(_interest, 5_000_000, [0.04, 0.045, 0.05, 0.0475]),
    "2.3": partial(_value, [2e6] * 3, 0.06, 180, 300, [0.055, 0.065], [0.066, 0.068, 0.07]),
    "2.4": partial(_break_even, [0.04, 0.046]),
    "2.6": partial(
        _value, [1e7, 6e6, 2.5e6], 0.0865, 90, 500, [0.09, 0.094], [0.095, 0.096, 0.098]
    ),
}


def problems(rng: Random) -> list[Question]:
    """The same kinds of question, with numbers drawn from `rng`."""

    def loan() -> float:
        return draw(rng, 2e6, 9e6, 1e6)

    def rates(count: int) -> list[float]:
        return draw_rates(rng, level, count)

    level = draw(rng, 0.04, 0.09, 0.0025)
    first_year, second_year = round(draw(rng, 210, 330, 30)), round(draw(rng, 460, 530, 10))
    amortizing = loan() * np.array([1, draw(rng, 0.6, 0.9, 0.1), draw(rng, 0.2, 0.5, 0.1)])
    return [
        _interest(loan(), rates(4)),
        _value([loan()] * 3, level, 180, first_year, rates(2), rates(3)),
        _break_even(rates(2)),
        _value(list(amortizing), level, 90, second_year, rates(2), rates(3)),
    ]
