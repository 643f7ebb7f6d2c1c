"""The files that replace one part of a project, for the commands and for ``load_project`` alike."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pkgutil import resolve_name
from typing import Any

from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.files.weather import choose_weather
from pvdesigner.project.editing import edit
from pvdesigner.project.model import Project


@dataclass(frozen=True)
class FileOption:
    """One keyword of ``load_project``, and the option of the same name."""

    name: str
    reader: str
    """``module:function`` under ``pvdesigner``, imported on first use.

    It is called with the project, the path and the details that were given. It returns the
    project keys to change, and a list of warnings.
    """
    help: str
    details: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    """Further keywords that say how to read the file, each with its placeholder and help."""
    repeated: bool = False
    """The reader gets a list of paths."""
    last: bool = False
    """The reader gets the project with all other files and changes in it."""


FILE_OPTIONS: tuple[FileOption, ...] = (
    FileOption(
        "plot",
        "files.outlines.option:read_plot",
        "the plot's outline, from GeoJSON, KML, KMZ, a shapefile, GeoPackage, DXF or a table",
        {
            "plot_shape": ("NAME", "the shape or layer that is the plot, if there are several"),
            "plot_unit": ("UNIT", "the drawing's unit: m, cm, mm, ft, us-ft, in or yd"),
            "plot_bearing": ("DEGREES", "the compass bearing of the drawing's y axis"),
            "plot_crs": ("CODE", "the map projection that the file lacks, such as EPSG:25832"),
        },
    ),
    FileOption(
        "terrain",
        "files.terrain.importing:read_terrain",
        "the ground's heights, from GeoTIFF, an ASCII grid, LandXML, DXF or a table of points",
        {
            "terrain_crs": ("CODE", "the map projection that the file lacks, such as EPSG:25832"),
            "terrain_unit": ("UNIT", "the unit of its heights: m, cm, mm, ft, us-ft, in or yd"),
            "terrain_layers": ("NAMES", "the layers or surfaces that hold the ground"),
        },
        last=True,
    ),
    FileOption(
        "horizon",
        "files.horizons:read_horizon",
        "the far horizon, from PVGIS, PVsyst, a .hor file, SunEye or a table",
        {
            "horizon_azimuth": (
                "COUNT",
                "where the file's azimuth is 0°, and then +90°: compass, south-west, south-east "
                "or north-west",
            )
        },
    ),
    FileOption(
        "more_weather",
        "files.weather:more_weather",
        "a further year of the same site; repeat it for each file",
        repeated=True,
    ),
    FileOption("module", "files.equipment:read_module", "the module, from a PVsyst PAN file"),
    FileOption("inverter", "files.equipment:read_inverter", "the inverter, from a PVsyst OND file"),
    FileOption("load", "files.load:choose_load", "the site's own load, from a meter file"),
    FileOption("tariff", "files.urdb:read_tariff", "the tariff, from the US Utility Rate Database"),
)


def option_flag(keyword: str) -> str:
    return "--" + keyword.replace("_", "-")


def with_files(
    project: Project,
    weather: str | os.PathLike[str] | None,
    given: Mapping[str, Any],
    changes: Mapping[str, Any],
) -> tuple[Project, list[Notice]]:
    """Return the project with other weather, the files in ``given`` and ``changes``, and warnings.

    ``given`` maps keywords to values, or to None. The weather comes first, so that each reader
    knows the site. ``changes`` are project keys that win over the files.
    """
    chosen = [option for option in FILE_OPTIONS if _is_chosen(option, given)]
    first = {k: v for k, v in changes.items() if not chosen or k.startswith(("site.", "weather."))}
    edited = edit(project, first) if weather is None else choose_weather(project, weather, first)
    project, warnings = edited.project, list(edited.notices)
    others = {key: value for key, value in changes.items() if key not in first}
    for last in sorted({False, *(option.last for option in chosen)}):
        imported: dict[str, Any] = {}
        for option in (option for option in chosen if option.last == last):
            keys, notes = _read(option, project, given)
            imported |= keys
            warnings += notes
        if chosen:
            project = project.with_values(imported | others)
    return project, warnings


def _read(
    option: FileOption, project: Project, given: Mapping[str, Any]
) -> tuple[dict[str, Any], list[Notice]]:
    path = given[option.name]
    if option.repeated and isinstance(path, str | os.PathLike):
        path = [path]
    details = {name: given[name] for name in option.details if given.get(name) is not None}
    return resolve_name(f"pvdesigner.{option.reader}")(project, path, **details)


def _is_chosen(option: FileOption, given: Mapping[str, Any]) -> bool:
    if given.get(option.name) is not None:
        return True
    for name in option.details:
        if given.get(name) is not None:
            raise InputError(
                f"{option_flag(name)} says how to read the file of {option_flag(option.name)}. "
                "Give that file too."
            )
    return False
