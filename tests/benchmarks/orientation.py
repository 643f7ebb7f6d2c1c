"""The 1° sweep against a loop over pvlib, and the memory that ten years of minutes take.

Run ``python -m tests.benchmarks.orientation``. It writes about 250 MB to a temporary folder.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from pvdesigner.project.orientation import Orientation
from pvdesigner.studies.orientation.samples import select_samples
from pvdesigner.studies.orientation.sweep import TrueSurface
from tests.benchmarks.measure import fastest_s
from tests.benchmarks.minute_weather import write_minute_weather
from tests.studies.orientation.helpers import PvlibModule, built_in

SAMPLED_NODES = 500


def sweep_against_pvlib(weather):
    """Both sides start with the sun's positions and cell temperatures in plain arrays."""
    samples, peer = (
        select_samples(weather, Orientation(sky="beam").for_module(None)),
        PvlibModule.of(weather),
    )
    map_w = TrueSurface.of(samples).map_w()
    nodes = np.random.default_rng(1).integers(0, map_w.shape, (SAMPLED_NODES, 2))

    def loop():
        return [peer.mean_w(tilt, azimuth) for tilt, azimuth in nodes.tolist()]

    ours_s = fastest_s(lambda: TrueSurface.of(samples).map_w())
    theirs_s = fastest_s(loop) * map_w.size / SAMPLED_NODES
    apart_w = np.abs(map_w[tuple(nodes.T)] - loop()).max()
    print(f"1° sweep of {map_w.size:,} planes: {1000 * ours_s:.1f} ms; pvlib: {theirs_s:.1f} s")
    print(f"  {theirs_s / ours_s:,.0f} times faster (target: 200), at most {apart_w:.0e} W apart")


def ten_years_of_minutes():
    with tempfile.TemporaryDirectory() as folder:
        path = write_minute_weather(Path(folder, "minutes.csv"), 10)
        output = Path(folder, "result.json")
        command = [sys.executable, "-m", "pvdesigner", "orient", path, "-o", output]
        with subprocess.Popen(command) as process:
            usage = os.wait4(process.pid, 0)[2]
        samples = json.loads(output.read_text(encoding="utf-8"))["samples"]
    seconds = usage.ru_utime + usage.ru_stime
    print(f"Ten years of minutes, {samples:,} in daylight: {seconds:.0f} CPU s from the file")
    print(f"  peak memory of the whole command: {usage.ru_maxrss * 1024 / 1e9:.2f} GB (target: 2)")


if __name__ == "__main__":
    sweep_against_pvlib(built_in("greensboro"))
    ten_years_of_minutes()
