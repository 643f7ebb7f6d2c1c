"""Run a mix through every step of a period, and keep the worst that each limit saw."""

from collections.abc import Generator
from dataclasses import dataclass
from typing import Literal, TypeAlias, TypeVar

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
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
    for steps in grid.chunks(np.unique(grid.twin)):
        flow, excess = grid.solve(mix, steps)
        step_excess[steps] = excess.max(axis=1)
        excess[np.isinf(step_excess[steps])] = -np.inf
        worse = excess.max(axis=0) > limit_excess
        limit_step[worse] = steps[excess[:, worse].argmax(axis=0)]
        limit_excess = np.maximum(limit_excess, excess.max(axis=0))
        peak_current_a = np.fmax(peak_current_a, np.fmax.reduce(flow.current_a))
        yield None
    return Survey(step_excess[grid.twin], limit_excess, limit_step, peak_current_a)


def limit_state(grid: Grid, found: Survey, limit: int) -> LimitState:
    network, settings = grid.problem.network, grid.problem.settings
    excess, step = float(found.limit_excess[limit]), int(found.limit_step[limit])
    when = step, grid.period.describe(step)
    if limit < grid.high.stop:
        bus, top = network.buses[limit].id, settings.max_voltage_pu
        value = top + excess * VOLTAGE_SCALE_PU
        return LimitState("highest voltage", bus, f"bus {bus}", value, top, "pu", *when)
    if limit < grid.low.stop:
        bus, floor = network.buses[limit - grid.low.start].id, settings.min_voltage_pu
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


def refuse_if_broken(grid: Grid, without_pv: Survey) -> None:
    """Raise InputError, naming the place, if the network fails before any PV is added."""
    name = grid.problem.network.name
    if np.isinf(without_pv.step_excess).any():
        step = int(without_pv.step_excess.argmax())
        raise InputError(
            f"{name}: even without new PV, the power flow does not converge on "
            f"{grid.period.describe(step)}. {_weak_spot(grid, step)} Check the units of the loads "
            "(MW) and impedances, or lower the load scale."
        )
    if without_pv.broken.any():
        state = limit_state(grid, without_pv, int(without_pv.limit_excess.argmax()))
        others = int((without_pv.limit_excess > TOLERANCE).sum()) - 1
        remedy = {
            "highest voltage": "Lower the slack voltage, leave out the existing generators",
            "lowest voltage": "Lower the load scale, raise the slack voltage",
        }.get(state.kind, "Lower the load scale, check the rating")
        place = f"the station at {state.place}" if state.kind == "station" else state.place
        raise InputError(
            f"{name} is outside its limits without any new PV: on {state.time}, {place} is at "
            f"{state.value:.5g} {state.unit}, against a limit of {state.limit:g} {state.unit}"
            f"{f' ({others:,} more places fail too)' if others else ''}. "
            f"{remedy} or widen the limit."
        )


def _weak_spot(grid: Grid, step: int) -> str:
    """Name the bus whose voltage strays furthest, at the largest share of load that solves."""
    buses = grid.problem.network.buses
    shares = 0.8 ** np.arange(1, 80)
    demand = grid.demand_mva(grid.no_pv, np.array([step]))
    voltage_pu = grid.flow.solve(shares[:, None] * demand).voltage_pu[:, grid.high]
    for share, voltages in zip(shares, voltage_pu, strict=True):
        if not np.isnan(voltages[0]):
            weakest = np.abs(voltages - 1).argmax()
            return (
                f"At {100 * share:.2g} % of that load, bus {buses[weakest].id} is already at "
                f"{voltages[weakest]:.2f} pu."
            )
    return f"The largest load is at bus {buses[np.abs(demand).argmax()].id}."
