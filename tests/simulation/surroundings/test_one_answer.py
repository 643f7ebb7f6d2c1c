"""The search against the traced year, where they used to differ."""

import numpy as np
import pandas as pd
import pytest

import pvdesigner
from pvdesigner.base.threads import limit_threads
from pvdesigner.files.project_file import read_project
from pvdesigner.studies.layout.problem import LayoutProblem
from tests.land.polygon.sites import box
from tests.simulation.surroundings.random_projects import EVENING, differences_pct
from tests.simulation.surroundings.scenes import LARGE, SMALL, fixed, ideal

REAL = {"kind": "electrical"}


def both(project, designs):
    return (pvdesigner.evaluate(project, designs, traced=it) for it in (False, True))


@pytest.mark.parametrize("seed", range(8))
def test_random_projects_are_searched_as_they_are_traced(seed):
    """The benchmark ``agreement`` runs 300."""
    assert np.abs(differences_pct(seed)).max() < 1


def test_a_tall_building_to_the_west_takes_the_evenings_income():
    building = {"outline": box(-14, -10, -4, 30), "height_m": 20}
    plot = {"shape": "polygon", "parts": [{"outline": box(0, 0, 14, 12)}], "obstacles": [building]}
    project = ideal(plot, LARGE, model=REAL, tariff=EVENING, costs={"price_per_kwh": 0.05})
    design = fixed(project, 25, 200, 1.5, 0.5, 0)

    searched, traced = both(project, design)
    free = pvdesigner.evaluate(project.with_values({"model.obstacle_shading": False}), design)

    assert searched.income_per_year[0] == pytest.approx(traced.income_per_year[0], rel=0.01)
    assert searched.value_per_kwh[0] < 0.85 * free.value_per_kwh[0]


@pytest.mark.parametrize(
    ("size", "module", "tilt", "gap"),
    [((30, 12), LARGE, 60, 1), ((30, 12), LARGE, 35, 1), ((3.8, 3), SMALL, 75, 0)],
)
def test_gaps_between_tables_are_scored_as_they_are_traced(size, module, tilt, gap):
    plot = {"shape": "polygon", "parts": [{"outline": box(0, 0, *size)}]}
    project = ideal(plot, module, model=REAL, mounting={"rows": "auto", "table_gap_m": 0.3})
    searched, traced = both(project, fixed(project, tilt, 180, gap, 0.5, 0.1, high=2))
    assert searched.energy_mwh[0] == pytest.approx(traced.energy_mwh[0], rel=0.01)


def test_a_faint_shadow_does_not_move_rows_to_where_they_yield_more():
    # Three rows hold as much before the short one as around it, where they shade each other less.
    outline = [(0, 0), (20, 0), (20, 6), (5, 6), (5, 9), (20, 9), (20, 12), (0, 12)]
    post = {"centre": (10, -9), "radius_m": 0.3, "height_m": 4}
    plot = {"shape": "polygon", "parts": [{"outline": outline}], "obstacles": [post]}
    project = ideal(plot, LARGE, "toronto-tables")
    design = fixed(project, 35, 180, 3 - 2.28 * np.cos(np.radians(35)), 0.5, 0, rows=3)

    shaded, free = (
        pvdesigner.evaluate(project.with_values({"model.obstacle_shading": it}), design)
        for it in (True, False)
    )

    assert shaded.modules[0] == free.modules[0]
    assert shaded.energy_mwh[0] < free.energy_mwh[0]


def test_scores_depend_neither_on_the_threads_nor_on_what_was_scored_before():
    project = read_project("warehouse-roof").with_alternative("base")
    random, study = np.random.default_rng(0), LayoutProblem(project)
    designs = study.repair({v.name: random.uniform(v.low, v.high, 40) for v in study.variables})
    study.evaluate(designs | {"rows": designs["rows"][::-1], "max_shade_pct": np.full(40, 3.0)})
    try:
        limit_threads(3)
        shared = pd.DataFrame(study.evaluate(designs))
        limit_threads(1)
        alone = pd.DataFrame(LayoutProblem(project).evaluate(designs))
    finally:
        limit_threads(None)
    pd.testing.assert_frame_equal(shared, alone, check_exact=True)
