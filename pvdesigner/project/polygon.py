"""The ``plot`` section of a real site: outlines, keep-outs and obstacles.

Coordinates are in metres, x east and y true north. An outline does not repeat its first corner.
"""

import math
from collections.abc import Iterator, Mapping
from numbers import Real
from typing import Annotated, Any, ClassVar, Literal, NamedTuple, Self, TypeAlias

from pydantic import BeforeValidator, Field, ValidationError, field_validator, model_validator

from pvdesigner.base.errors import InputError
from pvdesigner.project.fields import Section, setting
from pvdesigner.project.messages import explain
from pvdesigner.project.plot import SHAPE_HELP, SHAPES, PlotSettings

MAX_VERTICES = 50_000
"""Of all parts, keep-outs and obstacles together."""
MAX_WALLS = 20_000
"""The sides of all obstacles together."""
MAX_SHAPES = 2_000
"""Of each kind: parts, keep-outs and obstacles."""
MAX_MODULES = 1_000_000
MAX_SPAN_M = 20_000
MAX_COORDINATE_M = 100_000
MAX_HEIGHT_M = 1_000
MAX_DATUM_M = 10_000
"""With terrain, heights may count from sea level."""
MAX_PITCH_DEG = 80
CIRCLE_CORNERS = 16

Point: TypeAlias = tuple[float, float]
Points: TypeAlias = tuple[Point, ...]


def number_pair(given: Any, what: str = "[x, y] in metres") -> Point:
    """Return two finite numbers, or say that ``what`` was expected."""
    pair = given.tolist() if hasattr(given, "tolist") else given
    if isinstance(pair, list | tuple) and len(pair) == 2:
        numbers: list[Any] = [n for n in pair if isinstance(n, Real) and not isinstance(n, bool)]
        if len(numbers) == 2 and all(abs(n) < 1e300 for n in numbers):
            return float(numbers[0]), float(numbers[1])
    raise ValueError(f"cannot use {repr(given)[:60]}. Give {what}.")


def bearing_deg(start: Point, end: Point) -> float:
    """Return the compass bearing from one point to another."""
    return math.degrees(math.atan2(end[0] - start[0], end[1] - start[1])) % 360


def _point(given: Any) -> Point:
    x, y = number_pair(given)
    if max(abs(x), abs(y)) > MAX_COORDINATE_M:
        raise ValueError(
            f"({x:.12g}, {y:.12g}) is over {MAX_COORDINATE_M // 1000} km from the origin. Give "
            "metres from a point on the site, or import the drawing."
        )
    return x, y


def _line(given: Any) -> Points:
    points = given.tolist() if hasattr(given, "tolist") else given
    if not isinstance(points, list | tuple):
        raise ValueError("must be a list of points, such as [[0, 0], [30, 0], [30, 20]].")
    if len(points) > MAX_VERTICES:
        raise ValueError(f"has more than {MAX_VERTICES:,} points. Simplify the shape.")
    every = [_point(point) for point in points]
    kept = tuple(point for at, point in enumerate(every) if at == 0 or point != every[at - 1])
    if len(kept) < 2:
        raise ValueError("has too few different points. A line needs two and an outline three.")
    return kept


def _ring(given: Any) -> Points:
    points = _line(given)
    corners = points[:-1] if points[0] == points[-1] else points
    if len(corners) < 3:
        raise ValueError("has too few different corners. An outline needs at least three.")
    return corners


_Point: TypeAlias = Annotated[Point, BeforeValidator(_point)]
_Line: TypeAlias = Annotated[Points, BeforeValidator(_line)]
_Ring: TypeAlias = Annotated[Points, BeforeValidator(_ring)]
_Pair: TypeAlias = Annotated[Point, BeforeValidator(number_pair)]


def _name() -> Any:
    return setting("", "Name", "What the plan, the messages and the exports call it.")


def _length(label: str, help: str) -> Any:
    return setting(0.0, label, help, unit="m", low=0, high=1000)


class Plane(NamedTuple):
    """How much a surface rises for each metre east and north, and its height at the origin."""

    east: float
    north: float
    z_m: float

    def height_m(self, east_m: Any, north_m: Any) -> Any:
        return self.z_m + self.east * east_m + self.north * north_m


