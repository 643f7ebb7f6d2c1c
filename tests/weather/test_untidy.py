import re

import numpy as np
import pandas as pd
import pvlib
import pytest

from pvdesigner.base.errors import InputError
from pvdesigner.weather.records import Location
from tests.weather.files import east_kwh, epw, ghi_kwh, invented, plain, plane_kwh, read, read_plain

LIGHT = ["ghi", "dni", "dhi"]


def said(weather):
    return " ".join(weather.warnings)


@pytest.mark.parametrize("code", [-9999, -999, -7999, 9999, -99, np.nan, np.inf])
def test_codes_are_filled_and_reported(tmp_path, code):
    year = invented()
    holed = year.copy()
    holed.loc[holed.index[12::240], LIGHT] = code
    holed.loc[holed.index[5::500], ["temp", "wind"]] = code

    weather = read_plain(tmp_path, plain(holed))

    assert "Filled 37 missing records" in said(weather)
    assert "temperature of 18 records" in said(weather) and "wind of 18" in said(weather)
    assert weather.filled.sum() == 37 + 18
    assert ghi_kwh(weather) == pytest.approx(year.ghi.sum() / 1000, rel=2e-3)
    np.testing.assert_allclose(weather.temperature_c, year.temp, atol=1)


def test_the_codes_of_epw(tmp_path):
    year = invented()
    holed = year.assign(temp=99.9, wind=999.0)
    holed.loc[holed.index[12::240], "dni"] = 9999

    weather = read(tmp_path, epw(holed))

    assert weather.temperature_c is weather.wind_m_s is None
    assert weather.warnings == ()
    np.testing.assert_allclose(weather.dni, year.dni, atol=5)


@pytest.mark.parametrize("start", ["2021-01-01", "2021-02-20", "2021-07-01", "2021-12-18"])
@pytest.mark.parametrize("absent", [True, False], ids=["no-rows", "zeros"])
def test_a_fortnight_is_filled(tmp_path, start, absent):
    year = invented()
    gap = (year.index >= start) & (year.index < pd.Timestamp(start) + pd.Timedelta(days=14))
    holed = year[~gap] if absent else year.assign(**year[LIGHT].mul(~gap, axis=0))

    weather = read_plain(tmp_path, plain(holed))

    assert "% of the year's daylight" in said(weather)
    np.testing.assert_array_equal(weather.local_time, year.index)
    np.testing.assert_array_equal(weather.ghi[~gap], year.ghi[~gap])
    assert ghi_kwh(weather) == pytest.approx(year.ghi.sum() / 1000, rel=0.015)


@pytest.mark.parametrize(
    ("keep", "message"),
    [
        (lambda t: t.month <= 6, "covers 1 January 2021 to 30 June 2021, so 48.9 %"),
        (lambda t: t.month != 7, "nothing from 1 July to 31 July"),
        (lambda t: t.hour != 12, "with gaps, so 8"),
        (lambda t: t.hour == 12, "a record every 24 hours"),
        (lambda t: t.day_of_year == 40, "one day, 9 February 2021"),
    ],
)
def test_more_than_a_twentieth_missing_is_refused(tmp_path, keep, message):
    year = invented()
    with pytest.raises(InputError, match=message):
        read_plain(tmp_path, plain(year[keep(year.index)]))


@pytest.mark.parametrize("place", [Location(46.5, 7.5, 0, 1), Location(78.2, 15.6, 0, 1)])
def test_nights_may_be_left_out(tmp_path, place):
    year = invented(place)

    weather = read_plain(tmp_path, plain(year[year.zenith < 93]), place)

    assert weather.warnings == ()
    np.testing.assert_array_equal(weather.ghi, year.ghi)


def test_duplicates_and_disorder(tmp_path):
    year = invented()
    untidy = pd.concat([year.sample(frac=1, random_state=1), year[100:130].assign(wind=9)])

    weather = read_plain(tmp_path, plain(untidy))

    assert "Dropped 30 records" in said(weather) and "in 30 the values differ" in said(weather)
    np.testing.assert_array_equal(weather.wind_m_s, year.wind)


