"""The shadow on screen is the shadow that was scored."""

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from pvdesigner.files.project_file import read_project
from pvdesigner.mountings.drawing.plan import plan_shapes
from pvdesigner.mountings.drawing.shapes import ShapeRole
from pvdesigner.studies.layout.explanation import explain
from pvdesigner.studies.layout.problem import LayoutProblem
from tests.mountings.placements import shaded_share
from tests.mountings.ray_tracer import Panels, direction

designs = st.fixed_dictionaries(
    {
        "rows": st.integers(1, 8),
        "height_m": st.floats(1, 4.5),
        "tilt_deg": st.floats(0, 88),
        "gap_m": st.floats(0.1, 2),
        "azimuth_deg": st.floats(90, 270),
        "clearance_m": st.just(2.0),
    }
)


def drawn_and_scored(study, design, step=7):
    weather, layout = study.weather, study.layout
    records = np.flatnonzero(weather.sun_elevation_deg > 0)[::step]
    suns = zip(weather.sun_elevation_deg[records], weather.sun_azimuth_deg[records], strict=True)
    placement = layout.placement(design)
    drawn = [shaded_share(plan_shapes(placement, *sun)) for sun in suns]
    return drawn, explain(study, design).trace.shaded_share[records]


@pytest.mark.parametrize("model", ["incident", "electrical"])
@given(designs, st.sampled_from([0.0, 0.0, -12.0, 20.0]))
def test_any_design_is_drawn_with_the_shade_that_it_is_scored_with(model, design, slope_deg):
    changes = {"model.kind": model, "plot.slope_deg": slope_deg, "weather.temperature_c": 10}
    study = LayoutProblem(read_project("toronto").with_values(changes | {"weather.wind_m_s": 1}))

    np.testing.assert_allclose(*drawn_and_scored(study, design), atol=1e-4)


def clipped(design):
    plot = {"shape": "rectangle", "row_direction": "turned", "width_m": 60, "depth_m": 40}
    changes = {f"plot.{key}": value for key, value in plot.items()} | {"limits.top_height_m": 9}
    study = LayoutProblem(read_project("toronto").with_values(changes))
    assume(study.evaluate(study.validate(design))["feasible"][0])
    return study


@given(designs, st.integers(1, 3))
def test_so_are_a_few_rows_that_are_turned_and_clipped_to_a_plot(design, rows):
    design = design | {"rows": rows}

    np.testing.assert_allclose(*drawn_and_scored(clipped(design), design), atol=1e-4)


@given(designs)
def test_more_clipped_rows_keep_the_yearly_bound_that_the_manual_states(design):
    """The score merges their ends into two groups a side, so single records can differ."""
    study = clipped(design)
    weather, placement = study.weather, study.layout.placement(design)
    up = weather.sun_elevation_deg > 0
    suns = zip(weather.sun_elevation_deg[up], weather.sun_azimuth_deg[up], strict=True)
    normal = Panels.of(placement).normal
    beam = [max(direction(*sun) @ normal, 0) for sun in suns] * (weather.dni * weather.weight_h)[up]

    drawn, scored = drawn_and_scored(study, design, step=1)

    assert abs(np.average(drawn - scored, weights=beam)) < 0.002


def test_the_window_shows_the_shade_of_the_record_that_the_sliders_choose(open_tab):
    tab = open_tab()
    tab.enter(rows=5, height_m=2, tilt_deg=28.4, gap_m=0.8, azimuth_deg=176)
    study, sun = tab.selection.study, tab.workspace.sun

    sun.set_time(15, 9.0)
    tab.settle()

    weather = study.weather
    at_sun = (weather.sun_elevation_deg == sun.sun[0]) & (weather.sun_azimuth_deg == sun.sun[1])
    (scored,) = explain(study, tab.selection.design).trace.shaded_share[at_sun]
    assert scored > 0.2
    assert shaded_share(tab.workspace.plan.view.drawing) == pytest.approx(scored, abs=1e-5)
    side = tab.workspace.side.view.drawing
    assert len(side.shapes[ShapeRole.PANEL_SHADOW].points) == 4
    assert f"{100 * scored:.0f} % of all panels" in side.caption
