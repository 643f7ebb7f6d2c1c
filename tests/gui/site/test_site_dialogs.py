import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QMessageBox

from pvdesigner.files.weather import with_weather_file
from pvdesigner.gui.site import actions
from pvdesigner.gui.site.charts import MonthlyChart, sky_points
from pvdesigner.gui.site.import_dialog import ImportDialog
from pvdesigner.gui.site.view import SiteView
from tests.gui.driving import pick_file
from tests.weather.files import epw, invented, plain

HERE = {"site.latitude_deg": "46,5", "site.longitude_deg": "7.5", "weather.utc_offset_h": "1"}
WAIT_MS = 60_000


@pytest.fixture
def window(open_window):
    return open_window()


@pytest.fixture
def until(qtbot):
    def wait(find):
        qtbot.waitUntil(lambda: bool(find()), timeout=WAIT_MS)
        return find()

    return wait


def test_a_dropped_file_becomes_the_site(window, until, tmp_path):
    (path := tmp_path / "a.epw").write_text(epw(year := invented(), city="<b>Dorf</b>"))
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    no_keys = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier

    window.dropEvent(QDropEvent(QPointF(9, 9), Qt.DropAction.CopyAction, data, *no_keys))

    until(lambda: window.session.project.site.name == "<b>Dorf</b>")
    actions.show_site_view(window.session, window)
    view = window.findChild(SiteView)
    assert until(lambda: view.summary).total("ghi") == pytest.approx(year.ghi.sum() / 1000)
    assert view.warnings.toPlainText() == "No warnings."
    chart = view.findChild(MonthlyChart)
    until(lambda: chart.plotItem.legend.items)
    chart.grab()
    assert chart.plotItem.minimumWidth() <= chart.width()  # A wider legend would hide December.
    window.session.undo()
    assert until(lambda: view.summary).weather.tabulated


def test_a_plain_file_is_imported_through_the_dialog(window, until, qtbot, tmp_path, monkeypatch):
    text = plain(invented().shift(30, "min")).replace("wind", "v")
    (path := tmp_path / "logger.csv").write_text(text)
    pick_file(monkeypatch, path)

    actions.choose_weather_file(window.session, window)

    dialog = until(lambda: window.findChild(ImportDialog))
    until(lambda: "Fill in: Latitude, Longitude" in dialog.banner.text())
    assert dialog.preview.model().headerData(1, Qt.Orientation.Horizontal) == "ghi\n→ GHI"
    assert not dialog.import_button.isEnabled()
    for key, typed in HERE.items():
        qtbot.keyClicks(dialog.editors[key].boxes[0], typed)
        qtbot.keyClick(dialog.editors[key].boxes[0], Qt.Key.Key_Return)
    dialog.editors["weather.wind_column"].combo.setCurrentText("v")
    until(dialog.import_button.isEnabled)
    assert "30 minutes late" in dialog.findings.toPlainText()
    qtbot.mouseClick(dialog.import_button, Qt.MouseButton.LeftButton)

    project = window.session.project
    assert (project.site.latitude_deg, project.weather.utc_offset_h) == (46.5, 1)
    assert until(lambda: window.session.weather).wind_m_s is not None

    again = ImportDialog(window.session, window, path)
    until(again.import_button.isEnabled)
    again.accept()
    assert window.session.project == project


def test_an_unusable_file_changes_nothing(window, until, tmp_path):
    (path := tmp_path / "half.epw").write_text(epw(invented(days=181)))
    before = window.session.project

    actions.use_weather_file(window.session, window, path)

    assert "30 June" in until(lambda: window.findChild(QMessageBox)).text()
    assert window.session.project is before


def test_a_missing_file_can_be_located(window, until, qtbot, tmp_path, monkeypatch):
    (path := tmp_path / "logger.csv").write_text(plain(invented()))
    here = {key: float(typed.replace(",", ".")) for key, typed in HERE.items()}
    project = with_weather_file(window.session.project, path, here)
    pick_file(monkeypatch, moved := path.rename(tmp_path / "moved.csv"))

    window.session.open(project)

    box = until(lambda: window.findChild(QMessageBox))
    assert "logger.csv" in box.text()
    qtbot.mouseClick(box.defaultButton(), Qt.MouseButton.LeftButton)
    assert until(lambda: window.session.weather).location.latitude_deg == 46.5
    assert window.session.project.weather.path == str(moved)


def test_a_located_file_that_has_changed_is_offered_its_old_options(window, until, tmp_path):
    (path := tmp_path / "logger.csv").write_text(plain(invented()))
    here = {key: float(typed.replace(",", ".")) for key, typed in HERE.items()}
    window.session.open(with_weather_file(window.session.project, path, here))
    (newer := tmp_path / "newer.csv").write_text(plain(invented(start="2022-01-01")))

    actions.Loading(window.session, window, newer, located=True).show()

    dialog = until(lambda: window.findChild(ImportDialog))
    until(dialog.import_button.isEnabled)
    assert "46.50° N, 7.50° E" in dialog.banner.text()


def test_the_sun_path_is_drawn_as_on_a_map():
    east, north = sky_points(-30, np.zeros(3), np.array([0, 6, 12]))

    np.testing.assert_allclose(east, [np.nan, 90, 0], atol=1e-9)
    np.testing.assert_allclose(north, [np.nan, 0, 30], atol=1e-9)
