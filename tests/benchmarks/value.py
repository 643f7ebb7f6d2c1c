"""A default run with a quarter-hour load and a time-of-use tariff, against one at a flat price."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import pvdesigner
from tests.benchmarks.measure import cpu_s, peak_mb
from tests.economics.terms import REFERENCE, column_file, office


def main(folder):
    noise = np.random.default_rng(1).uniform(0.5, 1.5, 35_040)
    meter = {
        "load.source": "file",
        "load.path": column_file(folder, "kW", office()[0].repeat(4) * noise),
    }
    for name, yearly_kwh in (("flat-roof", 150e3), ("ground-mount", 1.5e6)):
        flat = pvdesigner.load_project(name)
        hourly = flat.with_values(REFERENCE | meter | {"load.yearly_kwh": yearly_kwh})
        runs = [partial(pvdesigner.optimize, project) for project in (flat, hourly)]
        flat_s, hourly_s = np.min([[cpu_s(run) for run in runs] for _ in range(4)], axis=0)
        print(f"{name}: {hourly_s:.2f} s against {flat_s:.2f} s")
        print(f"Ratio: {hourly_s / flat_s:.2f} (target: at most 2)")
    print(f"Peak memory: {peak_mb():.0f} MB (target: under 800)")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
