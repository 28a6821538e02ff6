"""What an index amortizing swap pays along one given path of rates."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from swapbook import _checks as check
from swapbook.index_amortizing import IndexAmortizingSwap


def replay(swap: IndexAmortizingSwap, fixed_rate: float, rates: ArrayLike) -> pd.DataFrame:
    """A row for each reset, given the index on each in `rates`.

    `notional` is what is left after that reset's amortization. `payment` goes to the fixed
    payer at the end of the period that begins in `year`.
    """
    fixed_rate, index = check.rate("fixed_rate", fixed_rate), check.rates("rates", rates)
    if len(index) != swap.resets:
        raise ValueError(
            f"rates has {len(index)} entries but the swap has {swap.resets} resets. "
            "Give the index on each reset, starting with today's."
        )
    kept = [swap.share_kept(reset, rate) for reset, rate in enumerate(index)]
    notional = swap.notional * np.cumprod(kept)
    return pd.DataFrame(
        {
            "year": np.arange(swap.resets) / swap.resets_per_year,
            "rate": index,
            "notional": notional,
            "payment": notional * (index - fixed_rate) / swap.resets_per_year,
        }
    )
