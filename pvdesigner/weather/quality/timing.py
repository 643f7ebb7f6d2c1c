"""Check a file's time stamps against the sun that its irradiance shows.

A shift is the number of minutes to add to the stamps, so late stamps have a negative one.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.notices import Notice
from pvdesigner.physics.sun.geometry import sun_vector, sunset_hour_angle
from pvdesigner.weather.components import complete
from pvdesigner.weather.parsing.columns import LIGHT
from pvdesigner.weather.quality.sample import MINUTE, Sample

AGREEMENT_MIN = 10
NEGLIGIBLE_MIN = 5
_CLEARLY_OFF_MIN = 20
_NOISE_WITHOUT_GHI_MIN = 10  # Hazy afternoons show more in the beam than in GHI.
_CLOSURE_RECORDS = 5000
_CLEAR_SHARE = 0.3
_REBUILDS = 4
_CLEAR_SKY_EXPONENT = 1.2  # Clear-sky GHI goes nearly with this power of the elevation's sine.
_OVERRIDE = "the import option “Time shift” (--time-shift)"


@dataclass(frozen=True, eq=False)
class Days:
    """For each day with enough light and no gap: the shift that centres its GHI on solar noon."""

    number: Array
    shift_min: Array
    roughness: Array
    """How far the day's shape is from a clear one, 0 to 1, wherever its centre lies."""

    def clear_shift(
        self, among: Array | None = None, *, error_min: float = NEGLIGIBLE_MIN / 2
    ) -> float | None:
        """Return the median shift of the clearest days, if its standard error is small enough."""
        rows = np.arange(len(self.number)) if among is None else np.flatnonzero(among)
        rows = rows[np.argsort(self.roughness[rows])]
        clear = rows[: max(round(_CLEAR_SHARE * len(rows)), 8)]
        if len(rows) < 30:
            clear = clear[self.roughness[clear] < 0.05]
        if not len(clear):
            return None
        median = np.median(self.shift_min[clear])
        spread = 1.86 * np.median(abs(self.shift_min[clear] - median))
        return float(median) if spread / np.sqrt(len(clear)) < error_min else None


def closure_error(sample: Sample) -> Callable[..., float] | None:
    """Return the RMS of GHI - (DNI cos z + DHI) as a function of the shift and the latitude."""
    if len(sample.light) < len(LIGHT):
        return None
    ghi, dni, dhi = (sample.light[name] for name in LIGHT)
    rows = np.flatnonzero((ghi > 0) & ~np.isnan(dni + dhi))
    if np.count_nonzero(dni[rows] > 0.1 * ghi[rows]) < 6:
        return None
    if len(rows) > _CLOSURE_RECORDS:  # A regular stride could fall on the same hours each day.
        rows = np.random.default_rng(0).choice(rows, _CLOSURE_RECORDS, replace=False)
    lit = sample.take(rows)
    beam, dni = lit.light["ghi"] - lit.light["dhi"], lit.light["dni"]
    return lambda *place: float(np.sqrt(np.mean((beam - dni * lit.sine(*place)) ** 2)))


def closure_shift(sample: Sample) -> float | None:
    """Return the shift at which the three components add up best, if one stands out."""
    if (error := closure_error(sample)) is None:
        return None
    best = 0.0
    for reach, spacing in ((720, 30), (30, 5), (5, 0.5)):
        best = float(min(best + np.arange(-reach, reach + spacing, spacing), key=error))
    return best if error(best) < 0.9 * min(error(best - 90), error(best + 90)) else None


def day_shifts(sample: Sample) -> Days:
    """Find the centre of each day's GHI, as a circular mean so that a polar day has one too."""
    measured = "ghi" in sample.light
    ghi = sample.light["ghi"] if measured else sample.light["dni"] + sample.light["dhi"]
    if not (ghi > 0).any():
        return Days(*np.zeros((3, 0)))
    known = np.flatnonzero(~np.isnan(ghi))
    sample, ghi = sample.take(known), ghi[known]
    rough_min = float(-np.angle(ghi @ np.exp(1j * sample.hour_angle)) / MINUTE)
    numbers, day = sample.days(rough_min)

    def total(values: Array) -> Array:
        return np.bincount(day, values, len(numbers))

    angle = sample.hour_angle + rough_min * MINUTE

    def centring_min(light: Array) -> Array:
        centre = np.arctan2(total(light * np.sin(angle)), total(light * np.cos(angle)))
        return rough_min - centre / MINUTE

    shift_min = centring_min(ghi)
    # GHI built for the stamps would lean toward them, so build it for the sun that it shows itself.
    for _ in range(0 if measured else _REBUILDS):
        ghi = sample.light["dni"] * sample.sine(shift_min[day]) + sample.light["dhi"]
        shift_min = centring_min(ghi)
    shape = sample.sine(shift_min[day]) ** _CLEAR_SKY_EXPONENT
    latitude, declination = (
        np.radians(sample.latitude_deg),
        total(sample.declination) / total(ghi >= 0),
    )
    daylight_s = sunset_hour_angle(sample.latitude_deg, declination) / MINUTE * 120
    with np.errstate(divide="ignore", invalid="ignore"):
        fit = total(ghi * shape) ** 2 / (total(ghi**2) * total(shape**2))
        clearness = total(ghi) / total(shape)
    whole = (total(shape > 0) + 1) * sample.step_s >= 0.97 * daylight_s
    usable = whole & (abs(latitude - declination) < np.radians(80)) & (fit > 0)
    if usable.any():  # A day of even overcast is smooth too, but tells little.
        usable &= clearness > 0.7 * np.percentile(clearness[usable], 90)
    return Days(numbers[usable], shift_min[usable], np.sqrt(np.maximum(1 - fit[usable], 0)))


