"""Where the sun's light and the rows' shade fall at one moment."""

from dataclasses import dataclass

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.geometry import mirror, rows
from pvdesigner.physics.geometry.field import Face, Stance
from pvdesigner.physics.geometry.placement import Placement, Standing

_GRAZING = 1e-3
"""The least sine of the sun's height over the ground that is drawn: shadows stay finite."""
_ROUNDING = 1e-7


@dataclass(frozen=True)
class Band:
    """A level band of shade or of reflected light on one face of several rows."""

    row: Array
    ends: Array
    """Shape (pieces, 2): x of each piece's left and right end."""
    shares: tuple[float, float]
    """Where it begins and ends across the face: 0 is the first edge and 1 the second."""

    @property
    def height(self) -> float:
        return self.shares[1] - self.shares[0]


_NONE = Band(np.arange(0), np.empty((0, 2)), (0.0, 0.0))


@dataclass(frozen=True)
class LitFace:
    face: Face
    standing: Standing
    cos_i: float
    shade: Band = _NONE
    bright: Band = _NONE


class Moment:
    """A design under one sun, which is given in the rows' frame."""

    def __init__(self, placement: Placement, elevation_deg: float, azimuth_deg: float) -> None:
        self.placement = placement
        sun = rows.sun_in_row_frame(elevation_deg, azimuth_deg, placement.azimuth_deg)
        self.along, self.ahead, self.up = sun
        self.over_ground = self.up + rows.rise_m(self.ahead, placement.slope_deg)
        """Positive if the sun is above the plane of the ground."""
        self.faces = [self._lit(face) for face in placement.faces]

    @property
    def casts_on_ground(self) -> bool:
        return bool(self.up > 0 and self.over_ground > 0)

    def cast(self, y: Array, z: Array) -> tuple[Array, Array]:
        """Return where points' shadows reach the ground: a shift along the rows, and y."""
        height = np.maximum(z - self.placement.ground_z_m(y), 0)
        distance = height / max(self.over_ground, _GRAZING)
        return -distance * self.along, y - distance * self.ahead

    def _lit(self, face: Face) -> LitFace:
        placement = self.placement
        standing = placement.standing(face, self.ahead, self.up)
        sin, cos, forward, _, _, slant = standing
        pitch = face.opening_m(placement.grid)[0] / slant
        rise = rows.rise_m(pitch, placement.slope_deg)
        along, ahead = forward * self.along, forward * self.ahead
        cos_i, height, shift = rows.row_shadow(along, ahead, self.up, sin, cos, pitch, rise, slant)
        if self.up <= 0 or (cos_i <= 0 and not placement.bifacial):
            return LitFace(face, standing, cos_i)
        spacing = slant * rows.plane_spacing_m(pitch, rise, sin, cos)
        side = forward * np.sign(spacing * cos_i)  # 1 if the row ahead casts the shadow.
        shares = (0.0, float(height)) if spacing > 0 else (1 - float(height), 1.0)
        shade, bright = self._band(side, side * shift, shares), _NONE
        if face.reflectance is not None:
            cos_j, band = mirror.reflection(ahead, self.up, sin, cos, pitch)
            if cos_j > 0:
                bright = self._band(1, rows.shadow_shift_m(along, cos_j, spacing), (0, float(band)))
        return LitFace(face, standing, cos_i, shade, bright)

    def _band(self, side: float, shift: float, shares: tuple[float, float]) -> Band:
        """Return where the neighbouring row, shifted along, overlaps each row."""
        if not side or shares[1] - shares[0] < _ROUNDING:
            return _NONE
        row, own = self.placement.setting_out.row, self.placement.setting_out.segments
        # With the rows laid end to end, each piece's partners are found by bisection.
        lane = 2 * (np.ptp(own) + abs(shift) + 1) if len(own) else 1
        laid, cast = own + lane * row[:, None], own + shift + lane * (row + side)[:, None]
        first = np.searchsorted(cast[:, 1], laid[:, 0], side="right")
        count = np.maximum(np.searchsorted(cast[:, 0], laid[:, 1]) - first, 0)
        piece = np.repeat(np.arange(len(own)), count)
        other = np.arange(count.sum()) - np.repeat(np.cumsum(count) - count - first, count)
        left = np.maximum(own[piece, 0], own[other, 0] + shift)
        right = np.minimum(own[piece, 1], own[other, 1] + shift)
        reached = right > left
        return Band(row[piece[reached]], np.column_stack([left, right])[reached], shares)

    @property
    def caption(self) -> str:
        """What the sun does to the rows, in a sentence or two."""
        placement, first = self.placement, self.faces[0]
        shaded = max(self.faces, key=lambda lit: len(lit.shade.row))
        if self.up <= 0:
            return "The sun is down."
        if max(lit.cos_i for lit in self.faces) <= 0 and not placement.bifacial:
            return "The sun is behind the panels."
        if self.over_ground <= 0:
            return "The sun is below the slope of the ground."
        if len(placement.rows) == 1:
            return "A single row is never shaded."
        if len(first.bright.row):
            return f"The mirrors light {_per_cent(first.bright.height)} of each row's height."
        if self._is_backtracking:
            return "The rows turn back from the sun, so that none shades the next."
        if not len(shaded.shade.row):
            return "No row shades another."
        whole = np.ptp(placement.setting_out.segments, axis=1).sum() * len(self.faces)
        height, length = shaded.shade.height, np.ptp(shaded.shade.ends, axis=1).sum() / whole
        side = "height" if shaded.cos_i > 0 else "back"
        return (
            f"Shade covers {_per_cent(height)} of the next row's {side}, "
            f"{_per_cent(height * length)} of all panels."
        )

    @property
    def _is_backtracking(self) -> bool:
        face, standing = self.faces[0].face, self.faces[0].standing
        limit = np.radians(face.tilt_deg[0])
        true = np.clip(np.arctan2(self.ahead, self.up), -limit, limit)
        return face.stance is Stance.BACKTRACKING and abs(np.sin(true) - standing.sin_tilt) > 1e-4


def _per_cent(share: float) -> str:
    return "under 1 %" if share < 0.01 else f"{100 * share:.0f} %"
