from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely import affinity

import pvdesigner
from pvdesigner.base.arrays import row
from pvdesigner.base.errors import InputError
from pvdesigner.files.project_file import write_project
from pvdesigner.land.polygon.area import geometry
from pvdesigner.project.model import Project
from pvdesigner.simulation.modules import obstacle_shadows, row_shadows
from pvdesigner.studies.layout.explanation import explain
from pvdesigner.studies.layout.problem import LayoutProblem
from tests.land.polygon.sites import FARM, FIELD, HILLS, box, random_plot
from tests.simulation.surroundings.scenes import LARGE, SMALL, fixed, ideal, score

TABLES = "toronto-tables"
YARD = {
    "shape": "polygon",
    "parts": [{"outline": box(0, 0, 12, 16)}],
    "obstacles": [{"outline": box(-2, -5, 9, -3), "height_m": 6}],
}


@pytest.mark.parametrize(
    ("tilt", "azimuth", "gap", "high", "offset", "table", "table_gap", "rows", "modules"),
    [
        (25, 180, 3, 1, 0.15, 1, 0, 27, 3489),
        (20, 205, 4, 2, 0.5, 1, 0, 21, 3950),
        (20, 205, 4, 2, 0.5, 12, 0.3, 19, 3264),
        (0, 90, 3.5, 1, 0.25, 26, 1, 39, 2392),
    ],
)
def test_the_counts_on_the_farm(tilt, azimuth, gap, high, offset, table, table_gap, rows, modules):
    rack = {"table_modules": table, "table_gap_m": table_gap}
    project = ideal(FARM, LARGE, TABLES, mounting=rack)
    design = fixed(project, tilt, azimuth, gap, 0.5, offset, high)
    scored, listed = score(project, design), LayoutProblem(project).modules(design)
    assert (scored.built_rows, scored.modules) == (listed.row.max(), len(listed)) == (rows, modules)


@settings(max_examples=24)
@given(st.integers(0, 10_000), st.sampled_from(["fixed", "tracker", "east-west"]))
def test_no_module_leaves_the_buildable_area_or_overlaps_another(seed, kind):
    random = np.random.default_rng(seed)
    rack = {
        "kind": kind,
        "rows": "auto",
        "table_modules": seed % 4 + 1,
        "table_gap_m": seed % 3 / 5,
    }
    project = ideal(random_plot(random), (LARGE, SMALL)[seed % 2], TABLES, mounting=rack)
    study = LayoutProblem(project.with_values({"model.obstacle_shading": False}))
    drawn = {v.name: random.uniform(v.low, v.high, 1) for v in study.variables}
    scored = row(study.evaluate(study.repair(drawn)), 0)

    modules = study.modules(scored)

    assert len(modules) == scored["modules"]
    sides = np.linalg.norm(modules.corners[:, [1, 3]] - modules.corners[:, :1], axis=2)
    np.testing.assert_allclose(sides - (modules.along_m, modules.slant_m), 0, atol=1e-9)
    outlines = shapely.polygons(modules.corners[..., :2])
    assert shapely.is_ccw(shapely.get_exterior_ring(outlines)).all()
    assert shapely.covers(
        geometry(study.layout.surface.area.buildable).buffer(2e-6), outlines
    ).all()
    inner = shapely.buffer(outlines, -1e-6)
    assert shapely.STRtree(inner).query(inner, "intersects").shape[1] == len(modules)


def turned_plot(plot, angle_deg):
    def turn(points):
        line = affinity.rotate(shapely.LineString(points), -angle_deg, (0, 0))
        return np.array(line.coords).tolist()

    def each(shapes):
        return [it | {"outline": turn(it["outline"])} for it in shapes]

    return plot | {"parts": each(plot["parts"]), "obstacles": each(plot["obstacles"])}


@settings(max_examples=4)
@given(st.floats(1, 359))
def test_turning_the_whole_scene_with_the_sun_changes_nothing(angle):
    def scores(angle):
        hills = [((bearing + angle) % 360, elevation) for bearing, elevation in HILLS]
        rack = {"rows": (1, 100), "azimuth_deg": (190 + angle) % 360}
        project = ideal(turned_plot(YARD, angle), LARGE, TABLES, hills, mounting=rack)
        weather = LayoutProblem(project).weather
        weather = replace(weather, sun_azimuth_deg=(weather.sun_azimuth_deg + angle) % 360)
        design, study = (
            fixed(project, 25, 190 + angle, 1.5, 0.5, 0.2),
            LayoutProblem(project, weather),
        )
        return (row(study.score(design, traced=traced), 0) for traced in (False, True))

    (searched, traced), (searched_turned, traced_turned) = scores(0), scores(angle)
    assert searched_turned["modules"] == searched["modules"]
    assert traced_turned["energy_mwh"] == pytest.approx(traced["energy_mwh"], rel=1e-5)
    assert searched_turned["energy_mwh"] == pytest.approx(searched["energy_mwh"], rel=1e-5)


