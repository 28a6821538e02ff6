"""The index amortizing swap, priced by backward induction on any rate tree.

The contract follows Julia D. Fernald, The Pricing and Hedging of Index Amortizing Rate Swaps.
"""

from collections import deque
from collections.abc import Iterator, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Literal

import numpy as np

from swapbook import _checks as check
from swapbook._checks import Floats
from swapbook.curve import YEAR
from swapbook.swap import Swap
from swapbook.tree import RateTree


@dataclass(frozen=True)
class IndexAmortizingSwap:
    """Pay fixed and receive floating on a notional that shrinks as the index dictates.

    `amortization` maps the index to the share of the current notional retired per year. It is
    interpolated linearly and flat beyond its ends. Resets before `lockout_years` retire nothing.

    Two terms of traded contracts are off by default, and need `swapbook.simulation` to price.
    With `clean_up_call=0.1` the swap ends at the reset that leaves less than a tenth of the
    original notional. With `amortization_basis="original"` the shares are of the original notional.
    """

    notional: float
    years: float
    resets_per_year: int
    lockout_years: float
    amortization: Mapping[float, float]
    _: KW_ONLY
    clean_up_call: float = 0.0
    amortization_basis: Literal["current", "original"] = "current"

    def __post_init__(self) -> None:
        check.freeze(
            self,
            notional=check.positive("notional", self.notional),
            years=check.positive("years", self.years),
            resets_per_year=check.count("resets_per_year", self.resets_per_year),
            lockout_years=check.number("lockout_years", self.lockout_years),
            amortization=_checked_table(self.amortization),
            clean_up_call=check.share("clean_up_call", self.clean_up_call),
        )
        check.whole_periods(self.years, "resets_per_year", self.resets_per_year)
        if not 0 <= self.lockout_years <= self.years:
            raise ValueError(
                f"lockout_years is {self.lockout_years:g}. "
                f"Give years, from 0 to the swap's life of {self.years:g}."
            )
        if self.amortization_basis not in ("current", "original"):
            raise ValueError(
                f'amortization_basis is {self.amortization_basis!r}. Give "current" or "original".'
            )

    @property
    def resets(self) -> int:
        """How many times the rate is set; the first, reset 0, is today."""
        return round(self.years * self.resets_per_year)

    def plain_swap(self) -> Swap:
        """The same swap with a notional that never amortizes."""
        days = np.arange(1, self.resets + 1) * YEAR / self.resets_per_year
        return Swap(days, np.full(self.resets, self.notional))

    def share_kept(self, reset: int, index: Floats) -> Floats:
        """The share of the notional that survives reset number `reset`, at each `index`."""
        self._require_proportional()
        if self._locked_out(reset):
            return np.ones_like(index, dtype=float)
        retired: Floats = np.interp(index, *self._table)
        return (1 - retired) ** (1 / self.resets_per_year)

    def par_rate(self, tree: RateTree) -> float:
        """The fixed rate at which the swap is worth nothing: floating leg over annuity."""
        floating, annuity = self._legs(tree)
        self._require_annuity(annuity)
        return floating / annuity

    def value(self, tree: RateTree, fixed_rate: float) -> float:
        """Today's value to the fixed payer."""
        fixed_rate = check.rate("fixed_rate", fixed_rate)
        floating, annuity = self._legs(tree)
        return self.notional * (floating - fixed_rate * annuity)

    @property
    def _table(self) -> tuple[Floats, Floats]:
        """The rates, then the shares. Not cached, since a student may edit `amortization`."""
        rates, shares = np.array(sorted(self.amortization.items())).T
        return rates, shares

    def _locked_out(self, reset: int) -> bool:
        return reset < self.lockout_years * self.resets_per_year - 1e-9

    def _require_proportional(self) -> None:
        if self.clean_up_call or self.amortization_basis != "current":
            term = "clean_up_call" if self.clean_up_call else "amortization_basis"
            raise ValueError(
                f"{term} is {getattr(self, term)!r}, so the share kept depends on how much "
                "notional is left, which a tree's node does not know. Price this swap with "
                "swapbook.simulation, as in Simulation.on_tree(tree).par_rate(swap)."
            )

    def _legs(self, tree: RateTree) -> tuple[float, float]:
        ((_, claims),) = deque(self._walk_back(tree), maxlen=1)
        _, floating, annuity = self._before_reset(0, claims)[:, 0]
        return float(floating), float(annuity)

    def _walk_back(self, tree: RateTree) -> Iterator[tuple[int, Floats]]:
        """Each step, last first, with three prices at each of its nodes.

        They are of a dollar paid at the current period's end, and of the floating leg and the
        annuity of all later periods per unit of the current notional.
        """
        stride = self._steps_per_reset(tree)
        claims = np.zeros((3, tree.nodes(self.resets * stride)))
        claims[0] = 1
        for step in reversed(range(self.resets * stride)):
            claims = tree.step_back(step, claims)
            yield step, claims
            if step and step % stride == 0:
                claims = self._before_reset(step // stride, claims)

    def _before_reset(self, reset: int, claims: Floats) -> Floats:
        """Add this period's payment to the legs and amortize them."""
        zero, floating, annuity = claims
        period = 1 / self.resets_per_year
        index = (1 / zero - 1) / period
        kept = self.share_kept(reset, index)
        # The floating payment, index * period, is worth 1 - zero.
        return np.array(
            [np.ones(len(zero)), kept * (1 - zero + floating), kept * (period * zero + annuity)]
        )

    def _steps_per_reset(self, tree: RateTree) -> int:
        check.instance("tree", tree, RateTree, "RateTree.fit(curve, years, volatility)")
        self._require_proportional()
        return self._stride("tree", tree.steps, tree.steps_per_year)

    def _stride(self, method: str, steps: int, steps_per_year: int) -> int:
        """How many steps of a tree or simulation make one of the swap's periods."""
        stride, left_over = divmod(steps_per_year, self.resets_per_year)
        if left_over:
            raise ValueError(
                f"steps_per_year is {steps_per_year}, so some of the swap's resets "
                f"(resets_per_year={self.resets_per_year}) fall between steps. Use a multiple of "
                f"it, such as {(stride + 1) * self.resets_per_year}."
            )
        if steps < self.resets * stride:
            raise ValueError(
                f"The {method} covers {steps / steps_per_year:g} years but the swap runs for "
                f"{self.years:g}. Fit it with years={self.years:g}."
            )
        return stride

    def _require_annuity(self, annuity: float) -> None:
        if annuity <= 1e-12:
            raise ValueError(
                "amortization retires the whole notional on the first reset, so no fixed rate "
                f"is ever paid. Set lockout_years above {self.lockout_years:g} or lower the shares."
            )


def _require_contract(swap: object) -> None:
    example = "IndexAmortizingSwap(100, 3, 1, 1, {0.1: 0.2})"
    check.instance("swap", swap, IndexAmortizingSwap, example)


def _checked_table(table: Mapping[float, float]) -> dict[float, float]:
    if not hasattr(table, "items") or len(table) == 0:
        raise ValueError(
            f"amortization is {table!r:.80}. Map rates to shares, as in {{0.08: 1.0, 0.12: 0.0}}."
        )
    rows = [
        (check.rate("a rate in amortization", rate), check.share(f"amortization[{rate}]", share))
        for rate, share in table.items()
    ]
    return dict(sorted(rows))
