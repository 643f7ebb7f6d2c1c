"""The ``site`` and ``weather`` sections."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Literal

from pydantic import field_validator, model_validator

from pvdesigner.base.time_zones import zone_at, zone_named
from pvdesigner.project.fields import Auto, Off, Section, setting
from pvdesigner.weather.records import Location

_OWN_PLACE = {"weather.source": ("clear-sky", "file")}
_MAY_LACK_AIR = {"weather.source": ("toronto-tables", "clear-sky", "file")}
_FILE = {"weather.source": ("file",)}


def _place(label: str, help: str, unit: str, low: float, high: float, **details: Any) -> Any:
    details |= {"when": _OWN_PLACE, "choices": {"auto": "automatic"}}
    return setting("auto", label, help, unit=unit, low=low, high=high, **details)


class Site(Section):
    """The place. What is not given here follows the weather; ``Project.location`` has it all."""

    name: str = setting(
        "", "Name", "What to call this place in the window and reports. If empty, the weather's."
    )
    latitude_deg: float | Auto = _place("Latitude", "North is positive.", "°", -90, 90)
    longitude_deg: float | Auto = _place("Longitude", "East is positive.", "°", -180, 180)
    elevation_m: float | Auto = _place(
        "Elevation", "Height above sea level.", "m", -500, 9000, advanced=True
    )
    utc_offset_h: float | Auto = _place(
        "Standard time", "Hours ahead of UTC, without daylight saving.", "h", -12, 14, advanced=True
    )
    time_zone: str = setting(
        "auto",
        "Time zone",
        "The wall clock that loads and prices follow, with its daylight saving: a name such as "
        "America/New_York or Europe/Madrid. “auto” is the zone at the site, and “off” is "
        "standard time all year.",
        only_if=lambda project: project.values_by_the_hour or bool(project.hosting.load_profiles),
    )

    @field_validator("time_zone")
    @classmethod
    def _known_zone(cls, given: str) -> str:
        word = given.strip().lower() or "auto"
        return word if word in ("auto", "off") else zone_named(given)

    @property
    def has_coordinates(self) -> bool:
        return "auto" not in (self.latitude_deg, self.longitude_deg)

    def over(self, place: Location) -> Location:
        """Return ``place`` with each value replaced that the site gives."""
        given = {name: value for name, value in self if value not in ("auto", "")}
        given.pop("time_zone", None)
        return replace(place, **given)

    def zone_at(self, place: Location) -> str:
        """Return the name of the site's time zone, or ``off`` for standard time all year."""
        if self.time_zone != "auto":
            return self.time_zone
        return zone_at(place.latitude_deg, place.longitude_deg) or "off"


def _import_option(default: Any, label: str, help: str, **details: Any) -> Any:
    """Declare how a file is read. The import dialog shows these, beside a preview."""
    return setting(default, label, help, hidden=True, when=_FILE, **details)


def _column(label: str, content: str) -> Any:
    help = f"The name or number of the column with {content}, or “none”. Empty finds it by name."
    return _import_option("", label, help)


