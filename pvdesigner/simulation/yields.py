"""What the layout study asks of a yield model."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Protocol

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.base.notices import Notice
from pvdesigner.economics.accounts import Ledger
from pvdesigner.physics.geometry.field import RowField

SHADE_EXTRAS = ("shading_loss_pct", "all_shade_loss_pct", "backtracking_loss_pct")


def all_shade_pct(by_rows_pct: Array, columns: Columns) -> Array:
    """Add the loss to obstacles and the horizon, if the ``columns`` have one, to that of rows."""
    around_pct = columns.get("obstacle_loss_pct", 0.0)
    return by_rows_pct + around_pct - by_rows_pct * around_pct / 100


@dataclass(frozen=True)
class Stage:
    """One step of the loss waterfall, and the yearly energy that is left after it."""

    label: str
    remaining_mwh: float


@dataclass(frozen=True)
class Trace:
    """One design's yield for every weather record, with nothing condensed."""

    power_kw: Array
    """The field's mean power in each record. With ``Weather.weight_h`` it sums to the year."""
    shaded_share: Array
    """The share of the panels' area that lies in shadow, 0 to 1."""
    details: Columns
    """Further columns for the hourly file, named with their units."""
    stages: tuple[Stage, ...]
    """From horizontal irradiation on the panels' area down to the yield."""
    subarray_dc: Array | None = None
    """The DC power of each subarray in W/kWp, if the model has any."""
    hourly_prices: Columns | None = None
    """The prices among the details for each hour of a year, since records may straddle hours."""


class YieldModel(Protocol):
    """Built from a project, its weather and its layout."""

    @property
    def warnings(self) -> tuple[Notice, ...]: ...

    @property
    def gap_has_price(self) -> bool:
        """Whether a wider gap can cost money."""

    @property
    def clearance_has_gain(self) -> bool:
        """Whether a higher row can yield more."""

    def score(
        self, field: RowField, extras: Collection[str] = (), *, traced: bool = False
    ) -> Columns:
        """Return ``energy_mwh``, ``incident_mwh``, ``cost`` and the model's own result columns.

        ``extras`` may ask for ``winter_energy_mwh`` and the ``SHADE_EXTRAS``, which cost time.
        ``traced`` scores a field of one design with rays from every cell.
        """

    def ledger(self, field: RowField, *, traced: bool = False) -> Ledger:
        """Return the items of each design's cost and, if the model has them, of its earnings."""

    def trace(self, field: RowField, *, traced: bool = False) -> Trace:
        """Follow a field of one design through every record, as it is scored or with rays."""
