"""The 3-D view's shadows and order of painting, against rays cast at triangles."""

import numpy as np
import pytest
import shapely

from pvdesigner.files.project_file import read_project
from pvdesigner.simulation.drawing.overlaps import back_to_front
from pvdesigner.simulation.drawing.sunlit import direction, under_sun
from pvdesigner.simulation.drawing.world import Material, site_of, world_of
from pvdesigner.studies.layout.problem import LayoutProblem

SUN = (18.0, 222.0)
EXAMPLES = ["toronto", "warehouse-roof"]


def world(example):
    study = LayoutProblem(read_project(example))
    design = study.layout.typical()
    placement = study.layout.placement(design)
    modules = study.modules(design, SUN) if "modules" in study.quantities else None
    return world_of(site_of(study.project, placement), placement, modules, SUN)


def hits(faces, start, toward):
    """Return the distance along a ray to each face, or NaN (Möller and Trumbore)."""
    found = np.full(len(faces), np.nan)
    for corner in (1, 3):
        first, second = faces[:, corner] - faces[:, 0], faces[:, 2] - faces[:, 0]
        across, offset = np.cross(toward, second), start - faces[:, 0]
        with np.errstate(all="ignore"):
            size, turned = (first * across).sum(1), np.cross(offset, first)
            u, v = (offset * across).sum(1) / size, turned @ toward / size
            distance = (second * turned).sum(1) / size
            found = np.where((u >= 0) & (v >= 0) & (u + v <= 1), distance, found)
    return found


def spots(faces, count):
    random = np.random.default_rng(1)
    face = random.integers(len(faces), size=count)
    return face, np.einsum("nc,ncx->nx", random.dirichlet(np.ones(4), count), faces[face])


@pytest.mark.parametrize("example", EXAMPLES)
def test_a_panel_is_drawn_shaded_where_a_ray_to_the_sun_is_blocked(example):
    lit = under_sun(world(example), None, *SUN)
    faces, blocked = lit.world.faces, []
    for face, spot in zip(*spots(faces[lit.world.material == Material.PANEL], 300), strict=True):
        blocked.append(bool((hits(faces, spot, direction(*SUN)) > 1e-6).any()))
        shadows = [shapely.Polygon(outline[:, :2]) for outline in lit.shadows.get(face, ())]
        drawn = not lit.light[face] or shapely.contains_xy(shadows, *spot[:2]).any()
        assert drawn == blocked[-1]
    assert 0 < np.mean(blocked) < 1


@pytest.mark.parametrize("example", EXAMPLES)
@pytest.mark.parametrize("bearing_deg", [20.0, 150.0, 260.0])
def test_the_nearest_face_is_painted_last(example, bearing_deg):
    seen, toward = world(example), direction(24.0, bearing_deg)
    faces = seen.faces[(seen.material == Material.PANEL) | (seen.normals @ toward > 0)]
    layer = np.empty(len(faces))
    for number, some in enumerate(back_to_front(faces, toward)):
        layer[some] = number
    for spot in spots(faces, 200)[1]:
        distance = hits(faces, spot, toward)
        nearest = distance > np.nanmax(distance) - 1e-6
        assert layer[nearest].max() == layer[~np.isnan(distance)].max()


def test_a_walls_shadow_on_the_ground_is_its_height_over_the_tangent_of_the_sun():
    tower = {"outline": [[70, 0], [72, 0], [72, 2], [70, 2]], "height_m": 10}
    study = LayoutProblem(read_project("warehouse-roof").with_values({"plot.obstacles": [tower]}))
    design = study.layout.typical()
    placement = study.layout.placement(design)
    site = site_of(study.project, placement)

    lit = under_sun(world_of(site, placement, study.modules(design), SUN), None, 45.0, 270.0)

    assert lit.ground_shadows[..., 0].max() == pytest.approx(72 + 10, abs=0.01)
    assert set(site.names) == {"An obstacle, 10 m high"}
