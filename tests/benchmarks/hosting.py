"""The power flow against pandapower's, the study of large networks, and each bus's capacity.

Run ``python -m tests.benchmarks.hosting``. The comparison needs pandapower, which has an
environment of its own: ``python3 packaging/run_tests.py`` makes it, and it is used from here.
"""

import logging
import os
import subprocess
import sys
import time
import warnings
from collections import deque
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import numpy as np

import pvdesigner
from pvdesigner.files.networks.reading import project_network
from pvdesigner.studies.hosting.model.grid import Grid
from pvdesigner.studies.hosting.study import run_hosting
from tests.benchmarks.measure import cpu_s, fastest_s, peak_mb
from tests.studies.hosting.feeders import enlarged

ROOT = Path(__file__).parents[2]


def flow_against_pandapower(name):
    """Compare CPU times for the optimized layout's 96 steps, on models that are already built."""
    import pandapower as pp

    from tests.pandapower_checks import reference

    result = pvdesigner.hosting(name, days="seasons")
    grid, mix, steps = Grid(result.problem, result.period), result.optimized.mix, np.arange(96)
    net = reference.example_net(name)
    power_mw = reference.pv_power_mw(result.optimized.sites, reference.FOUR_DAYS)
    pp.create_sgens(net, list(power_mw.columns), 0.0)
    rows = list(zip(reference.load_factors(power_mw.index), power_mw.to_numpy(), strict=True))
    buses = [bus.id for bus in result.problem.network.buses]

    def loop(**options):
        voltages = []
        for factor, row in rows:
            net.load["scaling"], net.sgen["p_mw"] = factor, row
            pp.runpp(net, numba=has_numba, **options)
            voltages.append(net.res_bus.vm_pu.to_numpy().copy())
        return np.array(voltages)[:, net.bus.index.get_indexer(buses)]

    has_numba = find_spec("numba") is not None
    apart_pu = np.abs(loop() - grid.solve(mix, steps)[0].voltage_pu[:, : len(buses)]).max()
    ours_s = fastest_s(lambda: grid.solve(mix, steps), repeats=30)
    print(f"{name}, 96 steps: {1000 * ours_s:.2f} ms; voltages at most {apart_pu:.0e} pu apart")
    recycled = {"recycle": {"bus_pq": True, "trafo": False, "gen": False}}
    for label, options in (("runpp (target: 200)", {}), ("runpp with recycle", recycled)):
        theirs_s = min(cpu_s(partial(loop, **options)) for _ in range(2))
        numba = "with" if has_numba else "without"
        print(
            f"  {theirs_s / ours_s:,.0f} times faster than {label}: {theirs_s:.2f} s {numba} numba"
        )


def a_thousand_buses():
    """Solve MATPOWER's case1197 with the default settings, in units of one pandapower flow."""
    import pandapower as pp
    from pandapower.converter.pypower import from_ppc

    from tests.pandapower_checks import reference

    path = reference.matpower_path("case1197")
    net = from_ppc(reference.matpower_case(path))
    has_numba = find_spec("numba") is not None
    flow_s = fastest_s(lambda: pp.runpp(net, numba=has_numba), repeats=20)
    changes = {"hosting.network": "file", "hosting.network_path": str(path)}
    project, results = pvdesigner.load_project("cigre-mv").with_values(changes), []
    study_s = cpu_s(lambda: results.append(pvdesigner.hosting(project, days="seasons")))
    print(f"case1197: {study_s:.1f} s, and one pandapower flow takes {1000 * flow_s:.1f} ms")
    print(f"  as long as {study_s / flow_s:,.0f} flows (target: 1,000)")
    print(f"  peak memory: {peak_mb() / 1000:.2f} GB (target: 2)")
    for name, case in results[0].cases.items():
        print(f"  {name}: {case.capacity_mwp:.3f} MWp, {case.energy_mwh:.2f} MWh")
    for warning in results[0].warnings:
        print(f"  {warning}")


def each_bus_of_oberrhein():
    study_s, both_s = (
        fastest_s(partial(pvdesigner.hosting, "oberrhein", per_bus=per_bus), repeats=2)
        for per_bus in (False, True)
    )
    print(f"oberrhein: {study_s:.2f} s, and {both_s:.2f} s with --per-bus")
    print(f"  {both_s / study_s:.2f} times as long (target: 5)")


def each_bus_against_pandapower():
    """The tests confirm some buses in their hardest hour. This confirms all, in all daylight."""
    from tests.pandapower_checks.test_planning import confirm_each_bus, study

    inverters = {"power_factor": 0.9, "feed_in_cap_pct": 70, "station_limit": "off"}
    for changes in ({}, inverters):
        for name in ("cigre-mv", "oberrhein"):
            result = study(name, per_bus=True, **changes)
            confirm_each_bus(name, result, all_daylight=True)
            count = len(result.per_bus)
            print(f"{name} {changes}: all {count} capacities hold, and 2 % more does not")


def ten_oberrheins(days):
    project = pvdesigner.load_project("oberrhein").with_values({"hosting.days": days})
    network = enlarged(project_network(project.hosting), copies=10)
    started, cpu_started = time.monotonic(), time.process_time()
    result = deque(run_hosting(project, network), maxlen=1)[0].result
    seconds, busy_s = time.monotonic() - started, time.process_time() - cpu_started
    size = f"{len(network.buses)} buses, {len(result.optimized.sites):,} sites"
    print(f"Ten Oberrheins ({size}), days = {days}: {seconds:.0f} s ({busy_s:.0f} s of CPU)")
    print(f"  peak memory: {peak_mb() / 1000:.2f} GB (target: 2)")
    for name, case in result.cases.items():
        print(
            f"  {name}: {case.energy_mwh:,.0f} MWh, {case.year.hours_over_limit:g} h over a limit"
        )


PARTS = {
    "flow": lambda: [flow_against_pandapower(name) for name in ("cigre-mv", "oberrhein")],
    "case1197": a_thousand_buses,
    "confirm": each_bus_against_pandapower,
    "per-bus": each_bus_of_oberrhein,
    "seasons": partial(ten_oberrheins, "seasons"),
    "year": partial(ten_oberrheins, "year"),
}


def main():
    """Give each part a process of its own, so that the peak memory is that part's."""
    peer = sys.executable if find_spec("pandapower") else ROOT / ".venvs/pandapower/bin/python"
    if not Path(peer).exists():
        sys.exit("pandapower is not installed. Run python3 packaging/run_tests.py first.")
    for part in PARTS:
        python = peer if part in ("flow", "case1197", "confirm") else sys.executable
        command = [python, "-m", "tests.benchmarks.hosting", part]
        subprocess.run(
            command, cwd=ROOT, env=os.environ | {"OPENBLAS_NUM_THREADS": "1"}, check=True
        )


if __name__ == "__main__":
    if sys.argv[1:]:
        warnings.simplefilter("ignore")
        logging.disable()
        PARTS[sys.argv[1]]()
    else:
        main()
