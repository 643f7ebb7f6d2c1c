"""Compile kernels with numba, and let them call the plain functions of the row geometry."""

from collections.abc import Callable
from typing import Any, TypeVar

from numba import njit
from numba.extending import register_jitable

from pvdesigner.physics.geometry import rows

Function = TypeVar("Function", bound=Callable[..., Any])

# Loops vectorise only with fast maths and without Python's check for division by zero.
_OPTIONS = {"fastmath": True, "error_model": "numpy"}


def kernel(function: Function) -> Function:
    """Compile a function that runs without the GIL and is cached on disk."""
    try:
        return njit(cache=True, nogil=True, **_OPTIONS)(function)
    except RuntimeError:  # No folder for the cache is writable.
        return njit(nogil=True, **_OPTIONS)(function)


def shared(function: Function) -> Function:
    """Let kernels call a function, which stays plain Python for everyone else."""
    register_jitable(forceinline=True, **_OPTIONS)(function)
    return function


for _function in (
    rows.pitch_m,
    rows.rise_m,
    rows.cos_incidence,
    rows.shaded_height_share,
    rows.plane_spacing_m,
    rows.shadow_shift_m,
    rows.shaded_length_share,
    rows.open_sky_view,
    rows.interior_sky_view,
):
    shared(_function)
