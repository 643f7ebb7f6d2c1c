"""Import, see and remove the terrain. Its contours are drawn under the plot."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QKeyEvent, QPainter
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QVBoxLayout,
    QWidget,
)

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.base.tables import TABLE_PATTERNS
from pvdesigner.files.outlines.units import UNITS
from pvdesigner.files.terrain.elevations import Elevations
from pvdesigner.files.terrain.far import without_terrain
from pvdesigner.files.terrain.importing import terrain_keys
from pvdesigner.files.terrain.reading import read_elevations
from pvdesigner.gui.drawings.canvas import Ink, pen
from pvdesigner.gui.drawings.contours import paint_contours
from pvdesigner.gui.drawings.plan import paint_marks
from pvdesigner.gui.drawings.views import ZoomView
from pvdesigner.gui.forms.editors import ChoiceBox
from pvdesigner.gui.jobs.worker import Background, explain
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.banner import Banner
from pvdesigner.gui.widgets.dialogs import ask_open_path
from pvdesigner.gui.widgets.text import localized
from pvdesigner.land.terrain.contours import Contours, contours
from pvdesigner.land.terrain.extent import plot_rings, relief
from pvdesigner.project.model import Project

_FILES = f"Terrain (*.tif *.tiff *.asc *.xml *.dxf *.xyz {TABLE_PATTERNS});;All files (*)"
_LEVEL = (
    "The ground is level. Import its heights from GeoTIFF, an ASCII grid, LandXML, DXF or a table."
)
_Button = QDialogButtonBox.StandardButton


@dataclass(frozen=True)
class _Map:
    plot: tuple[Array, ...]
    contours: Contours
    frame: Array
    caption: str


@dataclass(frozen=True)
class _Tried:
    """The project that OK would give, or else why there is none."""

    project: Project | None
    notes: tuple[str, ...] = ()
    file: Elevations | None = None


def _imported(
    project: Project, path: Path, crs: str, unit: str | None, layers: list[str]
) -> _Tried:
    file = read_elevations(path, layers)
    try:
        keys, notices = terrain_keys(project, file, crs, unit)
    except InputError as error:
        return _Tried(None, (str(error),), file)
    project = project.with_values(keys)
    contours(project.terrain)  # Traced here, so that the window need not wait for them.
    return _Tried(project, tuple(notices), file)


class _Preview(ZoomView[_Map]):
    def show_project(self, project: Project | None) -> None:
        if project is None or not project.has_terrain:
            self.set_drawing(None, "")
            return
        corners = np.reshape(project.terrain.ground.bounds_m, (2, 2))
        self.set_drawing(
            _Map(plot_rings(project), contours(project.terrain), corners, relief(project))
        )
        self.show_whole()

    def _paint(self, painter: QPainter, drawing: _Map, ink: Ink) -> None:
        scale, area = self.scale(drawing), QRectF(self.rect())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(area, QColor(ink.paper))
        painter.fillPath(scale.path(drawing.plot), QColor(ink.plot))
        paint_contours(painter, area, drawing.contours, scale, ink)
        painter.strokePath(scale.path(drawing.plot), pen(ink.text, 1.5))
        paint_marks(painter, area, scale, None, ink)


class TerrainDialog(QDialog):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Terrain")
        self._session, self._path = session, Path()
        self._tried = _Tried(session.project)
        self._reader = Background(self)
        self.preview, self.banner = _Preview("The terrain's contours"), Banner()
        self.crs = QLineEdit(placeholderText="as the file says, or such as EPSG:25832")
        self.unit = ChoiceBox()
        self.unit.addItem("as the file says", None)
        for key, unit in UNITS.items():
            self.unit.addItem(unit.label, key)
        self.layers = QListWidget()
        self.buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        role = QDialogButtonBox.ButtonRole.ActionRole
        self.choose = self.buttons.addButton("&Import file…", role)
        self.remove = self.buttons.addButton("&Remove", role)
        self._arrange()

        self.choose.clicked.connect(self._choose_file)
        self.remove.clicked.connect(self._remove)
        self.crs.editingFinished.connect(self._choose_crs)
        self.unit.activated.connect(self._try_out)
        self.layers.itemChanged.connect(self._try_out)
        self._reader.done.connect(self._show)
        self._reader.failed.connect(lambda error: self._show(_Tried(None, (explain(error),))))
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.finished.connect(self._reader.cancel)
        self.finished.connect(self.deleteLater)
        self._show(self._tried)

    def read(self, path: Path) -> None:
        self._path = path
        self.layers.clear()
        self._questions.show()
        self._try_out()

    def accept(self) -> None:
        if self._tried.project:
            self._session.apply(self._tried.project)
            super().accept()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter in the box ends the projection, not the whole import."""
        if not (event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.crs.hasFocus()):
            super().keyPressEvent(event)

    def _arrange(self) -> None:
        self._questions = QWidget()
        self._questions.setFixedWidth(44 * self.fontMetrics().averageCharWidth())
        self._form = QFormLayout(self._questions)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapAllRows)
        self._form.addRow("&Map projection", self.crs)
        self._form.addRow("&Unit of the heights", self.unit)
        self._form.addRow("&Layers that hold the ground", self.layers)
        self._questions.hide()
        views = QHBoxLayout()
        views.addWidget(self._questions)
        views.addWidget(self.preview, 1)
        column = QVBoxLayout(self)
        column.addLayout(views, 1)
        column.addWidget(self.banner)
        column.addWidget(self.buttons)
        self.resize(920, 600)

    def _choose_file(self) -> None:
        if path := ask_open_path(self, "Choose a file of heights", _FILES):
            self.read(path)

    def _choose_crs(self) -> None:
        if self.crs.isModified():
            self.crs.setModified(False)
            self._try_out()

    def _remove(self) -> None:
        self._reader.cancel()
        self._questions.hide()
        project = self._session.project
        self._show(_Tried(project.with_values(without_terrain(project))))

    def _try_out(self) -> None:
        items = (self.layers.item(row) for row in range(self.layers.count()))
        layers = [it.text() for it in items if it.checkState() == Qt.CheckState.Checked]
        self._tried = _Tried(None)
        self.buttons.button(_Button.Ok).setEnabled(False)
        self.banner.show_message(f"Reading {self._path.name}…", "info")
        choices = self.crs.text().strip(), self.unit.currentData(), layers
        self._reader.request(partial(_imported, self._session.project, self._path, *choices))

    def _show(self, tried: _Tried) -> None:
        self._tried, project = tried, tried.project
        if tried.file:
            self._list_layers(tried.file)
        self._form.setRowVisible(self.layers, self.layers.count() > 1)
        self.preview.show_project(project)
        self.buttons.button(_Button.Ok).setEnabled(project is not None)
        self.remove.setEnabled(bool(project and project.has_terrain))
        if project is None:
            self.banner.show_message(localized(" ".join(tried.notes)), "error")
            return
        summary = relief(project) if project.has_terrain else _LEVEL
        kind = "warning" if tried.notes else "info"
        self.banner.show_message(localized(" ".join([summary, *tried.notes])), kind)

    def _list_layers(self, file: Elevations) -> None:
        self.layers.clear()
        for name in file.layers:
            item, is_chosen = QListWidgetItem(name), name in file.chosen_layers
            item.setCheckState(Qt.CheckState.Checked if is_chosen else Qt.CheckState.Unchecked)
            self.layers.addItem(item)
