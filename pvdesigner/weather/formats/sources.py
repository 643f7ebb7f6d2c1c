"""The sources whose files are a header of facts over a table: their names, units and clocks.

Patterns ignore case. They see the lines of :func:`facts.lines_above`, then ``file:`` with the
file's name, ``columns:`` with the columns' keys, and ``roles:`` with what those usually mean.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from pvdesigner.base.notices import Notice
from pvdesigner.base.projections import unproject


@dataclass(frozen=True)
class Source:
    name: str
    mark: str
    """The pattern by which its files are known."""
    stamps: Literal["start", "middle", "end", "hour"] = "middle"
    """What a stamp marks, unless the file says. ``hour``: a start, but with minutes an instant."""
    zone_h: float | Literal["longitude"] | None = None
    """The stamps' zone, unless the file says."""
    names: Mapping[str, str] = field(default_factory=dict)
    """For a role, the pattern of the source's own name for it."""
    units: Mapping[str, str] = field(default_factory=dict)
    """For a role, its unit unless the file says."""
    rewrites: Mapping[str, str | Callable[[re.Match[str]], str]] = field(default_factory=dict)
    """Substitutions that put the source's facts in the usual words."""
    refusals: Mapping[str, str] = field(default_factory=dict)
    """For a pattern, why a file that has it cannot be used."""
    cautions: Mapping[str, Notice] = field(default_factory=dict)
    """For a pattern, the warning that a file gets if it has it."""
    date_order: str = "auto"
    no_data: float | None = None
    wind_height_m: float | None = None
    typical: bool = True
    """Whether its years may be mere labels, as in a typical year."""
    more_tables: bool = False
    """Whether other tables may follow the records."""


def _from_lambert(found: re.Match[str]) -> str:
    """Germany's test reference years give their place on a Lambert grid of Europe."""
    longitude_deg, latitude_deg = unproject(np.array([found.groups()], float), "EPSG:3034")[0]
    return f"Latitude: {latitude_deg:.4f}\nLongitude: {longitude_deg:.4f}"


TILTED = (
    "is a PVGIS hourly series, whose irradiance is on a tilted plane. Download it for a fixed "
    "slope of 0°, or download the typical meteorological year (TMY)."
)
_NOT_HOURLY = "holds daily or monthly values, which cannot follow the sun. Download hourly ones."
PVGIS = Source(
    "PVGIS CSV",
    r"Latitude \(decimal degrees\)",
    zone_h=0,
    names={"ghi": "g_i", "bhi": "gb_i", "dhi": "gd_i"},
    refusals={r"\A(?![\s\S]*^slope:[\s,;]*0(?:[.,]0*)? *deg)[\s\S]*^columns:.* gb?_i ": TILTED},
)
_SAM = r"^= lat[\s\S]*^roles:.* month day .*hour "
_LIGHT = ("ghi", "dni", "dhi", "bhi")

