"""Improve good designs by trying random steps from them, of every size from tiny to large.

It needs no smooth objective and no list of choices, so it suits plots that gain and lose whole
tables. It ends a run on such a plot, and it lets advice start from the front in hand.
"""

import numpy as np

from pvdesigner.base.arrays import Array, Columns, join, take
from pvdesigner.base.variables import Role
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.studies.layout.search import pareto
from pvdesigner.studies.layout.search.encoding import Encoding
from pvdesigner.studies.layout.search.fitting import can_be_fitted, well_fitted
from pvdesigner.studies.layout.study import as_built

_STEPS = (-3.0, -0.3)  # The powers of ten between which a step's share of its range lies.
_AXES_MOVED = 1.5
_RIVALS = 10
_STRETCHES = 6  # Offsets in the same one of this many parts of their range are of one kind.
_BETWEEN, _SAME_PITCH, _AT_ENDS = 0.25, 0.5, 0.2  # Shares of the steps.
_RIVAL_SHARE, _VARIED_SHARE, _FITTED_SHARE = 0.2, 0.7, 0.32  # Of a batch. The fitted are varied.
_PER_FITTED = 4
_ON_A_GEOMETRY = (Role.ROWS, Role.SELECTION, Role.EQUIPMENT)
_OF_THE_SPREAD = (-1.3, 0.2)  # As _STEPS, of a variable's spread along the front.


