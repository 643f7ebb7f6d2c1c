"""Follow one design through every weather record, with rays from every cell of every module."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.physics.electrical import chain
from pvdesigner.physics.electrical.chain import FaceLight
from pvdesigner.physics.geometry.field import RowField
from pvdesigner.physics.geometry.placement import Placement
from pvdesigner.physics.irradiance import iam, light
from pvdesigner.physics.irradiance.light import Pose, Record, Shadow
from pvdesigner.physics.obstacles.rays import BY_ALL, BY_ROWS
from pvdesigner.project.inverters import shares_current
from pvdesigner.project.model import Project
from pvdesigner.simulation.kernel_inputs import KernelInputs, Shading
from pvdesigner.simulation.sky import ChainWeather
from pvdesigner.simulation.surroundings.scene import BY_HORIZON, Tracer
from pvdesigner.simulation.trace import Follower, near_shade_label, trace_design
from pvdesigner.simulation.yields import Trace


class _Traced(NamedTuple):
    lit: FaceLight
    stages: Array
    """The front's light after the horizon, and after the rows have taken beam, sky and ground."""


class RayFollower(Follower):
    """The front's beam and sky are traced. Ground light and the back keep the chain's model."""

    def __init__(
        self,
        project: Project,
        field: RowField,
        placement: Placement,
        inputs: KernelInputs,
        sky: ChainWeather,
    ) -> None:
        super().__init__(replace(field, shade=None), inputs, sky)
        plan = (
            inputs.sizing.string_plan(placement, field.designs) if shares_current(project) else None
        )
        self._project, self._tracer = project, Tracer(project, placement, inputs.shading, plan)
        self._unshaded = inputs.packed(field, Shading(backtracking=True), float)
        self._kept = 1.0 if field.shade is None else float(field.shade.past_obstacles[0])

    def light(self, record: Record, run: slice) -> tuple[list[FaceLight], Columns]:
        free = self.open_sky.records(run)
        _, chained = super().light(record, run)
        faces = self._faces(record, free)
        horizon, beam, sky, ground = self.mean([face.stages for face in faces])
        lit = self.mean_light([face.lit for face in faces])
        project, shading = self._project, self.inputs.shading
        first = (
            "Horizontal irradiation",
            "Tilt and azimuth",
            "Tracking",
            "Backtracking",
            "Sky in the mirrors",
        )
        stages = {label: values for label, values in chained.items() if label in first}
        steps = (
            ("Far horizon", project.far_horizon, horizon),
            ("Row shading of the beam", shading.beam, beam),
            ("Row shading of the sky", shading.sky, sky),
            ("Row shading of the ground", shading.ground, ground),
            (
                near_shade_label(project.has_terrain),
                project.has_shading_walls or project.has_terrain,
                lit.front,
            ),
            ("Beam from the mirrors", "Beam from the mirrors" in chained, lit.front),
            ("Rear-side gain", project.bifacial, lit.front + project.module.bifaciality * lit.rear),
            ("Glass reflection", self.inputs.model.glass_reflection, lit.absorbed),
        )
        stages |= {label: values for label, on, values in steps if on}
        return [face.lit for face in faces], stages

    def _faces(self, record: Record, free: Record) -> list[_Traced]:
        whole = [self._chained(record, face) for face in range(self.packed.faces.shape[1])]
        sin_tilt = whole[0].sin_tilt + np.zeros(len(record.up))
        views, subarrays = self._tracer.sky(sin_tilt), self.field.subarrays
        opened = [
            self._open_face(record, free, at, whole[at], views[it.face_index])
            for at, it in enumerate(subarrays)
        ]
        passed = np.zeros((len(record.up), len(views), 2))
        for (light_w_m2, _), subarray in zip(opened, subarrays, strict=True):
            passed[:, subarray.face_index] += light_w_m2 * subarray.share
        dark, lost = self._tracer.beam(record, sin_tilt, passed)
        return [
            shaded(dark[:, it.face_index], lost[:, it.face_index])
            for (_, shaded), it in zip(opened, subarrays, strict=True)
        ]

    def _chained(self, record: Record, face: int) -> FaceLight:
        return chain.face_light(record, *chain.unpack(self.packed, face), None)

    def _open_face(
        self, record: Record, free: Record, face: int, chained: FaceLight, views: Array
    ) -> tuple[Array, Callable[[Array, Array], _Traced]]:
        """Return the light that :meth:`Tracer.beam` takes, and what applies its results.

        ``views`` are those of :meth:`Tracer.sky`.
        """
        common, geometry, tracker, _, mirror = chain.unpack(self.packed, face)
        pose, shadow, ground = self._ground(record, self.packed, face)
        open_pose, _, open_ground = self._ground(record, self._unshaded, face)
        open_views = np.array([(1 + pose.cos_tilt) / 2, np.abs(pose.sin_tilt)]).reshape(2, -1)
        diffuse = np.array([free.isotropic, free.horizon]) * open_views
        if mirror is not None:  # The mirrors show the rows more sky than rays between rows find.
            views = views.copy()
            views[:BY_HORIZON, :, 0] *= pose.sky_view / open_views[0] / self._tracer.rows_sky_view
            views[BY_HORIZON, :, 0] *= open_pose.sky_view / open_views[0]
        sky, passed_sky = (views * diffuse).sum(axis=2).transpose(1, 0, 2)
        beam = record.beam * np.maximum(shadow.cos_i, 0)
        passed_beam = beam * iam.beam_transmission(np.abs(shadow.cos_i), common[1])
        # What the back and the mirrors add is the chain's light less that of the front alone.
        alone = chain.face_light(record, common, geometry, tracker, None, None, None)
        kept_ground = self._kept * ground
        even = passed_sky[BY_ALL] + kept_ground * pose.ground_glass
        added = self._kept * (chained.absorbed - alone.absorbed)

        def shaded(dark: Array, lost: Array) -> _Traced:
            past_rows, past_all = beam * (1 - dark[:, BY_ROWS]), 1 - dark[:, BY_ALL]
            stages = (
                beam + sky[BY_HORIZON] + open_ground,
                past_rows + sky[BY_HORIZON] + open_ground,
                past_rows + sky[BY_ROWS] + open_ground,
                past_rows + sky[BY_ROWS] + ground,
            )
            lit = chained._replace(
                front=beam * past_all + sky[BY_ALL] + kept_ground + chained.mirrored,
                rear=self._kept * chained.rear,
                absorbed=passed_beam * past_all + even + added,
                usable=passed_beam - lost + even + self._kept * (chained.usable - alone.usable),
                shaded_share=np.where(shadow.cos_i > 0, dark[:, BY_ALL], chained.shaded_share),
            )
            return _Traced(FaceLight(*np.broadcast_arrays(*lit)), np.array(stages))

        return np.column_stack([passed_beam, even + added]), shaded

    @staticmethod
    def _ground(record: Record, packed: chain.Packed, face: int) -> tuple[Pose, Shadow, Array]:
        """Return how a face stands, how the sun meets it, and its light from the ground."""
        common, (row, pose, ends), tracker, *_ = chain.unpack(packed, face)
        if tracker is not None:
            pose = light.turned(record, row, tracker, common[2])
        shadow = light.cast_shadow(record, row, pose, ends)
        blind = pose._replace(sky_view=0.0, horizon_view=0.0)
        return pose, shadow, light.front_diffuse(record, row, blind, shadow, None).incident


def traced_with_loss(
    project: Project, field: RowField, placement: Placement, inputs: KernelInputs, sky: ChainWeather
) -> tuple[Trace, float]:
    """Return a design's trace, and the share of its usable light that obstacles and hills take."""
    trace = trace_design(RayFollower(project, field, placement, inputs, sky))
    if field.shade is None:
        return trace, 0.0
    off = {"model.obstacle_shading": False, "model.horizon_shading": False}
    bare = project.with_values(off), replace(field, shade=None), placement
    free = trace_design(RayFollower(*bare, inputs, replace(sky, horizon=None)))
    left, whole = (it.details["effective_w_m2"] @ sky.weather.weight_h for it in (trace, free))
    return trace, float(1 - left / whole) if whole > 0 else 0.0
