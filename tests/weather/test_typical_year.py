"""One year of 8,760 hours from several, against pandas on the records themselves."""

import numpy as np
import pandas as pd
import pytest

import pvdesigner
from pvdesigner.weather.records import Location, Weather
from pvdesigner.weather.sun import sun_position
from pvdesigner.weather.typical_year import typical_hours

PLACE = Location(39, -122, utc_offset_h=-8)
DESIGN = {"rows": 5, "height_m": 2, "tilt_deg": 30, "gap_m": 2, "azimuth_deg": 180}


def made_up(first, last, step, rng):
    """Return weather of random light, whose months differ from year to year."""
    local = pd.date_range(first, last, freq=step)
    time_utc = (local + pd.Timedelta(hours=8)).to_numpy("M8[s]")
    step_h = pd.Timedelta(step) / pd.Timedelta("1h")
    ghi = (
        rng.uniform(0, 900, len(local)) * rng.normal(1, 0.1, (10, 13))[local.year % 10, local.month]
    )
    weight_h = np.full(len(local), step_h / local.year.nunique())
    sun = vars(sun_position(PLACE, time_utc))
    weather = Weather("made up", PLACE, time_utc, step_h, weight_h, ghi, 0 * ghi, ghi, **sun)
    return weather, pd.Series(ghi, local)


@pytest.mark.parametrize("seed", range(3))
def test_months_are_whole_months_of_real_years_and_sum_to_the_mean_year(seed):
    rng = np.random.default_rng(seed)
    weather, light = made_up("2017-01-01 00:15", "2021-12-31 23:45", "30min", rng)

    year = pd.DataFrame(typical_hours(weather, {"light": weather.ghi}, "light"))

    starts = pd.to_datetime(year.hour_start)
    assert len(year) == 8760 and year.hour_start[0] == "1990-01-01T00:00:00-08:00"
    assert (year.groupby(starts.dt.month).weather_year.nunique() == 1).all()
    real = [
        it.replace(year=to, tzinfo=None) for it, to in zip(starts, year.weather_year, strict=True)
    ]
    np.testing.assert_allclose(year.light, light.resample("1h").mean()[real])
    assert year.light.sum() == pytest.approx(light.sum() / 2 / 5, rel=5e-4)


def test_a_record_on_the_hour_counts_half_to_either_side():
    weather, light = made_up("2019-01-01", "2019-12-31 23:30", "30min", np.random.default_rng(0))

    hours = typical_hours(weather, {"light": weather.ghi}, "light")["light"]

    assert hours[10] == pytest.approx(light.iloc[20:23] @ [0.25, 0.5, 0.25])
    assert hours.sum() == pytest.approx(light.sum() / 2)


def test_mean_days_have_no_typical_year():
    with pytest.raises(pvdesigner.InputError, match="every hour of a year"):
        pvdesigner.typical_year("toronto", DESIGN | {"clearance_m": 0.5})


def test_the_command_and_the_function_keep_an_hourly_year_as_it_is(cli, tmp_path):
    design, typical, hourly = (tmp_path / f"{name}.csv" for name in ("design", "typical", "hourly"))
    given = pd.DataFrame([DESIGN | {"height_m": 1.134, "clearance_m": 0.3}])
    given.to_csv(design, index=False)

    assert (
        cli("evaluate", "flat-roof", design, "--typical-year", typical, "--hourly", hourly)[0] == 0
    )

    expected = pd.read_csv(hourly).energy_kwh
    for year in (pd.read_csv(typical), pvdesigner.typical_year("flat-roof", given)):
        np.testing.assert_allclose(year.energy_kwh, expected, rtol=1e-5, atol=1e-6)
    with pytest.raises(pvdesigner.InputError, match="for one design"):
        pvdesigner.typical_year("flat-roof", pd.concat([given, given]))
