"""The rules for setting out, checked on nothing but the listed modules."""

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse.csgraph import connected_components

from pvdesigner.base.arrays import row
from pvdesigner.base.errors import InputError
from pvdesigner.files.project_file import read_project
from pvdesigner.land.polygon.area import geometry
from pvdesigner.physics.geometry.rows import from_map
from pvdesigner.project.model import Project
from pvdesigner.studies.layout.problem import LayoutProblem
from tests.land.polygon.sites import FARM, box, random_plot
from tests.simulation.surroundings.scenes import LARGE, SMALL, fixed, ideal

KINDS = st.sampled_from(["fixed", "tracker", "east-west"])
WIRED = {
    "inverter": {"ac_kw": 50, "max_dc_v": 1000, "mpp_v": (200, 900)},
    "strings": {"coldest_c": -10, "modules": 12},
}
TURNED = {"shape": "rectangle", "width_m": 90, "depth_m": 60, "row_direction": "turned"}


def problem(plot, module=LARGE, sections=None, **rack):
    rack = {"rows": "auto", "alignment": "grid", "module_gap_m": 0.02} | rack
    project = ideal(plot, module, "toronto-tables", mounting=rack, **sections or {})
    return LayoutProblem(project.with_values({"model.obstacle_shading": False}))


def any_design(study, seed):
    random = np.random.default_rng(seed)
    drawn = {v.name: random.uniform(v.low, v.high, 1) for v in study.variables}
    drawn["rows"] = np.array([study.variables[0].high])
    scored = row(study.evaluate(study.repair(drawn)), 0)
    modules = study.modules(scored)
    assert len(modules) == scored["modules"]
    azimuth_deg = study.layout.placement(scored).azimuth_deg
    return scored, modules, lambda points: from_map(points[..., 0], points[..., 1], azimuth_deg)


@settings(max_examples=20)
@given(st.integers(0, 10_000), KINDS, st.booleans())
def test_modules_stand_in_common_columns_a_clamp_apart_on_buildable_ground(seed, kind, polygon):
    plot = random_plot(np.random.default_rng(seed)) if polygon else TURNED | {"bearing_deg": 160}
    tables = {"table_modules": seed % 3 + 1, "table_gap_m": seed % 2 * 0.3}
    study = problem(plot, (LARGE, SMALL)[seed % 2], kind=kind, **tables)

    _, modules, in_rows = any_design(study, seed)

    columns = np.unique(in_rows(modules.middles)[0].round(5))
    steps = np.diff(columns)
    assert (steps[steps > 1e-4] > modules.along_m + 0.02 - 1e-4).all()
    sides = np.linalg.norm(modules.corners[:, [1, 3]] - modules.corners[:, :1], axis=2)
    np.testing.assert_allclose(sides - (modules.along_m, modules.slant_m), 0, atol=1e-9)
    ground = geometry(study.layout.surface.ground(0).buildable).buffer(2e-6)
    assert shapely.covers(ground, shapely.polygons(modules.corners[..., :2])).all()


def test_clamp_gaps_count_along_the_row_and_up_the_slant_but_not_as_modules():
    # Ten modules need 10 × 1.13 + 9 × 0.02 = 11.48 m.
    for width_m, along in ((11.48, 10), (11.47, 9)):
        study = problem({"shape": "rectangle", "width_m": width_m, "depth_m": 9})
        design = fixed(study.project, 0, 180, 1, 0.5, 0, high=2, rows=1)
        scored, modules = row(study.score(design), 0), study.modules(design)
        assert (scored["modules"], scored["height_m"]) == (2 * along, pytest.approx(4.58))
        assert np.ptp(modules.middles[:, 1]) == pytest.approx(2.28 + 0.02)
        assert scored["energy_mwh"] / scored["incident_mwh"] == pytest.approx(
            study.project.module.power_wp / (1000 * 2.28 * 1.13), rel=1e-5
        )


