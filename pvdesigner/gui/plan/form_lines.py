"""The form's lines for the plot's shapes and the far horizon."""

from collections.abc import Callable

from PySide6.QtWidgets import QGridLayout, QPushButton, QWidget

from pvdesigner.gui.plan import launch
from pvdesigner.gui.plan.wording import polygon_lines
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.text import number, plain_label
from pvdesigner.project.model import Project
from pvdesigner.project.plot import RectanglePlot
from pvdesigner.project.polygon import PolygonPlot


class SiteLines(QWidget):
    """One line of buttons, and a line of text for each thing that the project has."""

    def __init__(self, session: Session, *, with_plot: bool = True) -> None:
        super().__init__()
        self._session, self._with_plot = session, with_plot
        self.summary = plain_label(muted=True)
        self.draw = self._button("Draw…", "Draw the plot and its obstacles", launch.edit_plan)
        self.read = self._button(
            "Import…", "Take the plot from GeoJSON, KML, KMZ, DXF or a table", launch.choose_plot
        )
        self.horizon = self._button("Horizon…", "Hills that hide the low sun", launch.show_horizon)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        grid.addWidget(self.summary, 0, 0, 1, 3)
        for column, button in enumerate((self.draw, self.read, self.horizon)):
            grid.addWidget(button, 1, column)
        if not with_plot:
            self.draw.hide()
            self.read.hide()
            grid.addWidget(self.horizon, 1, 0, 1, 3)
        self._follow()
        session.project_changed.connect(self._follow)

    def _button(
        self, text: str, help: str, show: Callable[[Session, QWidget], object]
    ) -> QPushButton:
        button = QPushButton(text)
        button.setToolTip(help)
        button.clicked.connect(lambda: show(self._session, self))
        return button

    def _follow(self) -> None:
        project = self._session.project
        lines = plot_lines(project) if self._with_plot else _horizon_lines(project)
        self.draw.setText("Edit plan…" if project.plot.shape == "polygon" else "Draw plot…")
        self.summary.setText(" ".join(lines))
        self.summary.setVisible(bool(lines))


def plot_lines(project: Project) -> list[str]:
    """Say what a project has of outlines, obstacles and hills."""
    lines = polygon_lines(project.plot) if isinstance(project.plot, PolygonPlot) else []
    if isinstance(plot := project.plot, RectanglePlot):
        setbacks = sorted(value for name, value in plot if name.startswith("setback"))
        ends = " to ".join(dict.fromkeys(map(number, (setbacks[0], setbacks[-1]))))
        lines += [f"A setback of {ends} m stays clear."] * any(setbacks)
    return lines + _horizon_lines(project)


def _horizon_lines(project: Project) -> list[str]:
    if project.horizon.is_level:
        return []
    highest = max(elevation for _, elevation in project.horizon.points)
    return [f"The far horizon rises to {number(highest, 1, '°')}."]
