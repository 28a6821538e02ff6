"""What the chapters' questions share: drawing numbers, and writing them in Markdown."""

from collections.abc import Iterable, Sequence
from random import Random

import numpy as np
from numpy.typing import ArrayLike

from swapbook.curve import Curve
from swapbook.swap import Swap
from swapbook.tables import money, percent

RATE_TOLERANCE = 1e-6
"""Rates are asked for to six places."""

DOLLAR_TOLERANCE = 1.0


def draw(rng: Random, low: float, high: float, step: float) -> float:
    """A round number from `low` to `high`. Only `random` is promised to repeat across Pythons."""
    stops = round((high - low) / step) + 1
    return round(low + int(rng.random() * stops) * step, 10)


def draw_rates(rng: Random, level: float, count: int) -> list[float]:
    """A rising or falling run of rates that starts near `level`."""
    first, gap = level + draw(rng, -0.008, 0.008, 0.001), draw(rng, 0.002, 0.006, 0.001)
    direction = 1 if rng.random() < 0.7 else -1
    return [round(first + direction * gap * i, 4) for i in range(count)]


def rounded(curve: Curve) -> Curve:
    """`curve` as a student has it who copies its factors to four places."""
    return Curve(curve.days, curve.discount_factors.round(4))


def unaged_value(
    swap: Swap, fixed_rate: float, floating_due: float, days: Sequence[int], rates: Sequence[float]
) -> float:
    """The value found by discounting from each of `days` to the swap's start, not to today."""
    discount = Curve.from_simple_rates(days, rates).discount
    due = swap.payment_days >= days[0]
    fixed_due = swap.repayments + swap.balances * fixed_rate * swap.accruals
    return float(
        floating_due * discount(days[0]) - fixed_due[due] @ discount(swap.payment_days[due])
    )


def dollars(amount: float, places: int = 0) -> str:
    """An amount whose dollar sign will not start mathematics."""
    return money(amount, places).replace("$", r"\\$")


def listed(items: Iterable[object]) -> str:
    """As "a, b and c"."""
    *most, last = map(str, items)
    return f"{', '.join(most)} and {last}" if most else last


def percents(rates: Iterable[float]) -> str:
    """As "8.00% and 9.00%"."""
    return listed(map(percent, rates))


def quotes(days: Sequence[float], rates: Sequence[float]) -> str:
    """A curve in words."""
    return f"simple rates for {listed(f'{day:g}' for day in days)} days are {percents(rates)}"


def factors(values: ArrayLike) -> str:
    """Factors to enough places to follow the working by hand."""
    return listed(f"{value:.8f}" for value in np.atleast_1d(values))
