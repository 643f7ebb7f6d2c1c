"""The examples against a separate implementation: pandapower's networks, pvlib and plain LPs."""

from functools import cache

import numpy as np
import pytest
from pytest import approx

import pvdesigner
from pvdesigner.files.networks.reading import project_network
from pvdesigner.studies.hosting.model.grid import Grid


def solved(name="cigre-mv", **changes):
    return _solved(name, **changes)


@cache
def _solved(name, **changes):
    project = pvdesigner.load_project(name).with_values({"hosting.days": "seasons"})
    return pvdesigner.hosting(project.with_values({f"hosting.{k}": v for k, v in changes.items()}))


def assert_within_limits(result):
    settings = result.problem.settings
    for case in result.cases.values():
        assert settings.limit("min_voltage_pu") <= case.min_voltage_pu
        assert case.max_voltage_pu <= settings.limit("max_voltage_pu") + 1e-9
        assert max(case.max_line_load_pct, case.max_transformer_load_pct) <= 100 + 1e-6
        assert all(0 <= site.capacity_mwp <= site.cap_mwp for site in case.sites)
        assert sum(site.energy_mwh for site in case.sites) == approx(case.energy_mwh)


@pytest.mark.parametrize(
    ("changes", "conventional_mwh", "optimized_mwh", "binding"),
    [
        ({}, 253.49, 305.77, {"highest voltage"}),
        ({"max_voltage_pu": 1.1}, 340.33, 390.40, {"line"}),
        ({"site_cap_mwp": 0.1}, 161.52, 174.15, {"highest voltage"}),
        ({"site_cap_mwp": 3, "sites_per_bus": 1}, 253.49, 268.95, {"highest voltage"}),
        ({"name": "oberrhein"}, 916.90, 1170.65, {"highest voltage", "station"}),
        ({"days": "year"}, 22_886, 27_675, {"highest voltage"}),
    ],
    ids=["cigre-mv", "1.10-pu", "small-caps", "one-site-a-bus", "oberrhein", "year"],
)
def test_energy_reaches_the_reference(changes, conventional_mwh, optimized_mwh, binding):
    result = solved(**changes)

    assert result.conventional.energy_mwh == approx(conventional_mwh, rel=0.001)
    assert result.optimized.energy_mwh >= 0.99 * optimized_mwh
    assert {state.kind for state in result.optimized.binding} == binding
    assert {(s.tilt_deg, s.azimuth_deg) for s in result.conventional.sites} == {(35, 180)}
    assert_within_limits(result)


def test_sunlight_and_the_flow_without_pv_match_the_checkpoints():
    result = solved()
    grid = Grid(result.problem, result.period)
    flow = grid.solve(grid.no_pv, np.arange(96))[0]

    yields = np.array(result.conventional.season_energy_mwh) / result.conventional.capacity_mwp
    assert yields == approx([7.548, 8.115, 6.697, 4.492], abs=0.001)
    assert flow.voltage_pu[:, grid.high].min() == approx(0.97262, abs=1e-5)
    assert 100 * flow.loading[:, :-2].max() == approx(54.93, abs=0.01)


def test_four_days_miss_hours_that_the_year_keeps():
    days, year = solved(), solved(days="year")

    assert days.conventional.year.hours_over_limit == 40
    assert days.optimized.year.worst.value > 1.05
    grid = Grid(year.problem, year.period)
    for case in year.cases.values():
        assert (case.year.hours_over_limit, case.year.worst) == (0, None)
        assert grid.solve(case.mix, np.arange(8760))[1].max() <= 1e-8


@pytest.mark.parametrize("name", ["cigre-mv", "oberrhein"])
def test_the_genetic_algorithm_is_feasible_and_reports_its_gap(name):
    result = solved(name, method="ga", generations=4, population=10)
    by_lp = solved(name)

    assert_within_limits(result)
    assert result.optimized.energy_mwh >= result.conventional.energy_mwh > 0
    for case, peer in zip(result.cases.values(), by_lp.cases.values(), strict=True):
        assert case.lp_gap_pct == approx(100 * (1 - case.energy_mwh / peer.energy_mwh), abs=1e-3)


def test_the_examples_networks_are_whole():
    for name, buses, sites in (("cigre-mv", 15, 11), ("oberrhein", 70, 61)):
        network = project_network(pvdesigner.load_project(name).hosting)
        assert (len(network.buses), len(network.candidate_buses)) == (buses, sites)
        assert not network.warnings
