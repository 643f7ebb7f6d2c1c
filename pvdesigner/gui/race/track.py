"""The two populations of a race, and their hypervolumes."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QSizePolicy, QWidget

from pvdesigner.gui.inside.marks import Look, MarkGroup
from pvdesigner.gui.inside.plot import GroupPlot
from pvdesigner.gui.layout import wording
from pvdesigner.gui.widgets.arranging import above, beside
from pvdesigner.gui.widgets.elided import ElidedLabel
from pvdesigner.gui.widgets.plot import Plot
from pvdesigner.gui.widgets.text import localized
from pvdesigner.gui.widgets.theme import styled, theme
from pvdesigner.studies.comparison.race import Race

_INVITATION = "Two searches start on the same problem. Press Run (F5) to race them, or Step (F7)."
_LOOKS = (Look.FIRST, Look.BROOD)
_LINES = (Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine)


class _Curves(Plot):
    def __init__(self) -> None:
        super().__init__("Hypervolume in the race", "Designs tried", "% of best known")
        self.setMinimumSize(160, 140)
        self.lines = [self.plot(), self.plot()]
        self.restyle()

    def restyle(self) -> None:
        super().restyle()
        for place, line in enumerate(self.lines):
            line.setPen(pg.mkPen(theme().series(place), width=2.5, style=_LINES[place]))


class Track(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.race: Race | None = None
        self.verdict = styled(ElidedLabel(shrinks=True), "title")
        self.lanes = GroupPlot("The left run"), GroupPlot("The right run")
        self.curves = _Curves()
        self.names = [ElidedLabel(lines=2) for _ in range(3)]
        self.names[-1].set_text("Hypervolume of the two fronts")
        plots = (*self.lanes, self.curves)
        columns = ((above(name, (it, 1)), 1) for name, it in zip(self.names, plots, strict=True))
        above(self.verdict, (beside(*columns, spacing=12), 1), spacing=8, on=self)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._colour_names()
        theme().changed.connect(self._colour_names)
        self.show_race(None)

    def show_race(self, race: Race | None) -> None:
        is_new = race is None or self.race is None
        self.race = race
        self.verdict.set_text(localized(race.verdict) if race else _INVITATION)
        for plot in (*self.lanes, self.curves) if is_new else ():
            for side in ("left", "bottom"):  # Ticks without data would be numbers of nothing.
                plot.getAxis(side).setStyle(showValues=race is not None)
        if race is None:
            for name, lane, line in zip(self.names, self.lanes, self.curves.lines, strict=False):
                name.set_text("")
                lane.show_groups(())
                line.setData([], [])
            return
        if is_new:
            self._lay_out(race)
        for place, runner in enumerate(race.runners):
            generation = runner.generation
            self.names[place].set_text(f"{runner.name}: generation {generation.number}")
            self.lanes[place].show_groups(
                [
                    MarkGroup("Best known", Look.TRACE, race.indicator.best_front),
                    MarkGroup("Population", Look.LOST, generation.population),
                    MarkGroup("Front", _LOOKS[place], generation.front),
                ]
            )
            self.curves.lines[place].setData(runner.evaluations, 100 * np.array(runner.shares))

    def _lay_out(self, race: Race) -> None:
        """Both plots keep the same axes throughout, around the front that both are after."""
        up, right = race.study.objectives
        for lane in self.lanes:
            lane.names = (right.name, up.name)
            lane.getAxis("bottom").currency = wording.currency_of(right)
            lane.set_labels(wording.axis_title(right), wording.with_unit(up))
            lane.frame(lane.points(race.indicator.best_front))
        self.curves.setXRange(0, race.budget)

    def _colour_names(self) -> None:
        for place, name in enumerate(self.names[:2]):
            palette = QPalette()
            palette.setColor(QPalette.ColorRole.WindowText, theme().series(place))
            name.setPalette(palette)
