"""A batched pattern search: many designs refine their continuous variables side by side."""

from collections.abc import Callable, Generator
from typing import TypeAlias

import numpy as np

from pvdesigner.base.arrays import Array, Columns, join, take
from pvdesigner.base.variables import Role
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.studies.layout.search.encoding import Encoding

Steps: TypeAlias = Generator[None, None, Columns]
"""Work that yields between batches, so that it can be stopped, and returns its points."""
Merit: TypeAlias = Callable[[Array, Array], Array]
"""From objectives (points, 2) and the searcher that each belongs to, a number to minimise."""

_BATCH = 4096
_MAX_ITERATIONS = 120
_CHEAP_BATCH = 400  # Below this, a batch's time hardly depends on its size.
_INFEASIBLE = 1e40  # Above any merit of a feasible design.


class Refiner:
    """Works on tables of points: the variables, ``objectives``, ``violation`` and ``cell``.

    A cell is one combination of the discrete choices. ``encoding`` puts the rest in a unit cube.
    """

    def __init__(self, study: LayoutProblem, cells: Columns) -> None:
        self._study, self._cells = study, cells
        fixed = study.layout.mounting.settled(study.freedoms) | set(cells)
        self.encoding = Encoding(study.variables, leave_out=fixed)
        self.evaluations = 0
        self.thorough = not _is_separable(study)
        self.finest_step = 1e-4 if self.thorough else 2e-3
        self._least_gain = 0.0 if self.thorough else 2e-5
        self._directions = np.random.default_rng(0)

    def cells_that_fit(self, seeds: Array) -> Array:
        """Return the cells that repair leaves some seed in, which it tells without scoring."""
        count = len(next(iter(self._cells.values())))
        fits = np.zeros(count, bool)
        for cell in np.array_split(np.arange(count), count * len(seeds) // 100_000 + 1):
            choices = take(self._cells, np.repeat(cell, len(seeds)))
            designs = self.encoding.decode(np.tile(seeds, (len(cell), 1))) | choices
            kept = _changes(self._study.repair(designs), choices) == 0
            fits[cell] = kept.reshape(len(cell), -1).any(axis=1)
        return np.flatnonzero(fits) if fits.any() else np.arange(1)

    def visit(self, cell: Array, x: Array) -> Steps:
        """Repair and score these points. One that repair moves to another cell is infeasible."""
        batches = []
        for start in range(0, len(cell), _BATCH):
            part = slice(start, start + _BATCH)
            choices = take(self._cells, cell[part])
            designs = self._study.repair(self.encoding.decode(x[part]) | choices)
            scored = self._study.evaluate(designs)
            violation = scored["violation"] + _changes(designs, choices)
            found = {"objectives": self._study.objective_values(scored), "violation": violation}
            batches.append(designs | found | {"cell": cell[part]})
            self.evaluations += len(violation)
            yield
        return batches[0] if len(batches) == 1 else join(*batches)

    def refine(
        self, points: Columns, step: Array, merit: Merit, worth: Array, *, held: bool = False
    ) -> Steps:
        """Improve each point, in place, until its step has shrunk to the finest.

        ``worth`` is the share of an objective that one unit of each point's merit stands for.
        If the points are ``held`` at their cost and one axis sets that, it does not move.
        """
        sized = held and not self.thorough
        free = [
            at
            for at, axis in enumerate(self.encoding.axes)
            if not (sized and axis.role is Role.SLANT)
        ]
        x = self.encoding.encode(points)
        best = ranked(points, np.arange(len(x)), merit)
        step, drift = step.copy(), np.zeros(x.shape)
        for _ in range(_MAX_ITERATIONS if free else 0):
            active = np.flatnonzero(step >= self.finest_step)
            if not len(active):
                break
            moves = self._moves(step[active], drift[active][:, free]) @ np.eye(x.shape[1])[free]
            owner = np.repeat(active, moves.shape[1])
            probes = (x[active, None] + moves).reshape(len(owner), -1)
            tried = yield from self.visit(points["cell"][owner], probes)

            merits = ranked(tried, owner, merit)
            pick = merits.reshape(moves.shape[:2]).argmin(axis=1) + np.arange(
                0, len(owner), moves.shape[1]
            )
            better = merits[pick] < best[active]
            stalled = (best[active] - merits[pick]) * worth[active] <= self._least_gain
            moved, winners = active[better], take(tried, pick[better])
            for name, values in winners.items():
                points[name][moved] = values
            shift = self.encoding.encode(winners) - x[moved]
            drift *= 0.5
            drift[moved] += shift
            x[moved] += shift
            best[moved] = merits[pick[better]]
            # A move that repair cut to nothing is no reason to keep the step.
            crawling = moved[np.abs(shift).max(axis=1, initial=0) < 0.1 * step[moved]]
            step[active[stalled]] *= 0.55 if self.thorough else 0.3
            step[crawling] *= 0.6
        return points

    def _moves(self, step: Array, drift: Array) -> Array:
        """Return the moves to try, with shape (searchers, moves, axes).

        Moves along the axes stall in a slanting valley or against a curved limit. So there are
        also lopsided diagonals, and a fan around the direction of recent progress.
        """
        count, size = drift.shape
        extra = int(np.clip(_CHEAP_BATCH // (3 * count), size if self.thorough else 0, 16))
        extra *= size > 1
        scales = 10 ** self._directions.uniform(-1, 0.5, (extra, size))
        diagonals = self._directions.choice([-1, 1], scales.shape) * scales
        pattern = np.vstack([np.eye(size), -np.eye(size), diagonals, -diagonals])
        heading = drift / np.maximum(np.abs(drift).max(axis=1, keepdims=True), 1e-300)
        fan = heading[:, None] + 0.2 * diagonals
        unit = np.concatenate([np.broadcast_to(pattern, (count, *pattern.shape)), fan], axis=1)
        return np.concatenate([step[:, None, None] * unit, 2 * drift[:, None]], axis=1)


def _is_separable(study: LayoutProblem) -> bool:
    """Say whether one objective follows one axis, and repair follows every limit.

    Then there are no slanting valleys, and the error is of second order in the step.
    """
    project, limits = study.project, study.project.limits
    return (
        project.model.kind == "incident"
        and project.model.beam_from_behind  # Otherwise the yield jumps with the azimuth.
        and study.layout.surface.keeps_row_lengths
        and {objective.name for objective in study.objectives} & {"cost", "land_m2"} == {"cost"}
        and limits.budget == limits.shading_loss_pct == limits.shade_free_hours == "off"
    )


def _changes(designs: Columns, choices: Columns) -> Array:
    return np.sum([designs[name] != values for name, values in choices.items()], axis=0)


def ranked(points: Columns, owner: Array, merit: Merit) -> Array:
    """Return the points' merits. The infeasible ones come last, in order of their violation."""
    violation = points["violation"]
    value = np.minimum(merit(points["objectives"], owner), _INFEASIBLE / 2)
    return np.where(violation > 0, _INFEASIBLE * (1 + violation), value)
