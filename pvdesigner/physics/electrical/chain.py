"""The steps from a weather record to AC power.

Each step is written once. The kernel at the end compiles them for one record at a time, and
numpy runs the same functions over all records to explain a design. Irradiance is in W/m², as a
mean over all of a field's modules, and power is in W per kWp.
"""

from typing import Any, NamedTuple

import numpy as np
from numba.np.unsafe.ndarray import to_fixed_tuple

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import kernel, shared
from pvdesigner.physics.electrical.bypass import shadow_loss
from pvdesigner.physics.geometry import rows
from pvdesigner.physics.geometry.rows import Values
from pvdesigner.physics.irradiance import iam
from pvdesigner.physics.irradiance.ground_view import sunlit_view

_ZERO, _GRAZING = np.float32(0), np.float32(1e-4)


class Record(NamedTuple):
    """What the chain needs of the weather. None of it depends on the design."""

    east: Values
    north: Values
    up: Values
    """The unit vector to the sun."""
    beam: Values
    """Direct and circumsolar light on a plane that faces the sun."""
    isotropic: Values
    horizon: Values
    ghi: Values
    albedo: Values
    air_factor: Values
    """The power of a cell as warm as the air, relative to one at 25 °C."""
    heat_factor: Values
    """What each W/m² on the module adds to that factor."""
    weight_h: Values


class Rack(NamedTuple):
    """What the chain needs of a design. None of it depends on the weather.

    Lengths are in slant heights, except where a name says otherwise. Views are means over all rows.
    """

    sin_azimuth: Values
    cos_azimuth: Values
    sin_tilt: Values
    cos_tilt: Values
    pitch: Values
    rise: Values
    plane_spacing_m: Values
    shaded_rows: Values
    """The share of the modules that a neighbour's shadow can reach."""
    sky_view: Values
    horizon_view: Values
    open_ground_view: Values
    inner_ground_view: Values
    """Of the ground between the rows."""
    ground_per_slant: Values
    """Slant height over the pitch along the ground."""
    ground_sky_view: Values
    """How much sky the ground between the rows sees."""
    sky_glass: Values
    horizon_glass: Values
    ground_glass: Values
    sections: Values
    ac_limit: Values


class Back(NamedTuple):
    """The same for the back of the modules. The section is that of :mod:`ground_view`."""

    sky_view: Values
    open_ground_view: Values
    inner_rows: Values
    """The share of the modules that look down on the ground between the rows."""
    under_sky_view: Values
    low_z: Values
    high_y: Values
    high_z: Values
    forward: Values
    sky_glass: Values
    ground_glass: Values


class Plant(NamedTuple):
    """What all designs of a project have in common."""

    bifaciality: Values
    cells: Values
    bypass: Values
    """These two are as for :func:`shadow_loss`."""
    after_losses: Values
    ac_constant: Values
    ac_linear: Values
    ac_square: Values
    """The inverter's output as a polynomial of its input."""


class Shadow(NamedTuple):
    """How the sun meets a row, on whichever side it shines."""

    cos_i: Values
    """Negative behind."""
    height: Values
    length: Values
    """The shares of the slant and of the field's row length that are in shadow."""
    ahead: Values
    on_ground: Values
    """The beam's cross-section that falls on one pitch of ground."""


class Light(NamedTuple):
    """The light on one side of the modules."""

    unshaded_beam: Values
    incident: Values
    passed_beam: Values
    """Behind the glass and outside the shadow."""
    passed_diffuse: Values


@shared
def cast_shadow(record: Record, rack: Rack, ends: Any) -> Shadow:
    ahead = record.east * rack.sin_azimuth + record.north * rack.cos_azimuth
    along = record.east * rack.cos_azimuth - record.north * rack.sin_azimuth
    cos_i = rows.cos_incidence(ahead, record.up, rack.sin_tilt, rack.cos_tilt)
    facing = np.maximum(np.abs(cos_i), _GRAZING)
    shift = rows.shadow_shift_m(along, facing, rack.plane_spacing_m)
    return Shadow(
        cos_i,
        rows.shaded_height_share(ahead, record.up, facing, rack.pitch, rack.rise),
        rows.shaded_length_share(shift, ends) * rack.shaded_rows,
        ahead,
        np.maximum(rack.pitch * record.up + rack.rise * ahead, _ZERO),
    )