def test_several_years_are_weighted_not_averaged(tmp_path):
    years = invented(start="2019-01-01", days=365 + 366 + 90)

    weather = read_plain(tmp_path, plain(years))

    np.testing.assert_array_equal(weather.ghi, years.ghi)
    np.testing.assert_allclose(weather.weight_h, np.where(years.index.month <= 3, 1 / 3, 1 / 2))


def test_other_years_stand_in_for_a_gap(tmp_path):
    years = invented(start="2021-01-01", days=730)
    years = years[(years.index.year == 2021) | (years.index.month != 5)]

    weather = read_plain(tmp_path, plain(years))

    assert "744 records" in said(weather)
    np.testing.assert_allclose(weather.weight_h, np.where(years.index.month == 5, 1, 1 / 2))


def test_a_year_from_july_with_its_end_missing(tmp_path):
    year = invented(start="2021-07-01")

    weather = read_plain(tmp_path, plain(year[:-100]))

    np.testing.assert_array_equal(weather.local_time, year.index)


def test_a_typical_year_keeps_its_order_and_its_years(tmp_path):
    year = invented()
    year.index = pd.DatetimeIndex([t.replace(year=2010 - 7 * t.month % 11) for t in year.index])

    weather = read(tmp_path, epw(year))

    assert weather.warnings == ()
    np.testing.assert_array_equal(weather.local_time, year.index)


def test_a_logger_that_changes_its_step_and_jitters(tmp_path):
    year = pd.concat([invented()[:"2021-06-30"], invented(step_min=20)["2021-07-01":]])
    expected = (year.ghi * np.where(year.index.month < 7, 1, 1 / 3)).sum() / 1000
    year.index += pd.to_timedelta(np.random.default_rng(1).integers(-3, 4, len(year)), "s")

    weather = read_plain(tmp_path, plain(year, "%Y-%m-%d %H:%M:%S"))

    assert len(weather.ghi) == len(year)
    assert ghi_kwh(weather) == pytest.approx(expected, rel=1e-3)


def test_ghi_alone_is_split_as_pvlib_does(tmp_path):
    year = invented()

    weather = read_plain(tmp_path, plain(year, columns=["ghi"]))

    assert "Erbs" in said(weather)
    high = (year.zenith < 70).to_numpy()
    expected = pvlib.irradiance.erbs(year.ghi, year.zenith, year.index)
    np.testing.assert_allclose(weather.dni[high], expected.dni[high], atol=5)


@pytest.mark.parametrize("absent", LIGHT)
@pytest.mark.parametrize("as_zeros", [False, True])
def test_two_components_give_the_third(tmp_path, absent, as_zeros):
    year = invented()
    columns = [name for name in LIGHT if as_zeros or name != absent]

    weather = read_plain(tmp_path, plain(year.assign(**{absent: 0}), columns=columns))

    assert weather.warnings == ()
    assert getattr(weather, absent).sum() == pytest.approx(year[absent].sum(), rel=5e-3)


@pytest.mark.parametrize(
    ("factor", "word", "unit"), [(1e-3, "low", "kw_m2"), (3.6, "high", "kj_m2")]
)
def test_implausible_irradiance(tmp_path, factor, word, unit):
    year = invented()
    text = plain(year.assign(**year[LIGHT] * factor))

    with pytest.raises(InputError, match=f"implausibly {word}.*--irradiance-unit"):
        read_plain(tmp_path, text)
    assert f"implausibly {word}" in said(read_plain(tmp_path, text, irradiance_unit="w_m2"))
    corrected = read_plain(tmp_path, text, irradiance_unit=unit)
    assert corrected.warnings == ()
    np.testing.assert_allclose(corrected.ghi, year.ghi)


@pytest.mark.parametrize("convert", [lambda c: 1.8 * c + 32, lambda c: 10 * c])
def test_implausible_temperature_is_not_used(tmp_path, convert):
    year = invented()

    weather = read_plain(tmp_path, plain(year.assign(temp=convert(year.temp))))

    assert weather.temperature_c is None
    assert "implausible" in said(weather)


