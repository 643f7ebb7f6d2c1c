"""Flush modules on roofs, against a ray tracer, PVWatts and what must hold on any roof."""

from dataclasses import fields, replace
from functools import cache

import ezdxf
import numpy as np
import pandas as pd
import pytest
import shapely

import pvdesigner
from pvdesigner.base.errors import InputError
from pvdesigner.files.module_lists import module_table
from pvdesigner.land.roofs import shapes
from pvdesigner.mountings.drawing.shapes import ShapeRole
from pvdesigner.project.inverters import INVERTERS
from pvdesigner.project.model import Project
from pvdesigner.project.polygon import Obstacle, Part
from pvdesigner.simulation.drawing.roof_section import RoofSection
from pvdesigner.studies.layout.explanation import explain
from pvdesigner.studies.layout.problem import LayoutProblem
from tests.reference import PVWATTS_LOSSES
from tests.simulation.plants import greensboro
from tests.simulation.pvwatts import GREENSBORO, pvwatts
from tests.simulation.roof import tracer
from tests.simulation.roof.houses import random_house, scanned_npv

HOUSE = pvdesigner.load_project("house")
SMALL = {"module.power_wp": 430, "module.length_m": 1.72, "module.width_m": 1.13}
BOX = [(0, 0), (8, 0), (8, 12), (0, 12)]
EAST_WEST = shapes.gable_roof(BOX, 35, 5.5)
WING = shapes.gable_roof([(4, 6), (15, 6), (15, 12), (4, 12)], 40, 5.5)
NEIGHBOUR = Obstacle(outline=[(-2, -9), (12, -9), (12, -3), (-2, -3)], height_m=12)
ROOFS = {
    "house": (HOUSE.plot.parts, HOUSE.plot.obstacles),
    "wings": (shapes.with_roof(EAST_WEST, WING), (shapes.chimney((5.5, 3), 0.8, 2),)),
    "hip": (shapes.hip_roof(BOX, 28, 3), (NEIGHBOUR,)),
}


def roof(parts, obstacles=(), changes=(), weather=None):
    plot = {"shape": "polygon", "parts": parts, "obstacles": obstacles, "setback_m": 0.3}
    tables = {"plot": plot, "mounting": {"kind": "flush"}, "weather": {"source": "greensboro"}}
    project = Project.from_dict(tables).with_values(SMALL | dict(changes))
    return LayoutProblem(project, weather or greensboro())


def full(study):
    return {"places": study.variables[0].high}


def on_faces(study, places):
    scored = study.score({"places": places})
    return {
        name.split("_")[2]: it[0] for name, it in scored.items() if name.startswith("modules_on")
    }


@cache
def thinned():
    weather = greensboro()
    arrays = {it.name: getattr(weather, it.name) for it in fields(weather)}
    some = {name: it[::13] for name, it in arrays.items() if isinstance(it, np.ndarray)}
    return replace(weather, **some | {"weight_h": 13 * some["weight_h"]})


@pytest.mark.parametrize("name", ROOFS)
def test_the_searched_light_meets_a_ray_tracer(name):
    study = roof(*ROOFS[name], {"model.sky": "isotropic", "model.albedo": 0}, thinned())
    table = module_table(study.project, study.modules(full(study)))

    expected, unshaded = tracer.yearly_light(study.project.plot, table, thinned())

    scored = study.score(full(study))
    actual = 1000 * scored["incident_mwh"][0] / (scored["modules"][0] * 1.72 * 1.13)
    assert expected < 0.99 * unshaded
    assert actual == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize(("tilt_deg", "azimuth_deg"), [(35, 180), (35, 90), (20, 240), (30, 0)])
def test_an_unshaded_face_meets_pvwatts_on_a_roof(tilt_deg, azimuth_deg):
    plant = pvwatts(GREENSBORO, tilt_deg, 0.01, azimuth_deg)
    plant.SystemDesign.array_type = 1
    plant.execute(0)

    study = roof(shapes.shed_roof(BOX, tilt_deg, 3, azimuth_deg), changes=PVWATTS_LOSSES)

    actual = study.score(full(study))["specific_yield_kwh_kwp"][0]
    assert actual == pytest.approx(plant.Outputs.ac_annual / 1000, rel=0.015)


