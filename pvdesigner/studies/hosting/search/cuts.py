"""The limits as linear constraints on a mix.

Of the steps × limits constraints, few ever bind. One enters when an AC flow comes near it, is
linearised afresh while it stays near, and leaves when it has long been slack.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from pvdesigner.base.arrays import Array
from pvdesigner.physics.power_flow.flow import Flow
from pvdesigner.physics.power_flow.sensitivity import FlowSensitivity
from pvdesigner.studies.hosting.model.grid import Grid

_MARGIN = 2e-5
"""Cuts lie this far inside their limits, so that a converged mix is feasible as it stands."""
_ENTERS_AT, _NEAR_AT = -0.03, -0.25
_MOST_NEW_CUTS = 400
_IDLE_ROUNDS = 4
_MOST_DENSE_BUSES = 150
_WEAK_SLOPE = 0.02
"""In a large network, a cut holds the pull of buses this weak fixed until it is next renewed.
Feeders on one busbar then part, and the LP is sparse."""


@dataclass
class _Cut:
    slopes: Array
    """The change in excess for each MW at each PV bus."""
    room: float
    idle_rounds: int = 0


@dataclass(frozen=True, eq=False)
class Constraints:
    """Row r: the sum of ``by_bus[r, b] * by_plane[r, p] * mix[b, p]`` is at most ``room[r]``."""

    by_bus: sparse.csc_array
    by_plane: Array
    room: Array

    def matrix(self, buses: Array, planes: Array) -> sparse.csc_array:
        """Return the coefficients of the given cells of a mix, one column a cell."""
        matrix = self.by_bus[:, buses]
        matrix.data *= self.by_plane[matrix.indices, np.repeat(planes, np.diff(matrix.indptr))]
        return matrix

    def cost(self, prices: Array) -> Array:
        """Return what one MWp in each cell of a mix uses up, at a price for each row."""
        return self.by_bus.T @ (prices[:, None] * self.by_plane)


class Cuts:
    def __init__(self, grid: Grid) -> None:
        self._grid = grid
        self._sensitivity = FlowSensitivity(grid.circuit, grid.mva_per_mw.imag)
        self._network: dict[tuple[int, int], _Cut] = {}
        """By step and limit."""
        self._stations: set[tuple[int, int]] = set()
        """Pairs of step and PV bus. These limits are linear as they are."""
        self.buses = np.ones(len(grid.problem.pv_buses), dtype=bool)
        """The PV buses that the LP may use. Only these enter its constraints."""

    def cost(self, prices: Array) -> Array:
        """As ``Constraints.cost``, of the cuts alone but for every bus."""
        cost = np.zeros(self._grid.no_pv.shape)
        for ((step, _), cut), price in zip(self._network.items(), prices, strict=False):
            if price > 0:
                cost += price * np.outer(cut.slopes, self._grid.pv_output[step])
        return cost

    def update(
        self, mix: Array, steps: Array, flow: Flow, excess: Array, ahead: Array | None
    ) -> None:
        """Take in the flow of ``mix``. ``steps`` must include those of every earlier call.

        If ``mix`` falls short of the LP's proposal, ``ahead`` is the excess expected there.
        """
        grid = self._grid
        row_of = {step: row for row, step in enumerate(steps.tolist())}
        wanted: dict[int, set[int]] = {}
        power_mw = grid.pv_output[steps] @ mix.T
        for (step, limit), cut in list(self._network.items()):
            # A cut that holds the LP back is renewed, however slack its limit really is.
            row = row_of[step]
            level = max(excess[row, limit], cut.slopes @ power_mw[row] - cut.room)
            # Short of the proposal, even the cuts that hold it back look slack.
            cut.idle_rounds = 0 if level > _ENTERS_AT else cut.idle_rounds + (ahead is None)
            if cut.idle_rounds > _IDLE_ROUNDS and level < 3 * _ENTERS_AT:
                del self._network[step, limit]
            elif level > _NEAR_AT:
                wanted.setdefault(step, set()).add(limit)
        near = self._peaks(excess if ahead is None else ahead)
        peaks = [(int(steps[row]), limit) for row, limit in near.tolist()]
        for step, limit in [key for key in peaks if key not in self._network][:_MOST_NEW_CUTS]:
            wanted.setdefault(step, set()).add(limit)
        for step, chosen in wanted.items():
            row, limits = row_of[step], np.array(sorted(chosen))
            slopes = self._slopes(flow.voltage_pu[row] * np.exp(1j * flow.angle_rad[row]), limits)
            rooms = slopes @ power_mw[row] - excess[row, limits] - _MARGIN
            for limit, slope, room in zip(limits.tolist(), slopes, rooms, strict=True):
                idle = old.idle_rounds if (old := self._network.get((step, limit))) else 0
                # The network holds without PV, so no cut may say otherwise.
                self._network[step, limit] = _Cut(slope, max(room, 0), idle)

    def update_stations(self, mix: Array, steps: Array) -> None:
        """Take in the steps at which ``mix`` overloads each station most."""
        grid = self._grid
        over_mw = grid.pv_output[steps] @ mix.T - grid.station_room_mw(steps)
        for rows in np.argsort(-over_mw, axis=0)[:3]:
            buses = np.flatnonzero(over_mw[rows, np.arange(len(rows))] > 0)
            self._stations.update(zip(steps[rows[buses]].tolist(), buses.tolist(), strict=True))

    def constraints(self) -> Constraints:
        """Return the cuts, the station limits, and then each bus's cap on the free planes."""
        grid, bus_count = self._grid, len(self._grid.problem.pv_buses)
        offered = np.flatnonzero(self.buses)
        slopes = np.array([cut.slopes[offered] for cut in self._network.values()])
        station_steps, stations = np.array(sorted(self._stations), dtype=int).reshape(-1, 2).T
        steps = np.array([*(step for step, _ in self._network), *station_steps], dtype=int)
        each_bus = sparse.eye_array(bus_count, format="csr")
        by_bus = sparse.csr_array(slopes.reshape(-1, len(offered))) @ each_bus[offered]
        distinct, back = np.unique(station_steps, return_inverse=True)
        room = [
            np.array([cut.room for cut in self._network.values()]),
            grid.station_room_mw(distinct)[back, stations] * (1 - _MARGIN),
            grid.problem.free_cap_mwp,
        ]
        is_free = np.arange(len(grid.problem.planes)) < grid.problem.free_planes
        return Constraints(
            sparse.vstack([by_bus, each_bus[stations], each_bus], format="csc"),
            np.vstack([grid.pv_output[steps], np.tile(is_free, (bus_count, 1))]),
            np.concatenate(room),
        )

    def _peaks(self, excess: Array) -> Array:
        """Return (row, limit) of each near limit that no neighbour exceeds.

        Every limit's worst step comes first, so that one place does not crowd out the others.
        """
        grid = self._grid
        size, (start, end) = len(grid.circuit.node_kv), grid.circuit.ends.T
        inner = (start < grid.high.stop) & (end < grid.high.stop)
        is_peak = excess[:, : grid.sections.stop] > _ENTERS_AT
        for part in (grid.high, grid.low):
            level, highest = excess[:, part].T, excess[:, part].T.copy()
            np.maximum.at(highest, start[inner], level[end[inner]])
            np.maximum.at(highest, end[inner], level[start[inner]])
            highest[grid.circuit.slack_nodes] = np.inf  # PV cannot move these.
            is_peak[:, part] &= (level >= highest).T
        level, highest = excess[:, grid.sections].T, np.full((size, len(excess)), -np.inf)
        np.maximum.at(highest, start, level)
        np.maximum.at(highest, end, level)
        is_peak[:, grid.sections] &= (level >= np.maximum(highest[start], highest[end])).T
        peaks = np.argwhere(is_peak)
        levels = excess[tuple(peaks.T)]
        return peaks[np.lexsort((-levels, levels < excess.max(axis=0)[peaks[:, 1]]))]

    def _slopes(self, voltage: Array, limits: Array) -> Array:
        grid = self._grid
        is_voltage = limits < grid.sections.start
        nodes = limits[is_voltage] % grid.high.stop
        sections = limits[~is_voltage] - grid.sections.start
        slopes = self._sensitivity.per_megawatt(voltage, nodes, sections)[:, grid.problem.pv_buses]
        slopes *= grid.excess_per_unit[limits, None]
        weak = _WEAK_SLOPE if self.buses.sum() > _MOST_DENSE_BUSES else 1e-6
        slopes[np.abs(slopes) < weak * np.abs(slopes).max(axis=1, keepdims=True)] = 0
        return slopes
