"""What the parts of the Layout tab share: the problem, the front, the selection and the stars."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal

from pvdesigner.base.arrays import Array, Columns, Design
from pvdesigner.base.errors import InputError
from pvdesigner.gui.jobs.worker import Background, explain
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.text import localized
from pvdesigner.project.model import Project, StarredDesign
from pvdesigner.project.search import OBJECTIVE_KEYS
from pvdesigner.studies.layout.advice.choosing import landmarks
from pvdesigner.studies.layout.problem import EXTRAS, LayoutStudy, row
from pvdesigner.studies.layout.search.generation import Generation

PROBLEM = ("site", "weather", "plot", "mounting", "module", "model", "costs", "limits")
"""The sections that a design's score depends on."""
_STUDY_KEYS = (*PROBLEM, *OBJECTIVE_KEYS)
_FIRST_PAINT_MS = 150
_RULE_OF_THUMB = "Starting design, by rule of thumb"


@dataclass(frozen=True)
class Score:
    """One design's variables and results, or the reason why it has none."""

    values: Mapping[str, Any]
    faults: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Result:
    """The generation on show, and the study that it was searched under."""

    study: LayoutStudy
    generation: Generation
    settled: bool
    """False while a search runs at full speed, when only the plot keeps up with it."""

    @property
    def front(self) -> Columns:
        return self.generation.front


@dataclass(frozen=True)
class Stars:
    """The project's starred designs, scored. ``fault`` names one that cannot be."""

    names: tuple[str, ...] = ()
    designs: tuple[Design, ...] = ()
    scored: Columns | None = None
    fault: str = ""


