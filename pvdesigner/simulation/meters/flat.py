"""Every kWh is exported at one price."""

from dataclasses import replace

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.base.notices import Notice
from pvdesigner.economics.cash_flow import Earnings, Tally
from pvdesigner.economics.life import Life
from pvdesigner.project.model import Project
from pvdesigner.simulation.meters.protocol import after_downtime
from pvdesigner.simulation.production import Production
from pvdesigner.simulation.yields import Trace


class FlatMeter:
    """It needs only the year's sums, so the kernel hands over no power."""

    warnings: tuple[Notice, ...] = ()
    load_kwh = 0.0
    needs_every_record = False

    def __init__(self, project: Project) -> None:
        self._life, self._price = Life.of(project), project.costs.price_per_kwh
        self._uptime: float = project.value("model.availability")

    def earn(
        self,
        production: Production,
        designs: Columns,
        *,
        share: Array | float = 1.0,
        light: float = 1.0,
    ) -> Earnings:
        kept = self._uptime * share
        kwh = production.energy_kwh(light * self._life.levels) * np.reshape(kept, (-1, 1))
        nothing = np.zeros_like(kwh)
        winter_mwh = production.year.winter * production.capacity_kwp * kept / 1000
        tally = Tally(kwh, kwh, nothing, kwh, nothing, self._price * kwh)
        return Earnings(tally, self._life.spread, {"winter_energy_mwh": winter_mwh})

    def delivered_kwh(self, production: Production) -> Array:
        return self._uptime * production.year.energy * production.capacity_kwp

    def metered(self, trace: Trace, design: Columns) -> Trace:
        return after_downtime(replace(trace, power_kw=self._uptime * trace.power_kw), self._uptime)

    def typical_days(self, trace: Trace, design: Columns) -> dict[str, Columns]:
        return {}
