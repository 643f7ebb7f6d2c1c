"""The light on terrain, against level ground, a sloping rectangle, pvlib and a ray tracer."""

import numpy as np
import pvlib
import pytest

import pvdesigner
from pvdesigner.base.errors import InputError
from pvdesigner.studies.layout.problem import LayoutProblem
from tests.simulation.terrain.reference import front_light_mwh
from tests.simulation.terrain.sites import (
    PLAIN_LIGHT,
    SIZE_M,
    design,
    exported,
    heights,
    score,
    site,
)

FIGURES = ["modules", "incident_mwh", "energy_mwh", "cost", "land_m2"]
TREES = [
    {"line": [(10, -3), (70, -3)], "height_m": 9},
    {"centre": (80, 50), "radius_m": 3, "height_m": 12},
]


def traced_apart(project, walls=()):
    weather = LayoutProblem(project).weather
    return front_light_mwh(exported(project), project, weather, walls=walls)


@pytest.mark.parametrize("kind", ["fixed", "tracker", "east-west"])
def test_level_terrain_gives_the_result_of_none(kind):
    changes = {"plot.obstacles": TREES, "module.bifaciality": 0.7} if kind == "fixed" else {}
    level, none = (score(site(kind, ground, **changes))[FIGURES] for ground in ("level", None))
    np.testing.assert_allclose(level.to_numpy(float), none.to_numpy(float), rtol=1e-4)


@pytest.mark.parametrize("slope_deg", [12, -8])
def test_a_plane_gives_the_result_of_the_sloping_rectangle(slope_deg):
    rectangle = {
        "plot.shape": "rectangle",
        "plot.width_m": 60,
        "plot.depth_m": 70,
        "mounting.rows": [1, 7],
    }
    project = site().with_values(rectangle)
    plane = heights(lambda east, north: np.tan(np.radians(slope_deg)) * north)
    sloping, on_terrain = (
        score(project.with_values(it), rows=7)[FIGURES].to_numpy(float)
        for it in ({"plot.slope_deg": slope_deg}, plane)
    )
    # Only the terrain hides the low sun from the front row.
    np.testing.assert_allclose(on_terrain, sloping, rtol=0.003)


@pytest.mark.parametrize("kind", ["fixed", "tracker"])
def test_a_tilted_part_is_the_same_as_terrain(kind):
    outline = site().plot.parts[0].outline
    part = {"outline": outline, "height_m": 6, "tilt_deg": 7, "azimuth_deg": 220}
    on_part = site(kind, **{"plot.parts": [part]})
    on_terrain = site(
        kind, on_part.plot.parts[0].plane.height_m, **{"model.horizon_shading": False}
    )
    first, second = (score(it)[FIGURES].to_numpy(float) for it in (on_part, on_terrain))
    np.testing.assert_allclose(first, second, rtol=1e-5)
    np.testing.assert_allclose(exported(on_part).z_m, exported(on_terrain).z_m, atol=1e-4)


def test_trackers_on_a_plane_turn_as_in_pvlib():
    project = site("tracker", lambda east, north: 0.1 * east + 0.08 * north)
    study, fall_deg = LayoutProblem(project), np.degrees(np.arctan(np.hypot(0.1, 0.08)))
    slope = {"slope_azimuth": np.degrees(np.arctan2(-0.1, -0.08)), "slope_tilt": fall_deg}
    axis_tilt = pvlib.tracking.calc_axis_tilt(axis_azimuth=180, **slope)
    weather = study.weather
    expected = pvlib.tracking.singleaxis(
        90 - weather.sun_elevation_deg,
        weather.sun_azimuth_deg,
        axis_tilt=axis_tilt,
        axis_azimuth=180,
        max_angle=60,
        gcr=2.28 / 5.78,
        cross_axis_tilt=pvlib.tracking.calc_cross_axis_tilt(
            axis_azimuth=180, axis_tilt=axis_tilt, **slope
        ),
    )["tracker_theta"]
    field = study.layout.field(
        {name: np.array([it], float) for name, it in design(project).items()}
    )
    turned = study.model.unmetered_trace(field).details["rotation_deg"]
    day = weather.sun_elevation_deg > 8
    np.testing.assert_allclose(turned[day], expected[day], atol=0.02)


@pytest.mark.parametrize(
    ("kind", "ground"),
    [
        *(
            (kind, ground)
            for kind in ("fixed", "tracker")
            for ground in ("rolling", "bowl", "north slope")
        ),
        ("east-west", "rolling"),
    ],
)
def test_the_searched_light_meets_a_ray_tracer_that_reads_the_module_list(kind, ground):
    project = site(kind, ground, **PLAIN_LIGHT)
    assert score(project).incident_mwh == pytest.approx(traced_apart(project), rel=0.007)


def test_obstacles_stand_on_the_ground_in_the_search_and_the_traced_year():
    project = site("fixed", "north slope", **PLAIN_LIGHT, **{"plot.obstacles": TREES[:1]})
    top_m = 9 + project.terrain.height_m(40, -3)
    expected = traced_apart(project, walls=[(10, -3, top_m), (70, -3, top_m)])
    assert expected < 0.985 * traced_apart(project)
    assert score(project).incident_mwh == pytest.approx(expected, rel=0.007)
    assert score(project, traced=True).incident_mwh == pytest.approx(expected, rel=0.004)


def test_a_higher_roof_shades_the_rows_on_a_lower_one():
    wide, deep = SIZE_M
    south, north = (
        [(0, y), (wide, y), (wide, y + deep / 2), (0, y + deep / 2)] for y in (0, deep / 2)
    )
    parts = [{"outline": south, "height_m": 16}, {"outline": north, "height_m": 6, "tilt_deg": 3}]
    project = site(**PLAIN_LIGHT, **{"plot.parts": parts})
    expected = traced_apart(project, walls=[(*south[2], 16), (*south[3], 16)])
    assert expected < 0.98 * traced_apart(project)
    assert score(project).incident_mwh == pytest.approx(expected, rel=0.01)


def test_wired_trackers_trace_to_their_searched_energy():
    project = site("tracker", "rolling", **{"inverter.ac_kw": 100, "module.bifaciality": 0.7})
    # This is the worst case known: narrow shadows between trackers cost whole strings.
    traced = score(project, traced=True)
    assert traced.searched_energy_mwh == pytest.approx(traced.energy_mwh, rel=0.02)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"terrain.origin_m": (30, -40)}, "25 % of it is missing"),
        (heights(lambda east, north: 0.6 * north + 0.6 * east), "not too steep is 0"),
        ({"plot.shape": "turns-with-rows"}, "no fixed place"),
        ({"plot.shape": "rectangle", "plot.slope_deg": 5}, "already gives the slope"),
        ({"limits.shade_free_hours": (10, 14)}, "limits.shading_loss_pct"),
    ],
)
def test_what_cannot_hold_on_terrain_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        pvdesigner.optimize(site("fixed", "gentle", **changes), evaluations=100)
