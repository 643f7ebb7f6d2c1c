"""The command that reproduces a report."""

import contextlib
import json
from pathlib import Path
from typing import Any

from pvdesigner.base.errors import InputError
from pvdesigner.files.project_file import example_names, read_project
from pvdesigner.gui.state.selection import PROBLEM
from pvdesigner.project.model import Project
from pvdesigner.project.variants import VARIANTS

_SECTIONS = (*PROBLEM, "search")
_STATED = ("algorithm", "evaluations", "seed")
_TAGS = tuple(f"{section}.{tag}" for section, (tag, _) in VARIANTS.items())


def command_for(
    project: Project, saved: Path | None, output: Path, lists_front: bool = False
) -> tuple[str, ...]:
    """Spell a project as its saved file, or else the nearest example, with ``--set`` for the rest.

    Files are named without their folders, which a client has no business to know.
    """
    bases = {}
    if saved is not None:
        with contextlib.suppress(InputError):
            bases[as_argument(saved)] = read_project(saved)
    bases = bases or {name: read_project(name) for name in example_names()}
    changes = {name: _changes(base, project) for name, base in bases.items()}
    name = min(changes, key=lambda name: len(changes[name]))
    words = ["pvdesigner", "report", name]
    for key, value in changes[name].items():
        words += ["--set", set_word(project, key, value)]
    words += ["--all-designs"] * lists_front
    return (*words, *search_words(project), "-o", as_argument(output))


def set_word(project: Project, key: str, value: Any) -> str:
    """Spell one change as ``--set`` takes it."""
    about = project.files().get(key)
    return f"{key}={_toml(about.without_folders(value) if about else value)}"


def search_words(project: Project) -> list[str]:
    """Return the options that name the search."""
    return [word for name in _STATED for word in (f"--{name}", str(getattr(project.search, name)))]


def as_argument(path: str | Path) -> str:
    """Name a file without its folder, and so that it is not taken for an option."""
    name = Path(path).name
    return f"./{name}" if name.startswith("-") else name


def _changes(base: Project, project: Project) -> dict[str, Any]:
    """Return the keys that turn ``base`` into ``project``, as far as a report depends on them."""
    stated = [f"search.{name}" for name in _STATED]
    wanted = {key: value for key, value in _values(project).items() if key not in stated}
    held = _values(base)
    changes = {key: value for key, value in wanted.items() if held.get(key) != value}
    if changes.keys() & _TAGS:  # A new variant starts from its defaults.
        defaults = _values(Project().with_values({tag: wanted[tag] for tag in _TAGS}))
        changes = {key: it for key, it in changes.items() if key in held or defaults[key] != it}
    if "weather.path" in changes:  # With its fingerprint, a file brings no other change along.
        changes["weather.fingerprint"] = project.weather.fingerprint
    with contextlib.suppress(InputError):  # State each key that would follow from the others.
        reached = _values(base.with_values(changes))
        changes |= {key: value for key, value in wanted.items() if reached.get(key) != value}
    return changes


def _values(project: Project) -> dict[str, Any]:
    content = project.model_dump()
    values = {name: content[name] for name in ("title", "note")}
    for section in _SECTIONS:
        values |= {f"{section}.{key}": value for key, value in content[section].items()}
    return values | {name: content[name] for name in ("alternatives", "starred")}


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        value = {key: item for key, item in value.items() if item is not None}
        keys = [key if key.isascii() and key.isidentifier() else _toml(key) for key in value]
        return "{" + ",".join(map("{}={}".format, keys, map(_toml, value.values()))) + "}"
    if isinstance(value, list | tuple):
        return "[" + ",".join(map(_toml, value)) + "]"
    return json.dumps(value, ensure_ascii=False)
