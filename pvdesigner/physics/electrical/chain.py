"""The stages from a weather record to energy: light, DC, AC and tallies.

The kernel at the end and the hourly trace call the same functions. Power is in W per kWp.
"""

from typing import Any, NamedTuple

import numpy as np
from numba.cpython.unsafe.tuple import tuple_setitem
from numba.np.unsafe.ndarray import to_fixed_tuple

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import kernel, shared, use_widest_vectors
from pvdesigner.physics.electrical.bypass import dimmed_loss, shadow_loss, string_loss
from pvdesigner.physics.geometry.rows import Values
from pvdesigner.physics.irradiance import iam, light
from pvdesigner.physics.irradiance.ground_view import SKY_TERMS, SUNLIT_TERMS
from pvdesigner.physics.irradiance.light import Back, Kept, Pose, Record, RowTerms, Tracker

_ZERO, _HALF, _ONE = np.float32(0), np.float32(0.5), np.float32(1)
_DIMMEST_W_M2, _RATED_W_M2 = np.float32(1), np.float32(1000)
_PER_MANTISSA, _RATED_BITS = np.float32(2.0**-23), np.float32(127 + np.log2(1000))
_LOG_TERMS = tuple(np.array([0.43807, -0.23669, 0.08031], np.float32))


class ModuleTerms(NamedTuple):
    """What all designs of a project have in common."""

    bifaciality: Values
    cells: Values
    bypass: Values
    """These two are as for :func:`shadow_loss`."""
    halved: Values
    """1 if a module has two halves above each other."""
    low_light: Values
    """The change in relative efficiency for each doubling of the light, up to the rated light."""
    after_losses: Values


class InverterTerms(NamedTuple):
    """What turns one design's DC power into AC power."""

    constant: Values
    linear: Values
    square: Values
    """Its output as a polynomial of its input."""
    rating: Values
    after_losses: Values
    """The share of its output that reaches the meter."""


class FaceLight(NamedTuple):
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

    energy: Values
    winter: Values
    unlimited: Values
    """The energy before clipping and the AC losses."""
    front: Values
    open_plane: Values


_MODULES, _INVERTER, _GLASS = len(ModuleTerms._fields), len(InverterTerms._fields), iam.TERMS
_ROW, _POSE, _BACK, _ENDS = len(RowTerms._fields), len(Pose._fields), len(Back._fields), 8
_TRACKER = len(Tracker._fields)
_BYPASS, _STRUNG = ModuleTerms._fields.index("bypass"), RowTerms._fields.index("strung")
BLOCK = 64
"""The kernel is fastest if the number of records is a multiple of this."""


