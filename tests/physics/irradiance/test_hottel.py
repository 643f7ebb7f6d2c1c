import numpy as np
import pvlib
import pytest

from pvdesigner.physics.geometry import rows
from pvdesigner.physics.irradiance import hottel
from pvdesigner.physics.sun.geometry import hour_angle_at, sun_vector

DECEMBER_15 = np.array(349.0)


def sun_at(latitude_deg, day, hour):
    return sun_vector(latitude_deg, np.radians(hottel.declination_deg(day)), hour_angle_at(hour))


def test_december_morning_in_miami_matches_the_worked_values():
    east, north, up = sun_at(25.4, DECEMBER_15, 8)
    west, south = -east, -north
    sin, cos, pitch = 0.5, 0.75**0.5, rows.pitch_m(2, 30, 0.8)
    cos_i = rows.cos_incidence(south, up, sin, cos)
    shift = rows.shadow_shift_m(west, cos_i, rows.plane_spacing_m(pitch, 0, sin, cos))
    high = rows.shaded_height_share(south, up, 2 * cos_i, pitch, 0)
    long = rows.shaded_length_share(shift, rows.equal_row_ends(30.0))
    views = rows.open_sky_view(30), rows.interior_sky_view(2, 30, 0.8)

    assert (up, south, -west) == pytest.approx((0.24482, 0.55474, 0.79519), abs=1e-5)
    assert (cos_i, high, long) == pytest.approx((0.48939, 0.36667, 0.93143), abs=1e-5)
    assert views == pytest.approx((0.933013, 0.812856), abs=1e-6)


@pytest.mark.parametrize(
    ("climate", "altitude_km", "expected"),
    [("midlatitude-summer", 5, (712.77, 42.27)), ("tropical", 0.005, (381.07, 66.15))],
)
def test_irradiance_matches_the_worked_values(climate, altitude_km, expected):
    up = sun_at(25.4, DECEMBER_15, 8)[2]

    light = hottel.clear_sky(
        up, DECEMBER_15, altitude_km=altitude_km, solar_constant_w_m2=1367, climate=climate
    )

    assert light == pytest.approx(expected, abs=0.005)


@pytest.mark.parametrize("latitude_deg", [-78, -34, 0, 1.4, 60])
def test_sun_agrees_with_pvlib_in_both_hemispheres(latitude_deg):
    days, hours = np.meshgrid(np.arange(15, 365, 30), np.arange(0.5, 24))
    place = np.radians(latitude_deg), np.radians(15 * (hours - 12))
    declination = pvlib.solarposition.declination_cooper69(days)
    zenith = pvlib.solarposition.solar_zenith_analytical(*place, declination)
    azimuth = pvlib.solarposition.solar_azimuth_analytical(*place, declination, zenith)
    north, east = np.sin(zenith) * np.cos(azimuth), np.sin(zenith) * np.sin(azimuth)

    sun = sun_at(latitude_deg, days, hours)

    expected = east, north, np.cos(zenith)
    np.testing.assert_allclose(sun, expected, atol=1e-9)
