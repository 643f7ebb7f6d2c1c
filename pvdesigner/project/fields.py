"""How a project field states its label, unit, range and help, once.

Forms, tooltips, validation messages, the project file and the manual all read these.
"""

import os
from collections.abc import Callable, Container, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Any, Literal, Protocol, Self, TypeAlias, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, field_validator

from pvdesigner.base.quantity import with_unit

Range: TypeAlias = tuple[float, float]
"""Lowest and highest value. Equal bounds fix a variable."""
WholeRange: TypeAlias = tuple[int, int]
Off: TypeAlias = Literal["off"]
"""TOML has no null, so an optional value that is not in use is the word ``off``."""
Auto: TypeAlias = Literal["auto"]
"""A value that is not given, and that the program works out."""

MAX_TEXT_LENGTH = 4000
MAX_LIST_LENGTH = 1000


class _NotOff:
    def __contains__(self, value: object) -> bool:
        return value != "off"


NOT_OFF: Container[object] = _NotOff()
"""For ``Setting.when``: every value but ``off``."""


class Inputs(Protocol):
    """The whole project, for the modules that ``Project`` is itself made of."""

    @property
    def site(self) -> Any: ...
    @property
    def weather(self) -> Any: ...
    @property
    def plot(self) -> Any: ...
    @property
    def mounting(self) -> Any: ...
    @property
    def module(self) -> Any: ...
    @property
    def model(self) -> Any: ...
    @property
    def limits(self) -> Any: ...
    @property
    def starred(self) -> Any: ...
    @property
    def location(self) -> Any: ...
    @property
    def wired(self) -> bool: ...
    def value(self, key: str) -> Any: ...
    def get(self, key: str) -> Any: ...
    def assigned(self, changes: Mapping[str, Any]) -> Self: ...


@dataclass(frozen=True)
class Setting:
    """What the user needs to know about one field."""

    label: str
    help: str
    unit: str = ""
    """``¤`` stands for the project's currency."""
    low: float | None = None
    high: float | None = None
    """``low`` and ``high`` are inclusive, and hold for each number of a range or list."""
    advanced: bool = False
    when: Mapping[str, Container[object]] = field(default_factory=dict)
    """The field matters only while each of these keys has one of the given values."""
    only_if: Callable[[Any], bool] | None = None
    """A further condition on the project, where ``when`` cannot express it."""
    overridden_by: tuple[str, ...] = ()
    """Keys that take this field's place if they are given. It is then shown as inactive."""
    choices: Mapping[str, str] = field(default_factory=dict)
    """Labels for the words that the field accepts."""
    wraps: bool = False
    """A range of bearings or months, whose first value may be the larger."""
    path: bool = False
    """A file name, or a list of them: absolute in memory, relative to the project file on disk."""
    percent: bool = False
    """A fraction in the project, which forms show in percent."""
    hidden: bool = False
    """Kept by the program and left out of forms."""

    def spelled(self, value: Any, currency: str, *, is_list: bool = False) -> str:
        """Return a value in words, with its unit. A pair is a range, unless it ``is_list``."""
        if isinstance(value, bool):
            return "yes" if value else "no"
        if value in ("", ()):
            return "not given"
        items = value if isinstance(value, tuple) else (value,)
        if self.path:
            return ", ".join(self.without_folders(items))
        if isinstance(value, str):
            return self.choices.get(value, value)
        numbers = [f"{item:,.12g}" for item in items]
        is_list = is_list or len(numbers) > 2
        text = ", ".join(numbers) if is_list else " to ".join(dict.fromkeys(numbers))
        return with_unit(text, self.unit.replace("¤", currency))

    def without_folders(self, value: Any) -> Any:
        """Return a value as others may see it: a file by its name alone."""
        if not self.path:
            return value
        if isinstance(value, str):
            return PurePath(value).name
        return tuple(map(self.without_folders, value))

    def range_text(self, *, as_typed: bool = False) -> str:
        """Return the allowed numbers in words, or nothing if there is no limit."""
        if self.low is None or self.high is None:
            return ""
        if self.percent and as_typed:
            return f"{100 * self.low:.12g} to {100 * self.high:.12g} %"
        unit = "" if "¤" in self.unit else self.unit
        return f"{self.low:,.12g} to {self.high:,.12g} {unit}".strip().replace(" °", "°")


def setting(default: Any, label: str, help: str, **details: Any) -> Any:
    """Declare a field. ``details`` are the further attributes of :class:`Setting`."""
    info = Field(default=default)
    info.metadata.append(Setting(label, help, **details))
    return info


class Section(BaseModel):
    """One table of the project file."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @classmethod
    def settings(cls) -> Iterator[tuple[str, Setting]]:
        """Yield each field's name and description, in the order of the form."""
        for name, info in cls.model_fields.items():
            yield from ((name, item) for item in info.metadata if isinstance(item, Setting))

    @field_validator("*", mode="wrap")
    @classmethod
    def _check(cls, given: Any, convert: Any, info: ValidationInfo) -> Any:
        declared = cls.model_fields[info.field_name or ""]
        about = next((item for item in declared.metadata if isinstance(item, Setting)), None)
        if about is None:
            return convert(given)
        value = convert(_tidy(given, about, declared.annotation))
        _check_numbers(value, about, is_range=_accepts(declared.annotation, Range, WholeRange))
        return value


def _accepts(annotation: Any, *kinds: Any) -> bool:
    return any(kind in kinds for kind in (annotation, *get_args(annotation)))


def _tidy(given: Any, about: Setting, annotation: Any) -> Any:
    """Accept a word in any letter case and one number for a list; refuse what is too long."""
    if about.path and get_origin(annotation) is tuple:
        names = given if isinstance(given, list | tuple) else [given]
        given = [_tidy(name, about, str) for name in names if name != ""]
    elif isinstance(given, os.PathLike):
        given = os.fspath(given)
    elif hasattr(given, "tolist"):  # A script's NumPy number or array.
        given = given.tolist()
    if isinstance(given, str):
        if len(given) > MAX_TEXT_LENGTH:
            raise ValueError(f"is longer than {MAX_TEXT_LENGTH:,} characters. Shorten it.")
        word = given.strip().lower()
        is_word = word in about.choices or (word == "off" and _accepts(annotation, Off))
        return word if is_word else given
    items = given if isinstance(given, list | tuple) else [given]
    if len(items) > MAX_LIST_LENGTH:
        raise ValueError(f"has more than {MAX_LIST_LENGTH:,} entries. Remove some.")
    if annotation is not bool and any(isinstance(item, bool) for item in items):
        raise ValueError("is not a switch, so it cannot be true or false. Give a value.")
    if isinstance(given, int | float) and _accepts(annotation, Range, WholeRange):
        return given, given
    return (given,) if isinstance(given, int | float) and get_origin(annotation) is tuple else given


def _check_numbers(value: Any, about: Setting, *, is_range: bool) -> None:
    for number in value if isinstance(value, tuple) else (value,):
        if not isinstance(number, int | float) or isinstance(number, bool):
            continue
        too_low = about.low is not None and number < about.low
        if too_low or (about.high is not None and number > about.high):
            raise ValueError(f"{number!r} is out of range. Use {about.range_text()}.")
    if is_range and isinstance(value, tuple) and value[0] > value[1] and not about.wraps:
        raise ValueError(
            f"the lowest value, {value[0]:g}, is above the highest, {value[1]:g}. Swap them."
        )
