"""Strings in shade: the traced power against pvlib's cells, and the search against the trace."""

import numpy as np
import pandas as pd
import pytest

import pvdesigner
from pvdesigner.land.polygon.area import walls
from pvdesigner.studies.layout.explanation import explain
from pvdesigner.studies.layout.problem import LayoutProblem
from tests.land.polygon.sites import box
from tests.simulation.surroundings import tracer
from tests.simulation.surroundings.scenes import LARGE, fixed, ideal
from tests.wiring.cells import string_w
from tests.wiring.shaded_sites import random_design

INVERTER = {"ac_kw": 10, "max_dc_v": 1000, "mpp_v": (100, 900), "max_dc_a": 60}
ONLY_LOW_LIGHT = {"model.system_losses": True}
"""The other losses are the same share with and without shade."""
WINTER_DAY, SPRING_DAY = 352, 80
# The modules, the plot's sides, an obstacle, the rows and their tilt and gap, and a sunny day.
PATTERNS = {
    "a chimney on half-cut modules in portrait": (
        LARGE, (14, 2.6), {"outline": box(6, -1.6, 7, -0.8), "height_m": 3}, (1, 25, 1), SPRING_DAY
    ),
    "the row ahead on full cells": (
        LARGE | {"cells": "full"}, (14, 6), None, (2, 30, 1.3), WINTER_DAY
    ),
    "a wall's end on half-cut modules in landscape": (
        LARGE | {"orientation": "landscape"}, (23.5, 1.6),
        {"line": [(-2, -1.5), (9, -1.5)], "height_m": 1.7}, (1, 15, 1), WINTER_DAY,
    ),
}  # fmt: skip


def substrings(cells, module):
    """Sort cells (modules, up, across) into (substrings, halves, cells)."""
    upright = cells if module.orientation == "portrait" else cells.swapaxes(1, 2)
    halves = 2 if module.cells == "half-cut" else 1
    parts = upright.reshape(len(cells), halves, 12, 3, 2).transpose(0, 3, 1, 2, 4)
    return parts.reshape(-1, halves, 24)


def kept_by_pvlib(plan, weather, records):
    """Return the share of its unshaded energy that the plant keeps, cell by cell."""
    module, corners = plan.rules.project.module, plan.modules.corners
    solid = np.vstack([corners, tracer.upright(walls(plan.rules.project.shading_obstacles))])
    normal = np.cross(corners[0, 1] - corners[0, 0], corners[0, 3] - corners[0, 0])
    normal *= np.sign(normal[2]) / np.linalg.norm(normal)
    spiral = np.arange(600)
    sky = tracer.toward(np.degrees(np.arcsin((spiral + 0.5) / 600)), spiral * 137.508)
    points = tracer.grid_on(corners, 1, 4).reshape(-1, 3)
    seen = [1 - tracer.blocked(points, ray, solid).reshape(-1, 4).mean(axis=1) for ray in sky]
    view = np.average(seen, axis=0, weights=np.maximum(sky @ normal, 0))[:, None, None]

    long = 24 if module.cells == "half-cut" else 12
    across, up = (6, long) if module.orientation == "portrait" else (long, 6)
    points, shaded, free = tracer.grid_on(corners, 2 * across, 4 * up).reshape(-1, 3), 0, 0
    for at in records:
        sun = tracer.toward(weather.sun_elevation_deg[at], weather.sun_azimuth_deg[at])
        beam, diffuse = (
            weather.dni[at] * max(normal @ sun, 0),
            weather.dhi[at] * (1 + normal[2]) / 2,
        )
        dark = tracer.blocked(points, sun, solid).reshape(-1, up, 4, across, 2).mean(axis=(2, 4))
        light = np.round(beam * (1 - dark) + diffuse * view) + 0.1
        for string in range(len(plan)):
            cells = substrings(light[plan.string == string], module)
            shaded += string_w(cells)
            free += string_w(np.full(cells.shape, beam + diffuse + 0.1))
    return shaded / free


@pytest.mark.parametrize("pattern", PATTERNS)
def test_a_shaded_string_loses_what_its_cells_do_in_pvlib(pattern):
    module, sides, obstacle, (rows, tilt, gap), day = PATTERNS[pattern]
    plot = {"shape": "polygon", "setback_m": 0, "parts": [{"outline": box(0, 0, *sides)}]}
    plot["obstacles"] = [obstacle] if obstacle else []
    project = ideal(plot, module, inverter=INVERTER, strings={"coldest_c": -10})
    project = project.with_values(ONLY_LOW_LIGHT)
    unshaded = project.with_values({"model.shading": "none", "model.obstacle_shading": False})
    design = fixed(project, tilt, 180, gap, 0.1, 0.02, rows=rows)
    study = LayoutProblem(project)
    weather = study.weather
    records = np.flatnonzero((weather.day_of_year == day) & (weather.ghi > 0))

    plan = study.string_plan(design)
    shaded, free = (
        explain(it, design, traced=True).hourly()["dc_power_kw"][records].sum()
        for it in (study, LayoutProblem(unshaded))
    )

    expected = kept_by_pvlib(plan, weather, records)
    assert (len(plan), expected < 0.93) == (rows, True)
    assert shaded / free == pytest.approx(expected, rel=0.01)


def searched_over_traced(study, design):
    scored = study.score(design, traced=True)
    return float(scored["searched_energy_mwh"][0] / scored["energy_mwh"][0])


@pytest.mark.parametrize("seed", range(180, 188))
def test_the_search_follows_the_traced_strings(seed):
    assert searched_over_traced(*random_design(seed)) == pytest.approx(1, abs=0.015)


def test_one_string_through_lit_and_buried_rows(data_dir):
    folder = data_dir / "faults/projects"

    scored = pvdesigner.evaluate(
        folder / "tiny_plot.toml", pd.read_csv(folder / "tiny_plot.csv"), traced=True
    )

    assert scored.searched_energy_mwh[0] == pytest.approx(scored.energy_mwh[0], rel=0.03)


@pytest.mark.parametrize("traced", [False, True])
def test_optimisers_win_back_energy_in_shade(traced):
    study, design = random_design(45)
    ideal_inverter = {"model.clipping": False, "model.inverter_losses": False}

    strings, optimisers = (
        pvdesigner.evaluate(
            study.project.with_values(ideal_inverter | {"inverter.kind": kind}),
            design,
            traced=traced,
        ).specific_yield_kwh_kwp[0]
        for kind in ("string", "optimisers")
    )

    assert 1.01 < optimisers / strings < 1.08
