"""Candidate sites and load profiles as CSV."""

import tempfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pvdesigner.base.errors import InputError
from pvdesigner.files.networks.lists import profiles_csv, read_profiles, read_sites, sites_csv
from pvdesigner.project.hosting import CandidateSite, LoadProfile
from pvdesigner.timeseries.calendar import Clock

DIALECTS = st.sampled_from([{}, {"separator": ";", "decimal": ","}])
DAY = tuple(hour / 4 for hour in range(24))


def read(reader, text):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "list.csv").write_text(text, encoding="utf-8")
        return reader(Path(folder, "list.csv"))


def day(heading="all", hour=str, order=range(24)):
    return f"hour,{heading}\n" + "".join(f"{hour(h)},{DAY[h]}\n" for h in order)


@settings(max_examples=30)
@given(
    st.lists(
        st.builds(
            CandidateSite,
            bus=st.integers(0, 999) | st.sampled_from(["Zürich 東", "=1+1"]),
            cap_mwp=st.floats(0, 10_000),
            count=st.integers(1, 1000),
            name=st.sampled_from(["", "=1+1", "<b>x</b>", "Barn; east, 1.5"]),
        ),
        min_size=1,
        max_size=5,
    ),
    DIALECTS,
)
def test_sites_read_back_as_written(sites, dialect):
    assert read(read_sites, sites_csv(sites, **dialect)) == (tuple(sites), [])


@settings(max_examples=12)
@given(
    st.sampled_from([24, 96, 8760]), st.lists(st.floats(0, 100), min_size=7, max_size=7), DIALECTS
)
def test_profiles_read_back_as_written(length, values, dialect):
    profiles = tuple(
        LoadProfile(buses=buses, factors=(values * 1300)[start : start + length])
        for start, buses in enumerate([(), (3, 4), ("Zürich 東", 5)])
    )

    assert read(read_profiles, profiles_csv(profiles, **dialect)) == profiles


@pytest.mark.parametrize(
    "text",
    [
        day(hour=lambda h: h + 1),
        day(hour=lambda h: f"{h:02}:00"),
        day(order=range(23, -1, -1)),
        "Load, 2024\n\n" + day("ALL"),
        day(hour=lambda h: f"21.06.2023 {h:02}:00"),
    ],
    ids=["from-1", "clock", "reversed", "title", "dated"],
)
def test_hours_may_be_counted_in_any_usual_way(text):
    assert read(read_profiles, text) == (LoadProfile(factors=DAY),)


@pytest.mark.parametrize("first", [0, 1], ids=["starts", "ends"])
def test_a_day_may_have_quarter_hours(first):
    stamps = (f"{n // 4 % 24}:{n % 4 * 15:02}" for n in range(first, first + 96))
    text = "time,all\n" + "".join(f"{stamp},{n}\n" for n, stamp in enumerate(stamps))

    assert read(read_profiles, text) == (LoadProfile(factors=range(96), step_minutes=15),)


def test_a_dated_year_is_put_in_the_order_of_the_calendar():
    times = pd.date_range("2022-07-01", periods=8760, freq="h")
    text = "timestamp,all\n" + "".join(f"{time},{time.month + time.hour}\n" for time in times)

    factors = read(read_profiles, text)[0].factors

    assert (len(factors), factors[0], factors[31 * 24 + 5], factors[-1]) == (8760, 1, 7, 35)


@pytest.mark.parametrize("days", [1, 365])
def test_wall_clock_stamps_move_to_the_weathers_offset(days):
    times = pd.date_range("2023-07-01", periods=24 * days, freq="h", tz="Europe/Madrid")
    text = "time,all\n" + "".join(f"{t:%Y-%m-%d %H:%M},{t.tz_convert('UTC').hour}\n" for t in times)
    clock = Clock("Europe/Madrid", 0)

    (profile,) = read(lambda path: read_profiles(path, clock), text)

    assert profile.factors == (*range(24),) * days


def test_profiles_may_be_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in [("hour", "all"), *enumerate(DAY)]:
        book.active.append(row)
    book.save(tmp_path / "profiles.xlsx")

    assert read_profiles(tmp_path / "profiles.xlsx") == (LoadProfile(factors=DAY),)


def test_a_leap_year_loses_29_february():
    text = "hour,all\n" + "".join(f"{hour},{hour // 24 / 10}\n" for hour in range(8784))

    factors = read(read_profiles, text)[0].factors

    assert (len(factors), factors[59 * 24 - 1], factors[59 * 24]) == (8760, 5.8, 6.0)


@pytest.mark.parametrize(
    ("reader", "text", "words"),
    [
        (read_sites, "bus,cap_kwp\n1,500\n", "no column “cap_mwp”"),
        (read_sites, "bus,cap_mwp\n1,1\n2,-1\n", "line 3, column “cap_mwp”: -1 is out of range"),
        (read_sites, "bus,cap_mwp,count\n1,1,2.5\n", "2.5 is not whole"),
        (read_sites, "bus;cap_mwp\n1;1,500\n", "could mean 1500 or 1.5"),
        (read_sites, "bus,cap_mwp\n", "no rows"),
        (read_profiles, day(order=range(23)), "23 rows. Give 24"),
        (read_profiles, day(order=[*range(23), 5]), "line 25, column “hour”: the hours skip"),
        (read_profiles, day().replace("0.25", "-1"), "line 3, column “all”: -1 is out of range"),
        (read_profiles, "hour\n" + "\n".join(map(str, range(24))), "0 columns of factors"),
        (read_profiles, "season,hour,all\n" + "wet,0,1\n" * 96, "“wet” is not one of spring"),
        (read_profiles, day(hour="{}:00".format) + "Total,69\n", "line 26.*“Total” is not a time"),
        (read_sites, "bus,cap_mwp,tilt_deg\n1,1,30\n", "line 2.*both a tilt and an azimuth"),
        (read_profiles, day("+"), "heading names no bus"),
    ],
    ids=lambda value: value[:16] if isinstance(value, str) else "",
)
def test_a_fault_is_named_with_its_place(reader, text, words):
    with pytest.raises(InputError, match=words):
        read(reader, text)
