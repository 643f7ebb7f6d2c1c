"""For every rack, the drawn shadow is the scored one, and both agree with a ray tracer."""

import numpy as np
import pvlib
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from pvdesigner.mountings.drawing.plan import plan_shapes
from pvdesigner.mountings.drawing.shapes import ShapeRole
from pvdesigner.mountings.drawing.side import side_shapes
from tests.mountings.placements import shaded_share
from tests.mountings.ray_tracer import Scene, direction
from tests.simulation.plants import moment
from tests.simulation.racks import BIFACIAL, TRUE_TRACKING, Rows

H, LENGTH = 2.28, 11.3
designs = st.fixed_dictionaries(
    {
        "rows": st.integers(2, 3),
        "tilt_deg": st.floats(5, 50),
        "max_rotation_deg": st.floats(10, 70),
        "gap_m": st.floats(0.1, 3),
        "ridge_gap_m": st.floats(0, 0.3),
        "azimuth_deg": st.floats(0, 360),
        "clearance_m": st.just(2.0),
        "plot.slope_deg": st.sampled_from([0, 0, -10, 6]),
    }
)
suns = st.tuples(st.floats(2, 40), st.floats(0, 360))


def built(rack, keys, design, sun):
    design = {"axis_azimuth_deg": design["azimuth_deg"] - 90, "plot.width_m": LENGTH} | design
    if rack in ("east-west", "mirrors"):
        design["plot.slope_deg"] = 0
    return Rows(rack, moment(*sun), keys | design | {"model.cell_temperature": False})


def traced_scene(rack, rows, sun):
    """Set the rack up from its variables alone, with pvlib to turn a tracker."""
    design, slope = rows.design, rows.study.project.plot.slope_deg
    length_m = rows.study.project.plot.width_m
    scene, tilt = Scene(design["azimuth_deg"], length_m), np.radians(design["tilt_deg"])
    run, climb = H * np.cos(tilt), H * np.sin(tilt)
    band = {"tracker": H, "east-west": 2 * run + design["ridge_gap_m"]}.get(rack, run)
    pitch, grade = band + design["gap_m"], np.tan(np.radians(slope))
    for row in range(design["rows"]):
        y = -pitch * row
        z = -grade * y
        if rack == "tracker":
            turn = pvlib.tracking.singleaxis(
                90 - sun[0],
                sun[1],
                axis_azimuth=design["axis_azimuth_deg"] % 360,
                max_angle=design["max_rotation_deg"],
                backtrack=rows.study.project.mounting.backtracking,
                gcr=H / pitch,
                cross_axis_tilt=slope,
            )["tracker_theta"]
            dy, dz = H / 2 * np.cos(np.radians(turn[0])), H / 2 * np.sin(np.radians(turn[0]))
            scene.add((y + dy, z - dz), (y - dy, z + dz))
        else:
            scene.add((y, z), (y - run, z + climb))
        if rack == "east-west":
            scene.add((y - band + run, climb), (y - band, 0))
    return scene


@pytest.mark.parametrize(
    ("rack", "keys", "within"),
    [
        ("fixed", {}, 0.003),
        ("fixed", BIFACIAL, 0.003),
        ("tracker", {}, 0.003),
        ("tracker", TRUE_TRACKING, 0.003),
        ("east-west", {"plot.width_m": 100 * LENGTH}, 0.003),
        # The side of a dome's shadow is taken to be square, which shows on short rows.
        ("east-west", {}, 0.03),
    ],
)
@settings(max_examples=30)
@given(design=designs, sun=suns)
def test_drawn_scored_and_traced_shade_agree(rack, keys, within, design, sun):
    rows = built(rack, {}, design | keys, sun)
    toward = direction(*sun)
    slope = np.tan(np.radians(rows.study.project.plot.slope_deg))
    assume(toward[2] + slope * toward @ direction(0, design["azimuth_deg"]) > 0.02)
    scene = traced_scene(rack, rows, sun)
    assume(scene.least_incidence(toward) > 0.02)

    scored = rows.hourly()["shaded_share"][0]

    assert shaded_share(plan_shapes(rows.placement(), *sun)) == pytest.approx(scored, abs=1e-6)
    traced = scene.shaded_share(toward, both_sides=keys == BIFACIAL)
    if within == 0.03 and sun[0] < 10:  # The manual states this limit too.
        within = 0.1
    assert -0.003 <= traced - scored <= within
    side = side_shapes(rows.placement(), *sun).shapes
    assert (ShapeRole.PANEL_SHADOW in side) == (scored > 1e-7)


@settings(max_examples=30)
@given(design=designs, elevation=st.floats(20, 65), turn=st.floats(-50, 50))
def test_the_drawn_and_the_scored_reflection_agree_with_traced_rays(design, elevation, turn):
    tilt = np.radians(design["tilt_deg"])
    design = design | {"gap_m": design["gap_m"] + H * np.sin(tilt) * np.tan(tilt)}
    sun = elevation, design["azimuth_deg"] + turn
    rows = built("mirrors", {"model.sky": "isotropic"}, design, sun)
    scene = traced_scene("mirrors", rows, sun)

    share, cos_j = scene.mirrored(direction(*sun))

    assume(cos_j > 0.05)
    plan = plan_shapes(rows.placement(), *sun)
    assert shaded_share(plan, ShapeRole.REFLECTION) <= share + 0.003
    assert rows.hourly()["mirrored_beam_w_m2"] == pytest.approx(
        0.8 * 800 * cos_j * shaded_share(plan, ShapeRole.REFLECTION), abs=0.01
    )
    endless = built("mirrors", {"model.sky": "isotropic"}, design, sun)
    scene.length_m = 1e6
    band = side_shapes(endless.placement(), *sun).shapes.get(ShapeRole.REFLECTION)
    drawn = np.hypot(*np.diff(band.points[0], axis=0)[0]) / H if band else 0
    inner = 1 - 1 / design["rows"]
    assume(band or not share)
    assert drawn * inner == pytest.approx(scene.mirrored(direction(*sun))[0], abs=0.003)


def test_the_side_view_follows_a_tracker_through_the_day():
    placement = built(
        "tracker", {}, {"rows": 3, "gap_m": 3, "azimuth_deg": 270}, (9, 90)
    ).placement()

    dawn, morning, night = (side_shapes(placement, *sun) for sun in ((9, 90), (45, 90), (-5, 0)))

    assert dawn.caption == "The rows turn back from the sun, so that none shades the next."
    assert (morning.caption, morning.angles[0].label) == ("No row shades another.", "turned 45°")
    assert np.ptp(night.shapes[ShapeRole.PANEL].points[..., 1]) == 0
    np.testing.assert_array_equal(dawn.frame, morning.frame)
