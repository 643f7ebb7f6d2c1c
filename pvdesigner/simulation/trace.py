"""Follow one design through every weather record and every step of the electrical chain."""

from collections import defaultdict

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.physics.electrical import chain
from pvdesigner.physics.electrical.chain import Rack
from pvdesigner.physics.geometry.rows import RowField
from pvdesigner.simulation.plant import Equipment, Shading
from pvdesigner.simulation.sky import ChainWeather, chunks
from pvdesigner.simulation.yields import Stage, Trace


def trace_design(field: RowField, equipment: Equipment, climate: ChainWeather) -> Trace:
    """Return the records and the waterfall of a field of one design."""
    weather = climate.weather
    follower = _Follower(field, equipment, climate)
    columns: Columns = defaultdict(lambda: np.empty(len(weather.ghi)))
    totals: dict[str, float] = defaultdict(float)
    for run in chunks(weather):
        stages_kw, details = follower.follow(run)
        for label, power_kw in stages_kw.items():
            totals[label] += float(np.sum(power_kw * weather.weight_h[run])) / 1000
        for name, values in details.items():
            columns[name][run] = values
    return Trace(
        power_kw=columns.pop("power_kw"),
        shaded_share=columns.pop("shaded_share"),
        details=dict(columns),
        stages=tuple(Stage(label, total) for label, total in totals.items()),
    )


class _Follower:
    """The chain for one design, with the power that is left after each step that is on."""

    def __init__(self, field: RowField, equipment: Equipment, climate: ChainWeather) -> None:
        self._equipment, self._climate, self._ends = equipment, climate, field.ends
        self._capacity_kwp = float(equipment.capacity_kwp(field)[0])
        shading = equipment.shading
        self._rack = equipment.racks(field, shading)
        self._backs = equipment.backs(field, shading) if equipment.bifacial else None
        steps = (
            ("Tilt and azimuth", True, Shading()),
            ("Row shading of the beam", shading.beam, Shading(beam=True)),
            ("Row shading of the sky", shading.sky, shading._replace(ground=False)),
            ("Row shading of the ground", shading.ground, shading),
        )
        self._racks = {label: equipment.racks(field, so_far) for label, on, so_far in steps if on}

    def follow(self, run: slice) -> tuple[Columns, Columns]:
        """Return each stage's power in kW, and the columns of the hourly file."""
        equipment, rack = self._equipment, self._rack
        model, plant, terms = equipment.model, equipment.plant, equipment.glass_terms
        record = self._climate.records(run)
        shadow = chain.cast_shadow(record, rack, self._ends)
        front = chain.front_light(record, rack, shadow, terms)

        light = {"Horizontal irradiation": record.ghi}
        light |= {label: self._incident(record, so_far) for label, so_far in self._racks.items()}
        details = {"front_w_m2": front.incident}
        heating, diffuse = front.incident, front.passed_diffuse
        if self._backs is not None:
            back, tables = self._backs
            on_back, passed = chain.back_light(record, rack, shadow, terms, back, tables[0])
            heating, diffuse = heating + on_back, diffuse + plant.bifaciality * passed
            light["Rear-side gain"] = front.incident + plant.bifaciality * on_back
            details["rear_w_m2"] = on_back
        shaded_share = shadow.height * shadow.length * ((shadow.cos_i > 0) & (record.up > 0))
        absorbed = front.passed_beam * (1 - shaded_share) + diffuse
        if model.glass_reflection:
            light["Glass reflection"] = absorbed

        usable = chain.effective_irradiance(front.passed_beam, diffuse, shadow, rack, plant)
        warm = chain.dc_power(usable, heating, record)
        dc = warm * plant.after_losses
        unlimited = chain.inverter_output(dc, plant)
        ac = np.minimum(unlimited, rack.ac_limit)
        steps = (
            ("Module efficiency", True, absorbed),
            ("Electrical shading", model.shading == "electrical" and model.beam_shading, usable),
            ("Cell temperature", model.cell_temperature, warm),
            ("System losses", model.system_losses, dc),
            ("Inverter efficiency", model.inverter_losses, unlimited),
            ("Inverter clipping", model.clipping, np.minimum(unlimited, equipment.inverter_limit)),
            ("Export limit", model.export_limit_kw != "off", ac),
        )

        to_kw = self._capacity_kwp / 1000
        stages = {name: it * to_kw / equipment.module.efficiency for name, it in light.items()}
        stages |= {label: values * to_kw for label, on, values in steps if on}
        air_c, warming = self._climate.heat(run)
        return stages, details | {
            "effective_w_m2": usable,
            "cell_temperature_c": air_c + warming * heating,
            "dc_power_kw": dc * to_kw,
            "power_kw": ac * to_kw,
            "shaded_share": shaded_share,
        }

    def _incident(self, record: chain.Record, rack: Rack) -> Array:
        shadow = chain.cast_shadow(record, rack, self._ends)
        return chain.front_light(record, rack, shadow, self._equipment.glass_terms).incident
