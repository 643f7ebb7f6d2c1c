"""The plan editor: tools above the canvas, the shapes beside it, and a line for typing below."""

from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeyEvent
from PySide6.QtWidgets import (
    QHBoxLayout,
    QLineEdit,
    QMenu,
    QToolBar,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.gui.plan import launch
from pvdesigner.gui.plan.editor import items, picture, roofs, snapping, tools
from pvdesigner.gui.plan.editor.canvas import PlanCanvas, takes_back
from pvdesigner.gui.plan.editor.items import Changes
from pvdesigner.gui.plan.editor.sidebar import Sidebar
from pvdesigner.gui.plan.editor.typed import length_typed, typed_corners
from pvdesigner.gui.plan.wording import sentence
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.banner import Banner
from pvdesigner.gui.widgets.dialogs import ask_open_path
from pvdesigner.gui.widgets.images import make_exportable
from pvdesigner.gui.widgets.pictures import FILES, read_picture
from pvdesigner.gui.widgets.text import localized, number, plain_label
from pvdesigner.land.polygon.area import plot_area
from pvdesigner.project.from_rectangle import polygon_of
from pvdesigner.project.polygon import Point, PolygonPlot

_PROMPTS = {
    "outline": ("Next side or corner", "12 E,  12 left,  12 135  or  4; 7"),
    "line": ("Next side or corner", "12 E,  12 left,  12 135  or  4; 7"),
    "circle": ("Middle, then radius", "4; 7  and then  2"),
    "point": ("Place", "4; 7"),
    "pair": ("True distance", "in metres"),
}
_NOT_A_POLYGON = "Choose New outline to draw the real plot. Any edit turns this one into a polygon."

_NOW_FLUSH = (
    "The modules now lie flush with the roof, in place of the racks and their alternatives. "
    "Undo brings those back."
)


class PlanEditor(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.canvas = canvas = PlanCanvas()
        self.sidebar = Sidebar(canvas, self.edit)
        self.hint, self.place = Banner(), plain_label(wrap=False, muted=True)
        self.prompt, self.entry = plain_label(wrap=False), QLineEdit()
        self.entry.setFixedWidth(34 * self.fontMetrics().averageCharWidth())
        self.entry.setAcceptDrops(False)
        self.toolbar, self._leaving = QToolBar(), QToolBar()
        self.tool_actions: dict[tools.Tool, QAction] = {}
        self._add_tools()
        self.footer = QHBoxLayout()
        self.footer.setSpacing(6)
        typing = QHBoxLayout()
        for widget in (self.prompt, self.entry, self.place):
            typing.addWidget(widget)
        typing.addStretch()
        self.footer.addLayout(typing, 3)
        self.footer.addWidget(self._leaving)
        self._arrange()
        make_exportable(canvas, "Plan")

        canvas.finished.connect(self._finish)
        canvas.reshaped.connect(self._reshape)
        canvas.cancelled.connect(self._cancel)
        canvas.typed.connect(self._start_typing)
        canvas.pointed.connect(self._show_place)
        self.sidebar.refused.connect(self._refuse)
        self.entry.returnPressed.connect(self._take_typed)
        for box in self.findChildren(QLineEdit):
            box.installEventFilter(self)
        session.project_changed.connect(self._follow)
        session.opened.connect(self.start_over)
        self._follow()
        self.choose(tools.SELECT)

    def choose(self, tool: tools.Tool) -> None:
        self.canvas.set_tool(tool)
        self.tool_actions[tool].setChecked(True)
        self.sidebar.follow()
        prompt, example = _PROMPTS.get(tool.form, ("", ""))
        self.prompt.setText(prompt)
        self.entry.clear()
        self.entry.setPlaceholderText(example)
        self.entry.setAccessibleName(prompt)
        if self.isVisible():
            self.canvas.setFocus()
        for widget in (self.prompt, self.entry):
            widget.setVisible(tool not in (tools.SELECT, tools.NORTH, tools.MOVE))
        self._show_hint()

    def begin_drawing(self) -> None:
        """Take up the tool for the outline, unless the plot already has a real one."""
        if self._session.project.plot.shape != "polygon":
            self.choose(tools.OUTLINE)

    def start_over(self) -> None:
        self.choose(tools.SELECT)
        self.canvas.show_whole()

    def edit(self, changes: Changes) -> bool:
        """Apply an edit as one step of undo, or say why not."""
        try:
            project = self._session.project.with_values({"plot.shape": "polygon"})
            project = project.with_values(changes)
            assert isinstance(project.plot, PolygonPlot)
            plot_area(project.plot)
        except InputError as error:
            self._refuse(sentence(error))
            return False
        self.canvas.hold_still()
        self._session.apply(project)
        return True

    def lay_picture(self, path: Path) -> None:
        canvas = self.canvas
        try:
            image = read_picture(str(path))
        except InputError as error:
            self._refuse(str(error))
            return
        view = canvas.current_scale(), canvas.width(), canvas.height()
        if self.edit(picture.laid_in_view(str(path), image, *view)):
            self.choose(tools.SCALE)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Escape is for what is being typed or drawn, before it is for the enlarged panel."""
        if not (isinstance(event, QKeyEvent) and isinstance(watched, QLineEdit)):
            return False
        escapes, overrides = event.key() == Qt.Key.Key_Escape, QEvent.Type.ShortcutOverride
        for_draft = escapes or (not watched.text() and self.canvas.draft and takes_back(event))
        if watched is self.entry and for_draft and event.type() == QEvent.Type.KeyPress:
            self.canvas.keyPressEvent(event)
            return True
        is_own = for_draft if watched is self.entry else escapes and watched.isModified()
        if is_own and event.type() == overrides:
            event.accept()
            return True
        return False

    def _add_tools(self) -> None:
        one_of = QActionGroup(self)
        picture_tools = (tools.SCALE, tools.NORTH, tools.MOVE)
        for tool in (tools.SELECT, *tools.SHAPE_TOOLS, *picture_tools):
            action = self.tool_actions[tool] = QAction(tool.label, one_of, checkable=True)
            action.setToolTip(tool.help)
            action.triggered.connect(partial(self.choose, tool))
            if tool not in picture_tools:
                self.toolbar.addAction(action)
            if tool in (tools.SELECT, tools.HOLE):
                self.toolbar.addSeparator()
        self.parapet = self.toolbar.addAction("Parapet", self._add_parapets)
        self.parapet.setToolTip("Put a wall on the whole outline")
        self.toolbar.addSeparator()
        imports = self.toolbar.addAction("Import…", lambda: launch.choose_plot(self._session, self))
        imports.setToolTip("Take shapes from GeoJSON, KML, KMZ, DXF or a table of corners")
        self.picture_menu = menu = QMenu(self)
        menu.addAction("&Choose a picture…", self._choose_picture)
        self._need_picture = [self.tool_actions[tool] for tool in picture_tools]
        menu.addActions(self._need_picture)
        remove = menu.addAction("&Remove", lambda: self.edit({"plot.picture_path": ""}))
        self._need_picture.append(remove)
        button = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        button.setText("Picture  ")  # Room for the arrow.
        button.setToolTip("Lay a screenshot of a map, or a roof plan, under the plan and trace it")
        button.setMenu(menu)
        self.toolbar.addWidget(button)
        whole = self._leaving.addAction("Show all", self.canvas.show_whole)
        whole.setToolTip("Scroll or press + and − to zoom. Drag or use the arrow keys to move.")
        self.done = self._leaving.addAction("Done")
        self.done.setToolTip("Go back to the form and the front (Esc)")
        for bar in (self.toolbar, self._leaving):
            for child in bar.findChildren(QToolButton):
                child.setFocusPolicy(Qt.FocusPolicy.TabFocus)

    def _arrange(self) -> None:
        board = QVBoxLayout()
        board.setSpacing(2)
        board.addWidget(self.toolbar)
        board.addWidget(self.canvas, 1)
        board.addWidget(self.hint)
        board.addLayout(self.footer)
        self.hint.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 8)  # The plan holds still.
        columns = QHBoxLayout(self)
        columns.setContentsMargins(0, 0, 2, 2)
        columns.addWidget(self.sidebar)
        columns.addLayout(board, 1)

    def _follow(self) -> None:
        canvas, plot = self.canvas, polygon_of(self._session.project)
        canvas.set_plot(plot)
        is_pitched = any(part.tilt_deg for part in plot.parts)
        for tool in (tools.DORMER, tools.CHIMNEY):
            self.tool_actions[tool].setVisible(is_pitched)
        self.parapet.setVisible(not is_pitched)
        self.sidebar.follow()
        self._show_hint()
        canvas.picture = None
        try:
            canvas.picture = read_picture(plot.picture_path) if plot.picture_path else None
        except InputError as error:
            self._refuse(str(error))
        for action in self._need_picture:
            action.setEnabled(bool(plot.picture_path))

    def _show_hint(self) -> None:
        tool, is_polygon = self.canvas.tool, self._session.project.plot.shape == "polygon"
        self.hint.show_message(
            _NOT_A_POLYGON if tool is tools.SELECT and not is_polygon else tool.hint
        )

    def _refuse(self, reason: str) -> None:
        self.hint.show_message(localized(reason), "error")

    def _show_place(self) -> None:
        if pointer := self.canvas.pointer:
            east, north = (number(value, 2, "m") for value in pointer)
            self.place.setText(f"East {east}   North {north}")

    def _start_typing(self, text: str) -> None:
        if self.entry.isVisible():
            self.entry.setFocus()
            self.entry.insert(text)

    def _take_typed(self) -> None:
        canvas, text = self.canvas, self.entry.text().strip()
        try:
            if canvas.tool is tools.SCALE:
                self._scale_picture(length_typed(text))
            elif not text:
                self._finish()
            elif canvas.tool.form == "circle" and canvas.draft:
                x, y = canvas.draft[0]
                canvas.add((x + length_typed(text), y))
            else:
                corners = typed_corners(text, canvas.draft, canvas.pointer)
                self._show_hint()
                canvas.pointer = None
                for corner in corners:
                    canvas.add(corner)
                if canvas.draft:
                    canvas.bring_into_view(self._with_the_plot(np.array(canvas.draft)))
        except InputError as error:
            self._refuse(str(error))
            return
        self.entry.clear()

    def _with_the_plot(self, corners: Array) -> Array:
        """Keep the plot in sight beside a typed shape, unless that shape is to replace it."""
        drawing = self.canvas.drawing
        if drawing is None or self.canvas.tool is tools.OUTLINE:
            return corners
        return np.vstack([corners, drawing.frame])

    def _scale_picture(self, length_m: float) -> None:
        canvas = self.canvas
        if len(canvas.draft) < 2:
            raise InputError("Click the two points on the picture first.")
        before, (first, second) = canvas.plot.picture_pixel_m, canvas.draft
        if self.edit(picture.scaled(canvas.plot, first, second, length_m)):
            canvas.zoom(before / canvas.plot.picture_pixel_m, canvas.current_scale().point(first))
            self.choose(tools.SELECT)
            self.hint.show_message("The picture is to scale. Choose New outline to trace the plot.")

    def _finish(self) -> None:
        canvas, tool, points = self.canvas, self.canvas.tool, self.canvas.draft
        if tool is tools.ROOF and not points:
            points = list(roofs.footprint_of(canvas.plot, canvas.item))
        if len(points) < (1 if tool.form == "point" else 2):
            return
        if tool is tools.SCALE:
            self.entry.setFocus()
            return
        if tool.form == "outline" and len(points) == 2:
            points = snapping.rectangle(points[0], points[1], canvas.along())
        try:
            changes, item = self._drawn(tool, points)
        except InputError as error:
            self._refuse(str(error))
            return
        if self.edit(changes):
            # A roof seldom has just one obstacle, so that tool stays in hand until Esc.
            self.choose(tool if "height_m" in tool.entry else tools.SELECT)
            canvas.select(item)
            if tool in (tools.OUTLINE, tools.ROOF) and not canvas.picture:
                canvas.show_whole()
            if "mounting.kind" in changes:
                self.hint.show_message(_NOW_FLUSH)
            if name := next((key for key in ("height_m", "width_m") if key in tool.entry), None):
                self.sidebar.ask_for(name)

    def _drawn(
        self, tool: tools.Tool, points: list[Point]
    ) -> tuple[Changes, items.PlanItem | None]:
        plot, sidebar = self.canvas.plot, self.sidebar
        if tool is tools.ROOF:
            return roofs.with_roof(self._session.project, points, sidebar.roof.value()), None
        if tool is tools.DORMER:
            return roofs.with_dormer(plot, points[0], sidebar.dormer.value()), None
        if tool is tools.CHIMNEY:
            return roofs.with_chimney(plot, points[0]), items.PlanItem(
                "obstacles", len(plot.obstacles)
            )
        return tools.drawn(tool, plot, points)

    def _cancel(self) -> None:
        self.choose(self.canvas.tool if self.canvas.draft else tools.SELECT)

    def _reshape(self, points: list[tuple[float, float]]) -> None:
        if self.canvas.item:
            self.edit(items.with_points(self.canvas.plot, self.canvas.item, points))

    def _add_parapets(self) -> None:
        try:
            changes = items.with_parapets(self.canvas.plot)
        except InputError as error:
            self._refuse(str(error))
            return
        first_new = items.PlanItem("obstacles", len(self.canvas.plot.obstacles))
        if self.edit(changes):
            self.choose(tools.SELECT)
            self.canvas.select(first_new)
            self.sidebar.ask_for("height_m")

    def _choose_picture(self) -> None:
        if path := ask_open_path(self, "Choose a map or a roof plan", FILES):
            self.lay_picture(path)
