"""Read meter files of three shapes, each with some rows and with ten times as many."""

import tempfile
import tracemalloc
from pathlib import Path

import pandas as pd

from pvdesigner.timeseries.calendar import Clock
from pvdesigner.timeseries.options import ReadOptions
from pvdesigner.timeseries.reading import read_meter
from tests.benchmarks.measure import cpu_s
from tests.timeseries import shapes

OPTIONS = ReadOptions(Clock(shapes.BERLIN, 0))


def dated_rows(start, kwh):
    return shapes.rows("Time,kWh", "{},{}", shapes.text(start), kwh)


def day_rows(start, kwh):
    days = shapes.by_day(start.tz_convert("Etc/GMT-1"), kwh.astype(str))
    header = "Date,Unit," + ",".join(f"H{hour}" for hour in range(1, 25))
    return [header, *(f"{day:%Y-%m-%d},kWh,{','.join(values)}" for day, values in days)]


def green_button(start, kwh):
    return shapes.feed([({"uom": 72}, start.as_unit("s").asi8, 1000 * kwh)])


def measure(folder, write, years):
    """Return the seconds and the megabytes. Each reads its own file, since results are kept."""
    start = pd.date_range(str(2024 - years), "2024", freq="h", tz=shapes.BERLIN, inclusive="left")
    content = "\n".join(write(start, shapes.kw_at(start)))
    paths = [Path(folder, f"{write.__name__}-{years}-{n}.txt") for n in range(3)]
    for path in paths:
        path.write_text(content)
    seconds = min(cpu_s(lambda path=path: read_meter(str(path), OPTIONS)) for path in paths[1:])
    tracemalloc.start()
    read_meter(str(paths[0]), OPTIONS)
    peak_mb = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    return seconds, peak_mb


def main():
    with tempfile.TemporaryDirectory() as folder:
        for write in (dated_rows, day_rows, green_button):
            (few_s, few_mb), (many_s, many_mb) = (measure(folder, write, n) for n in (1, 10))
            print(
                f"{write.__name__}: a year takes {few_s:.2f} s and {few_mb:.0f} MB; ten take "
                f"{many_s / few_s:.1f} times the time and {many_mb / few_mb:.1f} times the memory "
                "(target: at most 15)"
            )


if __name__ == "__main__":
    main()
