"""pandapower and pvlib, given only the reported sites, confirm the examples' results."""

import numpy as np
import pytest

pytest.importorskip("pandapower")

import pvdesigner
from pvdesigner.studies.hosting.model.grid import Grid
from tests.pandapower_checks.reference import (
    FOUR_DAYS,
    YEAR,
    example_net,
    flows,
    load_factors,
    mvar_per_mw,
    pv_power_mw,
)

pytestmark = pytest.mark.filterwarnings("ignore")


def confirm(name, result, case, times, steps):
    """Check feasibility at ``steps``, the voltages there, and the energy over all ``times``."""
    net, settings = example_net(name), result.problem.settings
    power_mw = pv_power_mw(case.sites, times, settings.feed_in_cap)
    assert case.energy_mwh == pytest.approx(power_mw.to_numpy().sum(), rel=1e-4)
    if name == "oberrhein":
        nominal_mw = net.load.groupby("bus").p_mw.sum()[power_mw.columns].to_numpy()
        net_mw = power_mw.to_numpy() - np.outer(load_factors(times), nominal_mw)
        assert (np.abs(net_mw) <= nominal_mw * 1.0002).all()
    ours = Grid(result.problem, result.period).solve(case.mix, steps)[0].voltage_pu
    buses = [bus.id for bus in result.problem.network.buses]
    solutions = flows(net, power_mw.iloc[steps], mvar_per_mw(settings))
    for voltage_pu, solved in zip(ours, solutions, strict=True):
        theirs = solved.res_bus.vm_pu[buses].to_numpy()
        np.testing.assert_allclose(voltage_pu[: len(buses)], theirs, rtol=0, atol=1e-5)
        assert 0.95 < theirs.min() < theirs.max() < settings.limit("max_voltage_pu") + 1e-5
        assert solved.res_line.loading_percent.max() < 100.02
        assert solved.res_trafo.loading_percent.max() < 100.02


def nearest_to_a_limit(result, case, count):
    grid = Grid(result.problem, result.period)
    excess = grid.solve(case.mix, result.period.daylight)[1][:, : grid.sections.stop]
    return result.period.daylight[np.argsort(-excess.max(axis=1))[:count]]


@pytest.mark.parametrize("name", ["cigre-mv", "oberrhein"])
def test_the_examples_hold_in_every_hour_of_daylight_and_at_the_evening_peak(name):
    result = pvdesigner.hosting(name, days="seasons")

    for case in result.cases.values():
        confirm(name, result, case, FOUR_DAYS, np.append(result.period.daylight, 3 * 24 + 19))


@pytest.mark.parametrize(
    "changes",
    [
        {"hosting.max_voltage_pu": 1.1},
        {"hosting.sites_per_bus": 1, "hosting.site_cap_mwp": 3},
    ],
    ids=["lines-bind", "one-site-a-bus"],
)
def test_variations_hold(changes):
    result = pvdesigner.hosting(
        pvdesigner.load_project("cigre-mv").with_values(changes), days="seasons"
    )

    confirm("cigre-mv", result, result.optimized, FOUR_DAYS, result.period.daylight)


@pytest.mark.parametrize("name", ["cigre-mv", "oberrhein"])
def test_layouts_hold_with_a_power_factor_and_a_feed_in_cap(name):
    changes = {"hosting.power_factor": 0.95, "hosting.feed_in_cap_pct": 70}
    result = pvdesigner.hosting(pvdesigner.load_project(name).with_values(changes), days="seasons")

    for case in result.cases.values():
        confirm(name, result, case, FOUR_DAYS, nearest_to_a_limit(result, case, 12))


@pytest.mark.parametrize("name", ["cigre-mv", "oberrhein"])
def test_the_genetic_algorithms_layouts_hold_in_their_hardest_hours(name):
    project = pvdesigner.load_project(name).with_values({"hosting.generations": 10})
    result = pvdesigner.hosting(project, method="ga", days="seasons")

    for case in result.cases.values():
        confirm(name, result, case, FOUR_DAYS, nearest_to_a_limit(result, case, 8))


@pytest.mark.parametrize("name", ["cigre-mv", "oberrhein"])
def test_a_layout_for_the_year_holds_in_its_hardest_hours(name):
    result = pvdesigner.hosting(name)

    for case in result.cases.values():
        confirm(name, result, case, YEAR, nearest_to_a_limit(result, case, 15))
