"""The name of a front that stays on the plot through later runs: what it was searched with."""

from collections.abc import Iterator

from pvdesigner.gui.state.selection import PROBLEM
from pvdesigner.project.model import Project

_MOST_NAMED = 2
_LONGEST_VALUE = 24


def kept_title(then: Project, now: Project) -> str:
    """Name the first inputs that have changed since, each with the value that it had."""
    named = list(dict.fromkeys(_differences(then, now)))
    if len(named) > _MOST_NAMED:
        named[_MOST_NAMED:] = [f"{len(named) - _MOST_NAMED} more"]
    return f"Kept front ({'; '.join(named)})" if named else "Kept front"


def _differences(then: Project, now: Project) -> Iterator[str]:
    for name in (*PROBLEM, "search"):
        section, other = getattr(then, name), getattr(now, name)
        if section == other:
            continue
        for key, about in section.settings():
            value = getattr(section, key)
            if not hasattr(other, key) or value == getattr(other, key):
                continue
            is_plain = not isinstance(value, tuple) or all(
                isinstance(item, int | float | str) for item in value
            )
            text = about.spelled(value, then.costs.currency) if is_plain else ""
            fits = 0 < len(text) <= _LONGEST_VALUE
            yield f"{about.label}: {text}" if fits else f"{about.label}: as it was"
    if then.alternatives != now.alternatives:
        yield "other alternatives"
