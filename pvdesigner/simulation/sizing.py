"""How many modules a field holds, and the strings and inverters that they get."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.base.errors import InputError
from pvdesigner.base.variables import TOLERANCE, Limit, Role, Variable
from pvdesigner.physics.geometry.field import Face, RowField
from pvdesigner.project.model import Project
from pvdesigner.project.wiring import DC_AC_RATIOS
from pvdesigner.simulation.climate import load_weather
from pvdesigner.simulation.strings import StringRules
from pvdesigner.weather.records import Weather

_RATIO = "model.dc_ac_ratio"


@dataclass(frozen=True)
class Size:
    """The equipment that each design buys."""

    modules: Array
    capacity_kwp: Array
    area_m2: Array
    dc_ac_ratio: Array
    """As it is built."""
    columns: Columns
    """Its strings and whole inverters, if the project has them."""


class Sizing:
    """Sizes a project's designs for the electrical model. Only strings need the weather."""

    def __init__(self, project: Project, weather: Weather | None = None) -> None:
        self._project, self._weather = project, weather
        self._ratio = project.model.dc_ac_ratio if project.model.kind == "electrical" else 1.0
        self.variables: tuple[Variable, ...] = ()
        if isinstance(self._ratio, tuple):
            low, high = self._ratio
            about = "dc_ac_ratio", "DC/AC ratio", "", _RATIO
            self.variables = (Variable(*about, low, high, DC_AC_RATIOS, role=Role.EQUIPMENT),)

    @cached_property
    def rules(self) -> StringRules | None:
        """None for a pool of inverters. Equipment that cannot be wired raises InputError."""
        if not self._project.wired:
            return None
        return StringRules.of(self._project, self._weather or load_weather(self._project))

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(self.rules.warnings(float(np.max(self._ratio)))) if self.rules else ()

    def tiers(self, face: Face) -> Array:
        """Return how many modules lie above each other on a face."""
        return np.maximum(np.rint(face.slant_m / self._project.module.slant_m), 1)

    def size(self, field: RowField) -> Size:
        module = self._project.module
        along = np.rint(field.tables.length_m / module.along_m)
        modules = placed = sum(map(self.tiers, field.faces)) * along
        wanted = field.designs["dc_ac_ratio"] if self.variables else self._ratio
        ratio, area_m2, columns = np.full(len(field), wanted, float), field.area_m2, {}
        if self.rules:
            columns = self.rules.wire(placed, ratio)
            modules = placed - columns["unwired_modules"]
            area_m2 = area_m2 * modules / np.maximum(placed, 1)
            ratio = np.where(modules > 0, columns["built_dc_ac_ratio"], ratio)
        return Size(modules, modules * module.power_wp / 1000, area_m2, ratio, columns)

    def unwired(self, places: int) -> int:
        """Return how many places stay empty. Equipment that cannot be wired is drawn in full."""
        try:
            rules = self.rules
        except InputError:
            return 0
        return int(rules.wire(np.array([places]), 1.0)["unwired_modules"][0]) if rules else 0

    def repair(self, designs: Columns, field_of: Callable[[Columns], RowField]) -> Columns:
        """Raise a free ratio, within its range, until no inverter idles behind the export limit."""
        project = self._project
        limit_kw = project.get("model.export_limit_kw")
        if not self.variables or limit_kw in ("off", 0) or project.load.source != "none":
            return designs
        if not project.value("model.clipping"):
            return designs
        if project.wired:
            rating_kw = float(project.inverter.ac_kw)
            limit_kw = rating_kw * math.ceil(limit_kw / rating_kw - TOLERANCE) or rating_kw
        ratio, least = self.variables[0], self.size(field_of(designs)).capacity_kwp / limit_kw
        return designs | {ratio.name: ratio.nearest(np.maximum(designs[ratio.name], least))}

    def limits(self, scored: Columns) -> list[Limit]:
        """Ask for one whole string, in a way that tells the search how far a design is from it."""
        if not self.rules:
            return []
        placed, least = scored["modules"] + scored["unwired_modules"], self.rules.lengths[0]
        label = "The number of modules for one string"
        return [Limit("strings.modules", label, "", placed, least, at_most=False, relaxable=False)]
