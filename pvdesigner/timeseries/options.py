"""What the user can say about a meter or price file."""

from dataclasses import dataclass
from typing import NamedTuple

from pvdesigner.timeseries.calendar import Clock


class OptionNames(NamedTuple):
    """What messages call each option: a project key or a flag. One that is empty is not offered."""

    column: str = ""
    unit: str = ""
    stamps: str = ""
    clock: str = ""
    decimal_mark: str = ""
    time_zone: str = "site.time_zone"


_NO_NAMES = OptionNames()


@dataclass(frozen=True)
class ReadOptions:
    """The project keys of the same names. ``auto``, or no column, leaves it to the file."""

    site: Clock | None
    """None keeps the file's own clock."""
    names: OptionNames = _NO_NAMES
    column: str = ""
    unit: str = "auto"
    stamps: str = "auto"
    clock: str = "auto"
    decimal_mark: str = "auto"
