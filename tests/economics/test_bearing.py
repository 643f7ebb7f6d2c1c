"""Prices turn the best rows: 15 rows at a pitch of 6 m, on a plot that turns with them."""

import numpy as np
import pandas as pd
import pytest

import pvdesigner
from tests.economics.terms import REFERENCE, SERIES, column_file
from tests.reference import reference_project

EVENING = {
    "costs.price_per_kwh": 0.05,
    "tariff.periods": [{"hours": [16, 21], "sell_per_kwh": 0.25}],
}


def evening_load(folder):
    """1 GWh a year: half the day's power from 0 to 6, and half as much again from 17 to 22."""
    standard = pd.date_range("2023", periods=8760, freq="h", tz="Etc/GMT+5")
    hour = standard.tz_convert("America/New_York").hour
    level = np.select([hour < 6, (hour >= 17) & (hour < 22)], [0.5, 1.5], 1)
    return {
        "load.source": "file",
        "load.path": column_file(folder, "Load (kWh)", 1e6 * level / level.sum()),
        "load.clock": "standard",
        "tariff.buy_per_kwh": 0.3,
        "costs.price_per_kwh": 0.05,
    }


def field(terms):
    """The plot is just deep enough for that pitch, to which a search spreads the rows."""
    rows = {
        "plot.shape": "turns-with-rows",
        "plot.width_m": 100,
        "plot.depth_m": 14 * 6 + 2,
        "mounting.rows": 15,
        "mounting.modules_high": 1,
        "mounting.azimuth_deg": (120, 270),
        "mounting.clearance_m": 0.5,
        "site.time_zone": "America/New_York",
        "search.first_objective": "income",
    }
    return reference_project("ground-mount").with_values(rows | terms)


def at_a_pitch_of_6_m(tilt_deg, azimuth_deg):
    tilt_deg, azimuth_deg = (grid.ravel() for grid in np.meshgrid(tilt_deg, azimuth_deg))
    gap_m = 6 - 2.28 * np.cos(np.radians(tilt_deg))
    turned = pd.DataFrame({"tilt_deg": tilt_deg, "azimuth_deg": azimuth_deg, "gap_m": gap_m})
    return turned.assign(rows=15, height_m=2.28, clearance_m=0.5)


@pytest.mark.parametrize(
    ("terms", "tilt_deg", "azimuth_deg", "gain_pct", "energy_pct"),
    [
        ({}, 28, 180, 0, 0),
        (EVENING, 32, 230, 10.2, -7.7),
        (EVENING | {"site.time_zone": "off"}, 30, 225, 7.5, -5.7),
        ("series", 30, 200, 1.2, -1.2),
        (REFERENCE | {"load.yearly_kwh": 1.5e6}, 25, 203, 1.6, -1.4),
        ("load", 22, 192, 0.5, -0.8),
    ],
)
def test_the_best_bearing_for_each_price(
    tmp_path, terms, tilt_deg, azimuth_deg, gain_pct, energy_pct
):
    """The expected values are from a separate calculation with numpy, checked with PVWatts."""
    if terms == "series":
        terms = {"tariff.sell_path": column_file(tmp_path, "Price per kWh", SERIES)}
    if terms == "load":
        terms = evening_load(tmp_path)
    designs = at_a_pitch_of_6_m(range(16, 40), range(170, 246, 2))

    scored = pvdesigner.evaluate(field(terms), designs).set_index(["tilt_deg", "azimuth_deg"])

    best, south = scored.loc[scored.income_per_year.idxmax()], scored.loc[28, 180]
    assert best.name[0] == pytest.approx(tilt_deg, abs=3)
    assert best.name[1] == pytest.approx(azimuth_deg, abs=6)
    changes = [100 * (best[name] / south[name] - 1) for name in ("income_per_year", "energy_mwh")]
    assert changes == pytest.approx([gain_pct, energy_pct], rel=0.25, abs=0.01)


@pytest.mark.parametrize("algorithm", ["nsga2", "gde3", "reference"])
def test_a_search_turns_the_rows_to_the_evening(algorithm):
    front = pvdesigner.optimize(field(EVENING), algorithm, evaluations=2000)

    best = front.loc[front.income_per_year.idxmax()]
    assert best.pitch_m == pytest.approx(6, abs=0.02)
    assert best.tilt_deg == pytest.approx(32, abs=3)
    assert best.azimuth_deg == pytest.approx(230, abs=6)
