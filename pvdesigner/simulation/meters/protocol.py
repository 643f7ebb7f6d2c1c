"""What the electrical model asks of a meter."""

from dataclasses import replace
from typing import Protocol

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.base.notices import Notice
from pvdesigner.economics.cash_flow import Earnings
from pvdesigner.simulation.production import Production
from pvdesigner.simulation.yields import Stage, Trace


class Meter(Protocol):
    """All that follows the inverters: the export limit, downtime, the load and the prices."""

    @property
    def warnings(self) -> tuple[Notice, ...]: ...

    @property
    def load_kwh(self) -> float: ...

    @property
    def needs_every_record(self) -> bool:
        """Whether the records' order matters, so that a sample of long weather will not do."""

    def earn(
        self,
        production: Production,
        designs: Columns,
        *,
        share: Array | float = 1.0,
        light: float = 1.0,
    ) -> Earnings:
        """Value the power through the plant's life. The columns hold ``winter_energy_mwh``.

        ``share`` scales each design's output, as P90 does, and ``light`` scales its DC power.
        """

    def delivered_kwh(self, production: Production) -> Array:
        """Return what the plant alone delivers in its first year, in any year's weather."""

    def metered(self, trace: Trace, design: Columns) -> Trace:
        """Take one design's trace from the inverters to the meter."""

    def typical_days(self, trace: Trace, design: Columns) -> dict[str, Columns]:
        """Return the mean weekday of summer and of winter, from a trace that is not yet metered."""


def after_downtime(trace: Trace, uptime: float) -> Trace:
    """Add the last step of the waterfall, to a trace whose power has it already."""
    if uptime == 1:
        return trace
    left = Stage("Downtime", uptime * trace.stages[-1].remaining_mwh)
    return replace(trace, stages=(*trace.stages, left))
