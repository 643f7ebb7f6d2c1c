"""How many modules a field holds, and the inverters that they get."""

from dataclasses import dataclass

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.variables import Variable
from pvdesigner.physics.geometry.field import Face, RowField
from pvdesigner.project.model import Project


@dataclass(frozen=True)
class Size:
    """The equipment of each design."""

    modules: Array
    capacity_kwp: Array
    area_m2: Array
    dc_ac_ratio: Array


class Sizing:
    """Sizes a project's designs for the electrical model."""

    variables: tuple[Variable, ...] = ()

    def __init__(self, project: Project) -> None:
        self._project = project

    def tiers(self, face: Face) -> Array:
        """Return how many modules lie above each other on a face."""
        return np.maximum(np.rint(face.slant_m / self._project.module.slant_m), 1)

    def size(self, field: RowField) -> Size:
        module = self._project.module
        along = np.rint(field.tables.length_m / module.along_m)
        modules = sum(map(self.tiers, field.faces)) * along
        ratio = np.full(len(field), self._project.value("model.dc_ac_ratio"))
        return Size(modules, modules * module.power_wp / 1000, field.area_m2, ratio)