def test_a_polygon_that_is_a_rectangle_scores_as_one():
    plot = {"shape": "polygon", "parts": [{"outline": box(0, 0, 23, 30)}]}
    real = {"model": {"kind": "electrical"}}
    polygon = ideal(plot, LARGE, **real)
    rectangle = ideal({"shape": "rectangle", "width_m": 23, "depth_m": 30}, LARGE, **real)
    design = fixed(polygon, 30, 180, 1.2, 0.5, 0, rows=7)
    ours, theirs = score(polygon, design), score(rectangle, design)
    assert (ours.modules, ours.built_rows) == (theirs.modules, 7)
    assert ours.energy_mwh == pytest.approx(theirs.energy_mwh, rel=1e-5)
    assert score(polygon, design, traced=True).energy_mwh == pytest.approx(
        ours.energy_mwh, rel=0.004
    )


def test_few_rows_stand_where_the_light_is_and_without_obstacles_at_the_front():
    project = ideal(YARD, LARGE, TABLES)
    design = fixed(project, 25, 180, 1, 0.5, 0, rows=2)
    shaded = LayoutProblem(project).modules(design)
    free = LayoutProblem(project.with_values({"model.obstacle_shading": False})).modules(design)
    assert shaded.corners[..., 1].min() > 9
    assert free.corners[..., 1].min() == pytest.approx(0, abs=1e-9)


def test_the_module_list_has_what_the_shade_limit_keeps():
    project = ideal(YARD, LARGE, TABLES)
    design = fixed(project, 25, 180, 1, 0.5, 0)
    study, limited = LayoutProblem(project), design | {"max_shade_pct": 8}
    every, kept = study.modules(design), study.modules(limited)
    assert 0 < len(kept) == (every.shade_loss_pct <= 8).sum() == score(project, limited).modules
    assert len(kept.left_out) == len(every) - len(kept) > 0
    # Only in a single row has every table the same light, so that a plain mean is the field's loss.
    single = design | {"rows": 1}
    assert study.modules(single).shade_loss_pct.mean() == pytest.approx(
        score(project, single).obstacle_loss_pct, rel=1e-4
    )


@pytest.mark.parametrize("traced", [False, True])
def test_a_design_with_no_module_is_infeasible(traced):
    project = ideal(YARD, LARGE, TABLES, mounting={"rows": (1, 100), "max_shade_pct": (0, 9)})
    for change in (
        {"max_shade_pct": 0, "azimuth_deg": 200},
        {"height_m": 22.8, "max_shade_pct": 5},
    ):
        scored = score(project, fixed(project, 25, 180, 1, 0.5, 0) | change, traced=traced)
        assert (scored.modules, scored.energy_mwh, scored.feasible) == (0, 0, False)
        assert "plot.parts" in scored.breaks


def test_a_design_outside_the_bounds_scores_as_it_would_within_them():
    narrow = ideal(YARD, LARGE, TABLES)
    wide = narrow.with_values({"mounting.clearance_m": (0, 9), "mounting.azimuth_deg": (45, 135)})
    design = fixed(narrow, 40, 90, 1, 3, 0.1, high=2)
    assert score(narrow, design).usable == pytest.approx(score(wide, design).usable, rel=5e-4)


def test_a_typed_design_without_an_offset_gets_the_best_of_sixteen(cli, tmp_path):
    project = ideal(FIELD | {"obstacles": []}, LARGE, TABLES)
    design = fixed(project, 25, 170, 3, 0.5, 0)
    tried = pvdesigner.evaluate(project, [design | {"offset": n / 16} for n in range(16)])
    write_project(project, tmp_path / "p.toml")
    typed = pd.DataFrame([design]).drop(columns=["offset", "max_shade_pct"])
    typed.to_csv(tmp_path / "d.csv", index=False)

    status, *_ = cli("evaluate", tmp_path / "p.toml", tmp_path / "d.csv", "-o", tmp_path / "o.csv")

    found = pd.read_csv(tmp_path / "o.csv").iloc[0]
    assert status == 0
    assert found.modules == tried.modules.max() > tried.modules.min()
    assert found.max_shade_pct == 100


