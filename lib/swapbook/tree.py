"""A recombining tree of short rates, fitted to a curve."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, Self

import numpy as np

from swapbook import _checks as check
from swapbook._checks import Floats
from swapbook.curve import YEAR, Curve, _require_curve

MAX_STEPS = 12_000
"""The largest tree: more than thirty years of daily steps."""

Model = Literal["normal", "lognormal"]

_PROBABILITIES = {2: np.array([1, 1]) / 2, 3: np.array([1, 4, 1]) / 6}
# Half the gap between neighbouring nodes, in standard deviations of one step.
_HALF_GAP = {2: 1.0, 3: 3**0.5 / 2}
_MAX_VOLATILITY = {"normal": 0.3, "lognormal": 3.0}
# A fine tree's far nodes carry no weight, but must stay finite and above -100%.
_LOWEST_RATE = -0.9
_LARGEST_EXPONENT = 40.0
# Discounts of this many steps are kept for speed; later ones are recomputed, to bound memory.
_STEPS_KEPT = 400


@dataclass(frozen=True, eq=False)
class RateTree:
    """Annually compounded short rates: one step discounts by (1 + r) ** -dt.

    Build one with `fit`. Nodes are numbered from the lowest rate, 0, upwards.
    """

    curve: Curve = field(repr=False)
    volatility: float
    steps_per_year: int
    model: Model
    branches: int
    centres: Floats = field(repr=False)
    _early_discounts: list[Floats] = field(default_factory=list, init=False, repr=False)

    @classmethod
    def fit(
        cls,
        curve: Curve,
        years: float,
        volatility: float,
        steps_per_year: int = 1,
        *,
        model: Model = "normal",
        branches: int = 2,
    ) -> Self:
        """The tree that reprices every zero on `curve` out to `years`.

        `volatility` is in rate per root year for the normal model (0.01 is one percentage
        point) and a share of the rate for the lognormal one (0.10 is a tenth of it).
        """
        _require_curve(curve)
        steps_per_year = check.count("steps_per_year", steps_per_year)
        years = check.positive("years", years)
        if years * steps_per_year > MAX_STEPS:
            raise ValueError(
                f"years={years:g} with steps_per_year={steps_per_year} makes "
                f"{years * steps_per_year:,.0f} steps; the limit is {MAX_STEPS:,}. Use fewer steps."
            )
        steps = check.whole_periods(years, "steps_per_year", steps_per_year)
        if branches not in (2, 3):
            raise ValueError(f"branches is {branches!r}. Give 2 (binomial) or 3 (trinomial).")
        if model not in tuple(_MAX_VOLATILITY):
            raise ValueError(f'model is {model!r}. Give "normal" or "lognormal".')
        volatility = check.volatility("volatility", volatility, model, _MAX_VOLATILITY[model])
        tree = cls(curve, volatility, steps_per_year, model, int(branches), np.empty(steps))
        tree._fit_centres()
        tree.centres.flags.writeable = False
        return tree

    @property
    def steps(self) -> int:
        """How many steps the tree has; the last begins at `steps - 1`."""
        return len(self.centres)

    @property
    def years(self) -> float:
        """When the last step ends."""
        return self.steps / self.steps_per_year

    def rates(self, step: int) -> Floats:
        """The short rate at each node of `step`, lowest first."""
        if step not in range(self.steps):
            raise ValueError(f"step is {step!r}. This tree has steps 0 to {self.steps - 1}.")
        return self._growth(int(step), self.centres[int(step)]) - 1

    def step_back(self, step: int, values: Floats) -> Floats:
        """The value at each node of `step` of receiving `values` at the nodes one step later.

        `values` may hold several claims, one to a row.
        """
        if step < len(self._early_discounts):
            discount = self._early_discounts[step]
        else:
            discount = self._growth(step, self.centres[step]) ** (-1 / self.steps_per_year)
        if self.branches == 2:
            average: Floats = values[..., :-1] + values[..., 1:]
            average *= discount / 2
        else:
            average = values[..., :-2] + 4 * values[..., 1:-1] + values[..., 2:]
            average *= discount / 6
        return average

    def nodes(self, step: int) -> int:
        """How many nodes `step` has."""
        return (self.branches - 1) * step + 1

    @cached_property
    def _ladder(self) -> Floats:
        """Each distance from the centre that any node has: a sum if normal, else a multiple."""
        reach = self.nodes(self.steps)
        half_gap = _HALF_GAP[self.branches] * self.volatility / self.steps_per_year**0.5
        distances: Floats = half_gap * np.arange(-reach, reach + 1.0)
        if self.model == "normal":
            return distances
        return np.exp(np.clip(distances, -_LARGEST_EXPONENT, _LARGEST_EXPONENT), out=distances)

    def _offsets(self, step: int) -> Floats:
        middle, reach = len(self._ladder) // 2, (self.branches - 1) * step
        return self._ladder[middle - reach : middle + reach + 1 : 2]

    def _growth(self, step: int, centre: float) -> Floats:
        """One plus the rate at each node, if `step` is centred on `centre`."""
        offsets = self._offsets(step)
        if self.model == "lognormal":
            return 1 + centre * offsets
        growth = offsets + (1 + centre)
        return growth if growth[0] > 1 + _LOWEST_RATE else growth.clip(1 + _LOWEST_RATE)

    def _fit_centres(self) -> None:
        """Forward induction: centre each step so that its state prices sum to the zero price."""
        zeros = self.curve.discount(np.arange(self.steps + 1.0) * YEAR / self.steps_per_year)
        forwards = (zeros[:-1] / zeros[1:]) ** self.steps_per_year - 1
        if self.model == "lognormal" and forwards.min() <= 0:
            raise ValueError(
                f"curve has a forward rate of {forwards.min():.3%} at year "
                f"{forwards.argmin() / self.steps_per_year:g}, but lognormal rates stay above "
                'zero. Use model="normal".'
            )
        state_prices, probabilities = np.ones(1), _PROBABILITIES[self.branches]
        # The centre's gap to the forward rate changes smoothly, so its trend gives a close guess.
        gap = before = earlier = 0.0
        for step, (zero, forward) in enumerate(np.c_[zeros[1:], forwards].tolist()):
            guess = forward + 3 * (gap - before) + earlier if self.model == "normal" else forward
            centre, discount = self._solve(step, state_prices, zero, guess)
            self.centres[step] = centre
            gap, before, earlier = centre - forward, gap, before
            if step < _STEPS_KEPT:
                self._early_discounts.append(discount)
            discounted = state_prices * discount
            state_prices = np.correlate(discounted, probabilities, "full")
        bounded = self.rates(self.steps - 1) <= _LOWEST_RATE + 1e-12
        if discounted[bounded].sum() > 1e-4 * zero:
            raise self._too_volatile()

    def _solve(
        self, step: int, state_prices: Floats, zero: float, centre: float
    ) -> tuple[float, Floats]:
        """Newton's method for one step's centre; also each node's discount through the step."""
        dt = 1 / self.steps_per_year
        for _ in range(200):
            growth = self._growth(step, centre)
            discount = growth**-dt
            excess = float(state_prices.dot(discount)) - zero
            if abs(excess) < 2e-15 * zero:
                return centre, discount
            slopes = discount / growth
            if self.model == "lognormal":
                slopes *= self._offsets(step)
            elif growth[0] <= 1 + _LOWEST_RATE:
                slopes[growth <= 1 + _LOWEST_RATE] = 0
            move = excess / float(state_prices.dot(slopes))
            scale = 1.0 if self.model == "normal" else centre
            if abs(move) < 1e-7 * dt * scale:
                # So small a move changes the discounts linearly, to within rounding.
                return centre + move / dt, discount - move * slopes
            centre += move / dt
            if self.model == "lognormal" and centre <= 0:
                centre = scale / 10
        raise self._too_volatile()

    def _too_volatile(self) -> ValueError:
        return ValueError(
            f"volatility is {self.volatility:g}, which over {self.years:g} years spreads rates "
            "too far to fit the curve. Lower the volatility or the years."
        )
