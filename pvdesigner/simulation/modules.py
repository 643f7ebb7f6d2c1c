"""One design module by module, and its shadows, for the plan and the exports.

Points are in metres: x east, y true north and z up.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.land.polygon.area import walls
from pvdesigner.physics.geometry.placement import Placement
from pvdesigner.physics.geometry.rows import sun_in_row_frame
from pvdesigner.physics.geometry.unwired import Rectangles, built_blocks, empty_blocks, empty_spots
from pvdesigner.project.polygon import MAX_MODULES, Obstacle

_LOWEST_SUN_DEG = 0.5
"""A lower sun casts the shadows of this one, which are 115 times as long as their cause is high."""


@dataclass(frozen=True, eq=False)
class Modules:
    """Modules by row, table, tier and place along the table. Each array has one entry a module."""

    corners: Array
    """Shape (modules, 4, 3): the lower edge's two ends and then the upper edge's, anticlockwise
    from above."""
    row: Array
    """From 1 at the front, counting the rows that hold modules."""
    table: Array
    """From 1 in each row. A dome's two faces are tables of their own."""
    tier: Array
    """From 1 at the lower edge."""
    face: Array
    """The index of its face among the design's."""
    place: Array
    """From 0, along all the built tables of its face, end to end."""
    tilt_deg: Array
    azimuth_deg: Array
    roll_deg: Array
    """How far it is turned in its own plane from level, anticlockwise as seen from its front."""
    level_pose_deg: Array | None = field(default=None, kw_only=True)
    """Shape (modules, 2): the rack's tilt and azimuth, where the ground tips the tables."""
    shade_loss_pct: Array
    """The share of its usable light that the module's table loses to obstacles in a year."""
    along_m: float
    slant_m: float
    """A module's sides. Flush modules may also lie the other way."""
    clamp_m: float = field(default=0.0, kw_only=True)
    """The gap between two."""
    runs: Array
    """Shape (runs, 4, 3): the corners of each face's unbroken lengths of modules."""
    left_out: Array
    """Shape (tables, 4, 3): the corners of the places for tables that are not built."""
    unwired: Array
    """Shape (places, 4, 3): the corners of single places left empty, by hand or by strings."""
    roads: Array
    """Shape (roads, 4, 2): the corners of the service roads, with the two along a row first."""
    too_steep: Array
    """Shape (tables, 4, 2): the ground of the tables that are left out for its slope."""

    def __len__(self) -> int:
        return len(self.corners)

    @cached_property
    def sides_m(self) -> Array:
        """Shape (modules, 2): each one's own size along its row and up its slant."""
        return np.linalg.norm(self.corners[:, [1, 3]] - self.corners[:, :1], axis=2)

    @cached_property
    def run_modules(self) -> Array:
        """Shape (runs, 2): the modules along each run and up it."""
        if len(self.runs) == len(self):
            return np.ones((len(self), 2), int)
        sides = np.linalg.norm(self.runs[:, [1, 3]] - self.runs[:, :1], axis=2)
        return np.rint(sides / (self.along_m, self.slant_m)).astype(int).clip(1)

    @cached_property
    def middles(self) -> Array:
        """Shape (modules, 3): the middle of each face."""
        return self.corners.mean(axis=1)


def refuse_too_many(placement: Placement) -> None:
    """Refuse a design that is too large to list or trace module by module."""
    if placement.module_m is None:
        raise InputError(
            "the sunlight model has panels of any size, and no modules to list. Set it to "
            "“electrical”.",
            "model.kind",
        )
    if (count := placement.places) > MAX_MODULES:
        raise InputError(
            f"This design has {count:,} modules, and at most {MAX_MODULES:,} can be listed or "
            "traced. Split the plot into several projects."
        )


