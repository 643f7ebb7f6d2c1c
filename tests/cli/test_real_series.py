"""Meter and price files that were once misread or refused, through the commands."""

import json

import numpy as np
import pytest

from pvdesigner.timeseries.calendar import Clock
from pvdesigner.timeseries.options import ReadOptions
from pvdesigner.timeseries.reading import read_meter, read_price_file
from pvdesigner.weather.options import ImportOptions
from pvdesigner.weather.reading import read_weather

HOUSE = np.array([0.4] * 7 + [1.4] * 2 + [0.4] * 8 + [2.4] * 5 + [0.4] * 2)
SHIFT = np.array([8] * 7 + [60] * 8 + [8] * 9)
ZONES = {
    "green_button.xml": "America/New_York",
    "nem12_30min.csv": "Australia/Brisbane",
    "nem12_5min.csv": "Australia/Brisbane",
    "heading_each_day.csv": "America/Los_Angeles",
    "meter_day_shift.csv": "Europe/Madrid",
    "price_aemo_30min.csv": "Australia/Melbourne",
}


@pytest.fixture
def show(cli, data_dir):
    def show_(command, name, *options):
        zone = "--time-zone", ZONES.get(name, "Europe/Berlin")
        status, out, err = cli(
            command, data_dir / "faults/meters" / name, *zone, *options, "--json"
        )
        assert status == 0, err
        return json.loads(out)

    return show_


@pytest.mark.parametrize(
    ("name", "scale", "stamps"),
    [
        ("status_flag_w.csv", 100, "end"),
        ("interval_end_from_summer.csv", 1, "end"),
        ("two_registers.csv", 1, "start"),
        ("two_registers_blank.csv", 1, "start"),
        ("green_button.xml", 1, "start"),
        ("nem12_30min.csv", 1, "start"),
        ("nem12_5min.csv", 0.6, "start"),
        ("heading_each_day.csv", 1, "start"),
        ("gas_and_power_rows.csv", 1, "start"),
        ("running_total.csv", 1, "end"),
        ("part_year.csv", 1, "start"),
        ("camel_case_unit.csv", 1, "start"),
        ("constant_flag_columns.csv", 1, "start"),
        ("consumed_and_export.csv", 1, "start"),
    ],
)
def test_a_house_uses_7884_kwh(show, name, scale, stamps):
    result = show("load", name, *(("--unit", "kwh") if name.startswith("gas") else ()))

    assert result["yearly_kwh"] == pytest.approx(7884 * scale)
    assert (result["peak_kw"], result["stamps"]) == (pytest.approx(2.4 * scale), stamps)
    np.testing.assert_allclose(result["typical_week"][2], HOUSE * scale)
    assert len(result["warnings"]) == (name == "part_year.csv")


@pytest.mark.parametrize(
    "name",
    [
        "meter_day_ends_0000.csv",
        "meter_end0.xlsx",
        "meter_end24.xlsx",
        "meter_merged.xlsx",
        "meter_day_shift.csv",
    ],
)
def test_a_shift_works_from_7_to_15_and_its_clock_is_asked_for(show, name):
    result = show("load", name)

    np.testing.assert_allclose(result["typical_week"][2], SHIFT, rtol=0.05)
    assert "daylight saving" in result["warnings"][0]


@pytest.mark.parametrize(
    ("name", "unit"),
    [
        ("price_in_cents.csv", "cents_per_kwh"),
        ("price_quoted_rows.csv", "auto"),
        ("price_day_per_row.csv", "per_mwh"),
    ],
)
def test_a_price_peaks_from_17_hours(show, name, unit):
    result = show("prices", name, "--unit", unit)

    assert result["mean_per_kwh"] == pytest.approx(0.0875)
    assert np.argmax(result["typical_week"][2]) == 17


def test_a_market_that_stamps_the_ends_of_its_intervals_needs_no_warning(show):
    result = show("prices", "price_aemo_30min.csv")

    assert result["mean_per_kwh"] == pytest.approx(0.0875)
    assert (result["stamps"], result["warnings"]) == ("end", [])


def test_dates_with_a_word_in_them_put_january_in_its_place(data_dir):
    folder, options = data_dir / "faults/meters", ReadOptions(Clock("Europe/Berlin", 1))

    load = read_meter(str(folder / "load_unread_dates.csv"), options)
    price = read_price_file(str(folder / "price_unread_dates.csv"), options)

    assert load.year.values[: 31 * 96].mean() == pytest.approx(2.44, abs=0.005)
    assert price.year.values[: 31 * 96].mean() == pytest.approx(0.2625)


def test_a_bare_load_that_starts_on_a_sunday_is_placed_so(data_dir):
    path = str(data_dir / "faults/meters/bare_starts_sunday.csv")

    assert read_meter(path, ReadOptions(None)).year.likely_year == 2023


@pytest.mark.parametrize(
    ("name", "light", "kwh_m2"),
    [("nsrdb_unnamed_last_column.csv", "ghi", 1690.65), ("weather_horiz_diff.csv", "dhi", 315.41)],
)
def test_weather_with_an_unnamed_or_an_oddly_named_column(data_dir, name, light, kwh_m2):
    weather = read_weather(data_dir / "faults/weather" / name, ImportOptions())

    assert getattr(weather, light) @ weather.weight_h / 1000 == pytest.approx(kwh_m2, abs=0.01)
