"""Search a large network on a few of its buses at a time.

Where the caps lie far above what a network takes, the best layout uses few buses: those that could
take most on their own. Offered every bus, the LP moves its PV to wherever no limit has been
linearised yet, round after round. So it starts with the strongest buses, and its prices say which
others to let in (column generation).
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from pvdesigner.base.arrays import Array
from pvdesigner.studies.hosting.model.grid import Grid

_FIRST_BUSES = 30
_REACTANCE_WEIGHT = 0.05
"""Reactance moves a voltage too, though only at high power."""


def rough_capacities_mw(grid: Grid) -> Array:
    """Estimate what each PV bus takes on its own, from the best path to a slack.

    The path's resistance gives the power that raises the voltage by half the band, and its weakest
    branch the power that it carries. This only ranks the buses.
    """
    circuit, size = grid.circuit, len(grid.circuit.node_kv)
    drop_pu = circuit.series_pu.real + _REACTANCE_WEIGHT * np.abs(circuit.series_pu.imag)
    graph = sparse.csr_array((np.abs(drop_pu), tuple(circuit.ends.T)), shape=(size, size))
    path_pu, parent, _ = dijkstra(
        graph, False, circuit.slack_nodes, return_predecessors=True, min_only=True
    )
    allowed_mva = circuit.rating_pu[:, 1] * grid.allowed_loading
    rating = dict(zip(map(frozenset, circuit.ends.tolist()), allowed_mva, strict=True))
    carried_mw = np.full(size, np.inf)
    for node in np.argsort(path_pu).tolist():
        if (above := int(parent[node])) >= 0:
            carried_mw[node] = min(carried_mw[above], rating[frozenset((above, node))])
    buses = grid.problem.pv_buses
    rise_pu = (grid.limits.max_voltage_pu - grid.limits.min_voltage_pu)[buses] / 2
    by_voltage_mw = rise_pu / np.maximum(path_pu[buses], 1e-9)
    # Of buses behind one weak branch, the nearest comes first.
    return np.minimum(1 / (1 / by_voltage_mw + 1 / carried_mw[buses]), grid.pv_limit_mw)


def newcomers(promise: Array, in_use: Array) -> Array:
    """Mark the idle buses with the most promise: as many again as are in use, or a first few."""
    promise = np.where(in_use, 0, promise)
    chosen = np.zeros(len(promise), dtype=bool)
    chosen[np.argsort(-promise, kind="stable")[: max(_FIRST_BUSES, in_use.sum())]] = True
    return chosen & (promise > 0)
