import numpy as np
import pytest
from pytest import approx

import pvdesigner
from pvdesigner.base.errors import InputError
from pvdesigner.studies.orientation.layout_bounds import layout_angles
from tests.studies.orientation.helpers import PvlibModule, built_in, solve

_RECTANGLE = {"plot.shape": "rectangle", "plot.bearing_deg": 130}


@pytest.fixture(scope="module")
def result():
    return solve(built_in("greensboro"))  # Best at tilt 33.91°, azimuth 179.09°.


def applied(result, changes, example="toronto"):
    project = pvdesigner.load_project(example).with_values({"weather.source": "greensboro"})
    project = project.with_values(changes)
    angles = layout_angles(project, result)
    return project.with_values(angles.changes), angles


@pytest.mark.parametrize("example", ["toronto", "ground-mount"])
@pytest.mark.parametrize(
    "plot", [{"plot.shape": "turns-with-rows"}, {**_RECTANGLE, "plot.row_direction": "turned"}]
)
def test_every_design_of_the_layout_study_takes_both_angles(result, example, plot):
    project, angles = applied(result, plot, example)

    front = pvdesigner.optimize(project, evaluations=200)

    assert set(front["tilt_deg"].round(6)) == {33.9}
    assert set(front["azimuth_deg"].round(6)) == {179.1}
    assert "fixed at 33.9°" in angles.summary
    assert "azimuth at 179.1°" in angles.summary


def test_rows_along_an_edge_get_the_best_tilt_for_its_bearing(result):
    powers = PvlibModule.of(built_in("greensboro")).sweep(range(91), [130])

    project, angles = applied(result, _RECTANGLE)

    assert angles.changes == {"mounting.tilt_deg": (powers.argmax(),) * 2}
    assert project.plot.bearing_deg == angles.example.azimuth_deg == 130
    assert "still face 130°" in angles.summary
    assert f"{100 * (1 - powers.max() / 66.899):.2f} % less" in angles.summary


def test_a_catalogue_keeps_its_best_tilt(result):
    project, angles = applied(result, {"mounting.tilt_choices_deg": [10, 30, 60]})
    assert project.mounting.tilt_choices_deg == (30,)
    assert "one of 10°, 30°, 60°" in angles.summary


def test_the_tilt_stays_under_the_height_limit(result):
    changes = {"mounting.height_m": 2, "mounting.clearance_m": 0.5, "limits.top_height_m": 1.2}
    project, angles = applied(result, changes)
    assert project.mounting.tilt_deg == approx((np.floor(np.degrees(np.arcsin(0.7 / 2))),) * 2)
    assert "At 33.9° no rows fit" in angles.summary


def test_nothing_is_applied_where_no_rows_fit(result):
    with pytest.raises(InputError, match="at any tilt"):
        applied(result, {"limits.top_height_m": 0.2})
