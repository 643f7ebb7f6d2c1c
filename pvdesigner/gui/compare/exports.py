"""The tables behind the Compare tab's charts. Hypervolumes are in their natural unit."""

import numpy as np

from pvdesigner.base.arrays import Columns, join
from pvdesigner.studies.comparison.result import AlgorithmRuns, Comparison

PLACES = ("best", "median", "worst")
_QUANTILES = ("minimum", "lower_quartile", "median", "upper_quartile", "maximum")


def _with_runs(comparison: Comparison) -> list[tuple[str, AlgorithmRuns]]:
    return [(name, sample) for name, sample in comparison.algorithms.items() if sample.runs]


def _labelled(columns: Columns, **labels: object) -> Columns:
    count = len(next(iter(columns.values())))
    return {name: np.full(count, label) for name, label in labels.items()} | columns


def statistics_table(comparison: Comparison) -> Columns:
    """Return a row for each algorithm."""
    test = comparison.test
    shared = {
        "best_hypervolume": comparison.best_hypervolume,
        "unit": comparison.unit,
        "p_value": test and test.p_value,
        "effect_size": test and test.effect_size,
        "verdict": comparison.verdict,
    }
    rows = [
        {"algorithm": name, "runs": len(sample.runs), **sample.statistics, **shared}
        for name, sample in _with_runs(comparison)
    ]
    return {column: np.array([row[column] for row in rows]) for column in rows[0]}


def convergence_table(comparison: Comparison) -> Columns:
    """Return the hypervolume's spread after each number of evaluations."""
    tables = []
    for name, sample in _with_runs(comparison):
        evaluations, quantiles = sample.curve()
        columns = {"evaluations": evaluations, **dict(zip(_QUANTILES, quantiles, strict=True))}
        tables.append(_labelled(columns, algorithm=name))
    return join(*tables)


def fronts_table(comparison: Comparison) -> Columns:
    """Return the designs of each algorithm's best, median and worst run."""
    runs = [(n, p, getattr(sample, p)) for n, sample in _with_runs(comparison) for p in PLACES]
    table = join(*(_labelled(run.front, algorithm=n, run=p, seed=run.seed) for n, p, run in runs))
    del table["violation"]
    return table
