import numpy as np
import pytest
import shapely

from pvdesigner.land.polygon.offset import offset


def rough_ring(seed, corners=1500):
    rng = np.random.default_rng(seed)
    turn = np.linspace(0, 2 * np.pi, corners, endpoint=False)
    radius = 20 + 5 * np.sin(3 * turn) + rng.uniform(-1, 1, corners) * rng.choice([0.05, 0.5, 2])
    return np.column_stack([radius * np.cos(turn), radius * np.sin(turn)])


@pytest.mark.parametrize("distance_m", [-3, 2])
@pytest.mark.parametrize("seed", range(3))
def test_a_rough_outline_keeps_its_whole_strip_and_little_more(seed, distance_m):
    shape = shapely.Polygon(rough_ring(seed), [[(0, 0), (2, 0), (2, 2), (0, 2)]])
    moved = offset(shape, distance_m)
    edge = shapely.points(shapely.get_coordinates(moved.segmentize(0.5)))
    apart_m = shapely.distance(edge, shape.boundary)
    assert moved.is_valid
    assert (shape.contains(moved), moved.contains(shape)) == (distance_m < 0, distance_m > 0)
    assert apart_m.min() >= abs(distance_m)
    assert np.median(apart_m) < 1.06 * abs(distance_m)


def test_a_rough_line_becomes_a_strip():
    line = shapely.LineString(rough_ring(1)[:1000])
    strip = offset(line, 2)
    assert strip.contains(line)
    assert 2 <= strip.boundary.distance(line) < 2.1
