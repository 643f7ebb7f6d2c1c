"""How tables stand on the ground, by the exported module list."""

import io

import ezdxf
import numpy as np
import pytest
import shapely

from pvdesigner.files.module_lists import module_list
from pvdesigner.studies.layout.problem import LayoutProblem
from tests.simulation.terrain.reference import ground_of, module_axes, module_points
from tests.simulation.terrain.sites import SIZE_M, design, exported, score, site

EDGES = (-0.5, 0.5)


@pytest.mark.parametrize("seed", range(9))
def test_no_module_leaves_the_plot_overlaps_another_or_comes_too_near_the_ground(seed):
    rng, kind = np.random.default_rng(seed), ("fixed", "tracker", "east-west")[seed % 3]
    waves = rng.normal(0, 1 / 22, (4, 2))

    def ground(east, north):
        rough = rng.normal(0, 0.08, east.shape)
        return rough + sum(1.5 * np.sin(a * east + b * north + seed) for a, b in waves)

    rack = {
        "table_modules": int(rng.choice([1, 4, 14])),
        "table_gap_m": rng.choice([0, 0.3]),
        "module_gap_m": rng.choice([0, 0.02]),
    }
    project = site(kind, ground, **{f"mounting.{key}": it for key, it in rack.items()})
    turned = {"axis_azimuth_deg" if kind == "tracker" else "azimuth_deg": rng.uniform(120, 240)}
    modules = exported(project, **turned)
    assert len(modules) == score(project, **turned).modules > 500

    plan = shapely.polygons(module_points(modules, EDGES, EDGES)[:, [0, 1, 3, 2], :2])
    assert shapely.box(0, 0, *SIZE_M).buffer(1e-4).contains(shapely.multipolygons(plan).convex_hull)
    first, second = shapely.STRtree(plan).query(
        shapely.buffer(plan, -1e-4, join_style="mitre"), "intersects"
    )
    assert (first == second).all()

    points = module_points(modules, *[np.linspace(-0.5, 0.5, 6)] * 2)
    poses = [points]
    if kind == "tracker":
        along, up = module_axes(modules)
        middle = modules[["x_m", "y_m", "z_m"]].to_numpy()[:, None]
        out = np.einsum("mpk,mk->mp", points - middle, up)[..., None]
        for turn in np.radians([-60, -30, 30, 60]):
            swung = (np.cos(turn) - 1) * up + np.sin(turn) * np.cross(along, up)
            poses.append(points + out * swung[:, None])
    gaps = np.min([(it[..., 2] - ground_of(project)(it)).min(axis=1) for it in poses], axis=0)
    nearest = (
        modules.assign(gap=gaps)
        .groupby("row" if kind == "east-west" else ["row", "table"])
        .gap.min()
    )
    assert 0.8 - 0.002 < nearest.min() <= nearest.max() < 0.85


@pytest.mark.parametrize(("kind", "limit_pct"), [("fixed", 25), ("tracker", 15)])
def test_ground_that_is_too_steep_stays_empty(kind, limit_pct):
    def ground(east, north):
        return (east if kind == "fixed" else north) ** 2 / 400  # Half a percent for each metre.

    limits = {"limits.slope_along_pct": 25, "mounting.table_modules": 4}
    project = site(kind, ground, **limits)
    along, _ = module_axes(exported(project))
    slope_pct = 100 * np.abs(along[:, 2]) / np.hypot(*along[:, :2].T)
    assert limit_pct - 3 < slope_pct.max() <= limit_pct
    steep = LayoutProblem(project).modules(design(project)).too_steep.mean(axis=1)
    assert steep[:, int(kind == "tracker")].min() == pytest.approx(2 * limit_pct, abs=5)
    across = site(kind, lambda east, north: ground(north, east), **{"limits.slope_across_pct": 10})
    assert exported(across)["y_m" if kind == "fixed" else "x_m"].max() == pytest.approx(18, abs=5)


def test_a_row_that_rises_to_the_east_is_rolled_anticlockwise_and_drawn_so():
    project = site("fixed", lambda east, north: 100 + 0.1 * east)
    modules = exported(project)
    # The rack is tipped by atan(0.1), so its normal leans west of south.
    sin, cos, tilt = 0.1 / np.hypot(1, 0.1), 1 / np.hypot(1, 0.1), np.radians(25)
    true_tilt = np.arccos(np.cos(tilt) * cos)
    expected = (
        true_tilt,
        np.arctan2(-np.cos(tilt) * sin, -np.sin(tilt)) % (2 * np.pi),
        np.arcsin(sin / np.sin(true_tilt)),
    )
    np.testing.assert_allclose(
        modules[["tilt_deg", "azimuth_deg", "roll_deg"]] - np.degrees(expected), 0, atol=1e-4
    )
    drawing = ezdxf.read(
        io.StringIO(module_list("a.dxf", LayoutProblem(project), design(project)).decode())
    )
    faces = [it.wcs_vertices() for it in drawing.modelspace().query('3DFACE[layer=="MODULES_3D"]')]
    np.testing.assert_allclose(
        faces, module_points(modules, EDGES, EDGES)[:, [0, 1, 3, 2]], atol=1e-4
    )
    contours = drawing.modelspace().query('LWPOLYLINE[layer=="CONTOURS"]')
    assert len(contours) > 5
    assert all(it.dxf.elevation == pytest.approx(100 + 0.1 * it[0][0]) for it in contours)
