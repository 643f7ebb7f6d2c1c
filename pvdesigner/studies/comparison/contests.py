"""The settings of ``search`` in which the two runs of a race may differ."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Contest:
    values: tuple[Any, ...]
    """The first two are the usual pair."""
    algorithm: str = ""
    """The one that has this setting, if both do not."""
    is_in_textbook: bool = True


CONTESTS = {
    "algorithm": Contest(("nsga2", "gde3"), is_in_textbook=False),
    "population": Contest((10, 100, 20, 50, 200)),
    "seed": Contest((1, 2, 3, 4, 5), is_in_textbook=False),
    "repair": Contest((False, True)),
    "crossover_probability": Contest((0.0, 0.9, 0.3, 0.6, 1.0), "nsga2"),
    "mutation_probability": Contest((0.0, 0.2, 0.05, 0.5, 1.0), "nsga2"),
    "scale_factor": Contest((0.1, 0.5, 0.9, 1.5), "gde3"),
    "crossover_rate": Contest((0.1, 0.9, 0.5), "gde3"),
}
