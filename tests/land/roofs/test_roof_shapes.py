"""Roofs made in one step, and the solids that they give. Expected values are by hand."""

import math

import numpy as np
import pytest
import shapely

from pvdesigner.base.errors import InputError
from pvdesigner.land.polygon.area import geometry, plot_area
from pvdesigner.land.roofs import shapes
from pvdesigner.land.roofs.solids import obstacle_solids, part_under, surface_height_m
from pvdesigner.project.model import Project
from pvdesigner.project.polygon import Obstacle, Part, PolygonPlot

HOUSE = [(0, 0), (8, 0), (8, 12), (0, 12)]


def project(parts, **keys):
    plot = PolygonPlot(parts=parts, **keys)
    return Project.from_dict({"plot": plot, "model": {"kind": "electrical"}})


def heights(parts, *points):
    return surface_height_m(project(parts), *np.transpose(points)).tolist()


def test_a_gable_roof_has_its_ridge_along_the_longest_side():
    roof = shapes.gable_roof(HOUSE, 45, 5)

    assert {it.name: it.azimuth_deg for it in roof} == {"East face": 90, "West face": 270}
    assert heights(roof, (0, 1), (4, 6), (7, 11), (9, 6)) == pytest.approx([5, 9, 6, 0])


def test_a_hip_roof_falls_to_every_side():
    roof = shapes.hip_roof(HOUSE, 45, 5)

    areas = {it.name.split()[0]: shapely.Polygon(it.outline).area for it in roof}
    assert areas == pytest.approx({"South": 16, "North": 16, "East": 32, "West": 32})
    assert heights(roof, (4, 1), (4, 6), (1, 6)) == pytest.approx([6, 9, 6])


def test_a_shed_roof_rises_from_its_eaves():
    assert heights(shapes.shed_roof(HOUSE, 45, 3, 180), (4, 0), (4, 12)) == pytest.approx([3, 15])


def test_a_dormer_stands_out_of_its_face_and_runs_back_into_it():
    roof = shapes.with_dormer(shapes.gable_roof(HOUSE, 45, 5), (7, 6), 2, 1, 45)

    assert len(roof) == 4
    points = (6.9, 6), (6.9, 6.5), (5.1, 6), (4.5, 6), (7.5, 6)
    assert heights(roof, *points) == pytest.approx([8, 7.5, 8, 8.5, 5.5], abs=1e-3)


@pytest.mark.parametrize("seed", range(12))
def test_crossing_roofs_keep_the_higher_face_everywhere(seed):
    random = np.random.default_rng(seed)
    wings = []
    for make in (shapes.gable_roof, shapes.hip_roof):
        box = shapely.box(0, 0, *random.uniform(5, 14, 2))
        corners = shapely.affinity.rotate(box, random.uniform(0, 360)).exterior.coords[:-1]
        wings.append(make(corners, random.uniform(15, 55), random.uniform(3, 5)))
    points = random.uniform(-3, 15, (200, 2))

    joined = shapes.with_roof(*wings)

    expected = np.max([heights(wing, *points) for wing in wings], axis=0)
    assert heights(joined, *points) == pytest.approx(expected, abs=2e-3)
    assert len({it.name for it in joined}) == len(joined)


def test_a_setback_is_measured_in_the_plane():
    plot = PolygonPlot(parts=shapes.shed_roof(HOUSE, 60, 3, 180), setback_m=1)

    assert geometry(plot_area(plot).buildable).bounds == pytest.approx((1, 0.5, 7, 11.5))


def test_an_obstacle_counts_from_the_surface_under_its_middle():
    obstacles = shapes.chimney((6, 3)), Obstacle(centre=(15, 3), radius_m=2, height_m=10)
    house = project(shapes.gable_roof(HOUSE, 30, 5), obstacles=obstacles)

    tops = [it.top.z_m for it in obstacle_solids(house, obstacles)]

    assert tops == pytest.approx([5 + 2 * math.tan(math.radians(30)) + 1.5, 10])
    assert house.plot.parts[part_under(house.plot, obstacles[0])].name == "East face"
    assert part_under(house.plot, obstacles[1]) is None


def test_faces_that_overlap_are_refused_with_the_remedy():
    shed = Part(name="Shed", outline=[(6, 2), (10, 2), (10, 4), (6, 4)], height_m=3)

    with pytest.raises(
        InputError, match=r"“Shed” and “East face” overlap by 4 m².*a hole"
    ) as caught:
        plot_area(PolygonPlot(parts=(*shapes.gable_roof(HOUSE, 30, 5), shed)))

    assert caught.value.key == "plot.parts[3]"


def test_a_hip_roof_on_an_l_asks_for_wings():
    with pytest.raises(InputError, match="each wing"):
        shapes.hip_roof([(0, 0), (9, 0), (9, 4), (4, 4), (4, 9), (0, 9)], 30, 3)


@pytest.mark.parametrize(("slope_deg", "falls_deg"), [(8, 200), (-8, 20)])
def test_a_sloping_rectangle_becomes_a_tilted_part(slope_deg, falls_deg):
    plot = {"shape": "rectangle", "bearing_deg": 200, "slope_deg": slope_deg}

    (part,) = Project.from_dict({"plot": plot}).with_values({"plot.shape": "polygon"}).plot.parts

    assert (part.tilt_deg, part.azimuth_deg) == (8, falls_deg)
