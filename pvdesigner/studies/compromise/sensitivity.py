"""How each objective responds to each input around one design."""

from collections.abc import Mapping

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.irradiance.hottel import MAX_ALTITUDE_KM
from pvdesigner.studies.compromise.field import Field, objective_columns, objectives
from pvdesigner.studies.compromise.results import (
    OBJECTIVES,
    SWING_PCT,
    FrozenDict,
    Response,
    by_objective,
)

_POINTS = 37
_POSSIBLE = {"rows": (1, np.inf), "tilt_deg": (0, 90)}


def sensitivity(field: Field, design: Array) -> Mapping[str, Response]:
    """Return the response to each input."""
    (outputs,), (slopes,) = field.slopes(design[None], np.ones_like(field.scatters))
    columns = objective_columns(outputs)
    per_unit = 1 / np.where(outputs[columns] > 0, outputs[columns], np.inf)
    nominal = field.inputs(design[None])
    inputs = dict(zip(field.input_names, nominal[0].tolist(), strict=True))
    responses = {}
    for index, (name, value) in enumerate(inputs.items()):
        possible = _POSSIBLE.get(name, (-np.inf, np.inf))
        swings = np.clip(value * (1 + np.array([-1, 1]) * SWING_PCT / 100), *possible)
        first, last = np.clip(_span(name, inputs), *possible)
        values = np.union1d(np.linspace(first, last, _POINTS), value)
        cases = np.repeat(nominal, 2 + len(values), axis=0)
        cases[:, index] = [*swings, *values]
        lower, higher, *curves = objectives(field.outputs(cases))
        responses[name] = Response(
            value,
            by_objective(slopes[index, columns] * per_unit),
            by_objective(100 * (lower - outputs[columns]) * per_unit),
            by_objective(100 * (higher - outputs[columns]) * per_unit),
            tuple(values.tolist()),
            FrozenDict(zip(OBJECTIVES, map(tuple, np.transpose(curves).tolist()), strict=True)),
        )
    return FrozenDict(responses)


def _span(name: str, inputs: Mapping[str, float]) -> tuple[float, float]:
    """Return the range of a curve. An input that may be zero cannot be spanned by percentages."""
    value = inputs[name]
    return {
        "tilt_deg": (0, 90),
        "gap_m": (0, 2 * max(value, inputs["height_m"])),
        "altitude_km": (min(value, 0), max(value, MAX_ALTITUDE_KM)),
        "day_of_month": (1, 28),
    }.get(name, (0.5 * value, 1.5 * value))
