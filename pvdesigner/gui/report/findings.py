"""The figures of a report, computed once from its subject."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pvdesigner.base.arrays import Columns, row
from pvdesigner.base.items import Account
from pvdesigner.economics.accounts import Ledger
from pvdesigner.gui.drawings.scenes import Scenes
from pvdesigner.gui.drawings.site_scene import SiteScene
from pvdesigner.gui.layout import wording
from pvdesigner.gui.report.drawings import DrawnSun, noon_sun
from pvdesigner.gui.report.prices import illustrative_prices
from pvdesigner.gui.report.subject import ReportedDesign, Subject, beaten, default_choices
from pvdesigner.gui.report.tables import shortened
from pvdesigner.gui.report.texts import text
from pvdesigner.mountings.drawing.shapes import Drawing
from pvdesigner.physics.geometry.field import RowField
from pvdesigner.simulation.wiring.plan import StringPlan
from pvdesigner.studies.layout.explanation import Explanation, explain
from pvdesigner.studies.layout.problem import EXTRAS, LayoutProblem
from pvdesigner.studies.layout.search.runs import remarks
from pvdesigner.studies.layout.study import Study

MOST_IN_DETAIL = 4
"""So many chosen designs get drawings, losses and economics. The others are listed."""
_UNNAMED = re.compile(r"Design (\d{1,3})")
"""What the window calls a star until it is renamed."""


@dataclass(frozen=True)
class Findings:
    """An ``index`` is a design's place among the chosen ones."""

    subject: Subject

    @cached_property
    def study(self) -> Study:
        return Study(self.subject.project, self.subject.weather)

    @property
    def front(self) -> Columns:
        return self.subject.generation.front

    @cached_property
    def choices(self) -> tuple[ReportedDesign, ...]:
        return self.subject.choices or default_choices(self.study, self.subject.generation)

    @cached_property
    def scored(self) -> Columns:
        return self.study.score([choice.design for choice in self.choices], EXTRAS)

    def values(self, index: int) -> dict[str, Any]:
        """Return a design's variables and results, without those that only others have."""
        own = self.members[index].quantities
        values = row(self.scored, index).items()
        return {name: it for name, it in values if name in own or name not in self.study.quantities}

    @cached_property
    def recommended(self) -> int:
        """Of designs that the user chose, that with the highest NPV within the limits."""
        keeps = self.scored["feasible"]
        places = np.flatnonzero(keeps) if keeps.any() else np.arange(len(keeps))
        by_npv = self.subject.choices and "npv" in self.scored
        return int(places[self.scored["npv"][places].argmax() if by_npv else 0])

    @cached_property
    def detailed(self) -> list[int]:
        others = [index for index in range(len(self.choices)) if index != self.recommended]
        return sorted([self.recommended, *others[: MOST_IN_DETAIL - 1]])

    @cached_property
    def numbers(self) -> list[str]:
        """Stars that were never renamed keep the numbers that the window shows."""
        own = [found[1] for it in self.choices if (found := _UNNAMED.fullmatch(it.name))]
        count = len(self.choices)
        return own if len(set(own)) == count else [str(n + 1) for n in range(count)]

    @cached_property
    def names(self) -> list[str]:
        return ["" if _UNNAMED.fullmatch(choice.name) else choice.name for choice in self.choices]

    def title_of(self, index: int) -> str:
        return f"Design {self.numbers[index]}"

    def _alternative(self, index: int) -> str:
        return wording.alternative(self.study, self.choices[index].design)

    @cached_property
    def labels(self) -> list[str]:
        """Each design's number, alternative and name, for a heading."""
        about = (_joined(" · ", self._alternative(n), name) for n, name in enumerate(self.names))
        return [_joined(": ", self.title_of(index), words) for index, words in enumerate(about)]

    @property
    def heads(self) -> list[str]:
        """The titles of the columns of the designs that are described in detail."""
        return [
            _joined("\n", self.title_of(index), shortened(self._alternative(index)))
            for index in self.detailed
        ]

    @cached_property
    def years(self) -> dict[int, Explanation]:
        return {
            index: explain(self.members[index], self.choices[index].design)
            for index in self.detailed
        }

    @property
    def yield_label(self) -> str:
        return self.study.quantities["energy_mwh"].label

    @cached_property
    def warnings(self) -> list[str]:
        return self.warnings_without(())

    def warnings_without(self, codes: Collection[str]) -> list[str]:
        """Return only facts, since their remedies are for the operator."""
        study, model = self.study, self.subject.project.model
        notices = [*study.warnings, *remarks(study, self.subject.generation)]
        notes = [notice.fact for notice in notices if notice.code not in codes]
        if not model.beam_shading or study.project.get("model.shading") == "none":
            notes.append(text("warnings.no_shade"))
        breaks = self.scored["violation"] > 0
        for kind, some in (("breach", breaks), ("unsearched", ~breaks & ~self.scored["feasible"])):
            if titles := ", ".join(map(self.title_of, np.flatnonzero(some).tolist())):
                notes.append(text(f"warnings.{kind}", designs=titles))
        return notes

    def breaches(self, index: int) -> list[str]:
        study = self.members[index]
        return [notice.fact for notice in study.breaches(self.choices[index].design)]

    @cached_property
    def illustrative(self) -> dict[str, object]:
        return illustrative_prices(self.subject.project)

    @cached_property
    def price_caveat(self) -> str:
        """A warning if any price that counts is not the user's own, or else nothing."""
        projects = {id(member): member.project for member in self.members}.values()
        counts = any(
            project.applies(project.about(key)) and project.value(key) == price
            for project in projects
            for key, price in self.illustrative.items()
        )
        return text("inputs.caveat") * counts

    @cached_property
    def members(self) -> list[LayoutProblem]:
        """The problem of each chosen design."""
        return [self.study.member(choice.design) for choice in self.choices]

    @cached_property
    def fields(self) -> dict[int, RowField]:
        """Each design that is described in detail, as the models see it."""
        pairs = {n: (self.members[n], self.choices[n].design) for n in self.detailed}
        return {n: study.layout.field(study.validate(it)) for n, (study, it) in pairs.items()}

    @cached_property
    def ledgers(self) -> list[Ledger]:
        """Of the designs that are described in detail."""
        return [self.members[index].model.ledger(field) for index, field in self.fields.items()]

    @property
    def ledger(self) -> Ledger:
        """Of the recommended design, as are the subsidy, the income and the string plan."""
        return self.ledgers[self.detailed.index(self.recommended)]

    @property
    def subsidy(self) -> float:
        return sum(float(it[0]) for it in self.ledger.sums(Account.SUBSIDY).values())

    @property
    def income(self) -> float:
        """In the first year."""
        assert self.ledger.cash_flow is not None
        return float(self.ledger.cash_flow.income[0, 1])

    @cached_property
    def string_plan(self) -> StringPlan | None:
        study = self.members[self.recommended]
        return study.string_plan(self.values(self.recommended)) if study.project.wired else None

    @cached_property
    def beaten(self) -> list[str]:
        return beaten(self.study, self.front, self.subject.choices)

    @cached_property
    def sun(self) -> DrawnSun:
        return noon_sun(self.study.weather)

    @cached_property
    def scenes(self) -> dict[int, Scenes]:
        return {n: Scenes(self.members[n], self.choices[n].design) for n in self.detailed}

    @cached_property
    def plans(self) -> dict[int, Drawing | SiteScene]:
        return {index: scenes.plan(*self.sun.angles) for index, scenes in self.scenes.items()}


def _joined(separator: str, *parts: str) -> str:
    return separator.join(filter(None, parts))
