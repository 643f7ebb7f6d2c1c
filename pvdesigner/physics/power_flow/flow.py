"""The AC power flow, solved by power-grid-model for many time steps at once."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from power_grid_model import (
    CalculationMethod,
    ComponentType,
    DatasetType,
    LoadGenType,
    PowerGridModel,
    initialize_array,
)

from pvdesigner.base.arrays import Array
from pvdesigner.physics.power_flow.circuit import Circuit, build_circuit
from pvdesigner.physics.power_flow.network import Network

_IDEAL_SOURCE_VA = 1e20
_TOLERANCE_PU = 1e-8
_OUTPUTS: Any = {
    ComponentType.node: ["u_pu", "u_angle"],
    ComponentType.generic_branch: ["i_from", "i_to"],
}


@dataclass(frozen=True, eq=False)
class Flow:
    """One row a time step. A step that did not converge holds NaN."""

    voltage_pu: Array
    """At each of the circuit's nodes."""
    angle_rad: Array
    current_a: Array
    """In each of the circuit's sections, at the end that carries more."""
    loading: Array
    """Each section's current over its rating, at the worse end: 0 if the rating is unknown."""


class PowerFlow:
    """Solves one network. Use an instance from one thread only."""

    def __init__(self, network: Network) -> None:
        self.circuit = build_circuit(network)
        self._model = PowerGridModel(_components(self.circuit, len(network.buses)))
        base_a = 1000 / (np.sqrt(3) * self.circuit.node_kv[self.circuit.ends])
        self._per_ampere = (1 / (self.circuit.rating_pu * base_a)).T.copy()

    def solve(self, demand_mva: Array) -> Flow:
        """Solve for the complex power drawn at each bus, with one row a time step."""
        # The current iteration factorises once for the whole batch. Near voltage collapse it
        # gives up earlier than Newton-Raphson does.
        columns, failed = self._run(demand_mva, CalculationMethod.iterative_current)
        if len(failed):
            retried, lost = self._run(demand_mva[failed], CalculationMethod.newton_raphson)
            for column, values in zip(columns, retried, strict=True):
                values[lost] = np.nan
                column[failed] = values
        voltage_pu, angle_rad, start_a, end_a = columns
        loading = np.maximum(start_a * self._per_ampere[0], end_a * self._per_ampere[1])
        return Flow(voltage_pu, angle_rad, np.maximum(start_a, end_a), loading)

    def _run(self, demand_mva: Array, method: CalculationMethod) -> tuple[list[Array], Array]:
        loads = {"p_specified": demand_mva.real * 1e6, "q_specified": demand_mva.imag * 1e6}
        output: Any = self._model.calculate_power_flow(
            update_data={ComponentType.sym_load: loads},
            calculation_method=method,
            error_tolerance=_TOLERANCE_PU,
            max_iterations=30,
            output_component_types=_OUTPUTS,
            continue_on_batch_error=True,
            decode_error=False,
        )
        error = self._model.batch_error
        columns = [output[kind][name] for kind, names in _OUTPUTS.items() for name in names]
        return columns, np.array([] if error is None else error.failed_scenarios, dtype=int)


def _components(circuit: Circuit, bus_count: int) -> Any:
    base_ohm = circuit.node_kv**2
    section_ohm = base_ohm[circuit.ends[:, 1]]
    series_ohm, charging_s = circuit.series_pu * section_ohm, circuit.charging_pu / section_ohm
    shunts = np.flatnonzero(circuit.shunt_pu)
    shunt_s = circuit.shunt_pu[shunts] / base_ohm[shunts]
    tables: dict[ComponentType, dict[str, Any]] = {
        ComponentType.node: {"u_rated": circuit.node_kv * 1000},
        ComponentType.generic_branch: {
            "from_node": circuit.ends[:, 0],
            "to_node": circuit.ends[:, 1],
            "from_status": 1,
            "to_status": 1,
            "r1": series_ohm.real,
            "x1": series_ohm.imag,
            "g1": charging_s.real,
            "b1": charging_s.imag,
            "k": np.abs(circuit.ratio),
            "theta": np.angle(circuit.ratio),
            "sn": 0,
        },
        ComponentType.source: {
            "node": circuit.slack_nodes,
            "status": 1,
            "u_ref": np.abs(circuit.slack_pu),
            "u_ref_angle": np.angle(circuit.slack_pu),
            "sk": _IDEAL_SOURCE_VA,
        },
        ComponentType.sym_load: {
            "node": np.arange(bus_count),
            "status": 1,
            "type": LoadGenType.const_power,
            "p_specified": 0,
            "q_specified": 0,
        },
        ComponentType.shunt: {"node": shunts, "status": 1, "g1": shunt_s.real, "b1": shunt_s.imag},
    }
    components, first_id = {}, 0
    for kind, columns in tables.items():
        count = len(next(iter(columns.values())))
        components[kind] = table = initialize_array(DatasetType.input, kind, count)
        table["id"] = np.arange(first_id, first_id + count)
        for name, values in columns.items():
            table[name] = values
        first_id += count
    return components
