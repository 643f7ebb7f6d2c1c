"""The Algorithms study: NSGA-II against GDE3 over many seeded runs of the layout problem."""

from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QHBoxLayout, QSpinBox, QVBoxLayout, QWidget

from pvdesigner.base.arrays import Columns
from pvdesigner.base.errors import InputError
from pvdesigner.gui.compare import exports, wording
from pvdesigner.gui.compare.charts import BoxChart, ConvergenceChart, FrontChart
from pvdesigner.gui.forms.form import Form, Group
from pvdesigner.gui.jobs.worker import MakeSnapshots
from pvdesigner.gui.jobs.workspace import Workspace
from pvdesigner.gui.layout import summaries
from pvdesigner.gui.race.entry import Entry
from pvdesigner.gui.race.track import Track
from pvdesigner.gui.state.document import Document
from pvdesigner.gui.state.selection import PROBLEM
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.arranging import above, beside
from pvdesigner.gui.widgets.controls import Segments
from pvdesigner.gui.widgets.deferred import Deferred
from pvdesigner.gui.widgets.floating import Veil
from pvdesigner.gui.widgets.table import ResultsTable
from pvdesigner.gui.widgets.text import headline, localized, number, plain_label, tooltip
from pvdesigner.project.model import Project
from pvdesigner.project.search import OBJECTIVE_KEYS, Search
from pvdesigner.studies.comparison.pool import MAX_JOBS, compare_on_processes, usual_jobs
from pvdesigner.studies.comparison.race import Race, race
from pvdesigner.studies.comparison.result import ALGORITHMS, Comparison

_SEARCH = [
    f"search.{key}" for key in Search.model_fields if key not in ("algorithm", "evaluations")
]
_EXPORTS: dict[str, Callable[[Comparison], Columns]] = {
    "Runs": Comparison.table,
    "Statistics": exports.statistics_table,
    "Convergence": exports.convergence_table,
    "Fronts": exports.fronts_table,
}
_REDRAW_MS = 1000
MANY_RUNS, RACE = "Many runs", "Race"
_RACE_DELAY_S = 0.15
_INVITATION = "Which algorithm solves this layout problem better? Press Run (F5) to find out."


