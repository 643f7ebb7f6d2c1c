"""Put Ctrl+C off until a safe moment. Raised inside a call from Qt, it can crash the process."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_pressed = threading.Event()


@contextmanager
def interrupts_deferred() -> Iterator[None]:
    """Raise KeyboardInterrupt only at ``allow_interrupt``, or at the end of the block."""
    in_main = threading.current_thread() is threading.main_thread()
    if not in_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    signal.signal(signal.SIGINT, lambda *_: _pressed.set())
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        allow_interrupt()


def allow_interrupt() -> None:
    if _pressed.is_set():
        _pressed.clear()
        raise KeyboardInterrupt
