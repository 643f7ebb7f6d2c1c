"""The time of a default run without a battery, and against another commit's in the same run.

    python -m tests.benchmarks.default_run [COMMIT]

Each is the median of five seeds through ``optimize``, once weather and kernels are loaded.
"""

import io
import multiprocessing
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

ROOT = Path(__file__).parents[2]


def use_package(folder):
    sys.path.insert(0, str(folder))


def run_s(example, seed):
    import pvdesigner

    project = pvdesigner.load_project(example)
    if getattr(project, "has_battery", False):
        project = project.with_values({"battery.kwh": 0})
    start = time.perf_counter()
    pvdesigner.optimize(project, evaluations=None if seed else 200, seed=seed)
    return time.perf_counter() - start


def medians_s(sides, example):
    times = [[side.submit(run_s, example, seed).result() for side in sides] for seed in range(6)]
    return [statistics.median(column[1:]) for column in zip(*times, strict=True)]


def main(commit=None):
    with tempfile.TemporaryDirectory() as folder:
        if commit:
            archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
            with tarfile.open(fileobj=io.BytesIO(archive)) as files:
                files.extractall(folder, filter="data")
        spawn = multiprocessing.get_context("spawn")
        places = (ROOT, folder) if commit else (ROOT,)
        sides = [ProcessPoolExecutor(1, spawn, use_package, (place,)) for place in places]
        for example in ("warehouse-roof", "solar-farm"):
            now_s, *then_s = medians_s(sides, example)
            ratios = [f", {it / now_s:.1f} times as fast as {commit}" for it in then_s]
            print(f"{example}: {now_s:.2f} s{''.join(ratios)}", flush=True)
        for example in ("house", "hillside"):
            print(f"{example}: {medians_s(sides[:1], example)[0]:.2f} s", flush=True)
        for side in sides:
            side.shutdown()


if __name__ == "__main__":
    main(*sys.argv[1:])
