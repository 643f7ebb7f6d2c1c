import csv
import io

import numpy as np
import pandas as pd
import pvlib
import pytest

from pvdesigner.base.errors import InputError
from pvdesigner.weather.options import OptionsNeededError
from pvdesigner.weather.records import Location
from pvdesigner.weather.sun import sun_position
from tests.weather import files
from tests.weather.files import FORMATS, PLACE, invented, read, read_plain

FORTNIGHT = {"start": "2021-06-05", "days": 14}


def assert_same(weather, year):
    utc = (year.index - pd.Timedelta(hours=1)).to_numpy("datetime64[s]")
    np.testing.assert_array_equal(weather.time_utc, utc)
    for name, column in {
        "ghi": "ghi",
        "dni": "dni",
        "temperature_c": "temp",
        "wind_m_s": "wind",
    }.items():
        np.testing.assert_allclose(getattr(weather, name), year[column], atol=0.06)


@pytest.mark.parametrize("name", FORMATS)
def test_each_format_gives_back_what_was_written(tmp_path, name):
    year = invented()

    weather = read(tmp_path, FORMATS[name](year))

    assert weather.source == f"site.dat ({name})"
    assert weather.location.coordinates == PLACE.coordinates
    assert weather.warnings == ()
    assert_same(weather, year)
    assert files.east_kwh(weather) == pytest.approx(files.plane_kwh(year), rel=1e-3)


def _german(text):
    out = io.StringIO()
    rows = csv.reader(text.splitlines())
    csv.writer(out, delimiter=";").writerows([c.replace(".", ",") for c in row] for row in rows)
    return out.getvalue()


def _rectangular(text):
    """Pad every line to the widest, as a spreadsheet saves it."""
    lines = text.splitlines()
    most = max(line.count(",") for line in lines)
    return "".join(line + "," * (most - line.count(",")) + "\n" for line in lines)


RESAVED = {
    "rectangular": _rectangular,
    "utf-16": lambda text: text.encode("utf-16"),
    "bom-crlf": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "upper": str.upper,
    "empty-rows": lambda text: "\n" + text.replace("\n", "\n\n"),
    "title": lambda text: "Weather of my site, June\n" + text,
    "padded": lambda text: text.replace(",", "  ,  "),
    "tabs": lambda text: text.replace(",", "\t"),
    "german": _german,
}


@pytest.mark.parametrize("change", RESAVED)
@pytest.mark.parametrize("name", [name for name in FORMATS if name != "PVGIS JSON"])
def test_a_resaved_file_reads_the_same(tmp_path, name, change):
    if name in ("TMY2", "Solargis") and change in ("german", "rectangular"):
        pytest.skip("the format has no commas to replace")
    year = invented(**FORTNIGHT)

    weather = read(tmp_path, RESAVED[change](FORMATS[name](year)), part_year=True, time_shift_min=0)

    assert weather.location.coordinates == PLACE.coordinates
    assert_same(weather, year)


def test_json_may_have_lines_of_text_around_it(tmp_path):
    year = invented(**FORTNIGHT)
    text = f"# From PVGIS, in May\n\n{FORMATS['PVGIS JSON'](year)}\nChecked.\n"

    assert_same(read(tmp_path, text, part_year=True, time_shift_min=0), year)


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("TMY3", "\nDate", "\nChecked in May,,\n,,\nDate"),
        ("NSRDB", "\nYear", "\n# Exported: 2016-06-18\nYear"),
        ("Solargis", "#Time - time reference UTC+0, c", '"#Time - time"," reference UTC+0"," c'),
        ("EPW", "\n2021,", "\n2021.0,"),
        ("PVGIS CSV", "A legend", "2 m: a legend"),
    ],
)
def test_edits_around_the_table_change_nothing(tmp_path, name, old, new):
    year = invented(**FORTNIGHT)

    weather = read(tmp_path, FORMATS[name](year).replace(old, new), part_year=True)

    assert weather.source == f"site.dat ({name})"
    assert_same(weather, year)


@pytest.mark.parametrize(
    "minute",
    [
        lambda t: t.minute - 7,
        lambda t: t.minute + 8,
        lambda t: (t.minute + 8) % 60,
        lambda t: 60,
    ],
    ids=["starts", "ends", "ends-at-zero", "constant"],
)
def test_sub_hourly_epw_whatever_its_minutes(tmp_path, minute):
    year = invented(**FORTNIGHT, step_min=15)

    weather = read(tmp_path, files.epw(year, minute=minute), part_year=True, time_shift_min=0)

    assert weather.step_h == 0.25
    assert_same(weather, year)


def test_epw_with_short_rows_latin_1_and_a_leap_day_in_a_common_year(tmp_path):
    year = invented(start="2020-01-01", days=366)
    text = files.epw(year, city="Zürich").replace("\n2020,", "\n2019,").replace(",0.25,0,0", "")

    weather = read(tmp_path, text.encode("latin-1"))

    assert (weather.location.name, weather.albedo, weather.warnings) == ("Zürich", None, ())
    assert files.ghi_kwh(weather) == pytest.approx(year.ghi.sum() / 1000)


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%dT%H:%M:%S",
        "%Y/%m/%d %H:%M:%S.000",
        "%d.%m.%Y %H:%M",
        "%d.%m.%y %H:%M",
        "%m/%d/%Y %I:%M:%S %p",
        "%d-%b-%Y %H:%M",
        "%A, %B %d, %Y %H:%M",
        "%Y%m%d%H%M",
    ],
)
def test_dates_in_many_spellings(tmp_path, spelling):
    year = invented(**FORTNIGHT)

    assert_same(read_plain(tmp_path, files.plain(year, spelling), part_year=True), year)


