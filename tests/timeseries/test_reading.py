"""Meter and price files as utilities and markets write them. pandas keeps the clock here."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

from pvdesigner.base.errors import InputError
from pvdesigner.economics.series import read_load, read_prices
from pvdesigner.project.load import Load
from pvdesigner.project.tariff import Tariff
from pvdesigner.timeseries.calendar import Clock, dates_of_year

BERLIN = Clock("Europe/Berlin", 1)


@cache
def metered(minutes=60, start="2023-01-01", end="2024-01-01", zone="Europe/Berlin", offset_h=1):
    """Return the wall clock at each interval's start, and kW that differ from hour to hour."""
    standard = pd.date_range(start, end, freq=f"{minutes}min", inclusive="left")
    wall = (standard - pd.Timedelta(hours=offset_h)).tz_localize("UTC").tz_convert(zone)
    return wall, kw_at(standard)


def kw_at(standard):
    return (20 + standard.hour + standard.minute / 15 + 2 * standard.day_of_week).to_numpy()


YEAR_KW = kw_at(pd.date_range("2023-01-01", periods=35040, freq="15min"))
HOURLY_KW = YEAR_KW[::4].repeat(4)


def spelled(times, form="%Y-%m-%d %H:%M"):
    return list((times if "%z" in form else times.tz_localize(None)).strftime(form))


def rows(header, line, *columns):
    return [*header.splitlines(), *(line.format(*cells) for cells in zip(*columns, strict=True))]


@pytest.fixture
def save(tmp_path):
    def write(lines):
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.csv"
        path.write_text("\n".join(lines) + "\n", "utf-8")
        return str(path)

    return write


@pytest.fixture
def load(save):
    return lambda lines, site=BERLIN, **keys: read_load(Load(path=save(lines), **keys), site)


@pytest.fixture
def prices(save):
    return lambda lines, **keys: read_prices(Tariff(sell_path=save(lines), **keys), "sell", BERLIN)


def plain(**span):
    wall, kw = metered(**span)
    return rows("Time,Load (kW)", "{},{}", spelled(wall), kw)


def forms():
    wall, kw = metered()
    end = wall + pd.Timedelta(hours=1)
    commas = [f"{value:.2f}".replace(".", ",") for value in kw]
    yield "wall clock", plain()
    yield "newest first", [plain()[0], *plain()[:0:-1]]
    yield "sorted by its text", [plain()[0], *sorted(plain()[1:], key=lambda line: line[:16])]
    yield "ends", rows("Interval end,Wh", "{},{}", spelled(end), kw * 1000)
    old_clock = wall.tz_localize(None) + pd.Timedelta(hours=1)
    yield "ends by the old clock", rows("Period_End,W", "{},{}", spelled(old_clock), kw * 1000)
    yield "offsets", rows("t,load_kw", "{},{}", spelled(wall, "%Y-%m-%dT%H:%M:%S%z"), kw)
    yield (
        "UTC in the heading",
        rows("Time (UTC)\tkW", "{}\t{}", spelled(wall.tz_convert("UTC")), kw),
    )
    yield "Unix time", rows("timestamp,kW", "{},{}", wall.as_unit("s").asi8, kw)
    yield "Unix time, whole watts", rows("time,W", "{},{:.0f}", wall.as_unit("s").asi8, kw * 1000)
    yield "units in the cells", rows("Time,Usage", "{},{} kWh", spelled(wall), kw)
    german = rows(
        "Lastgang\nErstellt am;03.01.2024\n\nDatum;Von;Bis;Wert;Blindleistung\n;;;kW;kvar",
        "{};{};{};{};1,5",
        *(spelled(wall, "%d.%m.%Y"), spelled(wall, "%H:%M"), spelled(end, "%H:%M"), commas),
    )
    yield "title, units and total", [*german, "", "Summe;;;1.234,5;"]
    yield (
        "American",
        rows(
            "Name,A. Customer\nTYPE,DATE,START TIME,END TIME,USAGE,UNITS,COST,NOTES",
            "Electric usage,{},{},{},{},kWh,$0.10,",
            spelled(wall, "%m/%d/%Y"),
            spelled(wall, "%I:%M %p"),
            spelled(wall + pd.Timedelta(minutes=59), "%I:%M %p"),
            kw,
        ),
    )
    yield "bare", rows("Load [kW]", "{}", commas)
    yield "numbered", rows("Hour,kW", "{},{:.0f}", range(8760), kw)


@pytest.mark.parametrize("lines", [pytest.param(lines, id=name) for name, lines in forms()])
def test_each_form_of_a_meter_file_gives_the_same_year(load, lines):
    year = load(lines)

    np.testing.assert_allclose(year.values, HOURLY_KW)
    assert year.warnings == ()


def test_stamps_in_standard_time_are_read_so_if_the_user_says(load):
    wall, kw = metered()
    standard = wall.tz_convert("Etc/GMT-1")
    parts = standard.year, standard.month, standard.day, standard.hour + 1

    for lines in (
        rows("Time,kWh", "{},{}", spelled(standard), kw),
        rows("Year,Month,Day,Hour,kW", "{},{},{},{},{}", *parts, kw),
    ):
        year = load(lines, clock="standard")
        np.testing.assert_allclose(year.values, HOURLY_KW)
        assert year.warnings == ()


def test_quarter_hours_keep_their_own_values_south_of_the_equator(load):
    wall, kw = metered(15, zone="Australia/Adelaide", offset_h=9.5)

    year = load(rows("Time,kWh", "{},{}", spelled(wall), kw / 4), Clock("Australia/Adelaide", 9.5))

    np.testing.assert_allclose(year.values, YEAR_KW)


