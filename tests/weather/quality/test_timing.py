import re

import numpy as np
import pandas as pd
import pytest

from pvdesigner.weather.records import Location
from tests.weather import files
from tests.weather.files import PLACE, east_kwh, invented, plain, plane_kwh, read_plain

SYDNEY = Location(-33.9, 151.2, 0, 10)
PLACES = [PLACE, SYDNEY, Location(1.4, 104, 0, 8), Location(78.2, 15.6, 0, 1)]


@pytest.mark.parametrize("shift_min", [-60, -30, 30, 60])
@pytest.mark.parametrize("place", PLACES, ids=["north", "south", "tropics", "polar"])
def test_shifted_stamps_are_corrected_with_a_warning(tmp_path, place, shift_min):
    year = invented(place)

    weather = read_plain(tmp_path, plain(year.shift(shift_min, "min")), place)

    (warning,) = weather.warnings
    assert f"{abs(shift_min)} minutes {'late' if shift_min > 0 else 'early'}" in warning
    assert east_kwh(weather) == pytest.approx(plane_kwh(year), rel=1e-3)


@pytest.mark.parametrize("place", PLACES, ids=["north", "south", "tropics", "polar"])
def test_ghi_alone_is_enough_to_find_the_shift(tmp_path, place):
    year = invented(place)

    right = read_plain(tmp_path, plain(year, columns=["ghi"]), place)
    late = read_plain(tmp_path, plain(year.shift(30, "min"), columns=["ghi"]), place)

    assert not any("stamps" in warning for warning in right.warnings)
    assert "30 minutes late" in late.warnings[0]
    np.testing.assert_array_equal(late.time_utc, right.time_utc)


def test_the_stated_turn_is_that_of_a_search_with_pvlib(tmp_path):
    year = invented()
    half_hours = invented(step_min=20)[["zenith", "azimuth"]]
    wrong = year.assign(
        **half_hours.reindex(year.index + pd.Timedelta(minutes=40)).set_axis(year.index)
    )

    def best_azimuth(records):
        return max(range(160, 215), key=lambda azimuth: plane_kwh(records, 37, azimuth))

    (warning,) = read_plain(tmp_path, plain(year.shift(40, "min"))).warnings

    stated = int(re.search(r"best azimuth would be off by (\d+)°", warning)[1])
    assert stated == pytest.approx(best_azimuth(wrong) - best_azimuth(year), abs=1.5)


def test_a_few_minutes_are_left_alone(tmp_path):
    year = invented().shift(3, "min")

    weather = read_plain(tmp_path, plain(year))

    assert weather.warnings == ()
    assert weather.local_time[0] == year.index[0]


def test_checks_that_disagree_change_nothing(tmp_path):
    year = invented()
    light = ["ghi", "dni", "dhi"]
    year[light] = np.roll(year[light], 1, axis=0)
    year["dni"] *= 0.3
    year["dhi"] = year.ghi - year.dni * np.cos(np.radians(year.zenith)).clip(0)

    weather = read_plain(tmp_path, plain(year))

    assert "checks disagree" in weather.warnings[0]
    assert weather.local_time[0] == year.index[0]


def test_the_user_overrides_the_checks(tmp_path):
    late = invented().shift(30, "min")

    kept = read_plain(tmp_path, plain(late), time_shift_min=0)

    assert kept.local_time[0] == late.index[0]
    assert "30 minutes late" in kept.warnings[0]
    assert read_plain(tmp_path, plain(late), time_shift_min=-30).warnings == ()
    assert read_plain(tmp_path, plain(late), stamps="end").warnings == ()


@pytest.mark.parametrize("tidied", [False, True], ids=["as-logged", "without-repeats"])
@pytest.mark.parametrize(
    ("place", "zone", "step_min"),
    [(PLACE, "Europe/Zurich", 60), (PLACE, "Europe/Zurich", 20), (SYDNEY, "Australia/Sydney", 60)],
)
def test_daylight_saving_is_removed(tmp_path, place, zone, step_min, tidied):
    year = invented(place, step_min=step_min)
    local = year.tz_localize(f"Etc/GMT-{place.utc_offset_h:g}").tz_convert(zone).tz_localize(None)
    local = local[~local.index.duplicated()] if tidied else local

    weather = read_plain(tmp_path, plain(local), place)

    assert "daylight saving" in weather.warnings[0]
    assert not any("minutes" in warning for warning in weather.warnings)
    lit = year.ghi > 0
    np.testing.assert_array_equal(weather.local_time[weather.ghi > 0], year.index[lit])


@pytest.mark.parametrize("columns", [["ghi", "dni", "dhi"], ["ghi"]], ids=["all", "ghi"])
@pytest.mark.parametrize(
    ("claimed", "message"),
    [
        (Location(-46.5, 7.5, 0, 1), r"latitude near 4\d°"),
        (Location(20, 7.5, 0, 1), r"latitude near 4\d°"),
        (Location(46.5, -80, 0, 1), r"longitude near [78]°"),
    ],
)
def test_coordinates_that_do_not_fit(tmp_path, columns, claimed, message):
    weather = read_plain(tmp_path, files.plain(invented(), columns=columns), claimed)

    assert re.search(message, " ".join(weather.warnings))


@pytest.mark.parametrize("place", PLACES, ids=["north", "south", "tropics", "polar"])
def test_dni_and_dhi_are_enough_to_find_the_shift(tmp_path, place):
    year, columns = invented(place), ["dni", "dhi"]

    right = read_plain(tmp_path, plain(year, columns=columns), place)
    late = read_plain(tmp_path, plain(year.shift(30, "min"), columns=columns), place)

    assert not any("stamps" in warning for warning in right.warnings)
    assert "30 minutes late" in late.warnings[0]
    assert east_kwh(late) == pytest.approx(plane_kwh(year), rel=1e-3)


def test_checks_that_point_the_same_way_shift_by_symmetry_and_renew_dni(tmp_path):
    days = invented(start="2021-05-01", days=40)
    later = invented(start="2021-05-01 00:30", days=40).zenith.to_numpy()
    dni = ((days.ghi - days.dhi) / np.cos(np.radians(later.clip(0, 85)))).clip(0, 1200)

    weather = read_plain(tmp_path, plain(days.assign(dni=dni).shift(-60, "min")), part_year=True)

    assert "60 minutes early" in weather.warnings[0] and "computed anew" in weather.warnings[0]
    assert east_kwh(weather) == pytest.approx(plane_kwh(days), rel=0.005)
