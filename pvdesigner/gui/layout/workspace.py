"""The Layout tab: the form, the live front, and the selected design in detail."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QWidget

from pvdesigner.gui.forms.bound import bound_choice
from pvdesigner.gui.forms.form import Form
from pvdesigner.gui.jobs.worker import MakeSnapshots
from pvdesigner.gui.jobs.workspace import Workspace
from pvdesigner.gui.layout.advice.best_known import BestKnown
from pvdesigner.gui.layout.advice.cut_off import CutOffBanner
from pvdesigner.gui.layout.advice.why import WhyPanel
from pvdesigner.gui.layout.arranging import split, stack
from pvdesigner.gui.layout.design.card import DesignCard
from pvdesigner.gui.layout.design.cash_flow import CashFlowPanel
from pvdesigner.gui.layout.design.scene import PlanPanel, SidePanel
from pvdesigner.gui.layout.design.starred import StarredPanel
from pvdesigner.gui.layout.design.table_panel import TablePanel
from pvdesigner.gui.layout.design.tables import p90_tables, wiring_tables
from pvdesigner.gui.layout.design.value_charts import TypicalDayChart
from pvdesigner.gui.layout.design.year import YearPanel
from pvdesigner.gui.layout.design.year_charts import LossesChart, MonthsChart, ShadingChart
from pvdesigner.gui.layout.enlarge import KEY, Enlarger
from pvdesigner.gui.layout.export_menu import fill_export_menu
from pvdesigner.gui.layout.exports import Exports
from pvdesigner.gui.layout.form import layout_form
from pvdesigner.gui.layout.front.classroom import ClassroomBar
from pvdesigner.gui.layout.front.history import History
from pvdesigner.gui.layout.front.table import DesignTable
from pvdesigner.gui.layout.notes import Notes
from pvdesigner.gui.layout.panels import Pages
from pvdesigner.gui.layout.selection_model import SelectionModel
from pvdesigner.gui.plan.exports import KINDS, ModuleExports
from pvdesigner.gui.plan.wording import sentence
from pvdesigner.gui.state.selection import PROBLEM, Result
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.deferred import Deferred
from pvdesigner.gui.widgets.text import heading, localized, number
from pvdesigner.project.model import Project
from pvdesigner.studies.layout.search.generation import Generation
from pvdesigner.studies.layout.search.runs import remarks, search, verdict_of
from pvdesigner.studies.layout.study import Study

if TYPE_CHECKING:
    from pvdesigner.gui.layout.front.plot import FrontPlot
    from pvdesigner.gui.plan.editor.page import PlanEditor

_INVITATION = (
    "Press Run (F5) to find the Pareto front: the designs that cannot gain in one objective "
    "without losing in the other."
)


class _Run:
    """One search. Its study is built in the worker, since the weather may have to be read."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self.study: Study
        self.history = History()

    def generations(self) -> Iterator[Generation]:
        self.study = Study(self._project)
        return self.history.record(search(self.study))


