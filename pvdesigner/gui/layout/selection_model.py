"""The selection in the window: it follows the form, scores off the GUI thread and signals."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, Signal

from pvdesigner.base.arrays import Columns, Design
from pvdesigner.gui.jobs.worker import Background, explain
from pvdesigner.gui.state import stars
from pvdesigner.gui.state.selection import BY_HAND, RULE_OF_THUMB, Score, Selection, score_one
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.state.stars import Stars
from pvdesigner.project.starred import StarredDesign
from pvdesigner.studies.layout.no_yield import no_yield_notes
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.studies.layout.study import Study


def _judged(study: LayoutProblem, design: Design) -> tuple[Score, list[str]]:
    score = score_one(study, design)
    scored = {name: np.array([value]) for name, value in score.values.items()}
    return score, [*no_yield_notes(lambda _: study, scored), *study.layout.mounting.warnings]


class SelectionModel(QObject, Selection):
    """The selected design and the stars are always scored under the form as it is now."""

    study_changed = Signal()
    result_changed = Signal()
    design_changed = Signal()
    scored = Signal()
    stars_changed = Signal()
    preview_changed = Signal()
    challenge_changed = Signal()
    stale_changed = Signal()

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self.session = session
        self.in_words: Callable[[str], str] = str
        """Turns the project keys in a message into the names that the form shows."""
        self.alarms: list[str] = []
        """The signs of a mistake in the project that the last score found."""
        self.stale = False
        """True if the front on show is from other inputs than the form's."""
        self.changed_files: Sequence[str] = ()
        self._searched: Study | None = None
        self._starred: tuple[StarredDesign, ...] | None = None
        self._scorer, self._star_scorer = Background(self), Background(self)
        self._scorer.done.connect(self._set_score)
        self._scorer.failed.connect(self._score_failed)
        self._star_scorer.done.connect(self._set_stars)
        self._star_scorer.failed.connect(self._stars_failed)
        self._take_saved_design()
        self.design_changed.connect(self._keep_for_saving)
        session.project_changed.connect(self.follow_form)
        session.weather_changed.connect(self.follow_form)

    @property
    def is_scoring(self) -> bool:
        return super().is_scoring or self._scorer.busy

    @property
    def lacks_series(self) -> bool:
        """True if the fault is in the load or the prices, by which a roof ranks its places."""
        return bool(self.fault and (self.fault.key or "").startswith(("load.", "tariff.")))

    @property
    def waiting_text(self) -> str:
        """What to show in place of a result that is not there yet."""
        if self.session.weather_error:
            return "No usable weather."
        if self.fault:
            return "No usable load or prices." if self.lacks_series else "No usable plot."
        return "Calculating…" if self.study else "Reading the weather…"

    def clear(self) -> None:
        super().clear()
        self._take_saved_design()
        self.follow_form()
        self.result_changed.emit()

    def follow_form(self) -> None:
        project = self.session.project
        if self.pose(project, self.session.weather):
            self._starred, self.alarms = None, []
            self._rescore()
            self.stars_changed.emit()
            self.study_changed.emit()
            self.design_changed.emit()
        if project.starred != self._starred:
            self._starred = project.starred
            self._star_scorer.cancel()
            if self.problem and project.starred:
                self._star_scorer.request(partial(stars.score_stars, self.problem, project.starred))
            else:
                self._set_stars(Stars())

    def is_starred(self, design: Design) -> bool:
        return stars.is_starred(self.session.project, design)

    def toggle_star(self, design: Design) -> None:
        self.session.edit(stars.with_star_toggled(self.session.project, design))

    def rename_star(self, design: Design, name: str) -> None:
        self.session.edit(stars.with_star_renamed(self.session.project, design, name))

    def set_stale(self, stale: bool, changed_files: Sequence[str]) -> None:
        if (stale, changed_files) != (self.stale, self.changed_files):
            self.stale, self.changed_files = stale, changed_files
            self.stale_changed.emit()

    def set_challenge(self, challenge: tuple[Sequence[str], Columns] | None) -> None:
        self.challenge = challenge
        self.challenge_changed.emit()

    def _take_saved_design(self) -> None:
        if saved := self.session.chosen:
            self.design, self.origin = saved.variables, saved.name or "Saved with the project"
            self.follows_front = False

    def _keep_for_saving(self) -> None:
        if self.problem is None or self.is_from_earlier_run:  # The project has no place for it.
            return
        design = None
        if self.design and self.origin != RULE_OF_THUMB:
            design = StarredDesign.model_validate({"name": self.origin[:200], **self.design})
        self.session.choose(design, by_hand=self.origin == BY_HAND)

    def _preview_set(self) -> None:
        self.preview_changed.emit()

    def _result_set(self) -> None:
        self.show_preview(None)
        searched, self._searched = self._searched, self.result.study if self.result else None
        if self._searched and self._searched is not searched:
            self.follow_form()  # The run has read the files anew.
        self.result_changed.emit()

    def _design_set(self) -> None:
        self._rescore()
        self.design_changed.emit()

    def _rescore(self) -> None:
        self._scorer.cancel()
        if self.study and self.design:
            self._scorer.request(partial(_judged, self.study, self.design))

    def _set_score(self, judged: tuple[Score, list[str]]) -> None:
        self.score, self.alarms = judged
        self.scored.emit()

    def _score_failed(self, error: Exception) -> None:
        self._set_score((Score({}, (explain(error),)), []))

    def _set_stars(self, scored: Stars) -> None:
        self.stars = scored
        self.stars_changed.emit()

    def _stars_failed(self, error: Exception) -> None:
        self._set_stars(Stars(fault=explain(error)))
