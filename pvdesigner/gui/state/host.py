"""What the state needs from whatever runs it: a way to tell listeners, and a way to do slow work.

The window supplies ``gui.jobs.qt_host.QtHost``. Without a window, ``Host`` does both at once.
"""

from collections.abc import Callable
from typing import Any, Protocol

from pvdesigner.base.errors import InputError

Done = Callable[[Any], None]
Failed = Callable[[InputError], None]


class Signal(Protocol):
    def connect(self, listener: Callable[[], object], /) -> object: ...

    def emit(self) -> None: ...


class SlowTask(Protocol):
    """Slow work, of which only the latest request is answered."""

    @property
    def busy(self) -> bool: ...

    def request(self, function: Callable[[], Any]) -> None: ...

    def cancel(self) -> None: ...


class Host:
    def signal(self) -> Signal:
        return _Listeners()

    def task(self, done: Done, failed: Failed) -> SlowTask:
        """Return a task that gives each answer to ``done``, or else the reason to ``failed``."""
        return _AtOnce(done, failed)


class _Listeners:
    def __init__(self) -> None:
        self._listeners: list[Callable[[], object]] = []

    def connect(self, listener: Callable[[], object], /) -> None:
        self._listeners.append(listener)

    def emit(self) -> None:
        for listener in tuple(self._listeners):
            listener()


class _AtOnce:
    busy = False

    def __init__(self, done: Done, failed: Failed) -> None:
        self._done, self._failed = done, failed

    def request(self, function: Callable[[], Any]) -> None:
        try:
            answer = function()
        except InputError as error:
            self._failed(error)
        else:
            self._done(answer)

    def cancel(self) -> None:
        """Nothing is ever in progress."""
