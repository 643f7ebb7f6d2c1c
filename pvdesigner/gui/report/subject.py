"""What a report is about: a project, its front and the chosen designs. No Qt is needed here."""

from collections.abc import Sequence
from dataclasses import dataclass

from pvdesigner.base.arrays import Columns, Design, row, take
from pvdesigner.base.errors import InputError
from pvdesigner.project.alternatives import COLUMN
from pvdesigner.project.model import Project
from pvdesigner.studies.layout.advice.choosing import named_landmarks
from pvdesigner.studies.layout.problem import signed
from pvdesigner.studies.layout.search.generation import Generation
from pvdesigner.studies.layout.study import Study, checked, deciders
from pvdesigner.weather.records import Weather

MAX_CHOSEN = 200
_USUAL_COUNT = 3
_RIVAL = "Best of its kind"


@dataclass(frozen=True)
class Choice:
    name: str
    design: Design


@dataclass(frozen=True)
class Subject:
    """Everything that goes into a report. It can be sent to another process."""

    project: Project
    weather: Weather
    generation: Generation
    """The last state of the search."""
    choices: tuple[Choice, ...]
    """Empty stands for :func:`default_choices`."""
    command: tuple[str, ...]
    """The words of the command that writes the same report."""
    lists_front: bool = False


def named_choices(study: Study, designs: Columns, names: Sequence[str]) -> tuple[Choice, ...]:
    """Pair designs with their names, and refuse more of them than a report can hold."""
    if len(names) > MAX_CHOSEN:
        raise InputError(
            f"A report holds up to {MAX_CHOSEN} chosen designs, and there are {len(names):,}. "
            "Choose fewer."
        )
    return tuple(
        Choice(" ".join(name.split()), study.variables_of(row(designs, index)))
        for index, name in enumerate(names)
    )


def starred_choices(study: Study) -> tuple[Choice, ...]:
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


def default_choices(study: Study, last: Generation) -> tuple[Choice, ...]:
    """Return the recommended design, each other alternative's best, and landmarks up to three."""
    marks = [(name, row(last.front, n)) for n, name in named_landmarks(study, last.front).items()]
    picks, own = marks[:1], last.own_fronts
    if own is not None:
        decider = (*deciders(study), *study.objectives)[0]
        for member in dict.fromkeys(own[COLUMN].tolist()):
            if member != picks[0][1][COLUMN]:
                designs = take(own, own[COLUMN] == member)
                picks.append((_RIVAL, row(designs, int(signed(decider, designs).argmin()))))
    choices = [Choice(name, study.variables_of(design)) for name, design in picks]
    for name, design in marks[1:]:
        landmark = Choice(name, study.variables_of(design))
        designs_taken = [choice.design for choice in choices]
        if landmark.design in designs_taken:
            choices[designs_taken.index(landmark.design)] = landmark
        elif len(choices) < _USUAL_COUNT:
            choices.append(landmark)
    return tuple(choices)
