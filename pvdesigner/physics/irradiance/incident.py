"""Yearly beam on rows that shade each other, after Ibrahim et al."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import kernel, shared
from pvdesigner.physics.geometry.field import RowField
from pvdesigner.physics.geometry.rows import (
    Values,
    rise_m,
    row_shadow,
    shaded_length_share,
)
from pvdesigner.physics.sun.beams import merge_by_sky
from pvdesigner.physics.sun.geometry import direction

_MAX_EXACT_SAMPLES = 5000  # More than the sunlit hours of a year.
_BIN_DEG = 2.0
_LANES = 64  # A multiple of any vector loop's stride, so that no sample is left to a scalar loop.
_ZERO, _ROUNDING = np.float32(0), np.float32(1e-5)


@dataclass(frozen=True)
class BeamSamples:
    """The beam as contiguous float32 vectors toward the sun, each as long as its Wh/m²."""

    east: Array
    north: Array
    up: Array

    @classmethod
    def of(cls, elevation_deg: Array, azimuth_deg: Array, beam_wh_m2: Array) -> "BeamSamples":
        """Keep the sunlit records. Many are merged, by adding the vectors in each bin of sky."""
        lit = (elevation_deg > 0) & (beam_wh_m2 > 0)
        elevation, azimuth = elevation_deg[lit], azimuth_deg[lit]
        parts = direction(elevation, azimuth) * beam_wh_m2[lit]
        if len(elevation) > _MAX_EXACT_SAMPLES:
            parts = merge_by_sky(elevation, azimuth, parts, _BIN_DEG)
        return cls(*(np.pad(p, (0, -len(p) % _LANES)).astype(np.float32) for p in parts))


@shared
def is_ahead(ahead: Values, up: Values) -> Values:
    """Say whether the sun is at most 90° off the rows' azimuth, whatever the rounding."""
    return ahead >= -_ROUNDING * up


@shared
def beam_and_shade(
    along: Values, ahead: Values, up: Values, geometry: Any, ends: Any
) -> tuple[Values, Values]:
    """Return the beam on the front row, and the share of it that the other rows lose.

    The beam comes in the unit of the sun vector's length.
    """
    sin_tilt, cos_tilt, pitch, rise, slant_m = geometry
    beam, height, shift = row_shadow(along, ahead, up, sin_tilt, cos_tilt, pitch, rise, slant_m)
    return np.maximum(beam, _ZERO), height * shaded_length_share(shift, ends)


def shade_geometry(field: RowField) -> Array:
    """Return, with shape (5, designs), the ``geometry`` of :func:`beam_and_shade`."""
    (face,) = field.faces
    tilt, pitch = np.radians(face.tilt_deg), field.grid.pitch_m / face.slant_m
    rise = rise_m(pitch, field.slope_deg)
    return np.array([np.sin(tilt), np.cos(tilt), pitch, rise, face.slant_m])


def yearly_beam(field: RowField, samples: BeamSamples, *, from_behind: bool = True) -> Array:
    """Return two rows in Wh/m²: the beam on the front row, and what each other row loses of it.

    Without ``from_behind``, a sun more than 90° off the rows' azimuth is ignored.
    """
    azimuth = np.radians(field.grid.azimuth_deg)
    designs = np.empty((len(field), 15), np.float32)
    designs[:, 0], designs[:, 1] = np.sin(azimuth), np.cos(azimuth)
    designs[:, 2:7], designs[:, 7:] = shade_geometry(field).T, field.tables.ends.T
    return _sum_population(designs, samples.east, samples.north, samples.up, from_behind)


@shared
def _sum_design(
    design: Array, ends: Any, east: Array, north: Array, up: Array, from_behind: bool
) -> tuple[Any, Any]:
    sin, cos = design[0], design[1]
    geometry = (design[2], design[3], design[4], design[5], design[6])
    total = lost = _ZERO
    for j in range(up.size):
        along, ahead = east[j] * cos - north[j] * sin, east[j] * sin + north[j] * cos
        beam, shade = beam_and_shade(along, ahead, up[j], geometry, ends)
        beam = beam if from_behind or is_ahead(ahead, up[j]) else _ZERO
        total += beam
        lost += beam * shade
    return total, lost


@kernel
def _sum_population(
    designs: Array, east: Array, north: Array, up: Array, from_behind: bool
) -> Array:
    sums = np.empty((2, len(designs)))
    for i in range(len(designs)):
        d = designs[i]
        square = d[8] == 0 and d[9] == 0 and d[12] == 0 and d[13] == 0
        if square and from_behind:  # The usual case gets a loop without the terms that vanish.
            ends = (d[7], _ZERO, _ZERO, _ZERO, d[11], _ZERO, _ZERO, _ZERO)
            sums[0, i], sums[1, i] = _sum_design(d, ends, east, north, up, True)
        else:
            ends = (d[7], d[8], d[9], d[10], d[11], d[12], d[13], d[14])
            sums[0, i], sums[1, i] = _sum_design(d, ends, east, north, up, from_behind)
    return sums
