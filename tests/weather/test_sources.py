"""Each weather service's layout is read without any option."""

import io
import json

import numpy as np
import pandas as pd
import pytest

from pvdesigner.base.errors import InputError
from pvdesigner.weather.formats import describe
from pvdesigner.weather.options import ImportOptions
from pvdesigner.weather.records import Location
from tests.weather import files, sources
from tests.weather.files import PLACE, invented, read
from tests.weather.sources import SOURCES

DAYS = {"start": "2021-06-05", "days": 4}


def read_days(folder, text, **options):
    """Without the timing checks, which would hide a wrong clock."""
    return read(folder, text, part_year=True, time_shift_min=0, **options)


def assert_same(weather, year, place=PLACE):
    clock = "%m-%d %H:%M"
    utc = year.index - pd.Timedelta(hours=place.utc_offset_h)
    assert list(pd.DatetimeIndex(weather.time_utc).strftime(clock)) == list(utc.strftime(clock))
    assert weather.location.coordinates == place.coordinates
    np.testing.assert_allclose(weather.ghi, year.ghi, atol=3)
    for values, column in ((weather.temperature_c, "temp"), (weather.wind_m_s, "wind")):
        if values is not None:
            np.testing.assert_allclose(values, year[column], atol=0.01)


@pytest.mark.parametrize("write", SOURCES)
def test_each_source_gives_back_what_was_written(tmp_path, write):
    days = invented(**DAYS)

    weather = read_days(tmp_path, write(days))

    assert weather.source == f"site.dat ({SOURCES[write]})"
    assert_same(weather, days)
    assert (weather.temperature_c is None) == (write is sources.cams)
    assert (weather.wind_m_s is None) == (write in (sources.cams, sources.ninja))
    assert weather.location.elevation_m == (0 if write in (sources.era5, sources.ninja) else 540)
    if write not in (sources.ninja, sources.knmi):
        assert files.east_kwh(weather) == pytest.approx(files.plane_kwh(days), rel=0.005)


@pytest.mark.parametrize(
    ("write", "options"),
    [
        (sources.ninja_pv, {}),
        (sources.helioclim, {}),
        (sources.era5_long_names, {}),
        (sources.dwd_station_hourly, {"location": PLACE}),
        (sources.dwd_station, {"location": PLACE}),
        (sources.meteonorm_table, {"location": PLACE, "utc_offset_h": 1}),
    ],
)
def test_further_sources_need_only_what_they_do_not_state(tmp_path, write, options):
    days = invented(**DAYS)

    weather = read_days(tmp_path, write(days), **options)

    assert_same(weather, days)
    np.testing.assert_allclose(weather.dhi, days.dhi, atol=3)


def test_light_that_is_added_up_over_each_day(tmp_path):
    days = invented(**DAYS)
    totals = days[["ghi", "dhi"]].groupby(days.index.day).cumsum()

    weather = read_days(tmp_path, sources.era5(days.assign(**totals)))

    assert_same(weather, days)
    assert any("“ssrd” is added up over each day" in note for note in weather.warnings)


@pytest.mark.parametrize(("unit", "factor"), [("", 1), (" (mp/h)", 1.609344)])
def test_open_meteos_other_ways_to_give_the_wind(tmp_path, unit, factor):
    days = invented(**DAYS)

    weather = read_days(tmp_path, sources.open_meteo(days).replace(" (km/h)", unit))

    np.testing.assert_allclose(weather.wind_m_s, days.wind * factor, atol=0.01)
    assert any("read as km/h" in note for note in weather.warnings) == (not unit)


def test_a_strong_wind_without_a_unit_is_questioned(tmp_path):
    days = invented(**DAYS)
    text = sources.pvwatts(days.assign(wind=9.0))

    for heading, asked in (("Wind Speed", True), ("Wind Speed (m/s)", False)):
        weather = read_days(tmp_path, text.replace("Wind Speed (m/s)", heading))
        assert any("very high mean of 9.0 m/s" in note for note in weather.warnings) == asked


