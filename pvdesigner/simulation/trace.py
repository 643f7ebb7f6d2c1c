"""Follow one design through every weather record and every step of the electrical chain."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.physics.electrical import chain
from pvdesigner.physics.electrical.chain import AcStages, FaceLight, Packed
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


def near_shade_label(has_terrain: bool) -> str:
    return "Terrain and obstacles" if has_terrain else "Obstacles"


class Follower:
    """The chain for one design, with the power that is left after each step that is on."""

    def __init__(self, field: RowField, inputs: KernelInputs, sky: ChainWeather) -> None:
        self.field, self.inputs, self.sky = field, inputs, sky
        self.open_sky = sky.without_horizon()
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
        if field.shade and (field.shade.past_obstacles[0] < 1 or field.shade.terrain is not None):
            self._steps[near_shade_label(field.shade.terrain is not None)] = self.packed, sky
        self._beam_on_back = None
        if inputs.bifacial and shading.beam:
            self._beam_on_back = inputs.packed(field, shading._replace(beam=False), float)

    def follow(self, run: slice) -> tuple[Columns, Columns, Array]:
        """Return each stage's power in kW, the hourly file's columns and each subarray's DC."""
        inputs, record, to_kw = self.inputs, self.sky.records(run), self._to_kw
        faces, light = self.light(record, run)
        lit, modules = self.mean_light(faces), inputs.modules
        if inputs.bifacial and modules.bifaciality < inputs.module.bifaciality:
            behind_glass = light.pop("Glass reflection", None)
            light["Rack's shade on the back"] = lit.front + modules.bifaciality * lit.rear
            light |= {} if behind_glass is None else {"Glass reflection": behind_glass}
        if inputs.model.system_losses and np.any(inputs.model.soiling_loss_pct):
            light["Soiling"] = lit.absorbed * record.clean
        each = np.array([chain.dc_power(face, record, modules) for face in faces])
        power = self._dc_stages(faces, lit, record, self.shares @ each)
        each *= modules.after_losses
        ac = chain.convert(each, self.conversion, record.dim_half, record.ceiling)
        power |= self._ac_stages(ac)
        stages = {name: it * to_kw / inputs.module.efficiency for name, it in light.items()}
        stages |= {name: it * to_kw for name, it in power.items()}
        details = self._details(faces, lit, record, run)
        details |= {"dc_power_kw": self.shares @ each * to_kw, "power_kw": ac.at_meter * to_kw}
        return stages, details, each

    def _dc_stages(
        self, faces: list[FaceLight], lit: FaceLight, record: Record, warm: Array
    ) -> Columns:
        inputs, model = self.inputs, self.inputs.model
        uneven = model.beam_shading or self.field.has_mirrors or self.field.shade
        cool = self.mean([chain.cool_power(face, record, inputs.modules) for face in faces])
        steps = (
            ("Module efficiency", True, lit.absorbed * record.clean),
            (
                "Electrical shading",
                inputs.shades_electrically and uneven,
                lit.usable * record.clean,
            ),
            ("Low light", inputs.modules.low_light, cool),
            ("Cell temperature", model.cell_temperature, warm),
        )
        stages, left = {label: values for label, on, values in steps if on}, warm
        for label, kept in inputs.dc_losses.items():
            if kept < 1:
                stages[label] = left = left * kept
        return stages

    def _ac_stages(self, ac: AcStages) -> Columns:
        model = self.inputs.model
        steps = (
            ("Inverter efficiency", model.inverter_losses, ac.converted),
            ("Inverter clipping", model.clipping, ac.clipped_if_steady),
            ("Clipping within the hour", self.sky.hides_clipping, ac.clipped),
            ("AC losses", model.kept(model.ac_loss_pct) < 1, ac.at_meter),
        )
        return {label: values for label, on, values in steps if on}

    def _details(
        self, faces: list[FaceLight], lit: FaceLight, record: Record, run: slice
    ) -> Columns:
        inputs, field = self.inputs, self.field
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
        return details | {
            "effective_w_m2": lit.usable * record.clean,
            "cell_temperature_c": air_c + warming * (lit.front + lit.rear),
            "shaded_share": self.mean(shaded) * (record.up > 0),
        }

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
            bifaciality = self.inputs.module.bifaciality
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
