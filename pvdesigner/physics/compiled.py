"""Compile kernels with numba, and let them call the plain functions of the row geometry."""

import contextlib
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numba import njit, types
from numba.extending import intrinsic, register_jitable

from pvdesigner.base.arrays import Array
from pvdesigner.physics.geometry import mirror, rows, tracking
from pvdesigner.physics.kernel_cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])

# Loops vectorise only with fast maths and without Python's check for division by zero.
_OPTIONS = {"fastmath": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that runs without the GIL and is cached on disk."""
    compiled = njit(nogil=True, **_OPTIONS)(function)
    with contextlib.suppress(RuntimeError, OSError):  # No folder for the cache is writable.
        compiled._cache = KernelCache(function)
    return compiled


def shared(function: Function) -> Function:
    """Let kernels call a function, which stays plain Python for everyone else."""
    register_jitable(forceinline=True, **_OPTIONS)(function)
    return function


def uncounted(function: Function) -> Function:
    """Let kernels call a function that allocates nothing, without counting references to arrays.

    In a short loop over tuples of arrays, that counting would take most of the time.
    """
    register_jitable(_nrt=False, **_OPTIONS)(function)
    return function


@shared
def with_room(values: Array, size: int) -> Array:
    """Return an array, or a longer copy of it if it has fewer than ``size`` entries."""
    if size <= len(values):
        return values
    longer = np.empty(2 * size, values.dtype)
    for at in range(len(values)):
        longer[at] = values[at]
    return longer


@intrinsic
def _widen(_typing: Any) -> Any:
    def mark(context: Any, builder: Any, *_: Any) -> Any:
        # llvmlite's own ``add`` knows only the attributes that have no value.
        set.add(builder.function.attributes, '"prefer-vector-width"="512"')
        return context.get_dummy_value()

    return types.none(), mark


use_widest_vectors: Callable[[], None] = _widen
"""Let the loops of the compiled function that calls this use AVX-512 in full.

On Intel's processors LLVM otherwise keeps to half that width, which takes 1.4 times as long.
"""


# The window draws with these before numba is loaded, so they cannot be decorated where they stand.
for _function in (
    rows.cos_incidence,
    rows.shaded_height_share,
    rows.plane_spacing_m,
    rows.shadow_shift_m,
    rows.row_shadow,
    rows.shaded_length_share,
    rows.opening_view,
    tracking.rotation,
    mirror.reflection,
):
    shared(_function)
