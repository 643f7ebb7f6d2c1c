"""Run a mix through every step of a period, and keep the worst that each limit saw."""

from collections.abc import Generator
from dataclasses import dataclass
from typing import Literal, TypeAlias, TypeVar

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.power_flow.network import BusId
from pvdesigner.studies.hosting.model.grid import TOLERANCE, VOLTAGE_SCALE_PU, Grid

Outcome = TypeVar("Outcome")
Task: TypeAlias = Generator[Array | None, None, Outcome]
"""Work that pauses often, so that it can be stopped. A search yields a mix after each round."""


@dataclass(frozen=True)
class LimitState:
    """A limit at the step that came nearest to it, or passed it furthest."""

    kind: Literal["highest voltage", "lowest voltage", "line", "transformer", "station"]
    id: BusId
    """The bus, line or transformer, as the network names it."""
    place: str
    value: float
    limit: float
    unit: str
    step: int
    time: str

    @property
    def name(self) -> str:
        """The limit and its place, such as "highest voltage at bus 11"."""
        if self.kind in ("line", "transformer"):
            return f"load on {self.place}"
        return f"{self.kind} at {self.place}"

    @property
    def subject(self) -> str:
        """What is at ``value``, to begin a sentence with."""
        return f"the station at {self.place}" if self.kind == "station" else self.place


@dataclass(frozen=True, eq=False)
class Survey:
    step_excess: Array
    """The worst excess at each step: infinite if the flow has no solution."""
    limit_excess: Array
    """The worst excess of each limit, over the steps that have a solution."""
    limit_step: Array
    peak_current_a: Array

    @property
    def broken(self) -> Array:
        return self.step_excess > TOLERANCE


def survey(grid: Grid, mix: Array) -> Task[Survey]:
    step_excess = np.empty(len(grid.period))
    limit_excess = np.full(grid.stations.stop, -np.inf)
    limit_step = np.zeros(grid.stations.stop, dtype=int)
    peak_current_a = np.zeros(len(grid.circuit.branch))
    twin = grid.twins(mix)
    for steps in grid.chunks(np.unique(twin)):
        flow, excess = grid.solve(mix, steps)
        step_excess[steps] = excess.max(axis=1)
        excess[np.isinf(step_excess[steps])] = -np.inf
        worse = excess.max(axis=0) > limit_excess
        limit_step[worse] = steps[excess[:, worse].argmax(axis=0)]
        limit_excess = np.maximum(limit_excess, excess.max(axis=0))
        peak_current_a = np.fmax(peak_current_a, np.fmax.reduce(flow.current_a))
        yield None
    return Survey(step_excess[twin], limit_excess, limit_step, peak_current_a)


def limit_state(grid: Grid, found: Survey, limit: int) -> LimitState:
    return state_at(grid, limit, float(found.limit_excess[limit]), int(found.limit_step[limit]))


def state_at(grid: Grid, limit: int, excess: float, step: int) -> LimitState:
    network = grid.problem.network
    when = step, grid.period.describe(step)
    if limit < grid.high.stop:
        bus, top = network.buses[limit].id, float(grid.limits.max_voltage_pu[limit])
        value = top + excess * VOLTAGE_SCALE_PU
        return LimitState("highest voltage", bus, f"bus {bus}", value, top, "pu", *when)
    if limit < grid.low.stop:
        place = limit - grid.low.start
        bus, floor = network.buses[place].id, float(grid.limits.min_voltage_pu[place])
        value = floor - excess * VOLTAGE_SCALE_PU
        return LimitState("lowest voltage", bus, f"bus {bus}", value, floor, "pu", *when)
    if limit < grid.sections.stop:
        section = limit - grid.sections.start
        place, top = grid.circuit.branch[section], float(100 * grid.allowed_loading[section])
        branch, is_line = network.branches[place], place < len(network.lines)
        load = (1 + excess) * top, top, "%"
        return LimitState(
            "line" if is_line else "transformer", branch.id, branch.label, *load, *when
        )
    station = limit - grid.stations.start
    bus, top = network.buses[grid.station_buses[station]].id, float(grid.station_limit_mw[station])
    return LimitState("station", bus, f"bus {bus}", (1 + excess) * top, top, "MW", *when)
