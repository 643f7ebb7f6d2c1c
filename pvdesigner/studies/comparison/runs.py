"""Run both algorithms on the same seeds, here or on any executor."""

from collections.abc import Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, wait
from dataclasses import replace
from typing import Any

import numpy as np

from pvdesigner.base.arrays import take
from pvdesigner.base.errors import InputError
from pvdesigner.project.model import Project
from pvdesigner.studies.comparison.result import ALGORITHMS, AlgorithmRuns, Comparison, Run
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.studies.layout.search.evolution import evolve
from pvdesigner.studies.layout.search.hypervolume import HypervolumeIndicator
from pvdesigner.studies.layout.search.reference import reference_search

_CHECKPOINTS = 100
_POLL_S = 0.05
_stop_event: Any = None  # Set in the processes of our own pool.


def watch_for_stop(event: Any) -> None:
    """Make this process give up its run once ``event`` is set."""
    global _stop_event
    _stop_event = event


def compare(project: Project, executor: Executor | None = None) -> Iterator[Comparison]:
    """Yield the comparison as it grows. The last one does not depend on the executor."""
    study = LayoutProblem(project)
    study.check_room()
    none = {name: AlgorithmRuns(label, ()) for name, label in ALGORITHMS.items()}
    for reference in reference_search(study):
        indicator = HypervolumeIndicator.of(study, reference.front)
        latest = Comparison(none, project.compare.runs, indicator, study.warnings)
        yield latest

    seeds = [(project.search.seed + offset) % 2**32 for offset in range(project.compare.runs)]
    tasks = [(name, seed) for seed in seeds for name in ALGORITHMS]
    light = replace(indicator, best_front=take(indicator.best_front, slice(0)))
    done: dict[tuple[str, int], Run] = {}
    outcomes = _outcomes(project, tasks, light, executor)
    try:
        for outcome in outcomes:
            if outcome is not None:
                done[outcome[0]] = outcome[1]
                samples = {
                    name: AlgorithmRuns(
                        label, tuple(done[name, s] for s in seeds if (name, s) in done)
                    )
                    for name, label in ALGORITHMS.items()
                }
                latest = replace(latest, algorithms=samples)
            yield latest
    finally:
        outcomes.close()


def _outcomes(
    project: Project,
    tasks: list[tuple[str, int]],
    indicator: HypervolumeIndicator,
    executor: Executor | None,
) -> Generator[tuple[tuple[str, int], Run] | None, None, None]:
    """Yield each task with its run, and None in between, so that the caller can stop."""
    if executor is None:
        for task in tasks:
            for run in _steps(project, *task, indicator):
                yield None if run is None else (task, run)
        return
    pending = {executor.submit(_run, project, *task, indicator): task for task in tasks}
    try:
        while pending:
            for future in wait(pending, _POLL_S, FIRST_COMPLETED).done:
                yield pending.pop(future), future.result()
            yield None
    finally:
        for future in pending:
            future.cancel()


def _run(project: Project, algorithm: str, seed: int, indicator: HypervolumeIndicator) -> Run:
    for run in _steps(project, algorithm, seed, indicator):
        if run is not None:
            return run
        if _stop_event is not None and _stop_event.is_set():
            break
    raise InterruptedError("The comparison was stopped.")


def _steps(
    project: Project, algorithm: str, seed: int, indicator: HypervolumeIndicator
) -> Iterator[Run | None]:
    """Yield None after each generation, and then the run."""
    settings = {"algorithm": algorithm, "seed": seed, "evaluations": project.compare.evaluations}
    study = LayoutProblem(project.with_values({f"search.{k}": v for k, v in settings.items()}))
    evaluations, history = [], []
    try:
        for generation in evolve(study):
            to_go = generation.total - generation.number
            if generation.number == 1 or to_go % -(-generation.total // _CHECKPOINTS) == 0:
                evaluations.append(generation.evaluations)
                history.append(indicator.hypervolume(generation.front))
            yield None
    except InputError:  # A run that finds nothing feasible scores zero; that is a result too.
        if not history:
            raise
    yield Run(seed, np.array(evaluations), np.array(history), generation.front)
