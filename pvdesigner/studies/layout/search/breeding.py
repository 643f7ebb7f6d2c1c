"""Drive pymoo's NSGA-II or GDE3, and record what its operators did."""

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

from pvdesigner.base.arrays import Array, Columns, count
from pvdesigner.project.search import Search
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.studies.layout.search.encoding import Encoding
from pvdesigner.studies.layout.search.generation import Breeding

Config.warnings["not_compiled"] = False  # It would be printed among the results.

# The best designs lie on bounds, which the operators approach but never reach. With repair they
# may step this far outside, and land on the bound.
_OVERSHOOT = 0.05


class _RecordedSelection(Selection):
    """Chooses parents as another selection does, and remembers its last choice."""

    def __init__(self, selection: Selection) -> None:
        super().__init__()
        self._selection = selection
        self.matings = np.empty((0, 0), int)

    def _do(self, *arguments: Any, **options: Any) -> Array:
        self.matings = self._selection.do(*arguments, to_pop=False, **options)
        return self.matings


class _RecordedSurvival(RankAndCrowding):
    """Ranks and crowds as usual, and leaves no figure from an earlier generation on a contender."""

    def do(self, problem: Problem, pop: Any, *arguments: Any, **options: Any) -> Any:
        self.contenders = pop
        for contender in pop:
            contender.data.update(rank=None, crowding=None)
        return super().do(problem, pop, *arguments, **options)


class Breeder:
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
        self._halfway = np.empty((0, axes))
        self._watch_halfway(algorithm.mating)
        self.survivors: Columns = {}
        self._ranked: Columns = {}

    def _watch_halfway(self, mating: Any) -> None:
        """Keep what passes from the first operator to the second: a blend, or a donor vector."""
        if hasattr(mating, "de_repair"):
            keep_in_bounds = mating.de_repair

            def record_donors(*arguments: Any, **options: Any) -> Array:
                self._halfway = keep_in_bounds(*arguments, **options)
                return self._halfway

            mating.de_repair = record_donors
        else:
            mutate = mating.mutation

            def record_blends(problem: Problem, crossed: Any, **options: Any) -> Any:
                self._halfway = crossed.get("X")
                return mutate(problem, crossed, **options)

            mating.mutation = record_blends

    def step(self) -> tuple[Columns, Columns, Breeding | None]:
        """Return the scored offspring, the ranked population that follows, and how it came."""
        study, algorithm = self._study, self._algorithm
        parents, offspring = algorithm.pop, algorithm.ask()
        points = offspring.get("X")
        bred = self._encoding.decode(points)
        scored = self._score(study, self._encoding, points)
        table = np.column_stack(list(scored.values()))
        violation = scored["violation"][:, None]
        offspring.set(
            X=points, F=study.objective_values(scored), G=violation, CV=violation, row=table
        )
        algorithm.tell(infills=offspring)

        kept = zip(scored.items(), algorithm.pop.get("row").T, strict=True)
        self.survivors = {name: values.astype(like.dtype) for (name, like), values in kept}
        breeding = self._record([*parents, *offspring], bred, scored) if self._ranked else None
        self._ranked = ranked(study, self.survivors)
        return scored, self._ranked, breeding

    def _record(self, everyone: list[Any], bred: Columns, scored: Columns) -> Breeding:
        """``everyone`` is pymoo's parents, and then its offspring."""
        algorithm, size, matings = self._algorithm, count(scored), self._selection.matings
        alive, sorted_ = (set(map(id, it)) for it in (algorithm.pop, algorithm.survival.contenders))
        contends = np.array([id(one) in sorted_ for one in everyone])
        survives = np.array([id(one) in alive for one in everyone])
        rank, crowding = (
            np.where(contends, np.array([one.data.get(name) for one in everyone], float), np.nan)
            for name in ("rank", "crowding")
        )
        return Breeding(
            parents=self._ranked,
            offspring=scored,
            # pymoo lists every mating's first offspring, and then every mating's second.
            bred_from=matings[np.arange(size) % len(matings)],
            parents_survive=survives[:-size],
            offspring_survive=survives[-size:],
            halfway=self._encoding.decode(self._halfway[:size]),
            unrepaired=bred,
            contends=contends,
            rank=np.nan_to_num(rank + 1).astype(int),
            crowding=crowding,
        )


def _algorithm(settings: Search, size: int) -> Any:
    common = {
        "pop_size": size,
        "sampling": FloatRandomSampling() if settings.textbook else LHS(criterion=None),
        "survival": _RecordedSurvival(crowding_func="cd" if settings.textbook else "pcd"),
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


def ranked(study: LayoutProblem, population: Columns) -> Columns:
    feasible = population["feasible"]
    ranks = np.zeros(len(feasible), int)
    if feasible.any():
        objectives = study.objective_values(population)[feasible]
        ranks[feasible] = NonDominatedSorting().do(objectives, return_rank=True)[1] + 1
    return {**population, "rank": ranks}
