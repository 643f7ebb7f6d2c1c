"""Write the manual's page of project keys from their ``setting(...)`` declarations.

python packaging/manual/write_keys.py
"""

import json
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from pvdesigner.project.fields import Section, Setting
from pvdesigner.project.model import Project
from pvdesigner.project.polygon import Obstacle, Part
from pvdesigner.project.tariff import Period, Tier
from pvdesigner.project.variants import VARIANTS

PAGE = Path(__file__).parents[2] / "docs" / "reference" / "keys.md"

_INTRODUCTION = """# Project keys

These are the keys of a [project file](project-file.md). `--set` and `with_values` take them as
`section.key`. The bold words are the field's label in the window, and its range and choices stand
in brackets. ¤ is the project's currency, and **every default price is only illustrative**.
A few defaults [follow from the other keys](project-file.md#defaults-of-a-typed-project).

`packaging/manual/write_keys.py` writes this page from the program's own declarations.
"""
_LISTS: dict[str, dict[str, type[Section]]] = {
    "plot": {"`plot.parts`": Part, "`plot.keep_outs` and `plot.obstacles`": Obstacle},
    "tariff": {"`tariff.periods`": Period, "`tariff.tiers`": Tier},
}
_LONGEST_DEFAULT = 40
_NO_REAL_LIMIT = 1e8


def page() -> str:
    """Return the whole page as Markdown."""
    parts = [_INTRODUCTION, _table("## At the top of the file", _rows(Project))]
    for name, section in Project().sections():
        if name in VARIANTS:
            parts += _tables_by_kind(name)
        else:
            parts.append(_table(f"## {name}", _rows(type(section))))
        for title, entry in _LISTS.get(name, {}).items():
            parts.append(_table(f"### Each entry of {title}", _rows(entry)))
    return "\n".join(parts)


def _tables_by_kind(name: str) -> Iterator[str]:
    """Yield what all kinds of a section share, and then each one's own, with no help repeated."""
    tag, classes = VARIANTS[name]
    kinds = {kind: _rows(section) for kind, section in classes.items()}
    first = next(iter(kinds.values()))
    shared = {k: row for k, row in first.items() if all(it.get(k) == row for it in kinds.values())}
    about = dict(next(iter(classes.values())).settings())[tag]
    choice = (first[tag][0], _meaning(replace(about, choices=dict.fromkeys(classes, ""))))
    yield _table(f"## {name}", {tag: choice} | shared)
    explained: dict[tuple[str, str], str] = {}
    for kind, rows in kinds.items():
        own = {}
        for key, (default, meaning) in rows.items():
            if key != tag and key not in shared:
                earlier = explained.setdefault((key, meaning), kind)
                own[key] = (default, meaning if earlier == kind else f"As for `{earlier}`")
        yield _table(f'### With `{name}.{tag} = "{kind}"`', own)


def _rows(section: type[Section]) -> dict[str, tuple[str, str]]:
    """Return each key's default and meaning."""
    fields = section.model_fields
    return {
        key: (
            "Required" if fields[key].is_required() else _default(fields[key].default),
            _meaning(it),
        )
        for key, it in section.settings()
    }


def _table(heading: str, rows: Mapping[str, tuple[str, str]]) -> str:
    lines = [f"| `{key}` | {default} | {meaning} |" for key, (default, meaning) in rows.items()]
    return "\n".join([heading, "", "| Key | Default | Meaning |", "|---|---|---|", *lines, ""])


def _default(value: Any) -> str:
    if value in ("", (), None):
        return "None"
    text = _toml(value)
    return f"`{text}`" if len(text) <= _LONGEST_DEFAULT else f"{len(value)} values"


def _toml(value: Any) -> str:
    if isinstance(value, tuple):
        return f"[{', '.join(map(_toml, value))}]"
    return f"{value:.12g}" if isinstance(value, float) else json.dumps(value, ensure_ascii=False)


def _meaning(about: Setting) -> str:
    is_open = about.high is None or about.high >= _NO_REAL_LIMIT
    numbers = about.unit if is_open else about.range_text()
    allowed = ", ".join(filter(None, [numbers, *(f"`{word}`" for word in about.choices)]))
    brackets = f" ({allowed})" if allowed else ""
    text = about.help.removesuffix(" The default is illustrative.")
    return f"**{about.label}**{brackets}. {text}".replace("|", "\\|")


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
