"""What the window and the report say of a comparison."""

from pvdesigner.gui.compare.charts import percent
from pvdesigner.gui.widgets.text import number
from pvdesigner.studies.comparison.result import ALGORITHMS, Comparison

_STATISTICS = {
    "mean": "Mean",
    "deviation": "Deviation",
    "minimum": "Worst",
    "lower_quartile": "1st quartile",
    "median": "Median",
    "upper_quartile": "3rd quartile",
    "maximum": "Best",
}
HYPERVOLUME = (
    "Each algorithm searches the Layout study's problem many times, from different random starts. "
    "A run's score is its hypervolume: the area between its front and a fixed, poor reference "
    "point. More is better."
)


def statistics(
    comparison: Comparison | None,
) -> tuple[list[str], list[list[str | float | None]], list[int | None]]:
    """Return a table's headers, rows and decimals."""
    headers = ["", "Runs", *(f"{label} (%)" for label in _STATISTICS.values())]
    rows = [_row(comparison, name) for name in ALGORITHMS]
    return headers, rows, [None, 0, *[3] * len(_STATISTICS)]


def _row(comparison: Comparison | None, name: str) -> list[str | float | None]:
    if comparison is None or not (sample := comparison.algorithms[name]).runs:
        return [ALGORITHMS[name], 0, *[None] * len(_STATISTICS)]
    shares = (float(percent(comparison, sample.statistics[key])) for key in _STATISTICS)
    return [sample.label, len(sample.runs), *shares]


def details(comparison: Comparison) -> str:
    point = zip(comparison.objectives, comparison.reference_point, strict=True)
    text = (
        f"100 % is the best known front's hypervolume, {number(comparison.best_hypervolume)} "
        f"{comparison.unit}, measured from "
        f"{' and '.join(number(value, None, objective.unit) for objective, value in point)}."
    )
    if (test := comparison.test) is None:
        return text
    p_value = f"< {number(0.0001)}" if test.p_value < 0.0001 else f"= {number(test.p_value, 4)}"
    return (
        f"Wilcoxon rank-sum test: p {p_value}. Effect size A = {number(test.effect_size, 2)}, the "
        f"chance that a run of NSGA-II beats a run of GDE3. {text}"
    )
