"""The most PV that one bus takes while no other bus gets any."""

from dataclasses import dataclass

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.project.hosting import MAX_CAP_MWP
from pvdesigner.studies.hosting.model.grid import TOLERANCE, Grid
from pvdesigner.studies.hosting.model.survey import Task, state_at
from pvdesigner.studies.hosting.outcome.results import BusCapacity

_FIRST_MWP, _LEAST_MWP = 1e-3, 1e-6
_PRECISION = 1e-4
_MARGIN = 2e-5
"""A capacity lies this far inside its limit, so that another program's rounding keeps it too."""


def capacities_alone(grid: Grid, places: Array, plane: int) -> Task[tuple[BusCapacity, ...]]:
    """Return the capacity of each bus, given by its place in the network, with PV on ``plane``.

    Each is sized by bisection at the brightest step, run through the other steps that can tell,
    and sized again at the worst of them until none fails.
    """
    plants, found = _Plants(grid, plane), []
    lit = grid.telling_steps(plane)
    for batch in grid.chunks(places):
        steps = np.full(len(batch), plants.output.argmax())
        high = yield from plants.first_too_large(batch, steps)
        low, unsure = np.zeros(len(batch)), np.arange(len(batch))
        while len(unsure):
            low[unsure], high[unsure] = yield from plants.bisect(
                batch[unsure], steps[unsure], high[unsure]
            )
            failing = []
            for row in unsure[low[unsure] > 0]:
                if (
                    step := (yield from plants.failing_step(batch[row], low[row], lit))
                ) is not None:
                    steps[row], high[row] = step, low[row]
                    failing.append(row)
            unsure = np.array(failing, dtype=int)
        beyond = plants.excess(batch, steps, high)
        for place, worst, size_mwp, excess in zip(batch, steps, low, beyond, strict=True):
            found.append(_described(grid, int(place), int(worst), float(size_mwp), excess))
    return tuple(found)


def _described(grid: Grid, place: int, step: int, size_mwp: float, beyond: Array) -> BusCapacity:
    """``beyond`` holds the excesses of a plant just larger than ``size_mwp``."""
    bus, worst = grid.problem.network.buses[place].id, int(beyond.argmax())
    if beyond[worst] <= TOLERANCE:
        return BusCapacity(bus, float(MAX_CAP_MWP), "no limit of this network", "")
    limit = "voltage collapse: the power flow has no solution"
    if np.isfinite(beyond[worst]):
        limit = state_at(grid, worst, beyond[worst], step).name
    return BusCapacity(bus, size_mwp * (1 - _MARGIN), limit, grid.period.describe(step))


@dataclass(frozen=True)
class _Plants:
    """Single plants, each with a power flow of its own: one for each entry of the arguments."""

    grid: Grid
    plane: int

    @property
    def output(self) -> Array:
        return self.grid.pv_output[:, self.plane]

    def excess(self, places: Array, steps: Array, sizes_mwp: Array) -> Array:
        demand = self.grid.base_demand_mva(steps)
        fed_mva = sizes_mwp * self.output[steps] * self.grid.mva_per_mw
        demand[np.arange(len(steps)), places] -= fed_mva
        return self.grid.judge(demand)[1]

    def holds(self, places: Array, steps: Array, sizes_mwp: Array) -> Array:
        return self.excess(places, steps, sizes_mwp).max(axis=1) <= TOLERANCE

    def first_too_large(self, places: Array, steps: Array) -> Task[Array]:
        """Grow from below: far past its limit, a voltage can fall back into the band."""
        sizes_mwp, growing = np.full(len(places), _FIRST_MWP), np.arange(len(places))
        while len(growing):
            growing = growing[self.holds(places[growing], steps[growing], sizes_mwp[growing])]
            sizes_mwp[growing] = np.minimum(2 * sizes_mwp[growing], MAX_CAP_MWP)
            growing = growing[sizes_mwp[growing] < MAX_CAP_MWP]
            yield None
        return sizes_mwp

    def bisect(self, places: Array, steps: Array, high: Array) -> Task[tuple[Array, Array]]:
        low = np.zeros(len(high))
        while len(rows := np.flatnonzero((high - low > _PRECISION * high) & (high > _LEAST_MWP))):
            middle = (low[rows] + high[rows]) / 2
            holds = self.holds(places[rows], steps[rows], middle)
            low[rows[holds]], high[rows[~holds]] = middle[holds], middle[~holds]
            yield None
        return low, high

    def failing_step(self, place: int, size_mwp: float, steps: Array) -> Task[int | None]:
        """Return the step at which one plant passes a limit furthest, if it does at any."""
        worst, worst_step = TOLERANCE, None
        for chunk in self.grid.chunks(steps):
            same = np.ones(len(chunk), dtype=int)
            levels = self.excess(place * same, chunk, size_mwp * same).max(axis=1)
            if levels.max() > worst:
                worst, worst_step = levels.max(), int(chunk[levels.argmax()])
            yield None
        return worst_step
