"""The wrong defaults that a project of an earlier format still has, and today's in their place."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.project.migration import OLD_VALUES, Old
from pvdesigner.project.model import Project
from pvdesigner.project.variants import VARIANTS


@dataclass(frozen=True)
class Outdated:
    notice: Notice
    """Says what was wrong, and lists the old values with the new."""
    changes: dict[str, Any]


def outdated(project: Project) -> Iterator[Outdated]:
    """Yield each group of values that count for this project and were wrong as defaults."""
    for reason in dict.fromkeys(old.wrong for old in OLD_VALUES if old.wrong):
        group = [old for old in OLD_VALUES if old.wrong == reason and _has(project, old)]
        if not group or not all(_holds(project, old) for old in group):
            continue
        with suppress(InputError):  # Today's defaults do not go with the project's other values.
            changes = _todays(project, [old.key for old in group])
            after = project.with_values(changes)
            if counted := [key for key in changes if after.applies(after.about(key))]:
                listed = "; ".join(_in_words(project, after, key) for key in counted)
                notice = Notice("wrong-default", reason, f"{listed}.", counted[0])
                yield Outdated(notice, changes)


def updated(project: Project, wanted: Callable[[Outdated], bool] = bool) -> Project:
    """Return the project with today's defaults in place of the ``wanted`` wrong ones."""
    for _ in OLD_VALUES:  # One update can make other values count.
        if (first := next(filter(wanted, outdated(project)), None)) is None:
            break
        project = project.with_values(first.changes)
    return project


def _has(project: Project, old: Old) -> bool:
    section, _, name = old.key.partition(".")
    kind = project.value(f"{section}.{VARIANTS[section][0]}") if section in VARIANTS else ""
    return name in type(project.value(section)).model_fields and old.kind in ("", kind)


def _holds(project: Project, old: Old) -> bool:
    """Say whether the project has the old value. It may keep one number as a list of one."""
    return _has(project, old) and project.value(old.key) in (old.value, (old.value,))


def _todays(project: Project, keys: list[str]) -> dict[str, Any]:
    """Return what the keys would be if the project left them out, where that differs."""
    content = project.model_dump(exclude_defaults=True, exclude={"alternatives", "starred"})
    for section, (tag, _) in VARIANTS.items():
        content.setdefault(section, {})[tag] = project.value(f"{section}.{tag}")
    if "model.kind" in keys:  # The migration's own values are no sign of equipment.
        keys_left_out = [old.key for old in OLD_VALUES if _holds(project, old)]
    else:
        keys_left_out = keys
    for section, _, name in (key.partition(".") for key in keys_left_out):
        content.get(section, {}).pop(name, None)
    fresh = Project.from_dict(content)
    return {key: fresh.value(key) for key in keys if fresh.value(key) != project.value(key)}


def _in_words(before: Project, after: Project, key: str) -> str:
    about, currency = after.about(key), after.costs.currency
    old, new = (about.spelled(it.value(key), currency) for it in (before, after))
    return f"{about.label}: {old} → {new}"
