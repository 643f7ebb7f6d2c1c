"""A population of designs as geometry: each array has one entry a design.

A rack gives the :class:`RowGrid` and the faces, and placing gives the :class:`Tables`. The energy
models read them as a :class:`RowField` of subarrays. The rows' frame is that of :mod:`rows`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import Any, NamedTuple, TypeVar

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.physics.geometry import mirror, rows, tracking
from pvdesigner.physics.geometry.rows import Values

_PerDesign = TypeVar("_PerDesign", "RowGrid", "Face")
STAND_OFF_M = 0.1
"""From a roof face to its flush modules, along the normal."""


@dataclass(frozen=True)
class RowGrid:
    """The parallel bands of ground that rows take, seen from above."""

    rows: Array
    pitch_m: Array
    footprint_m: Array
    """A band's width: that of a tracker lying flat, or of both faces of a dome."""
    azimuth_deg: Array
    """The bearing across the rows, toward the front row."""

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def gap_m(self) -> Array:
        return self.pitch_m - self.footprint_m

    @property
    def depth_m(self) -> Array:
        """From the front of the first band to the back of the last."""
        return (self.rows - 1) * self.pitch_m + self.footprint_m


class Stance(Enum):
    """How a face stands in its band."""

    FIXED = auto()
    """With its lower edge at the front of the band, and the next row's back ahead of it."""
    DOME_FRONT = auto()
    """The same, but it looks across a valley at a face like itself. Its back is closed."""
    DOME_BACK = auto()
    """That other face, with its lower edge at the back of the band."""
    TRACKING = auto()
    """It turns about its middle, to the sun."""
    BACKTRACKING = auto()
    """It does so too, but turns back where it would shade the next row."""


@dataclass(frozen=True)
class Face:
    """A plane of modules that every row has."""

    slant_m: Array
    tilt_deg: Array
    """For a face that turns, the limit to either side."""
    clearance_m: Array
    """The height of the lower edge; for a face that turns, the lowest that it comes."""
    stance: Stance = Stance.FIXED
    reflectance: float | None = None
    """That of a mirror from the top of the row ahead to this face's foot, if there is one."""

    @property
    def turns(self) -> bool:
        return self.stance in (Stance.TRACKING, Stance.BACKTRACKING)

    @property
    def in_dome(self) -> bool:
        return self.stance in (Stance.DOME_FRONT, Stance.DOME_BACK)

    def azimuth_deg(self, grid: RowGrid) -> Array:
        """Return the bearing that it faces at a positive tilt."""
        return grid.azimuth_deg + 180 * (self.stance is Stance.DOME_BACK)

    def opening_m(self, grid: RowGrid) -> Array:
        """Return how far ahead of its upper edge the next upper edge is, which shades it."""
        if self.in_dome:
            return grid.gap_m + 2 * rows.pitch_m(self.slant_m, self.tilt_deg, 0.0)
        return grid.pitch_m

    def pivot_m(self, slope_deg: Values) -> Array:
        """Return the height at which it is held: that of its lower edge, or of its hub."""
        if self.turns:
            return self.clearance_m + tracking.swing_m(self.slant_m, self.tilt_deg, slope_deg)
        return self.clearance_m

    def top_m(self, slope_deg: Values) -> Array:
        """Return the greatest height of its upper edge."""
        if self.turns:
            return 2 * self.pivot_m(slope_deg) - self.clearance_m
        return rows.top_height_m(self.slant_m, self.tilt_deg, self.clearance_m)


@dataclass(frozen=True)
class Tables:
    """What is built on a surface, summed over the rows."""

    rows: Array
    """How many rows are built."""
    length_m: Array
    """All modules end to end, without any gaps between them."""
    front_share: Array
    """The share of that length which has no row ahead. By symmetry as much has none behind."""
    ends: Array
    """Shape (8, designs): how the rows' ends are staggered, for ``rows.shaded_length_share``.

    Four pairs of (ends per metre of shaded row, metres by which they stick out past the row
    ahead): two groups of left ends, then two of right ends.
    """
    land_m2: Array
    """The ground under the rows and the gaps between them."""
    shadow_share: Array | None = None
    """The share of the modules that a square shadow spoils. It spoils more than it covers, as it
    reaches across small gaps. ``ends`` are those of this share."""
    solid_share: Array | float = 1.0
    """The part of that which it really covers."""
    sky_share: Array | None = None
    """The share of its endless neighbour's shade from the sky that a row really gets. Where this
    and ``shadow_share`` are None, both are the share with a row ahead."""
    removed: Array | None = None
    """Shape (designs, faces): the single modules that were taken out by hand."""

    @property
    def inner_share(self) -> Array:
        """The share of the panels that have a row ahead of them."""
        return np.clip(1 - self.front_share, 0, 1)


class Shade(NamedTuple):
    """What obstacles and the far horizon do to each design.

    The factors apply to the chain's records, which have already lost the sun behind the horizon.
    """

    beam: Array
    """Shape (designs, faces, 2, patches): the share of the beam that is kept while the sun is in
    each patch of sky, as light and as usable light."""
    sky: Array
    """Shape (designs, faces, 2): the same for the sky's light, at any hour."""
    hills: Array
    """A further factor on that, as the records have the sky dimmed evenly, not where hills are."""
    past_obstacles: Array
    """The share of the year's light that obstacles leave, which the ground and the back keep."""
    open_plane: Array
    """What turns the light on an open plane into that of one with no horizon."""
    loss: Array
    """The share of the year's usable light that both take."""
    patches: Array
    """For all designs alike: the patch that holds the sun in each of the weather's records."""
    terrain: Array | None = None
    """Shape (designs, subarrays, 1 + patches): the further shares of the sky's light, and of the
    beam from each patch, that the site's own hills leave."""
    swing: Array | None = None
    """For trackers, as in :class:`Kept`."""

    def of_hills(self) -> "Shade":
        """Return the same without the obstacles and the terrain."""
        beam, sky, past = map(np.ones_like, (self.beam, self.sky, self.past_obstacles))
        return self._replace(beam=beam, sky=sky, past_obstacles=past, terrain=None, swing=None)


