"""Designs as points of a unit cube, which is what the searches move in."""

from collections.abc import Collection, Sequence

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.base.variables import Variable

_LEFT_OUT = 0.25
"""The part of an optional variable's axis that stands for none."""


class Encoding:
    """One axis for each variable that can vary. A discrete one's choices share it equally.

    Small sizes of an optional thing get more of their axis than large ones.
    """

    def __init__(self, variables: Sequence[Variable], leave_out: Collection[str] = ()) -> None:
        self._variables = variables
        self.axes = [v for v in variables if v.high > v.low and v.name not in leave_out]

    def decode(self, points: Array) -> Columns:
        """Return the designs at these points. Beyond the cube, a variable stays at its bound."""
        designs = {v.name: np.full(len(points), float(v.low)) for v in self._variables}
        for variable, share in zip(self.axes, np.clip(points, 0, 1).T, strict=False):
            if count := len(variable.choices):
                index = np.minimum((share * count).astype(np.intp), count - 1)
                designs[variable.name] = np.array(variable.choices)[index]
            else:
                part = np.maximum(share - _LEFT_OUT, 0) / (1 - _LEFT_OUT)
                part = part**2 if variable.optional else share
                designs[variable.name] = variable.low * (1 - part) + variable.high * part
        return designs

    def encode(self, designs: Columns) -> Array:
        points = np.empty((len(designs[self._variables[0].name]), len(self.axes)))
        for axis, variable in enumerate(self.axes):
            values = variable.unwrapped(designs[variable.name])
            if variable.choices:
                points[:, axis] = (variable.nearest_choice(values) + 0.5) / len(variable.choices)
            else:
                part = (values - variable.low) / (variable.high - variable.low)
                if variable.optional:
                    part = np.where(part > 0, _LEFT_OUT + (1 - _LEFT_OUT) * np.abs(part) ** 0.5, 0)
                points[:, axis] = part
        return points
