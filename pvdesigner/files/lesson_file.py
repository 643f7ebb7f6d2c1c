"""Read a lesson: one TOML file with questions, and the project that they are about."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, TypeVar

from pydantic import ValidationError, field_validator

from pvdesigner.base.assets import asset
from pvdesigner.base.errors import InputError
from pvdesigner.files.project_file import (
    example_names,
    parse_toml,
    project_from,
    read_project,
    read_text,
)
from pvdesigner.project.fields import Section, setting
from pvdesigner.project.messages import explain, unknown_key
from pvdesigner.project.model import Project

MAX_QUESTIONS = 100
# The strip that shows a question shares a small screen with the plots.
MAX_CHARACTERS, MAX_LINES, MAX_INPUTS = 1000, 10, 3

_Table = TypeVar("_Table", bound=Section)
_SAMPLE = "The manual's page “In the classroom” has a sample."
_ADVICE = f"Use straight quotes, and three at each end of a text of several lines. {_SAMPLE}"


class Question(Section):
    text: str = setting("", "Question", "What the student is asked.")
    answer: str = setting("", "Model answer", "What the Answer button shows.")
    tab: Literal["layout", "compare", "compromise", "orientation", "grid"] = setting(
        "layout", "Tab", "The tab that the question is about."
    )
    inputs: tuple[str, ...] = setting((), "Inputs", "Project keys to offer under the question.")
    id: str = setting("", "Id", "What its stored answers are found by, in place of its text.")

    @field_validator("tab", mode="before")
    @classmethod
    def _any_case(cls, given: Any) -> Any:
        return given.strip().lower() if isinstance(given, str) else given

    @field_validator("inputs", mode="before")
    @classmethod
    def _one_or_few(cls, given: Any) -> Any:
        if isinstance(given, list | tuple) and len(given) > MAX_INPUTS:
            raise ValueError(f"has more than {MAX_INPUTS} keys. Split the question.")
        return (given,) if isinstance(given, str) else given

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


class _Options(Section):
    title: str = setting("", "Title", "The lesson's name, if it is not the project's.")
    hide_answers: bool = setting(False, "Hide the answers", "Take the Answer button away.")
    shows_population: bool = setting(False, "Whole population", "Start with it switched on.")
    starts_search: bool = setting(True, "Start the search", "Open at its first generation.")


@dataclass(frozen=True)
class Lesson:
    title: str
    project: Project
    questions: tuple[Question, ...]
    hide_answers: bool
    shows_population: bool
    starts_search: bool


def built_in_lessons() -> list[Lesson]:
    """Return the lessons that ship with the program, in the order of their file names."""
    return [read_lesson(path) for path in sorted(asset("resources", "lessons").glob("*.toml"))]


def read_lesson(path: Path) -> Lesson:
    try:
        return _lesson(parse_toml(read_text(path), "lesson", _ADVICE), path)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _lesson(content: dict[str, Any], path: Path) -> Lesson:
    tables, source = content.pop("questions", None), content.pop("project", {})
    if tables is None and content.keys() & Project.model_fields.keys() - {"title"}:
        raise InputError(f"this is a project, not a lesson. Use File > Open for it. {_SAMPLE}")
    if unknown := sorted(content.keys() - _Options.model_fields.keys()):
        raise unknown_key(unknown[0], unknown[0], [*_Options.model_fields, "questions", "project"])
    if not (tables and isinstance(tables, list) and all(isinstance(t, dict) for t in tables)):
        raise InputError(f"it has no questions. Put [[questions]] above each one. {_SAMPLE}")
    if len(tables) > MAX_QUESTIONS:
        raise InputError(f"it has more than {MAX_QUESTIONS} questions. Split the lesson.")
    options = _validated(_Options, content)
    try:
        project = _project(source, path.absolute().parent)
    except InputError as error:
        raise InputError(f"in its project, {error}") from None
    questions = []
    for number, table in enumerate(tables, 1):
        try:
            questions.append(_question(table, project))
        except InputError as error:
            raise InputError(f"question {number}, {error}") from None
    own_title = project.title if "title" in project.model_fields_set else ""
    title = " ".join((options.title or own_title or path.stem).split())[:100]
    if not own_title:
        project = project.with_values({"title": title})
    return Lesson(title, project, tuple(questions), **options.model_dump(exclude={"title"}))


def _project(source: Any, folder: Path) -> Project:
    if isinstance(source, dict):
        return project_from(source, folder)
    if not isinstance(source, str):
        raise InputError("give the name of a project file or an example, or a [project] table.")
    path = folder / source.replace("\\", "/")
    is_file = os.path.isfile(path)  # noqa: PTH113  Path.is_file raises on a very long name.
    if not (is_file or source.lower() in example_names()):
        raise InputError(
            f"“{source[:200]}” is neither a file beside the lesson nor an example. Copy the "
            f"project into the lesson's folder, or use one of: {', '.join(example_names())}."
        )
    return read_project(path if is_file else source)


def _question(table: dict[str, Any], project: Project) -> Question:
    if misplaced := sorted(table.keys() & {*_Options.model_fields, "project"}):
        raise InputError("this key belongs at the top, above the first question.", misplaced[0])
    question = _validated(Question, table)
    if not question.text:
        raise InputError('there is none. Add the line: text = "Your question"', "text")
    known = [
        f"{name}.{key}"
        for name, section in project.sections()
        for key, about in section.settings()
        if not about.hidden
    ]
    for key in question.inputs:
        if key not in known:
            raise unknown_key(f"inputs, {key}", key, known)
    return question


def _validated(kind: type[_Table], table: Mapping[str, Any]) -> _Table:
    try:
        return kind.model_validate(table)
    except ValidationError as error:
        raise explain(error, kind, "") from None
