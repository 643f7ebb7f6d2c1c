"""The single optima, the pay-off table that they span, and Rao's modified game theory."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.studies.compromise.chance import SIGNS, Request
from pvdesigner.studies.compromise.field import Field, objectives
from pvdesigner.studies.compromise.solver import Found, Scalarisation, Steps, scatter, solve

MEAN_POWER, LOWEST_MONTH, LEAST_COST = range(3)

_SAME = 1e-6
"""Objective values closer than this, relatively, are equal to within the solver's noise."""
_NO_FLOORS = np.zeros(2)
_SAMPLES, _STARTS = 512, 6
_FEW_SAMPLES = 96


@dataclass(frozen=True)
class Game:
    """The scale on which objectives are compared.

    It comes from the single optima without uncertainty and with fractional rows, and then serves
    every request, so that their results can be compared.
    """

    field: Field
    anchors: dict[int, Array]
    """The best design for each objective, except one that no design can change."""
    floors: Array
    best: Array
    worst: Array
    """Like ``best``, the three objectives as losses."""

    @property
    def playing(self) -> Array:
        """Which objectives differ between the single optima. The others are dropped."""
        return self.worst - self.best > _SAME * np.abs(self.best)

    @property
    def unit(self) -> Array:
        return np.where(self.playing, self.worst - self.best, _magnitude(self.best))

    def weights(self, shortfalls: Array) -> Array:
        """Return the weights that minimise the score: all that is free goes to the least loss."""
        return self._weights(int(np.argmin(np.where(self.playing, shortfalls, np.inf))))

    def score(self, shortfalls: Array, weights: Array) -> Array:
        """Return the weighted shortfall less the product of the gains over the worst values."""
        return shortfalls @ weights - np.prod(1 - shortfalls[..., self.playing], axis=-1)

    def _weights(self, leader: int) -> Array:
        weights = self.field.settings.least_weight * self.playing
        weights[leader] += 1 - weights.sum()
        return weights

    def optimum(self, request: Request, objective: int, known: Sequence[Array]) -> Steps[Array]:
        """Return the best design for one objective: at least as good as the ``known`` ones."""
        goal = self._goal(objective)
        found = yield from solve(request, [goal], self._pools(request, known), starts=1)
        return _feasible(request, found, goal.floors)

    def best_of(self, request: Request, objective: int, designs: Sequence[Array]) -> Array:
        """Return the design that serves one objective best, among those within its limits."""
        goal = self._goal(objective)
        scores, breaches = goal.rate(*request.assess(np.array(designs), goal.floors))
        return designs[np.lexsort((scores, breaches))[0]]

    def _goal(self, objective: int) -> Scalarisation:
        floors = self.floors if objective == LEAST_COST else _NO_FLOORS
        return _single(objective, _magnitude(self.best), floors)

    def compromise(self, request: Request, known: Sequence[Array]) -> Steps[Array]:
        """Return the design with the lowest score, over the weights too."""
        if not self.playing.any():
            return (yield from self.optimum(request, MEAN_POWER, known))
        first, second, third = np.where(self.playing, 1.0, np.inf)
        # The score is linear in the weights, so one objective gets all that is free. Try each.
        goals = [
            Scalarisation(
                partial(self.score, weights=self._weights(int(leader))),
                self.best,
                self.unit,
                self.floors,
                (first, second, third),
            )
            for leader in np.flatnonzero(self.playing)
        ]
        found = yield from solve(request, goals, self._pools(request, known), starts=2)
        if found.breach:
            plain = _single(MEAN_POWER, _magnitude(self.best), self.floors)
            nearest = yield from solve(request, [plain], self._pools(request, known), starts=2)
            _feasible(request, nearest, self.floors)
            cause = "every design is worse in some objective than the pay-off table's worst value"
            if request.cv > 0 and self.field.settings.spread_weight > 0:
                raise request.infeasible(cause, "Lower the spread weight", "spread_weight")
            raise request.infeasible(cause, "Lower the power floor", "power_floor_pct")
        return found.design

    def _pools(self, request: Request, known: Sequence[Array]) -> list[Array]:
        """Return designs to start from. Scattered ones lead to optima far from all known ones."""
        anchors = np.array(list(self.anchors.values()))
        between = ((anchors[:, None] + anchors) / 2).reshape(-1, anchors.shape[1])
        return [np.vstack([*known, between]), scatter(request, _FEW_SAMPLES)]


def set_up_game(field: Field) -> Steps[Game]:
    """Optimise each objective alone, and note the best and worst value that each then takes."""
    request = Request(field)
    candidates = scatter(request, _SAMPLES)
    sampled = objectives(field.outputs(field.inputs(candidates)))
    if not sampled[:, MEAN_POWER].any():
        raise InputError("no light reaches the field. Choose other weather.", "compromise.sky")
    varies = np.ptp(sampled, axis=0) > 0
    anchors: dict[int, Array] = {}
    floors = _NO_FLOORS
    for objective in (MEAN_POWER, LOWEST_MONTH, LEAST_COST):
        if objective != MEAN_POWER and not varies[objective]:
            continue
        needed = floors if objective == LEAST_COST else _NO_FLOORS
        typical = np.median(sampled, axis=0) if objective == LEAST_COST else sampled.max(axis=0)
        goal = _single(objective, _magnitude(typical), needed)
        pool = np.vstack([candidates, *anchors.values()])
        found = yield from solve(request, [goal], [pool], starts=_STARTS)
        anchors[objective] = _feasible(request, found, needed)
        table = objectives(field.outputs(field.inputs(np.array(list(anchors.values())))))
        if objective != LEAST_COST:
            floors = field.settings.power_floor_pct / 100 * table[:, :LEAST_COST].max(axis=0)
    return Game(field, anchors, floors, (SIGNS * table).min(axis=0), (SIGNS * table).max(axis=0))


def _magnitude(values: Array) -> Array:
    return np.where(values == 0, 1.0, np.abs(values))


def _single(objective: int, unit: Array, floors: Array) -> Scalarisation:
    return Scalarisation(lambda scaled: scaled[:, objective], np.zeros(3), unit, floors)


def _feasible(request: Request, found: Found, floors: Array) -> Array:
    """Return the design, or say which limit cannot be met."""
    if not found.breach:
        return found.design
    settings = request.field.settings
    # The smallest rows, at either end of the tilt's range, are the best case for each limit.
    smallest = np.array([request.bounds[0], [*request.bounds[0, :-1], request.bounds[1, -1]]])
    depth, top = request.assess(smallest, _NO_FLOORS)[1].max(axis=0)
    if top < 0:
        cause = f"even the lowest rows stand higher than {settings.top_height_m:g} m"
        raise request.infeasible(cause, "Allow more height or less tilt", "top_height_m")
    if depth < 0 or not floors.any():
        cause = f"the fewest rows allowed do not fit into {settings.depth_m:g} m"
        raise request.infeasible(cause, "Allow more depth, fewer rows or smaller gaps", "depth_m")
    kind = "with whole rows " if request.whole_rows else ""
    cause = f"none {kind}reaches {settings.power_floor_pct:g} % of both best powers"
    raise request.infeasible(cause, "Lower the power floor", "power_floor_pct")
