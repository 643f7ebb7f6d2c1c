"""Turn the terrain beyond the project's own heights into a far horizon."""

from collections.abc import Callable
from typing import Any

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.notices import Notice
from pvdesigner.physics.geometry.ground import Ground
from pvdesigner.project.model import Project

_FARTHEST_M = 30_000
_BEARINGS_DEG = np.arange(0.0, 360.0, 2.0)
_STEPS = 400
_EYE_M = 1.5
"""Above the plot's mean height, about the middle of a table."""
_EARTH_RADIUS_M = 6_371_000 / (1 - 0.13)
"""With the usual allowance for the bending of light."""
_LEAST_DEG = 0.1


def without_terrain(project: Project) -> dict[str, Any]:
    """Return the keys that remove the terrain, and the horizon if it came from there."""
    keys: dict[str, Any] = {"terrain.heights_m": (), "terrain.source": ""}
    return keys | ({"horizon.points": (), "horizon.note": ""} if _gave_horizon(project) else {})


def far_horizon_keys(
    project: Project,
    name: str,
    near: Ground,
    middle_m: Array,
    heights_m: Callable[[Array], Array],
    reach_m: float,
) -> tuple[dict[str, Any], list[Notice]]:
    """Look out from the plot's ``middle_m`` (east, north and up), past the ``near`` grid."""
    if project.horizon.points and not _gave_horizon(project):
        return {}, []
    toward = np.column_stack([np.sin(np.radians(_BEARINGS_DEG)), np.cos(np.radians(_BEARINGS_DEG))])
    edges = np.where(toward > 0, near.bounds_m[2:], near.bounds_m[:2]) - middle_m[:2]
    start_m = (np.abs(edges) / np.maximum(np.abs(toward), 1e-9)).min(axis=1)
    distance_m = np.geomspace(start_m, np.maximum(min(reach_m, _FARTHEST_M), start_m), _STEPS)
    points = middle_m[:2] + distance_m[..., None] * toward
    above_m = heights_m(points.reshape(-1, 2)).reshape(distance_m.shape) - middle_m[2] - _EYE_M
    rise = (above_m - distance_m**2 / (2 * _EARTH_RADIUS_M)) / distance_m
    elevation_deg = np.degrees(np.arctan(np.nan_to_num(rise).max(axis=0).clip(0))).round(2)
    if elevation_deg.max() < _LEAST_DEG:
        return {"horizon.points": (), "horizon.note": ""}, []
    fact = (
        f"The ground in {name} up to {distance_m[np.isfinite(rise)].max() / 1000:.2g} km away has "
        f"become the far horizon, which reaches {elevation_deg.max():.1f}°."
    )
    keys = {
        "horizon.points": np.column_stack([_BEARINGS_DEG, elevation_deg]),
        "horizon.note": _note(name),
    }
    return keys, [Notice("horizon-from-terrain", fact, "For hills beyond that, import a horizon.")]


def _gave_horizon(project: Project) -> bool:
    return project.horizon.note == _note(project.terrain.source)


def _note(name: str) -> str:
    return f"the terrain in {name}"
