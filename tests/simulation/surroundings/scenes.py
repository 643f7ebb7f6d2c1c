"""Projects with nothing between the light and the yield but shade."""

import pvdesigner
from pvdesigner.files.weather import choose_weather
from pvdesigner.project.model import Project
from tests.land.polygon.sites import FIELD, HILLS, ROOF

LARGE = {"length_m": 2.28, "width_m": 1.13, "orientation": "portrait", "cells_long": 12}
SMALL = {"length_m": 1.72, "power_wp": 430, "orientation": "landscape", "cells_long": 9}
FULL = {"length_m": 1.72, "power_wp": 400, "cells": "full", "cells_long": 10}
IDEAL = {"kind": "electrical", "sky": "isotropic", "albedo": 0} | dict.fromkeys(
    ("glass_reflection", "cell_temperature", "system_losses", "inverter_losses", "clipping"), False
)
GOLDEN, ZURICH, SYDNEY = "golden_724666_tmy3.epw", "zurich_kloten_meteonorm.epw", "sydney_iwec.epw"
CLOSE = {"alignment": "free", "module_gap_m": 0, "gap_m": (0.8, 2.5)}
ROWS_ONLY = {"model.obstacle_shading": False, "model.horizon_shading": False}

# From a separate ray tracer: the modules, and in kWh/m² the light among rows only, the light, and
# then the same two as usable light.
REFERENCE = {
    "A": (ROOF, SMALL, GOLDEN, (), (10, 180, 0.5, 0.1, 0.05), (160, 1720.5, 1628.2, 1715.6, 1599)),
    "B": (ROOF, SMALL, GOLDEN, (), (25, 200, 1.2, 0.2, 0.3), (103, 1755.3, 1684.6, 1746.4, 1653.2)),
    "C": (ROOF, SMALL, SYDNEY, (), (15, 10, 0.6, 0.2, 0.2), (136, 1731.8, 1680.6, 1728.4, 1663.4)),
    "D": (ROOF, FULL, ZURICH, (), (15, 180, 1, 0.2, 0.2), (126, 1228.2, 1171.8, 1201.2, 1116.4)),
    "E": (FIELD, LARGE, ZURICH, (), (25, 180, 3, 0.8, 0.15), (453, 1244.4, 1131.6, 1238.7, 1123.1)),
    "F": (FIELD, LARGE, ZURICH, HILLS,
          (25, 180, 3, 0.8, 0.15), (453, 1244.4, 1095.1, 1238.7, 1088)),
}  # fmt: skip


def ideal(plot, module, weather="greensboro", horizon=(), **sections):
    content = {"plot": plot, "module": module, "model": IDEAL, "horizon": {"points": horizon}}
    content |= {"mounting": {"rows": (1, 100), "clearance_m": (0.1, 1)}, **sections}
    content["mounting"] = CLOSE | content["mounting"]
    return choose_weather(Project.from_dict(content), weather).project


def fixed(project, tilt, azimuth, gap, clearance, offset, high=1, **others):
    return {
        "rows": 100,
        "height_m": high * project.module.slant_m,
        "tilt_deg": tilt,
        "gap_m": gap,
        "azimuth_deg": azimuth,
        "clearance_m": clearance,
        "offset": offset,
        "max_shade_pct": 100,
    } | others


def reference(name, weather_dir):
    """Return a scene's project, design and expected figures."""
    plot, module, weather, horizon, design, expected = REFERENCE[name]
    project = ideal(plot, module, weather_dir / weather, horizon)
    return project, fixed(project, *design), expected


def score(project, design, **options):
    """Return the design's columns, with ``light`` and ``usable`` in kWh/m²."""
    scored = pvdesigner.evaluate(project, design, **options).iloc[0].copy()
    area = max(scored.modules, 1) * project.module.length_m * project.module.width_m
    scored["light"] = 1000 * scored.incident_mwh / area
    scored["usable"] = scored.specific_yield_kwh_kwp
    return scored
