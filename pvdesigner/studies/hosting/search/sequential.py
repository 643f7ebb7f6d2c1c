"""Sequential linear programming: linearise the AC flow, solve an LP, and repeat."""

from functools import partial

import numpy as np
from scipy.optimize import linprog

from pvdesigner.base.arrays import Array
from pvdesigner.studies.hosting.model.grid import TOLERANCE, Grid
from pvdesigner.studies.hosting.model.survey import Task
from pvdesigner.studies.hosting.search.cuts import Cuts
from pvdesigner.studies.hosting.search.screening import newcomers, rough_capacities_mw
from pvdesigner.studies.hosting.search.solver import in_background
from pvdesigner.studies.hosting.search.watch import Watch

_PRECISION = 3e-4
_PATIENCE, _MOST_ROUNDS = 8, 80
_SHORT_PERIOD_STEPS = 100
_MOST_CELLS = 2500
_PRICED_PLANES = 2
_LP_LIMIT_S = 120
_MANY_BUSES, _FAR_CAPS = 150, 0.1
"""Buses are screened if there are more than this, and less than this share of the caps fits."""
_SCREENED_PRECISION, _WORTHWHILE_GAIN, _MOST_ADMISSIONS = 2e-3, 0.01, 12


class SequentialLp:
    """Keeps its cuts and watched steps from one climb to the next."""

    def __init__(self, grid: Grid) -> None:
        self.grid, self.watch, self.cuts = grid, Watch(grid), Cuts(grid)
        self.unsettled = False
        """Whether a climb ended before it converged. Its mix is feasible all the same."""
        self._gain = grid.period.yield_mwh_mwp / grid.period.yield_mwh_mwp.max()
        self._own_mw = rough_capacities_mw(grid) if self._needs_screening() else None
        self._profit = np.ones(grid.no_pv.shape)
        """What one more MWp in each cell would gain, at the last prices of a screened LP."""
        self._precision = _SCREENED_PRECISION if self.is_screened else _PRECISION
        if len(grid.period) <= _SHORT_PERIOD_STEPS and not self.is_screened:
            self.watch.add(grid.period.daylight)

    @property
    def is_screened(self) -> bool:
        return self._own_mw is not None

    def _needs_screening(self) -> bool:
        problem = self.grid.problem
        if len(problem.pv_buses) <= _MANY_BUSES:
            return False
        share = _FAR_CAPS * problem.mix(problem.full)
        share *= self.watch.within_stations(share / _FAR_CAPS)[:, None]
        return bool(self.grid.solve(share, self.watch.steps)[1].max() > TOLERANCE)

    def explore(self, ceiling: Array, start: Array | None = None) -> Task[Array]:
        """As ``climb``, but in a large network let the buses in a few at a time.

        ``start`` keeps the limits, if there is one.
        """
        if self._own_mw is None:
            return (yield from self.climb(ceiling, ceiling if start is None else start))
        best = self.grid.no_pv if start is None else start
        if best.any():  # The prices of another case say little about this one.
            self.cuts.buses = best.max(axis=1) > 0
            best = yield from self.climb(ceiling, best)
        size_mwp = np.minimum(self._own_mw, ceiling.max(axis=1)) + 1e-6 * self._own_mw
        for _ in range(_MOST_ADMISSIONS):
            in_use, before_mwh = best.max(axis=1) > 0, self.grid.energy_mwh(best)
            profit = (self._profit * (ceiling > 0)).max(axis=1)
            self.cuts.buses = in_use | newcomers(profit * size_mwp, in_use)
            best = yield from self.climb(ceiling, best)
            if self.grid.energy_mwh(best) <= before_mwh * (1 + _WORTHWHILE_GAIN):
                return best
        self.unsettled = True
        return best

    def climb(self, ceiling: Array, start: Array) -> Task[Array]:
        """Return a locally best mix under ``ceiling`` that holds at every step of the period."""
        ceiling = ceiling * self.cuts.buses[:, None]
        while True:
            start = start * (yield from self.watch.fit(start))[:, None]
            start = yield from self._climb_watched(ceiling, start)
            if (yield from self.watch.audit(start)):
                return start

    def _climb_watched(self, ceiling: Array, best: Array) -> Task[Array]:
        grid = self.grid
        anchor = self._linearise(best, best)
        # A large LP holds only the cells in use and, from its prices, the most promising others.
        is_large = np.count_nonzero(ceiling) > _MOST_CELLS or self.is_screened
        always = _top(ceiling * self._gain, 1) | (not is_large)
        offered = always | (best > 0)
        reach, promised_mwh, stalled_rounds = np.inf, np.inf, 0
        for number in range(_MOST_ROUNDS):
            solved = yield from self._solve(np.minimum(ceiling, anchor + reach) * offered)
            if solved is None:
                break
            proposal, profit = solved
            feasible = proposal * (yield from self.watch.fit(proposal))[:, None]
            enough_mwh = grid.energy_mwh(best) * (1 + self._precision)
            best = max(best, feasible, key=grid.energy_mwh)
            yield best
            proposed_mwh = grid.energy_mwh(proposal)
            if (
                proposed_mwh < grid.energy_mwh(best) * (1 - 10 * self._precision)
                and anchor is not best
            ):
                anchor = self._linearise(best, best)  # Cuts made far away shut out a feasible mix.
                offered |= best > 0
                continue
            if number > 0 and proposed_mwh <= enough_mwh:
                self.unsettled |= bool((proposal >= anchor + reach).any())
                return best
            # The cuts alone nearly always settle. If they stall, a trust region closes in.
            has_gained = grid.energy_mwh(best) > enough_mwh
            has_closed_in = has_gained or proposed_mwh < promised_mwh * (1 - self._precision)
            promised_mwh = min(promised_mwh, proposed_mwh)
            stalled_rounds = 0 if has_closed_in else stalled_rounds + 1
            if stalled_rounds >= _PATIENCE or (np.isfinite(reach) and not has_gained):
                reach = min(reach, best.max()) / 2
            profit *= (ceiling > 0) & ~offered
            promising = _top(profit, _PRICED_PLANES) & (profit > 0)
            offered = always | promising | (proposal > 0) | (anchor > 0)
            anchor = self._linearise(proposal, feasible)
        self.unsettled = True
        return best

    def _linearise(self, mix: Array, feasible: Array) -> Array:
        """Renew the cuts at ``mix`` or, if it is far outside the limits, nearer to ``feasible``."""
        steps = self.watch.steps
        self.cuts.update_stations(mix, steps)
        share = 1.0
        flow, excess = self.grid.solve(mix, steps)
        while excess[:, : self.grid.sections.stop].max() >= 1:
            mix, share = (mix + feasible) / 2, share / 2
            flow, excess = self.grid.solve(mix, steps)
        ahead = None
        if share < 1:
            behind = self.grid.solve(feasible, steps)[1]
            ahead = behind + np.maximum((excess - behind) / share, 0)
        self.cuts.update(mix, steps, flow, excess, ahead)
        return mix

    def _solve(self, ceiling: Array) -> Task[tuple[Array, Array] | None]:
        """Return the best mix within the cuts, and what one more MWp in each cell would gain."""
        buses, planes = np.nonzero(ceiling)
        limits = self.cuts.constraints()
        solution = yield from in_background(
            partial(
                linprog,
                -self._gain[planes],
                limits.matrix(buses, planes),
                limits.room,
                bounds=np.column_stack([np.zeros(len(buses)), ceiling[buses, planes]]),
                method="highs-ds",
                options={"presolve": False, "time_limit": _LP_LIMIT_S},
            )
        )
        if solution.x is None:
            return None
        mix = np.zeros(ceiling.shape)
        mix[buses, planes] = solution.x
        prices = -solution.ineqlin.marginals
        if self.is_screened:
            self._profit = self._gain - self.cuts.cost(prices)
        return np.clip(mix, 0, ceiling), self._gain - limits.cost(prices)


def _top(scores: Array, count: int) -> Array:
    """Mark the highest ``count`` scores of each row."""
    marks = np.zeros(scores.shape, dtype=bool)
    np.put_along_axis(marks, np.argsort(-scores, axis=1)[:, :count], True, axis=1)
    return marks
