"""The front under its sentence of recommendation, with all that can be laid over it."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer
from PySide6.QtGui import QAction, QPalette, QResizeEvent
from PySide6.QtWidgets import QMenu, QWidget

from pvdesigner.gui.jobs.workspace import Workspace
from pvdesigner.gui.layout.advice.best_known import BestKnown
from pvdesigner.gui.layout.front.classroom import ClassroomBar
from pvdesigner.gui.layout.front.recommendation import recommendation
from pvdesigner.gui.layout.selection_model import SelectionModel
from pvdesigner.gui.state.selection import Result
from pvdesigner.gui.widgets.arranging import above
from pvdesigner.gui.widgets.controls import Button
from pvdesigner.gui.widgets.deferred import Deferred
from pvdesigner.gui.widgets.elided import ElidedLabel
from pvdesigner.gui.widgets.floating import Veil
from pvdesigner.gui.widgets.text import heading, localized, tooltip
from pvdesigner.gui.widgets.theme import styled
from pvdesigner.studies.layout.search.runs import verdict_of
from pvdesigner.studies.layout.storage import battery_verdict

if TYPE_CHECKING:
    from pvdesigner.gui.layout.front.plot import FrontPlot

_INVITATION = "Press Run to find the designs that are worth building."
_ABOUT_THE_FRONT = (
    "A run draws the Pareto front here: the designs that cannot gain in one objective "
    "without losing in the other."
)


class FrontPanel(QWidget):
    def __init__(self, selection: SelectionModel, tab: Workspace) -> None:
        super().__init__()
        self._selection, self._tab = selection, tab
        self.best = BestKnown(selection)
        self._in_lesson = False
        self._plot = Deferred(self._build_plot, _ABOUT_THE_FRONT)
        self.classroom = ClassroomBar(selection.session)
        self.classroom.hide()
        self.caption = styled(heading("Recommendation", wrap=False), "caption")
        self.caption.setForegroundRole(QPalette.ColorRole.Link)
        self.caption.setContentsMargins(0, 6, 0, 6)
        self.advice = styled(ElidedLabel(lines=3, shrinks=True), "headline")
        self.advice.set_text(_INVITATION)
        self.battery = styled(ElidedLabel(lines=2), "caption")
        self.battery.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        self.battery.hide()
        self._words = above(self.caption, self.advice, self.battery)
        self.veil = Veil(self._words)
        above(self._words, (self._plot, 1), spacing=6, on=self)
        self.options = Button(icon="dots-three", look="quiet", help="More for the front")
        self.options.setParent(self)
        self.menu = QMenu(self, toolTipsVisible=True)
        self.options.setMenu(self.menu)
        # The axes settle a frame after a run's last generation, which halves the stall.
        self.refit = QTimer(self, singleShot=True, interval=30)
        self.refit.timeout.connect(lambda: self.plot.redraw_and_fit())
        self._add_commands()

        self.classroom.population.toggled.connect(self.population_action.setChecked)
        for switch in self.classroom.overlays:
            switch.toggled.connect(self._show_overlays)
        selection.scored.connect(lambda: self.plot.show_score())
        selection.result_changed.connect(self._offer_keeping)
        self.best.changed.connect(self._note_faults)

    @property
    def plot(self) -> "FrontPlot":
        """Built at its first use, since importing pyqtgraph would delay the window."""
        return self._plot.widget

    def wait(self, *, searching: bool) -> None:
        """Say that there is nothing to recommend yet."""
        self.caption.setText("Recommendation")
        self.battery.hide()
        self.advice.set_text("Searching…" if searching else _INVITATION)
        if searching or self._plot.built:
            self.plot.hint, self.plot.stale = "" if searching else _ABOUT_THE_FRONT, False

    def recommend(self, result: Result | None, *, completed: bool) -> None:
        if result is None:
            self.wait(searching=False)
        else:
            self.caption.setText("Recommendation" if completed else "Best so far")
            self.advice.set_text(recommendation(result))
            self.battery.set_text(localized(battery_verdict(result.study, result.generation.tried)))
            self.battery.setVisible(bool(self.battery.text()))
            if verdict := localized(verdict_of(result.study, result.generation)):
                self.advice.setToolTip(tooltip(verdict))
        self.refit.start()

    def present(self, on: bool) -> None:
        if on or self._plot.built:
            self.plot.present(on)

    def set_in_lesson(self, on: bool) -> None:
        self._in_lesson = on
        self._offer_words()

    def _offer_words(self) -> None:
        """A class has a question of its own, and needs the room for the plot."""
        self._words.setVisible(not (self._in_lesson or self.show_classroom.isChecked()))

    def set_stale(self, stale: bool) -> None:
        if self._plot.built and self.plot.stale != stale:
            self.plot.stale = stale
            self.plot.redraw()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.options.resize(self.options.sizeHint())
        self.options.move(self.width() - self.options.width(), 0)

    def _build_plot(self) -> "FrontPlot":
        from pvdesigner.gui.layout.front.plot import FrontPlot

        selection = self._selection
        plot = FrontPlot(selection, self.best, _ABOUT_THE_FRONT)
        selection.study_changed.connect(plot.follow_study)
        selection.result_changed.connect(plot.follow_result)
        selection.stars_changed.connect(plot.redraw_and_widen)
        for signal in (self.best.changed, selection.challenge_changed):
            signal.connect(plot.redraw_and_fit)
        return plot

    def _add_commands(self) -> None:
        def add(text: str, slot: Callable[[bool], None], keys: str, help: str) -> QAction:
            action = self._tab.add_action("view", text, slot, keys, checkable=True)
            action.setToolTip(tooltip(help))
            self.menu.addAction(action)
            return action

        self.keep = add(
            "&Keep this front",
            self._keep,
            "Ctrl+K",
            "Leave this front on the plot. Then change an input and run again to see both.",
        )
        self.keep.setEnabled(False)
        self.show_best = add(
            "&Best known front",
            self._show_best,
            "Ctrl+B",
            "Overlay the front that a deterministic search finds, and how much of it the run has "
            "reached. It is the best known, not a proof.",
        )
        self.show_classroom = add(
            "&Classroom", self._teach, "Ctrl+L", "Watch how the search works, step by step."
        )
        self.population_action = add(
            "&Whole population",
            self._show_population,
            "",
            "Also show the designs of this generation that are beaten or break a limit.",
        )

    def _keep(self, on: bool) -> None:
        self.plot.keep(self._selection.result if on else None)
        self._offer_keeping()

    def _offer_keeping(self) -> None:
        result = self._selection.result
        has_front = bool(result and result.settled and len(result.front["feasible"]))
        self.keep.setEnabled(has_front or self.keep.isChecked())

    def _show_best(self, on: bool) -> None:
        self.best.want("plot", on)
        self.plot.show_best(on)
        self._note_faults()

    def _show_population(self, on: bool) -> None:
        self.classroom.population.setChecked(on)
        self.show_classroom.setChecked(on or self.show_classroom.isChecked())

    def _show_overlays(self) -> None:
        population, breeding, hypervolume = (box.isChecked() for box in self.classroom.overlays)
        self.best.want("hypervolume", hypervolume)
        self.plot.show_overlays(population=population, breeding=breeding, hypervolume=hypervolume)
        self._note_faults()

    def _teach(self, on: bool) -> None:
        self.classroom.setVisible(on)
        self._offer_words()
        self.classroom.breeding.setChecked(on)
        if not on:  # A control that is out of sight must not go on acting.
            self.classroom.speed.setCurrentIndex(0)
            for switch in (*self.classroom.overlays, self.classroom.phases):
                switch.setChecked(False)
            self.classroom.replay.setValue(self.classroom.replay.maximum())

    def _note_faults(self) -> None:
        is_wanted = self.show_best.isChecked() or self.classroom.hypervolume.isChecked()
        self._tab.set_notes("best known", [self.best.fault] if is_wanted else [])
