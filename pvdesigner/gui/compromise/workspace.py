"""The Compromise tab: the form, the four designs, and a page for each kind of evidence."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from PySide6.QtCore import QItemSelection, Qt
from PySide6.QtWidgets import QPushButton, QStackedWidget, QTabWidget, QVBoxLayout, QWidget

from pvdesigner.base.errors import InputError
from pvdesigner.gui.compromise.page import fill, results_table
from pvdesigner.gui.compromise.payoff import PayoffPage
from pvdesigner.gui.compromise.sensitivity import CurvesPage, TornadoPage
from pvdesigner.gui.compromise.trade_off import TradeOffPage
from pvdesigner.gui.compromise.uncertainty import MonteCarloPage, SweepsPage
from pvdesigner.gui.forms.form import Form, Group, commit_forms, site_group
from pvdesigner.gui.jobs.worker import Background, MakeSnapshots
from pvdesigner.gui.jobs.workspace import Workspace
from pvdesigner.gui.state.document import Document
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.banner import Banner
from pvdesigner.gui.widgets.table import ResultsTable
from pvdesigner.gui.widgets.text import localized, plain_label
from pvdesigner.project.model import Project
from pvdesigner.studies.compromise import summary
from pvdesigner.studies.compromise.from_layout import LayoutField, layout_field
from pvdesigner.studies.compromise.results import COMPROMISE, CompromiseResult, CompromiseSnapshot
from pvdesigner.studies.compromise.tables import TABLES, table_columns
from pvdesigner.studies.compromise.to_layout import layout_design
from pvdesigner.studies.layout.problem import LayoutProblem

_INTRODUCTION = (
    "A field should catch much sunlight over the year, still catch much in its weakest month, "
    "and cost little.\nNo design is best at all three.\n\n"
    "Press Run (F5) to find the best design for each, and the compromise between them\n"
    "by the modified game theory of Hu and Rao. Their field is the Miami example.\n\n"
    "This study has a field and prices of its own. Only the site is shared with the others."
)
_ICONS = {"Sky": "cloud-sun", "Field": "bounding-box", "Uncertainty": "dice-five"}
_GROUPS = {
    "Sky": "sky climate altitude_km",
    "Field": "rows height_m row_length_m gap_m tilt_deg depth_m top_height_m "
    "land_per_m2 panel_per_m2 power_floor_pct least_weight whole_rows",
    "Uncertainty": "cv probability mean_weight spread_weight "
    "sweep_cv sweep_probability draws seed uncertain_rows",
}


class CompromiseWorkspace(Workspace):
    help_page = "reference/studies#compromise"
    inputs = ("site", "weather", "compromise", "costs.currency")

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.result: CompromiseResult | None = None
        self.conditions = plain_label()
        self.designs = results_table("The compromise and the single optima")
        self.designs.fit_height()
        self.designs.setSelectionMode(ResultsTable.SelectionMode.SingleSelection)
        self.designs.selectionModel().selectionChanged.connect(self._row_selected)
        self.trade_off = TradeOffPage()
        self.trade_off.picked.connect(self._select_row)
        self.trade_off.open_button.clicked.connect(self._open_in_layout)
        self.pages = {
            "Trade-off": self.trade_off,
            "Pay-off table": PayoffPage(),
            "Sensitivity": TornadoPage(),
            "Each input": CurvesPage(),
            "Sweeps": SweepsPage(),
            "Monte Carlo": MonteCarloPage(),
        }
        self.tabs = QTabWidget()
        for title, page in self.pages.items():
            self.tabs.addTab(page, title)

        results = QWidget()
        column = QVBoxLayout(results)
        column.setContentsMargins(0, 2, 0, 0)
        column.setSpacing(4)
        for widget in (self.conditions, self.designs):
            column.addWidget(widget)
        column.addWidget(self.tabs, 1)
        self.introduction = plain_label(_INTRODUCTION, muted=True)
        self.introduction.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.take_button = QPushButton("Take the field and prices from the Layout study")
        self.take_button.clicked.connect(self._take_layout)
        self._taker, self._taken_project = Background(self), session.project
        self._taker.done.connect(self._layout_taken)
        self._taker.failed.connect(self.show_problem)
        self.taken_banner = Banner(closable=True)
        self.undo_button = self.taken_banner.add_button("Undo", session.undo)
        self._stack = QStackedWidget()
        self._stack.addWidget(self._welcome())
        self._stack.addWidget(results)
        self.messages.add(self.taken_banner)

        buttons = {"Field": [("Take from the Layout study", self._take_layout)]}
        groups = [
            Group(
                title,
                [f"compromise.{n}" for n in names.split()],
                _ICONS[title],
                buttons=buttons.get(title, ()),
            )
            for title, names in _GROUPS.items()
        ]
        self.set_content(self._stack, Form(session, [site_group(), *groups], first="Uncertainty"))
        session.project_changed.connect(self._follow_project)
        for name, table in TABLES.items():
            self.add_export(f"{table.label} as CSV…", partial(self._export, name))
        session.weather_changed.connect(self._follow_weather)

    def prepare(self, project: Project) -> MakeSnapshots:
        def study() -> Iterator[CompromiseSnapshot]:
            from pvdesigner.studies.compromise.study import run_compromise

            return run_compromise(project, with_trade_off=True, with_sweeps=True)

        return study

    def run_started(self, project: Project) -> None:
        self.clear()
        self.introduction.setText("Searching for the best design for each objective…")
        self.take_button.hide()

    def run_ended(self, completed: bool) -> None:
        self.introduction.setText(_INTRODUCTION)
        self.take_button.show()

    def describe(self, snapshot: CompromiseSnapshot) -> str:
        if snapshot.progress < 1 or snapshot.result is None:
            return "Designs found · " * (snapshot.result is not None) + localized(snapshot.stage)
        return f"{len(snapshot.result.trade_off)} designs on the trade-off"

    def show_snapshot(self, snapshot: CompromiseSnapshot) -> None:
        result, before = snapshot.result, self.result
        if result is None or result is before:
            return
        self.result = result
        only_sweeps_grew = before is not None and before.sweeps
        for page in [self.pages["Sweeps"]] if only_sweeps_grew else self.pages.values():
            page.set_result(result)
        conditions = f"{summary.conditions(result)} {summary.joint_probability(result)}"
        self.conditions.setText(localized(conditions))
        if before is not None:  # Later snapshots only add evidence.
            return
        self.set_notes("run", result.warnings)
        fill(self.designs, summary.designs(result))
        self._follow_weather()
        self._stack.setCurrentIndex(1)
        self._select_row()

    def has_result(self) -> bool:
        return self.result is not None

    def document(self) -> Document:
        from pvdesigner.gui.compromise.report import CompromiseReport

        assert self.result is not None
        return CompromiseReport(self.session.project, self.result)

    def clear(self) -> None:
        self.result = None
        self.trade_off.chosen = COMPROMISE
        for page in self.pages.values():
            page.set_result(None)
        self.set_notes("run", [])
        self.introduction.setText(_INTRODUCTION)
        self.take_button.show()
        self._stack.setCurrentIndex(0)

    def present(self, on: bool) -> None:
        super().present(on)
        for widget in (self.conditions, self.designs):
            widget.setVisible(not on)

    def _welcome(self) -> QWidget:
        page = QWidget()
        column = QVBoxLayout(page)
        column.addStretch()
        column.addWidget(self.introduction)
        column.addWidget(self.take_button, alignment=Qt.AlignmentFlag.AlignHCenter)
        column.addStretch()
        return page

    def _take_layout(self) -> None:
        commit_forms(self.window())
        project = self.session.project
        self._taker.request(lambda: layout_field(LayoutProblem(project)))

    def _layout_taken(self, field: LayoutField) -> None:
        before = self.session.project
        try:
            self.session.edit(field.changes)
        except InputError as error:
            self.show_problem(error)
            return
        self._taken_project = self.session.project
        self.undo_button.setVisible(self._taken_project != before)
        self.taken_banner.show_message(localized(field.summary))

    def _open_in_layout(self) -> None:
        assert self.result is not None
        if (weather := self.session.weather) is None or self.stale:
            self.show_problem(InputError("The inputs have changed. Press Run (F5) first."))
            return
        found = self.trade_off.solution(self.result).design
        try:
            opened = layout_design(self.session.project, weather.location, found)
        except InputError as error:
            self.show_problem(error)
            return
        self.session.apply(opened.project)
        window: Any = self.window()
        layout = window.show_tab("layout")
        layout.selection.select(opened.design, "From the Compromise study")
        layout.set_status(opened.summary)

    def _follow_project(self) -> None:
        """What was asked for or said of another project no longer holds."""
        self._taker.cancel()
        if self.session.project != self._taken_project:
            self.taken_banner.hide()

    def _follow_weather(self) -> None:
        if self.session.weather and not self.stale:
            self.trade_off.sun.set_weather(self.session.weather)

    def _row_selected(self, selected: QItemSelection) -> None:
        if self.result and selected.indexes():
            self.trade_off.choose(list(self.result.solutions)[selected.indexes()[0].row()])

    def _select_row(self) -> None:
        if self.result and isinstance(chosen := self.trade_off.chosen, str):
            self.designs.selectRow(list(self.result.solutions).index(chosen))
        else:
            self.designs.clearSelection()

    def _export(self, name: str) -> None:
        assert self.result is not None
        try:
            columns = table_columns(self.result, name)
        except InputError as error:
            self.show_problem(error)
            return
        self.export_table(f"compromise-{name}.csv", columns)
