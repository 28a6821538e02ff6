"""The formulas behind the Swapbook notebooks.

Rates are decimals, time is in days on a 360-day year, and values are the fixed payer's.
"""

from swapbook.curve import Curve
from swapbook.hedging import bucket_hedge, dynamic_hedge
from swapbook.index_amortizing import IndexAmortizingSwap
from swapbook.swap import Swap
from swapbook.tree import RateTree

__all__ = [
    "Curve",
    "IndexAmortizingSwap",
    "RateTree",
    "Swap",
    "bucket_hedge",
    "dynamic_hedge",
]
