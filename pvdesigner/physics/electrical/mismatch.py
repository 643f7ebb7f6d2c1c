"""What a partly shaded string gives at its best single current.

A module has three substrings, each behind a bypass diode. In a half-cut module a substring is two
halves side by side, whose currents add. A half carries no more than its darkest cell makes, and a
substring that cannot carry the string's current is bypassed. Cells follow the single-diode equation
without its shunt, V = 1 + a ln(light - I) - r I, with the values of a usual silicon cell at 45 °C.
Light is in suns, currents are in short-circuit currents, and voltages in open-circuit voltages.
"""

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import kernel, shared, uncounted

SUBSTRINGS, DARKER_SHARE, LIGHTER_SHARE = 0, 1, 2
"""The columns of a string's tally, which has a line for each state of its shaded substrings: how
many there are, and the summed shares of the cells in shadow in their darker and lighter halves."""
_THERMAL, _RESISTANCE, _DIODE = 0.042, 0.045, 0.03
_SUN_W_M2, _LEAST_LIGHT = 1000.0, 1e-4
_EVEN = 0.98
"""Modules whose light is as close as this lose under 0.1 % to each other."""


@shared
def states(levels: int) -> int:
    """Return the lines of a tally, where a cell's darkness goes from 0 to ``levels``."""
    return (levels + 1) * (levels + 2) // 2


@uncounted
def tally_substring(
    tallies: Array, string: int, first: tuple[int, float], second: tuple[int, float]
) -> None:
    """Count a substring by its halves, each with its darkest cell's level and its shaded share.

    A substring of full cells is two halves that are alike.
    """
    darker, lighter = (first, second) if first >= second else (second, first)
    if darker[0]:
        state = darker[0] * (darker[0] + 1) // 2 + lighter[0]
        tallies[string, state, SUBSTRINGS] += 1
        tallies[string, state, DARKER_SHARE] += darker[1]
        tallies[string, state, LIGHTER_SHARE] += lighter[1]


@kernel
def lost_light(
    tallies: Array, face: Array, substrings: Array, levels: int, sun: Array, light: Array
) -> Array:
    """Return (records, faces): the even light that is worth what a face's strings lose, in W/m².

    ``tallies`` has the shape (suns, strings, states, 3), and a record has the shadows of its
    ``sun``. ``light`` (records, faces, 2) is the beam and the diffuse light behind the glass.
    """
    lost, on_face = np.zeros(light.shape[:2]), np.zeros(light.shape[1])
    for string in range(len(face)):
        on_face[face[string]] += substrings[string]
    for record in range(len(sun)):
        for string in range(len(face)):
            tally, shaded, own = tallies[sun[record], string], 0.0, face[string]
            for state in range(len(tally)):
                shaded += tally[state, SUBSTRINGS]
            direct = light[record, own, 0] / _SUN_W_M2
            if shaded and direct > 0:
                full = direct + max(light[record, own, 1] / _SUN_W_M2, _LEAST_LIGHT)
                power = _best_power(tally, substrings[string] - shaded, levels, full, direct)
                left = min(_even_light(power / substrings[string], full), full)
                lost[record, own] += (full - left) * _SUN_W_M2 * substrings[string] / on_face[own]
    return lost


@kernel
def uneven_loss(light: Array, first: Array, length: Array) -> Array:
    """Return the share of its mean light that each string loses, if each module is lit evenly.

    ``light`` is about 1, and runs string after string from ``first``.
    """
    lost = np.zeros(len(first))
    for string in range(len(first)):
        own, best = light[first[string] : first[string] + length[string]], 0.0
        if own.min() > _EVEN * own.max():
            continue
        for limit in own:
            for share in (0.955, 0.975, 0.99, 0.997):
                current, volts = share * limit, 0.0
                for its in own:
                    volts += _cell_volts(its, current) if its > current else -_DIODE
                best = max(best, current * volts / len(own))
        lost[string] = max(1 - _even_light(best, own.mean()) / own.mean(), 0)
    return lost


@shared
def _cell_volts(light: float, current: float) -> float:
    return 1 + _THERMAL * np.log(light - current) - _RESISTANCE * current


@shared
def _best_power(tally: Array, lit: float, levels: int, light: float, direct: float) -> float:
    """The power has a peak just below each current that some substrings cannot exceed."""
    best = 0.0
    for darkness in range(2 * levels + 1):
        present = lit if darkness == 0 else 0.0
        for darker in range((darkness + 1) // 2, min(darkness, levels) + 1):
            present += tally[darker * (darker + 1) // 2 + darkness - darker, SUBSTRINGS]
        if present:
            limit = light - direct * darkness / (2 * levels)
            current = 0.97 * limit
            for _ in range(3):
                volts, steepness = _voltage(tally, lit, levels, light, direct, current, darkness)
                best = max(best, current * volts)
                # Where power is highest, the voltage equals the current times its fall.
                margin = (limit - current) * steepness * current / max(volts, 1e-9)
                current = limit - min(max(margin, 1e-4 * limit), 0.5 * limit)
    return best


@shared
def _voltage(
    tally: Array, lit: float, levels: int, light: float, direct: float, current: float, most: int
) -> tuple[float, float]:
    """Return a string's voltage and its fall, with substrings darker than ``most`` bypassed."""
    open_volts, open_fall = _THERMAL * np.log(light - current), _THERMAL / (light - current)
    volts, fall = lit * (1 + open_volts - _RESISTANCE * current), lit * open_fall
    for darker in range(1, levels + 1):
        for lighter in range(darker + 1):
            state = darker * (darker + 1) // 2 + lighter
            count = tally[state, SUBSTRINGS]
            if count and darker + lighter > most:
                volts -= count * _DIODE
            elif count:
                spare = light - direct * (darker + lighter) / (2 * levels) - current
                limiting = tally[state, LIGHTER_SHARE] if lighter else count
                carried, own = current, 1.0
                if darker > lighter:  # The lighter half sets the voltage, and carries the rest.
                    own = 2 - tally[state, DARKER_SHARE] / count
                    carried = max(2 * current - (light - direct * darker / levels), current)
                volts += count * (1 - _RESISTANCE * carried) + (count - limiting) * open_volts
                volts += limiting * _THERMAL * np.log(own * spare)
                fall += (count - limiting) * open_fall + limiting * _THERMAL / spare
    return volts, fall


@shared
def _even_power(light: float) -> float:
    return 0.955 * light * _cell_volts(light, 0.955 * light)


@shared
def _even_light(power: float, light: float) -> float:
    """Return the light that gives this power without shade, starting from a guess."""
    for _ in range(3):
        light = max(light * power / _even_power(light), 1e-9)
    return light
