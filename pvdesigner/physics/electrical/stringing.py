"""Divide the modules of each face into strings, and the strings among the inverters' inputs.

Nothing here knows where a module lies, and the work does not grow with the size of the plant.
A face's strings differ by at most one module, and its inputs by at most one string. So each face
has four *kinds* of input, and a design has a few *banks* of inverters that hold the same inputs.
"""

from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import kernel, shared

KINDS_PER_FACE = 4
COUNT, STRINGS, LENGTH = 0, 1, 2
"""What describes a kind of input: how many there are, the strings on each, and their modules."""
_INVERTERS, _USED, _STRINGS, _MODULES, _HELD = 0, 1, 2, 3, 4
"""The columns of a bank: its inverters; the inputs, strings and modules of each; and from there
on, how many inputs of each kind it has."""

# Ways to wire a design are compared by what they waste, in units of one module left out.
_WASTE_PER_STRING, _WASTE_OF_TWO_LENGTHS = 0.4, 0.3
_WASTE_OF_UNEVEN_LOAD = 0.5
"""Clipping takes about this share of the modules, times the relative variance of the loads."""
_MORE_STRINGS_TRIED, _FEW_STRINGS_PER_INVERTER = 3, 8


class InverterInputs(NamedTuple):
    """What one inverter takes."""

    trackers: int
    strings_per_tracker: int
    strings: int


