"""The study on networks that can be solved on paper, and what it refuses."""

import math
import threading
from collections import deque
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import pvdesigner
from pvdesigner.base.errors import InputError
from pvdesigner.files.networks.reading import project_network
from pvdesigner.physics.power_flow.flow import PowerFlow
from pvdesigner.physics.power_flow.network import Bus, Generator, Transformer
from pvdesigner.physics.power_flow.sensitivity import FlowSensitivity
from pvdesigner.studies.hosting.search.solver import in_background
from pvdesigner.studies.hosting.study import run_hosting
from tests.studies.hosting.feeders import two_buses

FLAT_LOAD = {"load_scale": 1, "load_profiles": [{"factors": [1] * 24}]}


def snapshots(network, **changes):
    changes = {k if "." in k else f"hosting.{k}": v for k, v in changes.items()}
    project = pvdesigner.load_project("cigre-mv").with_values(
        {"hosting.site_cap_mwp": 5, "hosting.days": "seasons", **changes}
    )
    return run_hosting(project, network)


def solve(network, **changes):
    return deque(snapshots(network, **changes), maxlen=1)[0].result


def peak_mw(case):
    return np.max(case.mean_power_mw)


def test_voltage_limits_the_peak_power_as_ohms_law_says():
    result = solve(two_buses(r_ohm=8))

    for case in result.cases.values():  # P = U (U − U0) / R, with 21 kV against 20 kV.
        assert peak_mw(case) == approx(21 * 1 / 8, rel=1e-3)
        assert [(s.kind, s.id) for s in case.binding] == [("highest voltage", "end")]
    assert result.optimized.energy_mwh > 1.1 * result.conventional.energy_mwh


def test_a_rating_limits_the_current_and_leaves_no_margin():
    case = solve(two_buses(r_ohm=1, rating_a=100), max_line_load_pct=80).optimized

    end_kv = 20 + math.sqrt(3) * 0.08 * 1
    assert peak_mw(case) == approx(math.sqrt(3) * end_kv * 0.08, rel=1e-3)
    assert (case.branches[0].peak_current_a, case.branches[0].margin_pct) == approx(
        (80, 0), abs=0.1
    )


def test_a_transformer_is_limited_by_its_current_not_its_power():
    network = replace(
        two_buses(slack_pu=1.04),
        buses=(Bus("source", 20.0), Bus("end", 0.4, candidate=True)),
        lines=(),
        transformers=(Transformer(1, "source", "end", 1.0, 20, 0.4, 0.1, 0.0),),
    )

    case = solve(network).conventional

    assert peak_mw(case) == approx(1.04, rel=1e-3)
    assert case.binding[0].kind == "transformer"


def test_load_and_existing_generation_shift_the_room_for_pv():
    network = replace(two_buses(load_mw=1), generators=(Generator("end", 0.25),))

    assert peak_mw(solve(network, **FLAT_LOAD).conventional) == approx(21 / 8 + 0.75, rel=1e-3)


def test_a_station_takes_its_nominal_load_in_either_direction():
    result = solve(two_buses(load_mw=0.5), station_limit="nominal-load", **FLAT_LOAD)

    assert peak_mw(result.optimized) == approx(1.0, rel=1e-3)


@pytest.mark.parametrize("length", [24, 96, 8760])
def test_a_bus_follows_its_own_profile_hour_by_hour(length):
    """The load stops for one hour, 09:00 to 10:00, so that hour sets the capacity."""
    profiles = [{"buses": ["end"], "factors": [int(hour % 24 != 9) for hour in range(length)]}]

    case = solve(two_buses(load_mw=2), load_scale=1, load_profiles=profiles).conventional

    assert case.binding[0].time.endswith("09:30")
    assert np.max(case.mean_power_mw, axis=0)[9] == approx(21 / 8, rel=1e-3)


def test_the_irradiance_factor_scales_the_limits_and_the_indices_scale_the_energy():
    indices = [0.5, 0.7, 0.6, 0.4]

    case = solve(
        two_buses(), irradiance_factor=1.3, cloudiness="given", clear_sky_indices=indices
    ).conventional

    assert peak_mw(case) == approx(21 / 8 / 1.3, rel=1e-3)
    assert case.expected_energy_mwh == approx(np.dot(case.season_energy_mwh, indices))
    assert case.capacity_factor == approx(case.year.expected_energy_mwh / case.capacity_mwp / 8760)


