"""Compile the kernels while the user looks around, if the installation has not done so.

The compiler holds the interpreter's lock for seconds, so it runs in a process of its own.
"""

import multiprocessing
import signal
from collections.abc import Iterator
from multiprocessing.connection import Connection, wait

from pvdesigner.api.preparing import collect_less_garbage, is_prepared, prepare

_POLL_S = 0.2


def prepare_apart() -> Iterator[float]:
    """Yield the progress from 0 to 1, or nothing if all is ready. Closing this ends the work."""
    if is_prepared():
        return
    context = multiprocessing.get_context("spawn")
    reports, report = context.Pipe(duplex=False)
    process = context.Process(target=_serve, args=(report,), daemon=True)
    with report:
        process.start()
    progress = 0.0
    try:
        while progress < 1 and process.is_alive():
            yield progress
            if wait([reports], _POLL_S):
                progress = reports.recv()
    except EOFError:  # A run compiles what it needs, and shows any fault that it meets.
        pass
    finally:
        reports.close()
        process.kill()
        process.join()


def _serve(report: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the window's to handle.
    collect_less_garbage()
    for step in prepare():
        report.send(step.progress)
