"""A rectangular plot on the map, for exports and as the start of a polygon."""

from collections.abc import Sequence

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.project.fields import Inputs
from pvdesigner.project.plot import RectanglePlot, TurningPlot
from pvdesigner.project.polygon import Part, PolygonPlot


def rectangle_rings(plot: RectanglePlot | TurningPlot, facing_deg: float) -> tuple[Array, Array]:
    """Return the plot's corners, and those within its setbacks, which lie around (0, 0).

    ``facing_deg`` is the bearing of a plot that has none of its own.
    """
    left = right = back = front = 0.0
    if isinstance(plot, RectanglePlot):
        left, right = plot.setback_left_m, plot.setback_right_m
        back, front = plot.setback_back_m, plot.setback_front_m
        facing_deg = facing_deg if plot.bearing_deg == "equator" else plot.bearing_deg
    size = np.array([plot.width_m - left - right, plot.depth_m - back - front])
    inner = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * size / 2
    outer = inner + np.array([(-left, -back), (right, -back), (right, front), (-left, front)])
    sine, cosine = np.sin(np.radians(facing_deg)), np.cos(np.radians(facing_deg))
    axes = np.array([(cosine, -sine), (sine, cosine)])
    return (outer @ axes).round(9) + 0.0, (inner @ axes).round(9) + 0.0


def widest_setback_m(plot: RectanglePlot | TurningPlot) -> float:
    """Return the setback of a polygon that takes the rectangle's place."""
    return max((value for name, value in plot if name.startswith("setback")), default=0.0)


def polygon_of(project: Inputs) -> PolygonPlot:
    """Return the project's polygon, or its rectangle as one, with the widest of its setbacks."""
    plot = project.plot
    if isinstance(plot, PolygonPlot):
        return plot
    corners, _ = rectangle_rings(plot, project.location.equator_deg)
    setback_m = widest_setback_m(plot)
    parts = on_slope(project, [Part(outline=corners.round(4).tolist())])
    return PolygonPlot(parts=parts, setback_m=setback_m)


def on_slope(project: Inputs, parts: Sequence[Part]) -> tuple[Part, ...]:
    """Tilt parts into the plane of a sloping rectangle, which falls the way that its rows face."""
    if not (slope_deg := project.plot.slope_deg):
        return tuple(parts)
    azimuth_deg = (_rows_facing_deg(project) + (180 if slope_deg < 0 else 0)) % 360
    pose = {"tilt_deg": abs(slope_deg), "azimuth_deg": azimuth_deg}
    tilted = [part.model_copy(update=pose | {"height_m": 0.0}) for part in parts]
    highest_m = max(part.plane.z_m for part in tilted)
    return tuple(it.model_copy(update={"height_m": highest_m - it.plane.z_m}) for it in tilted)


def _rows_facing_deg(project: Inputs) -> float:
    equator_deg, bearing = project.location.equator_deg, project.get("plot.bearing_deg")
    front_deg = equator_deg if bearing in (None, "equator") else bearing
    facing = project.mounting.facing(project.get("plot.row_direction") == "along-edge")
    if isinstance(facing, tuple):
        return float(facing[0] + (facing[1] - facing[0]) % 360 / 2)
    return float({"edge": front_deg, "side": front_deg + 90}.get(facing, equator_deg))
