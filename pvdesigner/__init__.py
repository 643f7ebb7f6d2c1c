"""Lay out a solar field. The names in ``__all__`` are the whole public API."""

import os
import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from pvdesigner.base.version import __version__ as __version__

if sys.platform == "win32":
    # There OpenBLAS's own threads can crash a matrix product while ours keep the cores busy.
    # It reads this when numpy is first imported.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

if TYPE_CHECKING:
    from pvdesigner.api.comparison import compare
    from pvdesigner.api.compromise import compromise
    from pvdesigner.api.hosting import hosting
    from pvdesigner.api.layout import (
        cash_flow,
        evaluate,
        optimize,
        parts_list,
        sensitivity,
        typical_year,
    )
    from pvdesigner.api.orientation import orient
    from pvdesigner.api.projects import load_project
    from pvdesigner.base.errors import InputError

__all__ = [
    "InputError",
    "cash_flow",
    "compare",
    "compromise",
    "evaluate",
    "hosting",
    "load_project",
    "optimize",
    "orient",
    "parts_list",
    "sensitivity",
    "typical_year",
]

# Imported on first use, so that the window and --version need not wait for the numerics.
_HOMES = {
    "InputError": "base.errors",
    "cash_flow": "api.layout",
    "compare": "api.comparison",
    "compromise": "api.compromise",
    "evaluate": "api.layout",
    "hosting": "api.hosting",
    "load_project": "api.projects",
    "optimize": "api.layout",
    "orient": "api.orientation",
    "parts_list": "api.layout",
    "sensitivity": "api.layout",
    "typical_year": "api.layout",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
