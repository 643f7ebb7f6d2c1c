"""What every reader of outlines returns, and the limits that they share."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeAlias

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.base.tables import parse_number
from pvdesigner.files.geodesy import to_metres
from pvdesigner.files.outlines.units import UNITS
from pvdesigner.project.polygon import Point

MAX_FILE_BYTES = 100_000_000
MAX_FILE_SHAPES = 200_000
MAX_FILE_VERTICES = 2_000_000
MAX_NESTING = 32
"""Of blocks in a drawing, and of collections in a map."""
DEGREES = "degrees"
_LONGEST_NAME = 200

Role: TypeAlias = Literal["plot", "keep_out", "obstacle"]
ROLES: tuple[Role, ...] = ("plot", "keep_out", "obstacle")


@dataclass(frozen=True, eq=False)
class Shape:
    """An outline with its holes, or an open line, in the coordinates of its file."""

    name: str
    rings: tuple[Array, ...]
    """Each has the shape (points, 2). An outline does not repeat its first corner."""
    closed: bool = True
    layer: str = ""
    """The layer or folder that holds it."""
    feature: int = 0
    """The same for the parts of one feature, such as a MultiPolygon."""
    role: Role | None = None
    """What the file says that it is, as the program's own exports do."""
    sizes_m: Mapping[str, float] = field(default_factory=dict)
    """Those of ``height_m``, ``width_m`` and ``margin_m`` that the file gives."""
    circle: tuple[Point, float] | None = None
    """The centre and the radius, if the outline stands for a circle."""
    label: str = ""
    """The name, with a number if others share it."""

    @property
    def height_m(self) -> float | None:
        return self.sizes_m.get("height_m")


@dataclass(frozen=True, eq=False)
class ShapeFile:
    name: str
    shapes: tuple[Shape, ...]
    unit: str
    """``DEGREES`` for longitude and latitude on WGS 84, or else a key of ``UNITS``."""
    doubt: str = ""
    """Why the user must choose the unit. Until then ``unit`` is metres."""
    notes: tuple[str, ...] = ()
    grid_north: bool = False
    """The file is in a map grid that could not be undone, so its y axis is not true north."""

    def metres(self, shape: Shape) -> list[Array]:
        """Return a shape's rings in metres from its own first corner."""
        first = shape.rings[0][0]
        if self.unit == DEGREES:
            return [to_metres(ring, (first[1], first[0])) for ring in shape.rings]
        return [(ring - first) * UNITS[self.unit].metres for ring in shape.rings]

    def area_m2(self, shape: Shape) -> float:
        outline, *holes = (abs(ring_area(ring)) for ring in self.metres(shape))
        return outline - sum(holes)

    def length_m(self, shape: Shape) -> float:
        return float(np.hypot(*np.diff(self.metres(shape)[0], axis=0).T).sum())

    def size_m(self, shape: Shape) -> Point:
        """Return how far a shape reaches along x and along y."""
        width, depth = np.ptp(self.metres(shape)[0], axis=0)
        return float(width), float(depth)

    def fault(self, shape: Shape, *, closed: bool = False) -> str:
        """Say where an outline, or a line that is to be ``closed``, crosses itself, if it does."""
        from pvdesigner.land.polygon.area import crossing

        if closed and len(shape.rings[0]) < 3:
            return f"{self.name}: “{shape.label}” is a straight line. Choose an outline."
        for number, ring in enumerate(shape.rings if shape.closed or closed else ()):
            if (point := crossing(ring - ring[0])) is None:
                continue
            x, y = ring[0] + point
            place = f"({x:.2f}, {y:.2f})"
            if self.unit == DEGREES:
                place = f"longitude {x:.6f}, latitude {y:.6f}"
            return (
                f"{self.name}: {'a hole' if number else 'the outline'} of “{shape.label}” crosses "
                f"itself at {place}. List its corners in the order in which one walks around it."
            )
        return ""


