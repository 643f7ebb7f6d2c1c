"""The light that one weather record puts on one face of a field's rows.

Each step is written once. Kernels compile them for one record at a time, and numpy runs the same
functions over all records to explain a design. Irradiance is in W/m², as a mean over all of the
face's modules. Lengths are in slant heights, except where a name says otherwise.
"""

from typing import Any, NamedTuple

import numpy as np

from pvdesigner.physics.compiled import shared
from pvdesigner.physics.geometry import mirror, rows, tracking
from pvdesigner.physics.geometry.rows import Values

_ZERO, _HALF, _ONE, _TINY = np.float32(0), np.float32(0.5), np.float32(1), np.float32(1e-12)
_HUGE = np.float32(1e12)


class Record(NamedTuple):
    """What the electrical model needs of the weather. None of it depends on the design."""

    east: Values
    north: Values
    up: Values
    """The unit vector to the sun."""
    beam: Values
    """Direct and circumsolar light on a plane that faces the sun."""
    isotropic: Values
    horizon: Values
    ghi: Values
    albedo: Values
    air_factor: Values
    """The power of a cell as warm as the air, relative to one at 25 °C."""
    heat_factor: Values
    """What each W/m² on the module adds to that factor."""
    clean: Values
    """The share of the light that dirt and snow let through."""
    dim_half: Values
    """The power in the dimmer half of the record's time, over its mean."""
    ceiling: Values
    """The inverters' highest power, over their rating."""
    weight_h: Values


class RowTerms(NamedTuple):
    """What holds for a face however it is tilted."""

    sin_azimuth: Values
    cos_azimuth: Values
    slant_m: Values
    pitch: Values
    """To the upper edge that shades it."""
    rise: Values
    floor: Values
    """How far across the ground that it looks down on reaches: the pitch, or a dome's valley."""
    per_floor: Values
    """One over the length of that ground."""
    beam_rows: Values
    sky_rows: Values
    ground_rows: Values
    """The shares of the modules from which other rows take beam, sky light and ground light."""
    solid: Values
    """The share of a shadow's length that is really dark, and not a gap that it spoils."""
    sections: Values
    """The parts of the slant that work independently, for ``bypass.shadow_loss``."""
    strung: Values
    spanning: Values
    """These two are for ``bypass.string_loss``, and 0 where modules work on their own."""
    sin_axis: Values
    cos_axis: Values
    """Of the angle by which the rows rise along their length. All else is measured square to it."""
    misfit: Values
    """How much higher the row that shades a tracker stands than its backtracking assumes."""


class Pose(NamedTuple):
    """What follows from a face's tilt. Views are means over all rows."""

    sin_tilt: Values
    cos_tilt: Values
    cos_across: Values
    """The cosine of the tilt of the face across the floor. It is negative in a valley."""
    sky_view: Values
    horizon_view: Values
    open_ground_view: Values
    floor_view: Values
    floor_sky_view: Values
    """How much sky the floor sees."""
    sky_glass: Values
    horizon_glass: Values
    ground_glass: Values


class Tracker(NamedTuple):
    """What turns a face. The first three are as for ``tracking.rotation``."""

    sin_limit: Values
    cos_limit: Values
    tracks_truly: Values


class Back(NamedTuple):
    """What the back of the modules needs besides."""

    sky_rows: Values
    """The share of the modules whose sky the row behind hides."""
    last_rows: Values
    """The share that sees open ground where the others see the row behind."""
    striped: Values
    """1 if the rows shade the ground, or else 0."""
    per_pitch: Values
    per_swing: Values
    """The pitch along the ground and the swing that :mod:`ground_view` was given, inverted."""


class Shadow(NamedTuple):
    """How the sun meets a row, on whichever side it shines."""

    along: Values
    ahead: Values
    up: Values
    cos_i: Values
    """Negative behind."""
    height: Values
    length: Values
    """The shares of the slant and of the field's row length that are in shadow."""


class Kept(NamedTuple):
    """The shares of a face's light that its surroundings leave in one record."""

    beam: Values
    usable_beam: Values
    sky: Values
    usable_sky: Values
    others: Values
    """Of the light from the ground, and on the back."""
    swing: Values
    """A tracker keeps so much more of the sky when it faces ahead, and less when it faces back."""


