"""A run's generations, kept for replay within a fixed amount of memory."""

import math
from collections.abc import Iterable, Iterator

from pvdesigner.studies.layout.search.generation import Generation

_BUDGET_BYTES = 40 * 2**20
_MOST_FRAMES = 1000


class History:
    """A long run keeps all its early generations, where most happens, and a sample of the rest."""

    def __init__(self) -> None:
        self._frames: list[Generation] = []

    def record(self, generations: Iterable[Generation]) -> Iterator[Generation]:
        """Pass the generations on. This runs in the worker, and so only ever appends."""
        for generation in generations:
            is_new = not self._frames or self._frames[-1].number != generation.number
            if is_new and _is_kept(generation):
                self._frames.append(generation)
            yield generation

    def up_to(self, latest: Generation) -> list[Generation]:
        return [*(frame for frame in self._frames if frame.number < latest.number), latest]


def _is_kept(generation: Generation) -> bool:
    # A front may hold twice as many designs as the population. Breeding holds two more tables.
    tables = 5 if generation.breeding else 3
    size = tables * sum(values.nbytes for values in generation.population.values())
    half = max(min(_MOST_FRAMES, _BUDGET_BYTES // max(size, 1)) // 2, 1)
    stride = math.ceil(max(generation.total - half, 1) / half)
    return generation.number <= half or generation.number % stride == 0
