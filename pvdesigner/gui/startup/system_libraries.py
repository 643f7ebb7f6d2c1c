"""The system libraries that Qt needs on Linux. Importable when Qt itself is not."""

import builtins
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module

from pvdesigner.base.errors import InputError

DEBIAN_PACKAGES = (
    "libglib2.0-0 libegl1 libgl1 libxkbcommon0 libfontconfig1 libdbus-1-3 libxcb-cursor0 "
    "libxcb-icccm4 libxcb-keysyms1 libxcb-shape0 libxkbcommon-x11-0"
)


def missing_library_message(error: Exception, user: str = "window") -> str:
    commands = "commands" if user == "window" else "other commands"
    return (
        f"the {user} needs a system library that is missing ({error}). On Debian or Ubuntu, run:\n"
        f"  sudo apt-get install {DEBIAN_PACKAGES}\n"
        f"The {commands} in “pvdesigner --help” work without it."
    )


@contextmanager
def importing_qt(user: str) -> Iterator[None]:
    """Turn an import that fails for want of a system library into a message with the remedy."""
    try:
        _import_qt_core()
        yield
    except ImportError as error:
        if ".so" not in str(error):
            raise
        raise InputError(missing_library_message(error, user)) from None


def _import_qt_core() -> None:
    """Take back PySide's import hook, which reads the source of every module that loads later.

    It serves only ``from __feature__ import``, and makes imports take a quarter longer.
    """
    plain = builtins.__import__
    import_module("PySide6.QtCore")
    builtins.__import__ = plain