class Part(Section):
    """One piece of the plot, as seen from above: ground, or a face of a roof.

    With a height or a tilt, it is the top of a building with upright walls.
    """

    name: str = _name()
    outline: _Ring
    holes: tuple[_Ring, ...] = ()
    height_m: float = setting(
        0.0, "Height", "The height of its lowest corner.", unit="m", low=0, high=MAX_DATUM_M
    )
    tilt_deg: float = setting(0.0, "Pitch", "0° is level.", unit="°", low=0, high=MAX_PITCH_DEG)
    azimuth_deg: float = setting(
        180.0,
        "Falls toward",
        "The compass bearing down the slope: east 90°, south 180°.",
        unit="°",
        low=0,
        high=360,
    )

    @property
    def is_raised(self) -> bool:
        return self.height_m > 0 or self.tilt_deg > 0

    @property
    def plane(self) -> Plane:
        fall, turn = math.tan(math.radians(self.tilt_deg)), math.radians(self.azimuth_deg)
        east, north = -fall * math.sin(turn), -fall * math.cos(turn)
        return Plane(
            east, north, self.height_m - min(east * x + north * y for x, y in self.outline)
        )


class KeepOut(Section):
    """Ground that stays free of modules: an outline, a line or a circle."""

    name: str = _name()
    outline: _Ring | None = None
    line: _Line | None = None
    centre: _Point | None = None
    radius_m: float = _length("Radius", "The radius of a circle.")
    width_m: float = _length("Width", "The width of a line, such as a walkway or a wall.")
    margin_m: float = _length("Margin", "A further strip around it that stays free of modules.")

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if sum(form is not None for form in (self.outline, self.line, self.centre)) != 1:
            raise ValueError("give exactly one of “outline”, “line” and “centre”.")
        if (self.centre is not None) != (self.radius_m > 0):
            raise ValueError("a circle needs both a “centre” and a “radius_m” above 0.")
        if self.width_m > 0 and self.line is None:
            raise ValueError("only a “line” has a “width_m”. Use “margin_m” for a strip around it.")
        return self

    @property
    def points(self) -> Points:
        """The corners of its outline or circle, or the points of its line."""
        if self.centre is None:
            return self.outline or self.line or ()
        (x, y), radius = self.centre, self.radius_m
        turns = (2 * math.pi * corner / CIRCLE_CORNERS for corner in range(CIRCLE_CORNERS))
        return tuple((x - radius * math.sin(turn), y + radius * math.cos(turn)) for turn in turns)


class Obstacle(KeepOut):
    """A keep-out that is opaque and upright. It may stand outside the plot."""

    height_m: float = setting(
        ...,
        "Height",
        "The height of its top above the surface under its middle: a roof face, or the ground.",
        unit="m",
        low=0,
        high=MAX_HEIGHT_M,
    )


def _hidden(default: Any, label: str, help: str, **details: Any) -> Any:
    return setting(default, label, help, hidden=True, **details)


def _place(label: str, help: str, **details: Any) -> Any:
    """Two numbers pass for a range, but a point's x may be larger than its y."""
    return _hidden((0.0, 0.0), label, help, wraps=True, **details)


_FIRST_OUTLINE = ((0.0, 0.0), (30.0, 0.0), (30.0, 20.0), (0.0, 20.0))
_ENTRIES: dict[str, type[Section]] = {"parts": Part, "keep_outs": KeepOut, "obstacles": Obstacle}


