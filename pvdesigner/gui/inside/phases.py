"""A generation as a row of phases. Every mark comes from the search's own record."""

from collections.abc import Sequence

import numpy as np

from pvdesigner.base.arrays import Array, Columns, count, join, take
from pvdesigner.base.variables import Variable
from pvdesigner.gui.inside.making import Making, is_differential
from pvdesigner.gui.inside.marks import Look, MarkGroup, Phase
from pvdesigner.gui.widgets.text import counted
from pvdesigner.studies.layout.search.generation import Breeding, Generation


def phases_of(generation: Generation, child: int, variables: Sequence[Variable]) -> list[Phase]:
    """``child`` is the place of the offspring whose making is followed."""
    step = generation.breeding
    if step is None:
        return [_unbred(generation)]
    survival = _Survival(step, child)
    duel = [survival.duel()] if is_differential(step) else []
    making = Making(step, child, variables).phases()
    return [*making, *duel, survival.ranks(), survival.crowding(), survival.survivors()]


def population_groups(members: Columns) -> tuple[MarkGroup, ...]:
    rank = members["rank"]
    return (
        MarkGroup("Dominated", Look.CROWD, take(members, rank > 1)),
        MarkGroup("Breaks a limit", Look.BROKEN, take(members, rank == 0)),
        MarkGroup("On the front", Look.FIRST, take(members, rank == 1), is_front=True),
    )


def _unbred(generation: Generation) -> Phase:
    groups = population_groups(generation.population)
    if generation.number == 1 and generation.own_fronts is None:
        sentence = (
            f"The search starts from {counted(count(generation.population), 'design')}, and each "
            "is one mark among the variables and one among the objectives."
        )
        return Phase("The start", sentence, groups)
    sentence = (
        "This step has no breeding to show: it polishes the front, belongs to the reference "
        "search or merges alternatives."
    )
    return Phase("No breeding", sentence, groups)


class _Survival:
    """The phases that halve the parents and their offspring to one population."""

    def __init__(self, step: Breeding, child: int) -> None:
        self._step, self._size = step, count(step.parents)
        self._everyone = join({name: step.parents[name] for name in step.offspring}, step.offspring)
        self._survives = np.concatenate([step.parents_survive, step.offspring_survive])
        self._child, self._target = self._size + child, step.bred_from[child, 0]
        self._followed = MarkGroup("", Look.OFFSPRING, take(step.offspring, [child]))

    def duel(self) -> Phase:
        stays = self._step.contends
        outcome = {
            (True, True): "neither beats the other, so both stay",
            (True, False): "the offspring wins",
            (False, True): "the target wins",
        }[bool(stays[self._child]), bool(stays[self._target])]
        return Phase(
            "The duel",
            f"Each offspring meets its own target, and a beaten one drops out at once: here "
            f"{outcome}, and {stays.sum()} of {len(stays)} designs are left.",
            (
                self._group("Drops out", Look.LOST, ~stays),
                self._group("Stays", Look.FIRST, stays),
                MarkGroup("", Look.PARENT, take(self._everyone, [self._target]), ("Target",)),
                self._followed,
            ),
        )

    def ranks(self) -> Phase:
        rank, contends, feasible = self._step.rank, self._step.contends, self._everyone["feasible"]
        return Phase(
            "Sorting into ranks",
            f"Of {contends.sum()} parents and offspring, the {(rank == 1).sum()} that no other "
            "beats are rank 1; without them the next front is rank 2, and so on.",
            (
                self._group(
                    "Later ranks", Look.CROWD, contends & feasible & ~np.isin(rank, (1, 2))
                ),
                self._group("Breaks a limit", Look.BROKEN, contends & ~feasible),
                MarkGroup("Rank 2", Look.SECOND, take(self._everyone, rank == 2), is_front=True),
                MarkGroup("Rank 1", Look.FIRST, take(self._everyone, rank == 1), is_front=True),
                self._followed,
            ),
        )

    def crowding(self) -> Phase:
        rank, survives = self._step.rank, self._survives
        last = rank.max()
        in_last = (rank == last) & (rank > 0)
        kept, lost = in_last & survives, in_last & ~survives
        if lost.any():
            sentence = (
                f"Rank {last} has {in_last.sum()} designs for the last "
                f"{counted(kept.sum(), 'place')}, so those with the most room around them, drawn "
                "largest, stay."
            )
        elif (survives & ~self._everyone["feasible"]).any():
            sentence = (
                "Too few designs keep the limits for any to be crowded out, so those that break "
                "the limits least fill the places that are left."
            )
        else:
            sentence = "The best ranks fill the places exactly, so no design is crowded out."
        room = np.nan_to_num(self._step.crowding[kept], posinf=np.inf)
        largest = room[np.isfinite(room)].max(initial=0) or 1
        return Phase(
            "Crowding",
            sentence,
            (
                self._group("Other survivors", Look.CROWD, survives & ~in_last),
                MarkGroup(
                    f"Rank {last}, stays",
                    Look.FIRST,
                    take(self._everyone, kept),
                    sizes=np.minimum(room / largest, 1),
                ),
                self._group("Crowded out", Look.BROKEN, lost),
                self._followed,
            ),
        )

    def survivors(self) -> Phase:
        survives = self._survives
        is_parent = np.arange(len(survives)) < self._size
        fate = "is among them" if survives[self._child] else "is not among them"
        return Phase(
            "The new population",
            f"{counted((survives & is_parent).sum(), 'parent')} and "
            f"{(survives & ~is_parent).sum()} offspring make the next population, and the "
            f"offspring that we followed {fate}.",
            (
                self._group("Dropped out", Look.LOST, ~survives),
                self._group("Parents", Look.FIRST, survives & is_parent),
                self._group("Offspring", Look.BROOD, survives & ~is_parent),
                self._followed,
            ),
        )

    def _group(self, name: str, look: Look, which: Array) -> MarkGroup:
        return MarkGroup(name, look, take(self._everyone, which))