class WeatherSource(Section):
    source: Literal["toronto-tables", "miami", "greensboro", "sand-point", "clear-sky", "file"] = (
        setting(
            "toronto-tables",
            "Weather",
            "Where the irradiance comes from.",
            choices={
                "toronto-tables": "Toronto, monthly tables",
                "miami": "Miami, typical year",
                "greensboro": "Greensboro, typical year",
                "sand-point": "Sand Point, typical year",
                "clear-sky": "Clear sky (upper bound)",
                "file": "Weather file",
            },
        )
    )
    path: str = setting("", "File", "The weather file.", path=True, when=_FILE)
    more_paths: tuple[str, ...] = setting(
        (),
        "Further years",
        "More weather files of the same place and step, read like the first. Results are for the "
        "mean year, and five years or more give the spread that P90 needs.",
        path=True,
        when=_FILE,
    )
    fingerprint: str = _import_option(
        "", "Fingerprint", "The file's SHA-256 when it was chosen, to notice a change."
    )
    coordinates: Literal["file", "site"] = _import_option(
        "file",
        "Coordinates",
        "Whether the place is the one in the file's header or the one under Site.",
        choices={"file": "From the file", "site": "From the site"},
    )
    utc_offset_h: float | Off = _import_option(
        "off",
        "Stamps' zone",
        "The file's clock minus UTC, without daylight saving. If not given, the file's own.",
        unit="h",
        low=-12,
        high=14,
    )
    date_order: Literal["auto", "dmy", "mdy", "ymd"] = _import_option(
        "auto",
        "Date order",
        "The order of day, month and year in the file's dates.",
        choices={
            "auto": "Detect",
            "dmy": "Day, month, year",
            "mdy": "Month, day, year",
            "ymd": "Year, month, day",
        },
    )
    stamps: Literal["auto", "start", "middle", "end"] = _import_option(
        "auto",
        "Stamps mark",
        "The part of its interval that a time stamp names.",
        choices={
            "auto": "As the format says",
            "start": "Start of the interval",
            "middle": "Middle, or an instant",
            "end": "End of the interval",
        },
    )
    time_shift_min: float | Off = _import_option(
        "off",
        "Time shift",
        "Added to every stamp instead of the shift that the timing checks find. "
        "0 takes the stamps as written. If not given, the checks decide.",
        unit="min",
        low=-1440,
        high=1440,
    )
    daylight_saving: Literal["auto", "none"] = _import_option(
        "auto",
        "Daylight saving",
        "Whether to look for a clock that runs an hour ahead in summer, and set it back.",
        choices={"auto": "Detect and remove", "none": "None"},
    )
    decimal_mark: Literal["auto", "point", "comma"] = _import_option(
        "auto",
        "Decimal mark",
        "Settles a number such as 1,234.",
        choices={"auto": "Detect", "point": "Point (1.5)", "comma": "Comma (1,5)"},
    )
    irradiance_unit: Literal[
        "auto", "w_m2", "kw_m2", "wh_m2", "kwh_m2", "kj_m2", "mj_m2", "j_cm2"
    ] = _import_option(
        "auto",
        "Irradiance unit",
        "The unit of GHI, DNI and DHI. Units of energy are per record.",
        choices={
            "auto": "Header's, or W/m²",
            "w_m2": "W/m²",
            "kw_m2": "kW/m²",
            "wh_m2": "Wh/m²",
            "kwh_m2": "kWh/m²",
            "kj_m2": "kJ/m²",
            "mj_m2": "MJ/m²",
            "j_cm2": "J/cm²",
        },
    )
    time_column: str = _column("Time stamp", "the date, or the date and time")
    ghi_column: str = _column("Global (GHI)", "global horizontal irradiance")
    dni_column: str = _column("Direct (DNI)", "direct normal irradiance")
    dhi_column: str = _column("Diffuse (DHI)", "diffuse horizontal irradiance")
    bhi_column: str = _column("Direct horizontal", "direct irradiance on the horizontal")
    temperature_column: str = _column("Temperature", "air temperature")
    wind_column: str = _column("Wind speed", "wind speed")
    wind_height_m: float | Off = _import_option(
        "off",
        "Measured at",
        "The height above the ground of the file's wind speed. If not given, the file's own.",
        unit="m",
        low=0.5,
        high=300,
    )
    wind_to_height_m: float | Off = _import_option(
        "off",
        "Convert to",
        "The height to convert the wind speed to. Most sources give it at 10 m, but NSRDB at 2 m. "
        "If not given, the wind is used as it is.",
        unit="m",
        low=0.5,
        high=300,
    )
    temperature_c: float | Off = setting(
        "off",
        "Air temperature",
        "Used for every hour if the weather has no temperature.",
        unit="°C",
        low=-60,
        high=60,
        advanced=True,
        when=_MAY_LACK_AIR,
    )
    wind_m_s: float | Off = setting(
        "off",
        "Wind speed",
        "Used for every hour if the weather has no wind.",
        unit="m/s",
        low=0,
        high=40,
        advanced=True,
        when=_MAY_LACK_AIR,
    )

    @model_validator(mode="before")
    @classmethod
    def _path_means_file(cls, given: Any) -> Any:
        """Whoever types a path and no source wants that file, not the default weather."""
        named = isinstance(given, Mapping) and given.get("path")
        return {"source": "file", **given} if named else given
