"""The designs of a run that could be the best if prices, costs or the yield were other."""

import numpy as np

from pvdesigner.base.arrays import Array, Columns, count, join, take
from pvdesigner.economics.repricing import CHANGES
from pvdesigner.simulation.battery import SIZE

REPRICED_COLUMNS = tuple(change.column for change in CHANGES)
_MOST_HELD = 20_000
_BY_ESTIMATE, _BY_OTHER_GUESSES = 16, 4


class Tried:
    """It sees every design that is scored, and forgets those that win in no case."""

    def __init__(self, variables: list[str]) -> None:
        self._names = [*variables, "npv", "cost", "capacity_kwp", *REPRICED_COLUMNS]
        self._held, self._count = list[Columns](), 0

    def add(self, scored: Columns) -> None:
        self._held.append({name: scored[name][scored["feasible"]] for name in self._names})
        self._count += count(self._held[-1])
        if self._count > _MOST_HELD:
            self._held, self._count = [self.contenders()], 0

    def contenders(self) -> Columns:
        designs = join(*self._held)
        places = [_highest(designs[name], 1) for name in ("npv", *REPRICED_COLUMNS)]
        places += [
            shortlist(designs, change.column) for change in CHANGES if change.name == "yield"
        ]
        if SIZE in designs:
            places.append(_best_for_their_battery(designs))
        return take(designs, np.unique(np.concatenate(places)))


def shortlist(designs: Columns, estimate: str) -> Array:
    """Return the places of the designs that lead by an estimate, or would if it were off."""
    npv, change = designs["npv"], designs[estimate] - designs["npv"]
    others = (_highest(npv + it * change, _BY_OTHER_GUESSES) for it in (0.5, 0.8, 1.2))
    return np.unique(np.concatenate([_highest(npv + change, _BY_ESTIMATE), *others]))


def _best_for_their_battery(designs: Columns) -> Array:
    """Return the best design without one, and those that no larger battery's design beats."""
    npv, bare = designs["npv"], np.flatnonzero(designs[SIZE] == 0)
    order = np.lexsort((-npv, -designs[SIZE]))
    unbeaten = order[np.unique(np.maximum.accumulate(npv[order]), return_index=True)[1]]
    return np.r_[unbeaten, bare[_highest(npv[bare], 1)]]


def _highest(values: Array, most: int) -> Array:
    """Return the places of the highest values. A design that was tried twice counts once."""
    return np.unique(-values, return_index=True)[1][:most]
