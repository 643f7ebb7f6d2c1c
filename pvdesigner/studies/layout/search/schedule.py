"""When a run breeds, when it polishes, and when it ends."""

from collections import deque
from enum import Enum, auto

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.project.search import Search
from pvdesigner.studies.layout.search import pareto

MOST_AUTO_EVALUATIONS = 30_000
_BRED_SHARE = 0.4
"""On a stepped plot only this share of a stated budget is bred. The rest polishes the front."""
# A task of an open-ended run is over once so many evaluations have gained less than this share.
_BREEDING = 3000, 3e-4
_BREEDING_FEW, _FEW_VARIABLES = (800, 3e-4), 2
_BEFORE_POLISHING = 300, 1e-2
_POLISHING = 800, 1e-3
_OUTRUN = 800, 2e-2


class Task(Enum):
    BREED = auto()
    POLISH = auto()


class Patience:
    """Watches whether a front has gained ``least_gain`` during the last ``generations``."""

    def __init__(self, generations: int, least_gain: float) -> None:
        self._fronts: deque[Array] = deque(maxlen=generations + 1)
        self._least_gain = least_gain

    def is_spent(self, objectives: Array) -> bool:
        """Take the newest front. An empty one has everything still to gain."""
        self._fronts.append(objectives)
        earlier = self._fronts[0]
        if len(self._fronts) != self._fronts.maxlen or not len(earlier):
            return False
        return gain(earlier, objectives) < self._least_gain


def gain(earlier: Array, later: Array) -> float:
    """Return the share of hypervolume by which a front grew, or of its best first objective.

    The area is measured from a tenth of the later front's span past its worst values.
    """
    size = np.abs(later).max(axis=0).clip(1e-300)
    reference = later.max(axis=0) + np.maximum(np.ptp(later, axis=0), 0.01 * size) / 10
    before, after = (pareto.hypervolume(front, reference) for front in (earlier, later))
    at_the_top = (earlier[-1, 0] - later[-1, 0]) / size[0]
    return max(1 - before / after if after > 0 else 0.0, at_the_top)


class Schedule:
    """A stated number of evaluations is spent in full. ``auto`` ends once the front stalls."""

    def __init__(self, settings: Search, *, polishes: bool, free_variables: int) -> None:
        budget = MOST_AUTO_EVALUATIONS if settings.evaluations == "auto" else settings.evaluations
        self.open_ended = settings.evaluations == "auto"
        self.size = min(settings.population, budget)
        self.total = budget // self.size
        self._polishes, self._task = polishes, Task.BREED
        self._roughly = self._waiting(*_OUTRUN)
        breeding = _BREEDING if free_variables > _FEW_VARIABLES else _BREEDING_FEW
        self._patience = self._waiting(*(_BEFORE_POLISHING if polishes else breeding))

    def _waiting(self, evaluations: int, least_gain: float) -> Patience:
        return Patience(max(evaluations // self.size, 3), least_gain)

    def after(self, number: int, objectives: Array, *, outrun: bool = False) -> Task | None:
        """Say what follows a generation that left a front with these objectives."""
        if number >= self.total:
            return None
        stalled = self.open_ended and self._patience.is_spent(objectives)
        if self.open_ended and self._roughly.is_spent(objectives) and outrun:
            return None
        if self._polishes and self._task is Task.BREED:
            if len(objectives) and (stalled or number + 1 > _BRED_SHARE * self.total):
                self._task, self._patience = Task.POLISH, self._waiting(*_POLISHING)
        elif stalled:
            return None
        return self._task