def test_import_rows_are_kept_and_export_rows_warned_of(load):
    wall, kw = metered(30)
    ends = spelled(wall + pd.Timedelta(minutes=30), "%d-%m-%Y %H:%M")
    line = "1001,7,{0},Active Import Interval (kW),{1}\n1001,7,0.5,Active Export Interval (kW),{1}"
    header = "MPRN,Meter Serial Number,Read Value,Read Type,Read Date and End Time"

    year = load(rows(header, line, kw[::-1], ends[::-1]))

    np.testing.assert_allclose(year.values, YEAR_KW[::2].repeat(2))
    assert year.warnings[0].code == "existing-plant"


def test_an_autumn_hour_that_is_written_once_is_filled_without_a_word(load):
    year = load(list({line[:16]: line for line in reversed(plain())}.values())[::-1])

    np.testing.assert_allclose(year.values, HOURLY_KW)
    assert year.warnings == ()


def test_the_last_twelve_whole_months_are_used_without_the_leap_day(load):
    year = load(plain(start="2022-11-10", end="2024-04-20"))

    days = pd.date_range("2024-01-01", "2024-03-31").append(
        pd.date_range("2023-04-01", "2023-12-31")
    )
    days = days[days != "2024-02-29"]
    np.testing.assert_array_equal(year.dates, days.to_numpy("M8[D]"))
    np.testing.assert_allclose(year.values[::96], kw_at(days))


def test_a_year_from_the_middle_of_a_month_needs_no_filling(load):
    year = load(plain(start="2022-06-25", end="2023-06-25"))

    assert (str(year.dates.min()), str(year.dates.max()), year.warnings) == (
        "2022-06-25",
        "2023-06-24",
        (),
    )


def test_a_gap_is_filled_from_the_same_time_of_the_week(load):
    year = load([line for line in plain() if not "2023-06-03" <= line < "2023-06-20"])

    np.testing.assert_allclose(year.values, HOURLY_KW)
    assert "17 days, or 4.7 %" in year.warnings[0]


@pytest.mark.parametrize(
    ("count", "unit", "kw"), [(8784, "kwh", 1), (17520, "wh", 2e-3), (35136, "kw", 1)]
)
def test_a_bare_column_starts_on_new_year_and_loses_its_leap_day(load, count, unit, kw):
    day = np.arange(count) // (count // 365)

    year = load(map(str, day % 100), unit=unit)

    days = np.arange(365)
    days += (days >= 59) * (count % 365 > 0)
    np.testing.assert_allclose(year.values[::96], kw * (days % 100))


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["1.5"] * 8760, "load.unit: .* does not say the unit"),
        (["kW"] + ["1.5"] * 8700, "8,700 values and no dates"),
        (plain(end="2023-09-01"), "lacks 122 days, or 33 %.* nine months"),
        (plain()[::24], "a row every 24 hours"),
        (["kW", *map(str, range(100, 17620, 2))], "running total"),
        (["A (kW),B (kW)"] + ["1.5,2.5"] * 8760, "load.column: .*1 “A .kW.”, 2 “B .kW.”"),
        (plain() + [f"{row}1" for row in plain()[1:]], "one meter"),
        ([*plain()[:50], "2023-01-03 01:00,high", *plain()[51:]], "line 51.*not a number"),
        (["kW"] + ["-1.5"] * 8760, "no value above zero"),
        (["Dear customer,", "here is your data."], "no table of values"),
    ],
)
def test_a_file_that_cannot_be_used_is_refused_with_the_cause(load, lines, message):
    with pytest.raises(InputError, match=message):
        load(lines)


def test_stamps_that_need_a_wall_clock_warn_if_there_is_none(load):
    assert load(plain(), Clock("off", 1)).warnings[0].code == "no-time-zone"


def test_a_market_file_may_name_intervals_and_change_its_step(prices):
    wall = metered(end="2023-10-01")[0].append(metered(15, start="2023-10-01")[0])
    standard = wall.tz_convert("Etc/GMT-1")
    header = '"MTU (CET/CEST)","Day-ahead Price [EUR/MWh]","Currency"'
    times = spelled(wall, "%d.%m.%Y %H:%M")

    year = prices(rows(header, '"{0} - {0}","{1}","EUR"', times, kw_at(standard) - 30))

    october = 273 * 96
    expected = np.r_[HOURLY_KW[:october], YEAR_KW[october:]]
    np.testing.assert_allclose(year.values, (expected - 30) / 1000)


def test_prices_in_cents_are_converted_and_others_need_their_unit(prices):
    assert prices(["Preis (ct/kWh)"] + ["7,5"] * 8760).values == pytest.approx(0.075)
    for cell in ("-€75.5", "-75.5 €"):
        lines = ["Time,Price per MWh", ",€", *(f"{time},{cell}" for time in spelled(metered()[0]))]
        assert prices(lines).values == pytest.approx(-0.0755)
    with pytest.raises(InputError, match="series_unit"):
        prices(["75"] * 8760)


@pytest.mark.parametrize("other", [2018, 2020, 2021, 2023])
def test_prices_of_another_year_move_until_the_weekdays_agree(prices, other):
    wall, kw = metered()
    day = wall.tz_convert("Etc/GMT-1").day_of_year.to_numpy()
    year = prices(rows("Time,$/kWh", "{},{}", spelled(wall), 1000 * day + kw))

    moved = year.on(dates_of_year(other))[::96]

    np.testing.assert_array_equal(moved % 1000, kw_at(pd.DatetimeIndex(dates_of_year(other))))
    assert np.abs(moved // 1000 - np.arange(1, 366))[3:-3].max() <= 3
