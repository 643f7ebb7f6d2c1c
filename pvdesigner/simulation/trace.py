"""Follow one design through every weather record and every step of the electrical chain."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.physics.electrical import chain
from pvdesigner.physics.electrical.chain import FaceLight, InverterTerms, Packed
from pvdesigner.physics.geometry.field import RowField, Stance
from pvdesigner.physics.irradiance.light import Record
from pvdesigner.simulation.kernel_inputs import KernelInputs, Shading
from pvdesigner.simulation.sky import ChainWeather, chunks
from pvdesigner.simulation.yields import Stage, Trace

_DOME_COLUMNS = {Stance.DOME_FRONT: "first_face_w_m2", Stance.DOME_BACK: "second_face_w_m2"}


def trace_design(follower: "Follower") -> Trace:
    """Return the records and the waterfall of a field of one design."""
    weather = follower.sky.weather
    columns: Columns = defaultdict(lambda: np.empty(len(weather.ghi)))
    totals: dict[str, float] = defaultdict(float)
    dc = np.empty((len(follower.shares), len(weather.ghi)))
    for run in chunks(weather):
        stages_kw, details, dc[:, run] = follower.follow(run)
        for label, power_kw in stages_kw.items():
            totals[label] += float(np.sum(power_kw * weather.weight_h[run])) / 1000
        for name, values in details.items():
            columns[name][run] = values
    return Trace(
        power_kw=columns.pop("power_kw"),
        shaded_share=columns.pop("shaded_share"),
        details=dict(columns),
        stages=tuple(Stage(label, total) for label, total in totals.items()),
        subarray_dc=dc,
    )


class Follower:
    """The chain for one design, with the power that is left after each step that is on."""

    def __init__(self, field: RowField, inputs: KernelInputs, sky: ChainWeather) -> None:
        self.field, self.inputs, self.sky = field, inputs, sky
        self.open_sky = replace(sky, horizon=None)
        size = inputs.sizing.size(field)
        self._to_kw = float(size.capacity_kwp[0]) / 1000
        self.conversion = inputs.conversion(field, size)
        self.shares = self.conversion.feed[0].sum(axis=0)
        """Each subarray's share of the capacity."""
        shading = inputs.shading
        self.packed = inputs.packed(field, shading, float)
        backtracks = any(face.stance is Stance.BACKTRACKING for face in field.faces)
        unshaded = Shading(backtracking=True)
        steps = (
            ("Tracking" if field.turns else "Tilt and azimuth", True, Shading(), self.open_sky),
            ("Backtracking", backtracks, unshaded, self.open_sky),
            ("Far horizon", sky.horizon, unshaded, sky),
            ("Row shading of the beam", shading.beam, unshaded._replace(beam=True), sky),
            ("Row shading of the sky", shading.sky, shading._replace(ground=False), sky),
            ("Row shading of the ground", shading.ground, shading, sky),
        )
        bare = replace(field, shade=None)
        hills = replace(field, shade=field.shade.of_hills() if field.shade else None)
        self._steps = {
            label: (inputs.packed(bare if seen is self.open_sky else hills, so_far, float), seen)
            for label, on, so_far, seen in steps
            if on
        }
        if field.shade and field.shade.past_obstacles[0] < 1:
            self._steps["Obstacles"] = self.packed, sky
        self._beam_on_back = None
        if inputs.bifacial and shading.beam:
            self._beam_on_back = inputs.packed(field, shading._replace(beam=False), float)

    def follow(self, run: slice) -> tuple[Columns, Columns, Array]:
        """Return each stage's power in kW, the hourly file's columns and each subarray's DC."""
        inputs, model, field = self.inputs, self.inputs.model, self.field
        inverter = InverterTerms(*self.conversion.inverters[0])
        record = self.sky.records(run)
        faces, light = self.light(record, run)
        lit = self.mean_light(faces)
        each = np.array([chain.dc_power(face, record) for face in faces])
        warm = self.shares @ each
        each, dc = each * inputs.modules.after_losses, warm * inputs.modules.after_losses
        unlimited, clipped = chain.convert(each, self.conversion)
        ac = np.minimum(clipped, inverter.export_limit)
        uneven = model.beam_shading or self.field.has_mirrors
        steps = (
            ("Module efficiency", True, lit.absorbed),
            ("Electrical shading", model.shading == "electrical" and uneven, lit.usable),
            ("Cell temperature", model.cell_temperature, warm),
            ("System losses", model.system_losses, dc),
            ("Inverter efficiency", model.inverter_losses, unlimited),
            ("Inverter clipping", model.clipping, clipped),
            ("Export limit", model.export_limit_kw != "off", ac),
        )
        to_kw, efficiency = self._to_kw, inputs.module.efficiency
        stages = {name: it * to_kw / efficiency for name, it in light.items()}
        stages |= {label: values * to_kw for label, on, values in steps if on}

        details = {"front_w_m2": lit.front}
        for subarray, face in zip(field.subarrays, faces, strict=True):
            if name := _DOME_COLUMNS.get(subarray.face.stance):
                details[name] = details.get(name, 0) + subarray.share * face.front
        if field.turns:
            details["rotation_deg"] = np.degrees(np.arcsin(lit.sin_tilt))
        if self.field.has_mirrors:
            details["mirrored_beam_w_m2"] = lit.mirrored
        if inputs.bifacial:
            details["rear_w_m2"] = lit.rear
        shaded = [face.shaded_share * ((face.cos_i > 0) | inputs.bifacial) for face in faces]
        air_c, warming = self.sky.heat(run)
        return (
            stages,
            details
            | {
                "effective_w_m2": lit.usable,
                "cell_temperature_c": air_c + warming * (lit.front + lit.rear),
                "dc_power_kw": dc * to_kw,
                "power_kw": ac * to_kw,
                "shaded_share": self.mean(shaded) * (record.up > 0),
            },
            each,
        )

    def light(self, record: Record, run: slice) -> tuple[list[FaceLight], Columns]:
        """Return each subarray's light, and the stages that lie ahead of the cells, in W/m²."""
        faces = self._lights(record, run, self.packed)
        lit = self.mean_light(faces)
        free = self.open_sky.records(run) if self.sky.horizon else record
        stages = {"Horizontal irradiation": free.ghi}
        for label, (so_far, sky) in self._steps.items():
            seen = free if sky is self.open_sky else record
            alone = self.mean_light(
                self._lights(seen, run, so_far._replace(backs=None, mirrors=None))
            )
            if self.field.has_mirrors and len(stages) == 1:
                stages[label], label = alone.open_plane, "Sky in the mirrors"
            stages[label] = alone.front
        if self.field.has_mirrors:
            stages["Beam from the mirrors"] = lit.front
        if self.inputs.bifacial:
            bifaciality = self.inputs.modules.bifaciality
            stages["Rear-side gain"] = lit.front + bifaciality * lit.rear
            if self._beam_on_back is not None:
                unshaded = self.mean_light(self._lights(record, run, self._beam_on_back)).rear
                stages["Row shading of the rear beam"] = stages["Rear-side gain"]
                stages["Rear-side gain"] = lit.front + bifaciality * unshaded
        if self.inputs.model.glass_reflection:
            stages["Glass reflection"] = lit.absorbed
        return faces, stages

    def mean(self, values: Sequence[Array]) -> Array:
        """Return the mean over all modules of something that each subarray has."""
        return np.asarray(sum(share * it for share, it in zip(self.shares, values, strict=True)))

    def mean_light(self, faces: Sequence[FaceLight]) -> FaceLight:
        return FaceLight(*map(self.mean, zip(*faces, strict=True)))

    def _lights(self, record: Record, run: slice, packed: Packed) -> list[FaceLight]:
        patches = self.field.shade.patches[run] if self.field.shade else np.empty(0, int)
        return [
            chain.face_light(record, *chain.unpack(packed, at), chain.kept_in(packed, at, patches))
            for at in range(packed.faces.shape[1])
        ]