@dataclass(frozen=True)
class Subarray:
    """Modules that share a pose, and so their light. It is scored as even rows on one plane.

    Fixed rows and trackers are one subarray, domes two, and a hip roof four.
    """

    grid: RowGrid
    face: Face
    tables: Tables
    """All that carry its face."""
    slope_deg: Values = 0.0
    """How steeply the ground rises from the front row to the back."""
    face_index: int = 0
    """Subarrays with the same number share their strings, as the slopes of one hillside do."""
    share: Values = 1.0
    """Its part of the modules of that face."""
    slope_class: int = 0
    """Which of a hillside's classes of slope it stands for."""
    axis_deg: Values = 0.0
    """How steeply the rows rise along their length, to the right as they look out."""
    unevenness: Values = 0.0
    """The mean rise over run by which neighbouring trackers miss the slope that they assume."""

    @property
    def azimuth_deg(self) -> Array:
        return self.face.azimuth_deg(self.grid)

    @property
    def pivot_m(self) -> Array:
        return self.face.pivot_m(self.slope_deg)

    @property
    def area_m2(self) -> Array:
        return self.share * self.tables.length_m * self.face.slant_m

    @property
    def mirror_m2(self) -> Array:
        face, tables = self.face, self.tables
        if face.reflectance is None:
            return np.zeros(len(self.grid))
        across = mirror.length_m(face.slant_m, face.tilt_deg, self.grid.gap_m)
        return self.share * across * tables.length_m * tables.inner_share


@dataclass(frozen=True)
class RowField:
    """What the energy models score. Its subarrays all turn or all stand still."""

    subarrays: tuple[Subarray, ...]
    grid: RowGrid
    tables: Tables
    slope_deg: float
    """These three describe the rack as a whole, for its limits and results."""
    designs: Columns = field(default_factory=dict)
    """The variables that it was built from, of which some are not geometry."""
    shade: Shade | None = None

    def __len__(self) -> int:
        return len(self.grid)

    @property
    def by_face(self) -> tuple[Subarray, ...]:
        """One subarray for each ``face_index``, in order."""
        return tuple({it.face_index: it for it in self.subarrays}.values())

    @property
    def faces(self) -> tuple[Face, ...]:
        return tuple(it.face for it in self.by_face)

    @property
    def turns(self) -> bool:
        return any(it.face.turns for it in self.subarrays)

    @property
    def has_mirrors(self) -> bool:
        return any(it.face.reflectance is not None for it in self.subarrays)

    @property
    def slant_m(self) -> Array:
        """Of all faces of a row together."""
        return np.sum([face.slant_m for face in self.faces], axis=0)

    @property
    def area_m2(self) -> Array:
        """The panels' surface."""
        return np.sum([it.area_m2 for it in self.subarrays], axis=0)

    @property
    def mirror_m2(self) -> Array:
        return np.sum([it.mirror_m2 for it in self.subarrays], axis=0)

    @property
    def inner_share(self) -> Array:
        return self.tables.inner_share

    def mean(self, of: Callable[[Subarray], Array]) -> Array:
        """Return the mean of a quantity over each design's panels."""
        if len(self.subarrays) == 1:
            return of(self.subarrays[0])
        weights = [np.maximum(it.area_m2, 1e-30) for it in self.subarrays]
        return np.average([of(it) for it in self.subarrays], axis=0, weights=weights)


def even_field(
    grid: RowGrid,
    faces: tuple[Face, ...],
    tables: Tables,
    slope_deg: float,
    designs: Columns | None = None,
    shade: Shade | None = None,
) -> RowField:
    """Describe rows on one plane, of which each has all these faces."""
    subarrays = tuple(Subarray(grid, face, tables, slope_deg, at) for at, face in enumerate(faces))
    return RowField(subarrays, grid, tables, slope_deg, designs or {}, shade)


def some_designs(whole: _PerDesign, some: slice) -> _PerDesign:
    """Return a part of a population."""
    arrays: dict[str, Any] = {
        name: it[some] for name, it in vars(whole).items() if isinstance(it, np.ndarray)
    }
    return replace(whole, **arrays)


def join_tables(parts: Sequence[Tables]) -> Tables:
    """Put the parts of a population together again."""
    return Tables(
        **{
            name: np.concatenate([getattr(it, name) for it in parts], axis=int(name == "ends"))
            for name in vars(parts[0])
        }
    )


def join_shades(parts: Sequence[Shade]) -> Shade:
    by_design = zip(*(it[:-3] for it in parts), strict=True)
    swings = [it.swing for it in parts if it.swing is not None]
    swing = np.concatenate(swings) if swings else None
    return Shade._make((*map(np.concatenate, by_design), parts[0].patches, None, swing))


def equal_rows(grid: RowGrid, row_length_m: Array) -> Tables:
    """Describe rows of one length that stand squarely behind each other."""
    length = grid.rows * row_length_m
    front_share = row_length_m / np.maximum(length, 1e-9)
    ends = rows.equal_row_ends(row_length_m)
    return Tables(grid.rows, length, front_share, ends, row_length_m * grid.depth_m)