@kernel
def wire_designs(
    placed: Array, shortest: Array, longest: Array, aim: Array, inputs: InverterInputs
) -> tuple[Array, Array, Array]:
    """Wire the modules ``placed`` (designs, faces), aiming at ``aim`` modules to an inverter.

    Return the kinds of input (designs, kinds, 3), each bank's inverters (designs, banks), and the
    inputs that each of these has (designs, banks, kinds). Banks that are not used come last.
    """
    designs, faces = placed.shape
    size = KINDS_PER_FACE * faces
    kinds = np.zeros((designs, size, 3), np.int64)
    banks = np.zeros((designs, size + 1, _HELD + size), np.int64)
    tried = np.zeros((size, 3), np.int64), np.zeros((size + 1, _HELD + size), np.int64)
    modules, strings, rank = np.zeros(faces, np.int64), np.zeros(faces, np.int64), np.zeros(size)
    for design in range(designs):
        lengths, best = (shortest[design], longest[design]), (kinds[design], banks[design])
        for face in range(faces):
            whole = placed[design, face] // lengths[0]
            modules[face] = min(placed[design, face], whole * lengths[1])
        wanted = 0
        while modules.sum():  # Modules that are left out can make fewer inverters the right number.
            inverters = _count_inverters(modules, aim[design], lengths, inputs)
            if inverters == wanted:
                break
            wanted = inverters
            while not _choose(modules, strings, rank, lengths, inverters, inputs, tried, best):
                inverters += 1
            modules[:] = 0
            for kind in range(size):
                modules[kind // KINDS_PER_FACE] += kinds[design, kind, COUNT] * _load(best[0], kind)
    return kinds, banks[:, :, _INVERTERS], banks[:, :, _HELD:]


@shared
def _rounded_up(dividend: int, divisor: int) -> int:
    return (dividend + divisor - 1) // divisor


@shared
def _load(kinds: Array, kind: int) -> int:
    return kinds[kind, STRINGS] * kinds[kind, LENGTH]


@shared
def _nearest_count(exact: float) -> int:
    """Return the number of inverters whose DC/AC ratio is nearest to that of ``exact`` many."""
    fewer = max(int(exact), 1)
    return fewer + 1 if exact / fewer + exact / (fewer + 1) > 2 + 1e-9 else fewer


@shared
def _count_inverters(
    modules: Array, aim: float, lengths: tuple[int, int], inputs: InverterInputs
) -> int:
    """Return the nearest count that gives every string an input, and every inverter a string."""
    wanted = _nearest_count(modules.sum() / aim)
    fewest_strings = most_strings = trackers = 0
    for count in modules:
        strings = _rounded_up(count, lengths[1])
        fewest_strings += strings
        most_strings += count // lengths[0]
        trackers += _rounded_up(strings, inputs.strings_per_tracker)
    for_trackers = _rounded_up(trackers, inputs.trackers)
    return max(min(wanted, most_strings), for_trackers, _rounded_up(fewest_strings, inputs.strings))


@kernel
def _choose(
    modules: Array,
    strings: Array,
    rank: Array,
    lengths: tuple[int, int],
    inverters: int,
    inputs: InverterInputs,
    tried: tuple[Array, Array],
    best: tuple[Array, Array],
) -> bool:
    """Put the least wasteful wiring into ``best``, and say whether there is one.

    It tries the fewest strings, a few more, and a number that the inverters share equally.
    """
    for face in range(len(modules)):
        strings[face] = _rounded_up(modules[face], lengths[1])
    fewest, least_waste, (kinds, banks) = max(strings.sum(), inverters), 1e30, tried
    for more in range(_MORE_STRINGS_TRIED + 2):
        total = fewest + more
        if more > _MORE_STRINGS_TRIED:
            total = inverters * _rounded_up(total, inverters)
            if total > _FEW_STRINGS_PER_INVERTER * inverters:
                break
        if _WASTE_PER_STRING * total >= least_waste:
            break
        if not _shorten(modules, strings, lengths[0], total):
            break
        if not _fill_inputs(modules, strings, inverters, inputs, kinds):
            break
        for by_face in (True, False):
            if _deal(kinds, rank, by_face, inverters, banks) <= inputs.strings:
                waste = _WASTE_PER_STRING * total + _waste(modules.sum(), kinds, banks, inverters)
                if waste < least_waste - 1e-9:
                    least_waste = waste
                    _copy(kinds, best[0])
                    _copy(banks, best[1])
                break
    return least_waste < 1e29


@shared
def _copy(source: Array, target: Array) -> None:
    for line in range(source.shape[0]):
        for column in range(source.shape[1]):
            target[line, column] = source[line, column]


@shared
def _shorten(modules: Array, strings: Array, shortest: int, total: int) -> bool:
    """Give further strings to the faces that have the longest, and say whether that is allowed."""
    for _ in range(total - strings.sum()):
        chosen, longest = -1, 0.0
        for face in range(len(modules)):
            allowed = (strings[face] + 1) * shortest <= modules[face]
            if allowed and modules[face] / strings[face] > longest:
                chosen, longest = face, modules[face] / strings[face]
        if chosen < 0:
            return False
        strings[chosen] += 1
    return True


@shared
def _fill_inputs(
    modules: Array, strings: Array, inverters: int, inputs: InverterInputs, kinds: Array
) -> bool:
    """Spread the strings over as many inputs as there are, and say whether these suffice."""
    needed = 0
    for count in strings:
        needed += _rounded_up(count, inputs.strings_per_tracker)
    spare = min(inverters * inputs.trackers, strings.sum()) - needed
    sharing = strings.sum() - needed
    if spare < 0:
        return False
    for face in range(len(modules)):
        least = _rounded_up(strings[face], inputs.strings_per_tracker)
        extra = spare * (strings[face] - least) // max(sharing, 1)
        spare, sharing = spare - extra, sharing - (strings[face] - least)
        _fill_face(modules[face], strings[face], least + extra, kinds, KINDS_PER_FACE * face)
    return True


@shared
def _fill_face(modules: int, strings: int, inputs: int, kinds: Array, first: int) -> None:
    """Modules that equal strings would leave over lengthen all the strings of some inputs."""
    length, over = divmod(modules, max(strings, 1))
    each, fuller = divmod(strings, max(inputs, 1))
    plain, longer_fuller, longer_plain, left = inputs - fuller, 0, 0, over
    least = max((over - each * plain) // (each + 1), 0)
    for of_fuller in range(least, min(least + each, fuller, over // (each + 1)) + 1):
        rest = over - (each + 1) * of_fuller
        of_plain = min(plain, rest // max(each, 1))
        if rest - each * of_plain < left:
            longer_fuller, longer_plain, left = of_fuller, of_plain, rest - each * of_plain
    counts = longer_fuller, fuller - longer_fuller, longer_plain, plain - longer_plain
    for kind in range(KINDS_PER_FACE):
        kinds[first + kind, COUNT] = counts[kind]
        kinds[first + kind, STRINGS] = each + 1 - kind // 2
        kinds[first + kind, LENGTH] = length + 1 - kind % 2


@kernel
def _deal(kinds: Array, rank: Array, by_face: bool, inverters: int, banks: Array) -> int:
    """Deal out the inputs like cards, the heaviest first. Return the most strings that one gets.

    Dealing ``by_face`` gives every inverter its share of each face, whose peaks come at other
    hours. Dealing by strings instead keeps their numbers closest.
    """
    for kind in range(len(kinds)):
        weight = _load(kinds, kind | (KINDS_PER_FACE - 1)) if by_face else kinds[kind, STRINGS]
        rank[kind] = weight if kinds[kind, COUNT] else 0
    banks[:] = 0
    banks[0, _INVERTERS], count = inverters, 1
    while rank.max() > 0:
        kind = int(rank.argmax())
        rank[kind] = 0
        each, left = divmod(kinds[kind, COUNT], inverters)
        for bank in range(count):
            _give(banks, bank, kinds, kind, each)
        while left:
            bank = _emptiest(banks, count)
            if banks[bank, _INVERTERS] > left:
                for column in range(banks.shape[1]):
                    banks[count, column] = banks[bank, column]
                banks[count, _INVERTERS] -= left
                banks[bank, _INVERTERS], count = left, count + 1
            _give(banks, bank, kinds, kind, 1)
            left -= banks[bank, _INVERTERS]
    most = 0
    for bank in range(count):
        most = max(most, banks[bank, _STRINGS])
    return most


@shared
def _give(banks: Array, bank: int, kinds: Array, kind: int, inputs: int) -> None:
    banks[bank, _HELD + kind] += inputs
    banks[bank, _USED] += inputs
    banks[bank, _STRINGS] += inputs * kinds[kind, STRINGS]
    banks[bank, _MODULES] += inputs * _load(kinds, kind)


@shared
def _emptiest(banks: Array, count: int) -> int:
    chosen = 0
    for bank in range(1, count):
        fewer_inputs = banks[chosen, _USED] - banks[bank, _USED]
        lighter = banks[bank, _MODULES] < banks[chosen, _MODULES]
        if fewer_inputs > 0 or (fewer_inputs == 0 and lighter):
            chosen = bank
    return chosen


@shared
def _waste(modules: int, kinds: Array, banks: Array, inverters: int) -> float:
    wired = squares = waste = 0.0
    for bank in range(len(banks)):
        wired += banks[bank, _INVERTERS] * banks[bank, _MODULES]
        squares += banks[bank, _INVERTERS] * float(banks[bank, _MODULES]) ** 2
    for first in range(0, len(kinds), KINDS_PER_FACE):
        if kinds[first, COUNT] + kinds[first + 2, COUNT]:
            waste += _WASTE_OF_TWO_LENGTHS
    variance = squares * inverters / wired**2 - 1
    return waste + modules - wired + _WASTE_OF_UNEVEN_LOAD * wired * variance