SOURCES = (
    PVGIS,
    Source(
        "Solargis",
        r"#\s*File type:\W*Solargis",
        rewrites={r"^#\s*Time - .*?(UTC[ +\-\d:.]*).*": r"\g<0>\nTime reference: \1"},
        date_order="dmy",
        no_data=-9,
    ),
    Source("SolarAnywhere", r"^= station id[\s\S]*clean power research", "end", date_order="mdy"),
    Source(
        "TMY3", r"^= lat[\s\S]*^columns:.* date_mm_dd_yyyy time_hh_mm ", "end", date_order="mdy"
    ),
    Source("NSRDB", rf"^= source: NSRDB$[\s\S]*{_SAM}", "hour", wind_height_m=2),
    Source("SAM CSV", _SAM, "hour"),
    Source("PVWatts", r"^\W*PVWatts|^\W*Requested Location", "hour", "longitude"),
    Source(
        "NASA POWER",
        r"-BEGIN HEADER-|^columns:.* allsky_?sfc_?sw",
        "start",
        names={"albedo": "allsky_srf_alb"},
        rewrites={
            r"^\W*Dates.* in UTC": "Time zone: 0",
            r"^\W*Dates.* in LST": "Time zone: longitude",
            r"^\W*Elevation from.*=": "Elevation:",
            # Older files state their clock only in their name.
            r"^file: POWER_\w*_UTC\b": r"Time zone: 0\n\g<0>",
            r"^file: POWER_\w*_LST\b": r"Time zone: longitude\n\g<0>",
        },
        refusals={r"Resolution (?:Daily|Monthly|Climatolog)": _NOT_HOURLY},
    ),
    Source(
        "Open-Meteo",
        r"^= utc.offset.seconds|^columns:(?=.* (?:temperature_2m|wind_?speed_10m))"
        r".* (?:shortwave|direct|diffuse)_radiation",
        "end",
        names={"bhi": r"direct_radiation(?:_\w+)?"},
        units={"wind": "km/h"},
        rewrites={r"^= timezone: (?=\w+/)": "= local time zone: "},
        typical=False,
        more_tables=True,
    ),
    Source(
        "ERA5",
        r"^columns:.* (?:ssrd|fdir|surface_solar_radiation_downwards) ",
        "end",
        0,
        names={
            "ghi": "ssrd|surface_solar_radiation_downwards",
            "bhi": "fdir|total_sky_direct_solar_radiation_at_surface",
            "temperature": "2m_temperature",
        },
        units=dict.fromkeys(_LIGHT, "J/m²"),
        typical=False,
    ),
    Source(
        "CAMS",
        r"^columns:.* observation_period ",
        "start",
        units=dict.fromkeys(_LIGHT, "Wh/m²"),
        refusals={
            r"Time reference:.*solar time": "is in true solar time. Download it in universal time."
        },
        typical=False,
    ),
    Source(
        "HelioClim",
        r"^\W*Summarization \(period[\s\S]*^columns:.* global_horiz",
        "end",
        units=dict.fromkeys(_LIGHT, "Wh/m²"),
        typical=False,
    ),
    Source(
        "Renewables.ninja",
        r"Renewables\.ninja",
        "start",
        0,
        names={
            "ghi": "swgdn|(?:radiation|irradiance)_surface",
            "bhi": "irradiance_direct",
            "dhi": "irradiance_diffuse",
            "stamp": "time",
        },
        units={"bhi": "kW/m²", "dhi": "kW/m²"},
        refusals={
            r"\b(?:tilt|tracking): *0*[.,]?0*[1-9][\s\S]*^columns:.* irradiance_direct ": (
                "is a PV simulation, whose irradiance is on a tilted plane. Download it for a "
                "tilt of 0° without tracking, or download the weather instead."
            )
        },
        rewrites={r"local_time in (\S+?),": r"\nlocal time zone: \1\n"},
        typical=False,
    ),
    Source(
        "PVsyst",
        r"^#(?:Meteo|TMY|Weather data) (?:sub-?)?hourly data|^PVsyst v|"
        r"^columns:(?=.* glob_?hor ).* interval_?beginning",
        "start",
        "longitude",
        rewrites={
            r"^#Time Zone": "#Local time zone",
            r"^#Local time zone(.*)": r"\g<0>\nTime zone\1",
            r"\A(.{1,80}?)[,;]? *\((?=Lat\.)": r"Site: \1\n",
        },
        cautions={
            r"^#(?:Hour|Time) Shift[ \t,;]*[+-]?[0.]*[1-9]": Notice(
                "header-shift",
                "The header gives PVsyst a shift of the time stamps, which is not applied here.",
                "Unless the timing checks have corrected them, give it as “Time shift” in the "
                "import options (--time-shift).",
            )
        },
        date_order="dmy",
    ),
    Source(
        "DWD test reference year",
        r"^columns:(?=.* mm )(?=.* hh )(?=.* b ).* d ",
        "end",
        1,
        names={"month": "mm", "bhi": "b", "dhi": "d", "wind": "wg"},
        rewrites={
            r"^Lage:(.{1,20}N)\W*B\.(.{1,20})O\W*L\.": r"Latitude:\1\nLongitude:\2E\nElevation:",
            r"^Station:(.{1,60}?)(?:WMO.*)?$": r"Site: \1",
            r"\A([\s\S]*^file: .*TRY\d{4}_(\d\d)(\d{4})(\d\d)(\d{4})(?!\d))": (
                r"Latitude: \2.\3\nLongitude: \4.\5\n\1"
            ),
            r"^Rechtswert\W*(\d{7}).*\nHochwert\W*(\d{7})": _from_lambert,
        },
        wind_height_m=10,
    ),
    Source(
        "DWD station",
        r"^columns:(?=.* mess_datum ).* (?:gs_10|fg_lberg) ",
        "end",
        0,
        names={"ghi": "gs_10|fg_lberg", "dhi": "ds_10|fd_lberg"}
        | {"stamp": "mess_datum", "station": "stations_id"},
        units={"ghi": "J/cm²", "dhi": "J/cm²"},
        typical=False,
    ),
    Source(
        "Meteonorm table",
        r"^columns:(?=.* h ).* g_gh ",
        "end",
        names={"ghi": "g_gh", "dhi": "g_dh", "dni": "g_bn", "wind": "ff"}
        | {"month": "m", "day": "dm", "day_of_year": "dy", "hour": "h"},
    ),
    Source(
        "KNMI",
        r"^columns:(?=.* stn ).* yyyymmdd ",
        "end",
        0,
        names={"ghi": "q", "wind": "fh", "hour": "hh?"},
        units={"ghi": "J/cm²", "temperature": "0.1 °C", "wind": "0.1 m/s"},
        rewrites={r"^file: ": "Local time zone: 1\nfile: "},
        refusals={r"^columns:(?!.* hh? )": _NOT_HOURLY},
        wind_height_m=10,
        typical=False,
    ),
    Source("Campbell TOA5", r"^\W*TOA5\b", "end", typical=False),
)
PLAIN = Source("plain CSV", "", typical=False)

ALL_NAMES = {
    role: "|".join(source.names[role] for source in SOURCES if role in source.names)
    for role in {role for source in SOURCES for role in source.names} - {"stamp"}
}
"""Every source's names at once, to find the header before the source is known."""
