"""What the drawing and the maps show besides single modules, in the plan's metres."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.files.outlines.shapes import ring_area
from pvdesigner.land.kinds import SURFACES
from pvdesigner.land.polygon.area import plot_area
from pvdesigner.project.model import Project
from pvdesigner.project.polygon import KeepOut, Obstacle, Point, PolygonPlot
from pvdesigner.simulation.modules import Modules

LAYER_COLOURS = {
    "PLOT": "#009e73",
    "BUILDABLE": "#999999",
    "KEEP_OUT": "#e69f00",
    "OBSTACLE": "#d55e00",
    "MODULES": "#0072b2",
}
_NOT_TEXT = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


class Feature(NamedTuple):
    layer: str
    name: str
    rings: Sequence[Array]
    """An outline, anticlockwise, and its holes, clockwise; or one open line."""
    closed: bool = True
    data: Mapping[str, str | float] = {}
    circle: tuple[Point, float] | None = None


def one_line(text: str) -> str:
    """Remove the characters that would end a line of DXF, or that XML cannot hold."""
    return " ".join(_NOT_TEXT.sub(" ", text).split())


def site_features(project: Project, modules: Modules) -> list[Feature]:
    plot = project.plot
    if not isinstance(plot, PolygonPlot):
        facing_deg = float(modules.azimuth_deg[0]) if len(modules) else project.location.equator_deg
        ground = SURFACES[plot.shape](project, project.location).ground(facing_deg)
        return [
            *(Feature("PLOT", "Plot", it, data={"role": "plot"}) for it in ground.plot),
            *(Feature("BUILDABLE", "Buildable area", it) for it in ground.buildable),
        ]
    area = plot_area(plot)
    name = one_line(plot.parts[0].name) if len(plot.parts) == 1 else ""
    return [
        *(Feature("PLOT", name or "Plot", it, data={"role": "plot"}) for it in area.plot),
        *(Feature("BUILDABLE", "Buildable area", it) for it in area.buildable),
        *(_taken(it, "keep_out", f"Keep-out {n}") for n, it in enumerate(plot.keep_outs, 1)),
        *(_taken(it, "obstacle", f"Obstacle {n}") for n, it in enumerate(plot.obstacles, 1)),
    ]


def run_features(modules: Modules) -> Iterator[Feature]:
    """Yield each unbroken length of modules."""
    from scipy.spatial import KDTree

    if not len(modules):
        return
    _, firsts = KDTree(modules.corners[:, 0]).query(modules.runs[:, 0])
    runs_in_row = Counter[int]()
    for run, first, counts in zip(modules.runs, firsts, modules.run_modules, strict=True):
        runs_in_row[row := int(modules.row[first])] += 1
        along = np.linalg.norm(run[1] - run[0])
        data = {
            "row": row,
            "modules": int(counts.prod()),
            "tilt_deg": round(float(modules.tilt_deg[first]), 4),
            "azimuth_deg": round(float(modules.azimuth_deg[first]), 4),
        }
        has_area = abs(ring_area(run[:, :2])) > 1e-3 * along  # An upright row is a line.
        rings = [_anticlockwise(run[:, :2]) if has_area else run[:2, :2]]
        yield Feature("MODULES", f"Row {row}, run {runs_in_row[row]}", rings, has_area, data)


def _taken(shape: KeepOut, role: str, unnamed: str) -> Feature:
    points, closed = np.array(shape.points), shape.line is None
    data: dict[str, str | float] = {"role": role, "margin_m": shape.margin_m}
    if not closed:
        data["width_m"] = shape.width_m
    if isinstance(shape, Obstacle):
        data["height_m"] = shape.height_m
    circle = (shape.centre, shape.radius_m) if shape.centre else None
    rings = [_anticlockwise(points) if closed else points]
    return Feature(role.upper(), one_line(shape.name) or unnamed, rings, closed, data, circle)


def _anticlockwise(ring: Array) -> Array:
    return ring if ring_area(ring) >= 0 else ring[::-1]
