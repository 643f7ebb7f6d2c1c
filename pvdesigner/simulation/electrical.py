"""The electrical yield model: AC energy and money for fields of whole modules."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.economics.accounts import Accounts
from pvdesigner.physics.electrical import chain
from pvdesigner.physics.geometry import rows
from pvdesigner.physics.geometry.rows import RowField
from pvdesigner.project.energy_model import ElectricalModel
from pvdesigner.project.model import Project
from pvdesigner.simulation.plant import Equipment, Shading
from pvdesigner.simulation.sky import ChainWeather
from pvdesigner.simulation.trace import trace_design
from pvdesigner.simulation.yields import Trace
from pvdesigner.weather.records import Weather

_PLAUSIBLE_EFFICIENCY = (0.05, 0.30)


class ElectricalYield:
    """Scores designs with the chain of :mod:`pvdesigner.physics.electrical.chain`."""

    gap_has_price: bool
    """A wider gap changes the cost, LCOE or NPV of the same energy."""
    clearance_has_gain: bool
    """A higher row can yield more."""

    def __init__(self, project: Project, weather: Weather) -> None:
        model = project.model
        assert isinstance(model, ElectricalModel)
        equipment = self._equipment = Equipment(project.module, model)
        per_kelvin = project.module.temperature_coefficient_pct_k / 100
        self._climate = ChainWeather(weather, model, per_kelvin)
        self._accounts = Accounts(project, model.dc_ac_ratio)
        self._seasons = self._climate.seasons()
        self._common = np.array([*equipment.plant, *equipment.glass_terms], np.float32)
        year = chain.Record(*np.hstack(self._seasons).astype(float))
        self._open_diffuse_wh = [
            float(np.sum(part * year.weight_h))
            for part in (year.isotropic, year.horizon, year.albedo * year.ghi)
        ]
        self.warnings = tuple(_warnings(equipment, weather))
        self.gap_has_price = self._accounts.gap_has_price
        self.clearance_has_gain = (
            equipment.bifacial and equipment.shading.ground and bool(year.albedo.any())
        )

    def score(self, field: RowField, extras: Collection[str] = ()) -> Columns:
        """Return the first year's AC energy, the money and the usual ratios of each design."""
        equipment = self._equipment
        winter, rest = self._sums(field, equipment.shading)
        specific_yield, incident, beam = (winter + rest).T
        capacity = equipment.capacity_kwp(field)
        built = capacity > 0
        energy_kwh = specific_yield * capacity
        in_plane = beam + self._open_diffuse(field.tilt_deg)
        columns = {
            "energy_mwh": energy_kwh / 1000,
            "incident_mwh": incident * field.area_m2 / 1000,
            "modules": equipment.modules(field).astype(np.int64),
            "capacity_kwp": capacity,
            "specific_yield_kwh_kwp": specific_yield * built,
            "performance_ratio": _ratio(specific_yield * built, in_plane),
            **self._accounts.columns(field, capacity, energy_kwh),
        }
        if "winter_energy_mwh" in extras:
            columns["winter_energy_mwh"] = winter[:, 0] * capacity / 1000
        if "shading_loss_pct" in extras:
            unshaded = np.add(*self._sums(field, Shading()))[:, 0]
            columns["shading_loss_pct"] = 100 * _ratio(unshaded - specific_yield, unshaded) * built
        return columns

    def trace(self, field: RowField) -> Trace:
        """Follow a field of one design through every record."""
        return trace_design(field, self._equipment, self._climate)

    def _sums(self, field: RowField, shading: Shading) -> Array:
        """Return the kernel's three sums for each season and design, in kWh/kWp and kWh/m²."""
        designs = _packed([*self._equipment.racks(field, shading), *field.ends])
        backs = tables = None
        if self._equipment.bifacial:
            back, tables = self._equipment.backs(field, shading)
            backs = _packed(back)
        sums = np.empty((len(self._seasons), len(field), 3))
        for records, season_sums in zip(self._seasons, sums, strict=True):
            chain.sum_records(records, self._common, designs, backs, tables, season_sums)
        return sums / 1000

    def _open_diffuse(self, tilt_deg: Array) -> Array:
        """Return the year's diffuse light on an unshaded plane, in kWh/m²."""
        sky, horizon, ground = self._open_diffuse_wh
        view = rows.open_sky_view(tilt_deg)
        return (sky * view + horizon * np.sin(np.radians(tilt_deg)) + ground * (1 - view)) / 1000


def _packed(columns: Sequence[Array]) -> Array:
    return np.array(columns, np.float32).T.copy()


def _ratio(part: Array, whole: Array) -> Array:
    return np.divide(part, whole, out=np.zeros_like(part), where=whole > 0)


def _warnings(equipment: Equipment, weather: Weather) -> Iterator[str]:
    if weather.tabulated:
        yield (
            "This weather holds one mean day a month, which hides the peaks that heat cells and "
            "that inverters clip. Use an hourly year for AC energy."
        )
    if equipment.model.weather_albedo and weather.albedo is None:
        yield f"This weather has no albedo, so {equipment.model.albedo:g} is used throughout."
    low, high = _PLAUSIBLE_EFFICIENCY
    if not low <= equipment.module.efficiency <= high:
        yield (
            f"The module's power and size make it {100 * equipment.module.efficiency:.3g} % "
            "efficient, which is unlikely. Check them against the datasheet."
        )
