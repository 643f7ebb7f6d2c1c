"""The report's prose, from ``resources/report/text.toml``."""

import re
import tomllib
from functools import cache
from typing import Any

from pvdesigner.base.assets import asset
from pvdesigner.project.model import Project

_KEY = r"(?<![\w./\\])[a-z]+\.[a-z][a-z0-9_]*\b"
_ASIDE = re.compile(rf" \((?:as in |or )?(--[a-z][^()]*|{_KEY})(?:(?:, | or | =)[^()]*)?\)")
_REMEDY = re.compile(r"(?<=\.) (?:Add|Choose|Enter|Give|Import|Set|Use|Widen) .*?\.(?= [A-Z]|$)")


def text(key: str, **values: object) -> str:
    """Return the text at ``table.name``, with its braces filled in."""
    return str(_entry(key)).format(**values)


def texts(key: str) -> list[str]:
    return list(_entry(key))


def for_client(message: str, project: Project) -> str:
    """Take out of a message its options, its project keys and what it tells the user to type."""
    labels = {
        f"{name}.{key}": f"“{about.label}”"
        for name, section in project.sections()
        for key, about in section.settings()
    }
    message = _ASIDE.sub(lambda it: it[0] * (it[1][0] != "-" and it[1] not in labels), message)
    message = _REMEDY.sub("", message)
    return re.sub(_KEY, lambda found: labels.get(found[0], found[0]), message)


def _entry(key: str) -> Any:
    table, _, name = key.partition(".")
    return _content()[table][name]


@cache
def _content() -> dict[str, Any]:
    return tomllib.loads(asset("resources", "report", "text.toml").read_text(encoding="utf-8"))
