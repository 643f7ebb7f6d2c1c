"""Every shape of a meter or price file gives the same year, or a message that names the cause."""

import datetime
import random
from functools import cache

import numpy as np
import openpyxl
import pandas as pd
import pytest

from pvdesigner.base.errors import InputError
from pvdesigner.timeseries.calendar import Clock
from pvdesigner.timeseries.options import OptionNames, ReadOptions
from pvdesigner.timeseries.reading import read_meter, read_price_file
from tests.timeseries import shapes
from tests.timeseries.shapes import BERLIN, MARKETS, METERS, kw_at, rows, text, year

NAMES = OptionNames("column", "unit", "stamps", "clock", "decimal_mark")


@pytest.fixture
def read(tmp_path):
    def read_(lines, zone=BERLIN, reader=read_meter, **options):
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.csv"
        if isinstance(lines, openpyxl.Workbook):
            lines.save(path)
        else:
            path.write_text("\n".join(lines) + "\n", "utf-8")
        return reader(str(path), ReadOptions(zone and Clock(zone, 0), NAMES, **options))

    return read_


@cache
def written(name):
    return "\n".join((METERS | MARKETS)[name][0]()).split("\n")


def assert_is_the_household(reading, zone=BERLIN, scale=1.0):
    """The first and the last hours may come from the year's other end."""
    standard = min(pd.Timestamp(day, tz=zone).utcoffset() for day in ("2023-01-01", "2023-07-01"))
    utc = pd.date_range("2023-01-01", periods=35040, freq="15min", tz="UTC") - standard
    expected = scale * kw_at(utc.tz_convert(zone))
    np.testing.assert_allclose(reading.year.values[8:-8], expected[8:-8], rtol=1e-5)
    assert str(reading.year.dates[0]) == "2023-01-01"


@pytest.mark.parametrize("name", METERS | MARKETS)
def test_each_shape_gives_the_same_year(read, name):
    _, zone, stamps, warns, options = (METERS | MARKETS)[name]
    reader, scale = (read_meter, 1) if name in METERS else (read_price_file, 0.1)

    reading = read(written(name), zone, reader, **options)

    assert_is_the_household(reading, zone, scale)
    assert reading.intervals.stamps == stamps
    assert [notice.code for notice in reading.year.warnings] == warns


def test_a_workbook_may_merge_its_dates_and_close_each_day_with_24_hours(read):
    start, end, kwh = year()
    book = openpyxl.Workbook()
    book.active.append(["Date", "Time", "Load (kW)"])
    for first, last, value in zip(start, end, kwh, strict=True):
        clock = last.time() if last.hour else datetime.datetime(1900, 1, 1)  # One whole day.
        book.active.append([None if first.hour else first.date(), clock, value])

    assert_is_the_household(read(book))


def test_a_year_from_summer_to_summer_has_no_gap(read):
    _, end, kwh = year(start="2022-07-01", end="2023-07-01")

    reading = read(rows("Time,kWh", "{},{}", text(end, "%Y-%m-%dT%H:%M%z"), kwh))

    assert reading.year.values.sum() / 4 == pytest.approx(kwh.sum())
    assert (reading.intervals.stamps, reading.year.warnings) == ("end", ())


@pytest.mark.parametrize("span", [("2023-01-01", "2023-10-01"), ("2023-03-20", "2024-01-01")])
def test_nine_months_are_completed_by_weekday_and_wall_clock(read, span):
    start, _, kwh = year(start=span[0], end=span[1])

    reading = read(rows("Time,kWh", "{},{}", text(start), kwh))

    expected = read(written("standard_time_that_the_routine_shows")).year.values
    # Only the days on which the clock changes have no like.
    assert np.mean(~np.isclose(reading.year.values, expected)) < 0.001
    assert [notice.code for notice in reading.year.warnings] == ["gaps-filled"]


def test_a_gap_takes_the_level_of_its_own_season(read):
    start, _, _ = year(end="2023-10-15")
    kwh = np.where(start.month.isin([1, 2]), 9, np.where(start.month >= 9, 3, 1))

    days = read(rows("Time,kWh", "{},{}", text(start), kwh)).year.values.reshape(365, 96)

    assert (days[288:297].mean(), days[-20:].mean()) == (3, 9)


def test_a_new_meter_and_failed_readings_leave_a_running_total_whole(read):
    start, end, kwh = year()
    total = 5000 + np.cumsum(np.r_[0, kwh])
    total[4000:] -= total[4000] - 3
    total[[700, 701, 6000]] = 0

    reading = read(rows("Time,Reading (kWh)", "{},{:.1f}", text(start[:1].append(end)), total))

    assert_is_the_household(reading)


