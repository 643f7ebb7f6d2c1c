"""Load one year and ten years of one-minute weather, each in a process of its own."""

import multiprocessing
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from tests.benchmarks.measure import peak_mb
from tests.benchmarks.minute_weather import write_minute_weather


def _load(path):
    import pvlib  # noqa: F401  (Its import is no part of the loading.)

    from pvdesigner.files.weather import with_weather_file
    from pvdesigner.project.model import Project
    from pvdesigner.simulation.climate import load_weather

    start = time.process_time()
    weather = load_weather(with_weather_file(Project(), path))
    seconds = time.process_time() - start
    return len(weather.ghi), seconds, peak_mb() / 1000


def main():
    results = {}
    with tempfile.TemporaryDirectory() as folder:
        for years in (1, 10):
            path = write_minute_weather(Path(folder, f"{years}.csv"), years)
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                results[years] = records, seconds, peak_gb = pool.submit(_load, path).result()
            print(f"{years:2} years: {records:,} records, {seconds:.1f} CPU s, {peak_gb:.2f} GB")
    print(f"Ten years over one, time: {results[10][1] / results[1][1]:.1f} (target: at most 15)")
    print(f"Ten years, peak memory: {results[10][2]:.2f} GB (target: under 2)")


if __name__ == "__main__":
    main()
