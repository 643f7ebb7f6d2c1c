"""The list of shapes, with the selected one's numbers. All of it works by keyboard."""

import math
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import (
    QHBoxLayout,
    QHeaderView,
    QListWidget,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from pvdesigner.base.errors import InputError
from pvdesigner.gui.forms.fields import Fields, row_of
from pvdesigner.gui.forms.row import Row
from pvdesigner.gui.plan.editor import items, tools
from pvdesigner.gui.plan.editor.canvas import PlanCanvas
from pvdesigner.gui.plan.editor.items import Changes
from pvdesigner.gui.plan.editor.typed import length_typed
from pvdesigner.gui.plan.wording import polygon_lines
from pvdesigner.gui.widgets.text import editable_number, heading, parse_number, plain_label
from pvdesigner.land.polygon.area import part_name
from pvdesigner.land.roofs.solids import part_under
from pvdesigner.land.roofs.usual import Dormer, RoofShape
from pvdesigner.project.fields import Section
from pvdesigner.project.polygon import Obstacle, Part, PolygonPlot

_FIELDS = ("name", "height_m", "radius_m", "width_m", "margin_m")
_PART_FIELDS = ("name", "height_m", "tilt_deg", "azimuth_deg")
_WIDTH_CHARACTERS = 38
_MOST_CORNERS = 2_000


class Sidebar(QWidget):
    refused = Signal(str)

    def __init__(self, canvas: PlanCanvas, edit: Callable[[Changes], bool]) -> None:
        super().__init__()
        self._canvas, self._edit = canvas, edit
        self._items: list[items.PlanItem] = []
        self.shapes = QListWidget()
        self.shapes.setAccessibleName("Shapes")
        self.rows = {name: self._row(Obstacle, name) for name in _FIELDS}
        self.part_rows = {name: self._row(Part, name) for name in _PART_FIELDS}
        self.datum = plain_label(muted=True)
        self.roof, self.dormer = Fields(RoofShape), Fields(Dormer)
        self.setback = self._row(PolygonPlot, "setback_m")
        self.area = plain_label(muted=True)
        self.corners = QTableWidget(0, 3)
        self.corners.setAccessibleName("Corners")
        self.corners.setHorizontalHeaderLabels(["East (m)", "North (m)", "Side (m)"])
        self.corners.setToolTip("Each corner, and the length of the side that follows it")
        self.corners.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.corners.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 12)
        self.corners.setTabKeyNavigation(False)
        self.remove_shape = QPushButton("Delete shape")
        self.remove_corner = QPushButton("Delete corner")
        buttons = QHBoxLayout()
        buttons.addWidget(self.remove_shape)
        buttons.addWidget(self.remove_corner)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 12, 0)
        column.setSpacing(6)
        column.addWidget(self.setback)
        column.addWidget(self.area)
        column.addWidget(heading("Shapes"))
        column.addWidget(self.shapes, 2)
        for name, row in self.rows.items():
            column.addWidget(row)
            if name == "height_m":
                column.addWidget(self.datum)
        for widget in (*self.part_rows.values(), self.roof, self.dormer):
            column.addWidget(widget)
        column.addWidget(self.corners, 3)
        column.addLayout(buttons)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("x") * _WIDTH_CHARACTERS)

        self.shapes.currentRowChanged.connect(lambda row: canvas.select(self._items[row]))
        self.corners.currentCellChanged.connect(self._choose_corner)
        # Queued, since the edit rebuilds the table that is still closing its editor.
        self.corners.cellChanged.connect(self._move_corner, Qt.ConnectionType.QueuedConnection)
        self.remove_shape.clicked.connect(self._remove_shape)
        self.remove_corner.clicked.connect(self._remove_corner)
        canvas.removal_wanted.connect(self._remove)
        canvas.selected.connect(self._show_selected)

    def follow(self) -> None:
        plot = self._canvas.plot
        self._items = items.items(plot)
        with QSignalBlocker(self.shapes):
            self.shapes.clear()
            self.shapes.addItems([item.title(plot) for item in self._items])
        self.area.setText(polygon_lines(plot)[0])
        self.setback.editor.set_value(plot.setback_m)
        self._show_selected()

    def ask_for(self, name: str) -> None:
        """Offer one field of a new shape for typing."""
        self.rows[name].editor.setFocus()
        self.rows[name].editor.boxes[0].selectAll()

    def _row(self, owner: type[Section], name: str) -> Row:
        row = row_of(owner, name)
        row.editor.edited.connect(partial(self._apply, row))
        row.editor.cancelled.connect(self.follow)
        return row

    def _shown_rows(self) -> list[Row]:
        item, tool = self._canvas.item, self._canvas.tool
        if item is None or item.hole is not None or tool in (tools.ROOF, tools.DORMER):
            return []
        entry = item.entry(self._canvas.plot)
        if isinstance(entry, Part):
            rows = self.part_rows
            return [row for name, row in rows.items() if name != "azimuth_deg" or entry.tilt_deg]
        has = {
            "height_m": item.group == "obstacles",
            "radius_m": entry.centre,
            "width_m": entry.line,
        }
        return [row for name, row in self.rows.items() if has.get(name, True)]

    def _show_selected(self) -> None:
        plot, item, corner = self._canvas.plot, self._canvas.item, self._canvas.corner
        with QSignalBlocker(self.shapes):
            self.shapes.setCurrentRow(self._items.index(item) if item in self._items else -1)
        shown = self._shown_rows()
        for row in (*self.rows.values(), *self.part_rows.values()):
            if item and row in shown:
                row.editor.set_value(getattr(item.entry(plot), row.key))
            row.setVisible(row in shown)
        self.datum.setVisible(self.rows["height_m"] in shown)
        if item and item.group == "obstacles":
            self.datum.setText(_datum(plot, item.entry(plot)))
        self.roof.setVisible(self._canvas.tool is tools.ROOF)
        self.dormer.setVisible(self._canvas.tool is tools.DORMER)
        points = item.points(plot) if item else ()
        sides = len(points) - (not (item and item.is_closed(plot)))
        with QSignalBlocker(self.corners):
            self.corners.setRowCount(min(len(points), _MOST_CORNERS))
            for at, point in enumerate(points[:_MOST_CORNERS]):
                side = math.dist(point, points[(at + 1) % len(points)]) if at < sides else None
                for column, value in enumerate((*point, side)):
                    self.corners.setItem(at, column, _cell(value))
            self.corners.setCurrentCell(
                -1 if corner is None else corner, max(self.corners.currentColumn(), 0)
            )
        self.remove_shape.setEnabled(item is not None)
        self.remove_corner.setEnabled(corner is not None and len(points) > 2)

    def _apply(self, row: Row) -> None:
        plot, item = self._canvas.plot, self._canvas.item
        try:
            if row is self.setback:
                if (value := row.editor.value()) != plot.setback_m:
                    self._edit({"plot.setback_m": value})
            elif item and row in self._shown_rows():
                value = row.editor.value()
                if value != getattr(item.entry(plot), row.key):
                    self._edit(items.with_fields(plot, item, {row.key: value}))
        except InputError as error:
            self.refused.emit(f"{row.about.label}: {error}")

    def _choose_corner(self, row: int) -> None:
        self._canvas.select(self._canvas.item, row if row >= 0 else None)

    def _move_corner(self, row: int, column: int) -> None:
        plot, item, cell = self._canvas.plot, self._canvas.item, self.corners.item(row, column)
        if item is None or cell is None:
            return
        points = list(item.points(plot))
        try:
            if column == 2:
                points = items.with_side_length(item.points(plot), row, length_typed(cell.text()))
            else:
                value, (x, y) = parse_number(cell.text()), points[row]
                points[row] = (x, value) if column else (value, y)
            self._edit(items.with_points(plot, item, points))
        except InputError as error:
            self.refused.emit(str(error))
        self._show_selected()

    def _remove(self) -> None:
        (self._remove_corner if self.remove_corner.isEnabled() else self._remove_shape)()

    def _remove_shape(self) -> None:
        if item := self._canvas.item:
            try:
                changes = items.without(self._canvas.plot, item)
            except InputError as error:
                self.refused.emit(str(error))
                return
            self._canvas.select(None)
            self._edit(changes)

    def _remove_corner(self) -> None:
        plot, item, corner = self._canvas.plot, self._canvas.item, self._canvas.corner
        if item:
            kept = [point for at, point in enumerate(item.points(plot)) if at != corner]
            if self._edit(items.with_points(plot, item, kept)):
                self._canvas.select(item)


def _datum(plot: PolygonPlot, obstacle: Obstacle) -> str:
    if (part := part_under(plot, obstacle)) is not None:
        return f"The height counts from “{part_name(plot.parts, part)}”."
    level = "the ground" if plot.has_roofs else "the surface that the modules stand on"
    return f"The height counts from {level}."


def _cell(value: float | None) -> QTableWidgetItem:
    cell = QTableWidgetItem("" if value is None else editable_number(round(value, 3) + 0.0))
    cell.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
    if value is None:
        cell.setFlags(Qt.ItemFlag.ItemIsEnabled)
    return cell
