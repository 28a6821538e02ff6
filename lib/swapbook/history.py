"""What an index amortizing swap pays along one given path of rates."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from swapbook import _checks as check
from swapbook.index_amortizing import IndexAmortizingSwap, _require_contract
from swapbook.simulation._contract import SPECK, after_reset


def replay(swap: IndexAmortizingSwap, fixed_rate: float, rates: ArrayLike) -> pd.DataFrame:
    """A row for each reset, given the index on each in `rates`.

    `notional` is what is left after that reset's amortization. `payment` goes to the fixed
    payer at the end of the period that begins in `year`.
    """
    _require_contract(swap)
    fixed_rate, index = check.rate("fixed_rate", fixed_rate), check.rates("rates", rates)
    if len(index) != swap.resets:
        raise ValueError(
            f"rates has {len(index)} entries but the swap has {swap.resets} resets. "
            "Give the index on each reset, starting with today's."
        )
    left, notional = np.ones(1), np.empty(swap.resets)
    for reset, retired in enumerate(np.interp(index, *swap._table)):
        if not swap._locked_out(reset):
            left = after_reset(swap, left, np.array([1 - retired]))
        notional[reset] = swap.notional * left[0] if left[0] > SPECK else 0
    return pd.DataFrame(
        {
            "year": np.arange(swap.resets) / swap.resets_per_year,
            "rate": index,
            "notional": notional,
            "payment": notional * (index - fixed_rate) / swap.resets_per_year,
        }
    )