class Diffuse(NamedTuple):
    """The diffuse light on one side of the modules."""

    incident: Values
    passed: Values
    """Behind the glass."""


@shared
def cubic(x: Values, terms: Any) -> Values:
    return terms[0] + x * (terms[1] + x * (terms[2] + x * terms[3]))


@shared
def posed(
    row: RowTerms,
    sin: Values,
    cos: Values,
    sky_glass: Values,
    horizon_glass: Values,
    ground_glass: Values,
) -> Pose:
    """Tilt a face. A negative sine tilts it away from the way that the rows face."""
    open_sky = _HALF + _HALF * cos
    sky = np.minimum(rows.opening_view(sin, cos, row.pitch, row.rise), open_sky)
    floor = np.minimum(rows.opening_view(-sin, -cos, row.floor, row.rise), _ONE - open_sky)
    return Pose(
        sin,
        cos,
        cos,
        open_sky + row.sky_rows * (sky - open_sky),
        (_ONE - row.sky_rows) * np.abs(sin),
        (_ONE - row.ground_rows) * (_ONE - open_sky),
        row.ground_rows * floor,
        # By reciprocity, from the views that a front and a back have of the ground.
        np.maximum(_ONE - row.per_floor * (sky + floor), _ZERO),
        sky_glass,
        horizon_glass,
        ground_glass,
    )


@shared
def sun_on_row(record: Record, row: RowTerms) -> tuple[Values, Values, Values]:
    """Return the unit vector to the sun: its parts along a row, ahead and square to both."""
    ahead = record.east * row.sin_azimuth + record.north * row.cos_azimuth
    level = record.east * row.cos_azimuth - record.north * row.sin_azimuth
    along = level * row.cos_axis + record.up * row.sin_axis
    return along, ahead, record.up * row.cos_axis - level * row.sin_axis


@shared
def turned(record: Record, row: RowTerms, tracker: Tracker, glass_cubics: Any) -> Pose:
    """Turn a tracker to the sun. ``glass_cubics`` are those of ``Glass.diffuse_cubics``."""
    _, ahead, up = sun_on_row(record, row)
    up = np.copysign(np.minimum(np.abs(up), record.up * _HUGE), up)  # At night it stays 0.
    sin_limit, cos_limit, truly = tracker
    sin, cos = tracking.rotation(ahead, up, row.pitch, row.rise, sin_limit, cos_limit, truly)
    sky, horizon, ground = glass_cubics
    steep = np.abs(sin)
    return posed(row, sin, cos, cubic(steep, sky), cubic(steep, horizon), cubic(steep, ground))


@shared
def kept_on_side(kept: Kept | None, tracker: Tracker | None, pose: Pose) -> Any:
    """Return what a face keeps, which for a tracker depends on the side that it has turned to."""
    if kept is None:
        return None
    if tracker is None:
        return kept
    beam, usable_beam, sky, usable_sky, others, swing = kept
    side = _ONE + swing * np.copysign(_ONE, pose.sin_tilt)
    return Kept(beam, usable_beam, side * sky, side * usable_sky, others, swing)


@shared
def cast_shadow(record: Record, row: RowTerms, pose: Pose, ends: Any) -> Shadow:
    along, ahead, up = sun_on_row(record, row)
    rise = row.rise - np.copysign(row.misfit, ahead)
    cos_i, height, shift = rows.row_shadow(
        along, ahead, up, pose.sin_tilt, pose.cos_tilt, row.pitch, rise, row.slant_m
    )
    length = rows.shaded_length_share(shift, ends) * row.beam_rows
    return Shadow(along, ahead, up, cos_i, height, length)


@shared
def open_plane(record: Record, pose: Pose, shadow: Shadow) -> Values:
    """Return the light on the front of a row that stands alone."""
    sky_view = _HALF + _HALF * pose.cos_tilt
    return (
        record.beam * np.maximum(shadow.cos_i, _ZERO)
        + record.isotropic * sky_view
        + record.horizon * np.abs(pose.sin_tilt)
        + record.albedo * record.ghi * (_ONE - sky_view)
    )


