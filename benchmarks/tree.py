"""Fit a tree and price on it, against QuantLib: python benchmarks/tree.py."""

import QuantLib as ql
from measure import best_times, peak_megabytes

import swapbook as sb

YEARS = range(1, 11)
CURVE = sb.Curve([360 * year for year in YEARS], [(1.04 + 0.002 * year) ** -year for year in YEARS])
SWAP = sb.IndexAmortizingSwap(100, 10, 4, 1, {0.03: 1.0, 0.04: 0.5, 0.05: 0.2, 0.07: 0.0})


def swapbook_price(steps):
    return SWAP.par_rate(sb.RateTree.fit(CURVE, 10, 0.01, steps // 10))


def quantlib_pricer(steps):
    """A five-into-five-year European swaption, so that its tree also spans ten years."""
    today = ql.Settings.instance().evaluationDate = ql.Date(15, 1, 2025)
    dates = [today + int(day) for day in (0, *CURVE.days, 3700)]
    factors = [1.0, *CURVE.discount_factors, CURVE.discount_factors[-1] * 0.98]
    curve = ql.YieldTermStructureHandle(ql.DiscountCurve(dates, factors, ql.Actual360()))
    swap = ql.MakeVanillaSwap(ql.Period("5Y"), ql.Euribor3M(curve), 0.06, ql.Period("5Y"))

    def price():
        swaption = ql.Swaption(swap, ql.EuropeanExercise(swap.startDate()))
        swaption.setPricingEngine(ql.TreeSwaptionEngine(ql.HullWhite(curve, 0.03, 0.01), steps))
        return swaption.NPV()

    return price


if __name__ == "__main__":
    jobs = [lambda: swapbook_price(360), quantlib_pricer(360), lambda: swapbook_price(3600)]
    ours, theirs, fine = best_times(*jobs)
    print(f"360 steps: Swapbook {ours * 1e3:.1f} ms, QuantLib {theirs * 1e3:.1f} ms")
    print(f"Swapbook is {theirs / ours:.1f} times as fast (at least 4 wanted)")
    print(f"3,600 steps take {fine / ours:.0f} times as long as 360 (the square would be 100)")
    small, large = peak_megabytes(jobs[0]), peak_megabytes(jobs[2])
    print(f"Peak memory: {small:.2f} MB at 360, {large:.2f} at 3,600")
