import numpy as np
import pytest
import shapely

from pvdesigner.files.project_file import read_project
from pvdesigner.gui.drawings.scenes import Scenes
from pvdesigner.mountings.drawing.shapes import ShapeRole
from pvdesigner.studies.layout.problem import LayoutProblem
from tests.land.polygon.sites import ROOF, box


def scenes_of(plot, design, **changes):
    keys = {f"plot.{key}": value for key, value in plot.items()}
    keys |= {"mounting.rows": "auto", "model.obstacle_shading": False}
    keys |= {key.replace("__", "."): value for key, value in changes.items()}
    study = LayoutProblem(read_project("flat-roof").with_values(keys))
    return Scenes(study, study.layout.typical() | {"rows": 100} | design)


def traced_dark(faces, obstacles, points, own, sun):
    """Follow a ray from each point to each face and wall, by Cramer's rule."""
    sides = [
        [(*a, 0), (*b, 0), (*b, it.height_m), (*a, it.height_m)]
        for it in obstacles
        for a, b in zip(it.points, (*it.points[1:], it.points[0]), strict=True)
        if a != b
    ]
    dark = np.cross(faces[own, 1] - faces[own, 0], faces[own, 3] - faces[own, 0]) @ sun <= 0
    for quad in np.concatenate([faces, sides]):
        axes = np.column_stack([quad[1] - quad[0], quad[3] - quad[0], -sun])
        u, v, way = np.linalg.solve(axes, (points - quad[0]).T)
        dark |= (u >= 0) & (u <= 1) & (v >= 0) & (v <= 1) & (way > 1e-6)
    return dark


@pytest.mark.parametrize("kind", ["fixed", "east-west", "tracker"])
@pytest.mark.parametrize("sun", [(12, 140), (25, 235)])
def test_the_plans_shade_is_where_a_ray_to_the_sun_is_stopped(kind, sun):
    plan = scenes_of(ROOF, {}, mounting__kind=kind).plan(*sun)
    faces, rng = plan.modules.runs, np.random.default_rng(0)
    own, (u, v) = rng.integers(len(faces), size=1500), rng.random((2, 1500, 1))
    points = (
        faces[own, 0] + u * (faces[own, 1] - faces[own, 0]) + v * (faces[own, 3] - faces[own, 0])
    )
    up, bearing = np.radians(sun)
    ray = np.array([np.cos(up) * np.sin(bearing), np.cos(up) * np.cos(bearing), np.sin(up)])
    expected = traced_dark(faces, plan.plot.obstacles, points, own, ray)

    shade = shapely.union_all([shapely.Polygon(ring) for ring in plan.module_shade])
    assert 0 < expected.sum() < len(expected)
    assert (shapely.contains_xy(shade, *points[:, :2].T) == expected).all()
    assert plan.strips.modules.sum() == len(plan.modules)
    covered = shapely.area(shapely.polygons(plan.strips.corners[..., :2])).sum()
    assert covered == pytest.approx(shapely.area(shapely.polygons(faces[..., :2])).sum())


def test_a_tracker_in_the_plan_faces_the_sun():
    changes = {"mounting__kind": "tracker", "mounting__backtracking": False}
    (face, *_) = scenes_of(ROOF, {}, **changes).plan(50, 90).modules.runs
    normal = np.cross(face[1] - face[0], face[3] - face[0])
    expected = (np.cos(np.radians(50)), 0, np.sin(np.radians(50)))
    np.testing.assert_allclose(normal / np.linalg.norm(normal), expected, atol=1e-6)


def test_the_side_view_cuts_a_wall_and_shows_how_far_its_shadow_reaches():
    wall = {"outline": box(-50, -2, 80, -1), "height_m": 2}
    plot = {"shape": "polygon", "parts": ROOF["parts"], "obstacles": [wall]}
    design = {"azimuth_deg": 180, "tilt_deg": 0, "clearance_m": 0.2, "offset": 0}
    side = scenes_of(plot, design).side(45, 180)
    np.testing.assert_allclose(
        side.shapes[ShapeRole.OBSTACLE].points[0], box(-2, 0, -1, 2), atol=1e-9
    )
    (shade,) = side.shapes[ShapeRole.PANEL_SHADOW].points
    np.testing.assert_allclose(shade, [(0, 0.2), (0.8, 0.2)], atol=1.13 / 48)
    assert ShapeRole.RAY in side.shapes
    assert ShapeRole.RAY not in scenes_of(plot, design).side(5, 180).shapes


def test_the_pointer_finds_each_module_and_none_in_an_aisle():
    plan = scenes_of(ROOF, {"azimuth_deg": 200}).plan(30, 180)
    modules = plan.modules
    for at in range(0, len(modules), 7):
        told = plan.module_at(modules.middles[at, :2])
        assert told.startswith(f"Row {modules.row[at]}, table {modules.table[at]} loses")
    assert plan.module_at(np.array([9.5, 9])) == ""