@shared
def face_light(
    record: Record, common: Any, face: Any, tracker: Any, back: Any, mirror: Any, kept: Kept | None
) -> FaceLight:
    """The first stage. All but its first and last argument are those of :func:`unpack`."""
    modules, glass, glass_cubics = common
    row, pose, ends = face
    if tracker is not None:
        pose = light.turned(record, row, tracker, glass_cubics)
    shadow = light.cast_shadow(record, row, pose, ends)
    shaded = shadow.height * shadow.length * row.solid
    on_front = record.beam * np.maximum(shadow.cos_i, _ZERO)
    facing = light.kept_on_side(kept, tracker, pose)
    incident, diffuse = light.front_diffuse(record, row, pose, shadow, facing)
    past_all, usable_share, others = _ONE - shaded, _ONE, _ONE
    if kept is not None:
        share, usable_share, others = kept.beam, kept.usable_beam, kept.others
        if back is not None:  # The shares of the beam are the front's.
            behind = _HALF - np.copysign(_HALF, shadow.cos_i)
            share = share + behind * (others - share)
            usable_share = usable_share + behind * (others - usable_share)
        past_all = past_all * share
    front = incident + on_front * past_all
    beam, rear, mirrored = on_front, _ZERO * front, _ZERO * front
    if back is not None:
        on_back = record.beam * np.maximum(-shadow.cos_i, _ZERO)
        views, sky, sunlit = back
        incident, passed = light.back_diffuse(record, row, pose, shadow, views, sky, sunlit)
        rear, passed = incident * others + on_back * past_all, passed * others
        beam, diffuse = beam + modules.bifaciality * on_back, diffuse + modules.bifaciality * passed
    beam = beam * iam.beam_transmission(np.abs(shadow.cos_i), glass)
    absorbed = beam * past_all + diffuse
    loss = shadow_loss(shadow.height, beam, diffuse, row.sections, modules.cells, modules.bypass)
    usable_beam = beam - loss * shadow.length
    if row.strung > 0:
        section = row.sections, modules.cells, modules.bypass, modules.halved
        usable_beam = usable_beam - string_loss(
            shadow.height, shadow.length, beam, diffuse, section, row.strung, row.spanning
        )
    usable = usable_beam * usable_share + diffuse
    if mirror is not None:
        _, _, _, cos_j, missed, length = light.reflect(record, row, pose, shadow, ends)
        mirror_rows, reflectance = mirror
        reached, thrown = length * mirror_rows, record.beam * cos_j * reflectance
        passed = thrown * iam.beam_transmission(np.minimum(cos_j, _ONE), glass)
        loss = shadow_loss(missed, passed, usable, row.sections, modules.cells, modules.bypass)
        mirrored = reached * thrown * (_ONE - missed)
        front, absorbed = front + mirrored, absorbed + reached * passed * (_ONE - missed)
        usable = usable + reached * (passed - loss)
    open_plane = light.open_plane(record, pose, shadow)
    if row.strung > 0:
        open_diffuse = open_plane - on_front
        if kept is not None:
            open_diffuse = open_diffuse * facing.sky
        usable = usable - dimmed_loss(usable, open_diffuse - incident, row.sky_rows, row.strung)
    return FaceLight(
        open_plane,
        front,
        mirrored,
        rear,
        absorbed,
        usable,
        _ONE - past_all,
        shadow.cos_i,
        pose.sin_tilt,
    )


@shared
def _doublings(light_w_m2: Values) -> Values:
    """Return log2 of the light over 1,000 W/m², to 0.0002, in a way that vectorises.

    A float's bits, read as a whole number, are its exponent followed by its mantissa.
    """
    rough = np.float32(np.float32(light_w_m2).view(np.int32)) * _PER_MANTISSA
    rest = rough - np.floor(rough)
    bend = _LOG_TERMS[0] + rest * (_LOG_TERMS[1] + rest * _LOG_TERMS[2])
    return rough - _RATED_BITS + rest * (_ONE - rest) * bend


@shared
def cool_power(lit: FaceLight, record: Record, modules: ModuleTerms) -> Values:
    """Return the DC power at 25 °C, after soiling and with the efficiency of that light."""
    reaching = lit.usable * record.clean
    dimmed = _doublings(np.minimum(np.maximum(reaching, _DIMMEST_W_M2), _RATED_W_M2))
    return reaching * (_ONE + modules.low_light * dimmed)


@shared
def dc_power(lit: FaceLight, record: Record, modules: ModuleTerms) -> Values:
    """Return the modules' DC power at the temperature to which the light heats them."""
    warm = np.maximum(record.air_factor + record.heat_factor * (lit.front + lit.rear), _ZERO)
    return cool_power(lit, record, modules) * warm


@shared
def clipped(power: Values, highest: Values, dim_half: Values) -> Values:
    """Return the mean of a record's brighter and dimmer half, each held to the highest power."""
    return np.minimum(np.minimum(power, highest), _HALF * (highest + power * dim_half))


@shared
def ac_power(dc: Values, inverter: InverterTerms) -> Values:
    """Return AC power before any limit."""
    return np.maximum(inverter.constant + dc * (inverter.linear + dc * inverter.square), _ZERO)


