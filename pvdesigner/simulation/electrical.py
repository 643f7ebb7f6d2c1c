"""The electrical yield model: AC energy and money for fields of whole modules."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from pvdesigner.base.arrays import Array, Columns, Design, row
from pvdesigner.base.notices import Notice
from pvdesigner.economics.accounts import Accounts, Ledger
from pvdesigner.economics.cash_flow import Earnings
from pvdesigner.economics.repricing import REPRICED
from pvdesigner.physics.geometry.field import RowField, Stance
from pvdesigner.physics.irradiance.light import Record
from pvdesigner.project.model import Project
from pvdesigner.simulation.exceedance import P90_EXTRAS, Exceedance
from pvdesigner.simulation.kernel_inputs import KernelInputs, Shading
from pvdesigner.simulation.layout import Layout
from pvdesigner.simulation.meters.kinds import meter_for
from pvdesigner.simulation.production import Production, SearchedProduction, TracedProduction
from pvdesigner.simulation.sizing import Size
from pvdesigner.simulation.sky import ChainWeather, ScoredRecords, Timeline
from pvdesigner.simulation.surroundings.traced import traced_with_loss
from pvdesigner.simulation.trace import Follower, trace_design
from pvdesigner.simulation.yields import SHADE_EXTRAS, Trace, all_shade_pct
from pvdesigner.weather.records import Weather
from pvdesigner.weather.years import measured_years

_PLAUSIBLE_EFFICIENCY = (0.05, 0.30)


class ElectricalYield:
    """Scores designs with the chain of :mod:`pvdesigner.physics.electrical.chain`."""

    gap_has_price: bool
    """A wider gap changes the cost, LCOE or NPV of the same energy."""
    clearance_has_gain: bool
    """A higher row can yield more."""

    def __init__(self, project: Project, weather: Weather, layout: Layout) -> None:
        inputs = self._inputs = KernelInputs(project, layout.sizing)
        self._layout, self._accounts = layout, Accounts(project)
        self._sky = ChainWeather.of(project, weather)
        self._project = project
        self._last_traced: tuple[Design, tuple[Trace, float]] | None = None
        self.meter = meter_for(project, weather)
        self._records = self._sky.scored(unabridged=self.meter.needs_every_record)
        self.warnings = (*_warnings(inputs, weather), *layout.sizing.warnings, *self.meter.warnings)
        self._years = measured_years(weather) if project.uncertain else []
        self.exceedance = Exceedance(project, len(self._years)) if project.uncertain else None
        if self.exceedance:
            self.warnings += tuple(self.exceedance.warnings())
        self.gap_has_price = project.costs.gap_has_price
        reflects = bool(Record(*self._records.table).albedo.any())
        self.clearance_has_gain = inputs.bifacial and inputs.shading.ground and reflects
        self.clearance_has_gain |= bool(project.shading_obstacles)

    def score(
        self, field: RowField, extras: Collection[str] = (), *, traced: bool = False
    ) -> Columns:
        """Return the first year's AC energy, the money and the usual ratios of each design."""
        size = self._layout.sizing.size(field)
        capacity, production = size.capacity_kwp, self.production(field, size, traced=traced)
        earnings = self.meter.earn(production, field.designs)
        year, built = production.year, capacity > 0
        energy_kwh = earnings.in_first_year(earnings.tally.energy_kwh)
        specific_yield = _ratio(energy_kwh, capacity)
        columns = {
            "energy_mwh": energy_kwh / 1000,
            "incident_mwh": year.front * size.area_m2 / 1000,
            "modules": size.modules.astype(np.int64),
            "capacity_kwp": capacity,
            "specific_yield_kwh_kwp": specific_yield,
            "performance_ratio": _ratio(specific_yield, year.open_plane),
            **self._accounts.columns(
                self._ledger(field, size, earnings), capacity if REPRICED in extras else None
            ),
            **earnings.columns,
            **size.columns,
        }
        winter_mwh = columns.pop("winter_energy_mwh")
        if self.exceedance and not set(extras).isdisjoint(P90_EXTRAS):
            spread = self.exceedance.spread_pct(len(field), lambda: self.yearly_mwh(field))
            columns |= self.exceedance.columns(earnings, spread)
            if "npv_p90" in extras:
                share = self.exceedance.life_share(90, spread)
                kept = self.meter.earn(production, field.designs, share=share)
                at_p90 = self._accounts.columns(self._ledger(field, size, kept))
                columns |= {f"{it}_p90": at_p90[it] for it in ("npv", "min_dscr") if it in at_p90}
        if "winter_energy_mwh" in extras:
            columns["winter_energy_mwh"] = winter_mwh
        if self._project.has_surroundings:
            loss = self._traced(field)[1] if traced else field.shade.loss if field.shade else 0.0
            columns["obstacle_loss_pct"] = 100 * built * loss
        searched = self._searched(field, size) if traced else production
        if not set(extras).isdisjoint(SHADE_EXTRAS):
            losses = self._shade_losses(field, size, searched, columns)
            columns |= {name: it * built for name, it in losses.items() if name in extras}
        if traced:
            energy_kwh = self.meter.earn(searched, field.designs).tally.energy_kwh
            columns["searched_energy_mwh"] = earnings.in_first_year(energy_kwh) / 1000
        return columns

    def _shade_losses(
        self, field: RowField, size: Size, searched: Production, columns: Columns
    ) -> Columns:
        """Compare with rows that cast no shade, before clipping would hide the loss."""
        shaded, free = (
            searched.year.unlimited,
            self._searched(field, size, Shading()).year.unlimited,
        )
        losses, turned_back = {}, free
        if self._project.mounting.has_rows:
            losses["shading_loss_pct"] = 100 * _ratio(free - shaded, free)
        if any(face.stance is Stance.BACKTRACKING for face in field.faces):
            turned_back = self._searched(field, size, Shading(backtracking=True)).year.unlimited
            losses["backtracking_loss_pct"] = 100 * _ratio(free - turned_back, free)
        by_rows_pct = 100 * _ratio(turned_back - shaded, turned_back)
        return losses | {"all_shade_loss_pct": all_shade_pct(by_rows_pct, columns)}

    def production(self, field: RowField, size: Size, *, traced: bool = False) -> Production:
        """Return the designs' power: as the search finds it, or for one design from rays."""
        searched = self._searched(field, size)
        if not traced:
            return searched
        trace, _ = self._traced(field)
        assert trace.subarray_dc is not None
        front = float(trace.details["front_w_m2"] @ self._sky.weather.weight_h)
        return TracedProduction(
            self._every_record,
            size.capacity_kwp,
            trace.subarray_dc,
            self._inputs.conversion(field, size),
            self._sky,
            (front, 1000 * float(searched.year.open_plane[0])),
        )

    def yearly_mwh(self, field: RowField) -> Columns:
        """Return what each design delivers when new, in the weather of each measured year."""
        size = self._layout.sizing.size(field)
        return {
            name: self.meter.delivered_kwh(self._searched(field, size, records=records)) / 1000
            for name, records in self._yearly_records.items()
        }

    @cached_property
    def _every_record(self) -> Timeline:
        return self._sky.unabridged()

    @cached_property
    def _yearly_records(self) -> dict[str, ScoredRecords]:
        return {year.name: self._sky.scored(year) for year in self._years}

    def ledger(self, field: RowField, *, traced: bool = False, light: float = 1.0) -> Ledger:
        """Return the items that all money comes from. ``light`` scales the DC power."""
        size = self._layout.sizing.size(field)
        production = self.production(field, size, traced=traced)
        return self._ledger(field, size, self.meter.earn(production, field.designs, light=light))

    def trace(self, field: RowField, *, traced: bool = False) -> Trace:
        """Follow a field of one design through every record."""
        return self.meter.metered(self.unmetered_trace(field, traced=traced), field.designs)

    def unmetered_trace(self, field: RowField, *, traced: bool = False) -> Trace:
        """Return the same at the inverters, before the export limit, downtime and the load."""
        if traced:
            return self._traced(field)[0]
        return trace_design(Follower(field, self._inputs, self._sky))

    def _traced(self, field: RowField) -> tuple[Trace, float]:
        """Rays are slow, and one command may ask for a design's row, hours and cash flow."""
        design, last = _first_design(field), self._last_traced
        if last is None or last[0] != design:
            if shade := self._layout.shade_by_record(design):
                follower = Follower(replace(field, shade=shade), self._inputs, self._sky)
                found = trace_design(follower), float(shade.loss[0])
            else:
                placement = self._layout.placement(design)
                found = traced_with_loss(self._project, field, placement, self._inputs, self._sky)
            last = self._last_traced = design, found
        return last[1]

    def _searched(
        self,
        field: RowField,
        size: Size,
        shading: Shading | None = None,
        records: ScoredRecords | None = None,
    ) -> Production:
        inputs = self._inputs
        return SearchedProduction(
            records or self._records,
            size.capacity_kwp,
            inputs.packed(field, shading or inputs.shading),
            inputs.conversion(field, size),
            field.shade,
        )

    def _ledger(self, field: RowField, size: Size, earnings: Earnings) -> Ledger:
        items = (item for part in self._layout.components for item in part.items(field, size))
        return self._accounts.ledger(items, size, earnings)


def _first_design(field: RowField) -> Design:
    return row(field.designs, 0)


def _ratio(part: Array, whole: Array) -> Array:
    return np.divide(part, whole, out=np.zeros_like(part), where=whole > 0)


def _warnings(inputs: KernelInputs, weather: Weather) -> Iterator[Notice]:
    if weather.tabulated:
        fact = (
            "This weather holds one mean day a month, which hides the peaks that heat cells and "
            "that inverters clip."
        )
        yield Notice("mean-days", fact, "Use an hourly year for AC energy.", "weather.source")
    if inputs.model.weather_albedo and weather.albedo is None:
        fact = f"This weather has no albedo, so {inputs.model.albedo:g} is used throughout."
        yield Notice("no-albedo", fact, key="model.weather_albedo")
    low, high = _PLAUSIBLE_EFFICIENCY
    if not low <= inputs.module.efficiency <= high:
        yield Notice(
            "module-efficiency",
            f"The module's power and size make it {100 * inputs.module.efficiency:.3g} % "
            "efficient, which is unlikely.",
            "Check them against the datasheet.",
            "module.power_wp",
        )
