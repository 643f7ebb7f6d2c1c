"""Minimise a function of the three losses by SQP from several starts."""

from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypeAlias, TypeVar

import numpy as np
from scipy.optimize import minimize

from pvdesigner.base.arrays import Array
from pvdesigner.physics.geometry import rows
from pvdesigner.studies.compromise.chance import Request, three_losses
from pvdesigner.studies.compromise.field import ROWS, VARIABLES

Result = TypeVar("Result")
Steps: TypeAlias = Generator[None, None, Result]
"""Work that pauses often, so that its caller can stop, and returns its result at the end."""

_STEP = 1e-7
_ROUNDING = 1e-12
_MARGIN = 1e-8  # SQP ends a hair outside its constraints, so it aims inside them.
_NEAR = 0.15
_PATIENCE = 3
_OBJECTIVE_OF_LOSS = np.repeat([0, 1, 2], [1, 12, 1])


@dataclass(frozen=True)
class Scalarisation:
    """What to minimise, in terms of the losses on a scale where ``origin`` is 0 and a unit is 1."""

    score: Callable[[Array], Array]
    """Of scaled losses, shape (cases, 3). It must not fall when one of them rises."""
    origin: Array
    unit: Array
    floors: Array
    """The least mean power and the least power in any month."""
    caps: tuple[float, float, float] = (np.inf, np.inf, np.inf)
    """The highest scaled losses allowed."""
    tolerance: float = 1e-7
    """A gain in score too small to search for."""

    def rate(self, losses: Array, slack: Array) -> tuple[Array, Array]:
        """Return each case's score and how far it breaks its limits."""
        scaled = (three_losses(losses) - self.origin) / self.unit
        breach = np.hstack([-slack, scaled - self.caps]).max(axis=1)
        return self.score(np.minimum(scaled, self.caps)), np.where(breach > _ROUNDING, breach, 0)


@dataclass(frozen=True)
class Found:
    design: Array
    score: float
    breach: float
    """Zero if the design is feasible."""

    def rank(self) -> tuple[float, float]:
        return self.breach, self.score


def scatter(request: Request, count: int) -> Array:
    """Return designs from all over the bounds, with no more rows than the land can take."""
    low, high = request.bounds
    shares = np.random.default_rng(0).beta(0.4, 0.4, (count, len(VARIABLES)))  # Optima hug bounds.
    designs = low + (high - low) * shares
    _, slant, _, gap, tilt = designs.T
    fitting = (request.field.settings.depth_m + gap) / (rows.pitch_m(slant, tilt, gap) + 1e-9)
    most = np.clip(np.floor(fitting), low[ROWS], high[ROWS])
    designs[:, ROWS] = low[ROWS] + (most - low[ROWS]) * np.sqrt(shares[:, ROWS])
    return designs


def solve(
    request: Request, goals: Sequence[Scalarisation], pools: Sequence[Array], *, starts: int
) -> Steps[Found]:
    """Return the lowest score of any of the goals, from the most promising starts in each pool.

    If nothing is feasible, the result is the design that came nearest.
    """
    relaxed: list[tuple[Found, Scalarisation]] = []
    whole: list[Found] = []
    for pool in pools:
        pool = np.clip(pool, *request.bounds)
        assessed = request.assess(pool, goals[0].floors)
        for goal in goals:
            scores, breaches = goal.rate(*assessed)
            ready = (pool[:, ROWS] % 1 == 0) & (breaches == 0)
            whole += map(Found, pool[ready], scores[ready], breaches[ready])
            ranked = pool[np.argsort(scores + 2 * breaches, kind="stable")]
            for start in islice(_apart(ranked, request.bounds), starts):
                relaxed.append((_Descent(request, goal, request.bounds).run(start), goal))
                yield
    relaxed.sort(key=lambda pair: pair[0].rank())
    if not request.whole_rows:
        return relaxed[0][0]

    tried = set()
    for found, goal in relaxed:
        if whole and (found.breach or found.rank() >= min(map(Found.rank, whole))):
            break  # Rounding cannot improve on the fractional optimum.
        for count in (np.floor(found.design[ROWS] + 1e-6), np.ceil(found.design[ROWS] - 1e-6)):
            if (id(goal), count) not in tried:
                tried.add((id(goal), count))
                bounds = request.bounds.copy()
                bounds[:, ROWS] = count
                whole.append(_Descent(request, goal, bounds).run(found.design))
                yield
    return min(whole, key=Found.rank)


