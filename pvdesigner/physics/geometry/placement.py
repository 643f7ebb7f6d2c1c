"""One design on the ground, row by row, for drawing and export."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.geometry import rows, tracking
from pvdesigner.physics.geometry.field import Face, RowGrid, Stance
from pvdesigner.physics.geometry.footings import Footings
from pvdesigner.physics.geometry.rows import Values


class Places(NamedTuple):
    """Every place for a table, by band and then from left to right.

    A module's place reaches half a clamp gap past it on every side, and so does a table's.
    """

    row: Array
    left_m: Array
    length_m: Array
    loss: Array
    """The share of its usable light that a table loses to obstacles in a year."""
    built: Array

    def runs(self) -> tuple[Array, Array]:
        """Join the built tables that touch, into the ``row`` and ``segments`` of a SettingOut."""
        row, left, length = (part[self.built] for part in self[:3])
        starts = np.ones(len(row), bool)
        starts[1:] = (np.diff(row) > 0) | (np.diff(left) > length[:-1] + 1e-6)
        return row[starts], np.column_stack([left[starts], (left + length)[np.roll(starts, -1)]])


class Spots(NamedTuple):
    """Places for single modules, each counted from 0."""

    table: Array
    """Among the built tables."""
    column: Array
    """From the table's left end."""
    face: Array
    tier: Array


@dataclass(frozen=True)
class SettingOut:
    """Where one design's rows stand, in the rows' frame."""

    row: Array
    """The band of each unbroken run of modules, from 0 at the front, in rising order."""
    segments: Array
    """Shape (runs, 2): x of each run's left and right end. Within a band they go left to right."""
    front_y_m: float
    """y of the front of band 0."""
    boundary: tuple[Array, ...]
    """The rings of the plot's outline, each of shape (corners, 2)."""
    buildable: tuple[Array, ...]
    """The same for the ground that may be built on."""
    places: Places | None = None
    """None if each run is one table."""
    roads: Array = field(default_factory=lambda: np.empty((0, 2)))
    """Shape (roads, 2): x of each service road's left and right edge."""
    removed: Spots = field(default_factory=lambda: Spots(*np.empty((4, 0), int)))
    """The single modules that were taken out by hand."""
    footings: Footings | None = None
    """How the places stand on terrain or on roofs. Each run is then one table."""


class Standing(NamedTuple):
    """A face at one moment. Its first edge is the lower one at a positive tilt."""

    sin_tilt: float
    cos_tilt: float
    forward: float
    """1 if a positive tilt faces +y, and -1 if it faces the other way."""
    y_m: float
    z_m: float
    """The first edge, from the ground at the front of the band."""
    slant_m: float


