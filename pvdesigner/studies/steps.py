"""Long work is a generator that pauses often, so that its caller can show progress or stop it."""

from collections.abc import Generator
from typing import Any, TypeVar

_Snapshot = TypeVar("_Snapshot")
_Result = TypeVar("_Result")


def meanwhile(
    snapshot: _Snapshot, work: Generator[Any, None, _Result]
) -> Generator[_Snapshot, None, _Result]:
    """Return the result of some work, and repeat a snapshot at each of its pauses."""
    try:
        while True:
            next(work)
            yield snapshot
    except StopIteration as finished:
        return finished.value
