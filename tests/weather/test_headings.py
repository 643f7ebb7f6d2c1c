"""What a file states in its header and its columns' headings."""

import pickle

import numpy as np
import pandas as pd
import pytest

from pvdesigner.weather.formats import describe
from pvdesigner.weather.options import ImportOptions, OptionsNeededError
from pvdesigner.weather.records import Location
from tests.weather import files
from tests.weather.files import PLACE, east_kwh, invented, plain, plane_kwh, read, read_plain

DAYS = {"start": "2021-06-05", "days": 3}


def header_of(folder, text):
    (folder / "a.csv").write_text(text, encoding="utf-8")
    return describe(folder / "a.csv", ImportOptions())


def read_table(folder, columns, **options):
    text = pd.DataFrame(columns).to_csv(index_label="time")
    return read_plain(folder, text, part_year=True, time_shift_min=0, **options)


@pytest.mark.parametrize(
    ("lines", "place"),
    [
        ("Latitude: 33.95 South\nLongitude: 105.18 West", (-33.95, -105.18, 0)),
        ("Latitude (°S),33.95\nLong (deg W):,105.18\nElev (ft):,1000", (-33.95, -105.18, 304.8)),
        ('Location:,"Lat, Lon: 38.5, -104.6"\nElevation: 1,430 m', (38.5, -104.6, 1430)),
        ("Lon/Lat: 8.5 / 47.4\nAltitude: 1430 ft", (47.4, 8.5, 435.864)),
        ("Breite: 47,4\nLänge: 8,5 Ost\nHöhe: 1.430 m", (47.4, 8.5, 1430)),
        ("lat=S 12.5 lon=W 3.25 alt=12.500", (-12.5, -3.25, 12.5)),
        ("Latitude 33°57'18\"S; Longitude 18°30' E", (-33.955, 18.5, 0)),
        ("Lat (south negative): 10\nLon (west positive): -20", (10, 20, 0)),
        ("Latitude (°S),Longitude\n33.95,151.2", (-33.95, 151.2, 0)),
        ("Latitude: 47.4\nLongitude: 3.7 O", None),
        ("Latitude (°S): -33.95\nLongitude: 151.2", None),
    ],
)
def test_a_place_as_people_write_it_or_not_at_all(tmp_path, lines, place):
    found = header_of(tmp_path, f"{lines}\ntime,ghi\n2021-01-01 00:30,0\n").location

    assert (found and (found.latitude_deg, found.longitude_deg, found.elevation_m)) == place


@pytest.mark.parametrize(
    ("line", "zone_h"),
    [
        ("Time zone: -7", -7),
        ("Timezone;UTC+05:30", 5.5),
        ("TZ = Australia/Sydney", 10),
        ("Time zone: MEZ", 1),
        ("Time zone: local", None),
    ],
)
def test_a_stated_zone(tmp_path, line, zone_h):
    assert header_of(tmp_path, f"{line}\ntime,ghi\n2021-01-01 00:30,0\n").utc_offset_h == zone_h


@pytest.mark.parametrize("city", ["Porto", "Porto, Pedras Rubras"])
@pytest.mark.parametrize("extra", ["", ",Csb", ",5"])
def test_an_epw_place_with_more_fields_and_a_zone_of_zero(tmp_path, city, extra):
    place = Location(41.2, -8.7, 12.0, 0.0, "Porto")
    text = files.epw(invented(**DAYS), place, city=city).replace("\n", f"{extra}\n", 1)

    assert header_of(tmp_path, text).location == place


@pytest.mark.parametrize(
    ("unit", "per_watt"),
    [
        ("(kJ/cm²)", 3.6e-4),
        ("[Wh/cm2]", 1e-4),
        ("(mW/cm^2)", 0.1),
        ("J m**-2", 1800),
        ("(MJ/m2/h)", 0.0036),
        ("(kW-hr/m^2)", 0.0005),
        ("(roof) [W/mÂ²]", 1),
    ],
)
def test_units_of_light(tmp_path, unit, per_watt):
    days = invented(**DAYS, step_min=60 if "cm" in unit else 30)

    weather = read_table(tmp_path, {f"GHI {unit}": days.ghi * per_watt})

    np.testing.assert_allclose(weather.ghi, days.ghi)


@pytest.mark.parametrize(
    ("heading", "per_m_s", "height_m"),
    [
        ("Wind speed (ft/s)", 1 / 0.3048, None),
        ("WindSpeed10m", 1, 10),
        ("Wind @ 3m [0.1 m/s]", 10, 3),
        ("wind_2m_km_h", 3.6, 2),
    ],
)
def test_units_and_heights_of_wind(tmp_path, heading, per_m_s, height_m):
    days = invented(**DAYS)

    weather = read_table(tmp_path, {"ghi": days.ghi, heading: days.wind * per_m_s})

    np.testing.assert_allclose(weather.wind_m_s, days.wind)
    assert weather.wind_height_m == height_m


