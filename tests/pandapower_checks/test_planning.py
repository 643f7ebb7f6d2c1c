"""pandapower and pvlib confirm each bus's capacity, and a MATPOWER case's own limits."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

pytest.importorskip("pandapower")

from pandapower.converter.pypower import from_ppc

import pvdesigner
from pvdesigner.base.errors import InputError
from tests.pandapower_checks.reference import (
    FOUR_DAYS,
    example_net,
    flows,
    load_factors,
    matpower_case,
    matpower_path,
    mvar_per_mw,
    pv_power_mw,
)

pytestmark = pytest.mark.filterwarnings("ignore")
FEW_PLANES = {"tilts_deg": [35], "azimuth_count": 2}


def study(name, **changes):
    changes = {f"hosting.{key}": value for key, value in changes.items()}
    return pvdesigner.hosting(pvdesigner.load_project(name).with_values(changes), days="seasons")


def worst_shares(net, power_mw, mvar_per_mw=0.0, *, band_pu=0.05, has_stations=False):
    """Return the most that is used of each kind of limit, by the start of the limit's name."""
    shares = pd.DataFrame(
        {
            "highest voltage": (solved.res_bus.vm_pu.max() - 1) / band_pu,
            "lowest voltage": (1 - solved.res_bus.vm_pu.min()) / band_pu,
            "load on line": solved.res_line.loading_percent.max() / 100,
            "load on transformer": solved.res_trafo.loading_percent.max() / 100,
        }
        for solved in flows(net, power_mw, mvar_per_mw)
    ).max()
    if has_stations:
        nominal_mw = net.load.groupby("bus").p_mw.sum()[power_mw.columns].to_numpy()
        net_mw = power_mw.to_numpy() - np.outer(load_factors(power_mw.index), nominal_mw)
        shares["station"] = (net_mw / nominal_mw).max()
    return shares


def confirm_each_bus(name, result, every=1, *, all_daylight=False):
    """Check a bus in the hour that its row names, or in all hours with light."""
    settings, net = result.problem.settings, example_net(name)
    has_stations = name == "oberrhein" and settings.station_limit != "off"
    plant = SimpleNamespace(bus=0, capacity_mwp=1, tilt_deg=35, azimuth_deg=180)
    per_mwp = pv_power_mw([plant], FOUR_DAYS, settings.feed_in_cap)
    options = {"mvar_per_mw": mvar_per_mw(settings), "has_stations": has_stations}
    assert {row.bus for row in result.per_bus} == {site.bus for site in result.conventional.sites}
    for row in result.per_bus[::every]:
        power_mw = per_mwp.set_axis([row.bus], axis=1) * row.capacity_mwp
        named = power_mw[FOUR_DAYS.strftime("%d %B, %H:%M") == row.time]
        at = worst_shares(net, power_mw[per_mwp[0] > 0] if all_daylight else named, **options)
        assert at.max() <= 1 and at.idxmax() in row.limit, row
        assert worst_shares(net, 1.02 * named, **options).max() > 1, row


@pytest.mark.parametrize(
    ("name", "changes", "every"),
    [
        ("cigre-mv", {}, 2),
        ("oberrhein", {}, 12),
        ("cigre-mv", {"power_factor": 0.9, "feed_in_cap_pct": 70}, 4),
    ],
    ids=["cigre-mv", "oberrhein", "power-factor-and-cap"],
)
def test_a_bus_takes_its_capacity_and_not_2_pct_more(name, changes, every):
    """``python -m tests.benchmarks.hosting`` checks every bus in every hour of daylight."""
    confirm_each_bus(name, study(name, per_bus=True, **FEW_PLANES, **changes), every)


@pytest.mark.parametrize("name", ["case33bw", "case69"])
def test_a_case_runs_with_its_own_limits(name):
    path = matpower_path(name)
    source = {"network": "file", "network_path": str(path)} | FEW_PLANES
    with pytest.raises(InputError, match=r"set hosting\.limits to “auto”"):
        study("cigre-mv", limits="project", **source)

    sites = study("cigre-mv", **source).conventional.sites

    case = matpower_case(path)  # It gives ohms and kW.
    case["branch"][:, 2:4] /= case["bus"][0, 9] ** 2 / case["baseMVA"]
    case["bus"][:, 2:4] /= 1000
    noons = FOUR_DAYS[FOUR_DAYS.hour == 12]
    shares = worst_shares(from_ppc(case), pv_power_mw(sites, noons), band_pu=0.1)
    assert shares["highest voltage"] == pytest.approx(1, abs=2e-4)
