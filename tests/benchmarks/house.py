"""A default run of ``house`` against one of ``warehouse-roof``, each with its shade read anew."""

import time
from statistics import median

import pvdesigner
from pvdesigner.simulation.surroundings.site import site_light, site_walls


def seconds(example, changes):
    site_light.cache_clear()
    site_walls.cache_clear()
    start = time.perf_counter()
    pvdesigner.optimize(pvdesigner.load_project(example).with_values(changes))
    return time.perf_counter() - start


if __name__ == "__main__":
    for name, changes in (("With", {}), ("Without", {"battery.kwh": 0})):
        runs = [[seconds(it, changes) for it in ("house", "warehouse-roof")] for _ in range(4)][1:]
        house, warehouse = map(median, zip(*runs, strict=True))
        ratio = f"{house / warehouse:.2f} times as long (target: 1)"
        print(f"{name} batteries, house takes {house:.2f} s, which is {ratio}")
