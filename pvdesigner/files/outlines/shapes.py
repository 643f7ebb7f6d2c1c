"""What every reader of outlines returns, and the limits that they share."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.base.tables import parse_number
from pvdesigner.files.geodesy import to_metres
from pvdesigner.files.outlines.units import UNITS, DrawingFrame
from pvdesigner.project.polygon import Point

MAX_FILE_BYTES = 100_000_000
MAX_FILE_SHAPES = 200_000
MAX_FILE_VERTICES = 2_000_000
MAX_NESTING = 32
"""Of blocks in a drawing, and of collections in a map."""
DEGREES = "degrees"
_LONGEST_NAME = 200
_NAME_KEYS = ("name", "title", "label", "layer")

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
    """The centre and the radius, if it stands for a circle. On a map the radius is in metres."""
    label: str = ""
    """The name, with a number if others share it."""

    @property
    def height_m(self) -> float | None:
        return self.sizes_m.get("height_m")

    @property
    def width_m(self) -> float | None:
        return None if self.closed else self.sizes_m.get("width_m")


class Anchor(NamedTuple):
    """A point of a drawing whose place on Earth is known."""

    point: Point
    place_deg: Point
    """Its latitude and longitude."""


class Stated(NamedTuple):
    """What a file says about its coordinates."""

    unit: str | None = None
    crs: str = ""
    """A projection, as the file names it."""
    is_map: bool = False
    """The format is one of maps, whose numbers are degrees unless it says otherwise."""
    is_plan: bool = False
    """It names its axes as the plan does, so its y axis may be taken for true north."""
    bearing_deg: float | None = None
    """Of the y axis."""
    anchor: Anchor | None = None


@dataclass(frozen=True, eq=False)
class ShapeFile:
    name: str
    shapes: tuple[Shape, ...]
    unit: str
    """``DEGREES`` for longitude and latitude on WGS 84, or else a key of ``UNITS``."""
    doubt: str = ""
    """Why the user must choose the unit. Until then ``unit`` is metres."""
    notes: tuple[Notice, ...] = ()
    stated: Stated = field(default_factory=Stated)
    grid_doubt: str = ""
    """Why the user must name the projection, or else say where north is."""
    grid: DrawingFrame = field(default_factory=DrawingFrame)
    """The projection and the unit from which the shapes were turned into degrees, if any."""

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


def described(properties: Mapping[str, Any]) -> dict[str, Any]:
    """Return the role and the sizes that a feature's properties give, as keywords of Shape."""
    known = {str(key).lower(): value for key, value in properties.items()}
    known.setdefault("height_m", known.get("height"))
    known.setdefault("width_m", known.get("width"))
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
        self._refuse_over(self._vertices + vertices, MAX_FILE_VERTICES, "vertices")
        self.count_features(len(self._shapes) + shapes)

    def count_features(self, total: int) -> None:
        self._refuse_over(total, MAX_FILE_SHAPES, "shapes")

    def _refuse_over(self, total: int, limit: int, noun: str) -> None:
        if total > limit:
            raise InputError(
                f"{self.file_name} has more than the limit of {limit:,} {noun}. Export only the "
                "site and what stands around it."
            )

    def feature(
        self, properties: Mapping[str, Any], number: int, layer: str = ""
    ) -> tuple[str, dict[str, Any]]:
        """Return the name of a map's feature, and the keywords for :meth:`add`."""
        words = {key.lower(): it for key, it in properties.items() if isinstance(it, str | int)}
        names = (str(words.get(key, "")).strip() for key in _NAME_KEYS)
        title = next(filter(None, names), layer or f"Shape {number}")
        details = {"layer": str(words.get("layer", layer)), "feature": number}
        return title, described(properties) | details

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

    def finish(self, stated: Stated, notes: Sequence[Notice] = ()) -> ShapeFile:
        """Return the shapes in the file's own numbers, which ``coordinates.settle`` interprets."""
        if self._too_few:
            others = f" and {len(self._too_few) - 1:,} more" if len(self._too_few) > 1 else ""
            fact = (
                f"{self.file_name}: “{self._too_few[0]}”{others} cannot be used, since an outline "
                "needs three different corners and a line two."
            )
            notes = [*notes, Notice("shape-left-out", fact)]
        if not self._shapes:
            nothing = f"{self.file_name} holds no outline or line. Draw the plot as a polygon."
            raise InputError(" ".join([nothing, *notes]))
        shared, seen = Counter(shape.name for shape in self._shapes), Counter[str]()
        shapes = []
        for shape in self._shapes:
            seen[shape.name] += 1
            number = f" #{seen[shape.name]}" if shared[shape.name] > 1 else ""
            shapes.append(replace(shape, label=shape.name + number))
        return ShapeFile(self.file_name, tuple(shapes), "m", "", tuple(notes), stated)


def _without_repeats(ring: Array) -> Array:
    return ring[np.r_[True, (ring[1:] != ring[:-1]).any(axis=1)]] if len(ring) else ring


def _ends_meet(ring: Array) -> bool:
    return len(ring) > 1 and bool((ring[0] == ring[-1]).all())
