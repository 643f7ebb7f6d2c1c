"""Fixed rows and their shadows as shapes, from the formulas that score them."""

from dataclasses import dataclass

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.mountings.shapes import (
    Angle,
    Dimension,
    Drawing,
    Point,
    Role,
    Shapes,
    compass_point,
    outlines,
)
from pvdesigner.physics.geometry import rows as geometry
from pvdesigner.physics.geometry.rows import Placement

MOST_ROWS_IN_FULL = 6
ROWS_IN_PART = 4
"""A side view of more than MOST_ROWS_IN_FULL rows shows this many, to stay legible."""

_GRAZING = 1e-3
"""The least sine of the sun's height over the ground that is drawn: shadows stay finite."""


@dataclass(frozen=True)
class _Light:
    """The sun in the rows' frame, and the shade that it makes."""

    along: float
    ahead: float
    up: float
    cos_i: float
    over_ground: float
    """Positive if the sun is above the plane of the ground."""
    shaded_rows: Array
    slant_shares: tuple[float, float]
    """Where the shade begins and ends on those rows: 0 is the lower edge and 1 the upper."""
    shaded_ends: Array
    """Shape (shaded rows, 2): x of the shade's left and right end."""


def side_shapes(placement: Placement, sun_elevation_deg: float, sun_azimuth_deg: float) -> Drawing:
    """Return the rows as seen from their ends, with the front row on the left."""
    light = _light(placement, sun_elevation_deg, sun_azimuth_deg)
    shown = placement.rows if placement.rows <= MOST_ROWS_IN_FULL else ROWS_IN_PART
    rows = np.arange(shown)

    def on_row(which: Array, share: float) -> tuple[Array, Array]:
        y, z = _on_rows(placement, which, share)
        return -y, z

    def ground_at(u: Array) -> tuple[Array, Array]:
        return u, geometry.rise_m(u, placement.slope_deg)

    lower, upper = on_row(rows, 0), on_row(rows, 1)
    panels = outlines(lower, upper)
    frame = np.concatenate([panels, outlines(ground_at(lower[0]), ground_at(upper[0]))])
    reach = 20 * float(np.ptp(frame, axis=(0, 1)).max())
    edges = np.array([lower[0][0] - reach, upper[0][-1] + reach])
    posts = [on_row(rows, share) for share in (0.2, 0.8)]
    shapes = {
        Role.GROUND: Shapes(np.column_stack(ground_at(edges))[None]),
        Role.POST: Shapes(np.concatenate([outlines(top, ground_at(top[0])) for top in posts])),
        Role.PANEL: Shapes(panels),
    }
    shaded = light.shaded_rows[light.shaded_rows < shown]
    if len(shaded):
        shade = outlines(*(on_row(shaded, share) for share in light.slant_shares))
        shapes[Role.PANEL_SHADOW] = Shapes(shade)
    sun = _unit(-light.ahead, light.up) if light.up > 0 else None
    if sun is not None and light.over_ground > 0:
        near, far = (ground_at(-_cast(placement, light, rows, share)[1]) for share in (0, 1))
        shapes[Role.SHADED_AIR] = Shapes(outlines(lower, upper, far, near))
        shapes[Role.GROUND_SHADOW] = Shapes(outlines(near, far))
        ends = _first_hits(panels, np.column_stack(far))
        shapes[Role.RAY] = Shapes(np.stack([panels[:, 1] + reach * np.array(sun), ends], axis=1))
    tilt = placement.tilt_deg
    return Drawing(
        shapes,
        frame.reshape(-1, 2),
        sun,
        _caption(placement, light),
        heading=_heading(placement, shown),
        dimensions=_side_dimensions(placement, panels),
        angles=(Angle(_point(panels[-1, 0]), _point(panels[-1, 1]), tilt, f"tilt {tilt:.1f}°"),),
    )


