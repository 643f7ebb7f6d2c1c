"""Today's results and scoring time against an earlier commit's, through the public functions.

python -m tests.benchmarks.release [COMMIT]
"""

import io
import multiprocessing
import subprocess
import sys
import tarfile
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd

from tests.benchmarks.measure import fastest_s

RELEASE = "06dba42"
ROOT = Path(__file__).parents[2]
VARIABLES = ("rows", "height_m", "tilt_deg", "gap_m", "azimuth_deg", "clearance_m")
STUDIES = (
    ("compromise", "miami"),
    ("orient", "ground-mount"),
    ("hosting", "cigre-mv"),
    ("hosting", "oberrhein"),
)


def use_package(folder):
    sys.path.insert(0, str(folder))
    import pvdesigner

    assert Path(pvdesigner.__file__).is_relative_to(folder)


def call(name, *arguments):
    import pvdesigner

    result = getattr(pvdesigner, name)(*arguments)
    return result if isinstance(result, pd.DataFrame) else result.to_dict()


def scoring_s(source, designs):
    import pvdesigner

    project = pvdesigner.load_project(source)
    return fastest_s(lambda: pvdesigner.evaluate(project, designs), 3)


def random_designs(count):
    random = np.random.default_rng(1)
    lows, highs = (1, 0.5, 0, 0.1, 120, 0.1), (12, 4.6, 60, 6, 240, 1.5)
    designs = pd.DataFrame(random.uniform(lows, highs, (count, 6)), columns=VARIABLES)
    return designs.round({"rows": 0})


def numbers(tree, path=""):
    """Yield every number of a result with its path."""
    if isinstance(tree, dict | list):
        for key, branch in tree.items() if isinstance(tree, dict) else enumerate(tree):
            yield from numbers(branch, f"{path}/{key}")
    elif isinstance(tree, int | float):
        yield path, float(tree)


def largest_change_pct(old, new):
    old, new = np.asarray(old, float), np.asarray(new, float)
    differs = (old != new) & ~(np.isnan(old) & np.isnan(new))
    old, new = old[differs], new[differs]
    return 100 * np.max(abs(new - old) / np.maximum(abs(old), 1e-3), initial=0)


def compare_layout(sides, source):
    designs, many = random_designs(1000), random_designs(10_000)
    old, new = (side.submit(call, "evaluate", source, designs).result() for side in sides)
    assert set(old) <= set(new), set(old) - set(new)
    changes = {name: largest_change_pct(old[name], new[name]) for name in old.select_dtypes(float)}
    # NPV is a difference of large sums and passes through zero, so it is measured against cost.
    if "npv" in old:
        changes["npv"] = 100 * (abs(new["npv"] - old["npv"]) / old["cost"]).max()
    beyond = {name: f"{change:.2g} %" for name, change in changes.items() if change > 0.001}
    times = [[side.submit(scoring_s, source, many).result() for side in sides] for _ in range(15)]
    old_s, new_s = np.min(times, axis=0)
    print(
        f"{Path(source).stem}: energy within {changes['energy_mwh']:.1g} %, "
        f"columns beyond 0.001 %: {beyond or 'none'}, "
        f"{(old['feasible'] != new['feasible']).sum()} changes of feasibility; scoring takes "
        f"{new_s / old_s:.2f} times as long, {100 * new_s:.1f} µs (target: at most 1.2)"
    )


def compare_study(sides, name, source):
    old, new = (dict(numbers(side.submit(call, name, source).result())) for side in sides)
    kept = [path for path in old if "second" not in path]
    change = largest_change_pct([old[it] for it in kept], [new.get(it, np.inf) for it in kept])
    print(f"{name} {Path(source).stem}: {len(kept):,} numbers within {change:.1g} %")


def main(commit=RELEASE):
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=True)
    with tempfile.TemporaryDirectory() as folder:
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(folder, filter="data")
        spawn = multiprocessing.get_context("spawn")
        sides = [ProcessPoolExecutor(1, spawn, use_package, (it,)) for it in (folder, ROOT)]
        examples = (path.stem for path in Path(folder, "data/examples").glob("*.toml"))
        for source in (*sorted(examples), *Path(folder, "tests/files/samples").glob("*.toml")):
            compare_layout(sides, str(source))
        for name, source in STUDIES:
            compare_study(sides, name, source)
        for side in sides:
            side.shutdown()


if __name__ == "__main__":
    main(*sys.argv[1:])