@dataclass(frozen=True)
class Placement:
    """The grid and the faces hold one design. The ground passes through the frame's origin."""

    grid: RowGrid
    faces: tuple[Face, ...]
    setting_out: SettingOut
    slope_deg: float
    module_m: tuple[float, float] | None = None
    """The size of a module's place along the row and up the slant, if rows are made of modules."""
    bifacial: bool = False
    unwired: tuple[int, ...] = ()
    """How many places of each face stay empty, so that all strings are whole."""
    clamp_m: float = 0.0
    """The gap between modules, by which a place is larger than its module."""

    @property
    def tiers(self) -> int:
        """How many modules lie above each other on a face."""
        return max(round(self.faces[0].slant_m[0] / self.module_m[1]), 1) if self.module_m else 1

    @property
    def face_places(self) -> Array:
        """How many modules each face has room for, less those that were taken out by hand."""
        out = self.setting_out
        along = round(np.diff(out.segments).sum() / self.module_m[0]) if self.module_m else 0
        return self.tiers * along - np.bincount(out.removed.face, minlength=len(self.faces))

    @property
    def places(self) -> int:
        return int(self.face_places.sum())

    @property
    def tables(self) -> Places:
        """The tables that are built."""
        out = self.setting_out
        length_m = np.diff(out.segments)[:, 0]
        filled = length_m > (self.module_m[0] / 2 if self.module_m else 0)
        every = out.places or Places(out.row, out.segments[:, 0], length_m, 0 * length_m, filled)
        return Places(*(part[every.built] for part in every))

    @property
    def rows(self) -> Array:
        """The bands that hold modules."""
        return np.unique(self.setting_out.row)

    @property
    def roads(self) -> Array:
        """Shape (roads, 4, 2) on the map. Each reaches past all the rows that stand beside it."""
        out, near_m, corners = self.setting_out, self.tables.length_m.max(initial=0), []
        for left, right in out.roads:
            beside = (out.segments[:, 0] < right + near_m) & (out.segments[:, 1] > left - near_m)
            front = self.front_y_m(out.row[beside] if beside.any() else out.row)
            y = np.repeat([front.max(), front.min() - self.grid.footprint_m[0]], 2)
            corners.append(np.column_stack(self.to_map(np.array([right, left, left, right]), y)))
        return np.reshape(corners, (-1, 4, 2))

    @property
    def azimuth_deg(self) -> float:
        return float(self.grid.azimuth_deg[0])

    @property
    def pitch_m(self) -> float:
        return float(self.grid.pitch_m[0])

    def front_y_m(self, row: Array) -> Array:
        """Return y of the front of each of these bands. A band reaches from there toward -y."""
        return self.setting_out.front_y_m - self.pitch_m * row

    def ground_z_m(self, y_m: Values) -> Values:
        return rows.rise_m(-y_m, self.slope_deg)

    def standing(self, face: Face, ahead: float = 0.0, up: float = 0.0) -> Standing:
        """Return how a face stands under this sun. Without one, a tracker lies flat."""
        tilt, slant = np.radians(face.tilt_deg[0]), float(face.slant_m[0])
        sin, cos = float(np.sin(tilt)), float(np.cos(tilt))
        footprint, height = float(self.grid.footprint_m[0]), float(face.pivot_m(self.slope_deg)[0])
        if face.stance is Stance.DOME_BACK:
            return Standing(sin, cos, -1.0, -footprint, height + self.ground_z_m(-footprint), slant)
        if not face.turns:
            return Standing(sin, cos, 1.0, 0.0, height, slant)
        pitch = np.float64(self.pitch_m / slant)
        truly = float(face.stance is Stance.TRACKING or len(self.rows) < 2)
        rise = rows.rise_m(pitch, self.slope_deg)
        sun = np.float64(ahead), np.maximum(np.float64(up), 0)
        sin, cos = map(float, tracking.rotation(*sun, pitch, rise, sin, cos, truly))
        hub_z = height + self.ground_z_m(-footprint / 2)
        return Standing(
            sin, cos, 1.0, (slant * cos - footprint) / 2, hub_z - slant * sin / 2, slant
        )

    def on_face(self, standing: Standing, row: Array, share: Values) -> tuple[Array, Array]:
        """Return y and z of the points ``share`` of the way from the first edge to the second."""
        front, run = self.front_y_m(row), share * standing.slant_m
        y = front + standing.y_m - standing.forward * run * standing.cos_tilt
        return y, self.ground_z_m(front) + standing.z_m + run * standing.sin_tilt

    def to_map(self, x_m: Values, y_m: Values) -> tuple[Values, Values]:
        """Turn points of the rows' frame into metres east and north."""
        sin, cos = np.sin(np.radians(self.azimuth_deg)), np.cos(np.radians(self.azimuth_deg))
        return x_m * cos + y_m * sin, y_m * cos - x_m * sin

    def corners(
        self,
        standing: Standing,
        row: Array,
        left_m: Array,
        length_m: Array | float,
        low: Array | float = 0.0,
        height: Array | float = 1.0,
        sun: tuple[float, float, float] | None = None,
    ) -> Array:
        """Return (rectangles, 4, 3): the corners, on the map, of the modules in some places.

        ``low`` and ``height`` are shares of a face's tiers. The lower edge's two ends come first,
        and all run anticlockwise from above. On uneven ground each tracker turns to the ``sun``
        in its own way, so that is needed too: along, ahead and up.
        """
        if footings := self.setting_out.footings:
            table = footings.table_at(row, left_m + length_m / 2)
            if sun is not None and self.faces[0].turns:
                standing = self._turned(standing, footings.along[table], footings.rise[table], sun)
        inset, gap = self.clamp_m / 2, self.clamp_m / standing.slant_m
        ends = (left_m + length_m - inset, left_m + inset)[:: round(standing.forward)]
        lower, upper = low * (1 + gap), (low + height) * (1 + gap) - gap
        corners = []
        for x, share in zip((*ends, *ends[::-1]), (lower, lower, upper, upper), strict=True):
            y, z = self.on_face(standing, row, share)
            if footings:
                x, z = footings.tipped(table, x, z)
            corners.append((*self.to_map(x, y), z))
        return np.array(corners).transpose(2, 0, 1)

    def _turned(
        self, level: Standing, along: Array, rise: Array, sun: tuple[float, ...]
    ) -> Standing:
        """Return how trackers stand that have these slopes, with an array for each number."""
        face, cos_axis = self.faces[0], 1 / np.hypot(1, along)
        limit, slant = np.radians(face.tilt_deg[0]), level.slant_m
        up = (sun[2] - sun[0] * along) * cos_axis * (sun[2] > 0)
        truly = float(face.stance is Stance.TRACKING or len(self.rows) < 2)
        lengths = self.pitch_m / slant, self.pitch_m / slant * rise * cos_axis
        sin, cos = tracking.rotation(sun[1], up, *lengths, np.sin(limit), np.cos(limit), truly)
        y_m = level.y_m + slant * (cos - level.cos_tilt) / 2
        return Standing(sin, cos, 1.0, y_m, level.z_m - slant * (sin - level.sin_tilt) / 2, slant)


def block_of_rows(grid: RowGrid, row_length_m: float) -> SettingOut:
    """Set out one design's equal rows on a field that they just fill."""
    half = np.array([row_length_m, grid.depth_m[0]]) / 2
    outline = (half * [[-1, 1], [1, 1], [1, -1], [-1, -1]],)
    count = int(grid.rows[0] + 1e-6)
    segments = np.tile([-half[0], half[0]], (count, 1))
    return SettingOut(np.arange(count), segments, float(half[1]), outline, outline)
