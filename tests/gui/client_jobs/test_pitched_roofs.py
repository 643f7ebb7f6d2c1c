"""Pitched roofs, made in the window as a new user would."""

import math

import pytest

from pvdesigner.gui.layout.design.by_hand import HandEdits
from pvdesigner.gui.plan.editor.tools import DORMER
from pvdesigner.gui.start.new_dialog import NewDialog
from pvdesigner.land.roofs.usual import House
from tests.gui.client_jobs.user import User
from tests.gui.driving import notes_of, settle


def new_house(user):
    user.window.show_start_page()
    user.click(user.window.start_page.cards["New house"])
    return user.dialog(NewDialog)


def click_plan(user, *points):
    canvas = user.workspace.plan.editor.canvas
    user.wait(lambda: canvas.drawing and not user.workspace.plan.is_drawing)
    for point in points:
        user.click(canvas, pos=canvas.current_scale().point(point).toPoint())


def faces(user):
    parts = user.session.project.plot.parts
    return {it.name: (it.height_m, it.tilt_deg, round(it.azimuth_deg)) for it in parts}


def test_a_chimney_stands_on_the_face_that_is_clicked(user):
    new = new_house(user)
    for name, text in {"length_m": "14", "width_m": "8", "pitch_deg": "40", "eaves_m": "3"}.items():
        user.fill(new.house.rows[name].editor.boxes[0], text)
    user.create(new, "Create and draw")
    editor = user.workspace.plan.editor
    user.press("Chimney")
    click_plan(user, (5, 3))
    user.type("1.8")
    assert editor.sidebar.datum.text() == "The height counts from “South face”."

    assert faces(user) == {"South face": (3, 40, 180), "North face": (3, 40, 0)}
    (chimney,) = user.session.project.plot.obstacles
    assert (chimney.name, chimney.height_m) == ("Chimney", 1.8)


def test_a_tree_typed_to_the_west_stands_there_and_the_house_stays_in_sight(user):
    user.create(new_house(user), "Create and draw")
    canvas = user.workspace.plan.editor.canvas
    user.wait(lambda: canvas.drawing)
    user.press("Tree")
    user.type("-9; 30", "3", "11")

    assert user.session.project.plot.obstacles[0].centre == (-9, 30)
    for corner in [(-9, 30), (0, 0), (12, 0)]:
        assert canvas.rect().contains(canvas.current_scale().point(corner).toPoint())


def test_a_house_waits_for_its_meter_file(user):
    user.create(new_house(user))
    user.open_step("Use and prices")
    user.set("load.source", "Meter file")
    assert "Meter file: no file is chosen" in notes_of(user.window)
    assert user.selection.waiting_text == "No usable load or prices."

    user.set("load.source", "Home shape")
    assert user.session.project.load.yearly_kwh == 10_000  # As before the meter file.
    user.wait(lambda: user.selection.score)
    assert user.selection.score.values["own_use_mwh"] > 0

    user.enter(places=9)
    user.set("load.source", "Meter file")
    settle(user.qtbot, user.workspace)
    assert "no file is chosen" in notes_of(user.window)
    assert user.selection.design["places"] == 9


def test_a_module_added_by_hand_says_that_it_has_no_string_and_outlasts_a_run(user):
    user.create(new_house(user))
    places = user.selection.study.layout.surface.places
    northmost = max(places.corners[:, :, :2].mean(axis=1).tolist(), key=lambda it: it[1])
    user.workspace.findChild(HandEdits).parent().clicked.emit(northmost, False)
    user.settle()
    edited = user.selection.design
    assert "leaves 1 place empty, for want of a whole string" in notes_of(user.window)

    user.search()
    assert user.selection.design == edited
    assert user.session.chosen.variables["edits"].startswith("fill")


def test_a_bad_size_is_named_and_nothing_is_replaced(user):
    new = new_house(user)
    user.fill(new.house.rows["pitch_deg"].editor.boxes[0], "95")
    user.press("Create", new)
    assert new.isVisible() and new.fault.text().startswith("Pitch: ")
    assert user.session.project.title == "Toronto"


def test_a_flat_roof_becomes_a_hip_roof_with_a_dormer_and_a_wing(open_window, qtbot, monkeypatch):
    outline = [(0, 0), (16, 0), (16, 10), (0, 10)]
    changes = {"plot.parts": [{"outline": outline}], "plot.obstacles": (), "plot.keep_outs": ()}
    user = User(open_window("warehouse-roof", changes=changes), qtbot, monkeypatch)
    editor, before = user.workspace.edit_plan(), user.session.project
    sidebar, hips = editor.sidebar, {"South": 180, "East": 90, "North": 0, "West": 270}

    user.press("Roof")
    sidebar.roof.rows["kind"].editor.combo.setCurrentText("Hip")
    user.type("")
    assert faces(user) == {f"{name} face": (5, 35, it) for name, it in hips.items()}
    assert user.session.project.mounting.kind == "flush" and "flush" in editor.hint.text()

    user.wait(editor.toolbar.widgetForAction(editor.tool_actions[DORMER]).isVisible)
    user.press("Dormer")
    user.type("30; 30")
    assert "stands on a pitched face" in editor.hint.text()
    editor.entry.clear()
    user.type("8; 1")
    eaves_m = 5 + math.tan(math.radians(35)) + 1.2
    assert faces(user)["Dormer, east face"] == (pytest.approx(eaves_m, abs=1e-3), 30, 90)

    user.press("Roof")
    sidebar.roof.rows["kind"].editor.combo.setCurrentText("Gable")
    user.type("5; 6", "11; 18", "")
    assert {"East face 2", "West face 2", "North face"} <= faces(user).keys()

    sidebar.shapes.setCurrentRow(0)
    user.fill(sidebar.part_rows["tilt_deg"].editor.boxes[0], "30")
    assert user.session.project.plot.parts[0].tilt_deg == 30
    for _ in range(4):
        user.session.undo()
    assert user.session.project == before


@pytest.mark.parametrize(
    ("changes", "equator_deg", "azimuths_deg"),
    [
        ({"kind": "shed"}, 0, [0]),
        ({"kind": "shed", "facing_deg": 200, "length_m": 5}, 180, [200]),
        ({"facing_deg": 100, "length_m": 5}, 180, [100, 280]),
    ],
)
def test_a_house_faces_as_asked_whichever_side_is_longer(changes, equator_deg, azimuths_deg):
    parts = House(**changes).parts(equator_deg)
    assert [round(part.azimuth_deg, 2) % 360 for part in parts] == azimuths_deg
