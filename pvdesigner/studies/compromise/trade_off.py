"""Sample the surface of designs that cannot gain in one objective without losing in another."""

from functools import partial

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.studies.compromise.chance import Request, three_losses
from pvdesigner.studies.compromise.game import LEAST_COST, LOWEST_MONTH, Game
from pvdesigner.studies.compromise.solver import Scalarisation, Steps, solve

_BUDGETS = 14
_WEAKEST_MONTH_SHARES = (0.0, 0.5, 0.8, 0.99)


def trade_off(game: Game, request: Request, known: Array) -> Steps[Array]:
    """Return the best blends of the two powers at budgets that span the ``known`` designs' costs.

    The result is in order of cost and holds no design that another one beats.
    """
    costs = (request.assess(known, game.floors)[0][:, -1] - game.best[-1]) / game.unit[-1]
    budgets = np.linspace(costs.min(), costs.max(), _BUDGETS + 1)[1:]
    designs = list(known)
    for share in _WEAKEST_MONTH_SHARES if game.playing[LOWEST_MONTH] else (0.0,):
        blend = partial(np.dot, b=np.array([1 - share, share, 0]))
        for budget in budgets if game.playing[LEAST_COST] else (np.inf,):
            caps = (np.inf, np.inf, budget)
            goal = Scalarisation(blend, game.best, game.unit, game.floors, caps, tolerance=1e-4)
            found = yield from solve(request, [goal], [np.array(designs)], starts=1)
            if not found.breach:
                designs.append(found.design)
    losses = three_losses(request.assess(np.array(designs), game.floors)[0]) / game.unit
    losses, first = np.unique(losses.round(5), axis=0, return_index=True)
    beaten = (losses[:, None] >= losses).all(axis=2).sum(axis=1) > 1
    return np.array(designs)[first[~beaten][np.argsort(losses[~beaten, -1])]]
