"""What a lesson holds: its pages, its questions and the project that each is about."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, Self

from pydantic import field_validator, model_validator

from pvdesigner.base.errors import InputError
from pvdesigner.project.fields import Section, setting
from pvdesigner.project.model import Project
from pvdesigner.studies.comparison.contests import CONTESTS

# The strip that shows a question shares a small screen with the plots.
MAX_CHARACTERS, MAX_LINES, MAX_INPUTS = 1000, 10, 3
MAX_CHOICES, MAX_CHOICE_CHARACTERS = 6, 80
MAX_GOALS, MAX_PAGE_CHARACTERS = 12, 5000
_USUAL_TOLERANCE = 0.02

SHOWN = ("population", "offspring", "hypervolume", "phases", "best", "3-d")


class Question(Section):
    text: str = setting("", "Question", "What the student is asked.")
    answer: str = setting("", "Model answer", "What the Answer button shows.")
    tab: Literal["layout", "compare", "compromise", "orientation", "grid"] = setting(
        "layout", "Tab", "The tab that the question is about."
    )
    inputs: tuple[str, ...] = setting((), "Inputs", "Project keys to offer under the question.")
    id: str = setting("", "Id", "What its stored answers are found by, in place of its text.")
    picture: str = setting("", "Picture", "A file to show in place of the study.")
    choices: tuple[str, ...] = setting((), "Choices", "The answers to choose from.")
    correct: int = setting(0, "Right choice", "Its place, counted from 1.", low=0)
    number: float | None = setting(None, "Right number", "What a typed number is checked against.")
    tolerance: float | None = setting(None, "Tolerance", "How far off it may be.", low=0)
    unit: str = setting("", "Unit", "That of the number.")
    changes: dict[str, Any] | None = setting(None, "Changes", "Start over with these settings.")
    design: dict[str, float] = setting({}, "Design", "Variables of the design to show.")
    day: int | None = setting(None, "Day", "The drawings' day of the year.", low=1, high=365)
    hour: float = setting(12.0, "Hour", "The solar time on that day.", low=0, high=24)
    show: tuple[str, ...] | None = setting(None, "Show", "What is switched on in Layout.")
    race: str = setting("", "Race", "The setting in which two runs differ.")

    @property
    def study(self) -> str:
        return "compare" if self.race else self.tab

    def accepts(self, number: float) -> bool:
        assert self.number is not None
        usual = _USUAL_TOLERANCE * abs(self.number)
        allowed = usual if self.tolerance is None else self.tolerance
        return abs(number - self.number) <= allowed + 1e-9 * abs(self.number)

    @field_validator("tab", "race", mode="before")
    @classmethod
    def _any_case(cls, given: Any) -> Any:
        return given.strip().lower() if isinstance(given, str) else given

    @field_validator("show", mode="before")
    @classmethod
    def _words(cls, given: Any) -> Any:
        words = [str(it).strip().lower() for it in (given if isinstance(given, list) else [given])]
        if unknown := [word for word in words if word not in SHOWN]:
            raise InputError(f"“{unknown[0][:40]}” is not one of: {', '.join(SHOWN)}.", "show")
        return words

    @field_validator("inputs", mode="before")
    @classmethod
    def _one_or_few(cls, given: Any) -> Any:
        if isinstance(given, list | tuple) and len(given) > MAX_INPUTS:
            raise ValueError(f"has more than {MAX_INPUTS} keys. Split the question.")
        return (given,) if isinstance(given, str) else given

    @field_validator("choices", mode="before")
    @classmethod
    def _short_lines(cls, given: Any) -> Any:
        if not isinstance(given, list | tuple):
            return given
        choices = [" ".join(str(choice).split()) for choice in given]
        if not 2 <= len(set(choices) - {""}) == len(choices) <= MAX_CHOICES:
            raise ValueError(f"needs 2 to {MAX_CHOICES} different choices.")
        if max(map(len, choices)) > MAX_CHOICE_CHARACTERS:
            raise ValueError(f"has one of over {MAX_CHOICE_CHARACTERS} characters. Shorten it.")
        return choices

    @field_validator("text", "answer")
    @classmethod
    def _fits(cls, text: str) -> str:
        text = text.strip()
        if len(text) > MAX_CHARACTERS or len(text.splitlines()) > MAX_LINES:
            raise ValueError(
                f"is longer than {MAX_CHARACTERS:,} characters or {MAX_LINES} lines. "
                "Split the question."
            )
        return text

    @model_validator(mode="after")
    def _agrees(self) -> Self:
        if self.correct > len(self.choices):
            raise InputError(
                f"there are {len(self.choices)} choices. Give the place of the right one, "
                "counted from 1.",
                "correct",
            )
        if self.choices and (self.number is not None or self.unit):
            raise InputError("a question takes choices or a number. Remove one.", "choices")
        if self.race and self.race not in CONTESTS:
            raise InputError(f"use one of: {', '.join(CONTESTS)}.", "race")
        if "hour" in self.model_fields_set and self.day is None:
            raise InputError("give the day of the year too, such as: day = 355", "hour")
        return self


class Options(Section):
    title: str = setting("", "Title", "The lesson's name, if it is not the project's.")
    goals: tuple[str, ...] = setting((), "Goals", "What the class will be able to do.")
    introduction: str = setting("", "Introduction", "What is said before the first question.")
    picture: str = setting("", "Picture", "A file to show beside the introduction.")
    summary: str = setting("", "Summary", "What is said after the last question.")
    hide_answers: bool = setting(False, "Hide the answers", "Take the Answer button away.")
    shows_population: bool = setting(False, "Whole population", "Start with it switched on.")
    starts_search: bool = setting(True, "Start the search", "Open at its first generation.")

    @field_validator("goals", mode="before")
    @classmethod
    def _few(cls, given: Any) -> Any:
        if isinstance(given, list | tuple) and len(given) > MAX_GOALS:
            raise ValueError(f"has more than {MAX_GOALS} goals. Split the lesson.")
        return (given,) if isinstance(given, str) else given

    @field_validator("goals", "introduction", "summary")
    @classmethod
    def _fits(cls, text: Any) -> Any:
        if len("".join(text)) > MAX_PAGE_CHARACTERS:
            raise ValueError(f"is longer than {MAX_PAGE_CHARACTERS:,} characters. Shorten it.")
        return text


@dataclass(frozen=True)
class Lesson:
    title: str
    questions: tuple[Question, ...]
    projects: tuple[Project, ...]
    """Each question's. One that goes on from the question before has the very same object."""
    pictures: Mapping[str, bytes]
    options: Options

    @property
    def project(self) -> Project:
        return self.projects[0]

    @property
    def marks_answers(self) -> bool:
        return not self.options.hide_answers

    @property
    def places(self) -> range:
        """The questions count from 0. An introduction comes before them, and a summary after."""
        options = self.options
        first = -1 if options.goals or options.introduction or options.picture else 0
        return range(first, len(self.questions) + bool(options.summary))
