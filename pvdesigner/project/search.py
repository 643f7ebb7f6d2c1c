"""The ``search`` and ``compare`` sections."""

from typing import Any, Literal, Self, TypeAlias

from pydantic import model_validator

from pvdesigner.base.errors import InputError
from pvdesigner.project.fields import Section, setting

MAX_EVALUATIONS = 10_000_000

Objective: TypeAlias = Literal[
    "energy",
    "p90-energy",
    "winter-energy",
    "specific-yield",
    "capacity",
    "cost",
    "lcoe",
    "npv",
    "irr",
    "equity-npv",
    "equity-irr",
    "income",
    "own-use",
    "land",
]
OBJECTIVE_KEYS = ("search.first_objective", "search.second_objective")
INCIDENT_OBJECTIVES = ("energy", "winter-energy", "cost", "land")
_OBJECTIVES = {
    "energy": "Most yearly yield",
    "p90-energy": "Highest P90 energy",
    "winter-energy": "Most winter yield",
    "specific-yield": "Highest specific yield",
    "capacity": "Most capacity",
    "cost": "Lowest cost",
    "lcoe": "Lowest LCOE",
    "npv": "Highest NPV",
    "irr": "Highest IRR",
    "equity-npv": "Highest NPV for the owner",
    "equity-irr": "Highest IRR for the owner",
    "income": "Most income",
    "own-use": "Most own use",
    "land": "Least land used",
}
_TUNED = {"search.textbook": (False,)}


def _operator(default: float, algorithm: str, label: str, help: str, high: float) -> Any:
    when = {"search.algorithm": (algorithm,), **_TUNED}
    return setting(default, label, help, low=0, high=high, advanced=True, when=when)


class Search(Section):
    first_objective: Objective = setting(
        "energy", "First objective", "Plotted upward.", choices=_OBJECTIVES
    )
    second_objective: Objective = setting(
        "cost", "Second objective", "Plotted to the right.", choices=_OBJECTIVES
    )
    algorithm: Literal["nsga2", "gde3", "reference"] = setting(
        "nsga2",
        "Algorithm",
        "NSGA-II and GDE3 evolve a population. The reference search is deterministic and gives "
        "the best known front.",
        choices={"nsga2": "NSGA-II", "gde3": "GDE3", "reference": "Reference"},
    )
    evaluations: int | Literal["auto"] = setting(
        "auto",
        "Designs to try",
        "How many designs a run scores. With “auto” it ends when its front has stopped improving.",
        low=4,
        high=MAX_EVALUATIONS,
        choices={"auto": "until the front stops improving"},
    )
    population: int = setting(
        100, "Population", "Designs in each generation.", low=4, high=2000, when=_TUNED
    )
    seed: int = setting(1, "Seed", "The same seed repeats a run exactly.", low=0, high=2**32 - 1)
    textbook: bool = setting(
        False,
        "Textbook settings",
        "Run the algorithms as Ibrahim et al. did: population 100, a uniform random start, their "
        "operator settings and no repair.",
    )
    repair: bool = setting(
        True,
        "Repair designs",
        "Move each new design to the nearest one that fits the field before scoring it.",
        advanced=True,
        when=_TUNED,
    )
    crossover_probability: float = _operator(
        0.9, "nsga2", "Crossover probability", "The chance that two parents are crossed.", 1
    )
    crossover_index: float = _operator(
        15.0, "nsga2", "Crossover index", "Higher keeps children nearer to their parents.", 1000
    )
    mutation_probability: float = _operator(
        0.2, "nsga2", "Mutation probability", "The chance that each variable is mutated.", 1
    )
    mutation_index: float = _operator(
        20.0, "nsga2", "Mutation index", "Higher makes mutations smaller.", 1000
    )
    scale_factor: float = _operator(
        0.5, "gde3", "Scale factor F", "The weight of the difference between two members.", 2
    )
    crossover_rate: float = _operator(
        0.5, "gde3", "Crossover rate CR", "The chance that each variable is the mutant's.", 1
    )

    @model_validator(mode="after")
    def _two_objectives(self) -> Self:
        if self.first_objective == self.second_objective:
            raise InputError(
                f"both objectives are “{self.first_objective}”. Choose two different ones.",
                "search.second_objective",
            )
        return self


class Compare(Section):
    runs: int = setting(
        20, "Runs", "Independent runs of each algorithm, each with its own seed.", low=2, high=1000
    )
    evaluations: int = setting(
        10_000, "Evaluations", "How many designs each run scores.", low=4, high=MAX_EVALUATIONS
    )