def list_modules(placement: Placement, sun: tuple[float, float] | None = None) -> Modules:
    """Trackers lie flat, unless ``sun`` gives the elevation and azimuth that they turn to."""
    refuse_too_many(placement)
    assert placement.module_m is not None
    (along_m, tier_m), out = placement.module_m, placement.setting_out
    toward = sun_in_row_frame(*sun, placement.azimuth_deg) if sun else (0.0, 0.0, 0.0)
    faces = [placement.standing(face, *toward[1:]) for face in placement.faces]
    corners_of = partial(placement.corners, sun=toward)
    row, left_m, table_m, loss, _ = placement.tables
    _, first, row_number, per_row = np.unique(
        row, return_index=True, return_inverse=True, return_counts=True
    )
    tiers, across = placement.tiers, np.rint(table_m / along_m).astype(int)

    counts = len(faces) * tiers * across
    table = np.repeat(np.arange(len(row)), counts)
    within = np.arange(counts.sum()) - (np.cumsum(counts) - counts)[table]
    layer, place = np.divmod(within, across[table])
    face, tier = np.divmod(layer, tiers)
    number = table - first[row_number[table]] + face * per_row[row_number[table]]
    order = np.lexsort((number, row[table]))
    empty = empty_spots(placement)
    gaps = (empty.face * tiers + empty.tier) * across[empty.table] + empty.column
    order = order[~np.isin(order, (np.cumsum(counts) - counts)[empty.table] + gaps)]
    table, place, face, tier, number = (it[order] for it in (table, place, face, tier, number))
    corners = np.empty((len(table), 4, 3))
    for index, standing in enumerate(faces):
        its = face == index
        spots = row[table[its]], left_m[table[its]] + along_m * place[its], along_m
        corners[its] = corners_of(standing, *spots, tier[its] / tiers, 1 / tiers)
    tilt = np.degrees([np.arctan2(it.sin_tilt, it.cos_tilt) for it in faces])
    away = np.array([it.forward * (it.sin_tilt or 1) < 0 for it in faces])
    angles = np.abs(tilt)[face], (placement.azimuth_deg + 180 * away[face]) % 360, 0.0 * face
    level_pose_deg = np.column_stack(angles[:2]) if out.footings else None
    if out.footings:
        angles = pose_deg(corners, angles[1])
    unbuilt = [np.empty(0)] * 3
    if out.places:
        unbuilt = [part[~out.places.built] for part in out.places[:3]]

    def outlines(blocks_of: Callable[[Placement, int], Rectangles]) -> Array:
        blocks = (blocks_of(placement, index) for index in range(len(faces)))
        filled = ([part[it.length_m > along_m / 2] for part in it] for it in blocks)
        return np.vstack([corners_of(it, *next(filled)) for it in faces])

    return Modules(
        corners=corners,
        row=row_number[table] + 1,
        table=number + 1,
        tier=tier + 1,
        face=face,
        place=(np.cumsum(across) - across)[table] + place,
        tilt_deg=angles[0],
        azimuth_deg=angles[1],
        roll_deg=angles[2],
        level_pose_deg=level_pose_deg,
        shade_loss_pct=100 * loss[table],
        along_m=round(along_m - placement.clamp_m, 10),
        slant_m=round(tier_m - placement.clamp_m, 10),
        clamp_m=placement.clamp_m,
        runs=outlines(built_blocks),
        left_out=np.vstack([corners_of(it, *unbuilt) for it in faces]),
        unwired=outlines(empty_blocks),
        roads=placement.roads,
        too_steep=_too_steep(placement),
    )


def pose_deg(corners: Array, level_azimuth_deg: Array) -> tuple[Array, Array, Array]:
    """Return the tilt, the azimuth and the roll of rectangles. Level ones keep their azimuth."""
    edge = corners[:, 1] - corners[:, 0]
    east, north, up = normal = np.cross(edge, corners[:, 3] - corners[:, 0]).T
    tilt = np.arctan2(np.hypot(east, north), up)
    azimuth = np.where(tilt > 1e-7, np.arctan2(east, north), np.radians(level_azimuth_deg))
    level = np.column_stack([-np.cos(azimuth), np.sin(azimuth), 0 * azimuth])
    upward = np.cross((normal / np.linalg.norm(normal, axis=0)).T, level)
    roll = np.arctan2(np.sum(edge * upward, axis=1), np.sum(edge * level, axis=1))
    tilt_deg, azimuth_deg, roll_deg = np.degrees([tilt, azimuth, roll]).round(6) + 0.0
    return tilt_deg, azimuth_deg % 360, roll_deg


def _too_steep(placement: Placement) -> Array:
    footings = placement.setting_out.footings
    row, left_m, length_m = (footings.too_steep if footings else np.empty((0, 3))).T[..., None]
    y = placement.front_y_m(row) - placement.grid.footprint_m[0] * np.array([0, 0, 1, 1])
    return np.dstack(placement.to_map(left_m + length_m * np.array([1, 0, 0, 1]), y))


def row_shadows(modules: Modules, elevation_deg: float, azimuth_deg: float) -> Array:
    """Return (runs, 4, 2): the rows' shadows on level ground. There are none at night."""
    return _on_ground(modules.runs, elevation_deg, azimuth_deg)


def obstacle_shadows(
    obstacles: Sequence[Obstacle], elevation_deg: float, azimuth_deg: float, height_m: float = 0.0
) -> Array:
    """Return (walls, 4, 2): the walls' shadows, which overlap, on the level at ``height_m``."""
    x0, y0, x1, y1, top = walls(obstacles).T
    foot, top = np.zeros_like(top), np.maximum(top - height_m, 0)
    corners = np.array([(x0, y0, foot), (x1, y1, foot), (x1, y1, top), (x0, y0, top)])
    return _on_ground(corners.transpose(2, 0, 1)[top > 0], elevation_deg, azimuth_deg)


def _on_ground(corners: Array, elevation_deg: float, azimuth_deg: float) -> Array:
    if elevation_deg <= 0:
        return np.empty((0, 4, 2))
    east, north, up = sun_in_row_frame(max(elevation_deg, _LOWEST_SUN_DEG), azimuth_deg, 0.0)
    return corners[..., :2] - corners[..., 2:] * np.array([east, north]) / up
