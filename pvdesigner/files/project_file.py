"""Read and write a project as one TOML file."""

import contextlib
import os
import re
import tomllib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import tomli_w

from pvdesigner.base.assets import asset
from pvdesigner.base.atomic import write_atomically
from pvdesigner.base.decoding import to_text
from pvdesigner.base.errors import InputError
from pvdesigner.project.fields import Section
from pvdesigner.project.migration import FORMAT_VERSION, migrated
from pvdesigner.project.model import Project

MAX_BYTES = 10_000_000
_KEY_PART = r"""(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')"""
# tomllib needs time and memory with the square of a key's depth.
_DEEP_KEY = re.compile(
    rf"(?:^[ \t]*+\[*+|[{{,])[ \t]*+(?:{_KEY_PART}[ \t]*+\.[ \t]*+){{16}}", re.MULTILINE
)


def example_names() -> list[str]:
    """Return the names of the built-in examples, the default first."""
    names = (path.stem for path in asset("data", "examples").glob("*.toml"))
    return sorted(names, key=lambda name: (not name.startswith("toronto"), name))


def read_project(source: str | os.PathLike[str]) -> Project:
    """Open a project file, or the built-in example of that name."""
    path = Path(source)
    is_example = (name := str(source).lower()) in example_names() and not path.is_file()
    if is_example:
        path = asset("data", "examples", f"{name}.toml")
    if not os.path.exists(path):  # noqa: PTH110  Path.exists raises for an impossible name.
        raise InputError(
            f"“{source}” is neither a file nor an example. Give the path of a .toml project, "
            f"or one of: {', '.join(example_names())}."
        )
    try:
        # An example is known to be UTF-8, which spares the window's start the decoder's import.
        text = path.read_text(encoding="utf-8") if is_example else read_text(path)
        return parse_project(text, path.absolute().parent)
    except InputError as error:
        raise error.within(path) from None


def is_of_earlier_format(path: Path) -> bool:
    """Say whether a project file has the defaults of an earlier pvdesigner."""
    with contextlib.suppress(InputError):
        version = parse_toml(read_text(path), "project", "").get("format_version")
        return version in range(FORMAT_VERSION)
    return False


def parse_project(text: str, folder: Path | None = None) -> Project:
    """Read a project's text. File names in it are relative to ``folder``, or the current one."""
    sample = "“pvdesigner examples toronto” prints a sample."
    content = parse_toml(text, "project", sample)
    if not content:
        raise InputError(f"the file is empty. {sample}")
    if "questions" in content:
        raise InputError(
            "this is a lesson, not a project. Open it in the window, under Help > Lessons.",
            "questions",
        )
    return project_from(content, folder or Path.cwd())


def parse_toml(text: str, kind: str, advice: str) -> dict[str, Any]:
    """``kind`` is what the text should be, and ``advice`` ends the message if it is not TOML."""
    text = re.sub("\r\n?", "\n", text)
    if deep := _DEEP_KEY.search(text):
        line = text.count("\n", 0, deep.start()) + 1
        raise InputError(
            f"line {line}: a key has more than 16 parts, as no setting does. Remove it."
        )
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"this is not a {kind} in TOML: {error}. {_toml_remedy(text)} {advice}"
        ) from None


def project_from(content: dict[str, Any], folder: Path) -> Project:
    """Read the tables of a project file that is in ``folder``."""
    _check_version(version := content.pop("format_version", FORMAT_VERSION))
    return with_absolute_paths(Project.from_dict(migrated(content, version)), folder)


def with_absolute_paths(project: Project, folder: Path) -> Project:
    """Anchor the project's file names in ``folder``."""
    return _with_paths(project, lambda name: os.path.normpath(folder / name))


def write_project(project: Project, path: str | os.PathLike[str]) -> None:
    """Save every value. File names become relative, so that the files can move together."""
    write_atomically(path, project_text(project, Path(path).absolute().parent))


