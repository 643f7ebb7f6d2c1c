"""A battery's schedule through one year: its caps, and the two passes under them."""

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import kernel
from pvdesigner.physics.metering.caps import NO_CAP, Demand, choose_caps, plan_reserves
from pvdesigner.physics.metering.lanes import (
    LANES,
)
from pvdesigner.physics.metering.passes import Merit, Store, backward, forward
from pvdesigner.physics.metering.readings import Steps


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
        held[0] = starts[month]
        if demand.first_move[month] < demand.first_move[month + 1]:
            choose_caps(steps, store, merit, demand, month, plans, held, caps[month])
        else:
            forward(steps, store, merit, month, caps[month], held, gains)
        starts[month + 1] = held[lengths[month]]
    for month in range(months - 1, -1, -1):
        held[0] = starts[month]
        forward(steps, store, merit, month, caps[month], held, gains)
        backward(steps, store, merit, month, caps[month], held, left, delivered)
