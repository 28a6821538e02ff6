"""The swap along paths, each of which remembers its own notional."""

from collections.abc import Iterator

import numpy as np

from swapbook._checks import Floats
from swapbook.index_amortizing import IndexAmortizingSwap
from swapbook.simulation._paths import power

Fixings = Iterator[tuple[Floats, Floats]]
"""For each period: the discount to its start on each path, and the zero price for it there."""

SPECK = 1e-12
"""A share of the notional so small that it is only rounding."""

_FEW_ROWS = 16


def amortized(swap: IndexAmortizingSwap, fixings: Fixings) -> Iterator[tuple[Floats, ...]]:
    """Each fixing, led by the share of the original notional that it leaves on each path."""
    table = _Table(*swap._table)
    for reset, (discount, zero) in enumerate(fixings):
        if reset == 0:
            outstanding = np.ones_like(zero)
        if not swap._locked_out(reset):
            kept = table.kept(swap.resets_per_year / zero - swap.resets_per_year)
            outstanding = after_reset(swap, outstanding, kept)
        yield outstanding, discount, zero


def after_reset(swap: IndexAmortizingSwap, outstanding: Floats, kept: Floats) -> Floats:
    """What one reset leaves, where the table keeps `kept` a year. It may overwrite `kept`."""
    period = 1 / swap.resets_per_year
    if swap.amortization_basis == "current":
        # The logarithm of zero is slow, and keeping this much leaves far less than a speck.
        floor = 1e-16**swap.resets_per_year
        outstanding = outstanding * power(kept.clip(floor, 1.0, out=kept), period)
    else:
        outstanding = outstanding - (1 - kept) * period
    if swap.clean_up_call or swap.amortization_basis == "original":
        # Rounding must not call a swap that sits exactly on the threshold.
        outstanding *= outstanding > max(swap.clean_up_call - SPECK, SPECK)
    return outstanding


def legs(swap: IndexAmortizingSwap, fixings: Fixings) -> list[Floats]:
    """The floating leg and the annuity on each path, per unit of the original notional."""
    for reset, (outstanding, discount, zero) in enumerate(amortized(swap, fixings)):
        if reset == 0:
            starts, ends = np.zeros((2, len(zero)))
        lent = outstanding * discount
        starts += lent
        lent *= zero
        ends += lent
    # A floating payment is worth a dollar at the period's start less a dollar at its end.
    return [starts - ends, ends / swap.resets_per_year]


class _Table:
    """The share of the notional kept in a year. Counting rows is quicker than searching them."""

    def __init__(self, rates: Floats, retired: Floats) -> None:
        self._rates, self._kept = rates, 1 - retired
        # Entry n is the straight line that applies when the index has passed n rows.
        self._slopes = np.concatenate(([0], np.diff(self._kept) / np.diff(self._rates), [0]))
        self._intercepts = np.append(self._kept[0], self._kept - self._slopes[1:] * self._rates)

    def kept(self, index: Floats) -> Floats:
        if len(self._rates) > _FEW_ROWS:
            return np.asarray(np.interp(index, self._rates, self._kept))
        passed = (index >= self._rates[:, None]).view(np.uint8).sum(axis=0, dtype=np.uint8)
        line = passed.astype(np.intp)
        kept: Floats = self._slopes.take(line, mode="clip")
        kept *= index
        kept += self._intercepts.take(line, mode="clip")
        return kept
