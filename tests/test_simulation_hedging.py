"""Hedging with the wrong model: the three discoveries, and that the books are honest."""

from dataclasses import replace

import numpy as np
import pytest

import swapbook as sb
from swapbook.simulation import RateModel, Simulation, _paths, hedge_experiment
from swapbook.simulation._dealer import Dealer
from swapbook.sources import fernald_curve, fernald_swap

CURVE, SWAP, DEALER = fernald_curve(), fernald_swap(), RateModel(0.01)
QUARTERLY = replace(SWAP, resets_per_year=4)
TWISTING = RateModel(0.01, second_volatility=0.02, correlation=-0.4)
SEEDS = pytest.mark.parametrize("seed", range(5))


def world(model=DEALER, steps_per_year=24, paths=1000, seed=0):
    return Simulation.fit(CURVE, 3, model, steps_per_year, paths=paths, seed=seed)


def summary(market, rebalances=24, dealer=DEALER, swap=SWAP):
    return hedge_experiment(swap, market, dealer, rebalances).summary()


@SEEDS
def test_with_the_right_model_four_times_the_rebalancing_halves_the_error(seed):
    market = world(steps_per_year=64, seed=seed)
    runs = [summary(market, rebalances) for rebalances in (1, 4, 16, 64)]
    for strategy in ("dynamic", "bucket"):
        deviations = np.array([run.loc[strategy, "deviation"] for run in runs])
        assert deviations[:-1] / deviations[1:] == pytest.approx(2, abs=0.3)
    last = runs[-1]
    assert (last["mean"].abs() < 4 * last["error"]).all()
    assert last["deviation"]["unhedged"] > last["deviation"]["static"] > 5 * last["deviation"].min()


@SEEDS
def test_the_fixed_payer_gains_when_volatility_is_higher_than_priced(seed):
    for volatility, sign in ((0.015, 1), (0.005, -1)):
        results = hedge_experiment(SWAP, world(RateModel(volatility), seed=seed), DEALER, 24)
        mean, error, _ = results.summary().loc["dynamic"]
        assert sign * mean > 10 * error
        assert (sign * results.profits["dynamic"].iloc[-1] > 0).mean() > 0.95


@SEEDS
@pytest.mark.parametrize("swap", [SWAP, QUARTERLY], ids=["annual", "quarterly"])
def test_buckets_beat_one_instrument_only_under_twists(swap, seed):
    twisted = summary(world(TWISTING, seed=seed), swap=swap)["deviation"]
    assert twisted["bucket"] < 0.6 * twisted["dynamic"]
    level = summary(world(seed=seed), swap=swap)["deviation"]
    assert level["bucket"] == pytest.approx(level["dynamic"], rel=0.05)


@pytest.mark.parametrize(
    "model",
    [RateModel(0.1, process="lognormal"), RateModel([0.015, 0.008], mean_reversion=0.4)],
    ids=str,
)
def test_any_one_factor_dealer_who_is_right_can_hedge(model):
    market = world(model, steps_per_year=64)
    slow, quick = (summary(market, n, model)["deviation"]["dynamic"] for n in (4, 64))
    assert slow / quick == pytest.approx(4, abs=0.7)


@pytest.mark.parametrize("swap", [SWAP, QUARTERLY], ids=["annual", "quarterly"])
def test_hedging_moves_no_money_on_average_however_wrong_the_model(swap):
    model = RateModel(0.15, process="lognormal", second_volatility=0.2, correlation=0.5)
    market = world(model, steps_per_year=12, paths=6000)
    results = hedge_experiment(swap, market, DEALER, 4)
    unhedged = results.profits["unhedged"].iloc[-1].to_numpy()
    priced = market.value(swap, results.fixed_rate)
    assert tuple(results.summary().loc["unhedged"][:2]) == pytest.approx(priced, rel=1e-4)
    for strategy in ("static", "dynamic", "bucket"):
        gains = (results.profits[strategy].iloc[-1].to_numpy() - unhedged).reshape(-1, 2).mean(1)
        assert abs(gains.mean()) < 3.5 * gains.std() / len(gains) ** 0.5


def test_the_static_hedge_earns_what_its_forwards_pay():
    market = world(RateModel(0.02), steps_per_year=1, paths=20)
    results = hedge_experiment(SWAP, market, DEALER, 1)
    rates, held = market.rates(20).to_numpy(), results.positions["static"].to_numpy()
    forwards = CURVE.forward_rate([360, 720], [720, 1080])[:, None]
    payoffs = -np.diff(held, axis=0) * (rates[1:] - forwards) / (1 + rates).cumprod(axis=0)[1:]
    gains = (results.profits["static"] - results.profits["unhedged"]).iloc[-1]
    assert gains.to_numpy() == pytest.approx(payoffs.sum(axis=0), abs=1e-5)