@shared
def front_diffuse(
    record: Record, row: RowTerms, pose: Pose, shadow: Shadow, kept: Kept | None
) -> Diffuse:
    """The front sees the floor's mean light at any clearance."""
    on_floor = np.maximum(row.floor * shadow.up + row.rise * shadow.ahead, _ZERO)
    across = shadow.up * pose.cos_across + shadow.ahead * pose.sin_tilt
    blocked = np.maximum(np.maximum(across, -shadow.cos_i), _ZERO)
    floor = (
        record.beam * np.maximum(on_floor - blocked, _ZERO) * row.per_floor
        + record.isotropic * pose.floor_sky_view
    )
    ground = record.albedo * (record.ghi * pose.open_ground_view + floor * pose.floor_view)
    sky, horizon = record.isotropic * pose.sky_view, record.horizon * pose.horizon_view
    incident, passed = sky + horizon, sky * pose.sky_glass + horizon * pose.horizon_glass
    if kept is not None:
        incident, passed, ground = (
            incident * kept.sky,
            passed * kept.usable_sky,
            ground * kept.others,
        )
    return Diffuse(incident + ground, passed + ground * pose.ground_glass)


@shared
def back_diffuse(
    record: Record,
    row: RowTerms,
    pose: Pose,
    shadow: Shadow,
    back: Back,
    sky_terms: Any,
    sunlit: Any,
) -> Diffuse:
    """The back sees the stripes on the ground, as the terms of :mod:`ground_view` describe them."""
    sin, cos, ahead, up = pose.sin_tilt, pose.cos_tilt, shadow.ahead, shadow.up
    cos_slope, sin_slope = row.pitch * row.per_floor, row.rise * row.per_floor
    cos_to_ground = cos * cos_slope + sin * sin_slope
    slope_view = _HALF + _HALF * cos_to_ground
    open_ground = np.maximum(_HALF + _HALF * cos, slope_view)
    open_sky = _ONE - open_ground
    inner_sky = np.minimum(rows.opening_view(-sin, -cos, row.pitch, row.rise), open_sky)
    sky = record.isotropic * (open_sky + back.sky_rows * (inner_sky - open_sky))
    horizon = record.horizon * (_ONE - back.sky_rows) * np.abs(sin)

    on_slope = np.maximum(up * cos_slope + ahead * sin_slope, _ZERO)
    x = (ahead * cos_slope - up * sin_slope) / np.sqrt(ahead * ahead + up * up + _TINY)
    middle = cubic(x, (sunlit[4], sunlit[5], sunlit[6], sunlit[7]))
    high = sunlit[8] + x * (sunlit[9] + x * sunlit[10])
    fourth = (x * x) * (x * x)
    favour = cubic(x, sunlit) + fourth * (middle + fourth * high)
    between = np.maximum(on_slope - np.abs(shadow.cos_i) * back.per_pitch, _ZERO)
    under_sky = cubic((_ONE - cos_to_ground) * back.per_swing, sky_terms)
    stripes = record.beam * between * np.maximum(favour, _ZERO) + record.isotropic * under_sky
    stripes_view = rows.opening_view(sin, cos, row.pitch, row.rise)
    beyond = back.last_rows * np.maximum(open_ground - stripes_view, _ZERO)
    shaded = stripes * stripes_view + record.ghi * beyond
    unshaded = record.ghi * open_ground + record.beam * (on_slope - record.up) * slope_view
    ground = record.albedo * np.maximum(unshaded + back.striped * (shaded - unshaded), _ZERO)
    return Diffuse(
        sky + horizon + ground,
        sky * pose.ground_glass + horizon * pose.horizon_glass + ground * pose.sky_glass,
    )


@shared
def reflect(record: Record, row: RowTerms, pose: Pose, shadow: Shadow, ends: Any) -> Shadow:
    """Return how a mirror's reflection meets a row.

    ``height`` is the share of the slant that it misses, and ``length`` the share of a row that it
    reaches, since it spills past the ends as a shadow does.
    """
    sin, cos = pose.sin_tilt, pose.cos_tilt
    cos_j, band = mirror.reflection(shadow.ahead, record.up, sin, cos, row.pitch)
    spacing = row.slant_m * rows.plane_spacing_m(row.pitch, row.rise, sin, cos)
    shift = rows.shadow_shift_m(shadow.along, np.maximum(cos_j, _TINY), spacing)
    length = rows.shaded_length_share(shift, ends)
    return Shadow(shadow.along, shadow.ahead, shadow.up, cos_j, _ONE - band, length)
