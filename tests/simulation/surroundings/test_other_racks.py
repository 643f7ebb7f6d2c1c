"""Trackers and domes among obstacles, against a tracer that shares nothing with the product."""

from functools import cache

import numpy as np
import pvlib
import pytest

from pvdesigner.land.polygon.area import walls
from pvdesigner.studies.layout.problem import LayoutProblem
from tests.land.polygon.sites import box
from tests.simulation.surroundings.scenes import LARGE, SMALL, ideal, score
from tests.simulation.surroundings.tracer import yearly_light

ROOF = [
    {"line": [*box(-1, -1, 12, 9), (-1, -1)], "height_m": 1.2},
    {"outline": box(5, 0, 7, 1.5), "height_m": 2.5, "margin_m": 0.4},
]
TREES = [
    {"outline": box(-9, -12, -5, 6), "height_m": 8},
    {"line": [(6, -7), (18, -2)], "height_m": 6},
]
TRACKER = {"height_m": 2.28, "gap_m": 2.0, "max_rotation_deg": 55, "clearance_m": 0.3}
DOME = {"height_m": 1.13, "tilt_deg": 15, "gap_m": 0.4, "ridge_gap_m": 0.1, "clearance_m": 0.1}
SCENES = {
    "tracker on a roof": (ROOF, {"kind": "tracker"}, TRACKER | {"axis_azimuth_deg": 180}),
    "true tracker by trees": (
        TREES,
        {"kind": "tracker", "backtracking": False},
        TRACKER | {"axis_azimuth_deg": 195},
    ),
    "dome on a roof": (ROOF, {"kind": "east-west"}, DOME | {"azimuth_deg": 90}),
    "dome by trees": (TREES, {"kind": "east-west"}, DOME | {"azimuth_deg": 115}),
}


def turned(flat, bearing_deg, angle_deg):
    """Turn flat rectangles about their middles, so that they face a bearing."""
    facing = np.array([np.sin(np.radians(bearing_deg)), np.cos(np.radians(bearing_deg)), 0])
    across = ((flat - flat.mean(axis=1, keepdims=True)) @ facing)[..., None]
    angle = np.radians(angle_deg)
    return flat + across * (facing * (np.cos(angle) - 1) - np.array([0, 0, np.sin(angle)]))


def poses(study, design):
    """Return a function from a record to the modules and rows. pvlib turns the trackers."""
    modules, weather = study.modules(design), study.weather
    if "axis_azimuth_deg" not in design:
        return lambda record: (modules.corners, modules.runs)
    angles = pvlib.tracking.singleaxis(
        90 - weather.sun_elevation_deg,
        weather.sun_azimuth_deg,
        axis_azimuth=design["axis_azimuth_deg"],
        max_angle=design["max_rotation_deg"],
        backtrack=study.project.mounting.backtracking,
        gcr=design["height_m"] / (design["height_m"] + design["gap_m"]),
    )["tracker_theta"]
    bearing, angles = design["axis_azimuth_deg"] + 90, np.nan_to_num(angles)
    return cache(
        lambda at: [turned(it, bearing, angles[at]) for it in (modules.corners, modules.runs)]
    )


def blocks_of(module):
    """Return the rays along and up a half-cut module, and a mask for each block of each half."""
    long, across = np.meshgrid(np.arange(8) // 4, np.arange(6) // 2, indexing="ij")
    masks = np.array([[(long == half) & (across == b) for b in range(3)] for half in range(2)])
    return ((6, 8), masks) if module is LARGE else ((8, 6), masks.swapaxes(2, 3))


@pytest.mark.parametrize("name", SCENES)
def test_the_searched_loss_is_within_a_point_of_a_ray_trace(name):
    obstacles, rack, design = SCENES[name]
    module = LARGE if rack["kind"] == "tracker" else SMALL
    plot = {"shape": "polygon", "parts": [{"outline": box(0, 0, 11, 8)}], "obstacles": obstacles}
    project = ideal(plot, module, "toronto-tables", mounting=rack)
    design = design | {"rows": 9, "offset": 0.0, "max_shade_pct": 100}
    study = LayoutProblem(project)
    arguments = study.weather, *blocks_of(module)
    corners, standing = poses(study, design), walls(project.plot.obstacles)
    among, bare = (yearly_light(corners, it, *arguments) for it in (standing, standing[:0]))

    searched, traced = score(project, design), score(project, design, traced=True)
    open_light = score(project.with_values({"model.obstacle_shading": False}), design).light

    light_loss, usable_loss = 100 - 100 * among / bare
    print(
        name,
        searched.modules,
        light_loss,
        100 - 100 * searched.light / open_light,
        usable_loss,
        searched.obstacle_loss_pct,
        traced.obstacle_loss_pct,
        traced.light / among[0],
    )
    assert usable_loss > 3
    assert searched.obstacle_loss_pct == pytest.approx(usable_loss, abs=1)
    assert 100 - 100 * searched.light / open_light == pytest.approx(light_loss, abs=1)
    assert traced.light == pytest.approx(among[0], rel=0.005)
