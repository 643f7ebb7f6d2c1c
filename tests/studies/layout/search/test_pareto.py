import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from pymoo.indicators.hv import HV

from pvdesigner.studies.layout.search import pareto

clouds = arrays(float, st.tuples(st.integers(1, 40), st.just(2)), elements=st.integers(0, 12))


@given(clouds)
def test_the_front_is_what_no_other_point_dominates(objectives):
    beaten = [
        ((objectives <= g).all(axis=1) & (objectives < g).any(axis=1)).any() for g in objectives
    ]
    expected = np.unique(objectives[~np.array(beaten)], axis=0)[::-1]

    np.testing.assert_array_equal(objectives[pareto.non_dominated(objectives)], expected)


@given(clouds)
def test_hypervolume_agrees_with_pymoo(objectives):
    reference = np.array([10.5, 9.5])

    area = pareto.hypervolume(objectives[pareto.non_dominated(objectives)], reference)

    assert area == pytest.approx(HV(ref_point=reference)(objectives))


@given(st.integers(2, 300), st.integers(2, 50))
def test_thinning_keeps_the_ends_and_the_asked_number(count, size):
    x = np.linspace(0, 1, count)

    kept = pareto.thinned(np.column_stack([(1 - x) ** 2, x]), size)

    assert (len(kept), kept[0], kept[-1]) == (min(count, size), 0, count - 1)


def test_a_quarter_circle_has_its_knee_in_the_middle_and_a_line_has_none():
    angle = np.linspace(0, np.pi / 2, 21)

    assert pareto.knee(np.column_stack([-np.sin(angle), -1000 * np.cos(angle)])) == 10
    assert pareto.knee(np.column_stack([-angle, angle])) is None
    # This arc passes its chord by 0.02 of an axis.
    assert pareto.knee(np.column_stack([-angle + 0.05 * angle**2, angle])) is None
