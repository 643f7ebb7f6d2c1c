"""Turn a project's settings and its designs into the numbers that the electrical chain reads."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.electrical import bypass, inverter
from pvdesigner.physics.electrical.chain import Conversion, InverterTerms, ModuleTerms, Packed
from pvdesigner.physics.geometry import rows
from pvdesigner.physics.geometry.field import RowField, Stance, Subarray
from pvdesigner.physics.irradiance import ground_view, iam, light
from pvdesigner.physics.irradiance.light import Back, Pose, RowTerms, Tracker
from pvdesigner.project.energy_model import ElectricalModel
from pvdesigner.project.model import Project
from pvdesigner.project.module import DIM_W_M2
from pvdesigner.project.setting_out import table_strings
from pvdesigner.simulation.sizing import Size, Sizing
from pvdesigner.simulation.wiring.searched_shade import Mixing, mixing

_UNLIMITED = 1e9
_WIDEST_PITCH = 1000.0  # In slant heights. Views computed in float32 would blur beyond it.


class Shading(NamedTuple):
    """Which light the rows take from each other, and whether trackers turn back to avoid it."""

    backtracking: bool = False
    beam: bool = False
    sky: bool = False
    ground: bool = False


class KernelInputs:
    """Describes a project's modules and inverters, on any field, to the chain."""

    def __init__(self, project: Project, sizing: Sizing) -> None:
        assert isinstance(project.model, ElectricalModel)
        self.module, self.sizing, self.bifacial = project.module, sizing, project.bifacial
        model = self.model = project.model
        self.shading = Shading(backtracking=True)
        if model.shading != "none" and project.mounting.has_rows:
            self.shading = Shading(
                True, model.beam_shading, model.sky_shading, model.ground_shading
            )
        self.glass, self._curve = glass_of(project), _inverter_terms(project, model)
        self.shades_electrically = project.shades_electrically
        self._table_strings = table_strings(project)
        cells, bypassed, halved = 1, False, False
        if self.shades_electrically:
            bypassed = self.module.orientation == "landscape"
            cells = bypass.CELLS_ACROSS if bypassed else self.module.cells_long
            halved = self.module.cells == "half-cut" and not bypassed
        self.dc_losses = {
            "Light-induced degradation": model.kept(model.lid_loss_pct),
            "Mismatch": model.kept(model.mismatch_loss_pct),
            "DC wiring": model.kept(model.wiring_loss_pct),
            "Lumped losses": model.kept(model.lumped_loss_pct),
        }
        """The share that each leaves."""
        self.modules = ModuleTerms(
            bifaciality=self.module.bifaciality * model.kept(model.rear_loss_pct),
            cells=cells,
            halved=float(halved),
            bypass=float(bypassed),
            low_light=(model.kept(-self.module.low_light_pct) - 1) / math.log2(DIM_W_M2 / 1000),
            after_losses=math.prod(self.dc_losses.values()),
        )

    @cached_property
    def _common(self) -> Array:
        return np.array([*self.modules, *self.glass.beam_terms, *self.glass.diffuse_cubics.flat])

    def conversion(self, field: RowField, size: Size) -> Conversion:
        """Describe the inverters, and how much of each subarray feeds each bank of them."""
        feed = [
            size.banks.feed[:, :, it.face_index] * np.reshape(it.share, (-1, 1))
            for it in field.subarrays
        ]
        inverters = self._inverters(size)
        return Conversion(
            side_by_side(inverters, float), size.banks.rating_share, np.stack(feed, axis=2)
        )

    def _inverters(self, size: Size) -> InverterTerms:
        model, ones = self.model, np.ones(len(size.modules))
        rating = 1000 / size.dc_ac_ratio
        constant, linear, square = self._curve
        return InverterTerms(
            constant * rating,
            linear * ones,
            square / rating,
            rating if model.clipping else _UNLIMITED * ones,
            model.kept(model.ac_loss_pct) * ones,
        )

    def packed(self, field: RowField, shading: Shading, dtype: type = np.float32) -> Packed:
        """Describe a population to the chain.

        ``shading`` holds for the beam on either side, and for the front's diffuse light. The
        back's diffuse light is always the project's, since no row stands without its own shadow.
        """
        faces, trackers, backs, mirrors = (list[Array]() for _ in range(4))
        strings = None
        if shading.beam:
            strings = self.sizing.in_series(field.tables, field.faces, field.designs)
        for subarray in field.subarrays:
            face, tables, row = (
                subarray.face,
                subarray.tables,
                self._row(subarray, shading, strings),
            )
            faces.append(side_by_side([*row, *self._pose(subarray, row), *tables.ends], dtype))
            tracker = _tracker(subarray, shading) if face.turns else None
            if tracker is not None:
                trackers.append(side_by_side(tracker, dtype))
            if self.bifacial:
                backs.append(self._backs(subarray, row, tracker).astype(dtype))
            if face.reflectance is not None:
                reflectance = np.full(len(field), face.reflectance)
                mirrors.append(side_by_side([tables.inner_share, reflectance], dtype))
        optional = (np.stack(it, 1) if it else None for it in (trackers, backs, mirrors))
        common: Array = self._common.astype(dtype)
        return Packed._make((common, np.stack(faces, 1), *optional, _kept(field, dtype)))

    def _row(self, subarray: Subarray, shading: Shading, strings: Array | None) -> RowTerms:
        face, grid, tables = subarray.face, subarray.grid, subarray.tables
        azimuth, inner = np.radians(subarray.azimuth_deg), tables.inner_share
        pitch = np.maximum(face.opening_m(grid), 1e-6) / face.slant_m
        if self.bifacial or face.turns:
            alone = _lone_pitch(subarray) * np.cos(np.radians(subarray.slope_deg))
            pitch = np.minimum(np.where(subarray.tables.rows > 1, pitch, alone), _WIDEST_PITCH)
        rise = rows.rise_m(pitch, subarray.slope_deg)
        floor = np.maximum(grid.gap_m, 1e-6) / face.slant_m if face.in_dome else pitch
        spoilt, sky = (
            inner if it is None else it for it in (tables.shadow_share, tables.sky_share)
        )
        sections, tiers = np.ones(len(face.slant_m)), self.sizing.tiers(face)
        if self.shades_electrically:
            sections = tiers * (1 + self.modules.halved)
        mixed = Mixing(0 * sections, 0 * sections)
        if strings is not None:
            shaded = np.maximum(inner, spoilt)
            mixed = mixing(strings, tables.rows, tiers, shaded, self._table_strings)
        axis, misfit = np.radians(subarray.axis_deg) + 0 * pitch, 0 * pitch
        if face.stance is Stance.BACKTRACKING and shading.backtracking:
            misfit = subarray.unevenness * pitch
        too_high = np.where(misfit > 1e-6, 0.5, 1)  # The other neighbours stand too low.
        return RowTerms(
            sin_azimuth=np.sin(azimuth),
            cos_azimuth=np.cos(azimuth),
            slant_m=face.slant_m,
            pitch=pitch,
            rise=rise,
            floor=floor,
            per_floor=1 / np.hypot(floor, rise),
            beam_rows=spoilt * too_high * shading.beam,
            sky_rows=sky * shading.sky,
            ground_rows=inner * shading.ground,
            solid=tables.solid_share + 0 * inner,
            sections=sections,
            strung=mixed.strung,
            spanning=mixed.spanning,
            sin_axis=np.sin(axis),
            cos_axis=np.cos(axis),
            misfit=misfit,
        )

    def _pose(self, subarray: Subarray, row: RowTerms) -> Pose:
        face = subarray.face
        tilt = np.radians(face.tilt_deg)
        pose = light.posed(row, np.sin(tilt), np.cos(tilt), *self.glass.diffuse(face.tilt_deg))
        if face.in_dome:
            # By reciprocity, from the view that each of the two faces has of the valley's floor.
            seen = rows.opening_view(-pose.sin_tilt, -pose.cos_tilt, row.floor, 0.0)
            floor_sky_view = np.clip(1 - 2 * seen * row.per_floor, 0, 1)
            return pose._replace(cos_across=-pose.cos_tilt, floor_sky_view=floor_sky_view)
        if face.reflectance is None:
            return pose
        # Where an interior row would see the ground and the row ahead, it sees the mirrored sky.
        inner, open_sky = subarray.tables.inner_share, rows.open_sky_view(face.tilt_deg)
        mirrors = np.maximum(1 - pose.sky_view - (1 - inner) * (1 - open_sky), 0)
        cos_edge = np.clip(1 - 2 * mirrors / np.maximum(inner, 1e-9), -1, 1)
        through = self.glass.diffuse(np.degrees(np.arccos(cos_edge))).ground
        sky_view = pose.sky_view + face.reflectance * mirrors
        passed = pose.sky_view * pose.sky_glass + face.reflectance * mirrors * through
        return pose._replace(
            sky_view=sky_view,
            sky_glass=passed / np.maximum(sky_view, 1e-9),
            open_ground_view=(1 - inner) * (1 - open_sky),
            floor_view=np.zeros(len(face.slant_m)),
        )

    def _backs(self, subarray: Subarray, row: RowTerms, tracker: Tracker | None) -> Array:
        """Return the columns of ``Packed.backs``."""
        face, slope = subarray.face, np.radians(subarray.slope_deg)
        slant = 1 / np.clip(1 / row.per_floor, 1e-3, _lone_pitch(subarray))
        middle = subarray.pivot_m * np.cos(slope) / face.slant_m * slant
        swing = np.ones(len(face.slant_m))
        if tracker is None:
            tilt = np.radians(face.tilt_deg) - slope
            sin, cos = np.sin(tilt), np.cos(tilt)
            middle = middle + slant * sin / 2
            sky = ground_view.sky_terms(slant, middle, sin, cos)
            tilts = sin[:, None], cos[:, None]
        else:
            tilts = ground_view.tracker_tilts(slope, row.pitch, row.rise, *tracker)
            swing = np.maximum(1 - np.cos(np.radians(face.tilt_deg) + abs(slope)), 1e-3)
            sky = ground_view.turning_sky_terms(slant, middle, swing)
        sunlit = ground_view.sunlit_terms(slant, middle, *tilts)
        inner, shading = subarray.tables.inner_share, self.shading
        striped = np.full(len(face.slant_m), float(shading.ground))
        back = Back(inner * shading.sky, 1 - inner, striped, slant, 1 / swing)
        return np.hstack([side_by_side(back, float), sky, sunlit])


