"""How the back of an interior row sees the ground, which is lit in stripes.

Rows are endless, as in the ANTS-2D model of Anderson et al. (2026), and views come from Hottel's
crossed strings. The stripes repeat with the pitch, so one table a design holds all the geometry,
and a record needs only to look up the two edges of a row's shadow.

The frame is turned so that the ground is level. Lengths are in pitches, y points from a row's
higher edge to its lower edge, and the lower edge stands over y = 0.
"""

from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import kernel, shared
from pvdesigner.physics.geometry.rows import RowField, Values

STRIPS = 64
"""Strips of ground in one pitch."""
_PITCHES = 5
"""How far the strips are followed to either side. The view beyond is spread evenly over them."""
_LONE_PITCH = 12.0
"""Rows this many times their size apart hardly see each other, so wider pitches count as this."""
_STRIPS, _LAST_STRIP = np.float32(STRIPS), np.float32(STRIPS - 1)


class Section(NamedTuple):
    """A row's cross-section in the frame above."""

    low_z: Array
    high_y: Array
    high_z: Array
    forward: Array
    """1 if y points the way that the rows face; -1 where the ground is steeper than the rows."""


def cross_section(field: RowField) -> Section:
    """Turn each design into the frame of its ground."""
    slope = np.radians(field.slope_deg)
    tilt = np.radians(field.tilt_deg) - slope
    lone = _LONE_PITCH * (field.slant_m + field.clearance_m)
    pitch = np.where(field.rows > 1, np.minimum(field.pitch_m / np.cos(slope), lone), lone)
    pitch = np.maximum(pitch, 1e-3)
    climb = field.slant_m * np.sin(tilt)
    low = np.maximum(field.clearance_m * np.cos(slope) + np.minimum(climb, 0), 1e-4)
    return Section(
        low / pitch,
        -field.slant_m * np.cos(tilt) / pitch,
        (low + np.abs(climb)) / pitch,
        np.where(tilt < 0, -1.0, 1.0),
    )


@kernel
def back_views(low_z: Array, high_y: Array, high_z: Array, tables: Array, under_sky: Array) -> None:
    """Fill in each design's view of the ground.

    ``tables`` (designs, STRIPS + 1) gets the back's view of the first 0, 1, 2 … strips of every
    pitch. ``under_sky`` gets its view of all strips, each weighted by its own view of the sky.
    """
    back, both = np.empty(STRIPS + 1), np.empty(STRIPS + 1)
    for design in range(len(low_z)):
        low, top_y, top_z = low_z[design], high_y[design], high_z[design]
        climb = top_z - low
        slant = np.sqrt(top_y**2 + climb**2)
        for edge in range(STRIPS + 1):
            back[edge] = both[edge] = 0.0
        for start in range(-_PITCHES, _PITCHES):
            for edge in range(STRIPS + 1):
                y = start + edge / STRIPS
                # A string from the higher edge to the ground passes between two lower edges:
                # those of this row and of the one behind, or of this row and the one ahead.
                straight = top_y + (y - top_y) * climb / top_z
                behind = _string(top_y, climb, min(max(straight, -1.0), 0.0), y, low)
                ahead = _string(top_y, climb, min(max(straight, 0.0), 1.0), y, low)
                back[edge] += behind - np.sqrt(y * y + low * low)
                both[edge] += behind - ahead
        all_back = slant + 1 - np.sqrt((top_y + 1) ** 2 + climb**2)
        all_both = all_back + slant + 1 - np.sqrt((top_y - 1) ** 2 + climb**2)
        far_back = (all_back - back[STRIPS] + back[0]) / STRIPS
        far_both = (all_both - both[STRIPS] + both[0]) / STRIPS
        tables[design, 0] = under_sky[design] = seen = 0.0
        for strip in range(STRIPS):
            view = (back[strip + 1] - back[strip] + far_back) / (2 * slant)
            # By reciprocity, the rows' view of a strip gives the strip's view of the rows.
            hidden = (both[strip + 1] - both[strip] + far_both) * STRIPS / 2
            seen += view
            tables[design, strip + 1] = seen
            under_sky[design] += view * (1 - hidden)


@shared
def _string(top_y: float, climb: float, bend_y: float, ground_y: float, low: float) -> float:
    return np.sqrt((bend_y - top_y) ** 2 + climb**2) + np.sqrt((ground_y - bend_y) ** 2 + low**2)


@shared
def _view_up_to(y: Values, table: Array) -> Values:
    pitches = np.floor(y)
    place = (y - pitches) * _STRIPS
    strip = np.minimum(np.floor(place), _LAST_STRIP)
    index = np.uint32(strip)
    before = table[index]
    return pitches * table[STRIPS] + before + (place - strip) * (table[1:][index] - before)


@shared
def sunlit_view(
    sun_y_per_z: Values, low_z: Values, high_y: Values, high_z: Values, table: Array
) -> Values:
    """Return the back's view of the ground that lies between the rows' shadows."""
    first = _view_up_to(-low_z * sun_y_per_z, table)
    second = _view_up_to(high_y - high_z * sun_y_per_z, table)
    return table[STRIPS] - np.minimum(np.abs(first - second), table[STRIPS])