@shared
def front_light(record: Record, rack: Rack, shadow: Shadow, glass_terms: Any) -> Light:
    """Return the light on the front, which sees the ground's mean light at any clearance."""
    between_shadows = np.maximum(shadow.on_ground - np.abs(shadow.cos_i), _ZERO)
    inner_ground = (
        record.beam * between_shadows * rack.ground_per_slant
        + record.isotropic * rack.ground_sky_view
    )
    ground = record.albedo * (
        record.ghi * rack.open_ground_view + inner_ground * rack.inner_ground_view
    )
    sky, horizon = record.isotropic * rack.sky_view, record.horizon * rack.horizon_view
    beam = record.beam * np.maximum(shadow.cos_i, _ZERO)
    return Light(
        beam,
        beam - beam * shadow.height * shadow.length + sky + horizon + ground,
        beam * iam.beam_transmission(np.abs(shadow.cos_i), glass_terms),
        sky * rack.sky_glass + horizon * rack.horizon_glass + ground * rack.ground_glass,
    )


@shared
def back_light(
    record: Record, rack: Rack, shadow: Shadow, glass_terms: Any, back: Back, table: Array
) -> tuple[Values, Values]:
    """Return the light on the back, and the part of it that passes the glass."""
    along_ground = back.forward * (rack.pitch * shadow.ahead - rack.rise * record.up)
    sun_y_per_z = along_ground / np.maximum(shadow.on_ground, _GRAZING)
    sunlit = sunlit_view(sun_y_per_z, back.low_z, back.high_y, back.high_z, table)
    inner_ground = (
        record.beam * shadow.on_ground * rack.ground_per_slant * sunlit
        + record.isotropic * back.under_sky_view
    )
    ground = record.albedo * (record.ghi * back.open_ground_view + inner_ground * back.inner_rows)
    sky = record.isotropic * back.sky_view
    beam = record.beam * np.maximum(-shadow.cos_i, _ZERO)
    beam = beam - beam * shadow.height * shadow.length
    passed_beam = beam * iam.beam_transmission(np.abs(shadow.cos_i), glass_terms)
    return beam + sky + ground, passed_beam + sky * back.sky_glass + ground * back.ground_glass


@shared
def effective_irradiance(
    beam: Values, diffuse: Values, shadow: Shadow, rack: Rack, plant: Plant
) -> Values:
    """Return the even light that would give the power of the partly shaded modules."""
    loss = shadow_loss(shadow.height, beam, diffuse, rack.sections, plant.cells, plant.bypass)
    return beam + diffuse - loss * shadow.length


@shared
def dc_power(usable: Values, incident: Values, record: Record) -> Values:
    """Return the modules' DC power at the temperature to which ``incident`` heats them."""
    return usable * np.maximum(record.air_factor + record.heat_factor * incident, _ZERO)


@shared
def inverter_output(dc: Values, plant: Plant) -> Values:
    """Return AC power before any limit."""
    return np.maximum(plant.ac_constant + dc * (plant.ac_linear + dc * plant.ac_square), _ZERO)


_RACK, _BACK, _PLANT, _GLASS = len(Rack._fields), len(Back._fields), len(Plant._fields), iam.TERMS
BLOCK = 64
"""The kernel is fastest if the number of records is a multiple of this."""


@kernel
def sum_records(
    records: Array,
    common: Array,
    designs: Array,
    backs: Array | None,
    tables: Array | None,
    sums: Array,
) -> None:
    """Fill ``sums`` (designs, 3) with AC energy, light on the front and its unshaded beam.

    Everything read is float32. ``records`` has a row for each field of :class:`Record`. ``common``
    is a :class:`Plant` and the glass terms. A row of ``designs`` is a :class:`Rack` and the rows'
    ends. Without ``backs`` and their ``tables``, a kernel is compiled that has no rear side.
    """
    plant = Plant(*to_fixed_tuple(common, _PLANT))
    glass_terms = to_fixed_tuple(common[_PLANT:], _GLASS)
    for design in range(len(designs)):
        rack = Rack(*to_fixed_tuple(designs[design], _RACK))
        ends = to_fixed_tuple(designs[design, _RACK:], 8)
        if backs is not None and tables is not None:
            back, table = Back(*to_fixed_tuple(backs[design], _BACK)), tables[design]
        energy = incident = beam = _ZERO
        for at in range(records.shape[1]):
            record = Record(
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
            shadow = cast_shadow(record, rack, ends)
            front = front_light(record, rack, shadow, glass_terms)
            heating, diffuse = front.incident, front.passed_diffuse
            if backs is not None and tables is not None:
                on_back, passed = back_light(record, rack, shadow, glass_terms, back, table)
                heating, diffuse = heating + on_back, diffuse + plant.bifaciality * passed
            usable = effective_irradiance(front.passed_beam, diffuse, shadow, rack, plant)
            dc = dc_power(usable, heating, record) * plant.after_losses
            energy += record.weight_h * np.minimum(inverter_output(dc, plant), rack.ac_limit)
            incident += record.weight_h * front.incident
            beam += record.weight_h * front.unshaded_beam
        sums[design, 0], sums[design, 1], sums[design, 2] = energy, incident, beam
