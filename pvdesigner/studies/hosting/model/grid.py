"""A network through a period: its power flow with a mix of PV, measured against every limit."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.power_flow.flow import Flow, PowerFlow
from pvdesigner.studies.hosting.model.limits import limits_of
from pvdesigner.studies.hosting.model.period import CONVENTIONAL, StudyPeriod
from pvdesigner.studies.hosting.model.problem import Problem

TOLERANCE = 1e-8
"""An excess up to this is rounding."""
VOLTAGE_SCALE_PU = 0.05
_CHUNK_BUS_STEPS = 100_000
_RANKS = np.linspace(0, 1, 16)


class Grid:
    """Each limit has an *excess*, which is positive when the limit is broken.

    For a load it is the share of the limit by which it is passed; for a voltage, the overshoot
    in units of ``VOLTAGE_SCALE_PU``. The slices ``high``, ``low``, ``sections`` and ``stations``
    pick each kind of limit from a row of excesses.
    """

    def __init__(self, problem: Problem, period: StudyPeriod) -> None:
        self.problem, self.period = problem, period
        network, settings = problem.network, problem.settings
        self.flow = PowerFlow(network)
        self.circuit = self.flow.circuit
        self._factors, self._nominal_mva = _demand_terms(problem, period)
        self.pv_output = np.minimum(
            period.irradiance * settings.irradiance_factor, period.feed_in_cap
        )
        """The MW per MWp on each plane at which the limits must hold."""
        self.mva_per_mw = complex(1, settings.mvar_per_mw)
        self.limits = limits_of(network, settings)
        self.allowed_loading = self.limits.max_load_pct[self.circuit.branch] / 100
        limit_mw = _station_limits(problem)
        self.station_buses = np.flatnonzero(limit_mw)
        self.station_limit_mw = limit_mw[self.station_buses]
        self.pv_limit_mw = np.where(limit_mw > 0, limit_mw, np.inf)[problem.pv_buses]
        self.no_pv = np.zeros((len(problem.pv_buses), len(problem.planes)))
        buses = len(network.buses)
        self.high, self.low = slice(0, buses), slice(buses, 2 * buses)
        self.sections = slice(2 * buses, 2 * buses + len(self.circuit.branch))
        self.stations = slice(self.sections.stop, self.sections.stop + len(self.station_buses))
        per_pu = np.full(buses, 1 / VOLTAGE_SCALE_PU)
        self.excess_per_unit = np.concatenate([per_pu, -per_pu, 1 / self.allowed_loading])
        """The excess for each unit of voltage or loading, for the limits that the flow decides."""

    def energy_mwh(self, mix: Array) -> float:
        return float(mix.sum(axis=0) @ self.period.yield_mwh_mwp)

    def base_demand_mva(self, steps: Array, *, generators: bool = True) -> Array:
        """Return the net power drawn at each bus without new PV, with one row a step."""
        terms = slice(None if generators else -2)
        return self._factors[steps, terms] @ self._nominal_mva[terms]

    def demand_mva(self, mix: Array, steps: Array) -> Array:
        demand = self.base_demand_mva(steps)
        demand[:, self.problem.pv_buses] -= self.pv_output[steps] @ mix.T * self.mva_per_mw
        return demand

    def station_room_mw(self, steps: Array) -> Array:
        """Return the PV power that each PV bus's station can take, with one row a step."""
        drawn_mw = self._factors[steps] @ self._nominal_mva.real[:, self.problem.pv_buses]
        return np.maximum(self.pv_limit_mw + drawn_mw, 0)

    def solve(self, mix: Array, steps: Array) -> tuple[Flow, Array]:
        return self.judge(self.demand_mva(mix, steps))

    def judge(self, demand: Array) -> tuple[Flow, Array]:
        """Return the flow and the excesses. A step with no solution exceeds without bound."""
        flow = self.flow.solve(demand)
        voltage_pu = flow.voltage_pu[:, self.high]
        excess = np.hstack(
            [
                (voltage_pu - self.limits.max_voltage_pu) / VOLTAGE_SCALE_PU,
                (self.limits.min_voltage_pu - voltage_pu) / VOLTAGE_SCALE_PU,
                flow.loading / self.allowed_loading - 1,
                np.abs(demand.real[:, self.station_buses]) / self.station_limit_mw - 1,
            ]
        )
        excess[np.isnan(voltage_pu[:, 0])] = np.inf
        return flow, excess

    def chunks(self, steps: Array) -> Iterator[Array]:
        """Split steps into batches that solve in a moment and need little memory."""
        size = max(1, _CHUNK_BUS_STEPS // len(self.problem.network.buses))
        return (steps[start : start + size] for start in range(0, len(steps), size))

    def telling_steps(self, plane: int) -> Array:
        """Return steps of daylight that stand for all, if the only new PV lies on this plane.

        Steps of the same load differ only in their light, and every limit is nearest at the most
        or the least of it. A voltage can also peak between, so a few of the others are kept.
        """
        lit = np.flatnonzero(self.pv_output[:, plane])
        if plane != CONVENTIONAL and self._nominal_mva[-1].any():  # The old PV has other light.
            return lit
        _, group = np.unique(self._factors[lit, :-1], axis=0, return_inverse=True)
        ranked = lit[np.lexsort((self.period.irradiance[lit, plane], group.ravel()))]
        counts = np.bincount(group.ravel())[:, None]
        places = counts.cumsum()[:, None] - counts + np.rint((counts - 1) * _RANKS).astype(int)
        return np.unique(ranked[places])

    def twins(self, mix: Array) -> Array:
        """Return, for each step, the first with the same load and PV. Most nights repeat."""
        has_pv = mix.any() or self._nominal_mva[-1].any()
        return self._twins_by_night if has_pv else self._twins(np.arange(len(self.period)))

    @cached_property
    def _twins_by_night(self) -> Array:
        return self._twins(np.setdiff1d(np.arange(len(self.period)), self.period.daylight))

    def _twins(self, steps: Array) -> Array:
        twin = np.arange(len(self.period))
        _, first, group = np.unique(
            self._factors[steps, :-1], axis=0, return_index=True, return_inverse=True
        )
        twin[steps] = steps[first[group.ravel()]]
        return twin


def _demand_terms(problem: Problem, period: StudyPeriod) -> tuple[Array, Array]:
    """Return factors (steps × terms) and powers (terms × buses), whose product is the demand.

    The last two terms are the existing generators: those at constant power, and the PV.
    """
    network, settings = problem.network, problem.settings
    common, *own = settings.all_profiles()
    factors = [settings.load_scale * period.sample(profile) for profile in (common, *own)]
    sunlight = period.irradiance[:, CONVENTIONAL] * settings.irradiance_factor
    factors += [np.ones(len(period)), sunlight]
    term = {bus: number for number, profile in enumerate(own, 1) for bus in profile.buses}
    nominal_mva = np.zeros((len(factors), len(network.buses)), dtype=complex)
    for load in network.loads:
        cell = term.get(load.bus, 0), network.position[load.bus]
        nominal_mva[cell] += complex(load.p_mw, load.q_mvar)
    for unit in network.generators:
        cell = -1 if unit.kind == "pv" else -2, network.position[unit.bus]
        nominal_mva[cell] -= complex(unit.p_mw, unit.q_mvar)
    return np.column_stack(factors), nominal_mva


def _station_limits(problem: Problem) -> Array:
    """Return each bus's limit on net active power, or 0 where it has none."""
    network, rule = problem.network, problem.settings.station_limit
    limit_mw = np.zeros(len(network.buses))
    if rule == "network":
        limit_mw[:] = [bus.station_limit_mw or 0 for bus in network.buses]
    elif rule == "nominal-load":
        for load in network.loads:
            limit_mw[network.position[load.bus]] += max(load.p_mw, 0)
    return limit_mw
