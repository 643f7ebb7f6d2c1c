"""Compile kernels with numba, and let them call the plain functions of the row geometry."""

import contextlib
from collections.abc import Callable
from typing import Any, TypeVar

from numba import njit
from numba.extending import register_jitable

from pvdesigner.physics.geometry import mirror, rows, tracking
from pvdesigner.physics.kernel_cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])

# Loops vectorise only with fast maths and without Python's check for division by zero.
_OPTIONS = {"fastmath": True, "error_model": "numpy"}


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