class Timing(NamedTuple):
    shift_min: float
    notes: list[Notice]
    stale_dni: bool = False
    """True if the file's DNI was worked out for another sun than the shifted stamps give."""


def check_timing(sample: Sample, chosen_min: float | None) -> Timing:
    """Return the shift to apply and what to say about it. ``chosen_min`` is the user's own."""
    closure, symmetry = closure_shift(sample), day_shifts(sample).clear_shift()
    if (
        chosen_min is None
        and closure
        and symmetry
        and closure * symmetry > 0
        and _apart(closure, symmetry) > AGREEMENT_MIN
        and min(abs(closure), abs(symmetry)) >= _CLEARLY_OFF_MIN
    ):
        found = round(_rounded(symmetry, NEGLIGIBLE_MIN) or 0)
        note = Notice(
            "stamps-shifted",
            f"The time stamps are {_lateness(found)} by the symmetry of clear days, and have "
            f"been corrected; uncorrected, {_consequence(sample, 0, found)}. The file's DNI "
            f"was worked out for stamps {_lateness(closure)}, so it is computed anew from GHI "
            "and DHI.",
            f"To keep both as written, set {_OVERRIDE} to 0.",
        )
        return Timing(found, [note], stale_dni=True)
    return Timing(*_decide(sample, chosen_min, closure, symmetry))


def _decide(
    sample: Sample, chosen_min: float | None, closure: float | None, symmetry: float | None
) -> tuple[float, list[Notice]]:
    applied = chosen_min or 0.0
    if closure is not None and symmetry is not None and _apart(closure, symmetry) > AGREEMENT_MIN:
        doubt = max(closure, symmetry, key=lambda shift: _apart(shift, applied))
        kept = f"shifted by {applied:+g} minutes, as chosen" if applied else "kept as written"
        return applied, [
            Notice(
                "timing-unclear",
                f"The timing checks disagree: the sum of the components says that the stamps are "
                f"{_lateness(closure)}, the symmetry of clear days that they are "
                f"{_lateness(symmetry)}. They are {kept}; at worst, "
                f"{_consequence(sample, applied, doubt)}.",
                f"To shift them, use {_OVERRIDE}.",
            )
        ]
    noise_min = NEGLIGIBLE_MIN if "ghi" in sample.light else _NOISE_WITHOUT_GHI_MIN
    found = _rounded(closure, 2) if closure is not None else _rounded(symmetry, noise_min)
    if found is None or _apart(found, applied) < noise_min:
        return applied, []
    consequence = _consequence(sample, applied, found)
    if chosen_min is not None:
        return applied, [
            Notice(
                "timing-unclear",
                f"The time stamps are shifted by {applied:+g} minutes, as chosen, but the timing "
                f"checks find them {_lateness(found)} as written. If they are right, "
                f"{consequence}.",
                f"To follow them, clear {_OVERRIDE}.",
            )
        ]
    return round(found), [
        Notice(
            "stamps-shifted",
            f"The time stamps are {_lateness(found)} and have been corrected; uncorrected, "
            f"{consequence}.",
            f"To keep them as written, set {_OVERRIDE} to 0.",
        )
    ]


def _apart(first_min: float, second_min: float) -> float:
    return abs((first_min - second_min + 720) % 1440 - 720)


def _rounded(shift_min: float | None, noise_min: float) -> float | None:
    """Prefer whole half hours, which is what a mistaken convention or zone gives."""
    if shift_min is None:
        return None
    half_hours = 30 * round(shift_min / 30)
    return half_hours if half_hours and abs(shift_min - half_hours) <= noise_min else shift_min


def _lateness(shift_min: float) -> str:
    if abs(shift_min) < 2:
        return "on time"
    return f"{abs(shift_min):.0f} minutes {'late' if shift_min < 0 else 'early'}"


def _consequence(sample: Sample, wrong_min: float, right_min: float) -> str:
    """Say what using the wrong shift does to a design."""
    (wrong, wrong_east), (right, right_east) = (_planes(sample, s) for s in (wrong_min, right_min))
    if right[2] > np.cos(np.radians(10)):  # Nearly flat, so its azimuth means little.
        percent = abs(100 * (wrong_east / max(right_east, 1e-9) - 1))
        return f"the sunlight on an east-facing 45° plane would be off by {percent:.0f} %"
    turn = np.angle(complex(*wrong[:2]) * complex(*right[:2]).conjugate(), deg=True)
    return f"the best azimuth would be off by {abs(turn):.0f}°"


def _planes(sample: Sample, shift_min: float) -> tuple[Array, float]:
    """Return the normal of the best plane, and the light on an east-facing 45° one."""
    up = sample.sine(shift_min)
    light = complete(sample.light, up, sample.time_utc)
    dni, half_sky = np.nan_to_num(light["dni"]) * (up > 0), np.nansum(light["dhi"]) / 2
    hour_angle = sample.hour_angle + shift_min * MINUTE
    sun = np.array([*sun_vector(sample.latitude_deg, sample.declination, hour_angle)[:2], up])
    normal = np.array([0.0, 0.0, 1.0])
    for _ in range(12):  # The best plane faces the mean of the light that reaches it.
        pull = sun @ (dni * (normal @ sun > 0)) + [0, 0, half_sky + 1e-9]
        normal = pull / np.linalg.norm(pull)
    east = np.sqrt([0.5, 0, 0.5])
    return normal, float(dni @ np.maximum(east @ sun, 0) + half_sky * (1 + east[2]))
