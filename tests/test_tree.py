import tracemalloc
from math import comb

import numpy as np
import pytest
from pytest import approx

import swapbook as sb
from swapbook.sources import fernald_curve

LONG_CURVE = sb.Curve.from_simple_rates([360, 1800, 3600], [0.03, 0.05, 0.07])


def zero_price(tree, steps):
    values = np.ones(tree.nodes(steps))
    for step in reversed(range(steps)):
        values = tree.step_back(step, values)
    return values[0]


def test_the_articles_curve():
    curve = fernald_curve()
    assert curve.discount_factors == approx([0.90909091, 0.82651459, 0.75156325], abs=5e-9)
    yields = curve.discount_factors[1:] ** [-1 / 2, -1 / 3] - 1
    assert yields == approx([0.0999545, 0.0998788], abs=5e-8)
    assert curve.forward_rate(360, 720) == approx(0.0999091, abs=5e-8)


def test_fitting_the_articles_curve_gives_its_tree():
    tree = sb.RateTree.fit(fernald_curve(), years=3, volatility=0.01, steps_per_year=1)
    rates = np.concatenate([tree.rates(step) for step in range(3)])
    assert rates == approx([0.10, 0.09, 0.11, 0.08, 0.10, 0.12], abs=1e-14)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("branches", [2, 3])
@pytest.mark.parametrize(
    ("model", "lowest", "most"), [("normal", -0.02, 0.03), ("lognormal", 0.001, 1)]
)
def test_the_tree_reprices_every_zero(model, lowest, most, branches, seed):
    rng = np.random.default_rng(seed)
    curve = sb.Curve(range(360, 1801, 360), np.cumprod(1 / (1 + rng.uniform(lowest, 0.15, 5))))
    per_year = int(rng.integers(1, 13))
    tree = sb.RateTree.fit(curve, 5, rng.uniform(0, most), per_year, model=model, branches=branches)
    steps = np.arange(1, tree.steps + 1)
    expected = curve.discount(steps * 360 / per_year)
    assert [zero_price(tree, step) for step in steps] == approx(expected, rel=1e-12)


@pytest.mark.parametrize("per_year", [1, 4, 50])
def test_volatility_means_the_same_at_any_step_size(per_year):
    rates = sb.RateTree.fit(LONG_CURVE, 2, 0.01, per_year).rates(per_year)
    chances = [comb(per_year, ups) / 2**per_year for ups in range(per_year + 1)]
    assert np.cov(rates, aweights=chances, bias=True) ** 0.5 == approx(0.01)


def test_far_nodes_are_bounded_and_the_curve_still_fits():
    tree = sb.RateTree.fit(LONG_CURVE, 10, 0.02, 360)
    assert -1 < tree.rates(3599).min() < -0.8
    assert zero_price(tree, 3600) == approx(LONG_CURVE.discount(3600), rel=1e-11)


@pytest.mark.parametrize("per_year", [36, 360])
def test_a_ten_year_tree_needs_under_50_megabytes(per_year):
    swap = sb.IndexAmortizingSwap(100, 10, 4, 1, {0.03: 1.0, 0.07: 0.0})
    tracemalloc.start()
    swap.par_rate(sb.RateTree.fit(LONG_CURVE, 10, 0.01, per_year))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 50e6


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"volatility": 1}, "volatility is 1, which would be 100%.*write 0.01"),
        ({"volatility": 10, "model": "lognormal"}, "write 0.1"),
        ({"volatility": -0.01}, "cannot be negative"),
        ({"volatility": np.nan}, "volatility is nan"),
        ({"volatility": 0.3, "years": 10, "steps_per_year": 12}, "spreads rates too far"),
        ({"years": 11}, "past the curve's end"),
        ({"years": 0}, "years is 0"),
        ({"years": 2.5}, "whole number"),
        ({"steps_per_year": 2.5}, "steps_per_year is 2.5"),
        ({"steps_per_year": 10**9}, "the limit is 12,000"),
        ({"model": "gaussian"}, '"normal" or "lognormal"'),
        ({"branches": 4}, "branches is 4"),
        ({"curve": sb.Curve([1080], [1.01]), "model": "lognormal"}, "lognormal rates stay above"),
    ],
)
def test_bad_input_names_the_cause(changes, message):
    with pytest.raises(ValueError, match=message):
        sb.RateTree.fit(**{"curve": LONG_CURVE, "years": 3, "volatility": 0.01} | changes)
