"""The swap along paths, each of which remembers its own notional."""

from collections.abc import Iterator, Mapping

import numpy as np

from swapbook._checks import Floats
from swapbook.index_amortizing import IndexAmortizingSwap
from swapbook.simulation._paths import power

Fixings = Iterator[tuple[Floats, Floats]]
"""For each period: the discount to its start on each path, and the zero price for it there."""

_FEW_ROWS = 16


def amortized(swap: IndexAmortizingSwap, fixings: Fixings) -> Iterator[tuple[Floats, ...]]:
    """Each fixing, led by the share of the original notional that it leaves on each path."""
    period, table = 1 / swap.resets_per_year, _Table(swap.amortization)
    # The allowance keeps rounding from calling a swap that sits exactly on the threshold,
    # and from leaving a speck of one that is paid off.
    least = max(swap.clean_up_call - 1e-12, 1e-12)
    for reset, (discount, zero) in enumerate(fixings):
        if reset == 0:
            outstanding = np.ones_like(zero)
        if not swap._locked_out(reset):
            retired = table.share((1 / zero - 1) * swap.resets_per_year)
            if swap.amortization_basis == "current":
                outstanding = outstanding * power(1 - retired, period)
            else:
                outstanding = outstanding - retired * period
            outstanding *= outstanding > least
        yield outstanding, discount, zero


def legs(swap: IndexAmortizingSwap, fixings: Fixings) -> list[Floats]:
    """The floating leg and the annuity on each path, per unit of the original notional."""
    starts = ends = np.zeros(1)
    for outstanding, discount, zero in amortized(swap, fixings):
        lent = outstanding * discount
        starts, ends = starts + lent, ends + lent * zero
    # A floating payment is worth a dollar at the period's start less a dollar at its end.
    return [starts - ends, ends / swap.resets_per_year]


class _Table:
    """The amortization table. On many paths, counting rows is quicker than np.interp's search."""

    def __init__(self, amortization: Mapping[float, float]) -> None:
        self._rates, self._shares = np.array([list(amortization), list(amortization.values())])
        slopes = np.diff(self._shares) / np.diff(self._rates)
        # Entry n is the line that applies when the index has passed n rows.
        self._slopes = np.concatenate(([0], slopes, [0]))
        self._intercepts = np.concatenate(
            (self._shares[:1], self._shares - self._slopes[1:] * self._rates)
        )

    def share(self, index: Floats) -> Floats:
        if len(self._rates) > _FEW_ROWS:
            return np.interp(index, self._rates, self._shares)
        passed = (index >= self._rates[:, None]).view(np.uint8).sum(axis=0, dtype=np.uint8)
        line = passed.astype(np.intp)
        slope, intercept = (row.take(line, mode="clip") for row in (self._slopes, self._intercepts))
        shares: Floats = intercept + slope * index
        return shares.clip(0.0, 1.0)
