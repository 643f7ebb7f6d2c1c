"""A warehouse roof, from File > New to the files that are handed over."""

from pathlib import Path

import ezdxf
import pvlib
import pytest
import shapely
from PySide6.QtCore import QPoint

from pvdesigner.files.project_file import read_project
from tests.gui.client_jobs.user import User
from tests.gui.layout.tab import records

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
