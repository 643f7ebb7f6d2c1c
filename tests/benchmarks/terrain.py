"""What terrain adds to a run, and how near the search comes to a ray tracer on it."""

import time

import numpy as np

import pvdesigner
from pvdesigner.studies.layout.problem import LayoutProblem
from tests.simulation.terrain.reference import front_light_mwh
from tests.simulation.terrain.sites import GROUNDS, PLAIN_LIGHT, RACKS, exported, score, site

EVALUATIONS = 3000


def run_s(project):
    """Return the least wall time and processor time of runs with the same number of designs."""
    pvdesigner.optimize(project, evaluations=200)
    times = []
    for seed in range(2):
        start = time.perf_counter(), time.process_time()
        pvdesigner.optimize(project, evaluations=EVALUATIONS, seed=seed)
        times.append((time.perf_counter() - start[0], time.process_time() - start[1]))
    return map(min, zip(*times, strict=True))


def speed():
    print(f"Runs of {EVALUATIONS:,} designs. Terrain may double them.")
    east, north = np.meshgrid(*[np.arange(-50, 501, 5)] * 2)
    rolling = {
        "origin_m": (-50, -50),
        "step_m": 5,
        "heights_m": 5 * np.sin(east / 50) + 5 * np.cos(north / 45),
    }
    hillside, farm = map(pvdesigner.load_project, ("hillside", "solar-farm"))
    pairs = {
        "hillside, which has no other shade": (
            hillside,
            hillside.with_values({"terrain.heights_m": ()}),
        ),
        "solar-farm, on rolling ground": (
            farm.with_values({f"terrain.{key}": it for key, it in rolling.items()}),
            farm,
        ),
    }
    for name, pair in pairs.items():
        (wall, cpu), (level_wall, level_cpu) = map(run_s, pair)
        ratios = (
            f"by the clock × {wall / level_wall:.2f}, in processor time × {cpu / level_cpu:.2f}"
        )
        print(f"{name}: {wall:.2f} s; {ratios}")


def accuracy():
    print("Light over that of the tests' ray tracer: taken as level, searched and traced")
    for kind in RACKS:
        for ground in list(GROUNDS)[1:]:
            project = site(kind, ground, **PLAIN_LIGHT)
            modules = exported(project)
            rays = front_light_mwh(modules, project, LayoutProblem(project).weather, 200_000)
            results = score(site(kind, **PLAIN_LIGHT)), score(project), score(project, traced=True)
            errors = (it.incident_mwh / it.modules * len(modules) / rays - 1 for it in results)
            print(f"{kind:10} {ground:12}", *(f"{100 * it:+6.2f} %" for it in errors))


if __name__ == "__main__":
    speed()
    accuracy()
