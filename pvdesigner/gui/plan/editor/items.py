"""The shapes of a polygon plot as one list, and the edits that can be made to them.

Each edit returns project keys, so that it is one step of the session's undo.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np

from pvdesigner.base.errors import InputError
from pvdesigner.project.polygon import KeepOut, Part, Point, Points, PolygonPlot

Changes: TypeAlias = dict[str, Any]
PARAPET_HEIGHT_M = 1.0
_DECIMALS = 4


@dataclass(frozen=True)
class PlanItem:
    """An entry of one of the plot's lists, or one ``hole`` of a part."""

    group: Literal["parts", "keep_outs", "obstacles"]
    index: int
    hole: int | None = None

    def entry(self, plot: PolygonPlot) -> Any:
        return getattr(plot, self.group)[self.index]

    def points(self, plot: PolygonPlot) -> Points:
        """Return the points that can be dragged. A circle has one."""
        entry = self.entry(plot)
        if isinstance(entry, Part):
            return entry.outline if self.hole is None else entry.holes[self.hole]
        if entry.centre is not None:
            return (entry.centre,)
        return entry.points[:-1] if _is_loop(entry) else entry.points

    def is_closed(self, plot: PolygonPlot) -> bool:
        entry = self.entry(plot)
        return entry.outline is not None or _is_loop(entry)

    def title(self, plot: PolygonPlot) -> str:
        if self.hole is not None:
            return f"    Hole {self.hole + 1}"
        noun = {"parts": "Outline", "keep_outs": "Keep-out", "obstacles": "Obstacle"}[self.group]
        return self.entry(plot).name or f"{noun} {self.index + 1}"


def items(plot: PolygonPlot) -> list[PlanItem]:
    found = []
    for index, part in enumerate(plot.parts):
        found += [PlanItem("parts", index, hole) for hole in (None, *range(len(part.holes)))]
    found += [PlanItem("keep_outs", index) for index in range(len(plot.keep_outs))]
    return found + [PlanItem("obstacles", index) for index in range(len(plot.obstacles))]


def with_fields(plot: PolygonPlot, item: PlanItem, fields: Mapping[str, Any]) -> Changes:
    entries = list(getattr(plot, item.group))
    entries[item.index] = dict(entries[item.index]) | dict(fields)
    return {f"plot.{item.group}": entries}


def with_points(plot: PolygonPlot, item: PlanItem, points: Sequence[Point]) -> Changes:
    """Reshape an item. A parapet follows the ring that it stands on."""
    entry, new = item.entry(plot), tidy(points)
    if not isinstance(entry, Part):
        if entry.centre is not None:
            return with_fields(plot, item, {"centre": new[0]})
        key = "outline" if entry.line is None else "line"
        return with_fields(plot, item, {key: _loop(new) if _is_loop(entry) else new})
    holes = [new if at == item.hole else hole for at, hole in enumerate(entry.holes)]
    fields = {"outline": new} if item.hole is None else {"holes": holes}
    return with_fields(plot, item, fields) | _moved_parapets(plot, {item.points(plot): new})


def with_new_outline(plot: PolygonPlot, points: Sequence[Point]) -> Changes:
    """Replace all parts. A parapet on the first moves to the new outline, and others go."""
    rings: dict[Points, Points | None] = dict.fromkeys(plot.rings())
    rings[plot.parts[0].outline] = new = tidy(points)
    return {"plot.parts": [{"outline": new}]} | _moved_parapets(plot, rings)


def with_added(plot: PolygonPlot, group: str, entry: Mapping[str, Any]) -> Changes:
    return {f"plot.{group}": [*getattr(plot, group), dict(entry)]}


def part_around(plot: PolygonPlot, points: Sequence[Point]) -> PlanItem:
    """Return the part that a new hole belongs to."""
    import shapely

    hole = shapely.MultiPoint(points).convex_hull
    for index, part in enumerate(plot.parts):
        if shapely.make_valid(shapely.Polygon(part.outline)).intersects(hole):
            return PlanItem("parts", index)
    raise InputError("A hole must lie within an outline. Draw it there.")


def without(plot: PolygonPlot, item: PlanItem) -> Changes:
    entry = item.entry(plot)
    if item.hole is not None:
        holes = [hole for at, hole in enumerate(entry.holes) if at != item.hole]
        gone = _moved_parapets(plot, {item.points(plot): None})
        return with_fields(plot, item, {"holes": holes}) | gone
    if item.group == "parts" and len(plot.parts) == 1:
        raise InputError("The plot needs an outline. Use New outline to replace this one.")
    kept = [it for at, it in enumerate(getattr(plot, item.group)) if at != item.index]
    parts = [entry] if isinstance(entry, Part) else []
    return {f"plot.{item.group}": kept} | without_parapets(plot, parts)


def without_parapets(plot: PolygonPlot, parts: Sequence[Part]) -> Changes:
    rings = (ring for part in parts for ring in (part.outline, *part.holes))
    return _moved_parapets(plot, dict.fromkeys(rings))


def with_parapets(plot: PolygonPlot, height_m: float = PARAPET_HEIGHT_M) -> Changes:
    """Put a thin wall on each outline and hole that has none."""
    walls = {obstacle.line for obstacle in plot.obstacles}
    lines = [_loop(ring) for ring in plot.rings() if _loop(ring) not in walls]
    if not lines:
        raise InputError("The outline has a parapet already. Select it to change its height.")
    new = ({"name": "Parapet", "line": line, "height_m": height_m} for line in lines)
    return {"plot.obstacles": [*plot.obstacles, *new]}


def with_side_length(points: Points, side: int, length_m: float) -> list[Point]:
    """Stretch one side. Every corner beyond its middle moves, so that right angles stay."""
    corners = np.array(points)
    start, end = corners[side], corners[(side + 1) % len(corners)]
    now = np.hypot(*(end - start))
    along = (end - start) / now
    corners[(corners - start) @ along > now / 2] += (length_m - now) * along
    return list(map(tuple, corners.tolist()))


def tidy(points: Sequence[Point]) -> Points:
    return tuple(
        (round(float(x), _DECIMALS) + 0.0, round(float(y), _DECIMALS) + 0.0) for x, y in points
    )


def _is_loop(entry: Part | KeepOut) -> bool:
    line = getattr(entry, "line", None)
    return line is not None and len(line) > 3 and line[0] == line[-1]


def _loop(ring: Points) -> Points:
    return (*ring, ring[0])


def _moved_parapets(plot: PolygonPlot, rings: Mapping[Points, Points | None]) -> Changes:
    moves = {_loop(old): new for old, new in rings.items()}
    obstacles: list[Any] = []
    for obstacle in plot.obstacles:
        if obstacle.line is None or obstacle.line not in moves:
            obstacles.append(obstacle)
        elif new := moves[obstacle.line]:
            obstacles.append(dict(obstacle) | {"line": _loop(new)})
    return {} if obstacles == list(plot.obstacles) else {"plot.obstacles": obstacles}
