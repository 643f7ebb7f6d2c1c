"""The steps that a search must keep an eye on, and scaling a mix back until they hold."""

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.studies.hosting.model.grid import TOLERANCE, Grid
from pvdesigner.studies.hosting.model.survey import Task, survey

_SCALE_PRECISION = 2e-5
_MOST_NEW_STEPS = 40


class Watch:
    """Few steps decide a layout. These start as each plane's brightest, and grow by ``audit``."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.steps = np.unique(grid.period.irradiance.argmax(axis=0))

    def add(self, steps: Array) -> None:
        self.steps = np.union1d(self.steps, steps)

    def audit(self, mix: Array) -> Task[bool]:
        """Say whether every step of the period holds. If not, watch the worst from now on."""
        found = yield from survey(self.grid, mix)
        broken = np.flatnonzero(found.broken)
        broken = broken[np.argsort(-found.step_excess[broken], kind="stable")]
        period = self.grid.period
        _, first = np.unique(24 * period.season[broken] + period.hour[broken], return_index=True)
        self.add(broken[np.sort(first)[:_MOST_NEW_STEPS]])
        self.add(found.limit_step[found.limit_excess > TOLERANCE])
        return not len(broken)

    def within_stations(self, mix: Array) -> Array:
        """Return the factor, at most 1, by which each PV bus fits its station's limit."""
        power_mw = self.grid.pv_output[self.steps] @ mix.T
        room_mw = self.grid.station_room_mw(self.steps)
        return np.divide(room_mw, power_mw, np.ones(room_mw.shape), where=power_mw > room_mw).min(0)

    def fit(self, mix: Array) -> Task[Array]:
        """Return the factor for each PV bus that brings a mix just within the limits."""
        by_bus = self.within_stations(mix)
        scale = 1.0
        while True:
            trial = mix * (scale * by_bus)[:, None]
            worst = self.grid.solve(trial, self.steps)[1].max(axis=1)
            if worst.max() <= TOLERANCE or scale == 0:
                return scale * by_bus
            scale *= yield from self._bisect(trial, self.steps[worst.argmax(keepdims=True)])

    def fit_everywhere(self, mix: Array) -> Task[Array]:
        """As ``fit``, for every step of the period."""
        while True:
            factors = yield from self.fit(mix)
            if (yield from self.audit(mix * factors[:, None])):
                return factors

    def _bisect(self, mix: Array, step: Array) -> Task[float]:
        low, high = 0.0, 1.0
        while high - low > _SCALE_PRECISION * high and high > 1e-12:
            middle = (low + high) / 2
            holds = self.grid.solve(mix * middle, step)[1].max() <= TOLERANCE
            low, high = (middle, high) if holds else (low, middle)
        yield None
        return low
