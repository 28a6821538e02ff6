"""How a value responds to each part of the curve."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from swapbook.curve import YEAR, Curve

_BASIS_POINT = 1e-4


def sensitivities(value: Callable[[Curve], float], curve: Curve) -> pd.DataFrame:
    """The change in `value(curve)` per basis point on the forward rate between two maturities.

    There is a row for each stretch between the curve's own days. The rates moved are those that
    `Curve.shifted` moves, so the rows add up to the effect of shifting the whole curve.
    """
    years = np.diff(curve.days, prepend=0) / YEAR
    growth = np.exp(-np.diff(np.log(curve.discount_factors), prepend=0) / years)

    def value_with(part: int, move: float) -> float:
        moved = growth.copy()
        moved[part] += move
        return value(Curve(curve.days, np.cumprod(moved**-years), date=curve.date))

    changes = [
        (value_with(part, _BASIS_POINT) - value_with(part, -_BASIS_POINT)) / 2
        for part in range(len(years))
    ]
    starts = np.concatenate(([0.0], curve.days[:-1]))
    return pd.DataFrame({"from_day": starts, "to_day": curve.days, "value_change": changes})
