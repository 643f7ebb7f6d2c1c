"""The figures of a report, computed once from its subject."""

from dataclasses import dataclass
from functools import cached_property

from pvdesigner.base.arrays import Columns
from pvdesigner.economics.accounts import Ledger
from pvdesigner.gui.layout import wording
from pvdesigner.gui.report.subject import Choice, Subject, landmark_choices
from pvdesigner.gui.report.texts import text
from pvdesigner.physics.geometry.field import RowField
from pvdesigner.studies.layout.alternatives import Study, layout_study
from pvdesigner.studies.layout.explanation import Explanation, explain
from pvdesigner.studies.layout.problem import EXTRAS, LayoutStudy
from pvdesigner.studies.layout.search.runs import remarks

MOST_IN_DETAIL = 12
"""So many chosen designs get drawings, losses and economics. The others are listed."""


@dataclass(frozen=True)
class Findings:
    subject: Subject

    @cached_property
    def study(self) -> Study:
        return layout_study(self.subject.project, self.subject.weather)

    @property
    def front(self) -> Columns:
        return self.subject.generation.front

    @cached_property
    def choices(self) -> tuple[Choice, ...]:
        return self.subject.choices or landmark_choices(self.study, self.front)

    @cached_property
    def labels(self) -> list[str]:
        """The chosen designs' names, after the numbers by which the front's plot marks them."""
        names = (
            " · ".join(filter(None, [wording.alternative(self.study, choice.design), choice.name]))
            for choice in self.choices
        )
        return [f"{number}. {name}" for number, name in enumerate(names, 1)]

    @cached_property
    def scored(self) -> Columns:
        return self.study.score([choice.design for choice in self.choices], EXTRAS)

    @property
    def detailed(self) -> range:
        return range(min(len(self.choices), MOST_IN_DETAIL))

    @cached_property
    def years(self) -> list[Explanation]:
        return [explain(self.study, self.choices[index].design) for index in self.detailed]

    @property
    def yield_label(self) -> str:
        return self.study.quantities["energy_mwh"].label

    @cached_property
    def warnings(self) -> list[str]:
        study, model = self.study, self.subject.project.model
        notes = [*study.warnings, *remarks(study, self.subject.generation)]
        if not model.beam_shading or study.project.get("model.shading") == "none":
            notes.append(text("warnings.no_shade"))
        broken = [str(n) for n, fits in enumerate(self.scored["feasible"], 1) if not fits]
        if broken:
            notes.append(text("warnings.breach", numbers=", ".join(broken)))
        return [note for note in notes if note]

    @cached_property
    def members(self) -> list[LayoutStudy]:
        """The problem of each chosen design."""
        return [self.study.member(choice.design) for choice in self.choices]

    @cached_property
    def fields(self) -> list[RowField]:
        """Each design that is described in detail, as the models see it."""
        pairs = ((self.members[index], self.choices[index].design) for index in self.detailed)
        return [member.layout.field(member.validate(design)) for member, design in pairs]

    @cached_property
    def ledgers(self) -> list[Ledger]:
        """Of the designs that are described in detail."""
        pairs = zip(self.members, self.fields, strict=False)
        return [member.model.ledger(field) for member, field in pairs]