def project_text(project: Project, folder: Path | None = None) -> str:
    """Return the project as TOML, with file names relative to ``folder`` if one is given."""
    if folder is not None:
        project = _with_paths(project, lambda name: _relative(name, folder))
    lines = [f"format_version = {FORMAT_VERSION}"]
    lines += [f"{name} = {_toml(project.value(name))}" for name, _ in project.settings()]
    for name, section in project.sections():
        lines += ["", f"[{name}]", *_section_lines(section)]
    for other in project.alternatives:
        lines += ["", "[[alternatives]]", *_pairs(other.model_dump())]
    for design in project.starred:
        lines += ["", "[[starred]]", *_pairs(design.model_dump())]
    if project.chosen:
        lines += ["", "[chosen]", *_pairs(project.chosen.model_dump())]
    return "\n".join(lines) + "\n"


def read_text(path: Path, kind: str = "project") -> str:
    """Return a small file's text, in whichever encoding an editor saved it."""
    try:
        with path.open("rb") as stream:
            raw = stream.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}. Give a {kind} file.") from None
    if len(raw) > MAX_BYTES:
        raise InputError(f"is over {MAX_BYTES // 10**6} MB, the limit for a {kind} file.")
    return to_text(raw)


def _toml_remedy(text: str) -> str:
    if not re.search(r"^[ \t]*[\w.]+[ \t]*=", text, re.MULTILINE):
        return "If it is a weather file, give it as the weather of a project (--weather)."
    if re.search(r'^[ \t]*\w+[ \t]*=[ \t]*"[^"\n\\]*\\\w', text, re.MULTILINE):
        return "Text needs quotes, numbers a decimal point, and paths forward slashes."
    return "Text needs quotes, and numbers a decimal point."


def _check_version(version: object) -> None:
    if type(version) is not int or version < 1:
        raise InputError(f"must be a whole number, such as {FORMAT_VERSION}.", "format_version")
    if version > FORMAT_VERSION:
        raise InputError(
            f"the file is in format {version}, and this pvdesigner reads up to {FORMAT_VERSION}. "
            "Open it with a newer pvdesigner.",
            "format_version",
        )


def _with_paths(project: Project, change: Callable[[str], str]) -> Project:
    changes = {
        f"{name}.{key}": change(held) if isinstance(held, str) else tuple(map(change, held))
        for name, section in project.sections()
        for key, about in section.settings()
        if about.path and (held := getattr(section, key))
    }
    return project.assigned(changes) if changes else project


def _relative(name: str, folder: Path) -> str:
    with contextlib.suppress(ValueError):  # On Windows, another drive has no relative path.
        name = os.path.relpath(name, folder)
    return Path(name).as_posix()


def _section_lines(section: Section) -> Iterator[str]:
    settings = dict(section.settings())
    values = section.model_dump(exclude_none=True)
    for name, line in zip(values, _pairs(values), strict=True):
        if about := settings.get(name):
            unit = f", {about.unit.replace('¤', 'currency')}" if about.unit else ""
            line = f"{line:<40}  # {about.label}{unit}"
        yield line


def _pairs(table: dict[str, Any]) -> Iterator[str]:
    for key, value in table.items():
        quoted = tomli_w.dumps({str(key): 0}).removesuffix(" = 0\n")
        yield f"{quoted} = {_toml(value)}"


def _toml(value: Any) -> str:
    """Spell a value as tomli-w does, but keep a range on one line."""
    if isinstance(value, dict):
        return "{ " + ", ".join(_pairs(value)) + " }"
    if not isinstance(value, list | tuple):
        return tomli_w.dumps({"v": value}).removeprefix("v = ").removesuffix("\n")
    if value and isinstance(value[0], dict | list | tuple):
        return "[\n" + "".join(f"    {_toml(item)},\n" for item in value) + "]"
    return "[" + ", ".join(map(_toml, value)) + "]"
