"""The numeric exercises of 03_index_amortizing_swaps, and the same with drawn numbers."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from random import Random

import numpy as np

from swapbook.exercises._question import Question
from swapbook.exercises._working import RATE_TOLERANCE, dollars, draw, factors, listed, percents
from swapbook.sources import fernald_curve, fernald_swap
from swapbook.tables import percent
from swapbook.tree import RateTree

_ONE_YEAR_SHORT = "That discounts a year too little. A payment is set at a node, made a year later."


def _tree(rate: float, move: float) -> str:
    return (
        f"The one-year rate is {percent(rate)}. In a year it will be {percent(rate + move)} or "
        f"{percent(rate - move)}, each with probability one half."
    )


def _zero_price(rate: float, move: float) -> Question:
    later = 1 / (1 + rate + np.array([move, -move]))
    price = later.mean() / (1 + rate)
    return Question(
        price,
        RATE_TOLERANCE,
        "equation (3.1)",
        mistakes={
            "That averages the rates. Average the prices.": (1 + rate) ** -2,
            "That is the average price a year from now. Bring it back to today.": later.mean(),
        },
        text=f"{_tree(rate, move)} What is a dollar paid in two years worth today, to six places?",
        working=f"In a year it is worth one of {factors(later)}. By equation (3.1) their average, "
        f"divided by {1 + rate:.4f}, is **{price:.6f}**.",
    )


def _notional(rates: Sequence[float]) -> Question:
    table = fernald_swap().amortization
    shares = np.interp(rates, list(table), list(table.values()))
    notional = 100 * np.prod(1 - shares)
    rows = listed(f"{share:.0%} at {rate:.0%}" for rate, share in table.items())
    return Question(
        float(notional),
        0.006,
        "equation (3.2)",
        mistakes={
            "That retires shares of the original notional, not the current one.": 100
            * (1 - shares.sum()),
            "That is the amount retired. Give what is left.": float(100 - notional),
            "That stops after the first amortization.": 100 * (1 - shares[0]),
        },
        text=f"A swap on {dollars(100)} retires this share of its current notional at each annual "
        f"reset after the first: {rows}, and in a straight line between. The rates at times 1 and "
        f"2 are {percents(rates)}. On what notional is the time-2 payment set, to the cent?",
        working=f"The shares retired are {percents(shares)}. By equation (3.2) the notional is 100 "
        f"× {' × '.join(f'{1 - share:.4f}' for share in shares)} = **{dollars(notional, 2)}**.",
    )


def _two_year_swap(rate: float, move: float, retired: Sequence[float]) -> str:
    return (
        f"{_tree(rate, move)} A two-year swap on {dollars(100)} sets its first payment on the full "
        f"notional. Before it sets the second, it retires {retired[0]:.0%} if rates rose and "
        f"{retired[1]:.0%} if they fell."
    )


def _par_rate(rate: float, move: float, retired: Sequence[float]) -> Question:
    rates, kept = rate + np.array([0, move, -move]), 1 - np.array([0, *retired])
    chances = np.array([1, 0.5, 0.5])
    prices = chances / (1 + rates) / np.array([1, 1 + rate, 1 + rate])
    floating, annuity = 100 * (prices * kept) @ rates, 100 * prices @ kept
    early = prices * (1 + rates) * kept
    return Question(
        floating / annuity,
        RATE_TOLERANCE,
        "equation (3.4)",
        "rate",
        {
            "That sets the second payment before amortizing.": prices @ rates / prices.sum(),
            _ONE_YEAR_SHORT: early @ rates / early.sum(),
            "That weights by the shares retired. Use what is left.": np.average(
                rates, weights=prices * [1, *retired]
            ),
        },
        text=f"{_two_year_swap(rate, move, retired)} Find its fixed rate, as a decimal to six "
        "places.",
        working="A dollar set today, after a rise and after a fall, and paid a year later, is "
        f"worth {factors(prices)}. The notionals are {listed(f'{100 * k:g}' for k in kept)}, so "
        f"the floating leg is {floating:.6f} and the annuity {annuity:.6f}. By equation (3.4) the "
        f"rate is **{floating / annuity:.6f}**.",
    )


def _hedge(rate: float, move: float, retired: Sequence[float]) -> Question:
    fixed = round(_par_rate(rate, move, retired).answer, 6)
    rates = rate + np.array([move, -move])
    payments = 100 * (1 - np.array(retired)) * (rates - fixed)
    values = 100 * (rate - fixed) * (1 + rates) + payments
    position = -(values[0] - values[1]) / (2 * move)
    return Question(
        position,
        0.02,
        "equation (3.6)",
        mistakes={
            "The size is right but the sign is not. Sold forwards are negative.": -position,
            "That leaves out the interest on the first payment.": -(payments[0] - payments[1])
            / (2 * move),
            "That divides by one move. The two rates are two moves apart.": 2 * position,
        },
        text=f"{_two_year_swap(rate, move, retired)} Its fixed rate is the par rate, {fixed:.6f}. "
        "What position in forwards on next year's rate hedges the fixed payer, to the cent?",
        working=f"With the first payment carried forward, the swap ends at {dollars(values[0], 4)} "
        f"after a rise and {dollars(values[1], 4)} after a fall. By equation (3.6) the position is "
        f"minus their difference over {2 * move:g}: **{dollars(position, 2)}**, a sale.",
    )


def _premium() -> Question:
    curve = fernald_curve()
    swap = replace(fernald_swap(), amortization={0.09: 1.0, 0.10: 0.0})
    coarse, fine = (swap.par_rate(RateTree.fit(curve, 3, 0.01, steps)) for steps in (1, 64))
    plain = swap.plain_swap().par_rate(curve)
    mistakes = {
        "That is the par rate. Subtract the plain swap's.": fine,
        "That is on one step a year. Use the finer tree.": coarse - plain,
        "That subtracts 10%. The plain swap's rate is not quite 10%.": fine - 0.10,
        "That is in basis points. Give a decimal: 25 bp is 0.0025.": (fine - plain) * 1e4,
    }
    return Question(fine - plain, RATE_TOLERANCE, "the section on smaller steps", "rate", mistakes)


EXERCISES: dict[str, Callable[[], Question]] = {
    "3.1": partial(_zero_price, 0.06, 0.02),
    "3.2": partial(_notional, [0.095, 0.105]),
    "3.3": partial(_par_rate, 0.06, 0.02, [0.1, 0.6]),
    "3.4": partial(_hedge, 0.06, 0.02, [0.1, 0.6]),
    "3.7": _premium,
}


def problems(rng: Random) -> list[Question]:
    """The same kinds of question, with numbers drawn from `rng`."""

    def tree() -> tuple[float, float]:
        return draw(rng, 0.04, 0.09, 0.005), draw(rng, 0.01, 0.025, 0.005)

    def retired() -> list[float]:
        return [draw(rng, 0.05, 0.2, 0.05), draw(rng, 0.4, 0.8, 0.05)]

    return [
        _zero_price(*tree()),
        _notional([draw(rng, 0.0825, 0.1175, 0.005), draw(rng, 0.0825, 0.1175, 0.005)]),
        _par_rate(*tree(), retired()),
        _hedge(*tree(), retired()),
    ]
