import sys

import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QImage
from PySide6.QtWidgets import QApplication, QMessageBox

from pvdesigner.files.project_file import write_project
from pvdesigner.gui.forms.editors import ChoiceBox
from pvdesigner.gui.jobs.numerics import load_numerics
from pvdesigner.gui.shell.bar.title_dialog import TitleDialog
from pvdesigner.gui.startup.faults import FaultReporter
from pvdesigner.gui.startup.folders import log_path, settings
from pvdesigner.gui.widgets.theme import theme
from pvdesigner.simulation.climate import load_weather
from tests.gui.counting_tab import replace_every_tab
from tests.gui.driving import (
    choose,
    click_tool,
    dismiss_message,
    looks_stale,
    notes_of,
    pick_file,
    press,
    shows_problem,
    type_into,
)


@pytest.fixture
def window(open_window, monkeypatch):
    load_numerics()
    replace_every_tab(monkeypatch)
    return open_window()


def box(window, key):
    window.workspace.form.reveal(key)
    return window.workspace.form.editor(key).boxes[0]


def test_run_takes_pending_text_and_the_result_goes_stale_and_back(qtbot, window):
    tab = window.workspace
    type_into(box(window, "search.evaluations"), "50", enter=False)
    with qtbot.waitSignal(tab.job.ended):
        click_tool(window, window.run_controls.run)
    assert window.run_controls.status.text() == "Finished · count 50"

    type_into(box(window, "search.seed"), "7")  # Not an input of this tab.
    assert not looks_stale(tab)
    type_into(box(window, "plot.depth_m"), "14")
    assert looks_stale(tab)
    press(window, "Ctrl+Z")
    assert not looks_stale(tab)
    press(window, "Ctrl+Y")
    assert box(window, "plot.depth_m").text() == "14"


def test_run_is_refused_while_a_field_is_in_error(window):
    type_into(box(window, "plot.depth_m"), "deep", enter=False)
    press(window, "F5")
    assert not window.workspace.job.running
    assert "Field > Depth: “deep” is not a number" in window.workspace.problem


def test_failure_names_the_field_by_its_label(qtbot, window):
    type_into(box(window, "plot.depth_m"), "0.5")
    with qtbot.waitSignal(window.workspace.job.ended):
        press(window, "F5")
    assert window.workspace.problem == "Field > Depth: nothing fits."
    assert window.workspace.form.row("plot.depth_m").error_label.text() == "Nothing fits."
    assert box(window, "plot.depth_m").hasFocus()
    assert window.run_controls.run.isEnabled()


def test_run_that_fails_at_once_leaves_the_old_result_marked_stale(qtbot, window):
    for depth in ("12", "0.5"):
        type_into(box(window, "plot.depth_m"), depth)
        with qtbot.waitSignal(window.workspace.job.ended):
            press(window, "F5")
    assert looks_stale(window.workspace)
    assert shows_problem(window.workspace)


def test_controls_and_menus_serve_only_the_current_tab(qtbot, window):
    controls, first = window.run_controls, window.workspace
    assert list(window.tabs.workspaces) == ["layout"]
    press(window, "Ctrl+E")  # There is no result yet.
    with qtbot.waitSignal(first.job.advanced):
        press(window, "F7")
    assert controls.status.text() == "Paused · count 1"

    press(window, "Ctrl+5")
    press(window, "Ctrl+E")
    assert not controls.stop.isEnabled()
    assert sum(c.isVisible() for c in controls.findChildren(ChoiceBox)) <= 1

    window.workspace.tab_requested.emit("layout")
    box(window, "plot.depth_m").setFocus()
    press(window, "Ctrl+E")
    click_tool(window, controls.stop)
    assert (first.exports, controls.status.text()) == (1, "Stopped · count 1")


