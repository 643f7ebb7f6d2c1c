"""How reading and setting back an outline grows with its corners, smooth and jagged."""

import tempfile
import tracemalloc
import warnings
from pathlib import Path

import numpy as np

import pvdesigner
from pvdesigner.land.polygon import area
from tests.benchmarks.measure import fastest_s, peak_mb
from tests.files.outlines import samples

CORNERS = (2_000, 20_000)
FORMATS = {
    "csv": lambda ring: "x_m,y_m\n" + "".join(f"{x},{y}\n" for x, y in ring),
    "geojson": lambda ring: samples.geojson(samples.degrees(ring)),
    "dxf": lambda ring: samples.dxf(lambda space: space.add_lwpolyline(ring, close=True)),
    "zip": lambda ring: samples.zipped(samples.shapefile_parts(rings=[ring])),
    "gpkg": lambda ring: samples.geopackage(rings=[ring]),
}


def ring(corners, roughness_m):
    turn = np.linspace(0, 2 * np.pi, corners, endpoint=False)
    radius = 100 + roughness_m * np.random.default_rng(1).uniform(-1, 1, corners)
    return np.column_stack([radius * np.cos(turn), radius * np.sin(turn)]).tolist()


def cost(path):
    """Return the seconds and the bytes that it takes to import a plot and set it back by 3 m."""

    def work():
        area._plot_area.cache_clear()
        project = pvdesigner.load_project("flat-roof", plot=path)
        area.buildable_area(project.with_values({"plot.setback_m": 3}).plot)

    seconds = fastest_s(work, 1)
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return np.array([seconds, peak])


def main():
    warnings.simplefilter("ignore")
    print("Ten times the corners may take 15 times the time and the memory.")
    with tempfile.TemporaryDirectory() as folder:
        for kind, roughness_m in [*((kind, 0) for kind in FORMATS), ("csv", 2)]:
            files = (FORMATS[kind](ring(count, roughness_m)) for count in CORNERS)
            small, large = (cost(samples.save(Path(folder), f"a.{kind}", it)) for it in files)
            time, memory = large / small
            shape = "jagged" if roughness_m else "smooth"
            print(f"{kind:8} {shape}: {large[0]:.2f} s; time × {time:.1f}, memory × {memory:.1f}")
    print(f"The process held at most {peak_mb():.0f} MB.")


if __name__ == "__main__":
    main()
