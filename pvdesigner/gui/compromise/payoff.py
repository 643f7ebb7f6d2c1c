"""The pay-off table, and each design's power month by month."""

from PySide6.QtWidgets import QGridLayout

from pvdesigner.base.months import MONTHS
from pvdesigner.gui.compromise.page import ResultPage, design_style, fill, results_table
from pvdesigner.gui.widgets.plot import Plot
from pvdesigner.studies.compromise import summary
from pvdesigner.studies.compromise.results import CompromiseResult


class PayoffPage(ResultPage):
    def __init__(self) -> None:
        super().__init__(
            f"{summary.PAYOFF_CAPTION}. A shortfall is 0 % at the best value and 100 % at the "
            "worst. The compromise has the lowest game score: the weighted sum of the shortfalls, "
            "less the product of the gains over the worst values. The smallest shortfall always "
            "takes the large weight, so a weight is not a measure of importance."
        )
        self.table = results_table("Pay-off table")
        self.game = results_table("Shortfalls and weights")
        self.plot = Plot("Power by month", "Month", "Mean power (MW)")
        self.plot.add_legend(offset=(6, 2)).setColumnCount(2)
        self.plot.getAxis("bottom").setTicks([[(i, name[:3]) for i, name in enumerate(MONTHS)]])
        grid = QGridLayout()
        grid.addWidget(self.table, 0, 0)
        grid.addWidget(self.game, 1, 0)
        grid.addWidget(self.plot, 0, 1, 2, 1)
        for index, (height, width) in enumerate([(3, 4), (2, 5)]):
            grid.setRowStretch(index, height)
            grid.setColumnStretch(index, width)
        self.column.addLayout(grid, 1)

    def draw(self, result: CompromiseResult) -> None:
        fill(self.table, summary.payoff(result))
        self.game.set_rows(*summary.game(result))
        self.plot.clear()
        for name, solution in result.solutions.items():
            self.plot.plot(solution.monthly_power_mw, **design_style(name, 0.7))
        highest = max(max(solution.monthly_power_mw) for solution in result.solutions.values())
        self.plot.setYRange(0, 1.3 * highest)  # Room for the legend.