def test_an_empty_first_column_does_not_end_open_meteos_table(tmp_path):
    days = invented(**DAYS)
    lines = sources.open_meteo(days).rpartition("\n\n")[0].splitlines()
    text = "".join(f",{line}\n" for line in lines).replace("utc_offset_s", "Utc Offset S")

    assert_same(read_days(tmp_path, text), days)


@pytest.mark.parametrize("clock", ["UTC", "LST"])
def test_an_older_nasa_power_file_states_its_clock_in_its_name(tmp_path, clock):
    path = tmp_path / f"POWER_Point_Hourly_20210605_20210608_046d5000N_030d1000E_{clock}.csv"
    path.write_text(
        "-BEGIN HEADER-\nLocation: Latitude 46.5 Longitude 30.1\n-END HEADER-\n"
        "YEAR,MO,DY,HR,ALLSKY_SFC_SW_DWN\n2021,6,5,0,0\n"
    )

    assert describe(path, ImportOptions()).utc_offset_h == {"UTC": 0, "LST": 2}[clock]


@pytest.mark.parametrize(
    "text",
    [
        "-BEGIN HEADER-\nNative Resolution Daily Data\nYEAR,DOY,ALLSKY_SFC_SW_DWN\n2021,1,4\n",
        "# STN,YYYYMMDD,TG,Q\n999,20210605,131,1518\n999,20210606,118,844\n",
    ],
)
def test_a_services_daily_download_is_named_as_such(tmp_path, text):
    with pytest.raises(InputError, match=r"daily or monthly values.*Download hourly"):
        read_days(tmp_path, text)


@pytest.mark.parametrize("shift", ["0", "-1"])
def test_a_shift_in_pvsysts_header_is_named(tmp_path, shift):
    text = sources.pvsyst(invented(**DAYS))

    weather = read_days(tmp_path, text.replace("#Time Zone", f"#Hour Shift;{shift}\n#Time Zone"))

    assert any("not applied here" in note for note in weather.warnings) == (shift != "0")


def test_a_list_of_records_in_json_is_named_as_such(tmp_path):
    with pytest.raises(InputError, match=r"is JSON.*download CSV"):
        read_days(tmp_path, json.dumps([{"time": "2021-06-05 12:00", "ghi": 500}] * 999))


def test_a_stations_name_keeps_its_spaces(tmp_path):
    text = sources.knmi(invented(**DAYS)).replace("OBERDORF", "Ober Dorf")

    assert read_days(tmp_path, text).location.name == "Ober Dorf"


def test_a_summer_offset_is_not_taken_for_the_sites_zone(tmp_path):
    assert read_days(tmp_path, sources.open_meteo(invented(**DAYS))).location.utc_offset_h == 1


def test_nasas_local_solar_time_is_the_longitudes_whole_hour(tmp_path):
    place = Location(46.5, 40.0, 540, 1)
    days = invented(place, **DAYS)
    text = sources.nasa_power(days, "LST", zone_h=3).replace("longitude 7.5", "longitude 40")

    assert_same(read_days(tmp_path, text), days, place)


def test_meteonorm_counts_westward_and_needs_its_whole_year(tmp_path):
    year = invented()

    assert_same(read_days(tmp_path, sources.meteonorm(year)), year)
    with pytest.raises(InputError, match="100 rows without time stamps"):
        read_days(tmp_path, sources.meteonorm(year[:100]))


def test_a_german_reference_year_has_its_place_in_its_name_or_on_a_grid(tmp_path):
    text = sources.dwd(invented(**DAYS), "Rechtswert : 4000000 Meter\nHochwert : 2800000 Meter")
    named = tmp_path / "TRY2015_465000075000_Jahr.dat"
    named.write_text(text, encoding="utf-8")

    assert read_days(tmp_path, text).location.coordinates == "52.00° N, 10.00° E"  # The origin.
    assert describe(named, ImportOptions()).location.coordinates == PLACE.coordinates


