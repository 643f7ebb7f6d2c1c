"""Share work among the processor's cores. It pays for kernels, which release the GIL."""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache
from itertools import pairwise
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_most_threads: int | None = None
_sharing = threading.local()


def cores() -> int:
    """Return how many cores this process may use."""
    found = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return found or 1


def limit_threads(most: int | None) -> None:
    """Use so many threads from now on, as one of several processes should, or None for all."""
    global _most_threads
    _most_threads = most


def _threads() -> int:
    """Return how many threads the calling one may use. Those that share work share these too."""
    return getattr(_sharing, "threads", 0) or _most_threads or cores()


def slices(count: int, least: int) -> list[slice]:
    """Cut a range into a slice for each thread, none shorter than ``least`` if it can be helped."""
    parts = max(min(_threads(), count // least), 1)
    return [slice(*ends) for ends in pairwise(count * part // parts for part in range(parts + 1))]


def in_parallel(work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    """Return the result for each item, in order. The calling thread does its share."""
    own, *others = slices(len(items), 1)
    if not others:
        return [work(item) for item in items]
    each = _threads() // (1 + len(others))

    def share(some: slice) -> list[Result]:
        before, _sharing.threads = getattr(_sharing, "threads", 0), each
        try:
            return [work(item) for item in items[some]]
        finally:
            _sharing.threads = before

    started = [_pool(os.getpid()).submit(share, some) for some in others]
    try:
        results = share(own)
        for future, some in zip(started, others, strict=True):
            # Work that no thread has taken up is done here, so nobody waits on a full pool.
            results += share(some) if future.cancel() else future.result()
    finally:
        wait([future for future in started if not future.cancel()])
    return results


@cache
def _pool(_process: int) -> ThreadPoolExecutor:
    """A process that was forked inherits the pool without its threads, and so needs its own."""
    return ThreadPoolExecutor(cores(), "pvdesigner")
