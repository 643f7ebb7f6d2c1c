"""A rack that the package knows nothing of: upright fences, with no tilt, gap or row count."""

from typing import Literal

import numpy as np

from pvdesigner.base.variables import Variable
from pvdesigner.mountings.protocol import Mounting
from pvdesigner.physics.geometry.field import Face, RowGrid
from pvdesigner.project.fields import Range, setting
from pvdesigner.project.mounting import RackSettings, kind_setting


class FenceRack(RackSettings):
    kind: Literal["fence"] = kind_setting("fence", "Fence")
    spacing_m: Range = setting((3.0, 9.0), "Spacing", "Between fences.", unit="m", low=1, high=99)
    fences: Range = setting((1, 4), "Fences", "How many stand on the plot.", low=1, high=99)


class FenceMounting(Mounting):
    def __init__(self, project, location, room):
        super().__init__(project, location, room)
        rack = project.mounting
        counts = tuple(np.arange(rack.fences[0], rack.fences[1] + 1.0))
        self.variables = (
            Variable("fences", "Fences", "", "mounting.fences", *rack.fences, (1, 99), 0, counts),
            Variable("spacing_m", "Spacing", "m", "mounting.spacing_m", *rack.spacing_m, (1, 99)),
        )

    def grid(self, designs):
        ones = np.ones(len(designs["fences"]))
        facing = ones * (self.room.edge[0] if self.room.edge else self.location.equator_deg)
        return RowGrid(designs["fences"], designs["spacing_m"], 0.1 * ones, facing)

    def faces(self, designs):
        ones = np.ones(len(designs["fences"]))
        return (Face(self.project.module.slant_m * ones, 90 * ones, 0.5 * ones),)
