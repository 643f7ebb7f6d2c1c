"""Keep what a solver prints out of standard output, which carries only the result."""

import contextlib
import ctypes
import os
import sys
from collections.abc import Iterator

_STDOUT = 1


@contextlib.contextmanager
def without_stray_output() -> Iterator[None]:
    """Discard all that is written to standard output, by compiled code such as HiGHS too."""
    _flush()
    try:
        kept = os.dup(_STDOUT)
    except OSError:  # There is no standard output to protect.
        yield
        return
    try:
        with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), _STDOUT)
        yield
    finally:
        _flush()
        os.dup2(kept, _STDOUT)
        os.close(kept)


def _flush() -> None:
    with contextlib.suppress(OSError, ValueError):
        sys.stdout.flush()
    with contextlib.suppress(OSError, AttributeError):  # C has a buffer of its own.
        ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None).fflush(None)
