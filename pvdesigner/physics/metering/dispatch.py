"""A battery's schedule through one year: its caps, and the two passes under them."""

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import kernel, shared
from pvdesigner.physics.metering.caps import NO_CAP, Demand, choose_caps, plan_reserves
from pvdesigner.physics.metering.lanes import LANES
from pvdesigner.physics.metering.passes import Merit, Store, backward, forward
from pvdesigner.physics.metering.readings import Steps


@shared
def _copy(source: Array, target: Array) -> None:
    """Assigning one array to another would take numba seconds to compile, for its error's text."""
    for level in range(len(source)):
        for lane in range(LANES):
            target[level, lane] = source[level, lane]


@kernel
def schedule(steps: Steps, store: Store, merit: Merit, demand: Demand, delivered: Array) -> None:
    """Fill ``delivered`` with the battery's output in each step. It is negative while it charges.

    Only each month's start is kept from the forward pass, so that the rest stays in the cache.
    """
    months, levels = len(steps.months) - 1, len(merit.widths)
    lengths = steps.months[1:] - steps.months[:-1]
    held = np.zeros((lengths.max() + 1, levels, LANES), np.float32)
    starts = np.zeros((months + 1, levels, LANES), np.float32)
    caps = np.full((months, demand.covers.shape[1], LANES), NO_CAP, np.float32)
    gains, left = np.zeros((1, LANES), np.float32), np.zeros((1, LANES), np.float32)
    plans = plan_reserves(steps, store, demand)
    for month in range(months):
        _copy(starts[month], held[0])
        if demand.first_move[month] < demand.first_move[month + 1]:
            choose_caps(steps, store, merit, demand, month, plans, held, caps[month])
        else:
            forward(steps, store, merit, month, caps[month], held, gains)
        _copy(held[lengths[month]], starts[month + 1])
    for month in range(months - 1, -1, -1):
        _copy(starts[month], held[0])
        forward(steps, store, merit, month, caps[month], held, gains)
        backward(steps, store, merit, month, caps[month], held, left, delivered)
