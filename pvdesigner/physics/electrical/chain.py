"""The stages from a weather record to energy: light, DC, AC and tallies.

The kernel at the end and the hourly trace call the same functions. Power is in W per kWp.
"""

from typing import Any, NamedTuple

import numpy as np
from numba.np.unsafe.ndarray import to_fixed_tuple

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import kernel, shared, use_widest_vectors
from pvdesigner.physics.electrical.bypass import shadow_loss
from pvdesigner.physics.geometry.rows import Values
from pvdesigner.physics.irradiance import iam, light
from pvdesigner.physics.irradiance.ground_view import SKY_TERMS, SUNLIT_TERMS
from pvdesigner.physics.irradiance.light import Back, Pose, Record, Row, Tracker

_ZERO, _ONE = np.float32(0), np.float32(1)


class Modules(NamedTuple):
    """What all designs of a project have in common."""

    bifaciality: Values
    cells: Values
    bypass: Values
    """These two are as for :func:`shadow_loss`."""
    after_losses: Values


class Inverter(NamedTuple):
    """What turns one design's DC power into AC power."""

    constant: Values
    linear: Values
    square: Values
    """Its output as a polynomial of its input."""
    rating: Values
    export_limit: Values
    winter_kept: Values
    summer_kept: Values
    """The share of the power that the surroundings leave, in winter and the rest of the year."""


class Light(NamedTuple):
    """The light on a face, in W/m². A kernel computes only the parts that it goes on to use."""

    open_plane: Values
    front: Values
    mirrored: Values
    """The part of ``front`` that is a mirror's beam."""
    rear: Values
    absorbed: Values
    """Behind the glass, with the back's light counted by its bifaciality."""
    usable: Values
    """The even light that would give the power of the unevenly lit modules."""
    shaded_share: Values
    """Of the side that the sun shines on."""
    cos_i: Values
    sin_tilt: Values


class Sums(NamedTuple):
    """The year's tallies: energy in Wh per kWp, and light in Wh/m²."""

    winter: Values
    energy: Values
    unlimited: Values
    """The energy before clipping, the surroundings and the export limit."""
    front: Values
    open_plane: Values


_MODULES, _INVERTER, _GLASS = len(Modules._fields), len(Inverter._fields), iam.TERMS
_ROW, _POSE, _BACK, _ENDS = len(Row._fields), len(Pose._fields), len(Back._fields), 8
_TRACKER = len(Tracker._fields)
BLOCK = 64
"""The kernel is fastest if each season's number of records is a multiple of this."""


