"""How voltages and currents respond to active power, around a solved power flow.

These are the derivatives that finite differences would give. Solving the transposed Jacobian
gives them for one factorisation a time step, instead of one power flow a step and a bus.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from pvdesigner.base.arrays import Array
from pvdesigner.physics.power_flow.circuit import Circuit


class FlowSensitivity:
    def __init__(self, circuit: Circuit, mvar_per_mw: float = 0.0) -> None:
        """``mvar_per_mw`` is the reactive power that is fed in along with each MW."""
        self._circuit, self._mvar_per_mw = circuit, mvar_per_mw
        self._sections = circuit.admittances()
        size = len(circuit.node_kv)
        rows, columns = np.repeat(circuit.ends, 2, axis=1), np.tile(circuit.ends, 2)
        entries = (self._sections.ravel(), (rows.ravel(), columns.ravel()))
        self._admittance = sparse.csr_array(entries, shape=(size, size)) + sparse.diags_array(
            circuit.shunt_pu
        )
        self._free = np.setdiff1d(np.arange(size), circuit.slack_nodes)
        self._among_free = self._admittance[self._free][:, self._free].tocoo()

    def per_megawatt(self, voltage: Array, nodes: Array, sections: Array) -> Array:
        """Return the change per MW fed in at each node, at the complex node voltages given.

        The rows are the voltages (pu) of ``nodes``, then the loadings of ``sections``.
        """
        ends = self._circuit.ends[sections]
        admittances = self._sections[sections] / self._circuit.rating_pu[sections, :, None]
        currents = np.einsum("sij,sj->si", admittances, voltage[ends])
        each = np.arange(len(sections))
        worse = np.abs(currents).argmax(axis=1)
        # Each quantity changes by the real part of its gradient times the change in voltage.
        gradients = np.zeros((len(nodes) + len(sections), len(voltage)), dtype=complex)
        gradients[np.arange(len(nodes)), nodes] = np.exp(-1j * np.angle(voltage[nodes]))
        turn = np.exp(-1j * np.angle(currents[each, worse]))
        gradients[len(nodes) + each[:, None], ends] = turn[:, None] * admittances[each, worse]
        free = gradients[:, self._free]
        adjoint = splu(self._jacobian(voltage)).solve(np.hstack([free.real, -free.imag]).T, "T")
        slopes = np.zeros(gradients.shape)
        by_active, by_reactive = np.split(adjoint, 2)
        slopes[:, self._free] = (by_active + self._mvar_per_mw * by_reactive).T
        return slopes

    def _jacobian(self, voltage: Array) -> sparse.csc_array:
        """Return d(P, Q) / d(Re V, Im V) over the free nodes, from S = V conj(Y V)."""
        size, matrix = len(self._free), self._among_free
        own = (self._admittance @ voltage)[self._free].conj()
        mutual = voltage[self._free][matrix.row] * matrix.data.conj()
        by_real = np.concatenate([own, mutual])
        by_imaginary = 1j * np.concatenate([own, -mutual])
        rows = np.concatenate([np.arange(size), matrix.row])
        columns = np.concatenate([np.arange(size), matrix.col])
        values = np.concatenate([by_real.real, by_imaginary.real, by_real.imag, by_imaginary.imag])
        places = (
            np.concatenate([rows, rows, rows + size, rows + size]),
            np.concatenate([columns, columns + size, columns, columns + size]),
        )
        return sparse.csc_array((values, places), shape=(2 * size, 2 * size))
