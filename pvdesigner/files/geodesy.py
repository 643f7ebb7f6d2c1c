"""Longitude and latitude on WGS 84, and metres east and north on the tangent plane at an origin.

Arrays of points have the shape (n, 2), longitude first. An origin is (latitude, longitude), as in
the project. Lengths on the plane are within 5 mm of geodesics at 10 km from the origin.
"""

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.project.model import Project
from pvdesigner.project.polygon import Point

_RADIUS_M = 6_378_137.0
_FLATTENING = 1 / 298.257_223_563
_POLAR_SQUARED = (1 - _FLATTENING) ** 2


def plot_origin(project: Project) -> Point:
    """Return the latitude and longitude of the plan's point (0, 0)."""
    origin = getattr(project.plot, "origin_deg", "site")
    return origin if isinstance(origin, tuple) else site_place(project)


def site_place(project: Project) -> Point:
    return project.site.latitude_deg, project.site.longitude_deg


def to_metres(degrees: Array, origin: Point) -> Array:
    centre, axes = _frame(origin)
    return (_earth_centred(degrees) - centre) @ axes[:2].T


def to_degrees(metres: Array, origin: Point) -> Array:
    """Undo :func:`to_metres`, by dropping each point from the plane to the ellipsoid."""
    centre, axes = _frame(origin)
    above, up = centre + metres @ axes[:2], axes[2]
    weights = np.array([1, 1, 1 / _POLAR_SQUARED])
    a, b, c = up**2 @ weights, (above * up) @ weights, above**2 @ weights - _RADIUS_M**2
    x, y, z = (above - np.outer(c / (b + np.sqrt(b**2 - a * c)), up)).T
    latitude = np.arctan2(z, _POLAR_SQUARED * np.hypot(x, y))
    return np.degrees(np.column_stack([np.arctan2(y, x), latitude]))


def distance_m(first: Point, second: Point) -> float:
    """Return the distance over the ground between two places, to about 0.5 %."""
    ends = _earth_centred(np.array([first, second])[:, ::-1])
    chord = np.linalg.norm(ends[0] - ends[1])
    return float(2 * _RADIUS_M * np.arcsin(min(chord / (2 * _RADIUS_M), 1.0)))


def from_utm(metres: Array, zone: int, *, south: bool) -> Array:
    """Undo the projection with three terms of Krüger's series, which are good to 1 mm."""
    n = _FLATTENING / (2 - _FLATTENING)
    scale = 0.9996 * _RADIUS_M / (1 + n) * (1 + n**2 / 4 + n**4 / 64)
    beta = (n / 2 - 2 * n**2 / 3 + 37 * n**3 / 96, n**2 / 48 + n**3 / 15, 17 * n**3 / 480)
    delta = (2 * n - 2 * n**2 / 3 - 2 * n**3, 7 * n**2 / 3 - 8 * n**3 / 5, 56 * n**3 / 15)
    grid = (metres[:, 1] - 1e7 * south + 1j * (metres[:, 0] - 5e5)) / scale
    sphere = grid - sum(b * np.sin(2 * j * grid) for j, b in enumerate(beta, 1))
    conformal = np.arcsin(np.sin(sphere.real) / np.cosh(sphere.imag))
    latitude = conformal + sum(d * np.sin(2 * j * conformal) for j, d in enumerate(delta, 1))
    east = np.degrees(np.arctan2(np.sinh(sphere.imag), np.cos(sphere.real)))
    return np.column_stack([(6 * zone - 3 + east) % 360 - 180, np.degrees(latitude)])


def from_web_mercator(units: Array) -> Array:
    x, y = units.T / _RADIUS_M
    return np.degrees(np.column_stack([x, np.arctan(np.sinh(y))]))


def _earth_centred(degrees: Array) -> Array:
    longitude, latitude = np.radians(degrees).T
    normal = _RADIUS_M / np.sqrt(1 - (1 - _POLAR_SQUARED) * np.sin(latitude) ** 2)
    across, z = normal * np.cos(latitude), normal * _POLAR_SQUARED * np.sin(latitude)
    return np.column_stack([across * np.cos(longitude), across * np.sin(longitude), z])


def _frame(origin: Point) -> tuple[Array, Array]:
    """Return the origin's place, and the directions east, north and up as rows."""
    (sin_lat, sin_lon), (cos_lat, cos_lon) = np.sin(np.radians(origin)), np.cos(np.radians(origin))
    axes = [
        (-sin_lon, cos_lon, 0),
        (-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat),
        (cos_lat * cos_lon, cos_lat * sin_lon, sin_lat),
    ]
    return _earth_centred(np.array([origin[::-1]]))[0], np.array(axes)
