"""Alternatives: other racks, modules or prices that compete with the project on one front."""

from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError

from pvdesigner.base.errors import InputError

BASE = "base"
"""The project itself, in the column ``alternative``."""
COLUMN = "alternative"
MAX_ALTERNATIVES = 12
MAX_NAME_LENGTH = 60
SECTIONS = ("mounting", "module", "inverter", "strings", "model", "costs", "limits")
SHARED_KEYS = ("model.kind", "costs.currency")
"""Results could not be compared if these differed."""


class Alternative(BaseModel):
    """A name, and for each section the keys that differ from the project's."""

    model_config = ConfigDict(frozen=True, extra="allow", defer_build=True)
    __pydantic_extra__: dict[str, dict[str, Any]]

    name: str

    @classmethod
    def of(cls, name: str, changes: Mapping[str, Any]) -> "Alternative":
        """Make one from dotted keys."""
        sections: dict[str, Any] = {}
        for key, value in changes.items():
            section, _, field = key.partition(".")
            sections.setdefault(section, {})[field] = value
        return cls(name=name, **sections)

    @property
    def changes(self) -> dict[str, Any]:
        """The same by dotted key."""
        sections = self.__pydantic_extra__.items()
        return {f"{name}.{key}": value for name, table in sections for key, value in table.items()}


def name_key(name: object) -> str:
    """Spell a name so that letter case, spacing and a spreadsheet's apostrophe do not matter."""
    return " ".join(str(name).split()).lstrip("'").casefold()


def fault(name: str, reason: str) -> InputError:
    return InputError(f"in “{name[:MAX_NAME_LENGTH]}”, {reason}", "alternatives")


def parse(given: object) -> tuple[Alternative, ...]:
    """Check all that can be checked without the rest of the project."""
    if not isinstance(given, list | tuple):
        raise InputError("must be a list of tables, each under [[alternatives]].", "alternatives")
    if len(given) > MAX_ALTERNATIVES:
        raise InputError(
            f"there are {len(given):,}, and a run compares up to {MAX_ALTERNATIVES}. Remove some.",
            "alternatives",
        )
    found = tuple(_parse_one(entry, number) for number, entry in enumerate(given, 1))
    taken = {BASE}
    for alternative in found:
        if name_key(alternative.name) in taken:
            raise fault(alternative.name, f"the name is taken, as “{BASE}” is. Choose another.")
        taken.add(name_key(alternative.name))
    return found


def _parse_one(entry: object, number: int) -> Alternative:
    table = entry.model_dump() if isinstance(entry, Alternative) else entry
    name = table.get("name") if isinstance(table, Mapping) else None
    if not isinstance(name, str) or not name_key(name) or len(name) > MAX_NAME_LENGTH:
        raise InputError(
            f"number {number} needs a name of 1 to {MAX_NAME_LENGTH} characters, such as "
            'name = "Tracker".',
            "alternatives",
        )
    assert isinstance(table, Mapping)
    name = " ".join(name.split())
    if others := sorted(map(str, table.keys() - {"name", *SECTIONS})):
        raise fault(name, f"“{others[0][:60]}” cannot differ. Set keys of: {', '.join(SECTIONS)}.")
    try:
        alternative = Alternative.model_validate({**table, "name": name})
    except ValidationError as error:
        section = error.errors()[0]["loc"][0]
        raise fault(name, f"{section} must be a table, as in {section} = {{ key = 1 }}.") from None
    if shared := [key for key in SHARED_KEYS if key in alternative.changes]:
        raise fault(name, f"{shared[0]} cannot differ from the project's. Remove it.")
    return alternative
