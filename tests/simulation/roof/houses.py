"""Seeded houses with a dormer and a tree, and the best that any sharing among their faces earns."""

from itertools import product

import numpy as np
import shapely

import pvdesigner
from pvdesigner.land.roofs import shapes
from pvdesigner.project.polygon import Obstacle


def random_house(seed):
    """Two in three have a hip roof, every second a battery, and half an evening tariff."""
    random = np.random.default_rng(seed)
    size, turn_deg = random.uniform((11, 8), (15, 10.5)), random.uniform(-90, 90)
    box = shapely.affinity.rotate(shapely.box(*-size / 2, *size / 2), turn_deg)
    make = shapes.hip_roof if seed % 3 else shapes.gable_roof
    parts = make(box.exterior.coords[:-1], random.uniform(22, 42), 5)
    dormer = shapely.Point(random.uniform(-1, 1), 1 - size[1] / 2)
    parts = shapes.with_dormer(parts, shapely.affinity.rotate(dormer, turn_deg, (0, 0)).coords[0])
    bearing = np.radians(random.uniform(110, 250))
    centre = 11 * np.sin(bearing), 11 * np.cos(bearing)
    changes = {
        "plot.parts": parts,
        "plot.obstacles": (Obstacle(centre=centre, radius_m=2.5, height_m=random.uniform(9, 15)),),
        "load.yearly_kwh": random.uniform(5000, 16000),
        "costs.price_per_kwh": random.uniform(0.02, 0.1),
        "costs.battery_per_kwh": random.uniform(150, 350),
    }
    if seed % 2:
        changes["battery.kwh"] = 0
    if seed % 4 > 1:
        changes["tariff.periods"] = [{"hours": (16, 21), "buy_per_kwh": 0.45}]
    return pvdesigner.load_project("house").with_values(changes)


def scanned_npv(study):
    """Score every count of modules on every face, with each whole number of kWh of battery."""
    layout = study.layout
    shortest, room = layout.sizing.rules.lengths[0], np.bincount(layout.surface.places.face)
    counts = np.array(list(product(*([0, *range(shortest, it + 1)] for it in room))))[1:]
    sizes = np.arange(study.project.battery.sizes[-1] + 1)
    return max(
        layout.score_counts({"battery_kwh": np.full(len(counts), kwh)}, counts)["npv"].max()
        for kwh in sizes
    )