class Polisher:
    def __init__(self, study: LayoutProblem, seed: int = 0) -> None:
        self._study, self._random = study, np.random.default_rng(seed)
        settled = study.layout.mounting.settled(study.freedoms)
        self._encoding = Encoding(study.variables, leave_out=settled)
        axes = self._encoding.axes
        self._least_steps = np.array([1 / len(v.choices) if v.choices else 0 for v in axes])
        self._tried: list[Columns] = []

    def scatter(self, count: int) -> Columns:
        """Score designs from all over the ranges, many of them on a bound."""
        points = self._random.uniform(-0.2, 1.2, (count, len(self._encoding.axes)))
        return self._study.try_out(self._encoding.decode(points))

    def along(self, front: Columns, count: int) -> Columns:
        """Score steps from a whole front, and from the rivals of its best design."""
        random, varied = self._random, round(_VARIED_SHARE * count)
        rivals = self._rivals(front)
        some = random.integers(len(rivals["feasible"]), size=round(_RIVAL_SHARE * count))
        parents, at_top = self._parents(front, count - varied - len(some))
        last = len(front["feasible"]) - 1
        mates = np.clip(parents + random.integers(-4, 5, len(parents)), 0, last)
        starts = take(front, parents)
        # A closer spacing gains a row only if the limit on rows gives way in the same step.
        lifted = at_top & (random.random(len(parents)) < 0.5)
        for variable in (it for it in self._study.variables if it.role is Role.ROWS):
            starts[variable.name] = np.where(lifted, variable.high, starts[variable.name])
        rival = take(rivals, some)
        steps = self._steps(join(rival, starts), join(rival, take(front, mates)))
        scored = self._study.try_out(join(steps, self._varied(front, varied, count)))
        self._tried = [rivals, take(scored, scored["feasible"])]
        return scored

    def _parents(self, front: Columns, count: int) -> tuple[Array, Array]:
        """Choose places on a front, and say which were chosen for being near its best design.

        Its ends and the edges of its gaps get the most.
        """
        objectives, random = self._study.objective_values(front), self._random
        gaps = np.abs(np.diff(objectives, axis=0) / np.ptp(objectives, axis=0).clip(1e-300))
        room = np.convolve([1e-9, *np.hypot(*gaps.T), 1e-9], [1, 1], "valid")
        anywhere = random.choice(len(room), count, p=room / room.sum())
        from_end = np.minimum(random.geometric(0.4, count), len(room)) - 1
        # The first objective's end comes last, and is the one that is usually built.
        at_end, is_top = random.random((2, count)) < [[_AT_ENDS], [0.7]]
        ends = np.where(is_top, len(room) - 1 - from_end, from_end)
        return np.where(at_end, ends, anywhere), at_end & is_top

    def _varied(self, front: Columns, count: int, batch: int) -> Columns:
        """Return designs that differ in what is built on a geometry, which is placed only once.

        Some geometries are the front's, and some are newly fitted to the plot near those.
        """
        study, random, encoding = self._study, self._random, self._encoding
        fresh = int(_FITTED_SHARE * batch / _PER_FITTED) if can_be_fitted(study) else 0
        parents, _ = self._parents(front, count - (_PER_FITTED - 1) * fresh)
        designs = {v.name: front[v.name][parents[fresh:]] for v in study.variables}
        if fresh:
            fitted = well_fitted(study, take(front, parents[:fresh]), random)
            designs = join(take(fitted, np.repeat(np.arange(fresh), _PER_FITTED)), designs)
        points, spread = encoding.encode(designs), encoding.encode(front).std(axis=0)
        lengths = np.maximum(spread, 0.01) * 10 ** random.uniform(*_OF_THE_SPREAD, points.shape)
        steps = np.maximum(lengths, self._least_steps) * random.integers(-1, 2, points.shape)
        moved = encoding.decode(points + steps)
        return designs | {v.name: moved[v.name] for v in encoding.axes if v.role in _ON_A_GEOMETRY}

    def _rivals(self, front: Columns) -> Columns:
        """Return the best designs so far of the leading kinds, by their rows and their offset.

        One more row, or rows that start elsewhere, may lose at first and win once the rest suits.
        """
        pool, study = join(front, *self._tried), self._study
        pool = take(pool, np.argsort(study.objective_values(pool)[:, 0], kind="stable"))
        counts = [pool[as_built(study, it).name] for it in study.variables if it.role is Role.ROWS]
        free = (it for it in study.variables if it.role is Role.OFFSET and it.high > it.low)
        places = [(pool[it.name] - it.low) * _STRETCHES // (it.high - it.low) for it in free]
        kinds = np.column_stack([*counts, *places, pool["feasible"]])
        return take(pool, np.sort(np.unique(kinds, axis=0, return_index=True)[1])[:_RIVALS])

    def around(self, leaders: Columns, count: int) -> Columns:
        """Score steps from a few designs. The earlier ones get the most."""
        picks = np.minimum(self._random.geometric(0.3, (2, count)), len(leaders["feasible"])) - 1
        return self._study.try_out(self._steps(*(take(leaders, pick) for pick in picks)))

    def _steps(self, parents: Columns, mates: Columns) -> Columns:
        """Take one step from each parent: along a few axes, or along the line to its mate."""
        random, encoding = self._random, self._encoding
        start, other = encoding.encode(parents), encoding.encode(mates)
        count, size = start.shape
        moved = random.random(start.shape) * size < _AXES_MOVED - 1
        moved |= np.arange(size) == random.integers(max(size, 1), size=(count, 1))
        lengths = np.maximum(10 ** random.uniform(*_STEPS, start.shape), self._least_steps)
        step = moved * lengths * random.choice([-1, 1], start.shape)
        on_line = (random.random(count) < _BETWEEN) & (start != other).any(axis=1)
        step[on_line] = ((other - start) * random.uniform(-1, 1, (count, 1)))[on_line]
        designs = encoding.decode(start + step)
        return self._compensated(designs, parents, ~on_line)

    def _compensated(self, designs: Columns, parents: Columns, free: Array) -> Columns:
        """Let some steps keep their parent's pitch or area, which a step in one variable cannot."""
        variables, grid = self._study.variables, self._study.layout.mounting.grid
        some = free & (self._random.random(len(free)) < _SAME_PITCH)
        before, after = grid(parents), grid(designs)
        for variable in variables:
            values = designs[variable.name]
            if variable.role is Role.GAP:
                kept = values + before.footprint_m - after.footprint_m
            elif variable.role is Role.SLANT and not variable.choices:
                kept = values * before.rows / after.rows
            else:
                continue
            designs = designs | {variable.name: np.where(some, kept, values)}
        return designs


def front_of(study: LayoutProblem, pool: Columns, size: int) -> Columns:
    """Return up to ``size`` feasible designs that no other beats, in the order of a front."""
    pool = take(pool, pool["feasible"])
    objectives = study.objective_values(pool)
    best = pareto.non_dominated(objectives)
    return take(pool, best[pareto.thinned(objectives[best], size)])
