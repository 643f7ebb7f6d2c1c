"""The electrical yield model: AC energy and money for fields of whole modules."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from pvdesigner.base.arrays import Array, Columns, Design
from pvdesigner.economics.accounts import Accounts, Bill, Ledger
from pvdesigner.physics.electrical import chain
from pvdesigner.physics.electrical.chain import Inverter, Sums
from pvdesigner.physics.geometry.field import RowField
from pvdesigner.physics.irradiance.light import Record
from pvdesigner.project.model import Project
from pvdesigner.simulation.exceedance import P90_EXTRAS, Exceedance
from pvdesigner.simulation.layout import Layout
from pvdesigner.simulation.plant import Plant, Shading, side_by_side
from pvdesigner.simulation.sizing import Size
from pvdesigner.simulation.sky import ScoredRecords, Sky
from pvdesigner.simulation.surroundings.traced import RayFollower, traced_sums, traced_with_loss
from pvdesigner.simulation.trace import Follower, trace_design
from pvdesigner.simulation.value import Tally, valuation
from pvdesigner.simulation.yields import Trace
from pvdesigner.weather.records import Weather
from pvdesigner.weather.years import measured_years

_PLAUSIBLE_EFFICIENCY = (0.05, 0.30)
_TALLIED_VALUES = 2**17  # The buffer that a tally reads stays in the processor's cache.


class ElectricalYield:
    """Scores designs with the chain of :mod:`pvdesigner.physics.electrical.chain`."""

    gap_has_price: bool
    """A wider gap changes the cost, LCOE or NPV of the same energy."""
    clearance_has_gain: bool
    """A higher row can yield more."""

    def __init__(self, project: Project, weather: Weather, layout: Layout) -> None:
        plant = self._plant = Plant(project, layout.sizing)
        self._layout, self._accounts = layout, Accounts(project)
        self._sky = Sky(
            weather,
            plant.model,
            project.module.temperature_coefficient_pct_k / 100,
            project.far_horizon,
        )
        self._project = project
        self._records = self._sky.scored()
        self.value = valuation(project, weather, self._records)
        self.warnings = (*_warnings(plant, weather), *layout.sizing.warnings, *self.value.warnings)
        self._years = measured_years(weather) if project.uncertain else []
        self.exceedance = Exceedance(project, len(self._years)) if project.uncertain else None
        if self.exceedance:
            self.warnings += tuple(self.exceedance.warnings())
        self.gap_has_price = self._accounts.gap_has_price
        reflects = bool(Record(*self._records.table).albedo.any())
        self.clearance_has_gain = plant.bifacial and plant.shading.ground and reflects
        self.clearance_has_gain |= bool(project.shading_obstacles)

    def score(
        self, field: RowField, extras: Collection[str] = (), trace: Trace | None = None
    ) -> Columns:
        """Return the first year's AC energy, the money and the usual ratios of each design."""
        size = self._layout.sizing.size(field)
        inverters = self._plant.inverters(size)
        capacity = size.capacity_kwp
        run = partial(self._sums, field, self._plant.shading, inverters, trace=trace)
        year, earnings = self.value.earn(run, capacity)
        built = capacity > 0
        energy_kwh = year.energy * capacity
        ledger = self._accounts.ledger(self._bill(field, size), earnings)
        columns = {
            "energy_mwh": energy_kwh / 1000,
            "incident_mwh": year.front * size.area_m2 / 1000,
            "modules": size.modules.astype(np.int64),
            "capacity_kwp": capacity,
            "specific_yield_kwh_kwp": year.energy * built,
            "performance_ratio": _ratio(year.energy * built, year.open_plane),
            **self._accounts.columns(ledger),
            **self.value.columns(earnings),
            **size.columns,
        }
        if self.exceedance and not set(extras).isdisjoint(P90_EXTRAS):
            spread = self.exceedance.spread_pct(len(field), lambda: self.yearly_mwh(field))
            columns |= self.exceedance.columns(columns["energy_mwh"], spread)
            if "npv_p90" in extras:
                _, kept = self.value.earn(run, capacity, self.exceedance.life_share(90, spread))
                at_p90 = self._accounts.ledger(self._bill(field, size), kept)
                columns["npv_p90"] = self._accounts.columns(at_p90)["npv"]
        if "winter_energy_mwh" in extras:
            columns["winter_energy_mwh"] = year.winter * capacity / 1000
            if field.shade and self._layout.surroundings and not trace:
                winter = self._layout.surroundings.in_winter(field)
                columns["winter_energy_mwh"] *= _ratio(winter.power, field.shade.power)
        if self._project.has_surroundings:
            columns["obstacle_loss_pct"] = 100 * built * (field.shade.loss if field.shade else 0.0)
        if "shading_loss_pct" in extras:
            unshaded = self._sums(field, Shading(), inverters).unlimited
            columns["shading_loss_pct"] = 100 * _ratio(unshaded - year.unlimited, unshaded) * built
        return columns

    def yearly_mwh(self, field: RowField) -> Columns:
        """Return each design's first-year energy in the weather of each measured year, by name."""
        size = self._layout.sizing.size(field)
        run = partial(self._sums, field, self._plant.shading, self._plant.inverters(size))
        return {
            name: self.value.delivered(partial(run, records=records), size.capacity_kwp, records)
            * (size.capacity_kwp / 1000)
            for name, records in self._yearly_records.items()
        }

    @cached_property
    def _yearly_records(self) -> dict[str, ScoredRecords]:
        return {year.name: self._sky.scored(year) for year in self._years}

    def traced_score(self, field: RowField, extras: Collection[str] = ()) -> Columns:
        """Return the same for a field of one design, from rays through every cell."""
        placement = self._layout.placement(_first_design(field))
        trace, loss = traced_with_loss(self._project, field, placement, self._plant, self._sky)
        columns = self.score(field, extras, trace)
        columns["searched_energy_mwh"] = self.score(field)["energy_mwh"]
        if "obstacle_loss_pct" in columns:
            columns["obstacle_loss_pct"] = np.array([100 * loss])
        return columns

    def ledger(self, field: RowField) -> Ledger:
        """Return the items that ``cost``, ``lcoe``, ``npv`` and ``payback_years`` come from."""
        size = self._layout.sizing.size(field)
        run = partial(self._sums, field, self._plant.shading, self._plant.inverters(size))
        _, earnings = self.value.earn(run, size.capacity_kwp)
        return self._accounts.ledger(self._bill(field, size), earnings)

    def trace(self, field: RowField) -> Trace:
        """Follow a field of one design through every record."""
        return self.value.metered(self.unmetered_trace(field))

    def unmetered_trace(self, field: RowField) -> Trace:
        """Return the same without load and prices. With a load it knows no export limit."""
        if not (field.shade or self._project.plot.shape == "polygon"):
            return trace_design(Follower(field, self._plant, self._sky))
        placement = self._layout.placement(_first_design(field))
        follower = RayFollower(self._project, field, placement, self._plant, self._sky)
        return replace(trace_design(follower), by_rays=True)

    def _bill(self, field: RowField, size: Size) -> Bill:
        face = field.faces[0]
        return Bill(
            capacity_kwp=size.capacity_kwp,
            equipment=self._layout.sizing.costs(size),
            rack_m2=size.area_m2,
            tilt_deg=face.tilt_deg * (not face.turns),
            pivot_m=face.pivot_m(field.slope_deg),
            tracked=face.turns,
            mirror_m2=None if face.reflectance is None else field.mirror_m2,
            occupied_m2=field.tables.land_m2,
            plot_m2=self._layout.land.area_m2,
        )

    def _sums(
        self,
        field: RowField,
        shading: Shading,
        inverters: Inverter,
        tally: Tally | None = None,
        records: ScoredRecords | None = None,
        trace: Trace | None = None,
    ) -> Sums:
        """Return the kernel's sums for each design, in kWh/kWp and kWh/m².

        With the ``trace`` of a single design, its power and light stand in for the kernel's.
        """
        if trace:
            year = self._sums(field, shading, inverters)
            return traced_sums(
                year,
                trace,
                self._layout.sizing.size(field).capacity_kwp,
                inverters,
                self._sky.weather,
                self._records,
                tally,
            )
        if shade := field.shade:
            inverters = inverters._replace(winter_kept=shade.power, summer_kept=shade.power)
        common, *parts = *self._plant.packed(field, shading), side_by_side(inverters)
        records = records or self._records
        table, winter = records.table, records.winter
        sums = np.empty((len(field), len(Sums._fields)))
        step = max(_TALLIED_VALUES // max(table.shape[1], 1) if tally else len(field), 1)
        power = chain.aligned((step if tally else 1, table.shape[1]))
        for start in range(0, len(field), step):
            some = slice(start, min(start + step, len(field)))
            arguments: list[Any] = [None if part is None else part[some] for part in parts]
            arguments += power, sums[some]
            chain.sum_records(table, winter, common, *arguments)
            if tally:
                tally(some, power[: some.stop - start])
        year = Sums(*sums.T / 1000)
        if not shade:
            return year
        return year._replace(
            front=year.front * shade.light, open_plane=year.open_plane * shade.open_plane
        )


def _first_design(field: RowField) -> Design:
    return {name: float(values[0]) for name, values in field.designs.items()}


def _ratio(part: Array, whole: Array) -> Array:
    return np.divide(part, whole, out=np.zeros_like(part), where=whole > 0)


def _warnings(plant: Plant, weather: Weather) -> Iterator[str]:
    if weather.tabulated:
        yield (
            "This weather holds one mean day a month, which hides the peaks that heat cells and "
            "that inverters clip. Use an hourly year for AC energy."
        )
    if plant.model.weather_albedo and weather.albedo is None:
        yield f"This weather has no albedo, so {plant.model.albedo:g} is used throughout."
    low, high = _PLAUSIBLE_EFFICIENCY
    if not low <= plant.module.efficiency <= high:
        yield (
            f"The module's power and size make it {100 * plant.module.efficiency:.3g} % "
            "efficient, which is unlikely. Check them against the datasheet."
        )
