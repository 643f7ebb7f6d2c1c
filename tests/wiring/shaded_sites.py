"""Seeded roofs and fields with string inverters, among parapets, plant rooms and trees."""

from functools import cache

import numpy as np

from pvdesigner.base.arrays import row
from pvdesigner.project.model import Project
from pvdesigner.studies.layout.problem import LayoutProblem
from tests.land.polygon.sites import box
from tests.simulation.surroundings.scenes import LARGE

DESIGNS_PER_SITE = 4
INVERTER = {"ac_kw": 10, "max_dc_v": 1000, "mpp_v": (160, 900), "max_dc_a": 60}


@cache
def random_plot(seed):
    chance = np.random.default_rng(seed)
    width, depth = chance.uniform((10, 8), (40, 26))
    obstacles = []
    if chance.random() < 0.5:
        parapet = [*box(0, 0, width, depth), (0, 0)]
        obstacles.append({"line": parapet, "height_m": chance.uniform(0.4, 1.3)})
    for _ in range(chance.integers(0, 4)):
        (x, y), (across, deep) = chance.uniform(0, (width, depth)), chance.uniform(0.5, 3.5, 2)
        outline = box(x, y, x + across, y + deep)
        obstacles.append({"outline": outline, "height_m": chance.uniform(1, 3.5), "margin_m": 0.5})
    if chance.random() < 0.5 or not obstacles:
        bearing, radius = chance.uniform(1, 5.3), chance.uniform(1.5, 4)
        away = np.hypot(width, depth) / 2 + radius + chance.uniform(0, 5)
        centre = width / 2 + away * np.sin(bearing), depth / 2 + away * np.cos(bearing)
        obstacles.append({"centre": centre, "radius_m": radius, "height_m": chance.uniform(6, 16)})
    outline = box(0, 0, width, depth)
    return {
        "shape": "polygon",
        "setback_m": 1,
        "parts": [{"outline": outline}],
        "obstacles": obstacles,
    }


def random_design(seed):
    """Return a problem and one of its designs."""
    chance = np.random.default_rng([seed, 1])
    module = LARGE | {
        "orientation": str(chance.choice(["portrait", "landscape"])),
        "cells": str(chance.choice(["half-cut", "full"], p=[0.7, 0.3])),
    }
    content = {
        "weather": {"source": "greensboro"},
        "model": {"kind": "electrical"},
        "plot": random_plot(seed // DESIGNS_PER_SITE),
        "mounting": {
            "kind": str(chance.choice(["fixed", "east-west", "tracker"], p=[0.6, 0.25, 0.15]))
        },
        "module": module,
        "inverter": INVERTER | {"max_dc_v": float(chance.choice([600, 1000, 1500]))},
        "strings": {"coldest_c": -10},
    }
    study = LayoutProblem(Project.from_dict(content))
    shares = {
        "rows": (1, 1),
        "max_shade_pct": (0.3, 1),
        "gap_m": (0, 0.25),
        "clearance_m": (0, 0.2),
    }
    shares |= {"tilt_deg": (0.1, 0.55), "height_m": (0, 0.5), "azimuth_deg": (0.3, 0.7)}
    tried = {
        it.name: it.low + (it.high - it.low) * chance.uniform(*shares.get(it.name, (0, 1)), 1)
        for it in study.variables
    }
    return study, row(study.repair(tried), 0)