def plan_shapes(placement: Placement, sun_elevation_deg: float, sun_azimuth_deg: float) -> Drawing:
    """Return the field as seen from above, with north at the top."""
    light = _light(placement, sun_elevation_deg, sun_azimuth_deg)
    rows = np.arange(placement.rows)

    def strips(ends: Array, low: tuple[Array, Array], high: tuple[Array, Array]) -> Array:
        """Join two edges, each given as its shift along the rows and its y."""
        corners = [(0, low), (1, low), (1, high), (0, high)]
        return outlines(*(placement.to_map(ends[:, end] + x, y) for end, (x, y) in corners))

    def on_panels(which: Array, ends: Array, shares: tuple[float, float]) -> Array:
        low, high = ((np.zeros(1), _on_rows(placement, which, share)[0]) for share in shares)
        return strips(ends, low, high)

    cells = None
    if placement.module_m is not None:
        sizes = np.broadcast_arrays(np.ptp(placement.segments, axis=1), placement.slant_m)
        cells = np.rint(np.column_stack(sizes) / placement.module_m).astype(int)
    panels = on_panels(rows, placement.segments, (0, 1))
    plot = np.column_stack(placement.to_map(*placement.boundary.T))
    shapes = {Role.PLOT: Shapes(plot[None]), Role.PANEL: Shapes(panels, cells)}
    if not np.array_equal(placement.boundary, placement.buildable):
        buildable = np.column_stack(placement.to_map(*placement.buildable.T))
        shapes[Role.BUILDABLE] = Shapes(buildable[None])
    if len(light.shaded_rows):
        shade = on_panels(light.shaded_rows, light.shaded_ends, light.slant_shares)
        shapes[Role.PANEL_SHADOW] = Shapes(shade)
    if light.up > 0 and light.over_ground > 0:
        near, far = (_cast(placement, light, rows, share) for share in (0, 1))
        shapes[Role.GROUND_SHADOW] = Shapes(strips(placement.segments, near, far))
    bearing = np.radians(sun_azimuth_deg)
    return Drawing(
        shapes,
        np.concatenate([plot, panels.reshape(-1, 2)]),
        (float(np.sin(bearing)), float(np.cos(bearing))) if light.up > 0 else None,
        _caption(placement, light),
    )


def _light(placement: Placement, elevation_deg: float, azimuth_deg: float) -> _Light:
    along, ahead, up = geometry.sun_in_row_frame(elevation_deg, azimuth_deg, placement.azimuth_deg)
    tilt, pitch = np.radians(placement.tilt_deg), placement.pitch_m
    rise = geometry.rise_m(pitch, placement.slope_deg)
    cos_i = geometry.cos_incidence(ahead, up, np.sin(tilt), np.cos(tilt))
    over_ground = up + geometry.rise_m(ahead, placement.slope_deg)
    shaded, shares, ends = np.arange(0), (0.0, 0.0), np.empty((0, 2))
    if up > 0 and cos_i > 0:
        height = geometry.shaded_height_share(ahead, up, placement.slant_m * cos_i, pitch, rise)
        spacing = geometry.plane_spacing_m(pitch, rise, np.sin(tilt), np.cos(tilt))
        shift = geometry.shadow_shift_m(along, cos_i, abs(spacing))
        casting, shaded = np.arange(placement.rows - 1), np.arange(1, placement.rows)
        shares = (0.0, float(height))
        if spacing < 0:  # The row behind stands out further, and shades the upper part.
            casting, shaded, shares = shaded, casting, (1 - float(height), 1.0)
        own, cast = placement.segments[shaded], placement.segments[casting] + shift
        ends = np.column_stack([np.maximum(own, cast)[:, 0], np.minimum(own, cast)[:, 1]])
        reached = (ends[:, 1] > ends[:, 0]) & (height > 0)
        shaded, ends = shaded[reached], ends[reached]
    return _Light(along, ahead, up, cos_i, over_ground, shaded, shares, ends)


def _on_rows(placement: Placement, rows: Array, share: float) -> tuple[Array, Array]:
    """Return y and z of the points that lie ``share`` of the way up each of ``rows``."""
    y, slant = placement.lower_edge_y_m[rows], share * placement.slant_m
    height = geometry.top_height_m(slant, placement.tilt_deg, placement.clearance_m)
    run = geometry.pitch_m(slant, placement.tilt_deg, 0.0)
    return y - run, geometry.rise_m(-y, placement.slope_deg) + height


