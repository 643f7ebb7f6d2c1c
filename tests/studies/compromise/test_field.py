from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pvdesigner.base.errors import InputError
from pvdesigner.files.weather import with_weather_file
from pvdesigner.project.compromise import Compromise
from pvdesigner.simulation.climate import load_weather
from pvdesigner.studies.compromise.field import DEPTH, MONTHS, Field, objectives
from pvdesigner.studies.compromise.skies import WeatherSky
from pvdesigner.weather.clear_sky import clear_sky
from pvdesigner.weather.records import Location
from tests.studies.compromise.helpers import (
    PHYSICAL,
    PUBLISHED,
    design,
    field,
    power_by_angles_mw,
    project,
)

INITIAL, COMPROMISE = design(1.8, 27, 0.9, 40, 80), design(2, 30, 0.8, 30, 79.303306)
SAMPLE_DESIGNS = (COMPROMISE, design(2, 15, 0.3, 70.5, 40), design(1, 4, 2, 8.3, 3))


def outputs(model, variables):
    return model.outputs(model.inputs(variables[None]))


@pytest.mark.parametrize(
    ("example", "variables", "depth_m", "expected"),
    [
        (PUBLISHED, INITIAL, 181.4104, (1.060606, 0.894795, 0.878608)),
        (PUBLISHED, COMPROMISE, 200, (1.372184, 1.096808, 1.075820)),
        (PHYSICAL, INITIAL, 181.4104, (0.881694, 0.695235, 0.878608)),
        (PHYSICAL, COMPROMISE, 200, (1.147194, 0.861649, 1.075820)),
    ],
)
def test_reference_evaluations(example, variables, depth_m, expected):
    result = outputs(field(example), variables)

    assert objectives(result)[0] / (1, 1, 1e6) == pytest.approx(expected, abs=1e-6)
    assert result[0, DEPTH] == pytest.approx(depth_m, abs=1e-4)


@pytest.mark.parametrize(
    ("example", "first_half", "second_half"),
    [
        (
            PUBLISHED,
            (1.1646, 1.4013, 1.5206, 1.4964, 1.4168, 1.3589),
            (1.3773, 1.4518, 1.5039, 1.4553, 1.2224, 1.0968),
        ),
        (
            PHYSICAL,
            (0.9213, 1.1330, 1.2609, 1.2802, 1.2340, 1.1925),
            (1.2051, 1.2531, 1.2646, 1.1869, 0.9732, 0.8616),
        ),
    ],
)
def test_reference_months(example, first_half, second_half):
    months = outputs(field(example), COMPROMISE)[0, MONTHS]

    assert months == pytest.approx(first_half + second_half, abs=1e-4)


def assert_bins_match_records(weather):
    model = Field(Compromise(), WeatherSky(weather))
    turn = weather.sun_azimuth_deg - weather.location.equator_deg
    for variables in SAMPLE_DESIGNS:
        power = power_by_angles_mw(
            variables, weather.sun_elevation_deg, turn, weather.dni, weather.dhi
        )
        expected = [
            np.average(power, weights=weather.weight_h * (weather.month == month))
            for month in range(1, 13)
        ]
        np.testing.assert_allclose(outputs(model, variables)[0, MONTHS], expected, rtol=2e-3)


@pytest.mark.parametrize("latitude_deg", [-34, 1, 52, 78])
def test_binned_weather_gives_the_power_of_all_its_records(latitude_deg):
    assert_bins_match_records(clear_sky(Location(latitude_deg, 15, 0, 1)))


def test_monthly_tables_are_averaged_over_day_and_night():
    assert_bins_match_records(load_weather(project("toronto")))


@pytest.mark.parametrize("name", ["sydney_iwec.epw", "singapore_iwec.epw", "helsinki_iwec.epw"])
def test_real_weather_gives_the_power_of_all_its_records(name, weather_dir):
    assert_bins_match_records(
        load_weather(with_weather_file(project(PHYSICAL), weather_dir / name))
    )


def test_weather_without_a_month_is_refused_by_name():
    weather = load_weather(project("toronto"))

    with pytest.raises(InputError, match="no records in March"):
        WeatherSky(replace(weather, weight_h=weather.weight_h * (weather.month != 3)))


@given(
    latitude_deg=st.floats(-90, 90),
    height=st.floats(0.01, 50),
    length=st.floats(0.1, 1000),
    gap=st.floats(0, 100),
    tilt=st.floats(0, 90),
)
def test_a_row_behind_gets_some_of_what_the_front_row_gets(latitude_deg, height, length, gap, tilt):
    model = field(PHYSICAL, latitude_deg=latitude_deg)

    one, two = (outputs(model, design(height, length, gap, tilt, n))[0, MONTHS] for n in (1, 2))

    assert (one >= 0).all()
    assert (two >= one * (1 - 1e-9)).all()
    assert (two <= 2 * one * (1 + 1e-9)).all()
