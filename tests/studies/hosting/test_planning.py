"""A planner's questions, on networks that can be solved on paper."""

import math
from collections import deque
from dataclasses import replace

import numpy as np
import pvlib
import pytest
from pytest import approx

import pvdesigner
from pvdesigner.base.errors import InputError
from pvdesigner.physics.power_flow.network import Bus, Generator, Line, Network, Slack
from pvdesigner.project.hosting import CandidateSite
from pvdesigner.simulation.climate import load_weather
from pvdesigner.studies.hosting.connection import run_connection
from pvdesigner.studies.hosting.model.grid import Grid
from pvdesigner.studies.hosting.outcome import wording
from pvdesigner.studies.hosting.study import run_hosting
from tests.studies.hosting.feeders import two_buses
from tests.studies.hosting.test_study import FLAT_LOAD, peak_mw, solve

GREENSBORO = {"weather.source": "greensboro"}
ROOM_MW = 21 * 1 / 8
"""P = U (U − U0) / R on one line of 8 Ω, with 21 kV against 20 kV."""


def pvlib_plane(project, tilt_deg, azimuth_deg):
    """Return the weather, and the kW/m² on a plane in each of its records."""
    sky = load_weather(project)
    sun = 90 - sky.sun_elevation_deg, sky.sun_azimuth_deg
    beam = sky.dni * (sky.sun_elevation_deg > 0)
    light = pvlib.irradiance.get_total_irradiance(
        tilt_deg, azimuth_deg, *sun, beam, sky.ghi, sky.dhi, albedo=0.2
    )
    return sky, light["poa_global"] / 1000


def test_real_weather_is_checked_too_and_gives_the_expected_energy():
    result = solve(two_buses(), days="year", year_sky="clear", **GREENSBORO)
    sky, light = pvlib_plane(pvdesigner.load_project("cigre-mv").with_values(GREENSBORO), 35, 180)

    case = result.conventional
    power_mw = case.capacity_mwp * light
    assert case.year.hours_over_limit == 0
    assert case.weather_year.hours_over_limit == (power_mw > ROOM_MW).sum() > 0
    assert case.expected_energy_mwh == approx(power_mw @ sky.weight_h)
    assert "project's weather, the conventional layout breaks" in wording.year_verdict(result)
    assert wording.year_remedy(result) == {"year_sky": "weather"}


def test_by_default_the_plant_fits_the_brightest_hour_of_the_real_weather():
    project = pvdesigner.load_project("cigre-mv").with_values(GREENSBORO)
    result = deque(run_hosting(project, two_buses()), maxlen=1)[0].result
    sky, light = pvlib_plane(project, 35, 180)

    assert result.conventional.capacity_mwp == approx(ROOM_MW / light.max(), rel=1e-3)
    assert not wording.broken_years(result)
    # On the paper's days too, the capacity factor is that of the year beside it.
    for case in (result.conventional, solve(two_buses(), **GREENSBORO).conventional):
        assert case.capacity_factor == approx(light @ sky.weight_h / 8760)


def test_mean_days_are_no_real_weather_so_the_year_is_clear():
    result = deque(run_hosting(pvdesigner.load_project("toronto"), two_buses()), maxlen=1)[0].result
    assert result.is_year_clear and len(result.period) == 8760


def test_the_headline_in_zurich(weather_dir):
    project = pvdesigner.load_project(
        "cigre-mv", weather=weather_dir / "zurich_kloten_meteonorm.epw"
    )
    capacities = [case.capacity_mwp for case in pvdesigner.hosting(project).cases.values()]
    assert capacities == approx([8.98, 14.10], rel=0.005)


def test_a_files_own_loading_limit_holds(data_dir):
    path = str(data_dir / "faults" / "networks" / "max_loading_50.json")
    changes = {"hosting.network": "file", "hosting.network_path": path, "hosting.site_cap_mwp": 5}
    project = pvdesigner.load_project("cigre-mv").with_values(changes)
    case = pvdesigner.hosting(project, days="seasons").conventional
    assert case.capacity_mwp == approx(7.52, abs=0.005)


def test_each_bus_on_its_own_ignores_the_caps_and_names_its_limit():
    network = replace(
        two_buses(),
        buses=(*two_buses().buses, Bus("near", 20.0, candidate=True)),
        lines=(*two_buses().lines, Line(2, "source", "near", 1.0, 1.0, 0.0, rating_a=100)),
    )

    result = solve(network, per_bus=True, site_cap_mwp=0.01, feed_in_cap_pct=50)

    end, near = result.to_dict()["per_bus"]
    assert (end["bus"], end["limit"]) == ("end", "highest voltage at bus end")
    assert end["capacity_mwp"] == approx(ROOM_MW / 0.5, rel=2e-4)
    assert near["limit"] == "load on line 2 (bus source to near)"
    amperes_mw = math.sqrt(3) * (20 + math.sqrt(3) * 0.1) * 0.1
    assert near["capacity_mwp"] == approx(amperes_mw / 0.5, rel=2e-4)
    assert "Every site is full" in wording.headline(result)


@pytest.mark.parametrize(("direction", "sign"), [("absorb", -1), ("supply", 1)])
def test_reactive_power_moves_the_voltage_limit(direction, sign):
    result = solve(two_buses(r_ohm=8, x_ohm=4), power_factor=0.9, reactive_power=direction)

    # |U − Z conj(S) / U| = U0, with S = P (1 + jq), is a quadratic in P.
    drop = complex(8, 4) * complex(1, -sign * math.tan(math.acos(0.9))) / 21
    expected_mw = np.roots([abs(drop) ** 2, -2 * 21 * drop.real, 21**2 - 20**2]).min()
    assert [peak_mw(case) for case in result.cases.values()] == approx([expected_mw] * 2, rel=1e-3)


