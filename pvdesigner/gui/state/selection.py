"""What the parts of the Layout study share: the problem, the front and the selected design."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pvdesigner.base.arrays import Array, Columns, Design, row, take
from pvdesigner.base.errors import InputError
from pvdesigner.gui.state.input_files import file_stamps
from pvdesigner.gui.state.landmarks import plain_landmarks
from pvdesigner.gui.state.sections import section_names
from pvdesigner.gui.state.stars import Stars
from pvdesigner.project.alternatives import BASE, COLUMN
from pvdesigner.project.model import Project
from pvdesigner.project.search import OBJECTIVE_KEYS
from pvdesigner.simulation.edits import EDITS
from pvdesigner.studies.layout.problem import EXTRAS, LayoutProblem
from pvdesigner.studies.layout.search.generation import Generation
from pvdesigner.studies.layout.study import Study, checked
from pvdesigner.weather.records import Weather

_NOT_SCORED = ("search", "compare", "compromise", "orientation", "hosting")
PROBLEM = tuple(name for name in section_names() if name not in _NOT_SCORED)
"""The sections that a design's score depends on."""
_STUDY_KEYS = (*PROBLEM, "alternatives", *OBJECTIVE_KEYS)
RULE_OF_THUMB = "Starting design, by rule of thumb"
BY_HAND = "Edited by hand"


@dataclass(frozen=True)
class Score:
    """One design's variables and results, or the reason why it has none."""

    values: Mapping[str, Any]
    faults: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    keeps_limits: bool = False
    """If so, any faults only say that the design lies outside the ranges that are searched."""


@dataclass(frozen=True)
class Result:
    """The generation on show, and the study that it was searched under."""

    study: Study
    generation: Generation
    settled: bool
    """False while a search runs at full speed, when only the plot keeps up with it."""

    @property
    def front(self) -> Columns:
        return self.generation.front


@dataclass(frozen=True)
class Preview:
    study: LayoutProblem
    design: Design
    values: Mapping[str, Any]
    """Its results, as the plot has them."""


