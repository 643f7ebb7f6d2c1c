"""What one design is worth: its cash flow by year, and its power against the site's load."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from pvdesigner.base.arrays import Columns
from pvdesigner.base.errors import InputError
from pvdesigner.base.quantity import Quantity
from pvdesigner.economics.finance import Equity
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
_OWNER_COLUMNS = (
    Quantity("interest", "Interest", "¤", 0),
    Quantity("principal", "Repaid", "¤", 0),
    Quantity("tax", "Tax", "¤", 0),
    Quantity("equity_flow", "Owner's flow", "¤", 0),
    Quantity("cash_for_debt", "Cash for debt", "¤", 0),
    Quantity("dscr", "Debt cover", "", 2),
)


@dataclass(frozen=True)
class Years:
    """One design's cash-flow table."""

    table: Columns
    currency: str

    @property
    def shown(self) -> list[Quantity]:
        """The columns that hold anything, and always the last three."""
        return self._filled(_COLUMNS[:-3]) + self._named(_COLUMNS[-3:])

    @property
    def shown_for_owner(self) -> list[Quantity]:
        """The year and the columns of loan and tax, or nothing if the project has neither."""
        return self._filled((_COLUMNS[0], *_OWNER_COLUMNS)) if "equity_flow" in self.table else []

    def _filled(self, columns: Sequence[Quantity]) -> list[Quantity]:
        return self._named([it for it in columns if np.nan_to_num(self.table[it.name]).any()])

    def _named(self, columns: Sequence[Quantity]) -> list[Quantity]:
        return [replace(it, unit=it.unit.replace("¤", self.currency[:8])) for it in columns]


def cash_flow(study: LayoutProblem, design: Mapping[str, Any], *, traced: bool = False) -> Years:
    model, field = _electrical(study, design)
    flow = model.ledger(field, traced=traced).cash_flow
    assert flow is not None
    project = study.project
    owner = Equity(flow, project.finance).table() if project.is_financed else {}
    return Years(flow.table() | owner, project.costs.currency)


def typical_days(study: LayoutProblem, design: Mapping[str, Any]) -> dict[str, Columns]:
    """Return the mean weekday of summer and of winter, or nothing without load and battery."""
    model, field = _electrical(study, design)
    if not study.project.has_typical_day:
        return {}
    return model.meter.typical_days(model.unmetered_trace(field), field.designs)


def load_kwh(study: LayoutProblem) -> float:
    """Return the yearly load of a study with the electrical model."""
    return cast("ElectricalYield", study.model).meter.load_kwh


def _electrical(
    study: LayoutProblem, design: Mapping[str, Any]
) -> tuple["ElectricalYield", RowField]:
    if not study.project.model.has_modules:
        raise InputError(
            "a cash flow needs the electrical model, since sunlight alone earns nothing. Set this "
            "key to electrical.",
            "model.kind",
        )
    if (count := max(map(np.size, design.values()), default=1)) != 1:
        raise InputError(f"A cash flow is for one design, and there are {count:,}. Keep one.")
    return cast("ElectricalYield", study.model), study.layout.field(study.validate(design))