@pytest.mark.parametrize(
    "columns",
    [
        lambda t: {"Datum": t.strftime("%d.%m.%Y"), "Uhrzeit": t.strftime("%H:%M")},
        lambda t: {"Year": t.year, "DOY": t.day_of_year, "Time": t.hour * 100 + t.minute},
        lambda t: {"YEAR": t.year, "MO": t.month, "DY": t.day, "HR": t.hour + 0.5},
        lambda t: {"date": t.date, "hour": t.hour, "minute": t.minute},
        lambda t: {"": t},
        lambda t: {"when": [f"{x.day}/{x.month}/{x.year} {x.hour}:30" for x in t]},
        lambda t: {"time": (t - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1)},
    ],
    ids=["date-time", "midc", "parts", "date-parts", "unnamed", "unpadded", "serial"],
)
def test_stamps_in_many_columns(tmp_path, columns):
    year = invented(**FORTNIGHT)
    table = pd.DataFrame(columns(year.index), index=year.index).join(year.iloc[:, :5])

    assert_same(read_plain(tmp_path, table.to_csv(index=False), part_year=True), year)


def test_stamps_that_carry_their_zone_need_no_option(tmp_path):
    year = invented()
    aware = year.tz_localize("Etc/GMT-1")
    unix = year.set_axis((aware.index - pd.Timestamp(0, tz="UTC")) // pd.Timedelta(seconds=1))

    named = files.plain(aware.tz_convert("Europe/Zurich"), "%d.%m.%Y %H:%M %Z")

    assert_same(read(tmp_path, named, location=PLACE), year)
    for table in (aware.tz_convert("Europe/Zurich"), aware.tz_convert("UTC"), unix):
        assert_same(read(tmp_path, files.plain(table, None), location=PLACE), year)


@pytest.mark.parametrize(("name", "minutes"), [("period_end", 30), ("Interval start", -30)])
def test_the_heading_says_what_a_stamp_marks(tmp_path, name, minutes):
    year = invented()

    weather = read_plain(
        tmp_path, files.plain(year.shift(minutes, "min")).replace("timestamp", name)
    )

    assert weather.warnings == ()
    assert_same(weather, year)


def test_hours_of_the_year_under_a_line_of_names_and_one_of_values(tmp_path):
    year = invented(start="2001-01-01")
    rows = year.iloc[:, :5].set_axis(range(1, 8761)).to_csv(index_label="Hour")

    weather = read(
        tmp_path, f"latitude,longitude\n46.5,7.5\n\n{rows}", utc_offset_h=1, stamps="end"
    )

    assert weather.warnings == ()
    assert_same(weather, year)


def test_a_logger_with_a_row_of_units(tmp_path):
    year = invented(**FORTNIGHT, step_min=10)
    logged = year.assign(
        ghi=year.ghi / 6, dni=year.dni / 1000, temp=year.temp * 1.8 + 32, wind=year.wind * 3.6
    )
    rows = files.plain(logged, header=False)
    head = "TOA5,mast\nTIMESTAMP,Solar,Direct,Diffuse,AirTC_Avg,WS_Avg\n"
    head += "TS,Wh/m²,kW/m2,W/m2,Deg F,km/h\n"

    assert_same(read_plain(tmp_path, head + rows, part_year=True), year)


def test_what_a_plain_file_cannot_tell_is_asked_for(tmp_path):
    days = invented(start="2021-06-05", days=3)
    with pytest.raises(OptionsNeededError, match="--latitude, --longitude, --utc-offset"):
        read(tmp_path, files.plain(days))
    with pytest.raises(OptionsNeededError, match="day first or month first"):
        read_plain(tmp_path, files.plain(days, "%d/%m/%Y %H:%M"))
    with pytest.raises(OptionsNeededError, match="--ghi-column"):
        read_plain(tmp_path, files.plain(days, header=False))

    columns = {"ghi_column": "2", "dni_column": "3", "temperature_column": "5", "wind_column": "6"}
    text = files.plain(days, "%d/%m/%Y %H:%M", header=False)
    assert_same(read_plain(tmp_path, text, part_year=True, date_order="dmy", **columns), days)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (("2021-06-07 10:30", "2021-06-31 10:30"), "line 60: 2021-6-31 is not a date"),
        (("2021-06-07 10:30", "2021-06-07 27:30"), "line 60: the time of day"),
        (("2021-06-07 10:30", "Monday"), "line 60, column “timestamp”: “Monday”"),
        (("2021-06-07 10:30,", "2021-06-07 10:30,x"), "line 60, column “ghi”"),
    ],
)
def test_a_bad_cell_is_named(tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        read_plain(tmp_path, files.plain(invented(**FORTNIGHT)).replace(*change))


@pytest.mark.parametrize("place", [PLACE, Location(-78, 166, 2000), Location(1, -179)])
def test_the_sun_agrees_with_pvlib(place):
    time = pd.date_range("1975-01-01", "2040-01-01", periods=700, tz="UTC").floor("s")
    expected = pvlib.solarposition.get_solarposition(
        time, place.latitude_deg, place.longitude_deg, place.elevation_m
    )

    sun = sun_position(place, time.tz_localize(None).to_numpy())

    turn = (sun.sun_azimuth_deg - expected.azimuth + 180) % 360 - 180
    assert abs(turn * np.cos(np.radians(expected.elevation))).max() < 0.002
    assert abs(sun.sun_elevation_deg - expected.apparent_elevation).max() < 0.002
    assert abs(sun.sun_true_elevation_deg - expected.elevation).max() < 0.002
