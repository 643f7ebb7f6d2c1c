"""Check a design by drawing its inputs at random, with no first-order approximation."""

from collections import Counter
from statistics import NormalDist

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.studies.compromise.chance import Request
from pvdesigner.studies.compromise.field import DEPTH, TOP, VARIABLES, Field, objectives
from pvdesigner.studies.compromise.results import INPUTS, FrozenDict, MonteCarlo, by_objective
from pvdesigner.studies.compromise.solver import Steps

_BATCH = 1000


def monte_carlo(request: Request, design: Array, floors: Array) -> Steps[MonteCarlo]:
    """Count how often each limit holds, and how often all of them do."""
    field, draws = request.field, request.field.settings.draws
    random = np.random.default_rng(field.settings.seed)
    nominal = field.inputs(design[None])
    centre = objectives(field.outputs(nominal))[0]
    held: Counter[str] = Counter()
    all_held, sums, squares = 0, np.zeros(3), np.zeros(3)
    for done in range(0, draws, _BATCH):
        normal = random.standard_normal((min(_BATCH, draws - done), nominal.size))
        factors = 1 + request.cv * field.scatters * normal
        inputs = nominal * np.maximum(factors, 1e-9)  # A size cannot change its sign.
        outputs = field.outputs(inputs)
        limits = _limits_held(field, inputs, outputs, floors)
        held.update({name: int(holds.sum()) for name, holds in limits.items()})
        all_held += int(np.all(list(limits.values()), axis=0).sum())
        offsets = objectives(outputs) - centre
        sums += offsets.sum(axis=0)
        squares += (offsets**2).sum(axis=0)
        yield
    return MonteCarlo(
        draws,
        all_held / draws,
        _wilson_interval(all_held, draws),
        FrozenDict({name: count / draws for name, count in held.items()}),
        by_objective(centre + sums / draws),
        by_objective(np.sqrt(np.maximum(squares - sums**2 / draws, 0) / (draws - 1))),
    )


def _limits_held(field: Field, inputs: Array, outputs: Array, floors: Array) -> dict[str, Array]:
    settings, powers = field.settings, objectives(outputs)
    limits = {
        f"Depth at most {settings.depth_m:g} m": outputs[:, DEPTH] <= settings.depth_m,
        f"Top edge at most {settings.top_height_m:g} m": outputs[:, TOP] <= settings.top_height_m,
    }
    for index, subject in enumerate(("Mean power", "Every month")):
        if floors[index] > 0:
            limits[f"{subject} at least {floors[index]:.4g} MW"] = powers[:, index] >= floors[index]
    for index, (low, high) in enumerate(field.bounds.T):
        if field.scatters[index] and low < high:
            about = INPUTS[VARIABLES[index]]
            label, unit = about.label, f" {about.unit}" if about.unit.isalpha() else about.unit
            limits[f"{label} at least {low:g}{unit}"] = inputs[:, index] >= low
            limits[f"{label} at most {high:g}{unit}"] = inputs[:, index] <= high
    return limits


def _wilson_interval(successes: int, draws: int) -> tuple[float, float]:
    z = NormalDist().inv_cdf(0.975)
    centre = (successes + z**2 / 2) / (draws + z**2)
    half = z * (successes * (draws - successes) / draws + z**2 / 4) ** 0.5 / (draws + z**2)
    return max(centre - half, 0.0), min(centre + half, 1.0)