class Selection:
    """A problem, its front and the design that is chosen. The window subclasses it for signals."""

    def __init__(self, problem: Study | None = None, result: Result | None = None) -> None:
        self.problem = problem
        """The project's whole problem. None until the weather has loaded."""
        self.fault: InputError | None = None
        """Why there is no problem although there is weather, as on a plot with no room."""
        self.preview: Preview | None = None
        """The design under the pointer, which the drawings and the figures show for now."""
        self.challenge: tuple[Sequence[str], Columns] | None = None
        """The user's own design and then those that beat it, with their names."""
        self.earlier_study: Study | None = None
        """The problem of a design from an earlier run, if the project has no place for it."""
        self.result = result
        self.design: Design | None = None
        self.origin = RULE_OF_THUMB
        """Where the selected design came from, in words."""
        self.score: Score | None = None
        self.stars = Stars()
        self.follows_front = True
        """True until the user chooses: the selection then moves with the search."""
        self._picked: tuple[int, str] | None = None
        """The generation that the design was picked from, and what it was in that one."""

    @property
    def study(self) -> LayoutProblem | None:
        """The problem that the selected design belongs to."""
        whole = self.earlier_study or self.problem
        return whole.member(self.design or {}) if whole else None

    @property
    def is_from_earlier_run(self) -> bool:
        return self.earlier_study is not None

    @property
    def has_edits(self) -> bool:
        """True if modules of the selected design were removed or added in the plan."""
        return bool(self.design and self.design.get(EDITS))

    @property
    def is_handiwork(self) -> bool:
        """True if the design was typed or changed in the plan, so that no search brings it back."""
        return self.has_edits or self.origin == BY_HAND

    @property
    def shown_study(self) -> LayoutProblem | None:
        return self.preview.study if self.preview else self.study

    @property
    def shown_design(self) -> Design | None:
        """What the drawings show: the design under the pointer, or else the chosen one."""
        return self.preview.design if self.preview else self.design

    @property
    def is_scoring(self) -> bool:
        """True while ``score`` is missing or belongs to the design before."""
        return self.score is None

    def clear(self) -> None:
        """Forget the last project."""
        self.problem = self.earlier_study = self.result = self.design = self.score = None
        self.origin, self.follows_front = RULE_OF_THUMB, True
        self._picked = None

    def pose(self, project: Project, weather: Weather | None) -> bool:
        """Take on a project's problem. Return True if it is new, which voids every score."""
        old, rack = self.problem, self.study.project.mounting.kind if self.study else None
        ran = self._run_holding_files(project, weather)
        is_kept = old and old.weather is weather and not _differ(old.project, project)
        if old is ran if ran else is_kept:
            return False
        try:
            problem, self.fault = ran or (Study(project, weather) if weather else None), None
            if problem:  # A pitched roof reads its load and prices here, which may be faulty.
                self._carry_over(problem, rack)
        except InputError as error:
            problem, self.fault = None, error
        self.problem, self.preview = problem, None
        self.score, self.stars, self.earlier_study = None, Stars(), None
        return True

    def _carry_over(self, problem: Study, rack: str | None) -> None:
        """Keep the selected design if it has a place in a new problem, or else start afresh."""
        kept = None if self.origin == RULE_OF_THUMB else _place_for(problem, self.design)
        if kept is None or rack not in (None, problem.member(kept).project.mounting.kind):
            kept, self.origin, self._picked = None, RULE_OF_THUMB, None
        self.design = kept or problem.member({}).layout.typical()

    def show_result(self, result: Result | None) -> None:
        self.result = result
        self._result_set()
        self._update_origin()
        if result and result.settled and self.follows_front:
            marks = plain_landmarks(result.study, result.front)
            if (first := next(iter(marks), None)) is not None:
                self._select(row(result.front, first), marks[first][0])

    def select(self, design: Design, origin: str) -> None:
        """Make ``design`` the user's choice. It may carry results, which are ignored."""
        self.follows_front = False
        self._select(design, origin)

    def select_member(self, design: Design, role: str) -> None:
        """Choose a design whose ``role``, such as its rank, holds only in this generation."""
        assert self.result is not None
        self.select(design, role)
        self._picked = (self.result.generation.number, role)

    def select_on_front(self, index: int) -> None:
        assert self.result is not None
        marks = plain_landmarks(self.result.study, self.result.front)
        title, _ = marks.get(index, ("From the front", ""))
        self.select_member(row(self.result.front, index), title)

    def show_preview(self, values: Mapping[str, Any] | None) -> None:
        """Preview a design that was scored under the form as it is now, or end the preview."""
        preview = None
        if values and self.problem and (design := _place_for(self.problem, values)):
            preview = Preview(self.problem.member(design), design, values)
        if (preview and preview.design) != (self.preview and self.preview.design):
            self.preview = preview
            self._preview_set()

    def front_in_hand(self, design: Design) -> Columns | None:
        """Return the front on show of a design's own alternative, which advice starts from."""
        if self.result is None or (own := self.result.generation.own_fronts) is None:
            return self.result.front if self.result else None
        return take(own, own[COLUMN] == design.get(COLUMN, BASE))

    def place_on_front(self) -> int | None:
        """Return the selected design's position in the front on show, if it is there."""
        return self.place_in(self.result.front) if self.result else None

    def place_in(self, table: Columns) -> int | None:
        """Return the selected design's position in a table of designs, if it is there."""
        found = np.flatnonzero(matches(table, self.design) if self.design else False)
        return int(found[0]) if len(found) else None

    def _run_holding_files(self, project: Project, weather: Weather | None) -> Study | None:
        """Return the run's own problem, if a new one might read other contents from the disk."""
        ran = self.result.study if self.result else None
        if ran is None or _differ(ran.project, project):
            return None
        is_other_weather = project.weather.source == "file" and ran.weather is not weather
        others = [name for name in PROBLEM if name != "weather"]
        return ran if is_other_weather or file_stamps(project, others) else None

    def _update_origin(self) -> None:
        if self._picked is None:
            return
        number, origin = self._picked
        if self.result is None:
            self._picked, origin = None, "From an earlier run"
        elif self.result.generation.number != number:
            origin = f"From generation {number}"
        if origin != self.origin:
            self.origin = origin
            self._design_set()

    def _select(self, design: Design, origin: str) -> None:
        self._picked = None
        own, earlier = _place_for(self.problem, design), None
        if own is None and self.result and (own := _place_for(self.result.study, design)):
            earlier = self.result.study
            origin = "From an earlier run, with its inputs" if self.problem else origin
        if own is not None:
            self.design, self.origin, self.earlier_study = own, origin, earlier
            self.preview = None
            self._design_set()

    def _result_set(self) -> None:
        """React to another ``result``."""

    def _preview_set(self) -> None:
        """React to another ``preview``."""

    def _design_set(self) -> None:
        """React to another ``design``."""


def _place_for(study: Study | None, design: Design | None) -> Design | None:
    """Return a design's variables in this problem, or None if its rack or alternative is gone."""
    try:
        return checked(study, design) if study and design else None
    except InputError:
        return None


def matches(table: Columns, design: Design) -> Array:
    """Say which of a table's designs have exactly the variables of ``design``."""
    named = {COLUMN: BASE, EDITS: "", **design}
    table = {EDITS: np.array("")} | table
    same = [table[name] == value for name, value in named.items() if name in table]
    return np.all(np.broadcast_arrays(*same), axis=0)


def score_one(study: LayoutProblem, design: Design) -> Score:
    scored = study.score(design, EXTRAS)
    limits = study.limits(scored)
    breaches, keeps_limits = study.worded(scored, limits), all(it.excess[0] <= 0 for it in limits)
    return Score(row(scored, 0), tuple(breaches), study.design_warnings, keeps_limits)


def _differ(first: Project, second: Project) -> bool:
    return any(first.value(key) != second.value(key) for key in _STUDY_KEYS)
