"""An inverter's output as a polynomial of its input, both as shares of its AC rating."""

import numpy as np

from pvdesigner.base.arrays import Array

# The curve of PVWatts (Dobos, 2014), and the efficiency of the inverter that it was taken from.
_PVWATTS, _PVWATTS_EFFICIENCY = np.array([-0.0059, 0.9858, -0.0162]), 0.9637
_EUROPEAN_LOADS = np.array([0.05, 0.1, 0.2, 0.3, 0.5, 1.0])
_EUROPEAN_WEIGHTS = np.array([0.03, 0.06, 0.13, 0.10, 0.48, 0.20])


def usual_terms(efficiency: float) -> Array:
    """Return the constant, linear and square terms of PVWatts' curve."""
    return _PVWATTS * efficiency ** np.arange(3) / _PVWATTS_EFFICIENCY


def measured_terms(loads: Array, efficiencies: Array, efficiency: float) -> Array:
    """Fit the terms to a measured curve, and scale them to a European ``efficiency``.

    Losses that are constant, linear and square in the power are those of Schmidt and Sauer (1996).
    """
    terms = np.polynomial.polynomial.polyfit(loads / efficiencies, loads, 2, w=1 / np.sqrt(loads))
    terms[0] = min(terms[0], 0)  # It makes nothing from nothing.
    european = np.interp(_EUROPEAN_LOADS, loads, efficiencies) @ _EUROPEAN_WEIGHTS
    return terms * efficiency / european