@pytest.mark.parametrize(
    ("plot", "changes"),
    [
        (YARD, {"module.bifaciality": 0.8, "model.export_limit_kw": 15}),
        (YARD, {"mounting.kind": "tracker", "module.bifaciality": 0.8}),
        (YARD, {"mounting.kind": "east-west", "model.shading": "linear"}),
        ({"shape": "rectangle", "width_m": 20, "depth_m": 20, "slope_deg": 8}, {}),
        ({"shape": "rectangle", "width_m": 20, "depth_m": 20}, {"mounting.mirrors": True}),
    ],
)
def test_search_trace_and_hourly_file_agree_with_every_loss_on(plot, changes):
    project = ideal(plot, LARGE, horizon=HILLS, model={"kind": "electrical"}).with_values(changes)
    study = LayoutProblem(project)
    design, winter = study.layout.typical(), ["winter_energy_mwh"]
    searched, traced = (row(study.score(design, winter, traced=it), 0) for it in (False, True))
    explained = explain(study, design, traced=True)
    hourly, labels = explained.hourly(), [stage.label for stage in explained.stages]

    assert searched["energy_mwh"] == pytest.approx(traced["energy_mwh"], rel=0.01)
    assert searched["winter_energy_mwh"] == pytest.approx(traced["winter_energy_mwh"], rel=0.03)
    assert searched["obstacle_loss_pct"] == pytest.approx(traced["obstacle_loss_pct"], abs=1)
    assert hourly["energy_kwh"].sum() / 1000 == pytest.approx(traced["energy_mwh"])
    assert traced["searched_energy_mwh"] == searched["energy_mwh"]
    assert explain(study, design).monthly_mwh.sum() == pytest.approx(searched["energy_mwh"], 1e-5)
    order = ["Far horizon", "Row shading of the sky", *["Obstacles"] * (plot is YARD)]
    assert [label for label in labels if label in order] == order
    hills = np.interp(hourly["sun_azimuth_deg"], *np.transpose(HILLS), period=360)
    hidden = hourly["sun_elevation_deg"] <= hills
    assert hourly["dni_w_m2"][hidden].max() > 500
    assert (hourly["front_w_m2"] <= 1.5 * hourly["dhi_w_m2"] + 10)[hidden].all()


@pytest.mark.parametrize("algorithm", ["nsga2", "reference"])
def test_a_search_leaves_out_modules_that_do_not_pay(algorithm):
    rack = {"rows": "auto", "modules_high": 1, "azimuth_deg": 180, "clearance_m": 0.5}
    search = {"first_objective": "energy", "second_objective": "specific-yield"}
    project = ideal(YARD, LARGE, TABLES, mounting=rack, search=search)
    front = pvdesigner.optimize(project, algorithm, 1500, seed=1)
    again, full = (
        pvdesigner.evaluate(project, it) for it in (front, front.assign(max_shade_pct=100))
    )
    np.testing.assert_allclose(again.energy_mwh, front.energy_mwh, rtol=1e-6)
    assert front.feasible.all()
    assert (front.modules < full.modules).any()


def test_shadows_fall_away_from_the_sun_and_are_as_long_as_their_cause_is_high_at_45_degrees():
    project = ideal(YARD, LARGE, TABLES)
    modules = LayoutProblem(project).modules(fixed(project, 30, 180, 20, 0.5, 0))
    walls = obstacle_shadows(project.plot.obstacles, 45, 180)
    assert (walls[..., 1].min(), walls[..., 1].max()) == pytest.approx((-5, 3))
    top = 2.28 * np.cos(np.radians(30)) + 0.5 + 2.28 / 2
    np.testing.assert_allclose(row_shadows(modules, 45, 180)[0, :, 1], [0.5, 0.5, top, top])
    assert len(row_shadows(modules, -1, 180)) == 0


def test_what_a_polygon_or_a_trace_cannot_do_is_refused_with_its_key():
    yard = ideal(YARD, LARGE, TABLES)
    vast = yard.with_values(
        {"plot.parts": [{"outline": box(0, 0, 2500, 2500)}], "plot.obstacles": []}
    )
    sunlight = Project()
    for attempt, words in [
        (lambda: yard.with_values({"model.kind": "incident"}), "plot.shape"),
        (lambda: yard.with_values({"mounting.mirrors": True}), "rectangular"),
        (lambda: LayoutProblem(vast).modules(fixed(vast, 20, 180, 1, 1, 0, rows=999)), "1,000,000"),
        (
            lambda: score(sunlight, LayoutProblem(sunlight).layout.typical(), traced=True),
            "model.kind",
        ),
    ]:
        with pytest.raises(InputError, match=words):
            attempt()