class Packed(NamedTuple):
    """A population's subarrays as the kernel takes them. What a project lacks is None.

    All but ``common`` have the shape (designs, subarrays, numbers). A kernel is compiled for each
    combination, so a feature costs nothing where it is not used.
    """

    common: Array
    """:class:`ModuleTerms`, the glass's terms for the beam, and its three diffuse cubics."""
    faces: Array
    """A :class:`RowTerms`, a :class:`Pose` and the rows' ends."""
    trackers: Array | None
    backs: Array | None
    """A :class:`Back`, and its terms for the sky and the sunlit stripes."""
    mirrors: Array | None
    """The share of the modules that have a mirror, and its reflectance."""
    kept: Array | None
    """The last four of :class:`Kept`, and then its first two for each patch of sky in turn."""

    def of(self, some: slice) -> "Packed":
        """Return some of the designs."""
        return Packed(self.common, *(None if it is None else it[some] for it in self[1:]))  # type: ignore[arg-type]


class Conversion(NamedTuple):
    """What turns the DC power of each design's subarrays into AC power."""

    inverters: Array
    """Shape (designs, numbers): an :class:`InverterTerms`."""
    rating_share: Array
    """Shape (designs, banks): the share of the AC rating in each bank of like-loaded inverters."""
    feed: Array
    """Shape (designs, banks, subarrays): the share of the capacity that feeds each bank."""


class AcStages(NamedTuple):
    """The power that is left after each step."""

    converted: Array
    clipped_if_steady: Array
    clipped: Array
    at_meter: Array


def unpack(packed: Packed, subarray: int) -> tuple[Any, Any, Any, Any, Any]:
    """Return the arguments of :func:`face_light` for a subarray of the first design, for numpy."""
    common, faces, trackers, backs, mirrors, _ = packed
    modules, glass, cubics = np.split(common, [_MODULES, _MODULES + _GLASS])
    row, pose, ends = np.split(faces[0, subarray], [_ROW, _ROW + _POSE])
    back = None if backs is None else np.split(backs[0, subarray], [_BACK, _BACK + SKY_TERMS])
    return (
        (ModuleTerms(*modules), glass, cubics.reshape(3, 4)),
        (RowTerms(*row), Pose(*pose), ends),
        None if trackers is None else Tracker(*trackers[0, subarray]),
        None if back is None else (Back(*back[0]), *back[1:]),
        None if mirrors is None else mirrors[0, subarray],
    )


def kept_in(packed: Packed, subarray: int, patches: Array) -> Kept | None:
    """Return what a subarray of the first design keeps while the sun is in these patches."""
    if packed.kept is None:
        return None
    shares = packed.kept[0, subarray]
    return Kept(shares[4::2][patches], shares[5::2][patches], *shares[:4])


def convert(dc: Array, conversion: Conversion, dim_half: Array, ceiling: Array) -> AcStages:
    """Follow the first design through its inverters with numpy. ``dc`` has a row a subarray."""
    inverter = InverterTerms(*conversion.inverters[0])
    used = conversion.rating_share[0] > 0
    share, feed = conversion.rating_share[0, used], conversion.feed[0, used]
    power, highest = ac_power(feed / share[:, None] @ dc, inverter), inverter.rating * ceiling
    left = share @ clipped(power, highest, dim_half)
    steady = share @ np.minimum(power, highest)
    return AcStages(share @ power, steady, left, left * inverter.after_losses)


@shared
def _common(numbers: Array) -> Any:
    first = numbers[_MODULES + _GLASS :]
    cubics = to_fixed_tuple(first, 4), to_fixed_tuple(first[4:], 4), to_fixed_tuple(first[8:], 4)
    modules = ModuleTerms(*to_fixed_tuple(numbers, _MODULES))
    return modules, to_fixed_tuple(numbers[_MODULES:], _GLASS), cubics


