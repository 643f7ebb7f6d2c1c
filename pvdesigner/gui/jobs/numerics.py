"""Import the numerical libraries late, and from one thread at a time."""

import threading
from collections.abc import Callable
from importlib import import_module

_LIBRARIES = ("numba", "pandas", "pymoo.algorithms.moo.nsga2", "pvlib")
_lock = threading.RLock()


def load_numerics() -> None:
    """Return once the libraries are imported.

    Their modules import each other in circles, so two threads that enter one of them at the same
    time can be handed a half-made module.
    """
    with _lock:
        for name in _LIBRARIES:
            import_module(name)


def hold_numerics() -> Callable[[], None]:
    """Keep workers waiting until this thread calls the function that is returned.

    Their imports would otherwise compete with the first paint of the window.
    """
    _lock.acquire()
    return _lock.release
