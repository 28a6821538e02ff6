"""The numeric exercises of 00_start_here."""

from collections.abc import Callable

from swapbook.curve import YEAR, Curve
from swapbook.exercises._question import ROUNDED_FACTOR, Question
from swapbook.exercises._working import DOLLAR_TOLERANCE, RATE_TOLERANCE, rounded
from swapbook.sources import note_curve
from swapbook.swap import Swap


def _forward_rate() -> Question:
    (start, end), (near, far) = (180, 450), (0.05, 0.06)
    curve = Curve.from_simple_rates([start, end], [near, far])
    forward = curve.forward_rate(start, end)
    mistakes = {
        "That is the growth over the loan. Make it a rate per year.": forward
        * (end - start)
        / YEAR,
        "That subtracts the interest, but growth factors divide.": (far * end - near * start)
        / (end - start),
        ROUNDED_FACTOR: rounded(curve).forward_rate(start, end),
    }
    return Question(forward, RATE_TOLERANCE, "equation (0.2)", "rate", mistakes)


def _off_market_swap() -> Question:
    curve, notional, rate = note_curve("12-01", 0), 1_000_000, 0.085
    swap = Swap(curve.days, [notional] * 3)
    value = swap.value(curve, rate)
    mistakes = {
        "That leaves the principal out of one bond. Both have it.": value
        + notional * curve.discount_factors[-1],
        "That adds up the net payments without discounting them.": swap.cash_flows(curve, rate)[
            "net"
        ].sum(),
        "That rounds the par rate. Use all of its digits.": value
        - swap.value(curve, round(swap.par_rate(curve), 4)),
        ROUNDED_FACTOR: swap.value(rounded(curve), rate),
    }
    return Question(value, DOLLAR_TOLERANCE, "equation (0.4)", "value", mistakes)


EXERCISES: dict[str, Callable[[], Question]] = {"0.1": _forward_rate, "0.3": _off_market_swap}