def test_the_books_open_at_zero_with_the_tree_s_price_and_hedges():
    results = hedge_experiment(SWAP, world(TWISTING, paths=4), DEALER, 24)
    tree = sb.RateTree.fit(CURVE, 3, 0.01, 240)
    rate = results.fixed_rate
    assert rate == pytest.approx(SWAP.par_rate(tree), abs=3e-6)
    assert results.profits["bucket"].iloc[0].abs().max() < 1e-4
    assert results.positions["dynamic"].iloc[0, 0] == pytest.approx(
        sb.dynamic_hedge(SWAP, tree, rate, "")["position"][0], abs=0.2
    )
    assert results.positions["bucket"].iloc[0, 0] == pytest.approx(
        sb.bucket_hedge(SWAP, tree, rate)["position"].sum(), abs=0.2
    )


@pytest.mark.parametrize("forwards", [(0.11, 0.095), (0.085, 0.10), (0.10, 0.115)])
def test_the_dealer_s_tables_stand_in_for_a_refitted_tree(forwards):
    moved = sb.Curve([360, 720, 1080], 1 / np.cumprod([1.1, *np.add(forwards, 1)]))
    tree, dealer = sb.RateTree.fit(moved, 3, 0.01, 240), Dealer(SWAP, CURVE, DEALER, 24)
    view = dealer.view(0, np.tile(moved.discount_factors[:, None, None], (1, 24, 1)))
    first_payment = 100 * (0.1 - dealer.fixed_rate) / 1.1
    assert 100 * view.value[0, 0] + first_payment == pytest.approx(
        SWAP.value(tree, dealer.fixed_rate), abs=0.01
    )
    buckets = sb.bucket_hedge(SWAP, tree, dealer.fixed_rate)["position"]
    # The dealer's nearest forward also covers the discounting to the first fixing.
    assert 100 * view.buckets[:, 0, 0] == pytest.approx(buckets, abs=1.5)


def test_positions_change_only_on_rebalancing_dates():
    held = hedge_experiment(SWAP, world(paths=10), DEALER, 4).positions["bucket"]
    assert held.index[held.diff().abs().max(axis=1) > 0].tolist() == [n / 4 for n in range(1, 9)]


def test_batches_do_not_change_the_experiment(monkeypatch):
    whole = hedge_experiment(SWAP, world(TWISTING, paths=50), DEALER, 12).profits["bucket"]
    monkeypatch.setattr(_paths, "BATCH_PAIRS", 7)
    pieces = hedge_experiment(SWAP, world(TWISTING, paths=50), DEALER, 12).profits["bucket"]
    assert pieces.to_numpy() == pytest.approx(whole.to_numpy(), abs=1e-12)


def test_a_large_experiment_shows_progress(capsys):
    summary(world())
    assert capsys.readouterr().out == ""
    summary(world(paths=10_000))
    assert capsys.readouterr().out.endswith("Simulating 10,000 paths: 100%\n")


def test_a_swap_with_one_fixing_has_nothing_to_hedge():
    results = summary(world(paths=10), swap=replace(SWAP, years=1))
    assert results.to_numpy() == pytest.approx(0, abs=1e-4)


BAD_INPUT = {
    r"rebalances_per_year is 5.* \[1, 2, 3, 4, 6, 8, 12, 24\]": lambda: summary(world(), 5),
    r"rebalances_per_year is 2.* \[4, 8, 12, 24\]": lambda: summary(world(), 2, swap=QUARTERLY),
    "world has 100,000 paths": lambda: summary(world(paths=100_000)),
    "limit on their product": lambda: summary(world(), swap=replace(SWAP, resets_per_year=24)),
    "clean_up_call=0.1": lambda: summary(world(), swap=replace(SWAP, clean_up_call=0.1)),
    "no second_volatility": lambda: summary(world(), dealer=TWISTING),
    "dealer has volatility=0.0": lambda: summary(world(), dealer=RateModel(0)),
    "world has the type RateModel. Give a Simulation": lambda: summary(DEALER),
    "world walks a tree": lambda: summary(Simulation.on_tree(sb.RateTree.fit(CURVE, 3, 0.01)), 1),
}


@pytest.mark.parametrize("message", BAD_INPUT)
def test_bad_input_is_refused_with_a_mend(message):
    with pytest.raises(ValueError, match=message):
        BAD_INPUT[message]()
