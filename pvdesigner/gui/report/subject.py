"""What a report is about: a project, its front and the chosen designs. No Qt is needed here."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pvdesigner.base.arrays import Columns, Design, row, take
from pvdesigner.base.errors import InputError
from pvdesigner.project.alternatives import COLUMN
from pvdesigner.project.model import Project
from pvdesigner.studies.layout.advice.choosing import in_sentence, named_landmarks
from pvdesigner.studies.layout.problem import signed
from pvdesigner.studies.layout.search import pareto
from pvdesigner.studies.layout.search.generation import Generation
from pvdesigner.studies.layout.study import Study, checked, deciders
from pvdesigner.weather.records import Weather

MAX_CHOSEN = 200
_RIVAL = "Best of its kind"
_WORTH_SAYING = 0.001
"""Of an objective. Less is within what rounding a design's sizes changes."""


@dataclass(frozen=True)
class ReportedDesign:
    name: str
    design: Design


@dataclass(frozen=True)
class Letterhead:
    """What heads a proposal."""

    client: str = ""
    logo: Path | None = None


@dataclass(frozen=True)
class Subject:
    """Everything that goes into a report. It can be sent to another process."""

    project: Project
    weather: Weather
    generation: Generation
    """The last state of the search."""
    choices: tuple[ReportedDesign, ...]
    """Empty stands for :func:`default_choices`."""
    command: tuple[str, ...]
    """The words of the command that writes the same report."""
    lists_front: bool = False
    letterhead: Letterhead | None = None
    """With one, the report is a proposal."""


def check_proposal(project: Project) -> None:
    if not project.model.has_modules:
        raise InputError(
            "A proposal gives a bill and a payback, and sunlight on panels has neither. Choose "
            "the electrical model, or write the full report."
        )


def named_choices(
    study: Study, designs: Columns, names: Sequence[str]
) -> tuple[ReportedDesign, ...]:
    """Pair designs with their names, and refuse more of them than a report can hold."""
    if len(names) > MAX_CHOSEN:
        raise InputError(
            f"A report holds up to {MAX_CHOSEN} chosen designs, and there are {len(names):,}. "
            "Choose fewer."
        )
    return tuple(
        ReportedDesign(" ".join(name.split()), study.variables_of(row(designs, index)))
        for index, name in enumerate(names)
    )


def starred_choices(study: Study) -> tuple[ReportedDesign, ...]:
    stars = study.project.starred
    if not stars:
        return ()
    designs = study.validate([star.variables for star in stars], "Starred design {}".format)
    for number, star in enumerate(stars, 1):
        try:
            checked(study, star.variables)
        except InputError as error:
            raise InputError(f"Starred design {number}: {error}") from None
    return named_choices(study, designs, [star.name for star in stars])


def default_choices(study: Study, last: Generation) -> tuple[ReportedDesign, ...]:
    """Return the recommended design, and the best of each other alternative."""
    marks = [(name, row(last.front, n)) for n, name in named_landmarks(study, last.front).items()]
    picks, own = marks[:1], last.own_fronts
    if own is not None:
        decider = (*deciders(study), *study.objectives)[0]
        for member in dict.fromkeys(own[COLUMN].tolist()):
            if member != picks[0][1][COLUMN]:
                designs = take(own, own[COLUMN] == member)
                picks.append((_RIVAL, row(designs, int(signed(decider, designs).argmin()))))
    return tuple(ReportedDesign(name, study.variables_of(design)) for name, design in picks)


def beaten(
    study: Study, front: Columns, choices: Sequence[ReportedDesign], *, only_by_front: bool = False
) -> list[str]:
    """Say of each chosen design that is beaten, what the better design reaches.

    That is another chosen design if one will do. ``only_by_front`` leaves those cases out.
    """
    if not (choices and len(front["feasible"])):
        return []
    scored, sentences = study.score([choice.design for choice in choices]), []
    names = [f"“{it.name}”" if it.name else f"Design {n}" for n, it in enumerate(choices, 1)]
    for index, name in enumerate(names):
        own = take(scored, [index])
        if (place := _better(study, scored, own)) is not None:
            if only_by_front:
                continue
            rival, by = row(scored, place), names[place]
        elif (place := _better(study, front, own)) is not None:
            rival, by = row(front, place), "a design that the search found"
        else:
            continue
        figures = " and ".join(
            f"{in_sentence(it.label)} {it.text(rival[it.name])} against {it.text(own[it.name][0])}"
            for it in study.objectives
        )
        sentences.append(f"{name} is beaten by {by}: {figures}.")
    return sentences


def _better(study: Study, rivals: Columns, design: Columns) -> int | None:
    """Return the place of the rival that beats a design most, if any does within the limits."""
    values, own = study.objective_values(rivals), study.objective_values(design)[0]
    beats = pareto.dominates(values, own) & rivals["feasible"]
    gains = np.where(beats[:, None], own - values, 0)
    objectives = np.flatnonzero(gains.max(axis=0) > _WORTH_SAYING * np.abs(own))
    return int(gains[:, objectives[0]].argmax()) if len(objectives) else None