@shared
def _face(numbers: Array) -> Any:
    row, pose = (
        RowTerms(*to_fixed_tuple(numbers, _ROW)),
        Pose(*to_fixed_tuple(numbers[_ROW:], _POSE)),
    )
    return row, pose, to_fixed_tuple(numbers[_ROW + _POSE :], _ENDS)


@shared
def _tracker(trackers: Array | None, design: int, index: int) -> Any:
    if trackers is None:
        return None
    return Tracker(*to_fixed_tuple(trackers[design, index], _TRACKER))


@shared
def _back(backs: Array | None, design: int, index: int) -> Any:
    if backs is None:
        return None
    return (
        Back(*to_fixed_tuple(backs[design, index], _BACK)),
        to_fixed_tuple(backs[design, index, _BACK:], SKY_TERMS),
        to_fixed_tuple(backs[design, index, _BACK + SKY_TERMS :], SUNLIT_TERMS),
    )


@shared
def _mirror(mirrors: Array | None, design: int, index: int) -> Any:
    if mirrors is None:
        return None
    return mirrors[design, index, 0], mirrors[design, index, 1]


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
        records[11, at],
        records[12, at],
        records[13, at],
    )


@shared
def _is_plain(common: Any, face: Any) -> bool:
    """Say whether no row sticks out, no diode can bypass a level shadow and no string joins it."""
    row, _, ends = face
    return common[0].bypass == row.strung == ends[1] == ends[5] == 0


@shared
def _plain(common: Any, face: Any) -> Any:
    """Return the same numbers with those zeros as constants, so that their terms compile away."""
    (modules, glass, cubics), (row, pose, ends) = common, face
    modules = ModuleTerms(*tuple_setitem(modules[:], _BYPASS, _ZERO))
    row = RowTerms(*tuple_setitem(row[:], _STRUNG, _ZERO))
    return (modules, glass, cubics), (
        row,
        pose,
        tuple_setitem(tuple_setitem(ends, 1, _ZERO), 5, _ZERO),
    )


@shared
def _gathered(kept: Array | None, patches: Array, design: int, index: int, room: Array) -> Any:
    """Return a subarray's first four shares, and its two of the beam for each record in turn."""
    if kept is None:
        return None
    shares, beams = kept[design, index], room[-2:].reshape(-1)
    by_patch, by_record = shares[4:].view(np.int64), beams.view(np.int64)  # Two at one move.
    for at in range(len(patches)):
        by_record[at] = by_patch[patches[at]]
    return beams, to_fixed_tuple(shares, 4)


@shared
def _kept_at(kept: Any, at: int) -> Any:
    if kept is None:
        return None
    beams, others = kept
    return Kept(beams[np.uint64(2 * at)], beams[np.uint64(2 * at + 1)], *others)


@shared
def _fill_dc(
    dc: Array,
    records: Array,
    common: Any,
    face: Any,
    tracker: Any,
    back: Any,
    mirror: Any,
    kept: Any,
) -> Any:
    """Fill in a subarray's DC power, and return the light on it and on an open plane."""
    use_widest_vectors()
    front = open_plane = _ZERO
    for at in range(records.shape[1]):
        record = _record(records, at)
        lit = face_light(record, common, face, tracker, back, mirror, _kept_at(kept, at))
        dc[at] = dc_power(lit, record, common[0]) * common[0].after_losses
        front += record.weight_h * lit.front
        open_plane += record.weight_h * lit.open_plane
    return front, open_plane


@shared
def _bank_dc(dc: Array, feed: Array) -> Any:
    """Return the DC power that feeds a bank, as a row of ``dc`` and a factor on it."""
    use_widest_vectors()
    if len(feed) == 1:
        return dc[0], feed[0]
    mixed = dc[len(feed)]
    mixed.fill(0)
    for index in range(len(feed)):
        source, share = dc[index], feed[index]
        if share > 0:
            for at in range(len(mixed)):
                mixed[at] += share * source[at]
    return mixed, _ONE


