"""The ``mounting`` section: the kind of rack and the bounds of its design variables."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, ClassVar, Literal, Self

from pydantic import model_validator

from pvdesigner.base.errors import InputError
from pvdesigner.project.fields import NOT_OFF, Inputs, Off, Range, Section, WholeRange, setting
from pvdesigner.project.setting_out import has_tables, is_set_out, slant_m, table_strings

MAX_ROWS = 10_000
_ELECTRICAL = {"model.kind": ("electrical",)}
_POLYGON = {"plot.shape": ("polygon",)}
_FREE_TO_TURN = {"plot.row_direction": ("turned", None)}
_EDGE = "“edge” lays the rows parallel to the plot's longest side, or square to it."
_INSTEAD_OF_GAP = "If given, it replaces the range of the gap."
_LOWER_EDGE = "The height of a row's lower edge above the ground."


class RackSettings(Section):
    """What the settings of every kind of rack have in common."""

    kind: str
    offset: Range = setting(
        (0.0, 1.0),
        "Offset",
        "How far the first row stands behind the plot's foremost point, in pitches. It shifts all "
        "rows, and so changes how many modules fit.",
        low=0,
        high=1,
        advanced=True,
        when=_POLYGON,
    )
    max_shade_pct: Range = setting(
        (2.0, 100.0),
        "Shade limit",
        "A table is left out if obstacles take more than this share of its usable light in a year.",
        unit="%",
        low=0,
        high=100,
        only_if=lambda project: bool(project.get("plot.obstacles")),
    )
    table_strings: tuple[int, ...] | Off = setting(
        "off",
        "Strings per table",
        "The lengths of table that can be ordered, in whole strings, such as 2, 1. The longest go "
        "first, and shorter ones fill the ends of the rows.",
        low=1,
        high=20,
        only_if=lambda project: is_set_out(project) and project.wired,
    )
    table_modules: int = setting(
        1,
        "Modules per table",
        "The modules along a row that are built or left out together.",
        low=1,
        high=500,
        when=_POLYGON,
        only_if=lambda project: not table_strings(project),
    )
    table_gap_m: float = setting(
        0.0,
        "Gap between tables",
        "The clear distance between two tables of a row.",
        unit="m",
        low=0,
        high=100,
        only_if=has_tables,
    )
    road_every_m: float | Off = setting(
        "off",
        "Road every",
        "Straight service roads cross the rows, at most this far apart. The block between two "
        "roads is as long as the whole tables that fit.",
        unit="m",
        low=10,
        high=20_000,
        only_if=is_set_out,
    )
    road_width_m: float = setting(
        5.0,
        "Road width",
        "The clear width of a service road.",
        unit="m",
        low=0.1,
        high=50,
        when={"mounting.road_every_m": NOT_OFF},
        only_if=is_set_out,
    )
    alignment: Literal["grid", "free"] = setting(
        "grid",
        "Alignment",
        "With common columns, rails and aisles run straight through all rows. Centring each "
        "length of row on its own can fit a few more modules.",
        choices={"grid": "Common columns", "free": "Each row centred"},
        advanced=True,
        only_if=is_set_out,
    )
    module_gap_m: float = setting(
        0.02,
        "Gap between modules",
        "The room for clamps, along the row and up the slant.",
        unit="m",
        low=0,
        high=0.5,
        advanced=True,
        only_if=is_set_out,
    )
    min_group_modules: int = setting(
        1,
        "Smallest group",
        "An island with fewer modules is left out. Modules are neighbours if they stand side by "
        "side, or in line in neighbouring rows.",
        unit="modules",
        low=1,
        high=10_000,
        advanced=True,
        only_if=is_set_out,
    )
    open_back: ClassVar[bool] = True
    """Whether light reaches the back of the modules."""
    usual_cooling: ClassVar[str] = "free-standing"
    has_rows: ClassVar[bool] = True
    """Whether tables stand in rows of their own, and do not lie on the surface."""

    @model_validator(mode="after")
    def _can_be_set_out(self) -> Self:
        if self.table_strings == ():
            raise InputError("the list is empty. Give lengths, or “off”.", "mounting.table_strings")
        if self.road_every_m != "off" and self.road_every_m <= self.road_width_m:
            raise InputError(
                f"roads that are {self.road_width_m:g} m wide leave no room between them. Set "
                "them farther apart.",
                "mounting.road_every_m",
            )
        return self

    @property
    def label(self) -> str:
        return dict(self.settings())["kind"].choices[self.kind]

    def facing(self, along_edge: bool) -> object:
        """Return something that is equal for two racks only if their rows run the same way."""
        return "edge" if along_edge else getattr(self, "azimuth_deg", self.kind)

    def check(self, project: Inputs) -> None:
        """Refuse, with an InputError, other settings that this rack cannot work with."""


class SpacedRack(RackSettings):
    """A rack whose rows are spaced by a gap, a pitch or a ground coverage ratio."""

    if TYPE_CHECKING:  # Each kind declares these where they belong among its own settings.
        gap_m: Range
        pitch_m: Range | Off
        ground_coverage_ratio: Range | Off
    faces: ClassVar[int] = 1

    @property
    def is_spaced_by_gap(self) -> bool:
        return self.pitch_m == self.ground_coverage_ratio == "off"

    def row_shapes(self, project: Inputs) -> tuple[Sequence[float], ...]:
        """Return the extremes of a face's slant height, its tilt at rest and the ridge gap."""
        raise NotImplementedError