def aligned(shape: tuple[int, int]) -> Array:
    """Return an empty float32 array that starts on a cache line, where it reads fastest."""
    size = shape[0] * shape[1]
    room = np.empty(size + 16, np.float32)
    return room[-room.ctypes.data % 64 // 4 :][:size].reshape(shape)


@shared
def face_light(
    record: Record, common: Any, face: Any, tracker: Any, back: Any, mirror: Any
) -> Light:
    """The first stage. Its arguments are those that :func:`unpack` returns."""
    modules, glass, glass_cubics = common
    row, pose, ends = face
    if tracker is not None:
        pose = light.turned(record, row, tracker, glass_cubics)
    shadow = light.cast_shadow(record, row, pose, ends)
    shaded = shadow.height * shadow.length
    on_front = record.beam * np.maximum(shadow.cos_i, _ZERO)
    incident, diffuse = light.front_diffuse(record, row, pose, shadow)
    front = incident + on_front - on_front * shaded
    beam, rear, mirrored = on_front, _ZERO * front, _ZERO * front
    if back is not None:
        on_back = record.beam * np.maximum(-shadow.cos_i, _ZERO)
        views, sky, sunlit = back
        incident, passed = light.back_diffuse(record, row, pose, shadow, views, sky, sunlit)
        rear = incident + on_back - on_back * shaded
        beam, diffuse = beam + modules.bifaciality * on_back, diffuse + modules.bifaciality * passed
    beam = beam * iam.beam_transmission(np.abs(shadow.cos_i), glass)
    absorbed = beam + diffuse - beam * shaded
    loss = shadow_loss(shadow.height, beam, diffuse, row.sections, modules.cells, modules.bypass)
    usable = beam + diffuse - loss * shadow.length
    if mirror is not None:
        _, _, cos_j, missed, length = light.reflect(record, row, pose, shadow, ends)
        mirror_rows, reflectance = mirror
        reached, thrown = length * mirror_rows, record.beam * cos_j * reflectance
        passed = thrown * iam.beam_transmission(np.minimum(cos_j, _ONE), glass)
        loss = shadow_loss(missed, passed, usable, row.sections, modules.cells, modules.bypass)
        mirrored = reached * thrown * (_ONE - missed)
        front, absorbed = front + mirrored, absorbed + reached * passed * (_ONE - missed)
        usable = usable + reached * (passed - loss)
    open_plane = light.open_plane(record, pose, shadow)
    return Light(
        open_plane, front, mirrored, rear, absorbed, usable, shaded, shadow.cos_i, pose.sin_tilt
    )


@shared
def dc_power(lit: Light, record: Record) -> Values:
    """Return the modules' DC power at the temperature to which the light heats them."""
    heating = lit.front + lit.rear
    return lit.usable * np.maximum(record.air_factor + record.heat_factor * heating, _ZERO)


@shared
def ac_power(dc: Values, inverter: Inverter) -> Values:
    """Return AC power before any limit."""
    return np.maximum(inverter.constant + dc * (inverter.linear + dc * inverter.square), _ZERO)


class Packed(NamedTuple):
    """A population as the kernel takes it, in float32. What a project lacks is None.

    A kernel is compiled for each combination, so a feature costs nothing where it is not used.
    """

    common: Array
    """:class:`Modules`, the glass's terms for the beam, and its three cubics for diffuse light."""
    faces: Array
    """Shape (designs, faces, numbers): a :class:`Row`, a :class:`Pose` and the rows' ends."""
    trackers: Array | None
    backs: Array | None
    """Each design's :class:`Back`, and its terms for the sky and the sunlit stripes."""
    mirrors: Array | None
    """The share of each design's modules that have a mirror, and its reflectance."""


def unpack(packed: Packed, face: int) -> tuple[Any, ...]:
    """Return the arguments of :func:`face_light` for a face of the first design, for numpy."""
    common, faces, trackers, backs, mirrors = packed
    modules, glass, cubics = np.split(common, [_MODULES, _MODULES + _GLASS])
    row, pose, ends = np.split(faces[0, face], [_ROW, _ROW + _POSE])
    back = None if backs is None else np.split(backs[0], [_BACK, _BACK + SKY_TERMS])
    return (
        (Modules(*modules), glass, cubics.reshape(3, 4)),
        (Row(*row), Pose(*pose), ends),
        None if trackers is None else Tracker(*trackers[0]),
        None if back is None else (Back(*back[0]), *back[1:]),
        None if mirrors is None else mirrors[0],
    )


@shared
def _common(numbers: Array) -> Any:
    first = numbers[_MODULES + _GLASS :]
    cubics = to_fixed_tuple(first, 4), to_fixed_tuple(first[4:], 4), to_fixed_tuple(first[8:], 4)
    modules = Modules(*to_fixed_tuple(numbers, _MODULES))
    return modules, to_fixed_tuple(numbers[_MODULES:], _GLASS), cubics


@shared
def _face(numbers: Array) -> Any:
    row, pose = Row(*to_fixed_tuple(numbers, _ROW)), Pose(*to_fixed_tuple(numbers[_ROW:], _POSE))
    return row, pose, to_fixed_tuple(numbers[_ROW + _POSE :], _ENDS)


@shared
def _tracker(trackers: Array | None, design: int) -> Any:
    if trackers is None:
        return None
    return Tracker(*to_fixed_tuple(trackers[design], _TRACKER))


@shared
def _back(backs: Array | None, design: int) -> Any:
    if backs is None:
        return None
    return (
        Back(*to_fixed_tuple(backs[design], _BACK)),
        to_fixed_tuple(backs[design, _BACK:], SKY_TERMS),
        to_fixed_tuple(backs[design, _BACK + SKY_TERMS :], SUNLIT_TERMS),
    )


@shared
def _mirror(mirrors: Array | None, design: int) -> Any:
    if mirrors is None:
        return None
    return mirrors[design, 0], mirrors[design, 1]


@shared
def _record(records: Array, at: int) -> Record:
    return Record(
        records[0, at],
        records[1, at],
        records[2, at],
        records[3, at],
        records[4, at],
        records[5, at],
        records[6, at],
        records[7, at],
        records[8, at],
        records[9, at],
        records[10, at],
    )


@shared
def _is_plain(common: Any, face: Any) -> bool:
    """Say whether the rows end square, and no diode can bypass a level shadow."""
    ends = face[2]
    return common[0].bypass == 0 and ends[1] == ends[2] == ends[5] == ends[6] == 0


@shared
def _plain(common: Any, face: Any) -> Any:
    """Return the same numbers with those zeros as constants, so that their terms compile away."""
    (modules, glass, cubics), (row, pose, ends) = common, face
    modules = Modules(modules.bifaciality, modules.cells, _ZERO, modules.after_losses)
    square = ends[0], _ZERO, _ZERO, _ZERO, ends[4], _ZERO, _ZERO, _ZERO
    return (modules, glass, cubics), (row, pose, square)


@shared
def _add_dc(
    power: Array,
    share: Values,
    records: Array,
    common: Any,
    face: Any,
    tracker: Any,
    back: Any,
    mirror: Any,
) -> Any:
    """Add a face's ``share`` of DC power, and return the light on it and on an open plane."""
    use_widest_vectors()
    front = open_plane = _ZERO
    for at in range(records.shape[1]):
        record = _record(records, at)
        lit = face_light(record, common, face, tracker, back, mirror)
        power[at] += dc_power(lit, record) * (share * common[0].after_losses)
        front += record.weight_h * lit.front
        open_plane += record.weight_h * lit.open_plane
    return front, open_plane


@shared
def _tally(power: Array, weight_h: Array, inverter: Inverter, kept: Values) -> Any:
    """Turn a season's DC power into AC power, and return its energy with and without limits."""
    use_widest_vectors()
    energy = unlimited = _ZERO
    for at in range(len(power)):
        ac = ac_power(power[at], inverter)
        power[at] = delivered = np.minimum(ac, inverter.rating) * kept
        energy += weight_h[at] * np.minimum(delivered, inverter.export_limit)
        unlimited += weight_h[at] * ac
    return energy, unlimited


@kernel
def sum_records(
    records: Array,
    winter: int,
    numbers: Array,
    faces: Array,
    trackers: Array | None,
    backs: Array | None,
    mirrors: Array | None,
    inverters: Array,
    power: Array,
    sums: Array,
) -> None:
    """Fill ``sums`` with each design's :class:`Sums`.

    ``records`` has a row for each field of :class:`Record`, and its first ``winter`` columns are
    the winter's. The stages share the rows of ``power``, which the designs take in turn. Each
    leaves its AC power there, before the export limit.
    """
    common, weight_h = _common(numbers), records[-1]
    share = np.float32(1 / faces.shape[1])
    for design in range(len(faces)):
        tracker, back = _tracker(trackers, design), _back(backs, design)
        mirror, buffer = _mirror(mirrors, design), power[design % len(power)]
        buffer.fill(0)
        front = open_plane = _ZERO
        for index in range(faces.shape[1]):
            face = _face(faces[design, index])
            if _is_plain(common, face):
                plain = _plain(common, face)
                lit = _add_dc(buffer, share, records, plain[0], plain[1], tracker, back, mirror)
            else:
                lit = _add_dc(buffer, share, records, common, face, tracker, back, mirror)
            front, open_plane = front + lit[0], open_plane + lit[1]
        inverter = Inverter(*to_fixed_tuple(inverters[design], _INVERTER))
        cold = _tally(buffer[:winter], weight_h[:winter], inverter, inverter.winter_kept)
        warm = _tally(buffer[winter:], weight_h[winter:], inverter, inverter.summer_kept)
        sums[design, 0] = cold[0]
        sums[design, 1] = np.float64(cold[0]) + warm[0]
        sums[design, 2] = np.float64(cold[1]) + warm[1]
        sums[design, 3], sums[design, 4] = front * share, open_plane * share
