"""Say which shapes of a map or a drawing are the plot, keep-outs and obstacles."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from pvdesigner.base.errors import InputError
from pvdesigner.base.projections import projection
from pvdesigner.files.outlines.coordinates import FIND_THE_CODE
from pvdesigner.files.outlines.placing import Use, drawing_frame, place, proposed_roles
from pvdesigner.files.outlines.reading import read_shapes
from pvdesigner.files.outlines.shapes import DEGREES, Role, Shape, ShapeFile
from pvdesigner.files.outlines.units import UNITS
from pvdesigner.gui.forms.editors import ChoiceBox
from pvdesigner.gui.jobs.worker import Background, explain
from pvdesigner.gui.plan.shapes_preview import ShapesPreview
from pvdesigner.gui.plan.wording import sentence
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.banner import Banner
from pvdesigner.gui.widgets.table import Cell, ResultsTable
from pvdesigner.gui.widgets.text import (
    editable_number,
    localized,
    number,
    parse_number,
    plain_label,
)
from pvdesigner.land.polygon.area import buildable_area
from pvdesigner.project.model import Project
from pvdesigner.project.polygon import PolygonPlot

_ROLES: dict[Role | None, str] = {
    "plot": "&Plot",
    "keep_out": "&Keep-out",
    "obstacle": "O&bstacle",
    None: "&Leave out",
}
_HEADERS = ("Name", "Use", "Height (m)", "Area (m²)", "Size (m)", "Layer")
_HOW = "Select shapes in the list or in the picture, and say below what they are."
_PLOT_NEEDED = "One of them must be the plot."
_PLOT_OPTIONAL = "A plot replaces the plan; other shapes alone are added to it."
_Button = QDialogButtonBox.StandardButton


@dataclass(frozen=True)
class _Listed:
    file: ShapeFile
    facts: Sequence[tuple[Cell, ...]]


def _list(path: Path, unit: str | None, crs: str) -> _Listed:
    file = read_shapes(path, unit, crs)
    facts = [
        (
            file.area_m2(shape) if shape.closed else None,
            "  " + " × ".join(map(number, file.size_m(shape))) + _line_words(shape),
            shape.layer,
        )
        for shape in file.shapes
    ]
    return _Listed(file, facts)


def _line_words(shape: Shape) -> str:
    if shape.closed:
        return ""
    return f", a line {number(shape.width_m)} m wide" if shape.width_m else ", a line"


def _typed_number(text: str) -> float | None:
    try:
        return parse_number(text)
    except InputError:
        return None


class ShapesDialog(QDialog):
    """With a plot among them the shapes replace the plan. Without one they are added to it."""

    def __init__(self, session: Session, parent: QWidget, path: Path) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {path.name}")
        self._session, self._path = session, path
        self.listed: _Listed | None = None
        self.uses: dict[Shape, Use] = {}
        self._is_current = False
        """The list shows the file as the present unit and projection give it."""
        self._placed: Project | None = None
        self._reader = Background(self)
        self.table, self.preview, self.banner = ResultsTable(), ShapesPreview(), Banner()
        self.table.setAccessibleName("Shapes in the file")
        self.role_buttons = {
            role: QPushButton(text, autoDefault=False) for role, text in _ROLES.items()
        }
        self.height_box, self.width_box, self.bearing = QLineEdit(), QLineEdit(), QLineEdit("0")
        self.crs = QLineEdit(placeholderText="such as EPSG:25832")
        self.crs.setToolTip("The map grid that the coordinates are in. It gives true north too.")
        self._chosen_unit: str | None = None
        self.close_lines = QCheckBox("&Close open lines")
        self.close_lines.setToolTip("Otherwise a line becomes a walkway or a wall.")
        self.unit = ChoiceBox()
        self.unit.setPlaceholderText("Choose…")
        for key, unit in UNITS.items():
            self.unit.addItem(unit.label, key)
        self.unit.setCurrentIndex(-1)
        self.buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        self.buttons.button(_Button.Ok).setText("&Import")
        self._arrange()

        for role, button in self.role_buttons.items():
            button.clicked.connect(partial(self._give_role, role))
        self.table.selectionModel().selectionChanged.connect(self._follow_selection)
        self.preview.picked.connect(self.table.select_rows)
        self.height_box.textEdited.connect(self._give_height)
        self.close_lines.toggled.connect(self._show_uses)
        self.bearing.textEdited.connect(self._try_out)
        self.width_box.textEdited.connect(self._give_width)
        self.unit.activated.connect(self._choose_unit)
        self.crs.editingFinished.connect(self._choose_crs)
        self._reader.done.connect(self._show_file)
        self._reader.failed.connect(self._show_failure)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.finished.connect(self._reader.cancel)
        self.finished.connect(self.deleteLater)
        self._read()

    def accept(self) -> None:
        if self._placed:
            self._session.apply(self._placed)
            super().accept()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter in a box ends that number, not the whole import."""
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if is_enter and isinstance(self.focusWidget(), QLineEdit):
            self.table.setFocus()
        else:
            super().keyPressEvent(event)

    def _arrange(self) -> None:
        self._drawing = QWidget()
        line = QHBoxLayout(self._drawing)
        line.setContentsMargins(0, 0, 0, 0)
        _labelled(line, "The drawing's &unit", self.unit)
        _labelled(line, "Compass bearing of its &y axis (°)", self.bearing)
        self._grid = QWidget()
        line = QHBoxLayout(self._grid)
        line.setContentsMargins(0, 0, 0, 0)
        _labelled(line, "&Map projection", self.crs)
        self.crs_name = plain_label(wrap=False)
        line.addWidget(self.crs_name)
        self.crs.setFixedWidth(24 * self.fontMetrics().averageCharWidth())
        questions = QHBoxLayout()
        for question in (self._grid, self._drawing):
            questions.addWidget(question)
            question.hide()
        questions.addStretch()
        uses = QHBoxLayout()
        for button in self.role_buttons.values():
            uses.addWidget(button)
        _labelled(uses, "&Height (m)", self.height_box)
        self._width_label = _labelled(uses, "&Width of a line (m)", self.width_box)
        uses.addWidget(self.close_lines)
        uses.addStretch()
        for box in (self.height_box, self.width_box, self.bearing):
            box.setFixedWidth(9 * self.fontMetrics().averageCharWidth())
        views = QHBoxLayout()
        views.addWidget(self.table, 3)
        views.addWidget(self.preview, 2)
        column = QVBoxLayout(self)
        column.addLayout(questions)
        column.addLayout(views, 1)
        column.addLayout(uses)
        column.addWidget(self.banner)
        column.addWidget(self.buttons)
        self.resize(1120, 600)

    def _choose_unit(self) -> None:
        self._chosen_unit = self.unit.currentData()
        self._read()

    def _choose_crs(self) -> None:
        if self.crs.isModified():
            self.crs.setModified(False)
            self._read()

    def _read(self) -> None:
        self._is_current = False
        self._say(f"Reading {self._path.name}…")
        self._reader.request(partial(_list, self._path, self._chosen_unit, self.crs.text().strip()))

    def _show_failure(self, error: Exception) -> None:
        self._grid.show()  # The file may name a wrong projection.
        self.crs_name.clear()
        self._say(explain(error), "error")

    def _show_file(self, listed: _Listed) -> None:
        file, chosen = listed.file, {shape.label: use for shape, use in self.uses.items()}
        if self.listed is None:
            roles = proposed_roles(file)
            chosen = {shape.label: Use(role, shape.height_m) for shape, role in roles.items()}
            self._propose_north(file, has_plot="plot" in roles.values())
        self.listed, self._is_current = listed, True
        self.uses = {shape: chosen[shape.label] for shape in file.shapes if shape.label in chosen}
        self._drawing.setVisible(file.unit != DEGREES)
        self._grid.setVisible(file.unit != DEGREES or bool(file.grid.crs or self.crs.text()))
        self.crs_name.setText(projection(file.grid.crs).name if file.grid.crs else "")
        if file.grid.crs and not self.crs.text():
            self.crs.setPlaceholderText("as the file says")
        for control in (self.close_lines, self._width_label, self.width_box):
            control.setVisible(not all(shape.closed for shape in file.shapes))
        self.unit.setCurrentIndex(-1 if file.doubt else self.unit.findData(file.unit))
        self.preview.show_file(file)
        self._show_uses()
        (self.crs if file.grid_doubt else self.unit if file.doubt else self.table).setFocus()

    def _propose_north(self, file: ShapeFile, *, has_plot: bool) -> None:
        """Shapes without a plot are probably more of the drawing that the plot came from."""
        known = drawing_frame(self._session.project)
        bearing_deg = file.stated.bearing_deg or (0.0 if has_plot else known.bearing_deg)
        self.bearing.setText("" if file.grid_doubt else editable_number(bearing_deg))
        if file.grid_doubt and known.crs and not has_plot:
            self.crs.setText(known.crs)
            QTimer.singleShot(0, self, self._read)

    def _selected(self) -> list[Shape]:
        shapes = self.listed.file.shapes if self.listed else ()
        return [shapes[row] for row in self.table.selected_rows()]

    def _follow_selection(self) -> None:
        shapes = self._selected()
        heights = {use.height_m for use in self._obstacles().values()}
        for button in self.role_buttons.values():
            button.setEnabled(bool(shapes))
        self.height_box.setEnabled(bool(heights))
        height = heights.pop() if len(heights) == 1 else None
        self.height_box.setText("" if height is None else editable_number(height))
        widths = {
            shape.width_m if use.width_m is None else use.width_m
            for shape, use in self._lines().items()
        }
        self.width_box.setEnabled(bool(widths))
        width = widths.pop() if len(widths) == 1 else None
        self.width_box.setText("" if width is None else editable_number(width))
        self.preview.show_uses(self.uses, shapes)

    def _lines(self) -> dict[Shape, Use]:
        uses = ((shape, self.uses.get(shape)) for shape in self._selected() if not shape.closed)
        return {shape: use for shape, use in uses if use and use.role != "plot"}

    def _obstacles(self) -> dict[Shape, Use]:
        uses = ((shape, self.uses.get(shape)) for shape in self._selected())
        return {shape: use for shape, use in uses if use and use.role == "obstacle"}

    def _give_role(self, role: Role | None) -> None:
        for shape in self._selected():
            self.uses.pop(shape, None)
            if role:
                self.uses[shape] = Use(role, shape.height_m)
        self._show_uses()
        self._follow_selection()
        if role == "obstacle":
            self.height_box.setFocus()
            self.height_box.selectAll()
        elif self._lines():
            self.width_box.setFocus()

    def _give_height(self, text: str) -> None:
        for shape, use in self._obstacles().items():
            self.uses[shape] = use._replace(height_m=_typed_number(text))
        self._show_uses()

    def _give_width(self, text: str) -> None:
        for shape, use in self._lines().items():
            self.uses[shape] = use._replace(width_m=_typed_number(text))
        self._show_uses()

    def _show_uses(self) -> None:
        if self.listed is None:
            return
        rows = []
        for shape, facts in zip(self.listed.file.shapes, self.listed.facts, strict=True):
            use = self.uses.get(shape)
            role = _ROLES[use.role].replace("&", "") if use else ""
            rows.append((shape.label, role, use.height_m if use else shape.height_m, *facts))
        selected = self.table.selected_rows()
        self.table.set_rows(_HEADERS, rows, (None, None, None, 1, None, None))
        self.table.select_rows(selected, quietly=True)
        if not selected:
            self._follow_selection()
        self._try_out()

    def _try_out(self) -> None:
        """Build the project that Import would give, so that any fault shows beforehand."""
        if self.listed is None or not self._is_current:
            return
        file, project = self.listed.file, self._session.project
        has_plot = any(use.role == "plot" for use in self.uses.values())
        if file.grid_doubt and not self.bearing.text().strip():
            otherwise = "If it is in no map grid, type the bearing of its y axis."
            self._say(f"{file.grid_doubt} {FIND_THE_CODE} {otherwise}", "warning")
        elif file.doubt:
            self._say(f"{file.doubt} Choose its unit, and check the sizes in the list.", "warning")
        elif not self.uses or not (has_plot or project.plot.shape == "polygon"):
            rule = _PLOT_OPTIONAL if project.plot.shape == "polygon" else _PLOT_NEEDED
            self._say(" ".join([_HOW, rule, *file.notes]))
        else:
            try:
                self._place(file, project.with_values({"plot.shape": "polygon"}), has_plot)
            except InputError as error:
                self._say(sentence(error), "error")

    def _place(self, file: ShapeFile, project: Project, has_plot: bool) -> None:
        close = self.close_lines.isChecked()
        uses = {it: self.uses[it]._replace(close=close) for it in file.shapes if it in self.uses}
        bearing_deg = None if file.unit == DEGREES else parse_number(self.bearing.text())
        keys, notices, moved = place(project, file, uses, bearing_deg)
        for key in ("plot.keep_outs", "plot.obstacles"):
            keys[key] = [*(() if has_plot else project.value(key)), *keys.get(key, ())]
        if moved:
            keys["plot.picture_path"] = ""
        placed = project.with_values(keys)
        assert isinstance(placed.plot, PolygonPlot)
        area = buildable_area(placed.plot)
        result = "These shapes will be added to the plan."
        if has_plot:
            result = f"A plot of {area.area_m2:,.1f} m² will replace the present plan."
        notes: list[str] = [*file.notes, *notices]
        roof_m = max((it.height_m or 0 for it in uses if uses[it].role == "plot"), default=0)
        if roof_m and placed.plot.obstacles:
            notes.append(
                f"The file gives the plot a height of {roof_m:g} m. An obstacle's height must "
                "count from the surface that the rows stand on, not from the ground."
            )
        self._say(" ".join([result, *notes]), "warning" if notes else "info", placed)

    def _say(self, text: str, kind: str = "info", placed: Project | None = None) -> None:
        self._placed = placed
        self.banner.show_message(localized(text), kind)
        self.buttons.button(_Button.Ok).setEnabled(placed is not None)


def _labelled(line: QHBoxLayout, text: str, field: QWidget) -> QWidget:
    label = plain_label(text, wrap=False)
    label.setBuddy(field)
    line.addSpacing(8)
    line.addWidget(label)
    line.addWidget(field)
    return label
