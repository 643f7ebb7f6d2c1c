"""Both cases by sequential LP, with one orientation for each site."""

from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from pvdesigner.base.arrays import Array
from pvdesigner.studies.hosting.model.problem import Problem, SiteVariables
from pvdesigner.studies.hosting.model.survey import Task
from pvdesigner.studies.hosting.search.sequential import SequentialLp
from pvdesigner.studies.hosting.search.solver import in_background

_GOOD_GAP = 0.003
_MILP_ROUNDS = 3
_MOST_INTEGERS = 3000
_MILP_OPTIONS = {"mip_rel_gap": _GOOD_GAP, "node_limit": 200, "time_limit": 30}


class Assignment(NamedTuple):
    layout: SiteVariables
    bound_mwh: float | None = None
    """The most energy that the linearised limits would allow any layout."""


def solve_conventional(search: SequentialLp) -> Task[Assignment]:
    problem = search.grid.problem
    mix = yield from search.explore(problem.mix(problem.full))
    return Assignment(problem.fill(problem.site_plane, mix))


def solve_optimized(search: SequentialLp, conventional: SiteVariables) -> Task[Assignment]:
    """Let each bus split its capacity freely among the planes, then give each site one."""
    grid, problem = search.grid, search.grid.problem

    def energy_mwh(layout: SiteVariables) -> float:
        return grid.energy_mwh(problem.mix(layout))

    if not problem.is_free.any():
        return Assignment(conventional, energy_mwh(conventional))
    relaxed = yield from search.explore(problem.ceiling(), problem.mix(conventional))
    bound_mwh = grid.energy_mwh(relaxed)
    rounded = yield from _size(search, _round(problem, relaxed, grid.period.yield_mwh_mwp), relaxed)
    best = max(conventional, rounded, key=energy_mwh)
    for _ in range(_MILP_ROUNDS):
        if energy_mwh(best) >= bound_mwh * (1 - _GOOD_GAP):
            break
        if (chosen := (yield from _choose_planes(search))) is None:
            break
        plane, mix, milp_bound_mwh = chosen
        bound_mwh = min(grid.energy_mwh(relaxed), milp_bound_mwh)
        sized = yield from _size(search, plane, mix)
        best = max(best, sized, key=energy_mwh)
        if energy_mwh(best) >= grid.energy_mwh(mix) * (1 - _GOOD_GAP):
            break  # The AC flow bore the MILP out, so it would choose the same again.
    return Assignment(best, max(bound_mwh, energy_mwh(best)))


def _size(search: SequentialLp, plane: Array, start: Array) -> Task[SiteVariables]:
    """Find the best capacities for sites whose planes are settled."""
    problem = search.grid.problem
    ceiling = problem.mix(SiteVariables(plane, problem.site_cap_mwp))
    return problem.fill(plane, (yield from search.climb(ceiling, np.minimum(start, ceiling))))


def _round(problem: Problem, mix: Array, yield_mwh_mwp: Array) -> Array:
    """Give each site, largest first, the plane on which it would carry most of the mix's energy."""
    left, plane = mix[:, : problem.free_planes].copy(), problem.site_plane.copy()
    yield_mwh_mwp = yield_mwh_mwp[: problem.free_planes]
    for site in problem.sites_by_cap[problem.is_free[problem.sites_by_cap]]:
        wanted, cap_mwp = left[problem.site_row[site]], problem.site_cap_mwp[site]
        plane[site] = chosen = (np.minimum(wanted, cap_mwp) * yield_mwh_mwp).argmax()
        wanted[chosen] = max(wanted[chosen] - cap_mwp, 0)
    return plane


def _choose_planes(search: SequentialLp) -> Task[tuple[Array, Array, float] | None]:
    """Return the MILP's planes, mix and bound, or None if it is too large or finds nothing.

    Equal sites at a bus are interchangeable, so the integers count how many take each plane.
    """
    grid, problem = search.grid, search.grid.problem
    free = np.flatnonzero(problem.is_free)
    groups, group_of, sizes = np.unique(
        np.column_stack([problem.site_row, problem.site_cap_mwp])[free],
        axis=0,
        return_inverse=True,
        return_counts=True,
    )
    plane_count, ceiling = problem.free_planes, problem.ceiling()
    integers = len(groups) * plane_count
    if integers > _MOST_INTEGERS or search.is_screened:
        return None
    buses, planes = np.nonzero(ceiling)
    cells, is_free = len(buses), planes < plane_count
    limits = search.cuts.constraints()
    rows = np.unique(groups[:, 0], return_inverse=True)[1]
    caps = sparse.coo_array((groups[:, 1], (rows, np.arange(len(groups)))))
    free_cells = sparse.eye_array(cells, format="csr")[np.flatnonzero(is_free)]
    matrix = sparse.block_array(
        [
            [limits.matrix(buses, planes), None],
            [free_cells, -sparse.kron(caps, sparse.eye_array(plane_count))],
            [None, sparse.kron(sparse.eye_array(len(groups)), np.ones((1, plane_count)))],
        ]
    )
    room = np.concatenate([limits.room, np.zeros(is_free.sum()), sizes])
    most = np.append(np.where(is_free, np.inf, ceiling[buses, planes]), np.full(integers, np.inf))
    scale = grid.period.yield_mwh_mwp.max()
    solution = yield from in_background(
        partial(
            milp,
            np.concatenate([-grid.period.yield_mwh_mwp[planes] / scale, np.zeros(integers)]),
            integrality=np.repeat([0, 1], [cells, integers]),
            bounds=Bounds(0, most),
            constraints=LinearConstraint(matrix, ub=room),
            options=dict(_MILP_OPTIONS),
        )
    )
    if solution.x is None:
        return None
    plane = problem.site_plane.copy()
    for group, counts in enumerate(solution.x[cells:].round().astype(int).reshape(len(groups), -1)):
        sites = free[group_of.ravel() == group][: counts.sum()]
        plane[sites] = np.repeat(np.arange(plane_count), counts)
    mix = grid.no_pv.copy()
    mix[buses, planes] = np.maximum(solution.x[:cells], 0)
    return plane, mix, -solution.mip_dual_bound * scale
