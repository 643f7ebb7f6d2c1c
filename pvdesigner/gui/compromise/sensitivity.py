"""Tornado charts, and each objective against each input."""

import numpy as np
import pyqtgraph as pg

from pvdesigner.gui.compromise.page import (
    ResultPage,
    design_style,
    objective_plots,
    set_choices,
    side_by_side,
)
from pvdesigner.gui.widgets.plot import Plot
from pvdesigner.gui.widgets.text import number
from pvdesigner.gui.widgets.theme import theme
from pvdesigner.studies.compromise.results import (
    COMPROMISE,
    INPUTS,
    OBJECTIVES,
    SWING_PCT,
    CompromiseResult,
)


class TornadoPage(ResultPage):
    def __init__(self) -> None:
        super().__init__(
            f"Bars: the change when one input of the compromise is {SWING_PCT} % lower or higher, "
            "with limits ignored. In brackets: the % change for a rise of 1 %."
        )
        self.plots = objective_plots("tornado chart")
        for plot in self.plots.values():
            plot.showGrid(y=False)
            plot.setMouseEnabled(False, False)
            plot.hideButtons()
            plot.add_legend(offset=(-2, -2))
        self.column.addLayout(side_by_side(self.plots.values()), 1)

    def draw(self, result: CompromiseResult) -> None:
        for objective, plot in self.plots.items():
            _draw_tornado(plot, result, objective)


def _draw_tornado(plot: Plot, result: CompromiseResult, objective: str) -> None:
    swings = {
        name: (response.lower_pct[objective], response.higher_pct[objective])
        for name, response in result.sensitivity.items()
    }
    names = sorted(swings, key=lambda name: np.abs(swings[name]).max())
    plot.clear()
    plot.set_title(OBJECTIVES[objective].label)
    plot.set_labels("Change (%)", "")
    for side, word in enumerate(("lower", "higher")):
        bars = pg.BarGraphItem(
            x0=0,
            x1=[swings[name][side] for name in names],
            y=np.arange(len(names)) + (0.18 if side == 0 else -0.18),
            height=0.36,
            brush=theme().series(side),
            pen=pg.mkPen(None),
            name=f"Input {word}",
        )
        plot.addItem(bars)
    slopes = (number(result.sensitivity[name].elasticity[objective], 2) for name in names)
    labels = [f"{INPUTS[name].label} ({slope})" for name, slope in zip(names, slopes, strict=True)]
    plot.getAxis("left").setTicks([list(enumerate(labels))])
    reach = max(float(np.abs(list(swings.values())).max()), SWING_PCT)
    plot.setRange(xRange=(-reach, reach), yRange=(-1.7, len(names) - 0.5))


class CurvesPage(ResultPage):
    def __init__(self) -> None:
        super().__init__(
            "One input moves while the others stay at the compromise (star). Limits are ignored."
        )
        self.input = self.add_choice("Input", {"tilt_deg": INPUTS["tilt_deg"].label})
        self.plots = objective_plots("response to one input")
        self.column.addLayout(side_by_side(self.plots.values()), 1)

    def draw(self, result: CompromiseResult) -> None:
        set_choices(self.input, {name: INPUTS[name].label for name in result.sensitivity})
        name = self.input.currentData()
        response = result.sensitivity[name]
        for objective, plot in self.plots.items():
            plot.clear()
            plot.set_labels(INPUTS[name].heading(), OBJECTIVES[objective].heading(result.currency))
            pen = {"color": theme().series(0), "width": 2}
            plot.plot(response.values, response.objectives[objective], pen=pen, antialias=True)
            plot.plot([response.value], [result.value(objective)], **design_style(COMPROMISE))
            plot.enableAutoRange()
