"""Search a project and its alternatives in turns, so that all their fronts grow together."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from pvdesigner.base.arrays import Columns, count, stack, take
from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.base.threads import in_parallel
from pvdesigner.project.alternatives import COLUMN
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.studies.layout.search import pareto
from pvdesigner.studies.layout.search.generation import Generation
from pvdesigner.studies.layout.search.schedule import gain
from pvdesigner.studies.layout.study import Study

_HOPE, _NEXT_TO_NOTHING = 0.005, 0.001  # Shares of an objective, and of the hypervolume.
_VERDICTS = {
    "lcoe": "the lowest LCOE",
    "npv": "the highest NPV",
    "energy_mwh": "the most energy",
    "winter_energy_mwh": "the most energy in winter",
    "specific_yield_kwh_kwp": "the highest yield per kWp",
    "capacity_kwp": "the most capacity",
}
_ALWAYS_JUDGED = ("lcoe", "npv", "energy_mwh")


def in_turns(
    study: Study, search: Callable[[LayoutProblem, Callable[[], bool]], Iterator[Generation]]
) -> Iterator[Generation]:
    """Give each member the run that it would have alone, and yield the front of them all.

    An open-ended run is told when the others are far ahead, and then settles for less.
    A member in which nothing fits drops out with a note. Only if all do is that an error.
    """
    outrun: set[str] = set()
    running = {
        name: search(member, partial(outrun.__contains__, name))
        for name, member in study.members.items()
    }
    latest: dict[str, Generation] = {}
    faults: dict[str, InputError] = {}
    while running:
        advanced = False
        # The first turn prepares what the members share. From then on they take theirs at once.
        runs = list(running.values())
        steps = in_parallel(_step, runs) if len(latest) >= len(runs) else [*map(_step, runs)]
        for name, step in zip(list(running), steps, strict=True):
            if isinstance(step, Generation):
                advanced |= step is not latest.get(name)
                latest[name] = step
                continue
            del running[name]
            if step is not None:
                faults[name], advanced = step, True
        if len(faults) == len(study.members):
            raise faults[next(iter(study.members))]
        if advanced:
            notes = tuple(_left_out(study.label(name), fault) for name, fault in faults.items())
            merged = _merged(study, latest, notes)
            outrun.clear()
            outrun.update(_outrun(study, latest))
        if advanced or running:
            yield merged


def _outrun(study: Study, latest: dict[str, Generation]) -> Iterator[str]:
    """Name the members that would add next to nothing to the front, even if they improved."""
    fronts = {name: study.objective_values(it.front) for name, it in latest.items()}
    every = np.vstack(list(fronts.values()))
    for name, own in fronts.items():
        others = np.vstack([every[:0], *(it for other, it in fronts.items() if other != name)])
        if len(own) and len(others):
            hoped = np.vstack([others, own - _HOPE * np.abs(own)])
            ahead, both = (it[pareto.non_dominated(it)] for it in (others, hoped))
            if gain(ahead, both) < _NEXT_TO_NOTHING:
                yield name


def _step(run: Iterator[Generation]) -> Generation | InputError | None:
    try:
        return next(run, None)
    except InputError as error:
        return error


def _left_out(label: str, fault: InputError) -> Notice:
    fact = f"“{label}” is left out."
    if fault.notice.remedy:
        return Notice("alternative-left-out", f"{fact} {fault.notice.fact}", fault.notice.remedy)
    # An error in plain text may name keys, so all of it goes to the operator.
    return Notice("alternative-left-out", fact, str(fault), fault.key)


def _merged(study: Study, latest: dict[str, Generation], notes: tuple[Notice, ...]) -> Generation:
    # The columns that only a member which dropped out would have filled stay empty.
    held = {column for name in latest for column in study.members[name].quantities}
    lacking = [column for column in study.quantities if column not in held]

    def named(name: str, table: Columns) -> Columns:
        empty = {column: np.full(count(table), np.nan) for column in lacking}
        return {COLUMN: np.full(count(table), name)} | table | empty

    own = stack([named(name, generation.front) for name, generation in latest.items()])
    population = stack([named(name, generation.population) for name, generation in latest.items()])
    tried = [
        {COLUMN: np.full(count(it.tried), name)} | it.tried
        for name, it in latest.items()
        if it.tried
    ]
    slowest = min(latest.values(), key=lambda it: (it.progress, -it.number))
    return Generation(
        number=slowest.number,
        total=slowest.total,
        evaluations=sum(generation.evaluations for generation in latest.values()),
        front=take(own, pareto.non_dominated(study.objective_values(own))),
        population=population,
        open_ended=slowest.open_ended,
        own_fronts=own,
        tried=stack(tried) if len(tried) == len(latest) else None,
        notes=(*notes, *dict.fromkeys(note for it in latest.values() for note in it.notes)),
    )


def verdict(study: Study, generation: Generation) -> str:
    """Say in one sentence which member is best at what, among the designs on their own fronts."""
    designs, wins = generation.own_fronts, dict[str, list[str]]()
    if designs is None or not len(designs[COLUMN]):
        return ""
    judged = {*_ALWAYS_JUDGED, *(objective.name for objective in study.objectives)}
    for name, words in _VERDICTS.items():
        if name in judged and name in designs:
            about = study.quantities[name]
            best = int(np.argmax(designs[name] if about.maximize else -designs[name]))
            figure = f"{words} ({about.text(designs[name][best])})"
            wins.setdefault(str(designs[COLUMN][best]), []).append(figure)
    clauses = (f"“{study.label(name)}” gives {_listed(won)}" for name, won in wins.items())
    return "; ".join(clauses) + "."


def _listed(parts: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))