def ring_area(ring: Array) -> float:
    """Return the area within a ring, which is positive if it runs anticlockwise."""
    x, y = (ring - ring[0]).T
    return float(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2


def nest(rings: Sequence[Array]) -> list[tuple[int, list[int]]]:
    """Return the position of each outline among ``rings``, with those of the holes within it."""
    import shapely

    if len(rings) < 2:
        return [(0, [])] if rings else []
    areas = np.array([shapely.make_valid(shapely.Polygon(ring)) for ring in rings])
    sizes = shapely.area(areas)
    tree = shapely.STRtree(areas)
    found: dict[int, list[int]] = {}
    for inner in np.argsort(-sizes, kind="stable").tolist():
        around = [n for n in tree.query(areas[inner], "covered_by") if sizes[n] > sizes[inner]]
        parent = min(around, key=sizes.__getitem__, default=None)
        if parent in found:
            found[parent].append(inner)
        else:
            found[inner] = []
    return sorted((outline, sorted(holes)) for outline, holes in found.items())


def stated(properties: Mapping[str, Any]) -> dict[str, Any]:
    """Return the role and the sizes that a feature's properties give, as keywords of Shape."""
    known = {str(key).lower(): value for key, value in properties.items()}
    known.setdefault("height_m", known.get("height"))
    sizes = {}
    for key in ("height_m", "width_m", "margin_m"):
        try:
            size = parse_number(str(known.get(key)).removesuffix("m"), ".")
        except ValueError:
            continue
        if size >= 0:
            sizes[key] = size
    word = str(known.get("role")).strip().lower().replace("-", "_")
    return {"role": next((role for role in ROLES if role == word), None), "sizes_m": sizes}


class Collector:
    """Gathers a file's shapes. It drops repeated vertices and holds the file to the limits."""

    def __init__(self, file_name: str) -> None:
        self.file_name = file_name
        self._shapes: list[Shape] = []
        self._vertices = 0
        self._too_few: list[str] = []

    def error(self, place: str, message: str) -> InputError:
        return InputError(f"{self.file_name}, {place}: {message}")

    def count(self, vertices: int, shapes: int = 0) -> None:
        """Refuse the file if it would pass a limit with so many more."""
        for total, limit, noun in (
            (self._vertices + vertices, MAX_FILE_VERTICES, "vertices"),
            (len(self._shapes) + shapes, MAX_FILE_SHAPES, "shapes"),
        ):
            if total > limit:
                raise InputError(
                    f"{self.file_name} has more than the limit of {limit:,} {noun}. Export only "
                    "the site and what stands around it."
                )

    def add(self, name: str, rings: Sequence[Array], *, closed: bool, **details: Any) -> None:
        """Add an outline and its holes, or a line. A line that ends at its start is an outline."""
        name = " ".join(name.split())[:_LONGEST_NAME]
        self.count(vertices := sum(map(len, rings)), 1)
        self._vertices += vertices
        if not all((np.abs(ring) < 1e12).all() for ring in rings):
            raise self.error(f"“{name}”", "a coordinate is not a usable number. Correct it.")
        kept = [_without_repeats(ring) for ring in rings]
        if not closed and "width_m" not in details.get("sizes_m", ()):
            closed = len(kept[0]) > 3 and _ends_meet(kept[0])
        if closed:
            kept = [ring[:-1] if _ends_meet(ring) else ring for ring in kept]
        if len(kept[0]) < 2 + closed:
            self._too_few.append(name)
            return
        holes = [ring for ring in kept[1:] if len(ring) > 2]
        self._shapes.append(Shape(name, (kept[0], *holes), closed, **details))

    def finish(self, unit: str, doubt: str = "", notes: Sequence[str] = ()) -> ShapeFile:
        if self._too_few:
            others = f" and {len(self._too_few) - 1:,} more" * (len(self._too_few) > 1)
            left_out = (
                f"{self.file_name}: “{self._too_few[0]}”{others} cannot be used, since an outline "
                "needs three different corners and a line two."
            )
            notes = [*notes, left_out]
        if not self._shapes:
            nothing = f"{self.file_name} holds no outline or line. Draw the plot as a polygon."
            raise InputError(" ".join([nothing, *notes]))
        shared, seen = Counter(shape.name for shape in self._shapes), Counter[str]()
        shapes = []
        for shape in self._shapes:
            seen[shape.name] += 1
            number = f" #{seen[shape.name]}" * (shared[shape.name] > 1)
            shapes.append(replace(shape, label=shape.name + number))
        return ShapeFile(self.file_name, tuple(shapes), unit, doubt, tuple(notes))


def _without_repeats(ring: Array) -> Array:
    return ring[np.r_[True, (ring[1:] != ring[:-1]).any(axis=1)]] if len(ring) else ring


def _ends_meet(ring: Array) -> bool:
    return len(ring) > 1 and bool((ring[0] == ring[-1]).all())


def beyond_degrees(file: ShapeFile) -> tuple[Shape, Array] | None:
    """Return the first point that cannot be a longitude and a latitude, with its shape."""
    for shape in file.shapes:
        for ring in shape.rings:
            if (beyond := (np.abs(ring) > (180, 90)).any(axis=1)).any():
                return shape, ring[beyond.argmax()]
    return None


def refuse_beyond_degrees(file: ShapeFile) -> ShapeFile:
    if found := beyond_degrees(file):
        shape, (x, y) = found
        remedy = "Export the file in WGS 84 (EPSG:4326)."
        if abs(x) <= 90 and abs(y) <= 180:
            remedy = "Its coordinates seem swapped: the longitude must come first."
        raise InputError(
            f"{file.name}, “{shape.label}”: ({x:.10g}, {y:.10g}) is not a longitude and a "
            f"latitude. {remedy}"
        )
    return file
