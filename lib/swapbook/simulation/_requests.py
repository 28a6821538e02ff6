"""Checks on what is asked of a simulation, made before any work is done."""

from swapbook import _checks as check
from swapbook.index_amortizing import IndexAmortizingSwap
from swapbook.simulation._paths import Source

MAX_STEPS = 3_600
MAX_PATHS = 10_000_000
MAX_PATH_STEPS = 1_000_000_000
MAX_STORED = 2_000_000
"""Path-steps handed back in a table."""


def instance(name: str, value: object, kind: type, example: str) -> None:
    """Refuse `value` unless it is a `kind`."""
    if not isinstance(value, kind):
        wanted = f"{'an' if kind.__name__[0] in 'AEIOU' else 'a'} {kind.__name__}"
        raise ValueError(f"{name} is {value!r:.80}. Give {wanted}, as in {example}.")


def steps(years: float, steps_per_year: int) -> int:
    """How many steps make up `years`."""
    years = check.positive("years", years)
    if years * steps_per_year > MAX_STEPS + 1e-9:
        raise ValueError(
            f"years={years:g} with steps_per_year={steps_per_year} makes "
            f"{years * steps_per_year:,.0f} steps; a simulation's limit is {MAX_STEPS:,}. "
            "Use fewer steps."
        )
    return check.whole_periods(years, "steps_per_year", steps_per_year)


def paths(value: int, steps: int) -> int:
    """`value` as an even number of paths within the limits."""
    count, most = check.count("paths", value), min(MAX_PATHS, MAX_PATH_STEPS // steps)
    if count > most:
        raise ValueError(
            f"paths is {count:,}; with {steps:,} steps the limit is {most:,}. Use fewer paths."
        )
    if count < 4 or count % 2:
        raise ValueError(
            f"paths is {count:,}. Paths come in mirrored pairs, and an error needs two pairs: "
            "give an even number, 4 or more."
        )
    return count


def shown(value: int, paths: int, steps: int) -> int:
    """`value` as a number of paths to hand back whole."""
    count, most = check.count("paths", value), min(paths, MAX_STORED // steps)
    if count > most:
        raise ValueError(f"paths is {count:,}. This simulation can show at most {most:,}.")
    return count


def step_at(name: str, year: float, source: Source, earliest: int) -> int:
    """The step that begins at `year`."""
    per_year = source.steps_per_year
    step = check.number(name, year) * per_year
    if not earliest - 1e-9 < step < source.steps + 1e-9 or abs(step - round(step)) > 1e-9:
        raise ValueError(
            f"{name} is {year:g}. Give years from {earliest / per_year:g} to "
            f"{source.steps / per_year:g}, in whole steps of 1/{per_year}."
        )
    return round(step)


def steps_per_reset(swap: IndexAmortizingSwap, source: Source) -> int:
    """How many steps make one of the swap's periods."""
    instance("swap", swap, IndexAmortizingSwap, "IndexAmortizingSwap(100, 3, 1, 1, {0.1: 0.2})")
    stride, left_over = divmod(source.steps_per_year, swap.resets_per_year)
    if left_over:
        raise ValueError(
            f"steps_per_year is {source.steps_per_year}, so some of the swap's resets "
            f"(resets_per_year={swap.resets_per_year}) fall between steps. Use a multiple of it, "
            f"such as {(stride + 1) * swap.resets_per_year}."
        )
    if source.steps < swap.resets * stride:
        raise ValueError(
            f"The simulation covers {source.steps / source.steps_per_year:g} years but the swap "
            f"runs for {swap.years:g}. Fit it with years={swap.years:g}."
        )
    return stride


def some_annuity(swap: IndexAmortizingSwap, annuity: float) -> None:
    """Refuse to find the fixed rate of a swap that never pays one."""
    if annuity <= 1e-12:
        raise ValueError(
            "amortization ends the swap on the first reset, so no fixed rate is ever paid. "
            f"Set lockout_years above {swap.lockout_years:g} or lower the shares."
        )
