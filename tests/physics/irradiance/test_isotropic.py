import numpy as np
import pvlib
import pytest

from pvdesigner.physics.irradiance.isotropic import isotropic_plane
from pvdesigner.weather.clear_sky import clear_sky
from pvdesigner.weather.records import Location


@pytest.mark.parametrize(("tilt_deg", "azimuth_deg"), [(0, 180), (35, 180), (65, 90), (90, 350)])
def test_the_isotropic_plane_agrees_with_pvlib(tilt_deg, azimuth_deg):
    sky = clear_sky(Location(46.2, 7.3, 500, 1))
    sun = 90 - sky.sun_elevation_deg, sky.sun_azimuth_deg
    expected = pvlib.irradiance.get_total_irradiance(
        tilt_deg, azimuth_deg, *sun, sky.dni, sky.ghi, sky.dhi, albedo=0.3, model="isotropic"
    )["poa_global"]

    actual = isotropic_plane(sky, tilt_deg=tilt_deg, azimuth_deg=azimuth_deg, albedo=0.3)

    np.testing.assert_allclose(actual, expected, rtol=0, atol=1e-9)