class LayoutWorkspace(Workspace):
    help_page = "first-layout"
    inputs = (*PROBLEM, "alternatives", "search")
    can_step = True

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._run: _Run | None = None
        self._run_notes: list[str] = []
        self.selection = selection = SelectionModel(session, self)
        form = layout_form(session, selection)
        selection.in_words = form.in_words
        self.best = best = BestKnown(selection)
        self._plot, self.cut_off = Deferred(self._build_plot, _INVITATION), CutOffBanner()
        self._finished: Result | None = None
        self.table, self.card, self.side = (
            DesignTable(selection),
            DesignCard(selection),
            SidePanel(selection),
        )
        self.plan = PlanPanel(selection, self.side)
        self.front_pages = Pages(
            {
                "Designs": lambda: self.table,
                "Starred": partial(StarredPanel, selection),
                "Along the front": self._build_along,
                "Why this design": partial(WhyPanel, selection),
                "Beat my layout": self._build_beat,
            }
        )
        self.design_pages = Pages(
            {
                "Plan": lambda: self.plan,
                "Months": lambda: YearPanel(selection, MonthsChart()),
                "Losses": lambda: YearPanel(selection, LossesChart()),
                "Shading": lambda: YearPanel(selection, ShadingChart()),
                "Typical day": lambda: YearPanel(selection, TypicalDayChart()),
                "Cash flow": partial(CashFlowPanel, selection),
                "Parts": partial(TablePanel, selection, wiring_tables, "Parts list"),
                "P90": partial(TablePanel, selection, p90_tables, "P50 to P99"),
            }
        )
        self.classroom, self.note = ClassroomBar(session), Notes(form.in_words)
        self.classroom.hide()
        self.verdict = heading()
        self.verdict.setContentsMargins(6, 2, 6, 0)
        self.verdict.hide()
        # The axes settle a frame after a run's last generation, which halves the stall.
        self.refit = QTimer(self, singleShot=True, interval=30)
        self.refit.timeout.connect(lambda: self.plot.redraw_and_fit())
        self.exports = Exports(selection, self.table.chosen, self)
        self.module_exports = ModuleExports(selection, self)
        self.set_content(self._arrange(form), form)
        self._add_commands()

        self.classroom.delay_chosen.connect(self._set_delay)
        self.classroom.population.toggled.connect(self.population_action.setChecked)
        for switch in self.classroom.overlays:
            switch.toggled.connect(self._show_overlays)
        self.classroom.replayed.connect(self._replay)
        self.cut_off.accepted.connect(self._widen)
        self.exports.finished.connect(self.set_status)
        self.exports.failed.connect(self.show_problem)
        self.module_exports.reported.connect(self.set_status)
        self.module_exports.failed.connect(self.show_problem)
        self.enlarger.changed.connect(self._arrange_plan)
        self.design_pages.currentChanged.connect(self._arrange_plan)
        self.plan.done.connect(partial(self.enlarger.enlarge, None))
        selection.study_changed.connect(self._show_notes)
        self.job.state_changed.connect(self._follow_pace)
        session.project_changed.connect(self._mark_stale)
        for signal in (selection.study_changed, selection.result_changed, selection.stars_changed):
            signal.connect(self._offer_exports)
        session.project_changed.connect(self._offer_value)
        self._offer_value()
        selection.scored.connect(self._follow_score)
        selection.result_changed.connect(self._show_verdict)
        selection.result_changed.connect(self._offer_keeping)
        best.changed.connect(self._show_notes)
        selection.follow_form()

    @property
    def plot(self) -> "FrontPlot":
        """Built at its first use, since importing pyqtgraph would delay the window."""
        return self._plot.widget

    def prepare(self, project: Project) -> MakeSnapshots:
        self._run = _Run(project)
        return self._run.generations

    def run_started(self, project: Project) -> None:
        self._forget_run("Starting the search…")
        self.selection.follows_front = True

    def show_snapshot(self, snapshot: Generation) -> None:
        assert self._run is not None
        settled = not self.job.running or self.job.paused or self.job.delay_s > 0
        self.selection.show_result(Result(self._run.study, snapshot, settled))
        if settled:
            self.classroom.set_frames(self._run.history.up_to(snapshot))

    def describe(self, snapshot: Generation) -> str:
        designs = len(snapshot.front["feasible"])
        parts = [
            f"generation {number(snapshot.number, 0)} of {number(snapshot.total, 0)}",
            f"{number(snapshot.evaluations, 0)} evaluations",
            f"{number(designs, 0)} design{'s' * (designs != 1)} on the front",
        ]
        if self.result_project and self.result_project.search.algorithm == "reference":
            parts[0] = "reference search"
        return " · ".join(parts)

    def run_ended(self, completed: bool) -> None:
        result = self.selection.result
        self.plot.hint = _INVITATION
        if result and completed:
            self._run_notes = remarks(result.study, result.generation)
            self._finished = result
            self._mark_stale()
        self._show_notes()
        self.refit.start()

    def clear(self) -> None:
        self._run = None
        self.enlarger.enlarge(None)
        self.selection.clear()
        self.keep.setChecked(False)
        self.cut_off.muted = False
        self._forget_run(_INVITATION)

    def edit_plan(self) -> "PlanEditor":
        """Enlarge the plan to the whole tab, as an editor."""
        self.design_pages.open("Plan")
        self.design_pages.show()  # A presentation hides it.
        self.enlarger.enlarge(self.design_pages)
        self.plan.arrange(enlarged=True, editing=True)
        assert self.plan.editor is not None
        return self.plan.editor

    def present(self, on: bool) -> None:
        self.enlarger.enlarge(None)
        super().present(on)
        for widget in (self.front_pages, self.design_pages):
            widget.setVisible(not on)

    def _build_plot(self) -> "FrontPlot":
        from pvdesigner.gui.layout.front.plot import FrontPlot

        plot = FrontPlot(self.selection, self.best, _INVITATION)
        self.selection.study_changed.connect(plot.follow_study)
        self.selection.result_changed.connect(plot.follow_result)
        self.selection.stars_changed.connect(plot.redraw_and_widen)
        self.best.changed.connect(plot.redraw_and_fit)
        return plot

    def _build_along(self) -> QWidget:
        from pvdesigner.gui.layout.front.along import AlongPanel

        return AlongPanel(self.selection)

    def _build_beat(self) -> QWidget:
        from pvdesigner.gui.layout.advice.beat import BeatPanel

        return BeatPanel(self.selection, self.plot)

    def _arrange(self, form: Form) -> QWidget:
        front, design = (
            stack({self._plot: 1, self.cut_off: 0}),
            stack({self.card: 0, self.side: 1}),
        )
        left = split(Qt.Orientation.Vertical, {front: 61, self.front_pages: 39})
        right = split(Qt.Orientation.Vertical, {design: 61, self.design_pages: 39})
        panels: dict[QWidget, tuple[str, QWidget]] = {
            front: ("the front", self._plot),
            self.front_pages: ("the lists", self.front_pages),
            design: ("the side view", self.side.view),
            self.design_pages: ("the plan and the charts", self.design_pages),
        }
        self.enlarger = Enlarger(self, panels, (form, left, right))
        halves = split(Qt.Orientation.Horizontal, {left: 51, right: 49})
        return stack({self.note: 0, self.verdict: 0, self.classroom: 0, halves: 1}, spacing=2)

    def _arrange_plan(self) -> None:
        enlarged = self.enlarger.panel is self.design_pages and self.plan.isVisible()
        is_polygon = self.session.project.plot.shape == "polygon"
        self.plan.arrange(enlarged=enlarged, editing=enlarged and is_polygon)

    def _add_commands(self) -> None:
        self.add_action("edit", "Edit the &plan", self.edit_plan)
        self.add_action("view", "&Enlarge the panel, or go back", self.enlarger.toggle, KEY)
        self.add_action(
            "edit", "S&tar or unstar the selected design", self.card.toggle_star, "Ctrl+D"
        )
        self.keep = self.add_action("view", "&Keep this front", self._keep, "Ctrl+K", True)
        self.keep.setEnabled(False)
        self.keep.setToolTip(
            "Leave this front on the plot. Then change an input and run again to see both. "
            "Click again to remove it. (Ctrl+K)"
        )
        self.show_best = self.add_action(
            "view", "&Best known front", self._show_best, "Ctrl+B", True
        )
        self.show_best.setToolTip(
            "Overlay the front that a deterministic search finds, and how much of it the run has "
            "reached. It is the best known, not a proof. (Ctrl+B)"
        )
        self.show_classroom = self.add_action("view", "&Classroom", self._teach, "Ctrl+L", True)
        self.show_classroom.setToolTip("Watch how the search works, step by step (Ctrl+L)")
        self.population_action = self.add_action(
            "view", "&Whole population", self._show_population, checkable=True
        )

        self.export_actions = fill_export_menu(self, self.exports, self.module_exports)
        algorithm = bound_choice(self.session, "search.algorithm")
        for tool in (algorithm, self.keep, self.show_best, self.show_classroom):
            self.add_tool(tool)

    def _keep(self, on: bool) -> None:
        self.plot.keep(self.selection.result if on else None)
        self._offer_keeping()

    def _offer_keeping(self) -> None:
        result = self.selection.result
        has_front = bool(result and result.settled and len(result.front["feasible"]))
        self.keep.setEnabled(has_front or self.keep.isChecked())

    def _widen(self, changes: Mapping[str, Any]) -> None:
        self.session.edit(changes)
        self.run()

    def _show_best(self, on: bool) -> None:
        self.best.want("plot", on)
        self.plot.show_best(on)
        self._show_notes()

    def _show_population(self, on: bool) -> None:
        self.classroom.population.setChecked(on)
        self.show_classroom.setChecked(on or self.show_classroom.isChecked())

    def _show_overlays(self) -> None:
        population, breeding, hypervolume = (box.isChecked() for box in self.classroom.overlays)
        self.best.want("hypervolume", hypervolume)
        self.plot.show_overlays(population=population, breeding=breeding, hypervolume=hypervolume)
        self._show_notes()

    def _teach(self, on: bool) -> None:
        self.classroom.setVisible(on)
        self.classroom.breeding.setChecked(on)
        if not on:  # A control that is out of sight must not go on acting.
            self.classroom.speed.setCurrentIndex(0)
            for switch in self.classroom.overlays:
                switch.setChecked(False)
            self.classroom.replay.setValue(self.classroom.replay.maximum())

    def _forget_run(self, hint: str) -> None:
        self._run_notes, self.plot.hint, self.plot.stale = [], hint, False
        self._finished = None
        self.cut_off.follow(None)
        self.selection.show_result(None)
        self.classroom.set_frames([])
        self._show_notes()

    def _set_delay(self, delay_s: float) -> None:
        self.job.delay_s = delay_s
        self._follow_pace()

    def _follow_pace(self) -> None:
        """Let the table and the drawings catch up as soon as the search slows down or ends."""
        result = self.selection.result
        racing = self.job.running and not self.job.paused and not self.job.delay_s
        if result and self.job.latest and result.settled == racing:
            self.show_snapshot(self.job.latest)
            if racing:
                self.classroom.set_frames([])

    def _replay(self, generation: Generation) -> None:
        assert self._run is not None
        if self.job.running and not self.job.paused:
            self.job.pause()
        self.selection.show_result(Result(self._run.study, generation, settled=True))
        self.set_status(f"Replay · {self.describe(generation)}", generation.progress)

    def _mark_stale(self) -> None:
        self.cut_off.follow(None if self.stale else self._finished)
        if self._plot.built and self.plot.stale != self.stale:
            self.plot.stale = self.stale
            self.plot.redraw()

    def _offer_exports(self) -> None:
        for (_, which), action in self.export_actions.items():
            action.setEnabled(self.exports.has(which))

    def _offer_value(self) -> None:
        project = self.session.project
        self.design_pages.offer("Typical day", project.has_load)
        self.design_pages.offer("Cash flow", project.reports_income)
        self.design_pages.offer("Parts", project.wired)
        self.design_pages.offer("P90", project.uncertain)
        self.export_actions["parts", "selected"].setVisible(project.wired)
        for kind in ("cash flow", *KINDS):
            self.export_actions[kind, "selected"].setVisible(project.model.kind == "electrical")

    def _show_verdict(self) -> None:
        result = self.selection.result
        text = verdict_of(result.study, result.generation) if result else ""
        self.verdict.setText(localized(text))
        self.verdict.setVisible(bool(text))

    def _follow_score(self) -> None:
        self.plot.show_score()
        self._show_notes()

    def _show_notes(self) -> None:
        score, fault = self.selection.score, self.selection.fault
        alarms = [sentence(fault) if fault else "", *self.selection.alarms]
        others = [*self._run_notes, *(score.warnings if score else ())]
        others += [self.best.fault] * (
            self.show_best.isChecked() or self.classroom.hypervolume.isChecked()
        )
        self.note.show_notes(alarms, others)
