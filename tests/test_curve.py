import numpy as np
import pytest

import swapbook as sb

CURVE = sb.Curve.from_simple_rates(days=[360, 720, 1080], rates=[0.08, 0.09, 0.10])


def test_simple_rates_give_the_notes_discount_factors():
    assert CURVE.discount([360, 720, 1080]) == pytest.approx([1 / 1.08, 1 / 1.18, 1 / 1.30], 1e-15)


def test_a_number_gives_a_number_and_an_array_gives_its_shape():
    assert type(CURVE.discount(720)) is float
    assert type(CURVE.forward_rate(0, 720)) is float
    assert CURVE.discount(np.full((2, 3), 90)).shape == (2, 3)


def test_interpolation_is_log_linear_from_one():
    assert CURVE.discount(0) == 1
    assert CURVE.discount(180) == pytest.approx(1.08**-0.5)
    assert CURVE.discount(540) == pytest.approx((1.08 * 1.18) ** -0.5)


def test_zero_and_negative_rates_are_valid():
    curve = sb.Curve.from_simple_rates([360, 720], [0, -0.01])
    assert curve.discount([360, 720]) == pytest.approx([1, 1 / 0.98])


def test_a_shift_adds_to_each_annual_forward():
    periods = [0, 360, 720], [360, 720, 1080]
    assert CURVE.shifted(0.01).forward_rate(*periods) == pytest.approx(
        CURVE.forward_rate(*periods) + 0.01
    )


def test_rolling_makes_the_forwards_come_true():
    assert CURVE.rolled(500).forward_rate(0, 400) == pytest.approx(CURVE.forward_rate(500, 900))


def test_a_curve_keeps_its_own_copy_of_its_inputs():
    factors = np.array([0.9, 0.8])
    curve = sb.Curve([360, 720], factors)
    factors[0] = 0.5
    assert curve.discount(360) == pytest.approx(0.9)
    with pytest.raises(ValueError, match="read-only"):
        curve.discount_factors[0] = 0.5


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sb.Curve([720, 360], [0.8, 0.9]), r"days\[1\] is 360.*increasing"),
        (lambda: sb.Curve([360, 360], [0.9, 0.9]), "each once"),
        (lambda: sb.Curve([0, 360], [1, 0.9]), r"days\[0\] is 0"),
        (lambda: sb.Curve([360, 720], [0.9]), "days has 2 entries but discount_factors has 1"),
        (lambda: sb.Curve([], []), "one or more"),
        (lambda: sb.Curve([360], [np.nan]), r"discount_factors\[0\] is nan"),
        (lambda: sb.Curve([360], [92.59]), "such as 0.9259"),
        (lambda: sb.Curve([360], [0.08]), "from_simple_rates"),
        (lambda: sb.Curve([1, 2], [0.92, 0.85]), "days, not years"),
        (lambda: sb.Curve.from_simple_rates([360], [8]), r"rates\[0\] is 8.*800%.*write 0.08"),
        (lambda: sb.Curve.from_simple_rates([360], ["8%"]), "plain numbers"),
        (lambda: sb.Curve.from_simple_rates([720], [-0.6]), "whole deposit"),
        (lambda: CURVE.discount(1081), "day 1081 is past the curve's end, day 1080"),
        (lambda: CURVE.discount([90, -1]), "day is -1"),
        (lambda: CURVE.discount(np.nan), "day is nan"),
        (lambda: CURVE.forward_rate(360, 360), "does not come after"),
        (lambda: CURVE.shifted(1), "write 0.01"),
        (lambda: CURVE.rolled(1080), "ends on day 1080"),
    ],
)
def test_bad_input_names_the_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()
