"""The sweeps of cv and probability, and the Monte Carlo check."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QLabel, QWidget

from pvdesigner.gui.compromise.page import (
    ResultPage,
    design_key,
    design_style,
    fill,
    objective_plots,
    results_table,
    set_choices,
    side_by_side,
)
from pvdesigner.gui.widgets.text import editable_number, heading, localized
from pvdesigner.studies.compromise import summary
from pvdesigner.studies.compromise.results import (
    DESIGNS,
    OBJECTIVES,
    CompromiseResult,
    SweepPoint,
    percent,
)


class SweepsPage(ResultPage):
    def __init__(self) -> None:
        super().__init__("")
        self.varied = self.add_choice("Vary", {"cv": "Scatter (cv)", "probability": "Probability"})
        self.design = self.add_choice("Table of", {})
        self.plots = objective_plots("sweep")
        self.key = QLabel(alignment=Qt.AlignmentFlag.AlignCenter)
        self.table = results_table("Sweep")
        self.column.addLayout(side_by_side(self.plots.values()), 4)
        self.column.addWidget(self.key)
        self.column.addWidget(self.table, 3)

    def draw(self, result: CompromiseResult) -> None:
        varied = self.varied.currentData()
        points = [point for point in result.sweeps if point.varied == varied]
        set_choices(self.design, {name: DESIGNS[name] for name in result.solutions})
        fill(self.table, summary.sweeps(points, self.design.currentData(), result.currency))
        self.explanation.setText(localized(_explain(points)))
        self.key.setText(design_key(result.solutions))
        widgets: list[QWidget] = [*self.plots.values(), self.key, self.table]
        for widget in widgets:
            widget.setVisible(bool(points))
        shown = [round(100 * getattr(point, varied), 10) for point in points]
        # Probabilities crowd toward 100 %, so they are set at even steps.
        places = shown if varied == "cv" else list(range(len(shown)))
        ticks = None if varied == "cv" else [list(enumerate(map(editable_number, shown)))]
        for objective, plot in self.plots.items():
            plot.clear()
            heading = OBJECTIVES[objective].heading(result.currency)
            plot.set_labels(f"{self.varied.currentText()} in %", heading)
            plot.getAxis("bottom").setTicks(ticks)
            for name in result.solutions:
                values = [
                    point.solutions[name].value(objective) if name in point.solutions else np.nan
                    for point in points
                ]
                if not np.isnan(values).all():
                    plot.plot(places, values, connect="finite", **design_style(name, 0.7))
            plot.enableAutoRange()
            if ticks and places:
                plot.setXRange(-0.3, places[-1] + 0.7)


def _explain(points: list[SweepPoint]) -> str:
    if not points:
        return "The sweeps appear here at the end of a run. Their values are under Uncertainty."
    first = points[0]
    held = (
        f"probability {percent(first.probability)}"
        if first.varied == "cv"
        else f"cv {percent(first.cv)}"
    )
    gaps = " Infeasible designs are left out." if any(point.infeasible for point in points) else ""
    return f"Each design is optimised again at each point, with {held}.{gaps}"


class MonteCarloPage(ResultPage):
    def __init__(self) -> None:
        super().__init__(
            "The compromise is built many times with randomly scattered inputs. The chosen "
            "probability applies to each limit alone, so all of them together hold less often."
        )
        self.verdict = heading()
        self.limits = results_table("How often each limit holds")
        self.moments = results_table("Means and standard deviations")
        tables = QHBoxLayout()
        tables.addWidget(self.limits, 2)
        tables.addWidget(self.moments, 3)
        self.column.addWidget(self.verdict)
        self.column.addLayout(tables, 1)
        self.column.addStretch()  # Holds the text at the top while the tables are hidden.

    def draw(self, result: CompromiseResult) -> None:
        verdict = summary.joint_probability(result)
        waiting = (
            "The check has not finished."
            if result.cv
            else ("Nothing scatters yet. Set Scatter (cv) above 0, such as 1 %, and run again.")
        )
        self.verdict.setText(localized(verdict or waiting))
        self.limits.set_rows(*summary.limits(result))
        self.moments.set_rows(*summary.moments(result))
        for table in (self.limits, self.moments):
            table.setVisible(bool(verdict))
