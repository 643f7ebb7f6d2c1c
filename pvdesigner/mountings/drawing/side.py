"""The rows and their shadows from the side."""

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.compass import compass_point
from pvdesigner.mountings.drawing.shade import Moment
from pvdesigner.mountings.drawing.shapes import (
    Angle,
    Dimension,
    Drawing,
    Point,
    ShapeRole,
    Shapes,
    outlines,
)
from pvdesigner.physics.geometry.placement import Placement, Standing

MOST_FACES_IN_FULL = 6
FACES_IN_PART = 4
"""A side view of more than MOST_FACES_IN_FULL faces shows this many, to stay legible."""


def side_shapes(placement: Placement, sun_elevation_deg: float, sun_azimuth_deg: float) -> Drawing:
    """Return the rows as seen from their ends, with the front row on the left."""
    moment = Moment(placement, sun_elevation_deg, sun_azimuth_deg)
    rows = placement.rows if len(placement.rows) else np.arange(1)
    if len(rows) * len(moment.faces) > MOST_FACES_IN_FULL:
        rows = rows[: max(FACES_IN_PART // len(moment.faces), 3)]

    def across(standing: Standing, which: Array, shares: tuple[float, float]) -> Array:
        return outlines(*(_seen(*placement.on_face(standing, which, share)) for share in shares))

    def on_ground(u: Array) -> Array:
        return np.stack([u, placement.ground_z_m(-u)], axis=-1)

    found: dict[ShapeRole, list[Array]] = {role: [] for role in ShapeRole}
    for lit in moment.faces:
        panels = across(lit.standing, rows, (0, 1))
        found[ShapeRole.PANEL].append(panels)
        for share in (0.5,) if lit.face.turns else (0.2, 0.8):
            tops = across(lit.standing, rows, (share, share))[:, 0]
            found[ShapeRole.POST].append(np.stack([tops, on_ground(tops[:, 0])], axis=1))
        for role, band in ((ShapeRole.PANEL_SHADOW, lit.shade), (ShapeRole.REFLECTION, lit.bright)):
            if len(which := np.intersect1d(band.row, rows)):
                found[role].append(across(lit.standing, which, band.shares))
        if lit.face.reflectance is not None and len(rows) > 1:
            found[ShapeRole.MIRROR].append(np.stack([panels[:-1, 1], panels[1:, 0]], axis=1))
    shapes = {role: Shapes(np.concatenate(parts)) for role, parts in found.items() if parts}

    bands = _bands(placement, rows)
    frame = np.concatenate([bands, on_ground(bands[..., 0])]).reshape(-1, 2)
    reach = 20 * float(np.ptp(frame, axis=0).max())
    shapes[ShapeRole.GROUND] = Shapes(on_ground(bands[[0, -1], [0, -1], 0] + [-reach, reach])[None])
    sun = _unit(-moment.ahead, moment.up) if moment.up > 0 else None
    if sun is not None and moment.casts_on_ground:
        solid = np.concatenate(found[ShapeRole.PANEL] + found[ShapeRole.MIRROR])
        landings = on_ground(-moment.cast(-solid[..., 0], solid[..., 1])[1])
        shapes[ShapeRole.SHADED_AIR] = Shapes(np.concatenate([solid, landings[:, ::-1]], axis=1))
        shapes[ShapeRole.GROUND_SHADOW] = Shapes(landings)
        upper = int(moment.faces[0].standing.sin_tilt >= 0)
        # In a dome, the ray that bounds the shadow passes over the face turned from the sun.
        first = len(rows) * int(np.argmin([lit.cos_i for lit in moment.faces]))
        lit_edges = slice(first, first + len(rows))
        starts = solid[lit_edges, upper]
        ends = _first_hits(solid, starts, landings[lit_edges, upper])
        shapes[ShapeRole.RAY] = Shapes(np.stack([starts + reach * np.array(sun), ends], axis=1))
    panels = found[ShapeRole.PANEL][0]
    return Drawing(
        shapes,
        frame,
        sun,
        moment.caption,
        heading=_heading(placement, len(rows)),
        dimensions=_dimensions(placement, panels, bands),
        angles=(_angle(moment, panels[-1]),),
    )


def _seen(y: Array, z: Array) -> tuple[Array, Array]:
    return -y, z


def _bands(placement: Placement, rows: Array) -> Array:
    """Return, for each row, points that do not move: its band's front, its top and its back."""
    face, front = placement.faces[0], placement.front_y_m(rows)
    resting = [placement.standing(face) for face in placement.faces]
    start = placement.on_face(resting[0], rows, 0)
    end = placement.on_face(resting[-1], rows, 0 if face.in_dome else 1)
    y, _ = placement.on_face(resting[0], rows, 0.5 if face.turns else 1)
    top = y, placement.ground_z_m(y if face.turns else front) + face.top_m(placement.slope_deg)
    return outlines(_seen(*start), _seen(*top), _seen(*end))


def _first_hits(solid: Array, starts: Array, landings: Array) -> Array:
    """End each ray from an upper edge to its landing at the first panel or mirror in its way."""
    rays, slants = landings - starts, solid[:, 1] - solid[:, 0]
    offsets = solid[None, :, 0] - starts[:, None]

    def cross(a: Array, b: Array) -> Array:
        return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]

    with np.errstate(all="ignore"):  # A ray may run parallel to the panels.
        turn = cross(rays[:, None], slants[None])
        way, share = cross(offsets, slants[None]) / turn, cross(offsets, rays[:, None]) / turn
    hit = (way > 1e-9) & (share >= 0) & (share <= 1)
    return starts + rays * np.where(hit, way, 1).min(axis=1, initial=1)[:, None]


def _dimensions(placement: Placement, panels: Array, bands: Array) -> tuple[Dimension, ...]:
    face, grid, slope = placement.faces[0], placement.grid, placement.slope_deg
    first, last = ([_point(corner) for corner in bands[row]] for row in (0, -1))
    held = _point(panels[0].mean(axis=0)) if face.turns else first[0]
    pivot, top = float(face.pivot_m(slope)[0]), float(face.top_m(slope)[0])
    under_last = (last[1 if face.turns else 0][0], last[1][1] - top)
    found = [
        Dimension(_point(panels[0, 0]), _point(panels[0, 1]), f"{face.slant_m[0]:.2f} m", "along"),
        Dimension((first[0][0], held[1] - pivot), held, f"{pivot:.2f} m", "left"),
        Dimension(under_last, last[1], f"{top:.2f} m", "right"),
    ]
    if face.turns or face.in_dome:  # Clear of the last row.
        found[-1] = Dimension((last[2][0], under_last[1]), last[1], f"{top:.2f} m", "right")
    neighbours = np.flatnonzero(np.diff(placement.rows[: len(bands)]) == 1)
    if len(neighbours):
        near, far = neighbours[[0, -1]]
        gap = _point(bands[near, 2]), _point(bands[near + 1, 0])
        pitch = _point(bands[far, 0]), _point(bands[far + 1, 0])
        found += [
            Dimension(*gap, f"gap {grid.gap_m[0]:.2f} m", "below"),
            Dimension(*pitch, f"pitch {placement.pitch_m:.2f} m", "below", int(near == far)),
        ]
    if len(bands) == len(placement.rows):
        lane = 1 + max((mark.lane for mark in found if mark.side == "below"), default=-1)
        label = f"depth {last[2][0] - first[0][0]:,.2f} m"
        found.append(Dimension(first[0], last[2], label, "below", lane))
    return tuple(found)


def _angle(moment: Moment, panel: Array) -> Angle:
    lit = moment.faces[0]
    size = float(np.degrees(np.arctan2(lit.standing.sin_tilt, lit.standing.cos_tilt)))
    if not lit.face.turns:
        return Angle(_point(panel[0]), _point(panel[1]), size, f"tilt {size:.1f}°")
    return Angle(_point(panel.mean(axis=0)), _point(panel[1]), size, f"turned {abs(size):.0f}°")


def _heading(placement: Placement, shown: int) -> str:
    face, built, bearing = placement.faces[0], len(placement.rows), placement.azimuth_deg % 360
    word = "tracker" if face.turns else "dome" if face.in_dome else "row"
    count = f"{built:,} {word}{'' if built == 1 else 's'}"
    parts = [
        f"← {compass_point(bearing)}, {bearing:.0f}°",
        count if shown >= built else f"first {shown} of {count}",
    ]
    if placement.module_m is not None:
        high = round(face.slant_m[0] / placement.module_m[1])
        parts.append(f"{high} module{'s' if high > 1 else ''} {'across' if face.turns else 'high'}")
    if placement.slope_deg:
        parts.append(f"slope {placement.slope_deg:g}°")
    return " · ".join(parts)


def _point(corner: Array) -> Point:
    return float(corner[0]), float(corner[1])


def _unit(x: float, y: float) -> Point:
    length = float(np.hypot(x, y))
    return float(x) / length, float(y) / length