class CompareWorkspace(Workspace):
    help_page = "reference/studies#algorithms"
    inputs = (*PROBLEM, *_SEARCH, "compare")
    can_pause = False  # The pool's processes would run on. A race can pause.

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.comparison: Comparison | None = None
        self.is_race = False
        self._raced: dict[str, dict[str, Any]] = {}
        self._other_project: Project | None = None
        """That of the result which the other mode holds."""
        self.modes, self.entry, self._track = Segments(), Entry(), Deferred(Track)
        self._many_runs = QWidget()
        self.verdict, self.details = headline(), plain_label(muted=True)
        self.details.setToolTip(tooltip(wording.HYPERVOLUME))
        self.convergence, self.boxes = ConvergenceChart(), BoxChart()
        self.fronts = [FrontChart(place) for place in exports.PLACES]
        self._front_row = QWidget()
        # Runs may finish faster than five charts can be drawn.
        self._redraw = QTimer(self, singleShot=True, interval=_REDRAW_MS)
        self._redraw.timeout.connect(self._draw_charts)
        self.table = ResultsTable()
        self.table.setAccessibleName("Final hypervolume, as a share of the best known")
        self.table.stretch_from(2)
        self.table.fit_height()

        self.jobs = QSpinBox(minimum=1, maximum=MAX_JOBS, value=usual_jobs())
        self.jobs.setPrefix("Processes: ")
        self.jobs.setAccessibleName("Processes")
        self.jobs.setToolTip("How many runs go on at once. The result is the same for any number.")
        self.tool = self.jobs

        to_layout = ("Edit the problem in Layout", partial(self.tab_requested.emit, "layout"))
        groups = [
            Group("Experiment", ["compare", "search.seed"], "flask"),
            Group(
                "Both algorithms", ["search.textbook", "search.population", "search.repair"], "gear"
            ),
            Group("Problem", OBJECTIVE_KEYS, "crosshair", summaries.search, buttons=(to_layout,)),
        ]
        choices = beside(self.modes, self.entry, None, spacing=16)
        results = above(self._assemble(), self._track)
        page = above(choices, (results, 1), spacing=6, margins=(24, 10, 24, 12))
        self.set_content(page, Form(session, groups, first="Experiment"), plain=False)
        self.quiet_controls = [choices]
        self.veils.append(Veil(results))
        for name, table in _EXPORTS.items():
            self.add_export(f"{name} as CSV…", partial(self._export, name, table))
        self._not_for_race = self.menu_actions["export"][1:]
        self.modes.chosen.connect(self.choose_mode)
        self.entry.changed.connect(self.changed)
        self._show_mode()
        self.clear()

    @property
    def track(self) -> Track:
        return self._track.widget

    @property
    def stale(self) -> bool:
        entrants = self.entry.entrants(self.session.project.search)
        is_begun = self.job.running or self.has_result()
        return super().stale or (self.is_race and is_begun and entrants != self._raced)

    def choose_mode(self, mode: str) -> None:
        """Each mode keeps its result while the other is on show."""
        if self.is_race != (mode == RACE):
            self.job.stop()
            self.job.discard()
            self.is_race = self.can_pause = self.can_step = mode == RACE
            self.job.delay_s = _RACE_DELAY_S if self.is_race else 0.0
            self.result_project, self._other_project = self._other_project, self.result_project
            self._show_mode()
            self.set_status("Press Run (F5) to start.")

    def prepare(self, project: Project) -> MakeSnapshots:
        if self.is_race:
            self._raced = self.entry.entrants(project.search)
            return partial(race, project, self._raced)
        return partial(_compare, project, min(self.jobs.value(), 2 * project.compare.runs))

    def run_started(self, project: Project) -> None:
        if self.is_race:
            self.track.show_race(None)
            self.track.verdict.set_text("Looking for the best known front, to score the race…")
            return
        self._clear_comparison()
        self.verdict.setText("Waiting for the first runs…")

    def show_snapshot(self, snapshot: Comparison | Race) -> None:
        if isinstance(snapshot, Race):
            self.track.show_race(snapshot)
            return
        if snapshot is self.comparison or not snapshot.progress:
            return
        self.set_notes("run", snapshot.warnings)
        self._show(snapshot)
        self._say_verdict("So far")
        self.details.setText(wording.details(snapshot))

    def describe(self, snapshot: Comparison | Race) -> str:
        if isinstance(snapshot, Race):
            tried = snapshot.progress * snapshot.budget
            return f"{number(tried, 0)} of {number(snapshot.budget, 0)} designs each"
        planned = snapshot.planned_runs * len(ALGORITHMS)
        return f"{round(snapshot.progress * planned)} of {planned} runs"

    def run_ended(self, completed: bool) -> None:
        if self.is_race:
            self.track.show_race(self.track.race)
        elif self.comparison is None:
            self._clear_comparison()
        else:
            self._draw_charts()
            self._say_verdict("Stopped early")

    def has_result(self) -> bool:
        return (self.track.race if self.is_race else self.comparison) is not None

    def document(self) -> Document:
        from pvdesigner.gui.compare.report import ComparisonReport

        if self.is_race or self.comparison is None:
            raise InputError(f"One race proves little, so it has no report. Choose “{MANY_RUNS}”.")
        return ComparisonReport(self.session.project, self.comparison)

    def clear(self) -> None:
        self._clear_comparison()
        if self._track.built:
            self.track.show_race(None)

    def _show_mode(self) -> None:
        self.modes.offer((MANY_RUNS, RACE), RACE if self.is_race else MANY_RUNS)
        for part in (self.entry, self._track):
            part.setVisible(self.is_race)
        self._many_runs.setVisible(not self.is_race)
        for action in self._not_for_race:
            action.setVisible(not self.is_race)
        self.jobs.setEnabled(not self.is_race)

    def _clear_comparison(self) -> None:
        self.verdict.setText(_INVITATION)
        self.details.setText(wording.HYPERVOLUME)
        self.set_notes("run", [])
        self._show(None)

    def present(self, on: bool) -> None:
        super().present(on)
        self._front_row.setVisible(not on)

    def _assemble(self) -> QWidget:
        scores, fronts = QHBoxLayout(), QHBoxLayout(self._front_row)
        scores.addWidget(self.convergence, 3)
        scores.addWidget(self.boxes, 2)
        fronts.setContentsMargins(0, 0, 0, 0)
        fronts.setSpacing(4)
        for chart in self.fronts:
            fronts.addWidget(chart, 1)
        column = QVBoxLayout(self._many_runs)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(4)
        for widget in (self.verdict, self.details):
            column.addWidget(widget)
        column.addLayout(scores, 1)
        column.addWidget(self.table)
        column.addWidget(self._front_row, 1)
        return self._many_runs

    def _show(self, comparison: Comparison | None) -> None:
        first, self.comparison = self.comparison is None, comparison
        if first or comparison is None:
            self._draw_charts()
        elif not self._redraw.isActive():
            self._redraw.start()
        self.table.set_rows(*wording.statistics(comparison))

    def _draw_charts(self) -> None:
        self._redraw.stop()
        for chart in (self.convergence, self.boxes, *self.fronts):
            chart.show_comparison(self.comparison)

    def _say_verdict(self, if_incomplete: str) -> None:
        assert self.comparison is not None
        caveat = f"{if_incomplete}: " if self.comparison.progress < 1 else ""
        self.verdict.setText(caveat + localized(self.comparison.verdict))

    def _export(self, name: str, table: Callable[[Comparison], Columns]) -> None:
        if self.is_race and self.track.race:
            self.export_table("race.csv", self.track.race.table())
        elif self.comparison:
            self.export_table(f"compare-{name.lower()}.csv", table(self.comparison))


def _compare(project: Project, jobs: int) -> Iterator[Comparison]:
    import_module("scipy.stats")  # Here, so that the first verdict does not hold up the window.
    yield from compare_on_processes(project, jobs)
