"""The genetic algorithm of Sossan et al., on pymoo, kept feasible by scaling each child."""

from typing import Any

import numpy as np
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.evaluator import Evaluator
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem as PymooProblem
from pymoo.core.termination import NoTermination
from pymoo.operators.crossover.ux import UniformCrossover
from pymoo.problems.static import StaticProblem

from pvdesigner.base.arrays import Array
from pvdesigner.studies.hosting.model.problem import Problem, SiteVariables
from pvdesigner.studies.hosting.model.survey import Task
from pvdesigner.studies.hosting.search.watch import Watch

_CROSSOVER_PROBABILITY = 0.5
_MOST_GROWTH = 1.1
_GENERATIONS_BETWEEN_AUDITS = 25


def evolve(watch: Watch, start: SiteVariables, plane_count: int) -> Task[SiteVariables]:
    """Improve on ``start``, giving each free site any of the first ``plane_count`` planes."""
    grid, problem, settings = watch.grid, watch.grid.problem, watch.grid.problem.settings
    best = yield from _made_feasible(watch, start)
    mutation = _SiteMutation(problem, plane_count)
    random = np.random.default_rng(settings.seed)
    first = [best, *(mutation.mutated(best, random) for _ in range(settings.population - 1))]
    genome = PymooProblem(n_var=len(start.plane), n_obj=1, xl=0, xu=2 * len(problem.planes))
    algorithm = GA(
        pop_size=settings.population,
        sampling=np.array([_encode(problem, layout) for layout in first]),
        crossover=UniformCrossover(prob=_CROSSOVER_PROBABILITY),
        mutation=mutation,
        eliminate_duplicates=False,
    )
    algorithm.setup(genome, termination=NoTermination(), seed=settings.seed)
    without_pv = grid.solve(grid.no_pv, watch.steps)[1]
    for generation in range(1, settings.generations + 1):
        children, layouts = algorithm.ask(), []
        for genes in children.get("X"):
            layouts.append(_repaired(watch, without_pv, _decode(problem, genes)))
            yield None
        children.set("X", np.array([_encode(problem, layout) for layout in layouts]))
        losses = np.array([[-grid.energy_mwh(problem.mix(layout))] for layout in layouts])
        Evaluator().eval(StaticProblem(genome, F=losses), children)
        algorithm.tell(infills=children)
        leader = _decode(problem, algorithm.opt[0].X)
        if generation % _GENERATIONS_BETWEEN_AUDITS == 0 or generation == settings.generations:
            leader = yield from _made_feasible(watch, leader)
            best = max(best, leader, key=lambda layout: grid.energy_mwh(problem.mix(layout)))
            without_pv = grid.solve(grid.no_pv, watch.steps)[1]
        yield problem.mix(leader)
    return best


def _encode(problem: Problem, layout: SiteVariables) -> Array:
    """One gene a site, so that crossover keeps a capacity with its plane."""
    return 2 * layout.plane + layout.capacity_mwp / problem.site_cap_mwp


def _decode(problem: Problem, genes: Array) -> SiteVariables:
    plane, share = np.divmod(genes, 2)
    return SiteVariables(plane.astype(int), np.minimum(share, 1) * problem.site_cap_mwp)


def _scaled(problem: Problem, layout: SiteVariables, by_bus: Array) -> SiteVariables:
    return SiteVariables(layout.plane, layout.capacity_mwp * by_bus[problem.site_row])


def _made_feasible(watch: Watch, layout: SiteVariables) -> Task[SiteVariables]:
    problem = watch.grid.problem
    return _scaled(problem, layout, (yield from watch.fit_everywhere(problem.mix(layout))))


def _repaired(watch: Watch, without_pv: Array, layout: SiteVariables) -> SiteVariables:
    """Scale a layout to the nearest limit, estimated by a secant from the flow without PV."""
    grid, problem = watch.grid, watch.grid.problem
    layout = _scaled(problem, layout, watch.within_stations(problem.mix(layout)))
    part = slice(grid.sections.stop)
    rise = (grid.solve(problem.mix(layout), watch.steps)[1] - without_pv)[:, part]
    used = rise / np.maximum(-without_pv[:, part], 1e-7)
    scale = 1 / max(used.max(), 1 / _MOST_GROWTH)
    layout = SiteVariables(
        layout.plane, np.minimum(layout.capacity_mwp * scale, problem.site_cap_mwp)
    )
    return _scaled(problem, layout, watch.within_stations(problem.mix(layout)))


class _SiteMutation(Mutation):
    def __init__(self, problem: Problem, plane_count: int) -> None:
        super().__init__()
        self._problem, self._plane_count = problem, plane_count

    def _do(self, problem: Any, X: Array, *, random_state: Any, **_: Any) -> Array:
        layouts = (self.mutated(_decode(self._problem, genes), random_state) for genes in X)
        return np.array([_encode(self._problem, layout) for layout in layouts])

    def mutated(self, layout: SiteVariables, random: np.random.Generator) -> SiteVariables:
        """Resize a few sites, and turn some of them: at random, or like another site."""
        caps_mwp = self._problem.site_cap_mwp
        plane, capacity_mwp = layout.plane.copy(), layout.capacity_mwp.copy()
        count = min(random.geometric(1 / max(2, len(plane) / 50)), len(plane))
        sites = random.choice(len(plane), count, replace=False)
        # Caps can be far above what the network takes, so steps follow the sizes in use.
        step_mwp = np.minimum(caps_mwp[sites], 1.5 * capacity_mwp.max()) / 2
        capacity_mwp[sites] += random.normal(size=count) * step_mwp
        options = [plane[sites], random.integers(self._plane_count, size=count)]
        options.append(random.choice(plane, count))
        plane[sites] = np.choose(random.integers(3, size=count), options)
        is_allowed = self._problem.is_free & (plane < self._plane_count)
        plane = np.where(is_allowed, plane, layout.plane)
        return SiteVariables(plane, np.clip(capacity_mwp, 0, caps_mwp))
