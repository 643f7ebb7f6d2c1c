"""A string's power by pvlib's single-diode model, cell by cell, with its bypass diodes."""

from functools import cache

import numpy as np
import pvlib

CELLS = 72
_DIODE_V, _CELL_C = 0.5, 45
# Fitted to the datasheet of a 550 W module: 49.9 V and 13.98 A, and 41.96 V and 13.11 A at the MPP.
_SHEET = {
    "alpha_sc": 0.0066,
    "a_ref": 1.81,
    "I_L_ref": 13.99,
    "I_o_ref": 1.45e-11,
    "R_sh_ref": 190.0,
    "R_s": 0.16,
}


def _cell_v(current_a, light_w_m2):
    """Return the voltage of a whole cell. A half cell has it at half the current."""
    diode = pvlib.pvsystem.calcparams_desoto(light_w_m2, _CELL_C, **_SHEET)
    return pvlib.pvsystem.v_from_i(current_a, *diode) / CELLS


def string_w(light_w_m2):
    """``light_w_m2`` has the shape (substrings, halves, cells), with one half for full cells."""
    current_a = np.linspace(0, 0.0143 * light_w_m2.max(), 700)
    wide_a = np.linspace(-1, 2, 1500) * current_a[-1]
    cell_v = cache(lambda light: _cell_v(wide_a, light))
    volts = np.linspace(-_DIODE_V, 0.72 * CELLS / 3, 900)

    @cache
    def half_a(cells):
        lights, counts = np.unique(cells, return_counts=True)
        half_v = sum(count * cell_v(light) for light, count in zip(lights, counts, strict=True))
        return np.interp(volts, half_v[::-1], wide_a[::-1])

    string_v = 0
    kinds, counts = np.unique(np.sort(light_w_m2, axis=2), axis=0, return_counts=True)
    for halves, count in zip(kinds, counts, strict=True):
        through_a = np.mean([half_a(tuple(half)) for half in halves], axis=0)
        string_v = string_v + count * np.interp(current_a, through_a[::-1], volts[::-1])
    return (current_a * string_v).max()
