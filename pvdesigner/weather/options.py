"""What the user can say about a weather file, and the error that asks for it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from pvdesigner.base.errors import InputError
from pvdesigner.weather.records import Location


@dataclass(frozen=True)
class ImportOptions:
    """The ``weather`` section's keys of the same names. None and ``auto`` leave it to the file."""

    location: Location | None = None
    utc_offset_h: float | None = None
    date_order: str = "auto"
    stamps: str = "auto"
    time_shift_min: float | None = None
    daylight_saving: str = "auto"
    decimal_mark: str = "auto"
    irradiance_unit: str = "auto"
    time_column: str = ""
    ghi_column: str = ""
    dni_column: str = ""
    dhi_column: str = ""
    bhi_column: str = ""
    temperature_column: str = ""
    wind_column: str = ""
    wind_height_m: float | None = None
    wind_to_height_m: float | None = None


class OptionsNeededError(InputError):
    """The file can be read once the user has given the project keys in ``keys``."""

    def __init__(self, problem: str, keys: Sequence[str], values: str = "") -> None:
        flags = ", ".join(map(flag, keys)) + (f" {values}" if values else "")
        super().__init__(f"{problem} Give {flags} (in a project: {', '.join(keys)}).")
        self.problem, self.keys, self.values = problem, tuple(keys), values

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), (self.problem, self.keys, self.values)


def flag(key: str) -> str:
    """Return the command-line option that stands for a project key."""
    name = re.sub(r"_(deg|m|h|min)$", "", key.partition(".")[2])
    return "--" + name.replace("_", "-")