def _cast(placement: Placement, light: _Light, rows: Array, share: float) -> tuple[Array, Array]:
    """Return where those points' shadows reach the ground: a shift along the rows, and y."""
    y, z = _on_rows(placement, rows, share)
    height = np.maximum(z - geometry.rise_m(-y, placement.slope_deg), 0)
    distance = height / max(light.over_ground, _GRAZING)
    return -distance * light.along, y - distance * light.ahead


def _first_hits(panels: Array, landings: Array) -> Array:
    """End each ray from an upper edge to its landing at the first other panel in its way."""
    starts, rays = panels[:, 1], landings - panels[:, 1]
    slants, offsets = panels[:, 1] - panels[:, 0], panels[None, :, 0] - starts[:, None]

    def cross(a: Array, b: Array) -> Array:
        return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]

    with np.errstate(all="ignore"):  # A ray may run parallel to the panels.
        turn = cross(rays[:, None], slants[None])
        way, share = cross(offsets, slants[None]) / turn, cross(offsets, rays[:, None]) / turn
    hit = (way > 0) & (share >= 0) & (share <= 1) & ~np.eye(len(panels), dtype=bool)
    return starts + rays * np.where(hit, way, 1).min(axis=1, initial=1)[:, None]


def _side_dimensions(placement: Placement, panels: Array) -> tuple[Dimension, ...]:
    first, last = ([_point(corner) for corner in panels[row]] for row in (0, -1))
    top = geometry.top_height_m(placement.slant_m, placement.tilt_deg, placement.clearance_m)
    under_first = (first[0][0], first[0][1] - placement.clearance_m)
    under_last = (last[0][0], last[0][1] - placement.clearance_m)
    found = [
        Dimension(first[0], first[1], f"{placement.slant_m:.2f} m", "along"),
        Dimension(under_first, first[0], f"{placement.clearance_m:.2f} m", "left"),
        Dimension(under_last, last[1], f"{top:.2f} m", "right"),
    ]
    if placement.rows > 1:
        second, before_last = _point(panels[1, 0]), _point(panels[-2, 0])
        lane = int(len(panels) == 2)
        found += [
            Dimension(first[1], second, f"gap {placement.gap_m:.2f} m", "below"),
            Dimension(before_last, last[0], f"pitch {placement.pitch_m:.2f} m", "below", lane),
        ]
    if len(panels) == placement.rows:
        lane = 1 + max((mark.lane for mark in found if mark.side == "below"), default=-1)
        label = f"depth {placement.depth_m:,.2f} m"
        found.append(Dimension(first[0], last[1], label, "below", lane))
    return tuple(found)


def _heading(placement: Placement, shown: int) -> str:
    count = f"{placement.rows:,} row{'s' if placement.rows > 1 else ''}"
    parts = [
        f"← {compass_point(placement.azimuth_deg)}, {placement.azimuth_deg:.0f}°",
        count if shown == placement.rows else f"first {shown} of {count}",
    ]
    if placement.module_m is not None:
        high = round(placement.slant_m / placement.module_m[1])
        parts.append(f"{high} module{'s' if high > 1 else ''} high")
    if placement.slope_deg:
        parts.append(f"slope {placement.slope_deg:g}°")
    return " · ".join(parts)


def _caption(placement: Placement, light: _Light) -> str:
    if light.up <= 0:
        return "The sun is down."
    if light.cos_i <= 0:
        return "The sun is behind the panels."
    if light.over_ground <= 0:
        return "The sun is below the slope of the ground."
    if placement.rows == 1:
        return "A single row is never shaded."
    if not len(light.shaded_rows):
        return "No row shades another."
    height = light.slant_shares[1] - light.slant_shares[0]
    length = np.ptp(light.shaded_ends, axis=1).sum() / np.ptp(placement.segments, axis=1).sum()
    return (
        f"Shade covers {_per_cent(height)} of the next row's height, "
        f"{_per_cent(height * length)} of all panels."
    )


def _per_cent(share: float) -> str:
    return "under 1 %" if share < 0.01 else f"{100 * share:.0f} %"


def _point(corner: Array) -> Point:
    return float(corner[0]), float(corner[1])


def _unit(x: float, y: float) -> Point:
    length = float(np.hypot(x, y))
    return float(x) / length, float(y) / length
