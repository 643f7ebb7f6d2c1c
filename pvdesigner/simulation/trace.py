"""Follow one design through every weather record and every step of the electrical chain."""

from collections import defaultdict

import numpy as np

from pvdesigner.base.arrays import Columns
from pvdesigner.physics.electrical import chain
from pvdesigner.physics.electrical.chain import Light, Packed
from pvdesigner.physics.geometry.field import RowField, Stance
from pvdesigner.physics.irradiance.light import Record
from pvdesigner.simulation.plant import Plant, Shading
from pvdesigner.simulation.sky import Sky, chunks
from pvdesigner.simulation.yields import Stage, Trace


def trace_design(follower: "Follower") -> Trace:
    """Return the records and the waterfall of a field of one design."""
    weather = follower.sky.weather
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


class Follower:
    """The chain for one design, with the power that is left after each step that is on."""

    def __init__(self, field: RowField, plant: Plant, sky: Sky) -> None:
        self.plant, self.sky, self._face = plant, sky, field.faces[0]
        size = plant.sizing.size(field)
        self._to_kw, self._inverter = float(size.capacity_kwp[0]) / 1000, plant.inverters(size)
        shading = plant.shading
        self.packed = plant.packed(field, shading, float)
        steps = (
            ("Tracking" if self._face.turns else "Tilt and azimuth", True, Shading()),
            ("Backtracking", self._face.stance is Stance.BACKTRACKING, Shading(backtracking=True)),
            ("Row shading of the beam", shading.beam, Shading(backtracking=True, beam=True)),
            ("Row shading of the sky", shading.sky, shading._replace(ground=False)),
            ("Row shading of the ground", shading.ground, shading),
        )
        self._steps = {
            label: plant.packed(field, so_far, float) for label, on, so_far in steps if on
        }
        self._beam_on_back = None
        if plant.bifacial and shading.beam:
            self._beam_on_back = plant.packed(field, shading._replace(beam=False), float)

    def follow(self, run: slice) -> tuple[Columns, Columns]:
        """Return each stage's power in kW, and the columns of the hourly file."""
        plant, inverter, model = self.plant, self._inverter, self.plant.model
        record = self.sky.records(run)
        faces, light = self.light(record, run)
        lit = _mean(faces)
        warm = np.mean([chain.dc_power(face, record) for face in faces], axis=0)
        dc = warm * plant.modules.after_losses
        unlimited = chain.ac_power(dc, inverter)
        clipped = np.minimum(unlimited, inverter.rating)
        ac = np.minimum(clipped, inverter.export_limit)
        uneven = model.beam_shading or self._face.reflectance is not None
        steps = (
            ("Module efficiency", True, lit.absorbed),
            ("Electrical shading", model.shading == "electrical" and uneven, lit.usable),
            ("Cell temperature", model.cell_temperature, warm),
            ("System losses", model.system_losses, dc),
            ("Inverter efficiency", model.inverter_losses, unlimited),
            ("Inverter clipping", model.clipping, clipped),
            ("Export limit", model.export_limit_kw != "off", ac),
        )
        to_kw, efficiency = self._to_kw, plant.module.efficiency
        stages = {name: it * to_kw / efficiency for name, it in light.items()}
        stages |= {label: values * to_kw for label, on, values in steps if on}

        details = {"front_w_m2": lit.front}
        if len(faces) == 2:
            details |= {"first_face_w_m2": faces[0].front, "second_face_w_m2": faces[1].front}
        if self._face.turns:
            details["rotation_deg"] = np.degrees(np.arcsin(lit.sin_tilt))
        if self._face.reflectance is not None:
            details["mirrored_beam_w_m2"] = lit.mirrored
        if plant.bifacial:
            details["rear_w_m2"] = lit.rear
        shaded = [face.shaded_share * ((face.cos_i > 0) | plant.bifacial) for face in faces]
        air_c, warming = self.sky.heat(run)
        return stages, details | {
            "effective_w_m2": lit.usable,
            "cell_temperature_c": air_c + warming * (lit.front + lit.rear),
            "dc_power_kw": dc * to_kw,
            "power_kw": ac * to_kw,
            "shaded_share": np.mean(shaded, axis=0) * (record.up > 0),
        }

    def light(self, record: Record, run: slice) -> tuple[list[Light], Columns]:
        """Return each face's light, and the stages that lie ahead of the cells, in W/m²."""
        faces = _lights(record, self.packed)
        lit = _mean(faces)
        stages = {"Horizontal irradiation": record.ghi}
        for label, so_far in self._steps.items():
            front = _mean(_lights(record, so_far._replace(backs=None, mirrors=None))).front
            if self._face.reflectance is not None and len(stages) == 1:
                stages[label], label = lit.open_plane, "Sky in the mirrors"
            stages[label] = front
        if self._face.reflectance is not None:
            stages["Beam from the mirrors"] = lit.front
        if self.plant.bifacial:
            bifaciality = self.plant.modules.bifaciality
            stages["Rear-side gain"] = lit.front + bifaciality * lit.rear
            if self._beam_on_back is not None:
                unshaded = _mean(_lights(record, self._beam_on_back)).rear
                stages["Row shading of the rear beam"] = stages["Rear-side gain"]
                stages["Rear-side gain"] = lit.front + bifaciality * unshaded
        if self.plant.model.glass_reflection:
            stages["Glass reflection"] = lit.absorbed
        return faces, stages


def _lights(record: Record, packed: Packed) -> list[Light]:
    faces = range(packed.faces.shape[1])
    return [chain.face_light(record, *chain.unpack(packed, face)) for face in faces]


def _mean(faces: list[Light]) -> Light:
    return Light(*(sum(parts) / len(faces) for parts in zip(*faces, strict=True)))
