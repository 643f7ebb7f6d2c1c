"""The Layout study: it runs the search, and hands what that finds to the parts on show."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

from pvdesigner.base.arrays import count
from pvdesigner.gui.forms.bound import bound_choice
from pvdesigner.gui.jobs.worker import MakeSnapshots
from pvdesigner.gui.jobs.workspace import Workspace
from pvdesigner.gui.layout.advice.cut_off import CutOffCheck
from pvdesigner.gui.layout.arrangement import Arrangement
from pvdesigner.gui.layout.details.designs import DesignTable
from pvdesigner.gui.layout.exports import Exports
from pvdesigner.gui.layout.front.history import History
from pvdesigner.gui.layout.front.panel import FrontPanel
from pvdesigner.gui.layout.selection_model import SelectionModel
from pvdesigner.gui.layout.steps import layout_form
from pvdesigner.gui.plan.wording import sentence
from pvdesigner.gui.state.notes import Note
from pvdesigner.gui.state.selection import PROBLEM, Result
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.text import counted, number
from pvdesigner.project.model import Project
from pvdesigner.project.search import OBJECTIVE_KEYS
from pvdesigner.studies.layout.search.generation import Generation
from pvdesigner.studies.layout.search.runs import remarks, search
from pvdesigner.studies.layout.study import Study

if TYPE_CHECKING:
    from pvdesigner.gui.plan.editor.page import PlanEditor


_LEAST_FRONT = 10
_NO_GAIN = (
    "No design pays at these prices, so this run shows the most energy for the least cost. Check "
    "your costs and prices. The next run searches for gain again."
)
_TRADE_OFF = dict(zip(OBJECTIVE_KEYS, ("energy", "cost"), strict=True))
_UNWIRED = (
    "The plan leaves {} empty, for want of a whole string. Fill more places that face the same "
    "way, or take back the change."
)


def _is_all_loss(result: Result) -> bool:
    is_sought = any(objective.name == "npv" for objective in result.study.objectives)
    return is_sought and 0 < count(result.front) < _LEAST_FRONT and result.front["npv"].max() <= 0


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
    help_page = "guides/first-layout"
    inputs = (*PROBLEM, "alternatives", "search")
    can_step = True

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._run: _Run | None = None
        self._finished: Result | None = None
        self._asked: dict[str, str] = {}
        """The user's objectives, while a run in which nothing pays shows others."""
        self.selection = selection = SelectionModel(session, self)
        form = layout_form(session, selection)
        selection.in_words = form.in_words
        self.front, self.cut_off = FrontPanel(selection, self), CutOffCheck(self)
        self.parts = parts = Arrangement(selection, self.front)
        self.chosen, self.drawer, self.sun = parts.chosen, parts.drawer, parts.sun
        self.side, self.plan = parts.side, parts.views.plan
        self.exports = Exports(selection, self._highlighted, self)
        self.tool = bound_choice(session, "search.algorithm")
        self.veils.append(self.front.veil)
        self.quiet_controls = parts.quiet_controls
        self.set_content(parts, form, plain=False)
        self._add_commands()

        classroom = self.front.classroom
        classroom.delay_chosen.connect(self._set_delay)
        classroom.replayed.connect(self._replay)
        classroom.step.clicked.connect(self.step)
        self.cut_off.found.connect(self._note_cut_off)
        parts.changed.connect(self._place_form)
        self.job.state_changed.connect(self._follow_pace)
        self.changed.connect(self._mark_stale)
        for cause in (self.changed, selection.result_changed, classroom.phases.toggled):
            cause.connect(self._offer_phases)
        for signal in (selection.study_changed, selection.scored):
            signal.connect(self._note_design)
        selection.follow_form()

    def run(self, paused: bool = False) -> None:
        asked, self._asked = self._asked, {}
        if self._objectives() == _TRADE_OFF:
            self.session.edit(asked)
        super().run(paused)

    def prepare(self, project: Project) -> MakeSnapshots:
        self._run = _Run(project)
        return self._run.generations

    def run_started(self, project: Project) -> None:
        self._forget_run(searching=True)
        self.selection.follows_front = not self.selection.is_handiwork

    def show_snapshot(self, snapshot: Generation) -> None:
        assert self._run is not None
        settled = not self.job.running or self.job.paused or self.job.delay_s > 0
        self.selection.show_result(Result(self._run.study, snapshot, settled))
        if settled:
            self.front.classroom.set_frames(self._run.history.up_to(snapshot))

    def describe(self, snapshot: Generation) -> str:
        stage = f"generation {number(snapshot.number, 0)}"
        if self.result_project and self.result_project.search.algorithm == "reference":
            stage = "reference search"
        elif not snapshot.open_ended and snapshot.number < snapshot.total:
            stage += f" of {number(snapshot.total, 0)}"
        tried, kept = counted(snapshot.evaluations, "design"), number(count(snapshot.front), 0)
        return f"{stage} · {tried} tried · {kept} on the front"

    def run_ended(self, completed: bool) -> None:
        result = self.selection.result
        if result and completed:
            self.set_notes("run", remarks(result.study, result.generation))
            self._finished = result
        self.front.recommend(result, completed=completed)
        if result and completed and not (self.stale or self.cut_off.muted) and _is_all_loss(result):
            self._show_trade_off()

    def clear(self) -> None:
        self._run, self._asked = None, {}
        self.parts.enlarge("")
        self.selection.clear()
        self.front.keep.setChecked(False)
        self.cut_off.muted = False
        self._forget_run(searching=False)

    def edit_plan(self) -> "PlanEditor":
        """Enlarge the plan to the whole study, as an editor."""
        self.parts.enlarge("editor")
        assert self.plan.editor is not None
        return self.plan.editor

    def present(self, on: bool) -> None:
        self.parts.present(on)

    def show_next_view(self) -> None:
        self.parts.present_next_view()

    def step_back(self) -> None:
        replay, inside = self.front.classroom.replay, self.parts.inside
        if not (inside and inside.turn(-1)) and replay.value() > 0:
            replay.setValue(replay.value() - 1)
            if inside:
                inside.turn(len(inside.phases) - 1)

    def step(self) -> None:
        """Go to the next phase, or else the next generation that was kept, or else breed one."""
        replay, inside = self.front.classroom.replay, self.parts.inside
        if inside and inside.turn(1):
            return
        if replay.value() < replay.maximum() and not self.stale:
            replay.setValue(replay.value() + 1)
        else:
            super().step()

    def show_form(self) -> None:
        super().show_form()
        if self.parts.large == "editor":
            self.parts.enlarge("")

    def _add_commands(self) -> None:
        parts, adjuster = self.parts, self.chosen.adjuster
        self.add_action("edit", "Edit the &plan", self.edit_plan)
        self.add_action("edit", "&Adjust the chosen design", self.chosen.adjust.toggle, "Ctrl+U")
        self.add_action("edit", "&Star or unstar the chosen design", adjuster.toggle_star, "Ctrl+D")
        self.add_action("view", "&Details", self.drawer.handle.toggle, "Ctrl+T")
        self.add_action("view", "&Enlarge, or go back", parts.toggle_focused, "Ctrl+M")
        front = self.add_action("view", "Enlarge the &front", partial(parts.toggle, "front"))
        side = self.add_action("view", "Enlarge the side &view", partial(parts.toggle, "side"))
        losses = self.add_action(
            "view", "Colour modules by &yearly loss", self.plan.show_losses, checkable=True
        )
        self.front.menu.addAction(front)
        self.side.view.addAction(side)
        self.plan.view.addAction(losses)

    def _highlighted(self) -> list[int]:
        table = self.drawer.built.get("Front")
        return table.chosen() if isinstance(table, DesignTable) and table.isVisible() else []

    def _place_form(self) -> None:
        self.sidebar.setVisible(not self.parts.presenting and self.parts.large != "editor")

    def _forget_run(self, *, searching: bool) -> None:
        self._finished = None
        for source in ("run", "no gain"):
            self.set_notes(source, [])
        self.cut_off.follow(None)
        self.front.wait(searching=searching)
        self.selection.show_result(None)
        self.front.classroom.set_frames([])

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
                self.front.classroom.set_frames([])

    def _offer_phases(self) -> None:
        """A search that runs, or has ended, shows its front instead."""
        result, job = self.selection.result, self.job
        is_held = result and (job.paused or not (job.running or result.generation is job.latest))
        is_wanted = self.front.classroom.phases.isChecked() and is_held and not self.stale
        self.parts.show_inside(result if is_wanted else None)

    def _replay(self, generation: Generation) -> None:
        assert self._run is not None
        if self.job.running and not self.job.paused:
            self.job.pause()
        self.selection.show_result(Result(self._run.study, generation, settled=True))
        self.set_status(f"Replay · {self.describe(generation)}", generation.progress)

    def _mark_stale(self) -> None:
        stale = self.stale
        self.cut_off.follow(None if stale else self._finished)
        self.front.set_stale(stale)
        self.selection.set_stale(stale, self.changed_files)

    def _note_cut_off(self) -> None:
        """The recommendation says that it holds only so far, lest this note seem to deny it."""
        found, notes = self.cut_off.cut_off, []
        if found:
            widen = partial(self._edit_and_run, found.changes)
            notes.append(
                Note(found.sentence, next(iter(found.changes)), True, "Widen and run", widen)
            )
            self.front.caption.setText("Recommendation, within your ranges: see Notes")
        self.set_notes("cut-off", notes)

    def _show_trade_off(self) -> None:
        """Where every module loses money, the smallest plant beats all others. That is no front."""
        asked = self._objectives()
        self._edit_and_run(_TRADE_OFF)
        self._asked = asked
        self.set_notes("no gain", [Note(_NO_GAIN, None, True, "Search for gain again", self.run)])

    def _objectives(self) -> dict[str, str]:
        return {key: self.session.project.value(key) for key in OBJECTIVE_KEYS}

    def _edit_and_run(self, changes: Mapping[str, Any]) -> None:
        self.session.edit(changes)
        self.run()

    def _note_design(self) -> None:
        selection = self.selection
        score, fault = selection.score, selection.fault
        say = str if selection.lacks_series else sentence
        alarms = [Note(say(fault), fault.key, alarm=True)] if fault else []
        alarms += [Note(text, alarm=True) for text in selection.alarms]
        if score and not score.keeps_limits:
            alarms += [Note(text, alarm=True) for text in score.faults]
        if score and selection.has_edits and (spare := score.values.get("unwired_modules")):
            alarms.append(Note(_UNWIRED.format(counted(int(spare), "place")), alarm=True))
        self.set_notes("design", [*alarms, *(score.warnings if score else ())])
