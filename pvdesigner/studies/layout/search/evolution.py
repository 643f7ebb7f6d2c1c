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
_BRED_SHARE = 0.4
"""On a stepped plot only this share of the generations is bred. The rest polish the front."""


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
    size = min(settings.population, settings.evaluations)
    total = settings.evaluations // size
    settled = study.layout.mounting.settled(study.freedoms) if settings.repair else set()
    encoding = Encoding(study.variables, leave_out=settled)
    margin = _OVERSHOOT * settings.repair
    problem = Problem(
        n_var=max(len(encoding.axes), 1), n_obj=2, n_ieq_constr=1, xl=-margin, xu=1 + margin
    )
    algorithm = _algorithm(settings, size)
    algorithm.setup(problem, termination=NoTermination(), seed=settings.seed)
    selection = algorithm.mating.selection = _RecordedSelection(algorithm.mating.selection)

    polisher = Polisher(study, settings.seed)
    polishes = settings.repair and study.layout.land.is_stepped

    front: Columns = {}
    ranked: Columns = {}
    for number in range(1, total + 1):
        if polishes and number > _BRED_SHARE * total and len(front.get("feasible", ())):
            scored = polisher.along(front, size)
            front = front_of(study, join(front, scored), _FRONT_PER_MEMBER * size)
            ranked = {**scored, "rank": _ranks(study, scored)}
            yield Generation(number, total, number * size, front, ranked)
            continue
        parents, offspring = algorithm.pop, algorithm.ask()
        points = offspring.get("X")
        scored = (_repaired if settings.repair else _as_bred)(study, encoding, points)
        table = np.column_stack(list(scored.values()))
        offspring.set(
            X=points, F=study.objective_values(scored), G=scored["violation"][:, None], row=table
        )
        algorithm.tell(infills=offspring)

        survivors = zip(scored.items(), algorithm.pop.get("row").T, strict=True)
        population = {name: values.astype(like.dtype) for (name, like), values in survivors}
        # The paper reports its last population. Otherwise no good design is forgotten.
        pool = population if settings.textbook else join(scored, front or scored)
        front = front_of(study, pool, _FRONT_PER_MEMBER * size)
        breeding = None
        if number > 1:
            # pymoo lists every mating's first offspring, and then every mating's second.
            bred_from = selection.matings[np.arange(len(offspring)) % len(selection.matings)]
            alive = set(map(id, algorithm.pop))
            survive = (
                np.array([id(one) in alive for one in side]) for side in (parents, offspring)
            )
            breeding = Breeding(ranked, scored, bred_from, *survive)
        ranked = {**population, "rank": _ranks(study, population)}
        yield Generation(number, total, number * size, front, ranked, breeding)
    if not len(front["feasible"]):
        raise study.nothing_fits(row(population, int(population["violation"].argmin())))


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


def _ranks(study: LayoutProblem, population: Columns) -> Array:
    feasible = population["feasible"]
    ranks = np.zeros(len(feasible), int)
    if feasible.any():
        objectives = study.objective_values(population)[feasible]
        ranks[feasible] = NonDominatedSorting().do(objectives, return_rank=True)[1] + 1
    return ranks
