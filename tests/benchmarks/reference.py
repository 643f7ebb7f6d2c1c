"""The reference search: its speed against stock pymoo, and its quality on random projects."""

from collections import deque

import numpy as np
from pymoo.algorithms.moo.gde3 import GDE3
from pymoo.core.problem import Problem
from pymoo.operators.sampling.rnd import FloatRandomSampling
from pymoo.optimize import minimize

import pvdesigner
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.studies.layout.search.reference import best_known_front
from pvdesigner.studies.layout.search.runs import search_member
from tests.benchmarks.measure import cpu_s, fastest_s
from tests.studies.layout.random_projects import random_project, shortfall
from tests.studies.layout.toronto import BEST_HYPERVOLUME, hypervolume

EVALUATIONS = 100_000


class Stock(Problem):
    """The layout problem as anyone would hand it to pymoo, scored by the same fast kernel."""

    def __init__(self, study):
        low, high = np.array([(v.low, v.high) for v in study.variables], float).T
        super().__init__(n_var=len(low), n_obj=2, n_ieq_constr=1, xl=low, xu=high)
        self.study = study

    def _evaluate(self, x, out, *args, **kwargs):
        designs = {v.name: values for v, values in zip(self.study.variables, x.T, strict=True)}
        scored = self.study.evaluate(designs | {"rows": np.rint(designs["rows"])})
        out["F"], out["G"] = self.study.objective_values(scored), scored["violation"]


def speed():
    project = pvdesigner.load_project("toronto")
    own_s = fastest_s(lambda: pvdesigner.optimize(project, "reference"))
    stock = GDE3(100, variant="DE/rand/1/bin", F=0.5, CR=0.9, sampling=FloatRandomSampling())
    problem = Stock(LayoutProblem(project))
    peer_s = cpu_s(lambda: minimize(problem, stock, ("n_eval", EVALUATIONS), seed=1))
    front = pvdesigner.optimize(project, "reference")
    print(f"Reference: {1e3 * own_s:.0f} ms. Stock GDE3: {peer_s:.2f} s.")
    print(f"Ratio: {peer_s / own_s:.0f} (target: at least 50)")
    print(f"Hypervolume: {hypervolume(front) / BEST_HYPERVOLUME:.2%} (target: at least 99.9 %)")
    print(f"Top: {front.energy_mwh.max():.3f} MWh (target: at least 100.22)")


def quality():
    print(f"The most by which a run of {EVALUATIONS:,} evaluations beats it (at most 0.1 %):")
    for seed in range(100, 110):
        project, gaps = random_project(seed), []
        front = best_known_front(LayoutProblem(project))
        for algorithm in ("nsga2", "gde3"):
            options = {"search.algorithm": algorithm, "search.evaluations": EVALUATIONS}
            study = LayoutProblem(project.with_values(options))
            gaps.append(shortfall(study, front, deque(search_member(study), maxlen=1)[0].front))
        goals = " and ".join(goal.name for goal in study.objectives)
        print(f"  {seed}, {project.model.kind}, {goals}: {max(gaps):.3%}", flush=True)


if __name__ == "__main__":
    speed()
    quality()
