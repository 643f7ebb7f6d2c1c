"""A battery's dispatch against a linear programme, and runs with a battery against those without.

Run it as ``python -m tests.benchmarks.battery [seeds]``.
"""

import sys
import tempfile
import time
from collections import deque
from pathlib import Path

import numpy as np

from pvdesigner.files.project_file import read_project
from pvdesigner.studies.layout.explanation import explain
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.studies.layout.search.runs import search
from pvdesigner.studies.layout.study import Study
from pvdesigner.studies.layout.what_if import what_if
from tests.benchmarks.measure import cpu_s, fastest_s, peak_mb
from tests.economics.programme import lowest_bill
from tests.economics.terms import HOUR, B, column_file, office, roof

chance = np.random.default_rng(0)
ONE_YEAR = {"costs.lifetime_years": 1, "costs.inverter_replacement_year": "off"}


def timed(work):
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def dispatch(name, changes):
    """The whole score of a design with one year of life: light, power, schedule and money."""
    study = LayoutProblem(roof(changes | ONE_YEAR | {"battery.kwh": (1, 200)}))
    designs = study.validate([B | {"battery_kwh": kwh} for kwh in np.linspace(1, 200, 96)])
    ours = fastest_s(lambda: study.evaluate(designs)) / 96
    year = explain(study, B | {"battery_kwh": 0}).hourly()
    given = (year[it] for it in ("power_kw", "load_kw", "buy_per_kwh", "sell_per_kwh"))
    theirs = cpu_s(lambda: lowest_bill(*given, 100))
    print(f"{name}: {1e6 * ours:.0f} µs a design-year, {theirs / ours:,.0f} times as fast as HiGHS")


def run(project):
    study = Study(project)
    return study, deque(search(study), maxlen=1)[0]


def runs(name, project, seeds):
    seconds, designs, what_if_s = np.zeros(2), np.zeros(2), 0.0
    for seed in range(-1, seeds):
        for place, kwh in enumerate([0, project.battery.kwh]):
            changed = project.with_values({"battery.kwh": kwh, "search.seed": max(seed, 0)})
            took, (study, last) = timed(lambda changed=changed: run(changed))
            if seed >= 0:  # The first loads the kernels.
                seconds[place] += took / seeds
                designs[place] += last.evaluations / seeds
        what_if_s = timed(lambda study=study, last=last: what_if(study, last))[0]
    print(
        f"{name}: {seconds[0]:.2f} s for {designs[0]:,.0f} designs without a battery, "
        f"{seconds[1]:.2f} s for {designs[1]:,.0f} with one: {seconds[1] / seconds[0]:.1f} times. "
        f"The what-if takes {what_if_s:.2f} s."
    )


def main(folder, seeds):
    """Runs are timed by the wall clock, since they use every core, and the rest by the CPU's."""
    warehouse = read_project("warehouse-roof").with_values({"battery.kwh": (0, 400)})
    load_kw = 3 * office()[0].repeat(4) * chance.uniform(0.7, 1.3, 4 * 8760)
    metered = {"load.source": "file", "load.path": column_file(folder, "kW", load_kw)}
    demand = warehouse.with_values(metered | {"tariff.demand_per_kw_month": 15})
    run(demand)
    print(f"Peak memory of the hardest run: {peak_mb():.0f} MB, if its kernels were ready")
    runs("warehouse-roof", warehouse, seeds)
    runs("With a quarter-hour load and a demand charge", demand, seeds)
    market = 0.04 * chance.lognormal(0, 0.5, 8760) + 0.02 * np.cos(2 * np.pi * (HOUR - 19) / 24)
    dispatch("Time of use", {})
    dispatch("Market prices", {"tariff.sell_path": column_file(folder, "Price per kWh", market)})


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name), int(sys.argv[1]) if sys.argv[1:] else 3)
