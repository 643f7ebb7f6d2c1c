"""What one design is worth: its cash flow by year, and its power against the site's load."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from pvdesigner.base.arrays import Columns
from pvdesigner.base.errors import InputError
from pvdesigner.base.quantity import Quantity
from pvdesigner.physics.geometry.field import RowField
from pvdesigner.studies.layout.problem import LayoutProblem

if TYPE_CHECKING:
    from pvdesigner.simulation.electrical import ElectricalYield

_COLUMNS = (
    Quantity("year", "Year", "", 0),
    Quantity("energy_mwh", "Energy", "MWh", 1),
    Quantity("own_use_mwh", "Own use", "MWh", 1),
    Quantity("export_mwh", "Export", "MWh", 1),
    Quantity("own_use_value", "Own use", "¤", 0),
    Quantity("export_value", "Export", "¤", 0),
    Quantity("upkeep", "Upkeep", "¤", 0),
    Quantity("rent", "Rent", "¤", 0),
    Quantity("investment", "Invested", "¤", 0),
    Quantity("subsidy", "Subsidy", "¤", 0),
    Quantity("cash_flow", "Cash flow", "¤", 0),
    Quantity("cumulative", "Running sum", "¤", 0),
    Quantity("discounted", "Discounted", "¤", 0),
)


@dataclass(frozen=True)
class Years:
    """One design's cash-flow table."""

    table: Columns
    currency: str

    @property
    def shown(self) -> list[Quantity]:
        """The columns that hold anything, and always the last three."""
        return [
            replace(quantity, unit=quantity.unit.replace("¤", self.currency[:8]))
            for quantity in _COLUMNS
            if self.table[quantity.name].any() or quantity in _COLUMNS[-3:]
        ]


def cash_flow(study: LayoutProblem, design: Mapping[str, Any], *, traced: bool = False) -> Years:
    model, field = _electrical(study, design)
    flow = model.ledger(field, traced=traced).cash_flow
    assert flow is not None
    return Years(flow.table(), study.project.costs.currency)


def typical_days(study: LayoutProblem, design: Mapping[str, Any]) -> dict[str, Columns]:
    """Return the mean weekday of summer and of winter, or nothing if there is no load."""
    model, field = _electrical(study, design)
    if not study.project.has_load:
        return {}
    return model.meter.typical_days(model.unmetered_trace(field), field.designs)


def load_kwh(study: LayoutProblem) -> float:
    """Return the yearly load of a study with the electrical model."""
    return cast("ElectricalYield", study.model).meter.load_kwh


def _electrical(
    study: LayoutProblem, design: Mapping[str, Any]
) -> tuple["ElectricalYield", RowField]:
    if study.project.model.kind != "electrical":
        raise InputError(
            "a cash flow needs the electrical model, since sunlight alone earns nothing. Set this "
            "key to electrical.",
            "model.kind",
        )
    if (count := max(map(np.size, design.values()), default=1)) != 1:
        raise InputError(f"A cash flow is for one design, and there are {count:,}. Keep one.")
    return cast("ElectricalYield", study.model), study.layout.field(study.validate(design))
