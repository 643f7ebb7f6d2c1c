"""The wiring rules on random projects, judged by the exported module list and the datasheets."""

import io
import math

import numpy as np
import pandas as pd
import pytest
import shapely

import pvdesigner
from pvdesigner.base.arrays import row
from pvdesigner.files.module_lists import module_list
from pvdesigner.land.roofs.shapes import hip_roof
from pvdesigner.project.module import PRESETS
from pvdesigner.simulation.wiring.cables import lay_cables
from pvdesigner.studies.layout.problem import LayoutProblem
from tests.land.polygon.sites import ROOF, box
from tests.wiring.equipment import DESIGN_C, HUAWEI_40, inputs, wired

BASE = pvdesigner.load_project("ground-mount")
PROJECTS = 200


def random_plot(chance):
    width, depth = chance.uniform((9, 9), (55, 40))
    if (kind := chance.random()) < 0.4:
        return {"plot.width_m": width, "plot.depth_m": depth}
    if kind < 0.44:
        return {f"plot.{key}": value for key, value in ROOF.items()}
    corners = np.array(box(0, 0, width, depth)) + chance.uniform(-2, 2, (4, 2))
    x, y = chance.uniform(0, (width, depth))
    return {
        "plot.shape": "polygon",
        "plot.setback_m": 0.5,
        "plot.parts": [{"outline": corners.tolist()}],
        "plot.keep_outs": [{"outline": box(x, y, x + 3, y + 4)}],
    }


def random_sheet(chance):
    """Return the keys of a module and an inverter that can be wired."""
    sheet = dict(list(PRESETS.values())[chance.integers(len(PRESETS))])
    kind = chance.choice(["string", "optimisers", "micro"], p=[0.7, 0.15, 0.15])
    mppts, each = int(chance.integers(1, 7)), int(chance.integers(1, 4))
    input_a, ratings = chance.uniform(19, 60), chance.uniform(3, 15 * mppts, chance.choice([1, 3]))
    top_v, mpp_v = chance.choice([600, 1000, 1500]), (chance.uniform(80, 280), 550)
    if kind == "optimisers":
        top_v, mpp_v = 1000, (750, 750)
    if kind == "micro":
        mppts, each, top_v, mpp_v = int(chance.choice([1, 2, 4])), 1, 65, (22, 55)
        ratings = mppts * chance.uniform(0.3, 0.5, 1)
    return sheet | inputs(mppts, each, input_a) | {
        "inverter.kind": str(kind),
        "inverter.ac_kw": ratings.round(2).tolist(),
        "inverter.max_dc_v": float(top_v),
        "inverter.mpp_v": mpp_v,
        "inverter.max_dc_a": mppts * input_a,
        "strings.coldest_c": chance.uniform(-30, 5),
        "strings.max_v": chance.choice([800.0, 1500.0]),
        "model.dc_ac_ratio": chance.uniform(1, 1.5),
    }  # fmt: skip


def random_job(seed):
    chance = np.random.default_rng(seed)
    sheet = random_sheet(chance)
    rack = {
        "mounting.kind": str(chance.choice(["fixed", "tracker", "east-west"])),
        "module.orientation": str(chance.choice(["portrait", "landscape"])),
        "strings.equal_lengths": bool(chance.random() < 0.15),
    }
    if chance.random() < 0.15 and sheet["inverter.kind"] == "string":
        rack["mounting.table_strings"] = [2, 1]
    study = LayoutProblem(BASE.with_values(sheet | rack | random_plot(chance)))
    tried = {it.name: chance.uniform(it.low, it.high, 12) for it in study.variables}
    scored = study.try_out(tried)
    return sheet, study, row(scored, int(scored["feasible"].argmax()))


def check_rules(listed, sheet, scored, *, equal_lengths):
    """``sheet`` holds the datasheets' values, and ``scored`` the design's columns."""
    module = {key.partition(".")[2]: value for key, value in sheet.items()}
    kind, power_kw, mppts = module["kind"], module["power_wp"] / 1000, module["mppts"]
    face = np.unique(listed[["tilt_deg", "azimuth_deg"]].round(3), axis=0, return_inverse=True)[1]
    table = np.column_stack([listed.string, listed.inverter, listed.mppt])
    faces = face * (kind != "optimisers")
    strings, length = np.unique(np.column_stack([table, faces]), axis=0, return_counts=True)

    # Each string has one inverter, input and face, and no number is skipped.
    assert strings[:, 0].tolist() == list(range(1, scored["strings"] + 1))
    assert set(strings[:, 1]) == set(range(1, scored["inverters"] + 1))
    assert (len(listed), length.max()) == (scored["modules"], scored["string_modules"])
    used, on_input, count = np.unique(
        strings[:, 1:3], axis=0, return_inverse=True, return_counts=True
    )
    assert 1 <= used[:, 1].min() <= used[:, 1].max() <= mppts
    assert count.max() <= module["strings_per_mppt"]

    rear = 1 + 0.1 * module["bifaciality"]
    if kind == "optimisers":
        shortest, longest = 8, min(25, int(6 / power_kw))
        current_a = rear * length * 1000 * power_kw / 750
    else:
        cold_v = module["voc_v"] * (
            1 + module["voc_coefficient_pct_k"] / 100 * (module["coldest_c"] - 25)
        )
        hot_v = module["vmp_v"] * (1 + module["temperature_coefficient_pct_k"] / 100 * 45)
        top_v = min(module["max_dc_v"], module["max_system_v"], module["max_v"])
        shortest, longest = math.ceil(module["mpp_v"][0] / hot_v), int(top_v / cold_v)
        current_a = np.full(len(length), rear * module["imp_a"])
        assert scored["string_voc_v"] == pytest.approx(length.max() * cold_v)
        assert len(np.unique(np.column_stack([strings[:, 1:], length]), axis=0)) == len(used)
    assert shortest <= length.min() <= length.max() <= longest
    assert np.bincount(on_input, current_a).max() <= module["max_mppt_a"]
    if not equal_lengths:
        assert scored["unwired_modules"] < 2 * shortest + 2

    rating_kw = scored["ac_kw"] / scored["inverters"]
    assert np.isclose(module["ac_kw"], rating_kw).any()
    if kind == "string":
        per_input = min(module["strings_per_mppt"], int(module["max_mppt_a"] / current_a[0]))
        alike = np.unique(np.column_stack([strings[:, 3], length]), axis=0, return_counts=True)[1]
        least = math.ceil(np.ceil(alike / per_input).sum() / mppts)
        allowed = np.arange(least, len(length) + 1)
        misses = np.abs(len(listed) * power_kw / (allowed * rating_kw) - module["dc_ac_ratio"])
        assert scored["inverters"] == allowed[misses.argmin()]


