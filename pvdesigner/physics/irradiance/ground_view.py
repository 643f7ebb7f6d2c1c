"""How the back of an interior row sees the ground, which is lit in stripes.

Rows are endless, as in the ANTS-2D model of Anderson et al. (2026), and views come from Hottel's
crossed strings. Each design's views are fitted with polynomials, which the energy kernel evaluates
several times as fast as it could read a table.

The frame is turned so that the ground is level. Lengths are in pitches, y points from a row's
higher edge to its lower edge, and the lower edge stands over y = 0. Tilts are from the ground.
"""

from functools import cache

import numpy as np
from numpy.polynomial.polynomial import polyvander

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import kernel, shared
from pvdesigner.physics.geometry import tracking
from pvdesigner.physics.geometry.rows import Values

SUNLIT_TERMS, SKY_TERMS = 11, 4
LONE_PITCH = 12.0
"""Rows this many times their size apart hardly see each other, so wider pitches count as this."""
_ANGLES = _STRIPS = 64
_PITCHES = 5
"""How far the ground is followed to either side. The view beyond is spread evenly over it."""
_SUN = ((np.arange(_ANGLES) + 0.5) / _ANGLES - 0.5) * np.pi
_SWINGS = np.array([0, 0.25, 0.75, 1])
_ZERO, _HALF, _ONE = np.float32(0), np.float32(0.5), np.float32(1)
_LEAST_LIT, _LOWEST, _STRIP = np.float32(0.05), np.float32(1e-4), np.float32(1 / _STRIPS)


def sunlit_terms(slant: Array, middle: Array, sin: Array, cos: Array) -> Array:
    """Return, with shape (designs, SUNLIT_TERMS), how much the back favours the sunlit stripes.

    Its view of them is its view of all ground, times the lit share of the ground, times this
    polynomial in the sine of the sun's angle from the ground's normal. ``middle`` is the height of
    a row's middle. The tilt's sine and cosine are one column, or come from :func:`tracker_tilts`.
    """
    sin, cos = (np.broadcast_to(part, (len(slant), _ANGLES)) for part in (sin, cos))
    favour = _favour_of_stripes(*_single(slant, middle, sin, cos, np.tan(_SUN)))
    return _fitted(favour, _sunlit_fit())


def tracker_tilts(slope: Values, *terms: Array) -> tuple[Array, Array]:
    """Return the sine and cosine of each design's tilt at each angle of the sun that is fitted.

    ``slope`` is in radians, and ``terms`` are the last five arguments of ``tracking.rotation``.
    """
    designs = np.broadcast_arrays(np.sin(slope), np.cos(slope), *terms)
    return _turned(*_single(np.sin(_SUN), np.cos(_SUN), np.array(designs)))


def sky_terms(slant: Array, middle: Array, sin: Array, cos: Array) -> Array:
    """Return, with shape (designs, SKY_TERMS), how much sky the ground in the back's view sees."""
    terms = np.zeros((len(slant), SKY_TERMS), np.float32)
    terms[:, :1] = _sky_over_ground(*_single(slant, middle, sin[:, None], cos[:, None]))
    return terms


def turning_sky_terms(slant: Array, middle: Array, swing: Array) -> Array:
    """Return the same for rows that turn, as a cubic in (1 - the tilt's cosine) / ``swing``."""
    cos = 1 - swing[:, None] * _SWINGS
    seen = _sky_over_ground(*_single(slant, middle, np.sqrt(1 - cos**2), cos))
    return _fitted(seen, np.linalg.inv(polyvander(_SWINGS, SKY_TERMS - 1)))


def _single(*arrays: Array) -> list[Array]:
    return [np.array(values, np.float32, order="C") for values in arrays]


@cache
def _sunlit_fit() -> Array:
    weights = np.cos(_SUN)  # A low sun sweeps many stripes past, but puts little light on them.
    return np.linalg.pinv(polyvander(np.sin(_SUN), SUNLIT_TERMS - 1) * weights[:, None]) * weights


@kernel
def _turned(sin_sun: Array, cos_sun: Array, terms: Array) -> tuple[Array, Array]:
    shape = terms.shape[1], _ANGLES
    sines, cosines = np.empty(shape, np.float32), np.empty(shape, np.float32)
    for design in range(len(sines)):
        sin_slope, cos_slope, pitch, rise, sin_limit, cos_limit, truly = terms[:, design]
        for at in range(_ANGLES):
            ahead = sin_sun[at] * cos_slope + cos_sun[at] * sin_slope
            up = cos_sun[at] * cos_slope - sin_sun[at] * sin_slope
            sin, cos = tracking.rotation(ahead, up, pitch, rise, sin_limit, cos_limit, truly)
            sines[design, at] = sin * cos_slope - cos * sin_slope
            cosines[design, at] = cos * cos_slope + sin * sin_slope
    return sines, cosines


@kernel
def _fitted(samples: Array, fit: Array) -> Array:
    """Multiply by the fit. Unlike a library's product, this does not depend on the batch."""
    terms = np.empty((len(samples), len(fit)), np.float32)
    for design in range(len(samples)):
        for term in range(len(fit)):
            total = 0.0
            for at in range(fit.shape[1]):
                total += fit[term, at] * samples[design, at]
            terms[design, term] = total
    return terms


