"""The snapshot that a layout search yields."""

from dataclasses import dataclass

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.base.notices import Notice

_TYPICAL_HALF = 15  # Generations.


@dataclass(frozen=True)
class Breeding:
    """How a generation came from the one before."""

    parents: Columns
    """The whole population before this step."""
    offspring: Columns
    bred_from: Array
    """For each offspring, the positions of its parents: two in NSGA-II. In GDE3 they are the
    target, the base, and the two whose difference is added to the base."""
    parents_survive: Array
    offspring_survive: Array
    halfway: Columns
    """Each offspring's variables after crossover in NSGA-II, or those of its donor in GDE3."""
    unrepaired: Columns
    """Its variables as they were bred, before repair."""
    contends: Array
    """For the parents and then the offspring: whether it was sorted. In GDE3, a target or its
    offspring drops out before that if the other dominates it."""
    rank: Array
    """For the same, pymoo's rank from 1. It is 0 for one that breaks a limit, does not contend, or
    lies behind the ranks that fill the population."""
    crowding: Array
    """For the same, pymoo's measure of the room around it in its rank. NaN without a rank."""


@dataclass(frozen=True)
class Generation:
    """The state of a search after one step. Its arrays are read-only."""

    number: int
    """Counted from 1."""
    total: int
    """The most that the run may take. In its last snapshot, this is ``number``."""
    evaluations: int
    front: Columns
    """The feasible, non-dominated designs so far, from best to worst second objective."""
    population: Columns
    """Every member, with its ``rank``: 1 if none dominates it, and 0 if it is infeasible."""
    breeding: Breeding | None = None
    """None for a random start, in polishing, in the reference search and among alternatives."""
    open_ended: bool = False
    """The run ends when its front stops improving, which is usually long before ``total``."""
    own_fronts: Columns | None = None
    """With alternatives, the front of each, one after the other."""
    tried: Columns | None = None
    """At the end of a run with prices, the designs that may be the best in some what-if."""
    notes: tuple[Notice, ...] = ()
    """What the user should know of this search, such as why an alternative takes no part."""

    def __post_init__(self) -> None:
        for values in (*self.front.values(), *self.population.values()):
            values.flags.writeable = False

    @property
    def progress(self) -> float:
        """From 0 to 1. For a run that has no known end, it is a guess that never falls."""
        if self.open_ended and self.number < self.total:
            return self.number / (self.number + _TYPICAL_HALF)
        return self.number / self.total