class PolygonPlot(PlotSettings):
    has_tables = True

    slope_deg: ClassVar[float] = 0.0
    """Each of its parts has its own."""

    shape: Literal["polygon"] = setting("polygon", "Plot", SHAPE_HELP, choices=SHAPES)
    setback_m: float = _length("Setback", "The strip kept clear along every outline and hole.")
    origin_deg: _Pair | Literal["site"] = _hidden(
        "site",
        "Origin",
        "The latitude and longitude of the point (0, 0), or “site” for those of the site.",
        choices={"site": "The site"},
    )
    parts: tuple[Part, ...] = Field(default_factory=lambda: (Part(outline=_FIRST_OUTLINE),))
    keep_outs: tuple[KeepOut, ...] = ()
    obstacles: tuple[Obstacle, ...] = ()
    drawing_origin: _Pair = _place(
        "Origin in the drawing", "Where the imported drawing has the point (0, 0)."
    )
    drawing_unit: Literal["m", "cm", "mm", "ft", "us-ft", "in", "yd"] = _hidden(
        "m", "Unit of the drawing", "The imported drawing's unit."
    )
    drawing_bearing_deg: float = _hidden(
        0.0, "Bearing of the drawing", "The compass bearing of its y axis.", low=0, high=360
    )
    drawing_crs: str = _hidden(
        "", "Projection of the map", "The map projection of the imported plot, if it had one."
    )
    picture_path: str = _hidden("", "Picture", "A map or roof plan under the plan.", path=True)
    picture_pixel_m: float = _hidden(
        0.1, "Picture's scale", "The size of a pixel on the ground.", unit="m", low=1e-6, high=1000
    )
    picture_turn_deg: float = _hidden(
        0.0, "Picture's turn", "How far the picture is turned clockwise.", unit="°", low=0, high=360
    )
    picture_corner: _Pair = _place(
        "Picture's place", "Where the picture's top left corner lies.", unit="m"
    )

    @model_validator(mode="before")
    @classmethod
    def _name_each_entry(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        return {k: _entries(k, v) if k in _ENTRIES else v for k, v in given.items()}

    @field_validator("origin_deg")
    @classmethod
    def _on_earth(cls, origin: Point | str) -> Point | str:
        if isinstance(origin, tuple) and (abs(origin[0]) > 90 or abs(origin[1]) > 180):
            raise ValueError("give the latitude, -90° to 90°, then the longitude, -180° to 180°.")
        return origin

    @model_validator(mode="after")
    def _within_limits(self) -> Self:
        if not self.parts:
            raise InputError("the plot has no outline. Draw or import one.", "plot.parts")
        walls = sum(len(obstacle.points) for obstacle in self.obstacles)
        if walls > MAX_WALLS:
            raise InputError(
                f"they have {walls:,} corners, and the limit is {MAX_WALLS:,}. Simplify them, or "
                "draw a group of trees as one outline.",
                "plot.obstacles",
            )
        vertices = walls + sum(map(len, self.rings())) + sum(len(k.points) for k in self.keep_outs)
        if vertices > MAX_VERTICES:
            raise InputError(
                f"the shapes have {vertices:,} corners, and the limit is {MAX_VERTICES:,}. "
                "Simplify them.",
                "plot.parts",
            )
        x, y = zip(*(corner for part in self.parts for corner in part.outline), strict=True)
        if (span_m := max(max(x) - min(x), max(y) - min(y))) > MAX_SPAN_M:
            raise InputError(
                f"the plot is {span_m / 1000:,.1f} km across, and the limit is "
                f"{MAX_SPAN_M // 1000} km. Check that its coordinates are in metres.",
                "plot.parts",
            )
        return self

    @property
    def has_roofs(self) -> bool:
        return any(part.is_raised for part in self.parts)

    def rings(self) -> Iterator[Points]:
        """Yield the outline and the holes of each part."""
        return (ring for part in self.parts for ring in (part.outline, *part.holes))


def _entries(name: str, given: Any) -> tuple[Section, ...]:
    key, kind = f"plot.{name}", _ENTRIES[name]
    if not isinstance(given, list | tuple):
        raise InputError(f"must be a list of tables, each under the heading [[{key}]].", key)
    if len(given) > MAX_SHAPES:
        raise InputError(f"has more than {MAX_SHAPES:,} entries. Remove or join some.", key)
    return tuple(_entry(kind, it, f"{key}[{number}]") for number, it in enumerate(given, 1))


def _entry(kind: type[Section], given: Any, key: str) -> Section:
    if type(given) is kind:
        return given
    if not isinstance(given, Mapping):
        raise InputError("must be a table of keys, such as { outline = [[0, 0], …] }.", key)
    try:
        return kind.model_validate(given)
    except ValidationError as error:
        fault = error.errors()[0]
        if not fault["loc"]:
            raise InputError(str(fault["ctx"]["error"]), key) from None
        if fault["type"] == "missing":
            raise InputError("this key is missing. Add it.", f"{key}.{fault['loc'][0]}") from None
        raise explain(error, kind, key) from None
