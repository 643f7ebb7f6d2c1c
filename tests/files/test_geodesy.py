import numpy as np
import pyproj
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pvdesigner.files.geodesy import from_utm, to_degrees, to_metres


@given(st.floats(-85, 85), st.floats(-180, 180), st.floats(0, 360), st.floats(0, 10_000))
def test_the_plane_follows_geodesics_and_is_undone(latitude, longitude, bearing, distance_m):
    place = np.array([pyproj.Geod(ellps="WGS84").fwd(longitude, latitude, bearing, distance_m)[:2]])
    expected = distance_m * np.array([np.sin(np.radians(bearing)), np.cos(np.radians(bearing))])
    origin = (latitude, longitude)
    metres = to_metres(place, origin)
    np.testing.assert_allclose(metres[0], expected, atol=0.005)
    np.testing.assert_allclose(to_metres(to_degrees(metres, origin), origin), metres, atol=1e-6)


@pytest.mark.parametrize(("code", "north_m"), [(32616, 3.7e6), (32601, 8e6), (32756, 6.2e6)])
def test_utm_agrees_with_proj_to_a_millimetre(code, north_m):
    grid = np.array([(east_m, north_m) for east_m in (2e5, 5e5, 7.4e5)])
    expected = pyproj.Transformer.from_crs(code, 4326, always_xy=True).transform(*grid.T)
    actual = from_utm(grid, code % 100, south=code > 32700)
    assert pyproj.Geod(ellps="WGS84").inv(*expected, *actual.T)[2].max() < 0.001
