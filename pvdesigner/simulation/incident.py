"""The paper's model: sunlight on the panels, at a price per square metre."""

from collections.abc import Collection
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.base.errors import InputError
from pvdesigner.base.items import Account, Item
from pvdesigner.base.notices import Notice
from pvdesigner.economics.accounts import Ledger
from pvdesigner.physics.geometry import rows
from pvdesigner.physics.geometry.field import RowField
from pvdesigner.physics.irradiance.incident import (
    BeamSamples,
    beam_and_shade,
    is_ahead,
    shade_geometry,
    yearly_beam,
)
from pvdesigner.project.energy_model import IncidentModel
from pvdesigner.project.horizon import Horizon
from pvdesigner.project.model import Project
from pvdesigner.simulation.layout import Layout
from pvdesigner.simulation.surroundings.horizon import sun_in_sight
from pvdesigner.simulation.yields import Stage, Trace, all_shade_pct
from pvdesigner.weather.records import Weather


class _Light(NamedTuple):
    beam: BeamSamples
    diffuse_wh_m2: float


_LIGHT: WeakKeyDictionary[Weather, dict[tuple[Horizon | None, bool], _Light]] = WeakKeyDictionary()


def _light(weather: Weather, horizon: Horizon | None, *, winter: bool) -> _Light:
    """Condense the year or its winter, once for each weather set."""
    known = _LIGHT.setdefault(weather, {})
    if (horizon, winter) not in known:
        weight = weather.weight_h
        if winter:
            weight = weight * np.isin(weather.month, weather.location.winter_months)
        sun = weather.sun_elevation_deg, weather.sun_azimuth_deg
        beam = BeamSamples.of(*sun, weather.dni * weight * sun_in_sight(weather, horizon))
        known[horizon, winter] = _Light(beam, float((weather.dhi * weight).sum()))
    return known[horizon, winter]


def _sky_views(field: RowField) -> tuple[Array, Array]:
    """Return the front row's view of the sky, and the mean of all rows."""
    (face,) = field.faces
    front = rows.open_sky_view(face.tilt_deg)
    inner = rows.interior_sky_view(face.slant_m, face.tilt_deg, field.grid.gap_m, field.slope_deg)
    return front, inner + field.tables.front_share * (front - inner)


class IncidentYield:
    """Beam and isotropic sky light on the rows. The ground reflects nothing."""

    warnings: tuple[Notice, ...] = ()
    gap_has_price = False
    clearance_has_gain = False

    def __init__(self, project: Project, weather: Weather, layout: Layout) -> None:
        assert isinstance(project.model, IncidentModel)
        self._model = project.model
        self._price_per_m2 = project.costs.panel_per_m2
        self._has_surroundings = project.has_surroundings
        self._weather, self._horizon, self._layout = weather, project.far_horizon, layout

    def score(
        self, field: RowField, extras: Collection[str] = (), *, traced: bool = False
    ) -> Columns:
        if traced:
            raise InputError(
                "tracing follows every cell of every module, and the sunlight model has none. Set "
                "it to “electrical”, or score without tracing.",
                "model.kind",
            )
        unshaded, energy = self._energy_mwh(field, self._horizon, winter=False)
        cost = field.area_m2 * self._price_per_m2
        results = {"energy_mwh": energy, "incident_mwh": energy, "cost": cost}
        if "winter_energy_mwh" in extras:
            results["winter_energy_mwh"] = self._energy_mwh(field, self._horizon, winter=True)[1]
        by_rows_pct = 100 * (unshaded - energy) / np.maximum(unshaded, 1e-12)
        if "shading_loss_pct" in extras:
            results["shading_loss_pct"] = by_rows_pct
        if self._has_surroundings:
            free = self._energy_mwh(field, None, winter=False)[1]
            results["obstacle_loss_pct"] = 100 * (free - energy) / np.maximum(free, 1e-12)
        if "all_shade_loss_pct" in extras:
            results["all_shade_loss_pct"] = all_shade_pct(by_rows_pct, results)
        return results

    def ledger(self, field: RowField, *, traced: bool = False) -> Ledger:
        return Ledger((Item("Panels", Account.CAPITAL, field.area_m2 * self._price_per_m2),))

    def _energy_mwh(
        self, field: RowField, horizon: Horizon | None, *, winter: bool
    ) -> tuple[Array, Array]:
        """Return the energy without and with the shade that rows cast on each other."""
        light = _light(self._weather, horizon, winter=winter)
        beam, lost = yearly_beam(field, light.beam, from_behind=self._model.beam_from_behind)
        lost = lost * field.inner_share * self._model.beam_shading
        front_view, mean_view = self._views(field, horizon)
        scale = field.area_m2 / 1e6
        return (
            scale * (beam + front_view * light.diffuse_wh_m2),
            scale * (beam - lost + mean_view * light.diffuse_wh_m2),
        )

    def _views(self, field: RowField, horizon: Horizon | None) -> tuple[Array, Array]:
        front, mean = _sky_views(field)
        if horizon and (surroundings := self._layout.surroundings):
            of_front, of_all = surroundings.sky_kept(field)
            return front * of_front, mean * of_all
        return front, mean

    def trace(self, field: RowField, *, traced: bool = False) -> Trace:
        weather = self._weather
        along, ahead, up = rows.sun_in_row_frame(
            weather.sun_elevation_deg, weather.sun_azimuth_deg, field.grid.azimuth_deg
        )
        cos_i, shade = beam_and_shade(along, ahead, up, shade_geometry(field), field.tables.ends)
        counted = (up > 0) & (is_ahead(ahead, up) | self._model.beam_from_behind)
        free = weather.dni * cos_i * counted
        beam = free * sun_in_sight(weather, self._horizon)
        shade = shade * field.inner_share * (counted & (cos_i > 0)) * self._model.beam_shading
        front_view, mean_view = self._views(field, self._horizon)
        lit, sky = beam * (1 - shade), weather.dhi * mean_view
        steps = {
            "Sunlight on level ground": weather.ghi,
            "Tilt and azimuth": free + weather.dhi * _sky_views(field)[0],
            **({"Far horizon": beam + weather.dhi * front_view} if self._horizon else {}),
            "Row shading of the beam": lit + weather.dhi * front_view,
            "Row shading of the sky": lit + sky,
        }
        area = float(field.area_m2[0])
        return Trace(
            power_kw=area * (lit + sky) / 1e3,
            shaded_share=shade,
            details={"beam_on_panels_w_m2": lit, "sky_on_panels_w_m2": sky},
            stages=tuple(
                Stage(label, area * float((w_m2 * weather.weight_h).sum()) / 1e6)
                for label, w_m2 in steps.items()
            ),
        )