def kind_setting(kind: str, label: str) -> Any:
    return setting(
        kind, "Rack", "The kind of rack that carries the modules.", choices={kind: label}
    )


def _rows(default: WholeRange | str, what: str) -> Any:
    help = f"How many {what} the search may use. “auto” is from one to as many as can fit."
    return setting(default, "Rows", help, low=1, high=MAX_ROWS, choices={"auto": "As many as fit"})


def _modules_high(default: WholeRange, label: str, help: str) -> Any:
    return setting(default, label, help, low=1, high=12, when=_ELECTRICAL)


def _tilt(default: Range) -> Any:
    details = {"unit": "°", "low": 0, "high": 90, "overridden_by": ("mounting.tilt_choices_deg",)}
    return setting(default, "Tilt", "0° is flat and 90° upright.", **details)


def _catalogue() -> Any:
    help = "If the rack comes in set tilts, list them. They replace the range of tilt."
    return setting((), "Catalogue tilts", help, unit="°", low=0, high=90, advanced=True)


def _gap(default: Range, help: str) -> Any:
    spacings = ("mounting.pitch_m", "mounting.ground_coverage_ratio")
    return setting(default, "Gap", help, unit="m", low=0, high=1000, overridden_by=spacings)


def _pitch() -> Any:
    help = f"From one row to the same place on the next. {_INSTEAD_OF_GAP}"
    return setting("off", "Pitch", help, unit="m", low=0.01, high=1000)


def _coverage() -> Any:
    help = "Ground coverage ratio: the slant height of a row's modules over the pitch, such as 0.4."
    return setting("off", "GCR", f"{help} {_INSTEAD_OF_GAP}", low=0.01, high=2)


def _slants_m(modules_high: WholeRange, project: Inputs) -> list[float]:
    return [slant_m(project, count) for count in modules_high]


def _bearings(default: Range | str, label: str, help: str, **details: Any) -> Any:
    details |= {"unit": "°", "low": 0, "high": 360, "wraps": True, "when": _FREE_TO_TURN}
    return setting(default, label, help, **details)


def _clearance(default: Range, help: str) -> Any:
    return setting(default, "Clearance", help, unit="m", low=0, high=20)


class FixedRack(SpacedRack):
    kind: Literal["fixed"] = kind_setting("fixed", "Fixed tilt")
    rows: WholeRange | Literal["auto"] = _rows((1, 10), "parallel rows")
    height_m: Range = setting(
        (0.2, 2.0),
        "Slant height",
        "A row's size from its lower to its upper edge, along the panel.",
        unit="m",
        low=0.01,
        high=50,
        when={"model.kind": ("incident",)},
    )
    modules_high: WholeRange = _modules_high(
        (1, 2), "Modules high", "Modules stacked up the slant of a row."
    )
    tilt_deg: Range = _tilt((0.0, 90.0))
    tilt_choices_deg: tuple[float, ...] = _catalogue()
    gap_m: Range = _gap((0.8, 2.5), "The clear horizontal distance between one row and the next.")
    pitch_m: Range | Off = _pitch()
    ground_coverage_ratio: Range | Off = _coverage()
    azimuth_deg: Range | Literal["equator", "edge"] = _bearings(
        "equator",
        "Azimuth",
        "The bearings that the rows may face, clockwise from the first to the second: east 90°, "
        f"south 180°. “equator” is 45° to either side of the equator's bearing. {_EDGE}",
        choices={"equator": "Equator ± 45°", "edge": "Square to the plot"},
    )
    clearance_m: Range = _clearance((0.5, 2.0), _LOWER_EDGE)
    mirrors: bool = setting(
        False,
        "Booster mirrors",
        "A flat mirror runs from the top of each row down to the foot of the row behind.",
        advanced=True,
        when=_ELECTRICAL,
    )
    mirror_reflectance: float = setting(
        0.8,
        "Mirror reflectance",
        "The share of the light that a mirror throws on: about 0.8 for new aluminium laminate.",
        low=0,
        high=1,
        advanced=True,
        when={"mounting.mirrors": (True,)},
    )

    def row_shapes(self, project: Inputs) -> tuple[Sequence[float], ...]:
        in_modules = project.model.has_modules
        slants = _slants_m(self.modules_high, project) if in_modules else self.height_m
        return slants, self.tilt_choices_deg or self.tilt_deg, (0,)

    def check(self, project: Inputs) -> None:
        if not self.mirrors:
            return
        key, remedy = "mounting.mirrors", "turn the mirrors off"
        _need_electrical_model(project, "mirrors need", remedy, key)
        _need_level_ground(project, "mirrors need", remedy, key)
        if project.plot.shape == "polygon":
            raise InputError(f"mirrors need a rectangular plot. Choose one, or {remedy}.", key)
        if project.module.bifaciality > 0:
            raise InputError(
                "a mirror would cover the back of a bifacial module. Set module.bifaciality to 0, "
                f"or {remedy}.",
                key,
            )