@shared
def _section(slant: Values, middle: Values, sin: Values, cos: Values) -> tuple[Values, ...]:
    """Return the lower edge's height, and how far along y and up the higher edge is from it."""
    climb = slant * np.abs(sin)
    return np.maximum(middle - _HALF * climb, _LOWEST), -slant * cos, climb


@shared
def _string(low: Values, top_y: Values, climb: Values, y: Values, first: Values) -> Values:
    """Return the taut string from the higher edge to the ground at ``y``.

    It passes between the lower edges over ``first`` and ``first`` + 1.
    """
    straight = top_y + (y - top_y) * (climb / (low + climb))
    bend = np.minimum(np.maximum(straight, first), first + _ONE)
    upper, lower = bend - top_y, y - bend
    return np.sqrt(upper * upper + climb * climb) + np.sqrt(lower * lower + low * low)


@shared
def _back_view_up_to(low: Values, top_y: Values, climb: Values, y: Values) -> Values:
    """Return twice the slant times the back's view of the ground up to ``y``, plus a constant."""
    return _string(low, top_y, climb, y, -_ONE) - np.sqrt(y * y + low * low)


@shared
def _whole_view(slant: Values, top_y: Values, climb: Values) -> Values:
    """Return twice the slant times the back's view of all ground."""
    return slant + _ONE - np.sqrt((top_y + _ONE) * (top_y + _ONE) + climb * climb)


@kernel
def _favour_of_stripes(
    slant: Array, middle: Array, sin: Array, cos: Array, tan_sun: Array
) -> Array:
    favour = np.empty(sin.shape, np.float32)
    for design in range(len(slant)):
        width, height = slant[design], middle[design]
        for at in range(_ANGLES):
            low, top_y, climb = _section(width, height, sin[design, at], cos[design, at])
            sun = tan_sun[at] * np.copysign(_ONE, sin[design, at])
            shadow = top_y - climb * sun
            # A stripe that closes would leave nothing to divide by.
            lit = np.maximum(_ONE - np.abs(shadow), _LEAST_LIT)
            start = _HALF * (shadow + _ONE - lit) - low * sun
            start -= np.floor(start + _HALF) + np.float32(_PITCHES)
            whole, seen = _whole_view(width, top_y, climb), _ZERO
            near = _back_view_up_to(low, top_y, climb, start + np.float32(2 * _PITCHES))
            near -= _back_view_up_to(low, top_y, climb, start)
            for pitch in range(2 * _PITCHES):
                y = start + np.float32(pitch)
                seen += _back_view_up_to(low, top_y, climb, y + lit)
                seen -= _back_view_up_to(low, top_y, climb, y)
            favour[design, at] = _ONE + (seen / lit - near) / np.maximum(whole, _LOWEST)
    return favour


@kernel
def _sky_over_ground(slant: Array, middle: Array, sin: Array, cos: Array) -> Array:
    """Return, for each design and tilt, the mean over strips of ground, weighted by the view."""
    seen = np.empty(sin.shape, np.float32)
    back, both = np.empty(_STRIPS + 1, np.float32), np.empty(_STRIPS + 1, np.float32)
    for design in range(len(slant)):
        width = slant[design]
        for tilt in range(sin.shape[1]):
            low, top_y, climb = _section(
                width, middle[design], sin[design, tilt], cos[design, tilt]
            )
            for edge in range(_STRIPS):
                of_back = of_both = _ZERO
                for pitch in range(-_PITCHES, _PITCHES):
                    y = np.float32(pitch) + np.float32(edge) * _STRIP
                    to_back, to_both = _views_up_to(low, top_y, climb, y)
                    of_back, of_both = of_back + to_back, of_both + to_both
                back[edge], both[edge] = of_back, of_both
            first = _views_up_to(low, top_y, climb, np.float32(-_PITCHES))
            last = _views_up_to(low, top_y, climb, np.float32(_PITCHES))
            near_back, near_both = last[0] - first[0], last[1] - first[1]
            back[_STRIPS], both[_STRIPS] = back[0] + near_back, both[0] + near_both
            whole = _whole_view(width, top_y, climb)
            far_back = (whole - near_back) * _STRIP
            far_both = (whole + _whole_view(width, -top_y, climb) - near_both) * _STRIP
            hidden = _ZERO
            for strip in range(_STRIPS):
                # By reciprocity, the rows' view of a strip gives the strip's view of the rows.
                of_rows = (both[strip + 1] - both[strip] + far_both) * (_HALF / _STRIP)
                hidden += (back[strip + 1] - back[strip] + far_back) * of_rows
            seen[design, tilt] = _ONE - hidden / np.maximum(whole, _LOWEST)
    return seen


@shared
def _views_up_to(low: Values, top_y: Values, climb: Values, y: Values) -> tuple[Values, Values]:
    """Return :func:`_back_view_up_to`, and the same for both sides of the row together."""
    both = _string(low, top_y, climb, y, -_ONE) - _string(low, top_y, climb, y, _ZERO)
    return _back_view_up_to(low, top_y, climb, y), both