def test_a_feed_in_cap_holds_under_a_brighter_sky_and_spares_existing_pv():
    network = replace(two_buses(), generators=(Generator("end", 0.5, kind="pv"),))

    result = solve(network, feed_in_cap_pct=70, irradiance_factor=1.3)

    light, case = result.period.irradiance[:, 0], result.conventional
    assert case.capacity_mwp == approx((ROOM_MW - 0.5 * 1.3 * light.max()) / 0.7, rel=1e-3)
    assert case.energy_mwh == approx(case.capacity_mwp * np.minimum(light, 0.7).sum())


@pytest.mark.parametrize("method", ["lp", "ga"])
def test_a_fixed_roof_keeps_its_orientation_beside_free_sites(method):
    sites = [
        {"bus": "end", "cap_mwp": 1, "tilt_deg": 40, "azimuth_deg": 263},
        {"bus": "end", "cap_mwp": 0.2, "tilt_deg": 0},
        {"bus": "end", "cap_mwp": 1.5, "count": 2},
    ]

    result = solve(two_buses(), sites=sites, method=method, generations=3, population=6)

    for case in result.cases.values():
        assert [(s.tilt_deg, s.azimuth_deg) for s in case.sites[:2]] == [(40, 263), (0, 180)]
        assert all(site.capacity_mwp <= site.cap_mwp for site in case.sites)
        assert 0.98 * ROOM_MW < peak_mw(case) <= ROOM_MW
    assert {site.tilt_deg for site in result.conventional.sites[2:]} == {35}
    assert {site.tilt_deg for site in result.optimized.sites[2:]} <= {0, 20, 35, 50, 65}


def test_one_quarter_hour_without_load_sets_the_capacity():
    factors = [int(quarter != 4 * 12 + 1) for quarter in range(96)]
    profiles = [{"factors": factors, "step_minutes": 15}]

    result = solve(two_buses(load_mw=2), load_scale=1, load_profiles=profiles)

    case = result.conventional
    assert case.binding[0].time.endswith("12:22") and result.period.weight_h.sum() == 96
    assert np.max(case.mean_power_mw, axis=0)[12] == approx(ROOM_MW, rel=1e-3)


def test_the_networks_own_limits_hold_unless_they_are_overridden():
    buses = (
        Bus("source", 20.0, min_voltage_pu=1.0, max_voltage_pu=1.0),
        Bus("end", 20.0, candidate=True, max_voltage_pu=1.1),
    )
    network = replace(two_buses(), buses=buses)

    for override in ({"limits": "project"}, {"max_voltage_pu": 1.05}):
        result = solve(network, **override)
        assert [notice.code for notice in result.warnings] == ["network-limit-overridden"]
        assert peak_mw(result.conventional) == approx(ROOM_MW, rel=1e-3)
    result = solve(network, limits="network", max_voltage_pu=1.05)
    assert peak_mw(result.conventional) == approx(22 * 2 / 8, rel=1e-3)
    result = solve(network)
    assert peak_mw(result.conventional) == approx(22 * 2 / 8, rel=1e-3)
    assert [state.id for state in result.conventional.binding] == ["end"] and not result.warnings


def test_existing_pv_that_breaks_a_limit_is_named_as_the_cause():
    network = replace(two_buses(load_mw=0.1), generators=(Generator("end", 4, kind="pv"),))

    with pytest.raises(InputError, match="existing PV, 4 MW at bus end") as refusal:
        solve(network, **FLAT_LOAD)

    assert "load scale" not in str(refusal.value)


def test_a_plant_is_checked_in_the_real_weather_too():
    project = pvdesigner.load_project("cigre-mv").with_values(GREENSBORO)
    light = pvlib_plane(project, 20, 250)[1]
    plant = CandidateSite(bus="end", cap_mwp=3, tilt_deg=20, azimuth_deg=250)

    answer = deque(run_connection(project, two_buses(), plant), maxlen=1)[0].result

    real = answer.checks[-1]
    assert not answer.fits and wording.connection_verdict(answer).startswith("No. 3 MWp at bus end")
    assert real.hours_over_limit == (3 * light > ROOM_MW).sum()
    assert real.capacity_mwp == approx(ROOM_MW / light.max(), rel=2e-4)


def test_screening_finds_the_head_of_each_of_many_feeders():
    """Each feeder is a chain of four buses, and takes most at its first."""
    buses = [Bus(number, 20.0, candidate=True) for number in range(160)]
    lines = [Line(n, n - 1 if n % 4 else "source", n, 1.0, 8.0 + n // 4, 0.0) for n in range(160)]
    network = Network("star", (Bus("source", 20.0), *buses), (Slack("source", 1.0),), tuple(lines))

    case = solve(network, tilts_deg=[35], azimuth_count=2).conventional

    assert peak_mw(case) == approx(sum(21 / r_ohm for r_ohm in range(8, 48)), rel=3e-3)


@pytest.mark.parametrize("inverters", [{}, {"power_factor": 0.9, "feed_in_cap_pct": 70}])
def test_a_few_hours_of_each_load_give_the_capacities_of_all_hours(monkeypatch, inverters):
    changes = {f"hosting.{key}": it for key, it in inverters.items()}
    project = pvdesigner.load_project("cigre-mv").with_values(changes | {"hosting.days": "year"})

    def capacities_mwp():
        return [it.capacity_mwp for it in pvdesigner.hosting(project, per_bus=True).per_bus]

    found = capacities_mwp()
    monkeypatch.setattr(Grid, "telling_steps", lambda grid, _: grid.period.daylight)

    assert found == approx(capacities_mwp(), rel=1e-4)
