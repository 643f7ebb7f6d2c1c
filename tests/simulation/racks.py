"""Endless interior rows of any rack under real weather, with the check values' settings."""

from functools import cache

import pvdesigner
from pvdesigner.project.model import Project
from pvdesigner.simulation.climate import load_weather
from pvdesigner.studies.layout.explanation import explain
from pvdesigner.studies.layout.problem import EXTRAS, LayoutProblem
from tests.reference import PVWATTS_LOSSES

FILES = {
    "Golden": "golden_724666_tmy3.epw",
    "Toronto": "toronto_cwec.epw",
    "Singapore": "singapore_iwec.epw",
    "Helsinki": "helsinki_iwec.epw",
}
ENDLESS = PVWATTS_LOSSES | {
    "model.kind": "electrical",
    "model.shading": "linear",
    "plot.width_m": 20_000,
    "plot.depth_m": 20_000,
    "mounting.module_gap_m": 0,
}
BIFACIAL = {"module.bifaciality": 0.8}
ELECTRICAL = {"model.shading": "electrical"}
FULL_CELLS = ELECTRICAL | {"module.cells": "full"}
TRUE_TRACKING = {"mounting.backtracking": False}
RACKS = {
    "fixed": ({}, {"tilt_deg": 25, "gap_m": 4.4479, "azimuth_deg": 180, "clearance_m": 0.5}),
    "mirrors": (
        {"mounting.mirrors": True},
        {"tilt_deg": 35, "gap_m": 4, "azimuth_deg": 180, "clearance_m": 0.5},
    ),
    "tracker": (
        {"mounting.kind": "tracker"},
        {"gap_m": 4.2343, "max_rotation_deg": 60, "axis_azimuth_deg": 180, "clearance_m": 0.5},
    ),
    "east-west": (
        {"mounting.kind": "east-west"},
        {"tilt_deg": 10, "gap_m": 0.3, "ridge_gap_m": 0.05, "azimuth_deg": 90, "clearance_m": 0.1},
    ),
}


@cache
def weather_of(folder, place):
    return load_weather(pvdesigner.load_project("ground-mount", weather=folder / FILES[place]))


class Rows:
    """One design. Dotted keys change the project, and the others the design."""

    def __init__(self, rack, weather, changes=None, base=ENDLESS):
        keys, design = RACKS[rack]
        changes = changes or {}
        dotted = {key: value for key, value in changes.items() if "." in key}
        self.study = LayoutProblem(Project().with_values(base | keys | dotted), weather)
        self.design = {"rows": 10_000, "height_m": 2.28} | design
        self.design |= {key: value for key, value in changes.items() if "." not in key}

    def score(self, name="specific_yield_kwh_kwp"):
        return self.study.score(self.design, EXTRAS)[name][0]

    def hourly(self):
        return explain(self.study, self.design).hourly()

    def stages(self):
        return {it.label: it.remaining_mwh for it in explain(self.study, self.design).stages}

    def light(self, *columns):
        """Return the year's kWh/m² of these columns of the hourly file."""
        hourly = self.hourly()
        return [hourly[f"{name}_w_m2"] @ hourly["weight_h"] / 1000 for name in columns]

    def placement(self):
        return self.study.layout.placement(self.design)


def sized(slant_m):
    """Return the keys of a module whose slant is this long."""
    return {"module.length_m": slant_m, "height_m": slant_m}
