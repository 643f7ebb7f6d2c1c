"""Every page of the Details drawer. To add one, add its line to ``PAGES``."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from operator import attrgetter

from PySide6.QtWidgets import QWidget

from pvdesigner.gui.layout.advice.why import WhyPanel
from pvdesigner.gui.layout.design.inputs_table import input_tables
from pvdesigner.gui.layout.design.tables import bill_tables, p90_tables, wiring_tables
from pvdesigner.gui.layout.design.value_charts import TypicalDayChart
from pvdesigner.gui.layout.design.year_charts import LossesChart, MonthsChart, ShadingChart
from pvdesigner.gui.layout.details.cash_flow import CashFlowPanel, OwnerPanel
from pvdesigner.gui.layout.details.designs import DesignTable
from pvdesigner.gui.layout.details.figures import FiguresPanel
from pvdesigner.gui.layout.details.starred import StarredPanel
from pvdesigner.gui.layout.details.table_panel import TablePanel
from pvdesigner.gui.layout.details.what_if import WhatIfPanel
from pvdesigner.gui.layout.details.year import YearPanel
from pvdesigner.gui.layout.selection_model import SelectionModel
from pvdesigner.project.model import Project


@dataclass(frozen=True)
class Page:
    tab: str
    """Pages that share a tab have a switch between them."""
    title: str
    build: Callable[[SelectionModel], QWidget]
    """Called when the page is first shown."""
    applies: Callable[[Project], object] = lambda project: True


def _along(selection: SelectionModel) -> QWidget:
    from pvdesigner.gui.layout.details.along import AlongPanel  # It needs pyqtgraph.

    return AlongPanel(selection)


def _beat(selection: SelectionModel) -> QWidget:
    from pvdesigner.gui.layout.advice.beat import BeatPanel

    return BeatPanel(selection)


PAGES = (
    Page("Designs", "Front", DesignTable),
    Page("Designs", "Starred", StarredPanel),
    Page("Designs", "Along the front", _along),
    Page("Figures", "Figures", FiguresPanel),
    Page("Energy", "Months", lambda it: YearPanel(it, MonthsChart())),
    Page("Energy", "Losses", lambda it: YearPanel(it, LossesChart())),
    Page("Energy", "Shading", lambda it: YearPanel(it, ShadingChart())),
    Page(
        "Energy",
        "Typical day",
        lambda it: YearPanel(it, TypicalDayChart()),
        attrgetter("has_typical_day"),
    ),
    Page("Money", "Cash flow", CashFlowPanel, lambda project: project.model.has_modules),
    Page(
        "Money",
        "Bill",
        partial(TablePanel, describe=bill_tables, name="Bill"),
        attrgetter("has_load"),
    ),
    Page("Money", "Loan and tax", OwnerPanel, attrgetter("is_financed")),
    Page(
        "Wiring",
        "Parts",
        partial(TablePanel, describe=wiring_tables, name="Parts list"),
        attrgetter("wired"),
    ),
    Page(
        "Wiring",
        "Inputs",
        partial(TablePanel, describe=input_tables, name="Inverters and their inputs"),
        attrgetter("wired"),
    ),
    Page("Risk", "What if", WhatIfPanel, lambda project: project.model.has_modules),
    Page(
        "Risk",
        "P90",
        partial(TablePanel, describe=p90_tables, name="P50 to P99"),
        attrgetter("uncertain"),
    ),
    Page("Advice", "Why this design", WhyPanel),
    Page("Advice", "Beat my layout", _beat),
)
