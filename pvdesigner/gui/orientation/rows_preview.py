"""The side view of typical rows at the angles that would go into the layout study."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from pvdesigner.gui.drawings.sun_control import SunControl
from pvdesigner.gui.drawings.views import SideView
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.images import make_exportable
from pvdesigner.gui.widgets.text import plain_label
from pvdesigner.mountings.drawing.side import side_shapes
from pvdesigner.physics.geometry.placement import Placement


class RowsPreview(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._rows: Placement | None = None
        self._placeholder = ""
        self.view, self.sun = SideView(), SunControl()
        make_exportable(self.view, "Rows at the best angles")
        self.sun.changed.connect(self._draw)
        session.weather_changed.connect(self._follow_weather)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        column.addWidget(
            plain_label("Typical rows on your plot, at the angles that the layout would take")
        )
        column.addWidget(self.view, 1)
        column.addWidget(self.sun)
        self._follow_weather()

    def show_rows(self, rows: Placement | None, placeholder: str) -> None:
        self._rows, self._placeholder = rows, placeholder
        self._draw()

    def _follow_weather(self) -> None:
        if self._session.weather is not None:
            self.sun.set_weather(self._session.weather)

    def _draw(self) -> None:
        drawing = side_shapes(self._rows, *self.sun.sun) if self._rows else None
        self.view.set_drawing(drawing, self._placeholder)
