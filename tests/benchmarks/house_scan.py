"""The search's best NPV on houses, against a scan of every count on every face and battery size.

Run it as ``python -m tests.benchmarks.house_scan [houses]``.
"""

import sys

import pvdesigner
from pvdesigner.studies.layout.problem import LayoutProblem
from tests.simulation.roof.houses import random_house, scanned_npv


def main(houses):
    example, projects = pvdesigner.load_project("house"), {}
    for price in (example.costs.battery_per_kwh, 150, 600):
        projects[f"house at {price:g} $/kWh"] = example.with_values(
            {"costs.battery_per_kwh": price}
        )
    projects |= {f"Random house {seed}": random_house(seed) for seed in range(houses)}
    gaps_pct = []
    for name, project in projects.items():
        best, found = scanned_npv(LayoutProblem(project)), pvdesigner.optimize(project).npv.max()
        gaps_pct.append(100 * (best - found) / abs(best))
        print(f"{name}: the scan finds {best:,.0f} $, and the search {found:,.0f} $.", flush=True)
    print(f"The search falls short by {max(gaps_pct):.2f} % at most (target: 1).")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 12)
