"""The figures of a report, computed once from its subject."""

from dataclasses import dataclass
from functools import cached_property

from pvdesigner.base.arrays import Columns
from pvdesigner.economics.accounts import Accounts
from pvdesigner.gui.report.subject import Choice, Subject, landmark_choices
from pvdesigner.gui.report.texts import text
from pvdesigner.studies.layout.explanation import Explanation, explain
from pvdesigner.studies.layout.problem import EXTRAS, LayoutStudy
from pvdesigner.studies.layout.search.runs import conflict_note

MOST_IN_DETAIL = 12
"""So many chosen designs get drawings, losses and economics. The others are listed."""
_CAPITAL = {
    "Modules": ("module_per_kwp",),
    "Inverters": ("inverter_per_kw",),
    "Installation": ("installation_per_kwp",),
    "Racking": ("racking_per_m2", "racking_per_m2_deg", "racking_per_m2_m"),
    "Land": ("land_per_m2",),
    "Fixed cost": ("fixed",),
}


@dataclass(frozen=True)
class Findings:
    subject: Subject

    @cached_property
    def study(self) -> LayoutStudy:
        return LayoutStudy(self.subject.project, self.subject.weather)

    @property
    def front(self) -> Columns:
        return self.subject.generation.front

    @cached_property
    def choices(self) -> tuple[Choice, ...]:
        return self.subject.choices or landmark_choices(self.study, self.front)

    @cached_property
    def labels(self) -> list[str]:
        """The chosen designs' names, after the numbers by which the front's plot marks them."""
        return [f"{number}. {choice.name}" for number, choice in enumerate(self.choices, 1)]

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
        notes = [*study.warnings, conflict_note(study, self.front)]
        if not model.beam_shading or study.project.value("model.shading") == "none":
            notes.append(text("warnings.no_shade"))
        broken = [str(n) for n, fits in enumerate(self.scored["feasible"], 1) if not fits]
        if broken:
            notes.append(text("warnings.breach", numbers=", ".join(broken)))
        return [note for note in notes if note]

    def capital_parts(self) -> Columns:
        """Split the electrical model's cost, by pricing each part with the other prices at zero."""
        prices = {key for keys in _CAPITAL.values() for key in keys}
        return {
            part: self._money(dict.fromkeys(prices.difference(keys), 0))["cost"]
            for part, keys in _CAPITAL.items()
        }

    def first_year(self) -> Columns:
        """Return the income and the running costs, from the NPV of one undiscounted year."""
        year = {"lifetime_years": 1, "discount_rate_pct": 0}
        earning, idle = self._money(year), self._money(year | {"price_per_kwh": 0})
        return {
            "Income in the first year": earning["npv"] - idle["npv"],
            "Upkeep and rent a year": -idle["npv"] - idle["cost"],
        }

    def _money(self, costs: dict[str, int]) -> Columns:
        project = self.study.project.with_values({f"costs.{key}": costs[key] for key in costs})
        accounts = Accounts(project, project.value("model.dc_ac_ratio"))
        field, scored = self.study.mounting.field(self.scored), self.scored
        return accounts.columns(field, scored["capacity_kwp"], 1000 * scored["energy_mwh"])
