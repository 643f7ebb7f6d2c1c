"""Small fields on made-up ground."""

import io

import numpy as np
import pandas as pd

import pvdesigner
from pvdesigner.files.module_lists import module_list
from pvdesigner.project.model import Project
from pvdesigner.studies.layout.problem import LayoutProblem

SIZE_M = (120, 90)
GROUNDS = {
    "level": lambda east, north: 0 * east + 300,
    "gentle": lambda east, north: (
        1.6 * np.sin(east / 22 + 1) + 1.5 * np.sin(north / 14 + east / 70)
    ),
    "rolling": lambda east, north: 3.2 * np.sin(east / 26) + 3.2 * np.cos(north / 17 - east / 90),
    "bowl": lambda east, north: ((east - 60) ** 2 + (north - 45) ** 2 * 1.6) / 900,
    "north slope": lambda east, north: -0.12 * north + 0.06 * east + np.sin(east / 20),
}
RACKS = {
    "fixed": {"modules_high": [2, 2], "azimuth_deg": [90, 270]},
    "tracker": {"kind": "tracker"},
    "east-west": {"kind": "east-west"},
}
DESIGNS = {
    "fixed": {"height_m": 4.58, "tilt_deg": 25, "gap_m": 4.85, "azimuth_deg": 180},
    "tracker": {"height_m": 2.28, "gap_m": 3.5, "axis_azimuth_deg": 180, "max_rotation_deg": 60},
    "east-west": {
        "height_m": 2.28,
        "tilt_deg": 12,
        "gap_m": 1.0,
        "azimuth_deg": 90,
        "ridge_gap_m": 0.05,
    },
}
PLAIN_LIGHT = {"model.sky": "isotropic", "model.albedo": 0}


def heights(ground, step_m=5):
    east, north = np.meshgrid(*(np.arange(-40, size + 41, step_m) for size in SIZE_M))
    found = GROUNDS.get(ground, ground)(east, north)
    return {"terrain.origin_m": (-40, -40), "terrain.step_m": step_m, "terrain.heights_m": found}


def site(kind="fixed", ground=None, **changes):
    wide, deep = SIZE_M
    rack = {"clearance_m": [0.8, 0.8], "table_modules": 12, "table_gap_m": 0.3, **RACKS[kind]}
    project = Project.from_dict(
        {
            "weather": {"source": "greensboro"},
            "plot": {
                "shape": "polygon",
                "parts": [{"outline": [(0, 0), (wide, 0), (wide, deep), (0, deep)]}],
            },
            "mounting": rack,
            "module": {
                "length_m": 2.28,
                "width_m": 1.13,
                "power_wp": 560,
                "orientation": "portrait",
            },
            "model": {"kind": "electrical"},
            "limits": {"top_height_m": 6, "slope_along_pct": 40, "slope_across_pct": 40},
        }
    )
    return project.with_values((heights(ground) if ground else {}) | changes)


def design(project, **changes):
    return {
        "rows": 500,
        "clearance_m": 0.8,
        "offset": 0.1,
        "max_shade_pct": 100,
        "dc_ac_ratio": 1.2,
        **DESIGNS[project.mounting.kind],
        **changes,
    }


def score(project, traced=False, **changes):
    return pvdesigner.evaluate(project, design(project, **changes), traced=traced).iloc[0]


def exported(project, **changes):
    """Return the module list as its file gives it."""
    text = module_list("modules.csv", LayoutProblem(project), design(project, **changes))
    return pd.read_csv(io.StringIO(text))
