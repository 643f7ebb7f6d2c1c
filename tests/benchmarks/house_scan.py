"""The search's best NPV on ``house``, against a scan of every count of modules and battery size.

Run it as ``python -m tests.benchmarks.house_scan [seeds]``.
"""

import sys

import numpy as np

import pvdesigner
from pvdesigner.studies.layout.problem import LayoutProblem


def main(seeds):
    example = pvdesigner.load_project("house")
    for price in (example.costs.battery_per_kwh, 150, 600):
        project = example.with_values({"costs.battery_per_kwh": price})
        study = LayoutProblem(project)
        places, size = study.variables
        grid = np.meshgrid(
            np.arange(places.low, places.high + 1), np.arange(0, size.high + 0.1, 0.25)
        )
        scan = study.score({places.name: grid[0].ravel(), size.name: grid[1].ravel()})
        best = np.where(scan["feasible"], scan["npv"], -np.inf).argmax()
        fronts = [pvdesigner.optimize(project, seed=seed) for seed in range(seeds)]
        worst = min(front.npv.max() for front in fronts) / scan["npv"][best]
        print(
            f"At {price:g} $/kWh the scan finds {scan['modules'][best]} modules, "
            f"{scan[size.name][best]:g} kWh and {scan['npv'][best]:,.0f} $. The worst of {seeds} "
            f"runs reaches {100 * worst:.2f} % (target: 99.5). {fronts[0].attrs['verdict']}"
        )


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 5)