class TrackerRack(SpacedRack):
    kind: Literal["tracker"] = kind_setting("tracker", "Tracker")
    rows: WholeRange | Literal["auto"] = _rows("auto", "parallel trackers")
    modules_high: WholeRange = _modules_high(
        (1, 2), "Modules across", "Modules side by side across the axis: 1 for 1P and 2 for 2P."
    )
    gap_m: Range = _gap((2.0, 10.0), "The clear distance between rows while they lie flat.")
    pitch_m: Range | Off = _pitch()
    ground_coverage_ratio: Range | Off = _coverage()
    max_rotation_deg: Range = setting(
        (60.0, 60.0),
        "Rotation limit",
        "How far a row can turn to either side.",
        unit="°",
        low=0,
        high=90,
    )
    axis_azimuth_deg: Range = _bearings(
        (180.0, 180.0), "Axis", "The bearing of the level axis: 180° is north to south."
    )
    clearance_m: Range = _clearance(
        (0.5, 1.5), "The lowest that an edge comes above the ground. It sets the hub's height."
    )
    backtracking: bool = setting(
        True, "Backtracking", "Under a low sun the rows turn back, so that none shades the next."
    )

    def facing(self, along_edge: bool) -> object:
        return "side" if along_edge else tuple((axis + 90) % 360 for axis in self.axis_azimuth_deg)

    def row_shapes(self, project: Inputs) -> tuple[Sequence[float], ...]:
        return _slants_m(self.modules_high, project), (0,), (0,)

    def check(self, project: Inputs) -> None:
        _need_electrical_model(project, "trackers need", "use a fixed rack", "mounting.kind")
        _refuse_shade_free_hours(project, "trackers")


class EastWestRack(SpacedRack):
    open_back, faces = False, 2

    kind: Literal["east-west"] = kind_setting("east-west", "East-west")
    rows: WholeRange | Literal["auto"] = _rows("auto", "domes, each of two faces,")
    modules_high: WholeRange = _modules_high(
        (1, 1), "Modules high", "Modules stacked up the slant of each face."
    )
    tilt_deg: Range = _tilt((10.0, 20.0))
    tilt_choices_deg: tuple[float, ...] = _catalogue()
    gap_m: Range = _gap((0.3, 1.0), "The valley between the lower edges of two domes.")
    pitch_m: Range | Off = _pitch()
    ground_coverage_ratio: Range | Off = _coverage()
    ridge_gap_m: Range = setting(
        (0.05, 0.05),
        "Ridge gap",
        "The distance between the upper edges of a dome's two faces.",
        unit="m",
        low=0,
        high=10,
        advanced=True,
    )
    azimuth_deg: Range | Literal["edge"] = _bearings(
        (45.0, 135.0),
        "Azimuth",
        "The bearings that the first face may have, clockwise from the first to the second: east "
        f"is 90°. The second face looks the opposite way. {_EDGE}",
        choices={"edge": "Square to the plot"},
    )
    clearance_m: Range = _clearance((0.1, 0.1), _LOWER_EDGE)

    def row_shapes(self, project: Inputs) -> tuple[Sequence[float], ...]:
        tilts = self.tilt_choices_deg or self.tilt_deg
        return _slants_m(self.modules_high, project), tilts, self.ridge_gap_m

    def check(self, project: Inputs) -> None:
        need, remedy = "an east-west rack needs", "use a fixed rack"
        _need_electrical_model(project, need, remedy, "mounting.kind")
        _need_level_ground(project, need, remedy, "mounting.kind")
        _refuse_shade_free_hours(project, "east-west racks")


def _need_electrical_model(project: Inputs, need: str, remedy: str, key: str) -> None:
    if not project.model.has_modules:
        raise InputError(
            f"{need} the electrical model. Set model.kind to “electrical”, or {remedy}.", key
        )


def _need_level_ground(project: Inputs, need: str, remedy: str, key: str) -> None:
    if project.get("plot.slope_deg"):
        raise InputError(f"{need} level ground. Set plot.slope_deg to 0, or {remedy}.", key)


def _refuse_shade_free_hours(project: Inputs, racks: str) -> None:
    if project.limits.shade_free_hours != "off":
        raise InputError(
            f"this rule is for fixed rows, and says nothing of what {racks} lose. Turn it off, "
            "and limit the shading loss instead (limits.shading_loss_pct).",
            "limits.shade_free_hours",
        )
