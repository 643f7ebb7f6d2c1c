"""The defaults that depend on the rest of a typed project.

Each section's own defaults are the layout paper's: sunlight on a small field that turns with its
rows. A project that describes a real plant gets others for the keys that it leaves out.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from pvdesigner.project.energy_model import ElectricalModel, IncidentModel
from pvdesigner.project.fields import Section
from pvdesigner.project.search import INCIDENT_OBJECTIVES, OBJECTIVE_KEYS

ROWS_ON_A_REAL_PLOT: dict[str, Any] = {"rows": "auto", "gap_m": (0.5, 10.0)}
_COSTS_ON_A_REAL_PLOT: dict[str, Any] = {"land_per_m2": 0.0, "fixed": "auto"}
_EQUIPMENT = (
    "module",
    "inverter",
    "strings",
    "load",
    "tariff",
    "battery",
    "finance",
    "uncertainty",
)


def with_fitting_defaults(
    content: Mapping[str, Any], sections: Mapping[str, type[Section]]
) -> dict[str, Any]:
    """Return a project's tables with those keys added. ``sections`` has each table's class."""
    content = dict(content)

    def supply(name: str, defaults: Mapping[str, Any]) -> None:
        if isinstance(table := content.get(name, {}), Mapping):
            content[name] = {**defaults, **table}

    if not _word(content, "model.kind") and any(_signs_of_a_plant(content, sections)):
        supply("model", {"kind": "electrical"})
    is_real = _word(content, "plot.shape") not in ("", "turns-with-rows")
    if is_real or _word(content, "model.kind") == "electrical":
        supply("costs", _COSTS_ON_A_REAL_PLOT)
        if _word(content, "mounting.kind") in ("", "fixed"):
            supply("mounting", ROWS_ON_A_REAL_PLOT)
    return content


def _signs_of_a_plant(
    content: Mapping[str, Any], sections: Mapping[str, type[Section]]
) -> Iterator[bool]:
    """Yield, for each thing that only the electrical model uses, whether the project gives it."""
    yield _word(content, "plot.shape") not in ("", "turns-with-rows", "rectangle")
    yield _word(content, "mounting.kind") not in ("", "fixed")
    yield from (_word(content, key) not in ("", *INCIDENT_OBJECTIVES) for key in OBJECTIVE_KEYS)
    if isinstance(others := content.get("alternatives"), list):
        for other in (it for it in others if isinstance(it, Mapping)):
            yield from _signs_of_a_plant({**other, "alternatives": None}, sections)
    electrical = ElectricalModel.model_fields.keys() - IncidentModel.model_fields.keys()
    for name, kind in sections.items():
        if not isinstance(table := content.get(name), Mapping):
            continue
        yield bool(table) and name in _EQUIPMENT
        yield name == "model" and bool(table.keys() & electrical)
        for key, about in kind.settings():
            yield key in table and "incident" not in about.when.get("model.kind", ["incident"])


def _word(content: Mapping[str, Any], key: str) -> str:
    """Return a key's value in a table or a section, or nothing if it is not given."""
    section, _, name = key.partition(".")
    table = content.get(section)
    value = table.get(name, "") if isinstance(table, Mapping) else getattr(table, name, "")
    return str(value).strip().lower()
