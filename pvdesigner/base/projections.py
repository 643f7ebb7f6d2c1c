"""Map projections, through pyproj with its network access off.

Arrays of points have the shape (n, 2), with the easting or the longitude first. "Degrees" are on
WGS 84. Without the network, a datum is shifted by its published parameters, which are good to a
few metres and leave sizes and bearings as they are.
"""

import re
from functools import lru_cache
from types import ModuleType
from typing import Any, TypeAlias

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError

Projection: TypeAlias = Any
"""A ``pyproj.CRS``."""
WGS84 = "EPSG:4326"

_LONGEST_DEFINITION = 20_000
_BEYOND_AREA_DEG = 15
"""Countries stretch one zone well past its edges."""
_NAMES_A_FILE = re.compile(r"\+?(init|nadgrids|geoidgrids|grids|file)\s*=\s*\S*[/\\]", re.I)


def offline_pyproj() -> ModuleType:
    """Import pyproj, and keep it from fetching grids whatever the environment asks for."""
    import pyproj

    pyproj.network.set_network_enabled(False)
    return pyproj


@lru_cache(maxsize=32)
def projection(name: str) -> Projection:
    """Return the system of an EPSG code, with or without "EPSG:", a name or a definition."""
    pyproj, text = offline_pyproj(), re.sub(r"(?i)^epsg[ _-]?(?=\d)", "", name.strip())
    authorities = ("EPSG:", "ESRI:") if text.isdecimal() else ("",)
    if len(text) <= _LONGEST_DEFINITION and not _NAMES_A_FILE.search(text):
        for authority in authorities:
            try:
                found = pyproj.CRS(authority + text)
            except (pyproj.exceptions.CRSError, ValueError):
                continue
            # pyproj takes any word for the system whose name is most alike.
            is_spelled_out = re.search(r"[:=\[]|^\d+$", text)
            is_named = is_spelled_out or _letters(found.name) == _letters(text)
            if is_named and (found.is_projected or found.is_geographic):
                return found
    raise InputError(f"“{' '.join(text.split())[:60]}” is not a known map projection.")


def projection_name(system: Projection) -> str:
    """Return the text from which :func:`projection` gives it again: its code, if it has one."""
    level = system.to_2d()
    code = level.to_authority(min_confidence=70)
    return ":".join(code) if code else str(level.to_wkt())


def unit_m(system: Projection) -> float:
    """Return the length of a projected system's unit."""
    return float(system.axis_info[0].unit_conversion_factor)


def unproject(points: Array, system: str) -> Array:
    """Return longitudes and latitudes. A point that the system cannot hold becomes infinite."""
    return np.column_stack(_to_wgs84(system).transform(*_axes(points)))


def project(degrees: Array, system: str) -> Array:
    return np.column_stack(_to_wgs84(system).transform(*_axes(degrees), direction="INVERSE"))


def geodesics(start: tuple[float, float], ends: Array) -> tuple[Array, Array]:
    """Return the bearings and the lengths in metres of the ways from one point to others."""
    bearing_deg, _, length_m = _ellipsoid().inv(
        *_axes(np.c_[np.full_like(ends, start, float), ends])
    )
    return np.asarray(bearing_deg), np.asarray(length_m)


def along_geodesics(start: tuple[float, float], bearing_deg: Array, length_m: Array) -> Array:
    """Undo :func:`geodesics`."""
    ways = np.c_[np.full((len(length_m), 2), start), bearing_deg, length_m]
    return np.column_stack(_ellipsoid().fwd(*_axes(ways))[:2])


def serves(system: str, degrees: Array) -> bool:
    """Say whether points lie in or near the part of the world for which a system is meant."""
    if not (np.abs(degrees) <= (180, 90)).all():
        return False
    if (area := projection(system).area_of_use) is None:
        return True
    longitude, latitude = degrees.T
    width = (area.east - area.west) % 360 or 360
    across = (longitude - area.west + _BEYOND_AREA_DEG) % 360 <= width + 2 * _BEYOND_AREA_DEG
    up = (area.south - _BEYOND_AREA_DEG <= latitude) & (latitude <= area.north + _BEYOND_AREA_DEG)
    return bool((across & up).all())


@lru_cache(maxsize=1)
def _ellipsoid() -> Any:
    return offline_pyproj().Geod(ellps="WGS84")


def _axes(points: Array) -> list[Any]:
    """pyproj takes an array of one point for a number, which numpy no longer allows."""
    return list(points.T if len(points) > 1 else points.T.tolist())


def _letters(name: str) -> str:
    return re.sub(r"\W|_", "", name).lower()


@lru_cache(maxsize=32)
def _to_wgs84(system: str) -> Any:
    pyproj = offline_pyproj()
    try:
        return pyproj.Transformer.from_crs(projection(system).to_2d(), WGS84, always_xy=True)
    except pyproj.exceptions.ProjError:
        raise InputError(f"“{system[:60]}” cannot be converted to places on Earth.") from None