@pytest.mark.parametrize("heading", ["Wind (Beaufort)", "wind_bft", "Wind yd/s", "Temp (°R)"])
def test_an_unknown_unit_is_never_the_default(tmp_path, heading):
    days = invented(**DAYS)

    weather = read_table(tmp_path, {"ghi": days.ghi, heading: days.wind})

    assert weather.wind_m_s is weather.temperature_c is None
    assert f"of the column “{heading}” is not known" in " ".join(weather.warnings)


def test_an_unknown_unit_of_light_is_asked_for(tmp_path):
    columns = {"GHI (Btu/h/ft2)": invented(**DAYS).ghi}

    with pytest.raises(OptionsNeededError, match="--irradiance-unit"):
        read_table(tmp_path, columns)
    assert read_table(tmp_path, columns, irradiance_unit="w_m2").ghi.max() > 500


def test_wind_goes_to_another_height_only_if_asked(tmp_path):
    days = invented(**DAYS)
    text = files.nsrdb(days)

    kept, raised = (read(tmp_path, text, part_year=True, wind_to_height_m=h) for h in (None, 10))

    assert (kept.wind_height_m, raised.wind_height_m) == (2, 10)
    np.testing.assert_array_equal(kept.wind_m_s, days.wind)
    # ln(10 / 0.03) / ln(2 / 0.03) = 5.8091 / 4.1997
    np.testing.assert_allclose(raised.wind_m_s, days.wind * 1.3832, rtol=1e-4)
    unknown = read_table(tmp_path, days[["ghi", "wind"]], wind_to_height_m=10)
    assert "--wind-height" in " ".join(unknown.warnings)


def test_kelvin_is_known_by_its_size(tmp_path):
    days = invented(**DAYS)

    weather = read_table(tmp_path, {"ghi": days.ghi, "temp": days.temp + 273.15})

    np.testing.assert_allclose(weather.temperature_c, days.temp)
    assert "kelvin" in weather.warnings[0]


@pytest.mark.parametrize(
    ("heading", "option"),
    [("dirhi", ""), ("Direct (horizontal)", ""), ("Sb", "Sb"), ("Sb", "0" * 20 + "3")],
)
def test_direct_light_on_the_horizontal_without_ghi(tmp_path, heading, option):
    days = invented(**DAYS)

    weather = read_table(
        tmp_path, {"dhi": days.dhi, heading: days.ghi - days.dhi}, bhi_column=option
    )

    np.testing.assert_array_equal(weather.ghi, days.ghi)


@pytest.mark.parametrize(("horizontal", "said"), [(True, "horizontal"), (False, "direct normal")])
def test_a_column_named_only_direct_is_judged_by_the_low_sun(tmp_path, horizontal, said):
    days = invented(days=90)
    direct = days.ghi - days.dhi if horizontal else days.dni

    weather = read_table(tmp_path, {"Direct": direct, "Diffuse": days.dhi})

    assert said in weather.warnings[0].partition(".")[0]
    assert east_kwh(weather) == pytest.approx(plane_kwh(days), rel=0.01)


def test_unused_columns_are_named_and_a_loggers_column_by_its_bare_name(tmp_path):
    days = invented(**DAYS)
    head = "TOA5,mast\nTIMESTAMP,SWUpper,Lufti,RH\nTS,,Deg C,%\n,Avg,Avg,Smp\n"
    rows = plain(days.shift(30, "min"), columns=["ghi", "temp", "wind"], header=False)

    weather = read_plain(tmp_path, head + rows, part_year=True, ghi_column="SWUpper")

    np.testing.assert_array_equal(weather.local_time, days.index)
    assert weather.unused_columns == ("Lufti [Deg C] [Avg]", "RH [%] [Smp]")
    assert "Not used: “Lufti [Deg C] [Avg]”, “RH [%] [Smp]”" in weather.warnings[0]


def test_a_column_that_describes_another_is_no_rival(tmp_path):
    days = invented(**DAYS)
    air = {"AmbientTemperature (deg C)": days.temp, "AmbientTemperatureObservationType": "O"}

    weather = read_table(tmp_path, {"ghi": days.ghi, **air})

    assert "could be" not in " ".join(weather.warnings)


def test_am_and_pm_and_the_place_in_columns_of_their_own(tmp_path):
    days = invented(**DAYS)
    t = days.index
    table = {"Date": t.date, "Time": t.strftime("%I:%M"), "": t.strftime("%p"), "GHI": days.ghi}
    text = pd.DataFrame(table | {"lat": 46.5, "lon": 7.5}).to_csv(index=False)

    weather = read(tmp_path, text, part_year=True, utc_offset_h=1)

    assert weather.location.coordinates == PLACE.coordinates
    np.testing.assert_array_equal(weather.local_time, t)


def test_a_request_for_options_survives_pickling():
    error = OptionsNeededError("Its dates are ambiguous.", ["weather.date_order"], "dmy or mdy")

    assert str(pickle.loads(pickle.dumps(error))) == str(error)
