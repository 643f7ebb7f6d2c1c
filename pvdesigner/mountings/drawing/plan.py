"""The plot, the rows and their shadows from above."""

from collections.abc import Sequence

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.mountings.drawing.shade import Moment
from pvdesigner.mountings.drawing.shapes import Drawing, ShapeRole, Shapes, outlines
from pvdesigner.physics.geometry.placement import Placement, Standing
from pvdesigner.physics.geometry.rows import Values
from pvdesigner.physics.geometry.unwired import Rectangles, built_blocks, empty_blocks


def plan_shapes(placement: Placement, sun_elevation_deg: float, sun_azimuth_deg: float) -> Drawing:
    """Return the field as seen from above, with north at the top."""
    moment = Moment(placement, sun_elevation_deg, sun_azimuth_deg)
    land = placement.setting_out

    def strips(ends: Array, low: tuple[Array, Array], high: tuple[Array, Array]) -> Array:
        """Join two edges, each given as its shift along the rows and its y."""
        corners = [(0, low), (1, low), (1, high), (0, high)]
        return outlines(*(placement.to_map(ends[:, end] + x, y) for end, (x, y) in corners))

    def across(standing: Standing, row: Array, ends: Array, shares: Sequence[Values]) -> Array:
        return strips(
            ends, *((np.zeros(1), placement.on_face(standing, row, s)[0]) for s in shares)
        )

    found: dict[ShapeRole, list[Array]] = {role: [] for role in ShapeRole}
    cells = []
    for face, lit in enumerate(moment.faces):
        standing, built = lit.standing, built_blocks(placement, face)
        found[ShapeRole.PANEL].append(across(standing, built.row, *_extent(built)))
        if len((empty := empty_blocks(placement, face)).row):
            found[ShapeRole.UNWIRED].append(across(standing, empty.row, *_extent(empty)))
        if land.places and not land.places.built.all():
            row, left_m, length_m = (it[~land.places.built] for it in land.places[:3])
            found[ShapeRole.UNWIRED].append(
                placement.corners(standing, row, left_m, length_m)[..., :2]
            )
        if placement.module_m is not None:
            sizes = built.length_m, built.height * standing.slant_m
            cells.append(np.rint(np.column_stack(sizes) / placement.module_m).astype(int))
        for role, band in ((ShapeRole.PANEL_SHADOW, lit.shade), (ShapeRole.REFLECTION, lit.bright)):
            if len(band.row):
                found[role].append(across(standing, band.row, band.ends, band.shares))
        if moment.casts_on_ground:
            ends, shares = _extent(built)
            edges = (moment.cast(*placement.on_face(standing, built.row, s)) for s in shares)
            found[ShapeRole.GROUND_SHADOW].append(strips(ends, *edges))
        if lit.face.reflectance is not None and len(land.row) > 1:
            tops = np.zeros(1), placement.on_face(standing, land.row[:-1], 1)[0]
            feet = np.zeros(1), placement.on_face(standing, land.row[1:], 0)[0]
            found[ShapeRole.MIRROR].append(strips(land.segments[1:], tops, feet))

    if len(land.roads):
        found[ShapeRole.ROAD].append(placement.roads)

    shapes = {role: Shapes(np.concatenate(parts)) for role, parts in found.items() if parts}
    if cells:
        shapes[ShapeRole.PANEL] = Shapes(shapes[ShapeRole.PANEL].points, np.concatenate(cells))
    shapes[ShapeRole.PLOT] = Shapes(_rings(placement, land.boundary))
    if not np.array_equal(
        buildable := _rings(placement, land.buildable), shapes[ShapeRole.PLOT].points
    ):
        shapes[ShapeRole.BUILDABLE] = Shapes(buildable)
    front = placement.front_y_m(land.row)
    bands = strips(
        land.segments, (0 * front, front), (0 * front, front - placement.grid.footprint_m)
    )
    bearing = np.radians(sun_azimuth_deg)
    return Drawing(
        shapes,
        np.concatenate([shapes[ShapeRole.PLOT].points.reshape(-1, 2), bands.reshape(-1, 2)]),
        (float(np.sin(bearing)), float(np.cos(bearing))) if moment.up > 0 else None,
        moment.caption,
    )


def _extent(blocks: Rectangles) -> tuple[Array, tuple[Array, Array]]:
    """Return the left and right ends, and the lower and upper edges."""
    ends = np.column_stack([blocks.left_m, blocks.left_m + blocks.length_m])
    return ends, (blocks.low, blocks.low + blocks.height)


def _rings(placement: Placement, rings: tuple[Array, ...]) -> Array:
    """Put rings on the map, with the shorter ones lengthened by repeating their last corner."""
    most = max(map(len, rings))
    padded = np.array([np.pad(ring, ((0, most - len(ring)), (0, 0)), "edge") for ring in rings])
    return np.stack(placement.to_map(padded[..., 0], padded[..., 1]), axis=-1)
