import numpy as np
import pytest
from pydantic import ValidationError

from pvdesigner.base.errors import InputError
from pvdesigner.land.polygon.area import buildable_area, walls
from pvdesigner.project.horizon import Horizon
from pvdesigner.project.messages import explain
from pvdesigner.project.polygon import MAX_SHAPES, PolygonPlot
from tests.land.polygon.sites import FARM, FIELD, ROOF, box


def area_of(keys):
    try:
        return buildable_area(PolygonPlot.model_validate(keys))
    except ValidationError as error:
        raise explain(error, PolygonPlot, "plot") from None


@pytest.mark.parametrize(("site", "m2"), [(FARM, 20_510.54), (ROOF, 468.72), (FIELD, 2674.76)])
def test_buildable_areas_of_the_reference_sites(site, m2):
    assert area_of(site).buildable_m2 == pytest.approx(m2, abs=0.005)


def test_a_thin_wall_parts_the_area_and_takes_none_of_it():
    area = area_of({"obstacles": [{"line": [(10, -1), (10, 21)], "height_m": 1}]})
    assert len(area.buildable) == 2
    assert area.buildable_m2 == pytest.approx(600, abs=1e-4)


def test_a_circle_has_sixteen_walls_and_a_corner_due_north():
    tree = walls(PolygonPlot.model_validate(FIELD).obstacles[1:])
    assert tree.shape == (16, 5)
    np.testing.assert_allclose(tree[0, [0, 1, 4]], [-6, 29, 15])


@pytest.mark.parametrize(
    ("keys", "key", "words"),
    [
        ({"parts": [{"outline": [(0, 0), (4, 4), (4, 0), (0, 4)]}]}, "parts[1].outline", "2.00, 2"),
        ({"parts": [{"outline": [(0, 0), (4, 4), (0, 0)]}]}, "parts[1].outline", "three"),
        ({"parts": [{"outline": [(0, 0), (4, "a")]}]}, "parts[1].outline", "[x, y]"),
        ({"parts": [{"outline": box(0, 0, 30_000, 5)}]}, "parts", "30.0 km across"),
        ({"parts": [{"outline": box(4e5, 0, 5e5, 5)}]}, "parts[1].outline", "from the origin"),
        ({"parts": []}, "parts", "no outline"),
        ({"setback_m": 10}, "setback_m", "600 m²"),
        ({"origin_deg": [147, 8]}, "origin_deg", "latitude"),
        ({"keep_outs": [{"centre": (1, 1)}]}, "keep_outs[1]", "radius_m"),
        ({"keep_outs": [{}] * (MAX_SHAPES + 1)}, "keep_outs", "more than"),
        ({"obstacles": [{"line": [(0, 0), (1, 1)]}]}, "obstacles[1].height_m", "missing"),
        ({"obstacles": [{"outline": box(0, 0, 30, 20), "height_m": 1}]}, "obstacles", "parapet"),
    ],
)
def test_a_faulty_plot_is_refused_with_its_place(keys, key, words):
    with pytest.raises(InputError) as raised:
        area_of(keys)
    assert raised.value.key == f"plot.{key}"
    assert words in raised.value.reason


def test_the_horizon_wraps_and_keeps_the_higher_of_two_values():
    horizon = Horizon(points=[(360, 10), (0, 4), (90, -3), (270, 20)])
    np.testing.assert_allclose(horizon.elevation_deg([0, 45, 180, 315]), [10, 5, 10, 15])
    assert horizon.widest_gap_deg == 180


def test_a_margin_holds_past_the_end_of_a_wall():
    wall = {"line": [(-5, 1.2), (8.7, 1.2)], "width_m": 0.2, "height_m": 1, "margin_m": 1.5}
    plot = PolygonPlot(parts=[{"outline": box(0, 0, 20, 2.5)}], obstacles=[wall])
    assert buildable_area(plot).buildable[0][0][:, 0].min() == pytest.approx(10.2)