def test_the_papers_field_has_no_clamp_gaps_or_roads():
    study = problem({"width_m": 45.2, "depth_m": 9}, road_every_m=20)
    assert study.score(fixed(study.project, 20, 180, 1, 0.5, 0, rows=1))["modules"] == 40


@settings(max_examples=16)
@given(
    st.integers(0, 10_000),
    KINDS,
    st.sampled_from([FARM, TURNED]),
    st.sampled_from(["grid", "free"]),
)
def test_tables_hold_whole_strings_and_keep_off_straight_roads(seed, kind, plot, alignment):
    rack = {"table_strings": [2, 1], "table_gap_m": 0.4, "road_every_m": 60, "road_width_m": 4}
    study = problem(plot, sections=WIRED, kind=kind, alignment=alignment, **rack)

    scored, modules, in_rows = any_design(study, seed)

    _, sizes = np.unique([modules.row, modules.table], axis=1, return_counts=True)
    assert set(sizes) <= {12, 24}
    assert scored["unwired_modules"] == 0
    x, roads = in_rows(modules.corners)[0], in_rows(modules.roads)[0]
    edges = np.column_stack([roads.min(axis=1), roads.max(axis=1)])
    np.testing.assert_allclose(np.diff(edges), 4)
    assert not ((x[..., None] > edges[:, 0]) & (x[..., None] < edges[:, 1])).any()
    assert np.diff([x.min(), *edges[:, 0], x.max()]).max() <= 60


def test_shorter_tables_fill_the_end_of_a_row():
    # Two long tables and a short one take 60 × 1.15 − 0.02 + 2 × (0.4 − 0.02) = 69.74 m.
    plot = {"shape": "rectangle", "width_m": 70, "depth_m": 9}
    study = problem(plot, sections=WIRED, table_strings=[1, 2], table_gap_m=0.4)
    modules = study.modules(fixed(study.project, 20, 180, 1, 0.5, 0, rows=1))
    assert np.bincount(modules.table)[1:].tolist() == [24, 24, 12]


@settings(max_examples=12)
@given(st.integers(0, 10_000), st.integers(2, 40))
def test_exactly_the_islands_that_are_too_small_are_left_out(seed, least):
    corners = np.random.default_rng(seed).uniform((0, 0, 2, 3), (50, 50, 9, 12), (8, 4))
    parts = [{"outline": box(x, y, x + wide, y + deep)} for x, y, wide, deep in corners]
    plot = {"shape": "polygon", "parts": parts}
    every, some = problem(plot), problem(plot, min_group_modules=least)
    design = fixed(every.project, 15, 180, 0.6, 0.2, 0.1)

    middles = every.modules(design).middles[:, :2]
    steps = np.abs(middles[:, None] - middles) / (1.15, every.score(design)["pitch_m"][0])
    _, island = connected_components(steps.sum(axis=2) < 1.001)

    kept = np.bincount(island)[island] >= least
    np.testing.assert_allclose(some.modules(design).middles[:, :2], middles[kept])


def test_roads_need_room_between_them():
    with pytest.raises(InputError, match=r"mounting\.road_every_m"):
        Project.from_dict({"mounting": {"road_every_m": 10, "road_width_m": 10}})


def test_a_project_of_format_2_keeps_its_rows_centred_and_closed(tmp_path):
    (tmp_path / "old.toml").write_text(
        'format_version = 2\n[model]\nkind = "electrical"\n[plot]\nshape = "polygon"\n'
        "parts = [{outline = [[0, 0], [12, 0], [12, 3], [7, 3], [7, 6], [0, 6]]}]\n"
    )
    study = LayoutProblem(read_project(tmp_path / "old.toml"))
    modules = study.modules(fixed(study.project, 0, 180, 1, 0.5, 0))
    for number, middle, count in ((1, 6, 10), (2, 3.5, 6)):
        expected = middle + modules.along_m * (np.arange(count) - (count - 1) / 2)
        np.testing.assert_allclose(np.sort(modules.middles[modules.row == number, 0]), expected)
