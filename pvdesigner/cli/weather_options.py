"""Options that tell what a weather file does not, for every command that takes one."""

import argparse
from typing import Any

from pvdesigner.base.tables import parse_number
from pvdesigner.project.site import WeatherSource
from pvdesigner.weather.options import flag

_NUMBERS = {
    "site.latitude_deg": ("DEG", "north is positive; overrides the file's"),
    "site.longitude_deg": ("DEG", "east is positive; overrides the file's"),
    "site.elevation_m": ("M", "height above sea level"),
    "weather.utc_offset_h": ("HOURS", "the stamps' standard time minus UTC"),
    "weather.time_shift_min": (
        "MINUTES",
        "add this to the stamps, whatever the timing checks find; 0 keeps them as written",
    ),
    "weather.wind_height_m": ("M", "the height of the file's wind speed; overrides the file's"),
    "weather.wind_to_height_m": ("M", "convert the wind speed to this height"),
}
_WORDS = ("date_order", "stamps", "daylight_saving", "decimal_mark", "irradiance_unit")
_COLUMNS = ("time", "ghi", "dni", "dhi", "bhi", "temperature", "wind")


def number(text: str) -> float:
    """Read an option's number, with either decimal mark, or hours written as ``5:30``."""
    hours, colon, minutes = text.partition(":")
    if not colon:
        return parse_number(text, "," if "," in text else ".")
    return int(hours) + int(minutes) / (-60 if hours.strip().startswith("-") else 60)


def add_weather_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the weather file")
    for key, (metavar, help) in _NUMBERS.items():
        group.add_argument(flag(key), dest=key, metavar=metavar, type=number, help=help)
    settings = dict(WeatherSource.settings())
    for name in _WORDS:
        group.add_argument(
            flag(f"weather.{name}"),
            dest=f"weather.{name}",
            type=str.lower,
            choices=list(settings[name].choices),
            help=settings[name].help,
        )
    for name in _COLUMNS:
        help = settings[f"{name}_column"].help.partition(" Empty")[0]
        group.add_argument(
            f"--{name}-column", dest=f"weather.{name}_column", metavar="NAME", help=help
        )


def weather_changes(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return the options that were given, as project keys."""
    return {
        key: value
        for key, value in vars(arguments).items()
        if key.startswith(("site.", "weather.")) and value is not None
    }
