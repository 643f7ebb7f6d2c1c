"""The form's lines for the plot's shapes and the far horizon."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from pvdesigner.gui.plan import launch
from pvdesigner.gui.plan.wording import polygon_lines
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.arranging import above
from pvdesigner.gui.widgets.controls import Button
from pvdesigner.gui.widgets.text import number, plain_label
from pvdesigner.gui.widgets.theme import styled
from pvdesigner.project.model import Project
from pvdesigner.project.plot import RectanglePlot
from pvdesigner.project.polygon import PolygonPlot


class SiteLines(QWidget):
    """What the project has of outlines and hills, over the links that change them."""

    def __init__(self, session: Session, *, with_plot: bool = True) -> None:
        super().__init__()
        self._session, self._with_plot = session, with_plot
        self.summary = styled(plain_label(muted=True), "caption")
        self.draw = self._link("", "Draw the plot and its obstacles", launch.edit_plan)
        self.read = self._link(
            "Import a map or a drawing…", "Take the outline from a file", launch.choose_plot
        )
        self.horizon = self._link(
            "Far horizon…", "Hills that hide the low sun", launch.show_horizon
        )
        self.terrain = self._link("Terrain…", "The heights of the ground", launch.show_terrain)
        above(self.summary, self.draw, self.read, self.terrain, self.horizon, on=self)
        for link in (self.draw, self.read, self.terrain):
            link.setVisible(with_plot)
        self._follow()
        session.project_changed.connect(self._follow)

    def _link(self, text: str, help: str, show: Callable[[Session, QWidget], object]) -> Button:
        return Button(text, lambda: show(self._session, self), look="link", help=help)

    def _follow(self) -> None:
        project = self._session.project
        lines = plot_lines(project) if self._with_plot else _horizon_lines(project)
        self.draw.setText("Edit the plan…" if project.plot.shape == "polygon" else "Draw the plan…")
        self.summary.setText(" ".join(lines))
        self.summary.setVisible(bool(lines))


def plot_lines(project: Project) -> list[str]:
    """Say what a project has of outlines, obstacles and hills."""
    lines = polygon_lines(project.plot) if isinstance(project.plot, PolygonPlot) else []
    if isinstance(plot := project.plot, RectanglePlot):
        setbacks = sorted(value for name, value in plot if name.startswith("setback"))
        ends = " to ".join(dict.fromkeys(map(number, (setbacks[0], setbacks[-1]))))
        lines += [f"A setback of {ends} m stays clear."] * any(setbacks)
    if project.has_terrain:
        source = project.terrain.source
        lines.append(f"It lies on the terrain of {source}." if source else "It lies on terrain.")
    return lines + _horizon_lines(project)


def _horizon_lines(project: Project) -> list[str]:
    if project.horizon.is_level:
        return []
    highest = max(elevation for _, elevation in project.horizon.points)
    return [f"The far horizon rises to {number(highest, 1, '°')}."]
