"""Read a lesson: one TOML file with questions, and the project that they are about."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from pvdesigner.base.assets import asset
from pvdesigner.base.errors import InputError
from pvdesigner.files.lesson import Lesson, Options, Question
from pvdesigner.files.project_file import (
    example_names,
    parse_toml,
    project_from,
    read_project,
    read_text,
)
from pvdesigner.project.fields import Section
from pvdesigner.project.messages import explain, unknown_key
from pvdesigner.project.model import Project

MAX_QUESTIONS = 100
MAX_PICTURE_BYTES = 10 * 2**20
_PICTURE_TYPES = (".png", ".jpg", ".jpeg", ".svg")

_Table = TypeVar("_Table", bound=Section)
_SAMPLE = "The manual's page “Classroom controls and lesson files” has a sample."
_ADVICE = f"Use straight quotes, and three at each end of a text of several lines. {_SAMPLE}"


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
    if unknown := sorted(content.keys() - Options.model_fields.keys()):
        raise unknown_key(unknown[0], unknown[0], [*Options.model_fields, "questions", "project"])
    if not (tables and isinstance(tables, list) and all(isinstance(t, dict) for t in tables)):
        raise InputError(f"it has no questions. Put [[questions]] above each one. {_SAMPLE}")
    if len(tables) > MAX_QUESTIONS:
        raise InputError(f"it has more than {MAX_QUESTIONS} questions. Split the lesson.")
    options = _validated(Options, content)
    try:
        project = _project(source, path.absolute().parent)
    except InputError as error:
        raise InputError(f"in its project, {error}") from None
    own_title = project.title if "title" in project.model_fields_set else ""
    title = " ".join((options.title or own_title or path.stem).split())[:100]
    if not own_title:
        project = project.with_values({"title": title})
    questions: list[Question] = []
    projects: list[Project] = []
    pictures = _picture(options.picture, path.parent)
    for number, table in enumerate(tables, 1):
        try:
            questions.append(question := _question(table, project))
            if question.changes is not None:
                projects.append(_changed(project, question.changes))
            else:
                projects.append(projects[-1] if projects else project)
            if question.picture not in pictures:
                pictures |= _picture(question.picture, path.parent)
        except InputError as error:
            raise InputError(f"question {number}, {error}") from None
    return Lesson(title, tuple(questions), tuple(projects), pictures, options)


def _changed(project: Project, changes: Mapping[str, Any]) -> Project:
    """TOML reads a dotted key without quotes as a table in a table."""
    dotted: dict[str, Any] = {}
    for name, given in changes.items():
        is_section = isinstance(given, dict) and "." not in name
        dotted |= (
            {f"{name}.{key}": it for key, it in given.items()} if is_section else {name: given}
        )
    return project.with_values(dotted).model_copy()  # Even with no change, it starts a new part.


def _picture(name: str, folder: Path) -> dict[str, bytes]:
    if not name:
        return {}
    path = folder / name.replace("\\", "/")
    if path.suffix.lower() not in _PICTURE_TYPES:
        raise InputError(
            f"“{name[:200]}” is not a PNG, JPEG or SVG file. Save it as one.", "picture"
        )
    if not os.path.isfile(path):  # noqa: PTH113  As for the project.
        raise InputError(f"“{name[:200]}” is not there. Copy it beside the lesson.", "picture")
    try:
        if path.stat().st_size > MAX_PICTURE_BYTES:
            raise InputError(f"“{name}” is over 10 MB. Save it at a smaller size.", "picture")
        return {name: path.read_bytes()}
    except OSError as error:
        raise InputError(f"“{name}” cannot be read: {error.strerror}.", "picture") from None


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
    if misplaced := sorted(table.keys() & {*Options.model_fields, "project"} - {"picture"}):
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
