"""Say why an input is refused or unused, with its key and the remedy."""

import difflib
from collections.abc import Iterable
from types import UnionType
from typing import Any, Literal, Union, get_args, get_origin

from pydantic import ValidationError

from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.project.fields import Inputs, Section

_PLAIN = {float: "a number", int: "a whole number", bool: "true or false", str: "text in quotes"}


def unknown_key(key: str, name: str, known: Iterable[str]) -> InputError:
    """Refuse ``key`` because its part ``name`` is none of the ``known`` ones."""
    known = list(known)
    near = difflib.get_close_matches(name.lower()[:100], known, n=1)
    hint = f"Did you mean “{near[0]}”?" if near else f"Use one of: {', '.join(known)}."
    return InputError(f"this key is not known. {hint}", key[:200])


def idle_file(project: Inputs, name: str) -> list[Notice]:
    """Say so if the project's model has no use for a file of equipment or load."""
    if project.model.has_modules:
        return []
    fact = f"{name} has no effect on the sunlight model."
    return [Notice("file-idle", fact, "It counts only while model.kind is electrical.")]


def explain(error: ValidationError, kind: type[Section], section: str) -> InputError:
    """Describe the first fault. ``section`` is empty for the keys at the top of the project."""
    fault = error.errors()[0]
    cause = fault.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        return cause
    place = [str(part) for part in fault["loc"]]
    fields = kind.model_fields
    key = f"{section}.{place[0]}".lstrip(".")
    if place[0] not in fields:
        return unknown_key(key, place[0], fields)
    if isinstance(cause, ValueError):
        return InputError(str(cause), key)
    if (
        fault["type"] == "too_long"
        and len(place) == 1
        and _is_open_list(fields[place[0]].annotation)
    ):
        limit = fault["ctx"]["max_length"]
        return InputError(f"a project holds up to {limit:,} of these. Remove some.", key)
    if place[0] not in dict(kind.settings()):
        key += "".join(f"[{int(p) + 1}]" if p.isdigit() else f".{p}" for p in place[1:])
        return InputError(f"{fault['msg']}. Correct or remove this entry.", key)
    given = repr(fault["input"])[:60]
    return InputError(f"cannot use {given}. Give {expected(fields[place[0]].annotation)}.", key)


def _is_open_list(annotation: Any) -> bool:
    return get_origin(annotation) is tuple and get_args(annotation)[-1] is ...


def expected(annotation: Any) -> str:
    """Say in words what a field of this type accepts."""
    origin, parts = get_origin(annotation), get_args(annotation)
    if origin in (Union, UnionType):
        return " or ".join(expected(part) for part in parts)
    if origin is Literal:
        words = ", ".join(f"“{part}”" for part in parts)
        return words if len(parts) == 1 else f"one of {words}"
    if origin is tuple:
        items = {int: "whole numbers", float: "numbers"}.get(parts[0], "entries")
        return f"a list of {items}" if parts[-1] is ... else f"a list of {len(parts)} {items}"
    return _PLAIN.get(annotation, "a table of keys")
