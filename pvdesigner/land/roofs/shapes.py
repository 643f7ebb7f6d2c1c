"""Make the faces of gable, hip and shed roofs, and put dormers and chimneys on them.

A footprint is the outline of the eaves as seen from above, in metres east and north.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from pvdesigner.base.arrays import Array
from pvdesigner.base.compass import compass_point
from pvdesigner.base.errors import InputError
from pvdesigner.land.polygon.area import crossing, regions
from pvdesigner.land.polygon.offset import Geometry
from pvdesigner.project.polygon import (
    MAX_PITCH_DEG,
    Obstacle,
    Part,
    Plane,
    Point,
    Points,
    bearing_deg,
)

_DIGITS = 4
_SLIVER_M = 0.005


def gable_roof(
    footprint: Sequence[Point], pitch_deg: float, eaves_m: float, ridge_deg: float | None = None
) -> tuple[Part, ...]:
    """Return two faces. The ridge runs along the longest side, unless its bearing is given."""
    ridge_deg = longest_side_deg(footprint) if ridge_deg is None else ridge_deg
    return _roof(footprint, pitch_deg, eaves_m, [ridge_deg + 90, ridge_deg + 270])


def hip_roof(footprint: Sequence[Point], pitch_deg: float, eaves_m: float) -> tuple[Part, ...]:
    """Return a face for each side of a footprint that has no inward corner."""
    shape = _shape(footprint)
    if shape.convex_hull.area > 1.01 * shape.area:
        raise InputError(
            "A hip roof needs a footprint without inward corners. Make one roof for each wing, "
            "and let the wings overlap."
        )
    ((corners, *_),) = regions(shape.convex_hull.simplify(_SLIVER_M))
    outward = [
        bearing_deg(a, b) + 90 for a, b in zip(corners, np.roll(corners, -1, 0), strict=True)
    ]
    return _roof(footprint, pitch_deg, eaves_m, outward)


def shed_roof(
    footprint: Sequence[Point], pitch_deg: float, eaves_m: float, azimuth_deg: float
) -> tuple[Part, ...]:
    """Return one face, which falls toward ``azimuth_deg``."""
    return _roof(footprint, pitch_deg, eaves_m, [azimuth_deg])


def with_roof(parts: Sequence[Part], roof: Sequence[Part]) -> tuple[Part, ...]:
    """Add faces to others. Where they overlap, the higher one stays, as at a wing's valleys."""
    kept = [piece for part in parts for piece in _outside(part, roof, wins_ties=False)]
    kept += [piece for part in roof for piece in _outside(part, parts, wins_ties=True)]
    return _numbered(kept)


def with_dormer(
    parts: Sequence[Part],
    front: Point,
    width_m: float = 2.0,
    wall_m: float = 1.2,
    pitch_deg: float = 30.0,
) -> tuple[Part, ...]:
    """Add a gabled dormer. ``front`` is the middle of its front wall, which is ``wall_m`` high."""
    host = next(
        (it for it in parts if it.tilt_deg and _area(it).intersects(shapely.Point(front))), None
    )
    if host is None:
        raise InputError("A dormer stands on a pitched face. Choose a point on one.")
    down = _heading(host.azimuth_deg)
    side = np.array([down[1], -down[0]]) * width_m / 2
    ridge_m = wall_m + width_m / 2 * math.tan(math.radians(pitch_deg))
    back = -down * ridge_m / math.tan(math.radians(host.tilt_deg))
    corners = np.array([side, -side, back - side, back + side]) + front
    eaves_m = host.plane.height_m(*front) + wall_m
    faces = [
        piece
        for face in gable_roof(corners.tolist(), pitch_deg, eaves_m, host.azimuth_deg)
        for piece in _pieces(
            face, _area(face).intersection(_area(host)), f"Dormer, {face.name.lower()}"
        )
    ]
    return with_roof(parts, faces)


def chimney(
    middle: Point, width_m: float = 0.6, height_m: float = 1.5, azimuth_deg: float = 180.0
) -> Obstacle:
    """Return a square chimney, of which one side faces ``azimuth_deg``."""
    turns = azimuth_deg + np.array([45, 315, 225, 135])
    corners = np.array([_heading(turn) for turn in turns]) * width_m / math.sqrt(2) + middle
    outline = corners.round(_DIGITS).tolist()
    return Obstacle(name="Chimney", outline=outline, height_m=height_m, margin_m=0.2)


