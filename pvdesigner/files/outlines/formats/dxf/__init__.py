"""DXF drawings: the outlines and lines of model space, named by their layers."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.notices import Notice
from pvdesigner.files.outlines.formats.dxf.blocks import model_curves
from pvdesigner.files.outlines.formats.dxf.curves import Curve
from pvdesigner.files.outlines.formats.dxf.loading import explaining_damage, load_drawing
from pvdesigner.files.outlines.formats.dxf.north import orientation
from pvdesigner.files.outlines.shapes import Collector, ShapeFile, described, ring_area
from pvdesigner.files.outlines.units import UNITS

_TOLERANCE_M = 0.01
"""For flattening curves, and for ends that count as meeting."""
_MOST_NAMED = 5


def read_dxf(name: str, content: bytes, unit: str | None) -> ShapeFile:
    """``unit`` overrides the drawing's own for widths and heights, and for flattening curves."""
    found = Collector(name)
    with explaining_damage(name):
        drawing, own = load_drawing(content)
        stated = orientation(drawing)._replace(unit=own)
        metres = UNITS[unit or own or "m"].metres
        tolerance = _TOLERANCE_M / metres
        curves, hidden_layers = model_curves(drawing, tolerance, found)
    for number, curve in enumerate(_joined(curves, tolerance)):
        details = described({"role": curve.layer, **curve.data})
        if curve.thickness > 0:
            details["sizes_m"].setdefault("height_m", curve.thickness * metres)
        if curve.width > 0 and not curve.closed:
            details["sizes_m"].setdefault("width_m", curve.width * metres)
        title = curve.data.get("name") or curve.layer
        details |= {"layer": curve.layer, "feature": number, "circle": curve.circle}
        found.add(title, curve.rings, closed=curve.closed, **details)
    return found.finish(stated, [_hidden(name, hidden_layers)] if hidden_layers else [])


def _hidden(name: str, layers: Collection[str]) -> Notice:
    names = ", ".join(f"“{layer[:40]}”" for layer in sorted(layers)[:_MOST_NAMED])
    more = f" and {len(layers) - _MOST_NAMED} more" if len(layers) > _MOST_NAMED else ""
    return Notice(
        "hidden-layers",
        f"{name}: layers that are frozen or turned off are left out: {names}{more}.",
        "To use one, show it in the CAD program and save the drawing again.",
    )


def _joined(curves: Sequence[Curve], tolerance: float) -> Iterator[Curve]:
    """Close what nearly meets, chain the loose pieces, and drop a hatch's copy of an outline."""
    loose: dict[str, list[Array]] = defaultdict(list)
    whole = []
    for curve in curves:
        points = curve.rings[0]
        gap = np.hypot(*(points[0] - points[-1]))
        meets = len(points) > 3 and gap <= _reach(points, tolerance)
        if meets and "width_m" not in curve.data:
            whole.append(curve._replace(rings=(points[:-1], *curve.rings[1:]), closed=True))
        elif curve.loose and not curve.closed:
            loose[curve.layer].append(points)
        else:
            whole.append(curve._replace(closed=curve.closed and len(points) > 2))
    for layer, pieces in loose.items():
        whole += (Curve(layer, (it,), closed) for it, closed in _chains(pieces, tolerance))
    kept: dict[object, Curve] = {}
    for number, curve in enumerate(whole):
        key: object = number
        if curve.closed:
            ring = curve.rings[0]
            sizes = [*ring.min(axis=0), *ring.max(axis=0), abs(ring_area(ring)) ** 0.5]
            steps = np.rint(np.array([*sizes, *ring.mean(axis=0)]) / tolerance)
            key = (curve.layer, curve.thickness, *curve.data.values(), *steps.tolist())
        if key not in kept or len(curve.rings) > len(kept[key].rings):
            kept[key] = curve
    return iter(kept.values())


def _reach(points: Array, tolerance: float) -> float:
    """Keep a wrong unit from collapsing a whole shape, so that its size can still be shown."""
    return max(min(tolerance, float(np.ptp(points, axis=0).max()) / 100), 1e-9)


def _chains(pieces: list[Array], tolerance: float) -> Iterator[tuple[Array, bool]]:
    """Yield the rings and the open lines that pieces form, where their ends meet."""
    import shapely

    reach = _reach(np.vstack(pieces), tolerance)
    cells: dict[tuple[int, int], list[complex]] = defaultdict(list)

    def snapped(x: float, y: float) -> tuple[float, float]:
        here, column, row = complex(x, y), int(x // reach), int(y // reach)
        near = (cells.get((column + i, row + j), ()) for i in (0, -1, 1) for j in (0, -1, 1))
        known = next((it for cell in near for it in cell if abs(it - here) <= reach), None)
        if known is None:
            cells[column, row].append(known := here)
        return known.real, known.imag

    lines = {}
    for piece in pieces:
        points = [snapped(*piece[0]), *map(tuple, piece[1:-1].tolist()), snapped(*piece[-1])]
        if len(set(points)) > 1:  # A line that was drawn twice counts once.
            lines[tuple(min(points, points[::-1]))] = shapely.LineString(points)
    if not lines:
        return
    faces, cuts, dangles, crossed = shapely.polygonize_full(list(lines.values()))
    for ring in (*(face.exterior for face in faces.geoms), *crossed.geoms):
        yield np.array(ring.coords), True
    rest = shapely.line_merge(shapely.MultiLineString([*cuts.geoms, *dangles.geoms]))
    for line in shapely.get_parts(rest):
        yield np.array(line.coords), False
