"""The two client jobs, from File > New to the files that are handed over."""

import json
import math
from pathlib import Path

import ezdxf
import pvlib
import pytest
import shapely
from PySide6.QtCore import QPoint

from pvdesigner.files.project_file import read_project
from pvdesigner.gui.plan.horizon_dialog import HorizonDialog
from pvdesigner.gui.plan.import_dialog import ShapesDialog
from pvdesigner.gui.start.new_dialog import NewDialog
from tests.gui.client_jobs.user import User
from tests.gui.layout.tab import records
from tests.wiring.equipment import PAN

REAL_YEARS = Path(pvlib.__file__).parent / "data"
SHORT = {"search.evaluations": 60, "search.population": 20}


@pytest.fixture
def user(open_window, qtbot, monkeypatch):
    return User(open_window(), qtbot, monkeypatch)


def draw_roof(user):
    """Draw the example's roof: each shape by clicks, with its height or width typed."""
    editor, example = user.workspace.plan.editor, read_project("warehouse-roof").plot
    user.wait(lambda: editor.canvas.drawing and not user.workspace.plan.is_behind)
    user.type("60 E", "20 N", "25 W", "15 N", "35 W", "")
    user.press("Parapet")
    user.type("0.8")
    shapes = [("Obstacle", it.outline[::2], it.height_m) for it in example.obstacles[1:]]
    for tool, corners, size_m in [*shapes, ("Walkway", example.keep_outs[0].line, 1.2)]:
        if editor.canvas.tool.label != tool:
            user.press(tool)
        for corner in corners:
            spot = editor.canvas.current_scale().point(corner).toPoint() + QPoint(1, -1)
            user.click(editor.canvas, pos=spot)
        user.type("", str(size_m))
        assert editor.hint.kind != "error", editor.hint.text()
    user.press("Done")


def roof_job(user, folder, weather, budget):
    new = user.start("New roof", weather)
    user.set("plot.width_m", "60", new.form)
    new.form.editor("plot.depth_m").boxes[0].selectAll()
    user.type("35")  # Enter has moved the keyboard on.
    user.create(new, "Create and draw")
    draw_roof(user)
    user.open_step("Use and prices")
    user.set("load.source", "Warehouse shape")
    user.set("load.yearly_kwh", "500,000")
    user.set("tariff.buy_per_kwh", "0.15")
    user.set("costs.price_per_kwh", "0.04")
    user.search(budget)
    user.save("Files for the installer", folder / "roof")


def survey(path, latitude_deg, longitude_deg):
    """Write the example's field, road and trees as a map near this place."""
    plot = read_project("solar-farm").plot
    east_m = 111_320 * math.cos(math.radians(latitude_deg))

    def feature(name, ring, **properties):
        points = [[longitude_deg + x / east_m, latitude_deg + y / 111_000] for x, y in ring]
        geometry = {"type": "Polygon", "coordinates": [[*points, points[0]]]}
        return {"type": "Feature", "properties": {"name": name, **properties}, "geometry": geometry}

    road = shapely.LineString(plot.keep_outs[0].line).buffer(
        4, cap_style="flat", join_style="mitre"
    )
    features = [
        feature("Field", plot.parts[0].outline),
        feature("Road", road.exterior.coords[:-1]),
        feature("Trees", plot.obstacles[0].outline),
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def farm_job(user, folder, weather, budget):
    new = user.start("New field", weather)
    site = new.draft.project.location
    user.will_pick(survey(folder / "farm.geojson", site.latitude_deg, site.longitude_deg))
    user.press("Import a map or a drawing…", new)
    shapes = user.dialog(ShapesDialog)
    user.wait(lambda: shapes.listed)
    for line, role in enumerate(("Plot", "Keep-out", "Obstacle")):
        cell = shapes.table.visualRect(shapes.table.model().index(line, 0))
        user.click(shapes.table.viewport(), pos=cell.center())
        user.press(role, shapes)
    user.values += 1
    user.qtbot.keyClicks(shapes.height_box, "14")
    user.press("Import", shapes)
    (folder / "module.pan").write_text(PAN, encoding="utf-8")
    user.will_pick(folder / "module.pan")
    user.press("Import PAN…", new)
    user.create(new)

    hills = "".join(f"{a},{e}\n" for a, e in read_project("solar-farm").horizon.points)
    (folder / "hills.csv").write_text(f"azimuth,elevation\n{hills}")
    user.open_step("Area")
    user.press("Far horizon…")
    horizon = user.dialog(HorizonDialog)
    user.will_pick(folder / "hills.csv")
    user.press("Import file…", horizon)
    user.press("OK", horizon)
    user.open_step("Limits")
    user.set("model.export_limit_kw", "5000")
    user.search(budget)
    page = user.page("P90")
    user.wait(lambda: page.tables)
    return page


def test_a_warehouse_roof_from_nothing_to_the_installers_files(user, tmp_path):
    roof_job(user, tmp_path, REAL_YEARS / "12839.tm2", SHORT)

    project, best = user.session.project, user.selection.score.values
    assert project.title == "Flat roof in Miami" and user.session.dirty
    assert shapely.Polygon(project.plot.parts[0].outline).area == 60 * 20 + 35 * 15
    assert (len(project.plot.obstacles), len(project.plot.keep_outs)) == (7, 1)
    assert "it gains the most" in user.workspace.front.advice.text()
    assert best["npv"] == pytest.approx(user.front["npv"].max())
    assert 120 < best["capacity_kwp"] < 280 and 3 < best["payback_years"] < 10
    drawn = ezdxf.readfile(tmp_path / "roof/plan.dxf").modelspace().query("*[layer=='MODULES']")
    parts = records((tmp_path / "roof/parts.csv").read_text("utf-8-sig"))
    assert len(drawn) == float(parts[0]["quantity"]) == best["modules"]
    assert (user.clicks, user.values) == (35, 18)


def test_a_solar_farm_from_nothing_to_its_p90(user, tmp_path):
    page = farm_job(user, tmp_path, REAL_YEARS / "723170TYA.CSV", SHORT)

    project, best = user.session.project, user.selection.score.values
    assert shapely.Polygon(project.plot.parts[0].outline).area == pytest.approx(12e4, rel=0.02)
    assert project.module.bifaciality == 0.75 and not project.horizon.is_level
    assert "lowest LCOE" in user.workspace.front.advice.toolTip()
    assert best["npv"] == pytest.approx(user.front["npv"].max())
    assert best["modules"] == best["strings"] * best["string_modules"]
    assert best["energy_mwh"] < 5 * 4380 and 0.03 < best["lcoe"] < 0.07
    assert 0.85 < best["p90_mwh"] / best["energy_mwh"] < 0.95 and "P90" in page.text.text()
    assert (user.clicks, user.values) == (30, 2)


def test_fixed_or_trackers_needs_no_typing(user):
    user.window.show_start_page()
    user.click(user.window.start_page.cards["New field"])
    user.create(user.dialog(NewDialog))
    user.search(SHORT)

    assert set(user.selection.result.generation.own_fronts["alternative"]) == {"base", "Tracker"}
    assert "“Tracker” gives" in user.workspace.front.advice.toolTip()
    assert (user.clicks, user.values) == (3, 0)
