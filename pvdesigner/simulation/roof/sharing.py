"""Share a design's modules out among the faces of a small roof, by the NPV of the whole plant.

The ranking of places sees each module alone. It cannot know that one shaded module holds back its
string, that a third face needs a second inverter, or what a battery or a demand charge makes of
the hours. So its counts are only the start of a climb, which the full model judges.
"""

from collections.abc import Callable
from itertools import permutations

import numpy as np

from pvdesigner.base.arrays import Array, Columns, take
from pvdesigner.base.variables import Variable

MOST_SHARED_PLACES = 100
"""On a larger roof one string or inverter matters little, and the climbs would slow the search."""
_MOST_FACES, _MOST_ROUNDS = 6, 8
_STEPS = 1, 3
_LEAST_GAIN = 1e-4
"""A move must add this share of the cost, so that rounding never parts modules on equal faces."""


class Sharing:
    """Moves modules from one face to another while that raises the NPV. Each climb is made once."""

    def __init__(
        self,
        faces_in_turn: Array,
        wireable: Array,
        equipment: tuple[Variable, ...],
        score: Callable[[Columns, Array], Columns],
    ) -> None:
        """``faces_in_turn`` is the face of each place, from the best down.

        A face may only have a ``wireable`` count. ``score`` takes designs and their counts by face.
        """
        self._room, self._equipment, self._score = np.bincount(faces_in_turn), equipment, score
        self._wireable = set(wireable.tolist())
        self._shortest = min(self._wireable - {0}, default=1)
        self._faces = list(dict.fromkeys(faces_in_turn.tolist()))[:_MOST_FACES]
        self._found: dict[tuple[float, ...], Array] = {}

    def improved(self, designs: Columns, counts: Array) -> Array:
        """Return the best counts (designs, faces) that have the same sums as these."""
        faces = len(self._room)
        starts = np.column_stack([counts, *(_usual(it, designs) for it in self._equipment)])
        keys = list(map(tuple, starts.tolist()))
        if new := [key for key in dict.fromkeys(keys) if key not in self._found]:
            table = np.array(new)
            sized = {it.name: table[:, at] for at, it in enumerate(self._equipment, faces)}
            climbed = self._climb(sized, table[:, :faces].astype(int))
            self._found.update(zip(new, climbed, strict=True))
        return np.array([self._found[key] for key in keys], int).reshape(counts.shape)

    def _climb(self, designs: Columns, counts: Array) -> Array:
        climbing = list(range(len(counts)))
        for _ in range(_MOST_ROUNDS):
            tried = {at: near for at in climbing if len(near := self._near(counts[at])) > 1}
            if not tried:
                break
            owner = np.repeat(list(tried), [len(it) for it in tried.values()])
            scored = self._score(take(designs, owner), np.vstack(list(tried.values())))
            climbing = []
            for at, near in tried.items():
                npv, cost, modules = (scored[it][owner == at] for it in ("npv", "cost", "modules"))
                gain = np.where(modules >= modules[0], npv - npv[0], 0)
                if gain.max() > _LEAST_GAIN * cost[0]:
                    counts[at] = near[gain.argmax()]
                    climbing.append(at)
        return counts

    def _near(self, counts: Array) -> Array:
        """Return these counts, and then all that one move leads to."""
        near = [counts]
        for giver, taker in permutations(self._faces, 2):
            has, gets_to = int(counts[giver]), int(counts[taker])
            most = min(has, int(self._room[taker]) - gets_to)
            for moved in sorted({*_STEPS, self._shortest, min(has - self._shortest, most), most}):
                if 0 < moved <= most and {has - moved, gets_to + moved} <= self._wireable:
                    near.append(counts.copy())
                    near[-1][[giver, taker]] += -moved, moved
        return np.array(near)


def _usual(variable: Variable, designs: Columns) -> Array:
    """Let the middle of a range stand for all of it, but tell equipment from none."""
    middle = variable.nearest(np.array((variable.low + variable.high) / 2))
    return np.where(designs[variable.name] > 0, middle, 0.0)
