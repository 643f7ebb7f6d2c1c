import numpy as np
import pyproj
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pvdesigner.base.errors import InputError
from pvdesigner.base.projections import projection, projection_name, unproject
from pvdesigner.files.geodesy import to_degrees, to_metres


@settings(max_examples=25, deadline=None)
@given(st.floats(-85, 85), st.floats(-180, 180), st.floats(-1e4, 1e4), st.floats(-1e4, 1e4))
def test_the_plan_is_the_azimuthal_equidistant_map(latitude, longitude, east_m, north_m):
    on_map = pyproj.Proj(proj="aeqd", lat_0=latitude, lon_0=longitude, ellps="WGS84")
    origin = (latitude, longitude)
    metres = to_metres(np.array([on_map(east_m, north_m, inverse=True)]), origin)
    np.testing.assert_allclose(metres[0], (east_m, north_m), atol=0.005)
    np.testing.assert_allclose(to_metres(to_degrees(metres, origin), origin), metres, atol=1e-6)


@pytest.mark.parametrize(
    "name", ["25832", "epsg 25832", "urn:ogc:def:crs:EPSG::25832", "ETRS89 / UTM zone 32N"]
)
def test_a_projection_has_many_spellings(name):
    assert projection_name(projection(name)) == "EPSG:25832"


@pytest.mark.parametrize("name", ["utm", "EPSG:1", "EPSG:5703", "+init=/tmp/list:1", ""])
def test_no_projection_is_guessed_or_read_from_a_file(name):
    with pytest.raises(InputError, match="not a known map projection"):
        projection(name)


def test_the_network_stays_off():
    pyproj.network.set_network_enabled(True)
    unproject(np.array([[500_000.0, 0.0]]), "EPSG:32617")
    assert not pyproj.network.is_network_enabled()
