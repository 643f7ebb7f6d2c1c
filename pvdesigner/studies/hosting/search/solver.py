"""Call HiGHS without holding up Stop."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any

from pvdesigner.studies.hosting.model.survey import Task

_PAUSE_S = 0.05
_THREAD_NAME = "HiGHS"


def in_background(solve: Callable[[], Any]) -> Task[Any]:
    """Return ``solve()``, pausing while it runs.

    SciPy cannot interrupt HiGHS, and Python aborts if it shuts down beneath it. Closing this
    generator therefore waits for the call, which has a time limit.
    """
    outcome: Future[Any] = Future()

    def work() -> None:
        try:
            outcome.set_result(solve())
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=work, name=_THREAD_NAME, daemon=True).start()
    try:
        while wait([outcome], _PAUSE_S).not_done:
            yield None
    except GeneratorExit:
        wait([outcome])
        raise
    return outcome.result()


def is_solving() -> bool:
    return any(thread.name == _THREAD_NAME for thread in threading.enumerate())
