"""Default runs on polygon plots against one of ``flat-roof``, and the reference scenes' accuracy.

The accuracy needs the third-party weather in the folder PVDESIGNER_WEATHER_DIR.
"""

import os
from functools import partial
from pathlib import Path

import numpy as np

import pvdesigner
from pvdesigner.land.polygon import area
from pvdesigner.project.model import Project
from pvdesigner.simulation.surroundings import site
from tests.benchmarks.measure import cpu_s, peak_mb
from tests.land.polygon.sites import FARM, FIELD, HILLS, ROOF, box
from tests.simulation.surroundings.scenes import REFERENCE, ROWS_ONLY, reference, score


def trees(centres):
    return [{"centre": it, "radius_m": 4, "height_m": 12, "margin_m": 2} for it in centres]


def farm_with_trees():
    centres = np.random.default_rng(1).uniform((0, 0), (200, 130), (10, 2)).tolist()
    return FARM | {
        "obstacles": [{"outline": box(0, -14, 200, -8), "height_m": 12}, *trees(centres)]
    }


def eighty_hectares():
    """A ragged outline of 500 edges, with 100 trees."""
    random = np.random.default_rng(1)
    turns = np.arange(500) * 2 * np.pi / 500
    radius = 505 + 40 * np.sin(5 * turns) + random.uniform(-2, 2, 500)
    outline = np.column_stack([radius * np.cos(turns), radius * np.sin(turns)])
    obstacles = trees(random.uniform(-480, 480, (100, 2)).tolist())
    return {"shape": "polygon", "parts": [{"outline": outline.tolist()}], "obstacles": obstacles}


def on(example, plot):
    """Return an example's modules, bounds and prices on another plot, with electrical shading."""
    content = dict(pvdesigner.load_project(example)) | {"plot": plot}
    changes = {"mounting.rows": "auto", "model.shading": "electrical"}
    return Project.from_dict(content).with_values(changes)


def afresh(work):
    """Do some work with nothing kept of a site but its weather."""
    for cached in (site.site_light, site.site_walls, area._plot_area):
        cached.cache_clear()
    return work()


def over_flat_roof(work, repeats=3):
    """Return the least CPU time of some work, and its ratio to that of runs of the peer between."""
    peer = partial(pvdesigner.optimize, "flat-roof")
    times = [(cpu_s(peer), cpu_s(partial(afresh, work))) for _ in range(repeats)]
    peer_s, own_s = np.min(times, axis=0)
    return f"{own_s / peer_s:.2f} times ({own_s:.2f} s over {peer_s:.2f} s)"


def speed():
    hills = pvdesigner.load_project("flat-roof").with_values({"horizon.points": HILLS})
    for label, project, target in (
        ("Roof", on("flat-roof", ROOF), 3),
        ("Field", on("ground-mount", FIELD), 3),
        ("Farm without obstacles", on("ground-mount", FARM), 1.5),
        ("Farm with trees", on("ground-mount", farm_with_trees()), 5),
        ("flat-roof behind hills", hills, "none"),
        ("80 ha with 100 trees", on("ground-mount", eighty_hectares()), 40),
    ):
        run = partial(pvdesigner.optimize, project)
        modules = run().modules
        print(
            f"{label}, {modules.min():,} to {modules.max():,} modules: "
            f"{over_flat_roof(run, 2 if target == 40 else 3)} (target: {target})"
        )
    print(f"Peak memory: {peak_mb():.0f} MB (target: under 2,000)")


def accuracy(weather_dir):
    print("Differences from a separate ray tracer in %: light, usable light")
    for name in REFERENCE:
        project, design, (modules, *expected) = reference(name, weather_dir)
        bare, searched = score(project.with_values(ROWS_ONLY), design), score(project, design)
        traced = score(project, design, traced=True)
        cells = [
            f"{label} {100 * it.light / light - 100:+.2f}, {100 * it.usable / usable - 100:+.2f}"
            for label, it, (light, usable) in (
                ("rows only", bare, expected[::2]),
                ("search", searched, expected[1::2]),
                ("traced", traced, expected[1::2]),
            )
        ]
        print(f"{name}: {searched.modules} of {modules} modules; {'; '.join(cells)}")
    rescore = partial(score, *reference("E", weather_dir)[:2], traced=True)
    print(f"Tracing scene E: {over_flat_roof(rescore)} (target: 3)")


def main():
    speed()
    if folder := os.environ.get("PVDESIGNER_WEATHER_DIR"):
        accuracy(Path(folder))


if __name__ == "__main__":
    main()