def test_opening_another_project_ends_the_run(window):
    press(window, "F7")
    tab = window.workspace
    choose(window.file_menu, "Open example", "Miami, three")
    assert (tab.job.running, tab.result_project) == (False, None)
    assert window.workspace is window.tabs.workspaces["compromise"]
    choose(window.file_menu, "Open example", "CIGRE")
    assert window.workspace is window.tabs.workspaces["grid"]


def test_presentation_enlarges_the_type_until_escape(window):
    size = QApplication.font().pointSizeF()
    press(window, "F11")
    assert not window.workspace.form.isVisible()
    assert QApplication.font().pointSizeF() >= 1.5 * size
    press(window, "Esc")
    assert window.workspace.form.isVisible()
    assert QApplication.font().pointSizeF() == size


def test_theme_is_chosen_in_the_menu_and_remembered(qtbot, window):
    choose(window.menus.view, "Theme", "Dark")
    qtbot.waitUntil(lambda: window.palette().window().color().lightness() < 64)
    assert (theme().dark, settings().value("theme")) == (True, "dark")


def test_title_and_note_are_edited_as_plain_text(window):
    choose(window.menus.edit, "Title and note")
    dialog = window.findChild(TitleDialog)
    dialog.note.setPlainText("=1+1")
    type_into(dialog.title, "<b>x</b> 東")
    assert window.bar.title.text() == "<b>x</b> 東" and "=1+1" in window.bar.title.toolTip()
    assert window.windowTitle().startswith("<b>x</b> 東")
    assert window.isWindowModified()


def test_file_menu_exports_the_plots_on_show(window, monkeypatch, tmp_path):
    pick_file(monkeypatch, tmp_path / "count")
    choose(window.menus.export, "Image", "Count", "PNG")
    assert QImage(str(tmp_path / "count.png")).width() > 1366


def test_dropped_project_opens(qtbot, window, tmp_path):
    path = tmp_path / "dropped.toml"
    write_project(window.session.project.with_values({"plot.depth_m": 33}), path)
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    how = (
        Qt.DropAction.CopyAction,
        data,
        Qt.MouseButton.LeftButton,
        Qt.KeyboardModifier.NoModifier,
    )
    with qtbot.waitSignal(window.session.opened):
        QApplication.sendEvent(window, QDragEnterEvent(QPoint(600, 300), *how))
        QApplication.sendEvent(window, QDropEvent(QPointF(600, 300), *how))
    assert box(window, "plot.depth_m").text() == "33"


def test_weather_trouble_shows_on_every_tab_until_it_is_mended(qtbot, window):
    window.session.edit({"weather.source": "file"})
    qtbot.waitUntil(lambda: "no weather file is chosen" in notes_of(window))

    window.show_tab("grid")
    assert window.notes.notes[0].alarm and window.workspace.form.step("Site").heading.has_fault
    window.session.undo()
    assert "no weather file" not in notes_of(window)
    assert not window.workspace.form.step("Site").heading.has_fault


def test_run_without_weather_says_so_at_the_weathers_field(qtbot, window, tmp_path):
    tab = window.workspace
    gone = {"weather.source": "file", "weather.path": str(tmp_path / "gone.epw")}
    window.session.apply(window.session.project.with_values(gone))
    qtbot.waitUntil(lambda: bool(window.session.weather_error))
    tab.prepare = lambda project: lambda: load_weather(project)

    with qtbot.waitSignal(tab.job.ended):
        press(window, "F5")

    label = tab.form.row("weather.path").error_label
    assert label.isVisible() and "gone.epw" in label.text()
    assert not tab.problem_banner.isVisible()


def test_repeated_fault_gives_one_dialog_that_points_to_the_log(qtbot, window, monkeypatch, caplog):
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    FaultReporter(window)
    action = window.workspace.add_action("run", "Divide", lambda: 1 / 0)
    action.trigger()
    action.trigger()
    qtbot.waitUntil(lambda: window.findChild(QMessageBox) is not None)

    assert str(log_path()) in dismiss_message(window)
    assert "ZeroDivisionError" in caplog.text
    assert window.isVisible()
