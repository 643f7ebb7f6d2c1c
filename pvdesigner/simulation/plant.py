"""Turn a project's settings and its designs into the numbers that the electrical chain reads."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.electrical import bypass
from pvdesigner.physics.electrical.chain import Back, Plant, Rack
from pvdesigner.physics.geometry import rows
from pvdesigner.physics.geometry.rows import RowField
from pvdesigner.physics.irradiance import ground_view, iam
from pvdesigner.project.energy_model import ElectricalModel
from pvdesigner.project.module import Module

# The inverter curve of PVWatts (Dobos, 2014): output over input is the sum of these over the
# load, alone and times the load, scaled from the reference inverter's efficiency.
_INVERTER_TERMS, _REFERENCE_EFFICIENCY = (-0.0059, 0.9858, -0.0162), 0.9637
_UNLIMITED = 1e9


class Shading(NamedTuple):
    """Which light the rows take from each other."""

    beam: bool = False
    sky: bool = False
    ground: bool = False


@dataclass(frozen=True)
class Equipment:
    """A project's modules and inverters."""

    module: Module
    model: ElectricalModel

    @property
    def shading(self) -> Shading:
        model = self.model
        if model.shading == "none":
            return Shading()
        return Shading(model.beam_shading, model.sky_shading, model.ground_shading)

    @property
    def bifacial(self) -> bool:
        return self.model.rear_gain and self.module.bifaciality > 0

    @property
    def glass_terms(self) -> tuple[float, ...]:
        return iam.coated_glass() if self.model.glass_reflection else iam.NO_REFLECTION

    @property
    def inverter_limit(self) -> float:
        """In W per kWp."""
        return 1000 / self.model.dc_ac_ratio if self.model.clipping else _UNLIMITED

    @property
    def plant(self) -> Plant:
        model = self.model
        curve = (0.0, 1.0, 0.0)
        if model.inverter_losses:
            efficiency = model.inverter_efficiency_pct / 100
            full_load = 1000 / model.dc_ac_ratio / efficiency
            scale = efficiency / _REFERENCE_EFFICIENCY
            constant, linear, square = (scale * term for term in _INVERTER_TERMS)
            curve = (constant * full_load, linear, square / full_load)
        cells, bypassed = 1, False
        if model.shading == "electrical":
            bypassed = self.module.orientation == "landscape"
            cells = bypass.CELLS_ACROSS if bypassed else self.module.cells_long
        after_losses = 1 - model.system_loss_pct / 100
        return Plant(self.module.bifaciality, cells, float(bypassed), after_losses, *curve)

    def tiers(self, field: RowField) -> Array:
        return np.maximum(np.rint(field.slant_m / self.module.slant_m), 1)

    def modules(self, field: RowField) -> Array:
        return self.tiers(field) * np.rint(field.length_m / self.module.along_m)

    def capacity_kwp(self, field: RowField) -> Array:
        return self.modules(field) * self.module.power_wp / 1000

    def racks(self, field: RowField, shading: Shading) -> Rack:
        tilt, azimuth = np.radians(field.tilt_deg), np.radians(field.azimuth_deg)
        sin_tilt, cos_tilt = np.sin(tilt), np.cos(tilt)
        pitch = np.maximum(field.pitch_m, 1e-6)
        rise = rows.rise_m(pitch, field.slope_deg)
        inner = _inner_share(field)
        sky_rows, ground_rows = inner * shading.sky, inner * shading.ground
        open_sky = rows.open_sky_view(field.tilt_deg)
        sky_view, inner_ground = _inner_views(field)
        ground_per_slant = field.slant_m / np.hypot(pitch, rise)
        through = self._diffuse_transmission(field.tilt_deg)
        return Rack(
            sin_azimuth=np.sin(azimuth),
            cos_azimuth=np.cos(azimuth),
            sin_tilt=sin_tilt,
            cos_tilt=cos_tilt,
            pitch=pitch / field.slant_m,
            rise=rise / field.slant_m,
            plane_spacing_m=rows.plane_spacing_m(pitch, rise, sin_tilt, cos_tilt),
            shaded_rows=inner * shading.beam,
            sky_view=open_sky + sky_rows * (sky_view - open_sky),
            horizon_view=(1 - sky_rows) * sin_tilt,
            open_ground_view=(1 - ground_rows) * (1 - open_sky),
            inner_ground_view=ground_rows * inner_ground,
            ground_per_slant=ground_per_slant,
            # By reciprocity, from the two faces' views of the ground.
            ground_sky_view=np.maximum(1 - ground_per_slant * (sky_view + inner_ground), 0),
            sky_glass=through.sky,
            horizon_glass=through.horizon,
            ground_glass=through.ground,
            sections=self._sections(field),
            ac_limit=self._ac_limit(field),
        )

    def backs(self, field: RowField, shading: Shading) -> tuple[Back, Array]:
        """Return the rear sides, and their tables of the ground in view."""
        section = ground_view.cross_section(field)
        tables = np.empty((len(field), ground_view.STRIPS + 1), np.float32)
        under_sky = np.empty(len(field))
        ground_view.back_views(section.low_z, section.high_y, section.high_z, tables, under_sky)
        inner, open_ground = _inner_share(field), rows.open_sky_view(field.tilt_deg)
        # Turned half about, a back has the views of a front, with sky and ground exchanged.
        _, sky_view = _inner_views(field)
        # The last row sees the same stripes as the others, and open ground where they see a row.
        beyond = (1 - inner) * np.maximum(open_ground - tables[:, -1], 0)
        through = self._diffuse_transmission(180 - field.tilt_deg)
        back = Back(
            sky_view=1 - open_ground + inner * shading.sky * (sky_view - 1 + open_ground),
            open_ground_view=beyond if shading.ground else open_ground,
            inner_rows=np.full(len(field), float(shading.ground)),
            under_sky_view=under_sky,
            **section._asdict(),
            sky_glass=through.sky,
            ground_glass=through.ground,
        )
        return back, tables

    def _diffuse_transmission(self, tilt_deg: Array) -> iam.DiffuseTransmission:
        if self.model.glass_reflection:
            return iam.diffuse_transmission(tilt_deg)
        return iam.DiffuseTransmission(*np.ones((3, len(tilt_deg))))

    def _sections(self, field: RowField) -> Array:
        if self.model.shading != "electrical":
            return np.ones(len(field))
        halved = self.module.cells == "half-cut" and self.module.orientation == "portrait"
        return self.tiers(field) * (2 if halved else 1)

    def _ac_limit(self, field: RowField) -> Array:
        export_kw = self.model.export_limit_kw
        if export_kw == "off":
            return np.full(len(field), self.inverter_limit)
        export = 1000 * export_kw / np.maximum(self.capacity_kwp(field), 1e-9)
        return np.minimum(export, self.inverter_limit)


def _inner_share(field: RowField) -> Array:
    """Return the share of the modules that have a row ahead of them."""
    return np.clip(1 - field.front_share, 0, 1)


def _inner_views(field: RowField) -> tuple[Array, Array]:
    """Return the views of the sky and of the ground from the front of an interior row."""
    slant, slope = field.slant_m, field.slope_deg
    # The ground ahead of a row is the sky of that row turned upside down.
    overturned_gap = 2 * field.pitch_m - field.gap_m
    return (
        rows.interior_sky_view(slant, field.tilt_deg, field.gap_m, slope),
        rows.interior_sky_view(slant, 180 - field.tilt_deg, overturned_gap, -slope),
    )
