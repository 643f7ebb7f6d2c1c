"""A comparison on a pool of processes that stops promptly."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from typing import Any

from pvdesigner.base.errors import InputError
from pvdesigner.base.threads import cores, limit_threads
from pvdesigner.project.model import Project
from pvdesigner.studies.comparison.result import Comparison
from pvdesigner.studies.comparison.runs import compare, watch_for_stop

MAX_JOBS = 61  # The most that Windows allows in one pool.
_USUAL_MOST = 8  # Each process holds its own copy of the libraries and the weather.


class _Pool(ProcessPoolExecutor):
    """Starts its workers deaf to Ctrl+C, which would end their imports with a traceback each."""

    def submit(self, *arguments: Any, **options: Any) -> Future[Any]:
        if not hasattr(signal, "pthread_sigmask"):
            return super().submit(*arguments, **options)
        before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            return super().submit(*arguments, **options)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


def usual_jobs() -> int:
    """Return how many processes suit this machine."""
    return min(cores(), _USUAL_MOST)


def compare_on_processes(project: Project, jobs: int) -> Iterator[Comparison]:
    """Compare on ``jobs`` processes, or in this one. Closing the generator ends the runs."""
    if not 1 <= jobs <= MAX_JOBS:
        raise InputError(f"jobs is {jobs}. Use 1 to {MAX_JOBS} processes.")
    if jobs == 1:
        yield from compare(project)
        return
    context = multiprocessing.get_context("spawn")
    stop = context.Event()
    pool = _Pool(jobs, context, initializer=_start_worker, initargs=(stop,))
    try:
        yield from compare(project, pool)
    finally:
        stop.set()
        # Workers that are still starting would hold up Stop, so wait for them elsewhere. The
        # thread keeps the event alive until then.
        threading.Thread(target=_retire, args=(pool, stop)).start()


def _retire(pool: ProcessPoolExecutor, _stop: Any) -> None:
    pool.shutdown(cancel_futures=True)


def _start_worker(stop: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to handle.
    watch_for_stop(stop)
    limit_threads(1)  # The processes share the cores already.
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A worker whose parent was killed would otherwise wait for work for ever."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
