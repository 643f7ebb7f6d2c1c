"""The modules, inverters and prices of the user's saved projects, to start new ones from.

A project gets a copy of the values, and never refers to this store.
"""

import contextlib
import json
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias

from pydantic import TypeAdapter

from pvdesigner.base.atomic import write_atomically
from pvdesigner.base.errors import InputError
from pvdesigner.base.folders import SYSTEM, own_folder
from pvdesigner.files.project_file import example_names, read_project
from pvdesigner.project.inverters import inverter_preset
from pvdesigner.project.model import Project

Changes: TypeAlias = dict[str, Any]
Store: TypeAlias = dict[str, dict[str, Changes]]
"""For ``module``, ``inverter`` and ``prices``: changes for a project by name, the newest first."""

MOST_KEPT = 30
_OF_THE_SITE = ("fixed", "land_per_m2", "rent_per_m2_year", "panel_per_m2", "subsidy")
"""Prices that start with these words do not carry over to another site."""
_SELLING_PRICE = "costs.price_per_kwh"


def store_path() -> Path:
    return own_folder(SYSTEM.user_data_path) / "equipment.json"


def remembered() -> Store:
    """Return what is kept, which is nothing if the file is missing or damaged."""
    try:
        return _read()
    except (OSError, ValueError):
        return {}


def remember_equipment(project: Project) -> None:
    """Keep what is the user's own in a project. A store that cannot be written is skipped."""
    if not project.model.has_modules:
        return
    with contextlib.suppress(OSError, InputError):
        try:
            store = _read()
        except FileNotFoundError:
            store = {}
        except ValueError:  # Whoever damaged it by hand can still mend it.
            store_path().replace(store_path().with_suffix(".damaged"))
            store = {}
        before = json.dumps(store)
        for part, name, changes in _own_parts(project):
            values = json.loads(json.dumps(changes))
            others = [it for it in store.get(part, {}).items() if it[0] != name and it[1] != values]
            store[part] = dict([(name, values), *others][:MOST_KEPT])
        if json.dumps(store) != before:
            store_path().parent.mkdir(parents=True, exist_ok=True)
            write_atomically(store_path(), json.dumps(store, indent=2, ensure_ascii=False))


def _read() -> Store:
    return TypeAdapter(Store).validate_json(store_path().read_bytes())


def _own_parts(project: Project) -> Iterator[tuple[str, str, Changes]]:
    module, inverter = project.module, project.inverter
    if module.name or not (module.preset and module.has_generic_voltages):
        name = module.name or f"{module.power_wp:g} Wp, {module.length_m:g} × {module.width_m:g} m"
        values = module.model_dump(exclude={"orientation"})
        yield "module", name, {f"module.{key}": value for key, value in values.items()}
    if project.wired and not inverter_preset(project):
        name = inverter.name or f"{', '.join(f'{it:g}' for it in inverter.ratings_kw)} kW"
        changes = {f"inverter.{key}": value for key, value in inverter.model_dump().items()}
        efficiency = "model.inverter_efficiency_pct"
        yield "inverter", name, changes | {efficiency: project.value(efficiency)}
    if (prices := _prices(project)) not in _illustrative_prices():
        yield (
            "prices",
            f"As in {project.title}",
            prices | {_SELLING_PRICE: project.value(_SELLING_PRICE)},
        )


def _prices(project: Project) -> Changes:
    """Return the currency and what equipment and work cost in it."""
    priced = (name for name, about in project.costs.settings() if "¤" in about.unit)
    keys = (f"costs.{name}" for name in ("currency", *priced) if not name.startswith(_OF_THE_SITE))
    return {key: project.value(key) for key in keys if key != _SELLING_PRICE}


@cache
def _illustrative_prices() -> list[Changes]:
    return [_prices(it) for it in (Project(), *map(read_project, example_names()))]
