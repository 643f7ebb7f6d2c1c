"""The report's prose, from ``resources/report/text.toml``."""

import tomllib
from functools import cache
from typing import Any

from pvdesigner.base.assets import asset


def text(key: str, **values: object) -> str:
    """Return the text at ``table.name``, with its braces filled in."""
    return str(_entry(key)).format(**values)


def texts(key: str) -> list[str]:
    return list(_entry(key))


def _entry(key: str) -> Any:
    table, _, name = key.partition(".")
    return _content()[table][name]


@cache
def _content() -> dict[str, Any]:
    return tomllib.loads(asset("resources", "report", "text.toml").read_text(encoding="utf-8"))