def glass_of(project: Project) -> iam.Glass:
    if not project.get("model.glass_reflection"):
        return iam.glass(*iam.NO_REFLECTION)
    return iam.glass(project.module.glass_angles_deg, project.module.glass_factors)


def _inverter_terms(project: Project, model: ElectricalModel) -> Array:
    if not model.inverter_losses:
        return np.array([0.0, 1.0, 0.0])
    given, efficiency = project.inverter, model.inverter_efficiency_pct / 100
    if not (project.wired and given.curve_load_pct):
        return inverter.usual_terms(efficiency)
    loads, efficiencies = np.array([given.curve_load_pct, given.curve_efficiency_pct]) / 100
    return inverter.measured_terms(loads, efficiencies, efficiency)


def side_by_side(columns: Sequence[Array], dtype: type = np.float32) -> Array:
    """Return an array with a row for each design, as the kernel takes it."""
    return np.array(columns, dtype).T.copy()


def _kept(field: RowField, dtype: type) -> Array | None:
    """Return ``Packed.kept``."""
    if (shade := field.shade) is None:
        return None
    faces = [it.face_index for it in field.subarrays]
    kept: Array = np.empty((len(field), len(faces), 4 + 2 * shade.beam.shape[-1]), dtype)
    kept[..., :2], kept[..., 2] = (shade.sky * shade.hills)[:, faces], shade.past_obstacles[:, None]
    kept[..., 3] = 0 if shade.swing is None else shade.swing[:, None]
    terrain = np.ones((1, len(faces), 2), dtype) if shade.terrain is None else shade.terrain
    kept[..., :2] *= terrain[..., :1]
    for (at, face), measure in product(enumerate(faces), range(2)):
        np.multiply(shade.beam[:, face, measure], terrain[:, at, 1:], kept[:, at, 4 + measure :: 2])
    return kept


def _tracker(subarray: Subarray, shading: Shading) -> Tracker:
    face = subarray.face
    backtracks = face.stance is Stance.BACKTRACKING and shading.backtracking
    limit = np.radians(face.tilt_deg)
    return Tracker(np.sin(limit), np.cos(limit), 1.0 - backtracks * (subarray.tables.rows > 1))


def _lone_pitch(subarray: Subarray) -> Array:
    """Return the pitch along the ground, in slant heights, beyond which a row stands alone."""
    return ground_view.LONE_PITCH * (1 + subarray.pivot_m / subarray.face.slant_m)