def test_the_south_is_mirrored():
    result = solve(two_buses(), **{"site.latitude_deg": -34})

    assert {site.azimuth_deg for site in result.conventional.sites} == {0}
    assert {plane.azimuth_deg for plane in result.problem.planes} == {90, 45, 0, 315, 270}
    assert result.period.describe(24).startswith("21 December")  # Summer.


def test_a_year_of_weather_holds_and_is_not_discounted_again():
    result = solve(two_buses(), days="year", year_sky="weather", **{"weather.source": "greensboro"})

    case = result.optimized
    assert (result.period.irradiance @ case.mix[0]).max() == approx(21 / 8, rel=1e-3)
    assert case.year.hours_over_limit == 0
    assert case.expected_energy_mwh == approx(case.energy_mwh)
    assert all(0.6 < index < 0.9 for index in result.clear_sky_indices)


def test_a_network_at_its_limit_has_no_room():
    result = solve(two_buses(slack_pu=1.05))

    assert result.optimized.capacity_mwp == result.energy_gain_pct == 0
    assert "hosting-unsettled" not in [notice.code for notice in result.warnings]


def test_a_seed_repeats_the_genetic_algorithm_and_progress_only_rises():
    options = {"method": "ga", "generations": 3, "population": 6}
    steps = list(snapshots(two_buses(), **options))

    assert steps[-1].result.to_dict() == solve(two_buses(), **options).to_dict()
    assert np.diff([step.progress for step in steps]).min() >= 0
    assert any(step.capacity_mwp for step in steps) and not any(s.result for s in steps[:-1])


def test_sensitivities_equal_finite_differences():
    network = project_network(pvdesigner.load_project("cigre-mv").hosting)
    solver, demand = PowerFlow(network), np.full((3, 15), -0.3 + 0.1j)
    demand[1:, 7] += (-0.01, 0.01)
    flow = solver.solve(demand)

    slopes = FlowSensitivity(solver.circuit).per_megawatt(
        flow.voltage_pu[0] * np.exp(1j * flow.angle_rad[0]), np.arange(15), np.arange(12)
    )

    values = np.hstack([flow.voltage_pu[:, :15], flow.loading[:, :12]])
    assert slopes[:, 7] == approx((values[1] - values[2]) / 0.02, rel=1e-3, abs=1e-5)


@pytest.mark.parametrize(
    ("network", "changes", "words"),
    [
        (two_buses(load_mw=3), FLAT_LOAD, r"without any new PV.*bus end is at 0\.93.*load scale"),
        (two_buses(slack_pu=1.06), {}, r"is at 1\.06 pu.*Lower the slack voltage"),
        (two_buses(load_mw=1, rating_a=10), FLAT_LOAD, r"line 1 \(bus source to end\) is at 29"),
        (two_buses(load_mw=1000), FLAT_LOAD, r"does not converge on 21 March.*bus end.*units"),
        (two_buses(), {"sites": [{"bus": 7, "cap_mwp": 1}]}, "hosting.sites: .* has no bus 7"),
        (two_buses(), {"sites": [{"bus": "end", "cap_mwp": 0}]}, "no candidate site"),
        (two_buses(), {"load_profiles": [{"buses": [7], "factors": [1] * 24}]}, "has no bus 7"),
        (two_buses(), {"load_profiles": [{"factors": [1] * 25}]}, "25 factors. Give 24"),
        (two_buses(), {"load_profiles": [{"factors": [1] * 24}] * 2}, "two profiles are for"),
        (two_buses(), {"min_voltage_pu": 1.06}, "not above the lowest voltage"),
        (two_buses(), {"season_factors": [1, 1]}, "has 2 numbers. Give 4"),
        (two_buses(), {"tilts_deg": []}, "at least one tilt"),
    ],
)
def test_a_study_that_cannot_start_names_the_place(network, changes, words):
    with pytest.raises(InputError, match=words):
        solve(network, **changes)


def test_an_abandoned_solver_call_is_waited_for():
    """Python would abort if it shut down beneath one."""
    release = threading.Event()
    task = in_background(release.wait)
    next(task)
    threading.Timer(0.05, release.set).start()

    task.close()

    assert release.is_set()