@shared
def _add_bank(
    ac: Array,
    earlier: Values,
    dc: Array,
    load: Values,
    share: Values,
    inverter: InverterTerms,
    records: Array,
    winter_h: Array,
) -> Any:
    """Add a bank's AC power to ``earlier`` times ``ac``, and tally what is there by then."""
    use_widest_vectors()
    energy = winter = unlimited = _ZERO
    for at in range(len(ac)):
        record, power = _record(records, at), ac_power(load * dc[at], inverter)
        left = clipped(power, inverter.rating * record.ceiling, record.dim_half)
        ac[at] = total = earlier * ac[at] + share * inverter.after_losses * left
        energy += record.weight_h * total
        winter += winter_h[at] * total
        unlimited += record.weight_h * power
    return energy, winter, share * unlimited


@shared
def _bank_energy(dc: Array, load: Values, inverter: InverterTerms, records: Array) -> Values:
    """Return just a bank's energy, which takes half as long."""
    use_widest_vectors()
    energy = _ZERO
    for at in range(len(dc)):
        record, power = _record(records, at), ac_power(load * dc[at], inverter)
        energy += record.weight_h * clipped(
            power, inverter.rating * record.ceiling, record.dim_half
        )
    return energy * inverter.after_losses


@kernel
def sum_records(
    records: Array,
    winter_h: Array,
    patches: Array,
    numbers: Array,
    faces: Array,
    trackers: Array | None,
    backs: Array | None,
    mirrors: Array | None,
    kept: Array | None,
    inverters: Array,
    rating_share: Array,
    feed: Array,
    levels: Array,
    dc: Array,
    ac: Array,
    sums: Array,
) -> None:
    """Add to ``sums`` (designs, levels, 5) the :class:`Sums` at each level of DC power.

    ``records`` has a row for each field of :class:`Record`, and ``patches`` has the patch of sky
    that holds the sun in each. Then follow a :class:`Packed` and a
    :class:`Conversion`. ``dc`` is room for each subarray's power and three rows more. The designs
    take turns in ``ac`` (any number, levels, records), which must hold finite numbers, and leave
    their AC power there. Levels that it has no room for get only their energy.
    """
    common = _common(numbers)
    for design in range(len(faces)):
        for index in range(faces.shape[1]):
            modules = feed[design, :, index].sum()
            if modules == 0:
                continue
            tracker, back = _tracker(trackers, design, index), _back(backs, design, index)
            mirror, face = _mirror(mirrors, design, index), _face(faces[design, index])
            left = _gathered(kept, patches, design, index, dc)
            if _is_plain(common, face):
                plain = _plain(common, face)
                lit = _fill_dc(dc[index], records, plain[0], plain[1], tracker, back, mirror, left)
            else:
                lit = _fill_dc(dc[index], records, common, face, tracker, back, mirror, left)
            for step in range(levels.shape[1]):
                sums[design, step, 3] += modules * lit[0]
                sums[design, step, 4] += modules * lit[1]
        inverter = InverterTerms(*to_fixed_tuple(inverters[design], _INVERTER))
        for bank in range(rating_share.shape[1]):
            share, earlier = rating_share[design, bank], _ONE if bank else _ZERO
            if share == 0:
                break
            source, factor = _bank_dc(dc, feed[design, bank])
            for step in range(levels.shape[1]):
                load = levels[design, step] * factor / share
                if step >= ac.shape[1]:
                    sums[design, step, 0] += share * _bank_energy(source, load, inverter, records)
                    continue
                power = ac[design % len(ac), step]
                year = _add_bank(power, earlier, source, load, share, inverter, records, winter_h)
                sums[design, step, 0], sums[design, step, 1] = year[0], year[1]
                sums[design, step, 2] += year[2]
