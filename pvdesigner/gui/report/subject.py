"""What a report is about: a project, its front and the chosen designs. No Qt is needed here."""

from collections.abc import Sequence
from dataclasses import dataclass

from pvdesigner.base.arrays import Columns, Design
from pvdesigner.base.errors import InputError
from pvdesigner.project.model import Project
from pvdesigner.studies.layout.advice.choosing import landmarks
from pvdesigner.studies.layout.alternatives import Study, checked
from pvdesigner.studies.layout.problem import row
from pvdesigner.studies.layout.search.generation import Generation
from pvdesigner.weather.records import Weather

MAX_CHOSEN = 200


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
    """Empty stands for the front's knee and extremes."""
    command: tuple[str, ...]
    """The words of the command that writes the same report."""

    def compose(self) -> bytes:
        from pvdesigner.gui.report.document import compose  # Only this needs Qt.

        return compose(self)


def named_choices(study: Study, designs: Columns, names: Sequence[str]) -> tuple[Choice, ...]:
    """Pair designs with their names, and refuse more of them than a report can hold."""
    if len(names) > MAX_CHOSEN:
        raise InputError(
            f"A report holds up to {MAX_CHOSEN} chosen designs, and there are {len(names):,}. "
            "Choose fewer."
        )
    return tuple(
        Choice(
            " ".join(name.split()) or f"Design {index + 1}", study.variables_of(row(designs, index))
        )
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


def landmark_choices(study: Study, front: Columns) -> tuple[Choice, ...]:
    """Return the knee and then the extremes. A design that is both extremes comes once."""
    labels: dict[int, list[str]] = {}
    for label, index in sorted(landmarks(study, front).items(), key=lambda it: it[0] != "Knee"):
        labels.setdefault(index, []).append(label)
    designs = {name: values[list(labels)] for name, values in front.items()}
    return named_choices(study, designs, [" · ".join(names) for names in labels.values()])