def test_a_pvgis_series_as_json(tmp_path):
    days = invented(**DAYS)
    table = sources.pvgis_series(days).partition("deg. \n")[2].partition("\n\n")[0]
    place = {"latitude": 46.5, "longitude": 7.5, "elevation": 540}
    inputs = {"location": place, "mounting_system": {"fixed": {"slope": {"value": 0}}}}
    outputs = {"hourly": pd.read_csv(io.StringIO(table)).to_dict("records")}
    text = json.dumps({"inputs": inputs, "outputs": outputs})

    assert_same(read_days(tmp_path, text), days)
    with pytest.raises(InputError, match="tilted plane"):
        read_days(tmp_path, text.replace('"value": 0', '"value": 30'))


@pytest.mark.parametrize(
    ("write", "change", "message"),
    [
        (sources.pvgis_series, ("Slope: 0", "Slope: 30"), "tilted plane"),
        (sources.ninja_pv, ('"tilt": "0"', '"tilt": "35"'), "tilted plane"),
        (sources.cams, ("Universal time (UT)", "True solar time (TST)"), "true solar time"),
        (sources.knmi, ("999,20210607", "260,20210607"), "more than one place"),
        (sources.era5, ("46.5,7.5\n2021-06-07", "46.75,7.5\n2021-06-07"), "more than one place"),
    ],
)
def test_what_cannot_be_used_is_refused_for_its_reason(tmp_path, write, change, message):
    with pytest.raises(InputError, match=message):
        read_days(tmp_path, write(invented(**DAYS)).replace(*change))


def test_a_workbook_reads_like_its_csv(tmp_path):
    days, content = invented(**DAYS), io.BytesIO()
    with pd.ExcelWriter(content) as book:
        pd.DataFrame([["Latitude", 46.5], ["Longitude", 7.5], ["Time zone", 1]]).to_excel(
            book, header=False, index=False
        )
        days.iloc[:, :5].to_excel(book, startrow=4, index_label="Time")

    assert_same(read_days(tmp_path, content.getvalue()), days)


@pytest.mark.parametrize(
    ("hour", "minute"),
    [(1, lambda t: t.minute + 8), (0, lambda t: t.minute + 8), (0, lambda t: t.minute + 0.5)],
    ids=["hours-1-to-24", "minute-60", "minute-7.5"],
)
def test_sam_files_count_hours_and_minutes_in_several_ways(tmp_path, hour, minute):
    days = invented(**DAYS, step_min=15)
    text = "Source,Latitude,Longitude,Time Zone\nx,46.5,7.5,1\n"
    text += "Year,Month,Day,Hour,Minute,GHI,Ambient\n"
    for t, row in days.iterrows():
        text += f"{t:%Y,%m,%d},{t.hour + hour},{minute(t)},{row.ghi},{row.temp}\n"

    weather = read_days(tmp_path, text)

    np.testing.assert_array_equal(weather.local_time, days.index)
    np.testing.assert_array_equal(weather.temperature_c, days.temp)


def test_the_files_that_once_failed(data_dir, cli):
    folder = data_dir / "faults" / "weather"
    for name, right in json.loads((folder / "right_3_days.json").read_text("utf-8")).items():
        words = ["weather", folder / name, "--plane", "45,90", "--json", "--part-year"]
        if name in ("solcast_legacy.csv", "knmi.txt", "toa5.dat"):  # They state no place.
            words += ["--latitude", right["latitude"], "--longitude", right["longitude"]]
        if name == "toa5.dat":
            words += ["--ghi-column", "SWUpper", "--utc-offset", 0]

        found = json.loads(cli(*words)[1])

        keys = {key: key for key in ("latitude", "longitude", "ghi_kwh_m2")}
        keys |= {"plane_kwh_m2": "east_kwh_m2"}
        if name not in ("cams.csv", "ninja.csv"):
            keys |= {"mean_temperature_c": "temperature_c", "mean_wind_m_s": "wind_m_s"}
        expected = [right[key] for key in keys.values()]
        assert [found[key] for key in keys] == pytest.approx(expected, rel=0.01), name
