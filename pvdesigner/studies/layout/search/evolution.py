"""Drive pymoo's NSGA-II or GDE3, one generation at a time."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from pymoo.algorithms.moo.gde3 import GDE3
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.config import Config
from pymoo.core.problem import Problem
from pymoo.core.selection import Selection
from pymoo.core.termination import NoTermination
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.operators.sampling.lhs import LHS
from pymoo.operators.sampling.rnd import FloatRandomSampling
from pymoo.operators.survival.rank_and_crowding import RankAndCrowding
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting

from pvdesigner.base.arrays import Array, Columns, join, row
from pvdesigner.project.search import Search
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.studies.layout.search.encoding import Encoding
from pvdesigner.studies.layout.search.generation import Breeding, Generation
from pvdesigner.studies.layout.search.polishing import Polisher, front_of
from pvdesigner.studies.layout.search.schedule import Schedule, Task

Config.warnings["not_compiled"] = False  # It would be printed among the results.

_TEXTBOOK = {
    "population": 100,
    "repair": False,
    "crossover_probability": 0.9,
    "crossover_index": 20.0,
    "mutation_probability": 1 / 6,
    "mutation_index": 20.0,
    "scale_factor": 0.5,
    "crossover_rate": 0.9,
}
# The best designs lie on bounds, which the operators approach but never reach. With repair they
# may step this far outside, and land on the bound.
_OVERSHOOT = 0.05
_FRONT_PER_MEMBER = 2


class _RecordedSelection(Selection):
    """Chooses parents as another selection does, and remembers its last choice."""

    def __init__(self, selection: Selection) -> None:
        super().__init__()
        self._selection = selection
        self.matings = np.empty((0, 0), int)

    def _do(self, *arguments: Any, **options: Any) -> Array:
        self.matings = self._selection.do(*arguments, to_pop=False, **options)
        return self.matings


def evolve(study: LayoutProblem, settings: Search | None = None) -> Iterator[Generation]:
    """Yield each generation. The same project, seed included, gives the same ones."""
    settings = settings or study.project.search
    if settings.textbook:
        settings = settings.model_copy(update=_TEXTBOOK)
    schedule = Schedule(settings, polishes=settings.repair and study.layout.land.is_stepped)
    size = schedule.size
    breeder, polisher = _Breeder(study, settings, size), Polisher(study, settings.seed)

    front: Columns = {}
    task: Task | None = Task.BREED
    number = 0
    while task:
        number += 1
        if task is Task.BREED:
            scored, population, breeding = breeder.step()
        else:
            scored = polisher.along(front, size)
            population, breeding = _ranked(study, scored), None
        # The paper reports its last population. Otherwise no good design is forgotten.
        pool = breeder.survivors if settings.textbook else join(scored, front or scored)
        front = front_of(study, pool, _FRONT_PER_MEMBER * size)
        task = schedule.after(number, study.objective_values(front))
        total = schedule.total if task else number
        yield Generation(
            number, total, number * size, front, population, breeding, schedule.open_ended
        )
    if not len(front["feasible"]):
        survivors = breeder.survivors
        raise study.nothing_fits(row(survivors, int(survivors["violation"].argmin())))


class _Breeder:
    """Asks pymoo for offspring, scores them, and tells it the scores."""

    def __init__(self, study: LayoutProblem, settings: Search, size: int) -> None:
        self._study, self._score = study, _repaired if settings.repair else _as_bred
        settled = study.layout.mounting.settled(study.freedoms) if settings.repair else set()
        self._encoding = Encoding(study.variables, leave_out=settled)
        margin, axes = _OVERSHOOT * settings.repair, max(len(self._encoding.axes), 1)
        problem = Problem(n_var=axes, n_obj=2, n_ieq_constr=1, xl=-margin, xu=1 + margin)
        algorithm = self._algorithm = _algorithm(settings, size)
        algorithm.setup(problem, termination=NoTermination(), seed=settings.seed)
        self._selection = _RecordedSelection(algorithm.mating.selection)
        algorithm.mating.selection = self._selection
        self.survivors: Columns = {}
        self._ranked: Columns = {}

    def step(self) -> tuple[Columns, Columns, Breeding | None]:
        """Return the scored offspring, the ranked population that follows, and how it came."""
        study, algorithm = self._study, self._algorithm
        parents, offspring = algorithm.pop, algorithm.ask()
        points = offspring.get("X")
        scored = self._score(study, self._encoding, points)
        table = np.column_stack(list(scored.values()))
        offspring.set(
            X=points, F=study.objective_values(scored), G=scored["violation"][:, None], row=table
        )
        algorithm.tell(infills=offspring)

        kept = zip(scored.items(), algorithm.pop.get("row").T, strict=True)
        self.survivors = {name: values.astype(like.dtype) for (name, like), values in kept}
        breeding = None
        if self._ranked:
            # pymoo lists every mating's first offspring, and then every mating's second.
            matings = self._selection.matings
            bred_from = matings[np.arange(len(offspring)) % len(matings)]
            alive = set(map(id, algorithm.pop))
            survive = (
                np.array([id(one) in alive for one in side]) for side in (parents, offspring)
            )
            breeding = Breeding(self._ranked, scored, bred_from, *survive)
        self._ranked = _ranked(study, self.survivors)
        return scored, self._ranked, breeding


def _algorithm(settings: Search, size: int) -> Any:
    common = {
        "pop_size": size,
        "sampling": FloatRandomSampling() if settings.textbook else LHS(criterion=None),
        "survival": RankAndCrowding(crowding_func="cd" if settings.textbook else "pcd"),
    }
    if settings.algorithm == "gde3":
        rates = {"F": settings.scale_factor, "CR": settings.crossover_rate}
        return GDE3(variant="DE/rand/1/bin", gamma=None, **rates, **common)
    return NSGA2(
        crossover=SBX(prob=settings.crossover_probability, eta=settings.crossover_index),
        mutation=PM(prob=1.0, prob_var=settings.mutation_probability, eta=settings.mutation_index),
        eliminate_duplicates=False,
        **common,
    )


def _as_bred(study: LayoutProblem, encoding: Encoding, points: Array) -> Columns:
    designs = encoding.decode(points)
    designs |= {v.name: designs[v.name] % 360 for v in study.variables if v.bearing}
    return study.evaluate(designs)


def _repaired(study: LayoutProblem, encoding: Encoding, points: Array) -> Columns:
    """Score the repaired designs, and move ``points`` along the axes that repair changed."""
    decoded = encoding.decode(points)
    designs = study.try_out(decoded)
    before, after = encoding.encode(decoded), encoding.encode(designs)
    np.copyto(points[:, : after.shape[1]], after, where=np.abs(after - before) > 1e-12)
    return designs


def _ranked(study: LayoutProblem, population: Columns) -> Columns:
    feasible = population["feasible"]
    ranks = np.zeros(len(feasible), int)
    if feasible.any():
        objectives = study.objective_values(population)[feasible]
        ranks[feasible] = NonDominatedSorting().do(objectives, return_rank=True)[1] + 1
    return {**population, "rank": ranks}
