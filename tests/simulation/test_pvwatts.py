"""The whole chain against PVWatts v8, with linear shading."""

from itertools import product

import numpy as np
import pandas as pd
import pytest

import pvdesigner
from pvdesigner.simulation.climate import load_weather
from tests.reference import reference_project
from tests.simulation.plants import field, plant
from tests.simulation.pvwatts import GREENSBORO, readable, specific_yield

CASES = ((25, 0.35), (15, 0.5))
"""Tilt and ground coverage ratio."""


def evaluated(project, azimuth_deg):
    tilt_deg, gcr = np.transpose(CASES)
    designs = {
        "rows": 15,
        "height_m": 2.28,
        "tilt_deg": tilt_deg,
        "gap_m": 2.28 * (1 / gcr - np.cos(np.radians(tilt_deg))),
        "azimuth_deg": azimuth_deg,
        "clearance_m": 1.0,
    }
    return pvdesigner.evaluate(project, pd.DataFrame(designs))["specific_yield_kwh_kwp"].to_numpy()


def test_the_example_agrees_with_pvwatts_on_its_own_weather():
    expected = [specific_yield(GREENSBORO, *case) for case in CASES]

    actual = evaluated(reference_project("ground-mount"), 180)

    assert actual == pytest.approx(expected, rel=0.015)


@pytest.mark.parametrize(
    ("name", "azimuth_deg", "recorded"),
    [
        ("golden_724666_tmy3.epw", 180, (1472.9, 1417.5)),
        ("toronto_cwec.epw", 180, (1186.1, 1151.0)),
        ("sydney_iwec.epw", 0, (1423.2, 1393.4)),
        ("helsinki_iwec.epw", 180, (883.8, 848.0)),
        ("singapore_iwec.epw", 180, (1152.1, 1207.3)),
        ("zurich_kloten_meteonorm.epw", 180, (1026.3, 993.9)),
    ],
)
def test_the_example_agrees_with_pvwatts_elsewhere(
    weather_dir, tmp_path, name, azimuth_deg, recorded
):
    path = weather_dir / name
    read = readable(path, tmp_path)
    expected = [specific_yield(read, *case, azimuth_deg) for case in CASES]
    assert expected == pytest.approx(recorded, abs=0.1)

    actual = evaluated(reference_project("ground-mount", weather=path), azimuth_deg)

    assert actual == pytest.approx(expected, rel=0.015)


@pytest.mark.parametrize(
    ("name", "within"),
    [
        ("toronto_cwec.epw", 0.02),
        ("helsinki_iwec.epw", 0.02),
        ("zurich_kloten_meteonorm.epw", 0.02),
        ("singapore_iwec.epw", 0.025),  # Steep, dense rows lie 2.3 % above; the manual says so.
    ],
)
def test_an_interior_row_agrees_with_pvwatts(weather_dir, name, within):
    cases = list(product((10, 25, 40), (0.25, 0.45, 0.6)))
    expected = [specific_yield(weather_dir / name, *case) for case in cases]
    weather = load_weather(reference_project("ground-mount", weather=weather_dir / name))
    tilt_deg, gcr = np.transpose(cases)

    actual = plant(weather).score(field(slant_m=2.28, tilt_deg=tilt_deg, gcr=gcr))

    assert actual["specific_yield_kwh_kwp"] == pytest.approx(expected, rel=within)
