"""The making of one offspring, as the search recorded it."""

from collections.abc import Sequence

import numpy as np

from pvdesigner.base.arrays import Array, Columns, count, take
from pvdesigner.base.variables import Variable
from pvdesigner.gui.inside.marks import Arrow, Look, MarkGroup, Phase
from pvdesigner.gui.widgets.text import number
from pvdesigner.studies.layout.search.generation import Breeding

_SAME = 1e-9
_MOST_NAMED = 2


def is_differential(step: Breeding) -> bool:
    """Say whether GDE3 bred this step. It takes four parents where NSGA-II takes two."""
    return step.bred_from.shape[1] > 2


def bred_variables(variables: Sequence[Variable], step: Breeding | None) -> list[Variable]:
    """Return those that the operators move, the continuous ones first."""
    free = [it for it in variables if it.high > it.low]
    if step:  # Repair may settle a variable by itself.
        free = [it for it in free if np.ptp(step.unrepaired[it.name]) > 0] or free
    return sorted(free, key=lambda it: (bool(it.choices), it.name not in ("tilt_deg", "gap_m")))


def telling_order(step: Breeding, variables: Sequence[Variable]) -> Array:
    """Return the offspring, first those whose every move is easy to see among these variables."""

    def points(designs: Columns) -> Array:
        shares = [it.unwrapped(designs[it.name]) / (it.high - it.low or 1) for it in variables]
        return np.column_stack(shares)

    def apart(first: Array, second: Array) -> Array:
        return np.linalg.norm(first - second, axis=1)

    parents = list(points(step.parents)[step.bred_from.T])
    halfway, bred = points(step.halfway), points(step.unrepaired)
    gaps = [apart(halfway, bred), *(apart(halfway, parent) for parent in parents)]
    gaps += [apart(parents[n], parents[n - 1]) for n in range(len(parents))]
    if is_differential(step):
        gaps.append(apart(bred, parents[0]))
    is_sound = step.offspring["feasible"] & step.offspring_survive
    return np.argsort(-np.min(gaps, axis=0) * np.where(is_sound, 1, 0.6), kind="stable")


class Making:
    """The phases from choosing an offspring's parents to scoring it."""

    def __init__(self, step: Breeding, child: int, variables: Sequence[Variable]) -> None:
        self._step, self._child, self._variables = step, child, variables
        self._parents = [take(step.parents, [place]) for place in step.bred_from[child]]
        self._halfway, self._bred, self._scored = (
            take(table, [child]) for table in (step.halfway, step.unrepaired, step.offspring)
        )
        letters = ("Target", "A", "B", "C") if is_differential(step) else ("A", "B")
        self._family = (
            MarkGroup("Population", Look.CROWD, step.parents),
            MarkGroup("Parents", Look.PARENT, take(step.parents, step.bred_from[child]), letters),
        )

    def phases(self) -> list[Phase]:
        breeding = self._of_gde3() if is_differential(self._step) else self._of_nsga2()
        return [*breeding, self._scoring()]

    def _of_nsga2(self) -> list[Phase]:
        blend = MarkGroup("After crossing", Look.DRAFT, self._halfway)
        lines = tuple(Arrow(parent, self._halfway, is_guide=True) for parent in self._parents)
        is_copy = any(not self._changes(parent, self._halfway) for parent in self._parents)
        shifts = self._in_words(self._halfway, self._bred)
        return [
            Phase(
                "Choosing parents",
                "Parents A and B each won a duel of two random members, in which the better "
                "design wins, or else the one with more room around it.",
                self._family,
            ),
            Phase(
                "Crossing",
                "Crossing left this offspring a copy of one parent, as it does now and then."
                if is_copy
                else "Crossing makes a new design, in which each variable lies at or near the "
                "value of one parent or the other.",
                (*self._family, blend),
                lines,
            ),
            Phase(
                "Mutating",
                f"Mutation gives each variable a small chance of a nudge, and here {shifts}."
                if shifts
                else "Mutation gives each variable a small chance of a nudge, and here none moved.",
                (*self._family, blend, MarkGroup("Offspring", Look.OFFSPRING, self._bred)),
                (Arrow(self._halfway, self._bred),),
            ),
        ]

    def _of_gde3(self) -> list[Phase]:
        target, base, head, tail = self._parents
        donor = MarkGroup("Donor", Look.DRAFT, self._halfway)
        names = [it.label.lower() for it in self._changes(target, self._bred)]
        taken = " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
        unscored = {name: head[name] for name in self._halfway}  # A difference is of variables.
        return [
            Phase(
                "Choosing parents",
                "Every member is the target once, and three others, A, B and C, are drawn for it "
                "at random, good or bad.",
                self._family,
            ),
            Phase(
                "Adding a difference",
                "The arrow from C to B is scaled by the factor F and added to A, which gives the "
                "donor; a value that would leave its range is put back inside.",
                (*self._family, donor),
                (Arrow(tail, unscored, is_guide=True), Arrow(base, self._halfway)),
            ),
            Phase(
                "Crossing",
                "The offspring takes each variable from the donor or from the target, by chance, "
                + (f"and here the donor gave its {taken}." if taken else "and equals the target."),
                (*self._family, donor, MarkGroup("Offspring", Look.OFFSPRING, self._bred)),
                tuple(Arrow(it, self._bred, is_guide=True) for it in (target, self._halfway)),
            ),
        ]

    def _scoring(self) -> Phase:
        step, everyone = self._step, np.arange(count(self._step.offspring))
        repair = self._in_words(self._bred, self._scored)
        others = take(step.offspring, everyone != self._child)
        start = f"Repair fits it to the field ({repair}), and it is" if repair else "Only now is it"
        verdict = "" if self._scored["feasible"][0] else ", and it breaks a limit"
        sources = self._parents[:1] if is_differential(step) else self._parents
        return Phase(
            "Scoring",
            f"{start} scored, like the {count(others)} other offspring{verdict}.",
            (
                *self._family,
                MarkGroup("Other offspring", Look.BROOD, others),
                MarkGroup("Offspring", Look.OFFSPRING, self._scored),
            ),
            tuple(Arrow(parent, self._scored, is_guide=True) for parent in sources),
        )

    def _changes(self, before: Columns, after: Columns) -> list[Variable]:
        return [
            it
            for it in self._variables
            if abs(it.unwrapped(after[it.name]) - it.unwrapped(before[it.name]))[0] > _SAME
        ]

    def _in_words(self, before: Columns, after: Columns) -> str:
        moves = []
        for it in self._changes(before, after):
            values = (float(design[it.name][0]) for design in (before, after))
            old, new = (number(v % 360 if it.bearing else v, it.decimals, it.unit) for v in values)
            move = "moves a little" if old == new else f"goes from {old} to {new}"
            moves.append(f"{it.label.lower()} {move}")
        if len(moves) > _MOST_NAMED:
            moves[_MOST_NAMED - 1 :] = [f"{len(moves) - _MOST_NAMED + 1} more change"]
        return " and ".join(moves)