def test_without_a_time_zone_the_file_keeps_its_own_clock(read):
    for name in ("green_button_with_gas_and_export", "hours_counted_to_23_or_25"):
        total = read(written(name), None).year.values.sum() / 4
        assert total == pytest.approx(year()[2].sum(), abs=0.5)


def refusals():
    start, _, kwh = year(start="2022-07-01", end="2023-07-01")
    months = np.array(["styczeń", *"abcdefghijk"])[start.month - 1]
    for form in ("%Y年%m月%d日 %H時", "week %W day %u hour %H", "%d%b%Y:%H"):
        yield rows("When,kWh", "{},{}", text(start, form), kwh), "dates-unread", None
    yield rows("M,D,H,kWh", "{},{}", text(start, "%m,%d,%H"), kwh), "dates-unread", None
    yield rows("M,kWh", "{},{}", months, kwh), "dates-unread", None
    yield rows("Time,Wert,Status", "{},{},W", text(start), kwh), "no-unit", "unit"
    yield rows("Plan,30 kW\nTime,Wert,Q", "{},{},W", text(start), kwh), "no-unit", "unit"
    yield rows("Time;kW", "{};{:.3f}", text(start), kwh + 4), "ambiguous-number", "decimal_mark"
    yield rows("Time,Einspeisung kWh", "{},{}", text(start), kwh), "no-import", "column"
    yield (
        rows("Time,Hall kWh,Shop kWh", "{},{},2.{}", text(start), kwh, start.hour),
        "several-columns",
        "column",
    )
    today = pd.Series(kwh).groupby(start.date).cumsum()
    yield rows("Time,kWh", "{},{}", text(start), today), "daily-total", None
    yield written("several_meters_of_which_one_is_named"), "several-series", "column"
    yield rows("Time,kWh", "{},{}", text(start)[:6000], kwh[:6000]), "too-short", None


def test_what_is_unclear_is_asked_and_never_guessed(read):
    for lines, code, key in refusals():
        with pytest.raises(InputError) as refusal:
            read(lines)
        assert (refusal.value.code, refusal.value.key) == (code, key), lines[:2]


@pytest.mark.parametrize("entity", ['"1000"', 'SYSTEM "{}"'])
def test_xml_expands_no_entity(read, tmp_path, entity):
    (other := tmp_path / "other.txt").write_text("1000")
    first, *rest = shapes.feed([({"uom": 72}, [1672549200], [7])])
    doctype = f"<!DOCTYPE feed [<!ENTITY x {entity.format(other.as_uri())}>]>"

    with pytest.raises(InputError, match="DOCTYPE"):
        read([first, doctype, *(line.replace(">7<", ">&x;<") for line in rest)])


def test_green_button_follows_no_link(read, tmp_path):
    (other := tmp_path / "other.xml").write_text(
        "\n".join(written("green_button_with_gas_and_export")), "utf-8"
    )
    links = f'<link rel="related" href="{other.as_uri()}"/><content src="{other.as_uri()}"/>'

    with pytest.raises(InputError, match="no Green Button readings"):
        read([f"<feed><entry>{links}</entry></feed>"])


def damaged(lines, chance):
    scraps = [*'",;\t -:9Z\0é\n<', "1e400", "nan", "24:00", "", "", "99999999999999999999", " - "]
    for _ in range(chance.randint(0, 3)):
        at = chance.choice([0, 1, 2, -1, chance.randrange(len(lines))]) % len(lines)
        cut = chance.randint(0, len(lines[at]))
        lines[at] = (
            lines[at][:cut] + chance.choice(scraps) + lines[at][cut + chance.randint(0, 4) :]
        )
    return lines


def test_damaged_files_give_a_year_or_a_message(read, seed=14, count=200):
    chance, outcomes = random.Random(seed), set()
    for _ in range(count):
        name = chance.choice(sorted(METERS | MARKETS))
        _, zone, _, _, options = (METERS | MARKETS)[name]
        length = None if chance.random() < 0.05 else chance.choice([1, 3, 5, 40, 130, 130, 130])
        lines = damaged(list(written(name)[:length]), chance)
        try:
            reading = read(
                lines, zone, read_meter if name in METERS else read_price_file, **options
            )
        except InputError:
            outcomes.add("message")
        else:
            assert reading.year.values.shape == (35040,)
            assert np.isfinite(reading.year.values).all()
            outcomes.add("year")
    assert outcomes == {"message", "year"}
