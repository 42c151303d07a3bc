"""Joint fronts, knees and indicators against values worked out by hand."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ralb.catalog.pareto.analysis import RunFront, analyse

TIME_ENERGY = ("cycle_time", "energy")


def analysed(measures, *fronts):
    runs = [RunFront(f"run{n}", "abcdef"[n], points) for n, points in enumerate(fronts)]
    return analyse(measures, runs)


def test_indicators_of_two_fronts():
    """Normalised, a is (0, 1) (.25, .25) (1, 0) and b is (0, 1) (.5, .75)."""
    found = analysed(TIME_ENERGY, [(100, 50), (110, 20), (140, 10)], [(100, 50), (120, 40)])
    a, b = found.indicators
    assert (found.scale.best, found.scale.worst) == ((100, 10), (140, 50))
    assert found.scale.reference == (144, 54)
    assert a.hypervolume == pytest.approx(0.25 * 0.1 + 0.75 * 0.85 + 0.1 * 1.1)
    assert (a.igd_plus, a.epsilon, a.error_rate, a.spacing) == (0, 0, 0, 0)
    assert b.hypervolume == pytest.approx(0.5 * 0.1 + 0.6 * 0.35)
    assert b.igd_plus == pytest.approx((0 + math.hypot(0.25, 0.5) + 0.75) / 3)
    assert (b.epsilon, b.error_rate) == (0.75, 0.5)
    assert [point.found_by for point in found.joint] == [("a", "b"), ("a",), ("a",)]
    assert found.joint[found.knee].values == (110, 20)


def test_a_maximised_measure_keeps_its_direction():
    """Normalised, a is (0, 1) (1, 0), and b's single point (.5, 1) is dominated."""
    found = analysed(("investment", "availability"), [(10, 0.5), (30, 0.9)], [(20, 0.5)])
    a, b = found.indicators
    assert [point.values for point in found.joint] == [(10, 0.5), (30, 0.9)]
    assert (found.scale.best, found.scale.reference) == ((10, 0.9), (32, 0.46))
    assert a.hypervolume == pytest.approx(0.1 + 0.11)
    assert b.hypervolume == pytest.approx(0.6 * 0.1)
    assert (b.igd_plus, b.epsilon, b.error_rate, b.spacing) == (0.75, 1, 1, None)


def test_a_single_point_gives_numbers_not_nan():
    """With no spread to normalise by, the point is at 0 and the reference still beyond it."""
    found = analysed(("cycle_time", "smoothness"), [(100, 0)], [(100, 0)])
    assert found.scale.reference == (210, 1.1)
    assert found.joint[0].runs == 2
    for one in found.indicators:
        assert one.hypervolume == pytest.approx(1.21)
        assert (one.igd_plus, one.epsilon, one.error_rate, one.spacing) == (0, 0, 0, None)


def test_tied_points_count_once():
    """Repeats, weakly dominated points and sums that differ in their last bit drop out."""
    found = analysed(TIME_ENERGY, [(2, 0.3), (1, 0.9), (1, 0.9), (3, 0.3)], [(2, 0.1 + 0.2)])
    assert [one.points for one in found.indicators] == [2, 1]
    assert [one.error_rate for one in found.indicators] == [0, 0]
    assert [(point.values, point.runs) for point in found.joint] == [((1, 0.9), 1), ((2, 0.3), 2)]
    assert (found.joint[1].run_id, found.joint[1].point) == ("run0", 0)


def test_spacing_and_three_measures():
    """Nearest distances .5, .5 and 1.5 deviate by sqrt(1/3); the boxes overlap as worked out."""
    assert analysed(TIME_ENERGY, [(0, 4), (1, 3), (4, 0)]).indicators[0].spacing == pytest.approx(
        math.sqrt(1 / 3)
    )
    cube = analysed((*TIME_ENERGY, "cost"), [(0, 1, 1), (1, 0, 0)]).indicators[0]
    assert cube.hypervolume == pytest.approx(1.1 * 0.01 + 0.1 * 1.21 - 0.001)


def test_a_front_that_does_not_bulge_has_its_knee_nearest_the_ideal():
    """On a straight or hollow front the knee is a middle point, not an end."""
    assert analysed(TIME_ENERGY, [(0, 10), (1, 9.5), (6, 6), (10, 0)]).knee == 2


POINTS = st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9)), min_size=1, max_size=6)


@given(POINTS, POINTS)
def test_the_joint_front_is_best_by_every_indicator(first, second):
    """A run that holds all the points has no error, and the largest hypervolume."""
    *parts, whole = analysed(TIME_ENERGY, first, second, first + second).indicators
    assert (whole.igd_plus, whole.epsilon, whole.error_rate) == (0, 0, 0)
    assert all(part.hypervolume <= whole.hypervolume + 1e-12 for part in parts)