class Board(QObject):
    """The selection and the stars are always scored under the form as it is now."""

    study_changed = Signal()
    result_changed = Signal()
    selection_changed = Signal()
    scored = Signal()
    stars_changed = Signal()

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self.session = session
        self.study: LayoutStudy | None = None
        """None until the weather has loaded."""
        self.result: Result | None = None
        self.design: Design | None = None
        self.origin = _RULE_OF_THUMB
        """Where the selected design came from, in words."""
        self.score: Score | None = None
        self.stars = Stars()
        self.follows_front = True
        """True until the user chooses: the selection then moves with the search."""
        self.in_words: Callable[[str], str] = str
        """Turns the project keys in a message into the names that the form shows."""
        self._starred: tuple[StarredDesign, ...] | None = None
        self._scorer, self._star_scorer = Background(self), Background(self)
        self._scorer.done.connect(self._set_score)
        self._scorer.failed.connect(self._score_failed)
        self._star_scorer.done.connect(self._set_stars)
        self._star_scorer.failed.connect(self._stars_failed)
        session.project_changed.connect(self.follow_form)
        session.weather_changed.connect(self.follow_form)
        # Scoring imports the numerical libraries, which would hold up the window's first paint.
        self._may_score = False
        QTimer.singleShot(_FIRST_PAINT_MS, self, self._begin_scoring)

    @property
    def is_scoring(self) -> bool:
        """True while ``score`` is missing or belongs to the design before."""
        return self.score is None or self._scorer.busy

    @property
    def waiting_text(self) -> str:
        """What to show in place of a result that is not there yet."""
        if self.session.weather_error:
            return "No usable weather."
        return "Calculating…" if self.study else "Reading the weather…"

    def reset(self) -> None:
        """Forget the last project."""
        self.study = self.result = self.design = self.score = None
        self.origin, self.follows_front = _RULE_OF_THUMB, True
        self.follow_form()
        self.result_changed.emit()

    def follow_form(self) -> None:
        project, weather = self.session.project, self.session.weather
        study = self.study
        if study is None or study.weather is not weather or _differ(study.project, project):
            self.study = study = LayoutStudy(project, weather) if weather else None
            self.score, self._starred = None, None
            if study and (self.design is None or self.origin == _RULE_OF_THUMB):
                self.design = study.mounting.typical()
            self._rescore()
            self._set_stars(Stars())
            self.study_changed.emit()
            self.selection_changed.emit()
        if self._may_score and project.starred != self._starred:
            self._starred = project.starred
            self._star_scorer.cancel()
            if study and project.starred:
                self._star_scorer.request(partial(_score_stars, study, project.starred))
            else:
                self._set_stars(Stars())

    def show_result(self, result: Result | None) -> None:
        self.result = result
        self.result_changed.emit()
        if result and result.settled and self.follows_front:
            marks = landmarks(result.study, result.front)
            if marks:
                label = "Knee" if "Knee" in marks else next(iter(marks))
                self._select(row(result.front, marks[label]), _named(label))

    def select(self, design: Design, origin: str) -> None:
        """Make ``design`` the user's choice. It may carry results, which are ignored."""
        self.follows_front = False
        self._select(design, origin)

    def select_on_front(self, index: int) -> None:
        assert self.result is not None
        marks = landmarks(self.result.study, self.result.front)
        label = next((label for label, place in marks.items() if place == index), None)
        self.select(row(self.result.front, index), _named(label) if label else "From the front")

    def place_on_front(self) -> int | None:
        """Return the selected design's position in the front on show, if it is there."""
        if self.result is None or self.design is None:
            return None
        found = np.flatnonzero(matches(self.result.front, self.design))
        return int(found[0]) if len(found) else None

    def is_starred(self, design: Design) -> bool:
        return any(star.variables == design for star in self.session.project.starred)

    def toggle_star(self, design: Design) -> None:
        stars = self.session.project.starred
        kept = [star.model_dump() for star in stars if star.variables != design]
        if len(kept) == len(stars):
            taken = {star.name for star in stars}
            names = (f"Design {number}" for number in range(1, len(stars) + 2))
            kept.append({"name": next(name for name in names if name not in taken), **design})
        self.session.edit({"starred": kept})

    def rename_star(self, design: Design, name: str) -> None:
        renamed = [
            star.model_dump() | ({"name": name} if star.variables == design else {})
            for star in self.session.project.starred
        ]
        self.session.edit({"starred": renamed})

    def _select(self, design: Design, origin: str) -> None:
        study = self.study or (self.result.study if self.result else None)
        if study is None:
            return
        self.design, self.origin = variables_of(study, design), origin
        self._rescore()
        self.selection_changed.emit()

    def _begin_scoring(self) -> None:
        self._may_score = True
        self._rescore()
        self.follow_form()

    def _rescore(self) -> None:
        self._scorer.cancel()
        if self._may_score and self.study and self.design:
            self._scorer.request(partial(score_one, self.study, self.design))

    def _set_score(self, score: Score) -> None:
        self.score = score
        self.scored.emit()

    def _score_failed(self, error: Exception) -> None:
        self._set_score(Score({}, (explain(error),)))

    def _set_stars(self, stars: Stars) -> None:
        self.stars = stars
        self.stars_changed.emit()

    def _stars_failed(self, error: Exception) -> None:
        self._set_stars(Stars(fault=explain(error)))


def variables_of(study: LayoutStudy, design: Design) -> Design:
    return {variable.name: float(design[variable.name]) for variable in study.variables}


def matches(table: Columns, design: Design) -> Array:
    """Say which of a table's designs have exactly the variables of ``design``."""
    same = [table[name] == value for name, value in design.items() if name in table]
    return np.all(same, axis=0)


def score_one(study: LayoutStudy, design: Design) -> Score:
    values = row(study.score(design, EXTRAS), 0)
    return Score(values, tuple(map(localized, study.breaches(design))), study.model.warnings)


def _score_stars(study: LayoutStudy, starred: tuple[StarredDesign, ...]) -> Stars:
    names, designs, fault = [], [], ""
    for number, star in enumerate(starred, 1):
        try:
            study.validate(star.variables)
        except InputError as error:
            fault = f"Starred design {number} is left out. Correct it in the project file. {error}"
        else:
            names.append(star.name or f"Starred {number}")
            designs.append(star.variables)
    scored = study.score(designs, EXTRAS) if designs else None
    return Stars(tuple(names), tuple(designs), scored, fault)


def _differ(first: Project, second: Project) -> bool:
    return any(first.value(key) != second.value(key) for key in _STUDY_KEYS)


def _named(landmark: str) -> str:
    return "Knee of the front" if landmark == "Knee" else landmark