def footprints(parts: Sequence[Part]) -> list[Points]:
    """Return the outline of each group of parts that adjoin."""
    areas = shapely.buffer(
        [shapely.Polygon(it.outline) for it in parts], _SLIVER_M, join_style="mitre"
    )
    joined = shapely.union_all(areas).buffer(-_SLIVER_M, join_style="mitre").simplify(_SLIVER_M)
    return [tuple(it.exterior.coords[:-1]) for it in shapely.get_parts(joined)]


def _roof(
    footprint: Sequence[Point], pitch_deg: float, eaves_m: float, azimuths_deg: Sequence[float]
) -> tuple[Part, ...]:
    """Let a plane rise from the eaves on each of these sides, and keep the lowest everywhere."""
    if not (0 < pitch_deg <= MAX_PITCH_DEG and eaves_m >= 0):
        raise InputError(
            f"A roof needs a pitch above 0° and up to {MAX_PITCH_DEG}°, and eaves at 0 m or higher."
        )
    shape = _shape(footprint)
    whole = [
        Part(
            outline=footprint, height_m=eaves_m, tilt_deg=pitch_deg, azimuth_deg=round(it % 360, 6)
        )
        for it in azimuths_deg
    ]
    faces: list[Part] = []
    for face in whole:
        area = shape
        for other in whole:
            if other is not face:
                area = _above(area, other.plane, face.plane)
        faces += _pieces(face, area, f"{compass_point(face.azimuth_deg).capitalize()} face")
    return _numbered(faces)


def _outside(part: Part, others: Sequence[Part], *, wins_ties: bool) -> list[Part]:
    """Return what is left of a part where no other lies above it."""
    area = whole = _area(part)
    own = part.plane._replace(z_m=part.plane.z_m + (1e-7 if wins_ties else -1e-7))
    for other in others:
        area = area.difference(_above(_area(other), other.plane, own))
    return [part] if area.area > whole.area - 1e-6 else list(_pieces(part, area, part.name))


def _above(area: Geometry, upper: Plane, lower: Plane) -> Geometry:
    """Return the piece of an area over which one plane lies above another."""
    if area.is_empty:
        return area
    gap, middle = Plane(*np.subtract(upper, lower)), np.array(area.centroid.coords[0])
    reach, steepness = area.length, math.hypot(gap.east, gap.north)
    if abs(gap.height_m(*middle)) >= reach * steepness:
        return area if gap.height_m(*middle) > 0 else shapely.Polygon()
    up = np.array(gap[:2]) / steepness
    along, start = np.array([up[1], -up[0]]), middle - up * gap.height_m(*middle) / steepness
    half = start + 2 * reach * np.array([along, along + up, up - along, -along])
    return shapely.union_all(
        [shapely.Polygon(it[0], it[1:]) for it in regions(area & shapely.Polygon(half))]
    )


def _pieces(part: Part, area: Geometry, name: str) -> Iterator[Part]:
    """Yield the parts that cover an area in the plane of ``part``."""
    for outline, *holes in regions(shapely.set_precision(area, 10.0**-_DIGITS)):
        if not shapely.Polygon(outline, holes).buffer(-_SLIVER_M).is_empty:
            yield Part(
                name=name,
                outline=outline.round(_DIGITS).tolist(),
                holes=tuple(hole.round(_DIGITS).tolist() for hole in holes),
                height_m=max(round(float(part.plane.height_m(*outline.T).min()), _DIGITS), 0.0),
                tilt_deg=part.tilt_deg,
                azimuth_deg=part.azimuth_deg,
            )


def _numbered(parts: Sequence[Part]) -> tuple[Part, ...]:
    """Tell parts of one name apart."""
    taken, seen, named = {part.name for part in parts}, Counter[str](), []
    for part in parts:
        seen[part.name] += 1
        name = part.name
        while name and seen[part.name] > 1 and name in taken:
            name = f"{part.name} {seen[part.name]}"
            seen[part.name] += name in taken
        taken.add(name)
        named.append(part.model_copy(update={"name": name}))
    return tuple(named)


def _shape(footprint: Sequence[Point]) -> Geometry:
    if len(footprint) < 3 or crossing(footprint) is not None:
        raise InputError(
            "A roof's footprint needs three or more corners, and must not cross itself."
        )
    return shapely.Polygon(footprint)


def _area(part: Part) -> Geometry:
    return shapely.Polygon(part.outline, part.holes)


def _heading(azimuth_deg: float) -> Array:
    return np.array([math.sin(math.radians(azimuth_deg)), math.cos(math.radians(azimuth_deg))])


def longest_side_deg(footprint: Sequence[Point]) -> float:
    sides = zip(footprint, (*footprint[1:], *footprint[:1]), strict=True)
    return bearing_deg(*max(sides, key=lambda side: math.dist(*side), default=((0, 0), (0, 1))))