@pytest.mark.parametrize("columns", [LIGHT, ["ghi", "dni"]], ids=["all", "no-dhi"])
def test_direct_light_on_the_horizontal_is_not_taken_for_dni(tmp_path, columns):
    year = invented()

    weather = read_plain(tmp_path, plain(year.assign(dni=year.ghi - year.dhi), columns=columns))

    assert "lies on the horizontal" in weather.warnings[0]
    assert east_kwh(weather) == pytest.approx(plane_kwh(year), rel=0.01)


@pytest.mark.parametrize(
    ("spoil", "when"),
    [
        (lambda y: y.assign(dni=y.dhi, dhi=y.dni), "January"),
        (lambda y: y.assign(dni=y.dni / 1000), "January"),
        (
            lambda y: y.assign(dni=y.dni * (y.index.month != 6)),
            r"between \d+ June 2021 and \d+ June",
        ),
        (lambda y: y.assign(ghi=y.ghi * (y.index.month != 6)), "1 June 2021 and 30 June 2021"),
    ],
    ids=["swapped", "kilowatts", "dead-dni", "dead-ghi"],
)
def test_components_that_do_not_add_up(tmp_path, spoil, when):
    weather = read_plain(tmp_path, plain(spoil(invented())))

    assert re.search(f"do not add up to GHI.*{when}", said(weather))


def test_a_stuck_sensor_is_replaced_by_the_others(tmp_path):
    year = invented()

    weather = read_plain(
        tmp_path, plain(year.assign(ghi=year.ghi.mask(year.index.month == 6, 480)))
    )

    assert "720 GHI values as missing because the sensor is stuck" in said(weather)
    np.testing.assert_allclose(weather.ghi, year.ghi, atol=4)


def test_days_and_months_that_a_spreadsheet_swapped(tmp_path):
    year = invented()
    dates = [t.strftime("%m/%d/%Y %H:%M" if t.day <= 12 else "%d/%m/%Y %H:%M") for t in year.index]

    weather = read_plain(tmp_path, plain(year.set_axis(dates)))

    assert "swapped on 132 dates" in said(weather)  # Twelve of the 144 read alike either way.
    np.testing.assert_array_equal(weather.ghi, year.ghi)


def test_rows_out_of_order_are_named(tmp_path):
    days = invented(days=9)

    weather = read_plain(tmp_path, plain(pd.concat([days[48:], days[:48]])), part_year=True)

    assert "where 1 January 2021 follows 9 January 2021" in said(weather)


def test_filled_albedo_is_named(tmp_path):
    days = invented(days=9).assign(albedo=0.2)
    days.loc["2021-01-04":"2021-01-05", "albedo"] = -999

    weather = read_plain(tmp_path, plain(days, columns=[*LIGHT, "albedo"]), part_year=True)

    assert re.search("albedo of .* between 4 January and 5 January", said(weather))


def test_rows_that_go_on_after_the_light_has_ended(tmp_path):
    year = invented()
    year.loc["2021-11-01":, "ghi"] = -999

    with pytest.raises(InputError, match=r"to 31 October 2021 \(the light ends on that day"):
        read_plain(tmp_path, plain(year, columns=["ghi"]))


def test_rows_in_quotation_marks_and_an_unnamed_last_column(tmp_path):
    year = invented()
    header, *records = plain(year).splitlines()
    quoted = "\n".join(f'"{line}"' for line in (header, *records))
    unnamed = "\n".join([f"{header},", *(f"{line},N/A" for line in records)])

    for text in (quoted, unnamed):
        np.testing.assert_array_equal(read_plain(tmp_path, text).ghi, year.ghi)


def test_diffuse_light_may_be_named_horizontal_first(tmp_path):
    year = invented()
    text = plain(year, columns=["ghi", "dhi"])
    header, _, records = text.partition("\n")
    header = re.sub("(?i)ghi", "GlobHoriz", re.sub("(?i)dhi", "HorizDiff", header))

    assert "HorizDiff" in header
    np.testing.assert_array_equal(read_plain(tmp_path, f"{header}\n{records}").dhi, year.dhi)