@pytest.mark.parametrize("seed", range(15))
def test_no_module_leaves_its_face_or_touches_another(seed):
    random, parts = np.random.default_rng(seed), ()
    for make in (shapes.gable_roof, shapes.hip_roof)[: 1 + seed % 2]:
        box = shapely.affinity.rotate(shapely.box(0, 0, *random.uniform(7, 14, 2)), 24 * seed)
        wing = make(box.exterior.coords[:-1], random.uniform(10, 55), random.uniform(3, 4))
        parts = shapes.with_roof(parts, wing)
    chimney = shapes.chimney(box.centroid.coords[0] + random.uniform(-2, 2, 2))
    study = roof(
        parts, (chimney,), {"mounting.alignment": ("grid", "free")[seed % 3 == 0]}, thinned()
    )

    table = module_table(study.project, study.modules(full(study)))

    corners, by_name = tracer.corners_of(table), {it.name: it for it in parts}
    outlines = shapely.polygons(corners[..., :2])
    assert shapely.union_all(shapely.buffer(outlines, 0.005)).area == pytest.approx(
        shapely.area(shapely.buffer(outlines, 0.005)).sum()
    )
    assert shapely.distance(outlines, shapely.Polygon(chimney.outline)).min() > 0.2 - 1e-4
    for module, name in zip(corners, table["surface"], strict=True):
        part = by_name[name]
        cos = np.cos(np.radians(part.tilt_deg))
        assert (module[:, 2] - tracer.height_of(part, module[:, :2])) * cos == pytest.approx(
            0.1, abs=0.01
        )
        alike = [
            it
            for it in parts
            if abs(tracer.height_of(it, module[:, :2]) - module[:, 2] + 0.1 / cos).max() < 0.02
        ]
        face = shapely.union_all([shapely.Polygon(it.outline, it.holes) for it in alike])
        assert face.contains(shapely.Polygon(module[:, :2]))
        rim = shapely.get_coordinates(shapely.segmentize(face.boundary, 0.05))
        rim = np.column_stack([rim, tracer.height_of(part, rim) + 0.1 / cos])
        assert np.linalg.norm(rim[:, None] - module, axis=2).min() > 0.3 - 1e-3


def test_each_face_takes_the_orientation_that_holds_more():
    # Within the setback, 11.4 m by 3.5 m hold 2 × 9 upright or 3 × 6 lying, and by 2.4 m, 9 or 12.
    faces = [
        Part(
            outline=[(0, y), (12, y), (12, y + deep / 2), (0, y + deep / 2)],
            tilt_deg=60,
            height_m=y,
        )
        for y, deep in ((0, 4.1), (5, 3.0))
    ]
    study = roof(faces)

    table = module_table(study.project, study.modules(full(study)))

    counts = pd.DataFrame(table).groupby(["surface", "slant_m"]).size().to_dict()
    assert counts == {("Part 1", 1.72): 18, ("Part 2", 1.13): 12}


def test_an_obstacle_removes_only_the_modules_that_it_touches():
    vent = Obstacle(centre=(6.6, 6.0), radius_m=0.05, height_m=0.3)

    assert full(roof(EAST_WEST, (vent,)))["places"] == full(roof(EAST_WEST))["places"] - 1


@pytest.mark.parametrize(("hours", "face"), [((6, 11), "east"), ((15, 21), "west")])
def test_the_prices_say_which_face_comes_first(hours, face):
    study = roof(EAST_WEST, changes={"tariff.periods": [{"hours": hours, "sell_per_kwh": 0.3}]})

    assert on_faces(study, 12)[face] == 12


@pytest.mark.parametrize("seed", [3, 5, 7])
def test_no_other_sharing_among_the_faces_earns_more(seed):
    """The ranking of lone modules falls 40 to 330 $ short on these roofs."""
    study = LayoutProblem(random_house(seed), greensboro())

    scored = study.score({"places": np.arange(1, full(study)["places"] + 1)})

    assert scored["npv"][scored["feasible"]].max() == pytest.approx(scanned_npv(study), abs=5)


def test_a_design_has_the_same_faces_alone_as_among_others():
    together = LayoutProblem(random_house(8), greensboro())
    designs = {"places": np.arange(10, 20), "battery_kwh": np.tile([0, 9], 5)}
    scored = together.score(designs)

    alone = LayoutProblem(together.project, greensboro()).score({"places": 13, "battery_kwh": 9})

    assert alone["npv"][0] == pytest.approx(scored["npv"][3], abs=0.1)


