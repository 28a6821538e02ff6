"""A binomial tree as a picture."""

import numpy as np
from numpy.typing import ArrayLike

from swapbook.charts._marks import CONTEXT, FLOATING, Axis, Dots, Line, Mark, Note, Panel
from swapbook.tree import RateTree

__all__ = ["tree_panel"]

_RATES = Axis("", 0.04, 0.16, "{:.0%}")
_MOST_STEPS_LABELLED = 4


def tree_panel(tree: RateTree, path: ArrayLike | None = None, rates: Axis = _RATES) -> Panel:
    """The nodes that fall within the `rates` axis, with the rates along one `path` lit."""
    if tree.branches != 2:
        raise ValueError(f"tree has branches={tree.branches}. Only a binomial tree can be drawn.")
    years = np.arange(tree.steps + 1) / tree.steps_per_year
    # Row j of `after_ups` follows the nodes reached by j rises; the last column ends each line.
    after_ups, after_downs = np.full((2, tree.steps, tree.steps + 1), np.nan)
    for step in range(tree.steps):
        level = tree.rates(step)
        level[(level < rates.low) | (level > rates.high)] = np.nan
        after_ups[: step + 1, step], after_downs[: step + 1, step] = level, level[::-1]
    small = tree.steps <= _MOST_STEPS_LABELLED
    branches = np.concatenate((after_ups, after_downs))
    marks: list[Mark] = [
        Line(years, branches, CONTEXT, dots=small, width=1.5 if small else 0.5, opacity=0.7)
    ]
    if path is not None:
        lit = np.asarray(path)[: tree.steps]
        marks.append(Line(years[: len(lit)], lit, FLOATING, width=3.5 if small else 2))
        marks += [Dots(years[: len(lit)], lit, FLOATING)] * small
    elif small:
        for step in range(tree.steps):
            marks += [Note(years[step], r, FLOATING, f"{r:.2%}") for r in tree.rates(step)]
    return Panel(
        "The tree of rates",
        Axis("Year", 0, tree.years, ticks=tuple(range(int(tree.years) + 1))),
        rates,
        marks,
    )
