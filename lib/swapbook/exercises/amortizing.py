"""The numeric exercises of 01_amortizing_swaps, and the same questions with drawn numbers."""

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


def _level_payment(loan: float, rate: float, years: int) -> Question:
    payment = loan * rate / (1 - (1 + rate) ** -years)
    first = loan * (1 + rate) - payment
    second = first * (1 + rate) - payment
    straight_line = loan * (1 - 2 / years)
    closing = ((loan - payment) / (1 - rate) - payment) / (1 - rate)
    return Question(
        second,
        DOLLAR_TOLERANCE,
        "equation (1.2)",
        mistakes={
            "That repays equal principal each year. Here the payment is level.": straight_line,
            "That is the balance after the first payment.": first,
            "That counts the whole payment as principal. Some is interest.": loan - 2 * payment,
            CLOSING_BALANCE: closing,
        },
        text=f"A loan of {dollars(loan)} at {percent(rate)} is repaid by {years} level annual "
        "payments. What is its balance just after the second?",
        working=f"The payment is $L(0)\\,r / (1 - (1 + r)^{{-n}})$ = {dollars(payment, 2)}. Adding "
        f"a year's interest and subtracting the payment leaves {dollars(first, 2)}, and doing so "
        f"again leaves **{dollars(second)}**.",
    )


def _day_count(loan: float, rate: float, days: int) -> Question:
    actual, thirty = loan * rate * days / YEAR, loan * rate / 4
    return Question(
        actual - thirty,
        DOLLAR_TOLERANCE,
        "the section on day counts",
        mistakes={
            "That is the whole interest. The question asks for the difference.": actual,
            "That divides by 365. Both conventions divide by 360.": actual * YEAR / 365 - thirty,
        },
        text=f"A balance of {dollars(loan)} bears {percent(rate)} for a quarter of {days} days. "
        "How much more interest is due under Actual/360 than under 30/360?",
        working=f"Actual/360 charges {days}/360 of a year, {dollars(actual, 2)}; 30/360 charges "
        f"90/360, {dollars(thirty, 2)}. The difference is **{dollars(actual - thirty)}**.",
    )


def _fixed_rate(days: Sequence[int], balances: Sequence[float], rates: Sequence[float]) -> Question:
    swap, curve = Swap(days, balances), Curve.from_simple_rates(days, rates)
    rate, discount = swap.par_rate(curve), curve.discount_factors
    weights = swap.accruals * discount
    principal, annuity = float(swap.repayments @ discount), float(swap.balances @ weights)
    closing = float((swap.balances - swap.repayments) @ weights)
    mistakes = {
        CLOSING_BALANCE: rate * annuity / closing,
        ROUNDED_FACTOR: swap.par_rate(rounded(curve)),
        "That is the plain swap's rate. Weight by the balances.": Swap(
            days, np.ones(len(days))
        ).par_rate(curve),
    }
    compounded = Curve(days, (1 + np.array(rates)) ** (-curve.days / YEAR))
    mistakes["That compounds the zero rates. They are simple rates."] = swap.par_rate(compounded)
    if np.ptp(swap.accruals):
        equal = float(swap.accruals[0] * swap.balances @ discount)
        mistakes["That gives every period the same length. They differ."] = rate * annuity / equal
    return Question(
        rate,
        RATE_TOLERANCE,
        "equation (1.4)",
        "rate",
        mistakes,
        text=f"A swap pays on days {listed(days)}, on balances of "
        f"{listed(map(dollars, balances))}. Today's {quotes(days, rates)}. "
        "Find its fixed rate, as a decimal to six places.",
        working=f"The discount factors are {factors(discount)}. The repayments are worth "
        f"{dollars(principal, 2)} and the annuity is {dollars(annuity, 2)}. By equation (1.4) the "
        f"rate is ({dollars(balances[0])} − {dollars(principal, 2)}) / {dollars(annuity, 2)} = "
        f"**{rate:.6f}**.",
    )


def _seasoned_value(
    balances: Sequence[float], rate: float, today: int, fixing: float, rates: Sequence[float]
) -> Question:
    swap, terms = Swap(_ANNUAL, balances), [day - today for day in _ANNUAL[1:]]
    curve, fixings = Curve.from_simple_rates(terms, rates), {YEAR: fixing}
    floating = swap.floating_loan_value(curve, today, fixings)
    fixed = swap.fixed_loan_value(curve, rate, today)
    repaid = swap.repayments[1:]
    closing = fixed - rate * float(repaid @ curve.discount_factors)
    closing_floating = floating - fixing * repaid[0] * curve.discount_factors[0]
    return Question(
        floating - fixed,
        DOLLAR_TOLERANCE,
        "equations (1.7) to (1.9)",
        "value",
        {
            UNAGED_CURVE: unaged_value(swap, rate, balances[1] * (1 + fixing), _ANNUAL[1:], rates),
            ROUNDED_FACTOR: swap.value(rounded(curve), rate, today, fixings),
            CLOSING_BALANCE: closing_floating - closing,
            CLOSING_BALANCE + " Check the fixed loan.": floating - closing,
            "The floating loan is worth its balance only on a reset day.": balances[1] - fixed,
        },
        text=f"A swap pays {percent(rate)} on days {listed(_ANNUAL)}, on balances of "
        f"{listed(map(dollars, balances))}. It is day {today}. The rate set on day {YEAR} was "
        f"{percents([fixing])}, and today's {quotes(terms, rates)}. "
        "What is the swap worth to the fixed payer?",
        working=f"The discount factors are {factors(curve.discount_factors)}. By equation (1.7) "
        f"the floating loan is worth {dollars(floating, 2)}, and by (1.8) the fixed loan is worth "
        f"{dollars(fixed, 2)}. The swap is worth **{dollars(floating - fixed)}**.",
    )


EXERCISES: dict[str, Callable[[], Question]] = {
    "1.1": partial(_level_payment, 200_000, 0.07, 5),
    "1.2": partial(_day_count, 2_000_000, 0.06, 92),
    "1.3": partial(_fixed_rate, _ANNUAL, [500_000, 400_000, 150_000], [0.04, 0.05, 0.055]),
    "1.6": partial(
        _seasoned_value, [1_000_000, 600_000, 250_000], 0.0865, 450, 0.07, [0.065, 0.07]
    ),
    "1.8": partial(
        _fixed_rate, [90, 182, 274, 365], [1e6, 6e5, 3e5, 1e5], [0.05, 0.052, 0.055, 0.057]
    ),
}


def problems(rng: Random) -> list[Question]:
    """The same kinds of question, with numbers drawn from `rng`."""

    def balances() -> list[float]:
        loan = draw(rng, 1e6, 5e6, 5e5)
        return [loan, loan * draw(rng, 0.6, 0.9, 0.05), loan * draw(rng, 0.2, 0.5, 0.05)]

    def rate() -> float:
        return draw(rng, 0.04, 0.09, 0.0025)

    today, level = round(draw(rng, 390, 660, 30)), rate()
    (fixing,) = draw_rates(rng, level, 1)
    return [
        _level_payment(draw(rng, 1e5, 9e5, 5e4), rate(), round(draw(rng, 4, 10, 1))),
        _day_count(draw(rng, 1e6, 9e6, 5e5), rate(), round(draw(rng, 91, 92, 1))),
        _fixed_rate(_ANNUAL, balances(), draw_rates(rng, rate(), 3)),
        _seasoned_value(balances(), level, today, fixing, draw_rates(rng, fixing, 2)),
    ]