@pytest.mark.parametrize("first", range(0, PROJECTS, 50))
def test_every_feasible_design_keeps_the_wiring_rules(first):
    checked = 0
    for seed in range(first, first + 50):
        sheet, study, scored = random_job(seed)
        if scored["feasible"]:
            listed = pd.read_csv(io.BytesIO(as_bytes(module_list("list.csv", study, scored))))
            check_rules(listed, sheet, scored, equal_lengths=has_one_length(study.project))
            checked += 1

    assert checked >= 45


def has_one_length(project):
    return project.strings.equal_lengths or project.mounting.table_strings != "off"


def as_bytes(content):
    return content.encode() if isinstance(content, str) else content


def longest_step_m(plan):
    steps = np.diff(plan.modules.middles[plan.order], axis=0)
    return np.delete(np.linalg.norm(steps, axis=1), plan.first[1:] - 1).max()


def test_in_the_open_strings_keep_the_shaded_tier_apart_and_step_only_to_the_next_row():
    study = LayoutProblem(wired(inverter=HUAWEI_40))

    plan = study.string_plan(DESIGN_C | {"rows": 10, "height_m": 4.56})

    behind_a_row = (plan.modules.tier == 1) & (plan.modules.row > 1)
    assert len(np.unique(np.column_stack([plan.string, behind_a_row]), axis=0)) <= len(plan) + 1
    assert longest_step_m(plan) < 1.05 * (4 + 4.56 * math.cos(math.radians(25)))
    for inverter in range(plan.inverters):  # The field is 100 m by 80 m, for 20 inverters.
        own = plan.modules.middles[plan.inverter[plan.string] == inverter]
        assert np.ptp(own[:, 0]) * np.ptp(own[:, 1]) < 100 * 80 / 5


def test_among_obstacles_shaded_modules_share_strings():
    roof = {f"plot.{key}": value for key, value in ROOF.items()}
    study = LayoutProblem(wired(inverter=HUAWEI_40, changes=roof))
    design = {"tilt_deg": 10, "gap_m": 0.8, "clearance_m": 0.1, "rows": 50, "max_shade_pct": 100}

    plan = study.string_plan(DESIGN_C | design)

    loss_pct = plan.modules.shade_loss_pct
    row_by_row = np.repeat(np.arange(len(plan)), plan.length)

    def spread(string):
        return pd.Series(loss_pct).groupby(string).std().mean()

    assert spread(plan.string) < 0.8 * spread(row_by_row)
    assert longest_step_m(plan) < 12


@pytest.mark.parametrize("alternative", ["base", "Tracker"])
def test_on_the_farm_strings_keep_to_their_tables_and_inverters_stand_by_a_road(alternative):
    project = pvdesigner.load_project("solar-farm").with_alternative(alternative)
    study = LayoutProblem(project.with_values({"model.obstacle_shading": False}))

    plan = study.string_plan(study.layout.typical())

    modules, places = plan.modules, shapely.points(lay_cables(plan).inverters)
    assert len(np.unique(np.c_[plan.string, modules.row, modules.table], axis=0)) == len(plan)
    to_road_m = shapely.distance(places, shapely.MultiPolygon(shapely.polygons(modules.roads)))
    assert np.mean(to_road_m < 4) > 0.9
    assert shapely.contains(shapely.Polygon(project.plot.parts[0].outline), places).all()
    assert len(set(places)) == plan.inverters


@pytest.mark.parametrize("seed", range(12))
def test_the_faces_of_a_house_keep_the_wiring_rules(seed):
    chance = np.random.default_rng([seed, 2])
    sheet, footprint = random_sheet(chance), box(0, 0, *chance.uniform((14, 10), (24, 14)))
    parts = hip_roof(footprint, chance.uniform(20, 45), 5)
    house = pvdesigner.load_project("house").with_values({"battery.kwh": 0})
    study = LayoutProblem(house.with_values(sheet | {"plot.parts": parts, "plot.obstacles": ()}))
    tried = {it.name: chance.uniform(it.low, it.high, 8) for it in study.variables}

    scored = study.try_out(tried)

    design = row(scored, int(scored["feasible"].argmax()))
    listed = pd.read_csv(io.BytesIO(as_bytes(module_list("list.csv", study, design))))
    assert design["feasible"]
    check_rules(listed, sheet, design, equal_lengths=False)