def test_a_design_takes_only_what_makes_whole_strings():
    study = LayoutProblem(HOUSE)
    shortest, places = study.layout.sizing.rules.lengths[0], np.arange(1, full(study)["places"] + 1)

    scored = study.score({"places": places})

    for face in ("south", "north"):
        counts = scored[f"modules_on_{face}_face"]
        assert ((counts == 0) | (counts >= shortest)).all()
    # One more than the south face holds is worth less as two strings than that face alone.
    assert np.count_nonzero(scored["modules"] != np.where(places < shortest, 0, places)) == 1
    assert (scored["feasible"] == (places >= shortest)).all()
    assert not scored["unwired_modules"].any()


@pytest.mark.parametrize("algorithm", ["nsga2", "gde3", "reference"])
def test_the_front_runs_from_one_string_to_the_whole_roof(algorithm):
    study = LayoutProblem(HOUSE)

    front = pvdesigner.optimize(HOUSE.with_values({"search.first_objective": "energy"}), algorithm)

    ends = [study.layout.sizing.rules.lengths[0], full(study)["places"]]
    assert [front["modules"].min(), front["modules"].max()] == ends


@pytest.mark.parametrize("kind", ["string", "optimisers", "micro"])
def test_the_search_follows_the_traced_year(kind):
    own = {"optimisers": "8 kW, with optimisers", "micro": "0.4 kW micro-inverter"}
    hills = {"horizon.points": [(90, 12), (180, 6), (270, 9), (0, 3)]}
    study = LayoutProblem(HOUSE.with_values(INVERTERS.get(own.get(kind), {}) | hills))
    design = {"places": 20}

    searched, traced = (study.score(design, traced=it) for it in (False, True))

    for name in ("energy_mwh", "income_per_year"):
        assert searched[name] == pytest.approx(traced[name], rel=0.01)
    for method, scored in ((False, searched), (True, traced)):
        year = explain(study, design, traced=method)
        assert year.monthly_mwh.sum() == pytest.approx(scored["energy_mwh"][0], rel=1e-5)
        assert not any("Row" in stage.label for stage in year.stages)


def test_a_module_is_moved_by_hand():
    study = roof(EAST_WEST)
    before = study.modules({"places": 10})
    (x, y, _), (free_x, free_y, _) = before.middles[0], before.left_out[0].mean(axis=0)

    design = {"places": 10}
    for point in ((x, y), (free_x, free_y)):
        design = study.layout.clicked(design, point, singly=False)

    after = {tuple(it) for it in study.modules(design).middles[:, :2]}
    assert after ^ {tuple(it) for it in before.middles[:, :2]} == {(x, y), (free_x, free_y)}


def test_every_export_has_the_same_modules(cli, tmp_path):
    (tmp_path / "design.csv").write_text("places\n24\n")
    for ending in ("csv", "dxf", "geojson"):
        files = "--module-list", tmp_path / f"modules.{ending}", "--parts", tmp_path / "parts.csv"
        assert cli("evaluate", "house", tmp_path / "design.csv", *files)[0] == 0

    table = pd.read_csv(tmp_path / "modules.csv")
    faces = ezdxf.readfile(tmp_path / "modules.dxf").modelspace().query("3DFACE")
    corners = tracer.corners_of({name: it.to_numpy() for name, it in table.items()})
    np.testing.assert_allclose([it.wcs_vertices() for it in faces], corners, atol=1e-5)
    assert set(table["surface"]) == {"South face", "North face"}
    assert table.groupby("string")["surface"].nunique().max() == 1
    assert pd.read_csv(tmp_path / "parts.csv")["quantity"][0] == len(table) == 24


def test_the_side_view_cuts_through_the_roof_and_shows_the_shadow():
    wall = Obstacle(line=[(-5, -2), (13, -2)], height_m=10)
    study = roof(shapes.shed_roof(BOX, 45, 3, 180), (wall,))

    drawing = RoofSection(study.project, study.modules(full(study))).under(45, 180)

    assert drawing.shapes[ShapeRole.BUILDING].points[..., 1].max() == pytest.approx(15)
    # The ray over the wall, z = 8 − y, meets the modules' plane, z = 3.141 + y.
    assert drawing.shapes[ShapeRole.PANEL_SHADOW].points[..., 1].max() == pytest.approx(
        5.57, abs=0.06
    )


def test_a_roof_too_small_for_a_module_says_so():
    with pytest.raises(InputError, match="no face has room for a module"):
        roof(shapes.gable_roof([(0, 0), (2, 0), (2, 2), (0, 2)], 30, 3))