def _apart(designs: Array, bounds: Array) -> Iterator[Array]:
    """Yield designs in order, without those so near an earlier one that they would end alike."""
    near = _NEAR * (bounds[1] - bounds[0])
    while len(designs):
        yield designs[0]
        designs = designs[(np.abs(designs - designs[0]) > near).any(axis=1)]


class _Descent:
    """One local search, which remembers the best design that it passes.

    Its variables are the free design variables, scaled to 0..1, and a ceiling on the twelve
    monthly losses. Minimising that ceiling avoids the kink where two months tie for weakest.
    """

    def __init__(self, request: Request, goal: Scalarisation, bounds: Array) -> None:
        self._request, self._goal = request, goal
        self._low, self._high = bounds
        self._free = self._low < self._high
        self._span = (self._high - self._low)[self._free]
        self._values: dict[bytes, Array] = {}
        self._slopes: dict[bytes, Array] = {}
        self._merits: list[float] = []
        self._best = Found(self._low, np.inf, np.inf)

    def run(self, start: Array) -> Found:
        shares = (np.clip(start, self._low, self._high) - self._low)[self._free] / self._span
        ceiling = -self._value(np.append(shares, 0))[-12:].min()
        end = self._minimise(
            lambda point: self._value(point)[0],
            lambda point: self._slope(point)[:, 0].copy(),
            np.append(shares, ceiling),
            callback=self._stop_if_stalled,
            options={"maxiter": 40, "ftol": self._goal.tolerance / 100},
        )
        score, *constraints = self._value(end)
        is_better = self._best.breach or score < self._best.score - self._goal.tolerance
        if is_better and -0.01 < min(constraints) < 0:  # Step back inside by the shortest way.
            self._minimise(
                lambda point: ((point - end) ** 2).sum() / 2,
                lambda point: point - end,
                end,
                options={"maxiter": 6, "ftol": _MARGIN / 10},
            )
        return self._best

    def _minimise(self, function: Any, gradient: Any, start: Array, **control: Any) -> Array:
        limits = {
            "type": "ineq",
            "fun": lambda point: self._value(point)[1:] - _MARGIN,
            "jac": lambda point: self._slope(point)[:, 1:].T,
        }
        bounds = [(0, 1)] * len(self._span) + [(None, None)]
        return minimize(
            function, start, (), "SLSQP", gradient, bounds=bounds, constraints=limits, **control
        ).x

    def _stop_if_stalled(self, point: Array) -> None:
        """Where a shadow begins the slopes jump, and SQP would dither there for ever."""
        score, *constraints = self._value(point)
        self._merits.append(score - 10 * min(0, *constraints))
        recent = self._merits[-_PATIENCE:]
        if len(recent) == _PATIENCE and np.ptp(recent) < self._goal.tolerance:
            raise StopIteration

    def _value(self, point: Array) -> Array:
        if (key := point.tobytes()) not in self._values:
            design = self._designs(point[None])[0]
            for bound in (self._low, self._high):  # So that it reads 2, not 1.999….
                design = np.where(np.abs(design - bound) < 1e-11 * self._high, bound, design)
            assessed = self._request.assess(design[None], self._goal.floors)
            (score,), (breach,) = self._goal.rate(*assessed)
            self._best = min(self._best, Found(design, score, breach), key=Found.rank)
            self._values[key] = self._table(point[None], *assessed)[0]
        return self._values[key]

    def _slope(self, point: Array) -> Array:
        if (key := point.tobytes()) not in self._slopes:
            points = point + _STEP * np.eye(len(point) + 1, len(point))
            table = self._table(
                points, *self._request.assess(self._designs(points), self._goal.floors)
            )
            self._slopes[key] = (table[:-1] - table[-1]) / _STEP
        return self._slopes[key]

    def _designs(self, points: Array) -> Array:
        designs = np.tile(self._low, (len(points), 1))
        designs[:, self._free] += points[:, :-1] * self._span
        return designs

    def _table(self, points: Array, losses: Array, slack: Array) -> Array:
        """Return each point's score, then its constraints, with the ceiling's twelve last."""
        goal, ceiling = self._goal, points[:, -1:]
        losses = (losses - goal.origin[_OBJECTIVE_OF_LOSS]) / goal.unit[_OBJECTIVE_OF_LOSS]
        scaled = np.hstack([losses[:, :1], ceiling, losses[:, -1:]])
        room = (goal.caps - scaled)[:, np.isfinite(goal.caps)]
        return np.column_stack([goal.score(scaled), slack, room, ceiling - losses[:, 1:-1]])
