"""How many modules a field holds, and the strings and inverters that they get."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.base.errors import InputError
from pvdesigner.base.items import Account, Item
from pvdesigner.base.notices import Notice
from pvdesigner.base.variables import TOLERANCE, Limit, Role, Variable
from pvdesigner.physics.geometry.field import Face, RowField, Tables
from pvdesigner.physics.geometry.placement import Placement
from pvdesigner.project.inverters import shares_current
from pvdesigner.project.model import Project
from pvdesigner.project.setting_out import clamp_gap_m, table_strings
from pvdesigner.project.wiring import DC_AC_RATIOS
from pvdesigner.simulation.climate import load_weather
from pvdesigner.simulation.modules import list_modules
from pvdesigner.simulation.wiring.circuits import Banks, Circuits, wire
from pvdesigner.simulation.wiring.plan import StringPlan, plan_strings
from pvdesigner.simulation.wiring.rules import StringRules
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
    banks: Banks


class Sizing:
    """Sizes a project's designs for the electrical model. Only strings need the weather."""

    def __init__(self, project: Project, weather: Weather | None = None) -> None:
        self._project, self._weather = project, weather
        self._tier_m = project.module.slant_m + clamp_gap_m(project)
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
    def warnings(self) -> tuple[Notice, ...]:
        return tuple(self.rules.warnings(float(np.min(self._ratio)))) if self.rules else ()

    def in_series(self, tables: Tables, faces: tuple[Face, ...], designs: Columns) -> Array | None:
        """Return the strings on each face of a rack, unless every module works on its own."""
        with suppress(InputError):  # Equipment that cannot be wired is still drawn.
            if shares_current(self._project) and self.rules and self.rules.lengths[-1] > 1:
                tiers, along_m = self.tiers(faces[0]), self._project.module.along_m
                placed = np.column_stack([tiers * tables.length_m / along_m] * len(faces))
                strings = self.circuits(placed, tiers, designs).strings_by_kind.sum(axis=1)
                return np.maximum(strings / len(faces), 1)
        return None

    def tiers(self, face: Face) -> Array:
        """Return how many modules lie above each other on a face."""
        return np.maximum(np.rint(face.slant_m / self._tier_m), 1)

    def table_string_modules(self, tiers: Array) -> Array:
        """Return the length of the strings that tables of so many ``tiers`` are made of.

        It is the longest one with which every table of ``mounting.table_strings`` is a rectangle,
        or else the longest of all.
        """
        assert self.rules
        lengths, strings = np.array(self.rules.lengths)[::-1], math.gcd(*self._table_strings)
        fills = strings * lengths % np.asarray(tiers, int)[..., None] == 0
        return lengths[fills.argmax(axis=-1)]

    @property
    def _table_strings(self) -> tuple[int, ...]:
        return table_strings(self._project)

    def placed(self, field: RowField) -> Array:
        """Return the modules that there is room for, with shape (designs, faces)."""
        along_m = self._project.module.along_m
        room = np.column_stack(
            [self.tiers(it.face) * np.rint(it.tables.length_m / along_m) for it in field.by_face]
        )
        return room if field.tables.removed is None else room - field.tables.removed

    def circuits(self, placed: Array, tiers: Array, designs: Columns) -> Circuits:
        """Wire the modules ``placed`` (designs, faces), in a project that has strings."""
        assert self.rules
        length = self.table_string_modules(tiers) if self._table_strings else None
        return wire(self.rules, placed, self._wanted_ratio(designs), length)

    def _wanted_ratio(self, designs: Columns) -> Array | float:
        return designs["dc_ac_ratio"] if isinstance(self._ratio, tuple) else self._ratio

    def size(self, field: RowField) -> Size:
        by_face, power_wp = self.placed(field), self._project.module.power_wp
        placed, module_m2 = (
            by_face.sum(axis=1),
            self._project.module.along_m * self._project.module.slant_m,
        )
        ratio = np.full(len(field), self._wanted_ratio(field.designs), float)
        if not self.rules:
            shares = np.maximum(by_face, 1e-9)[:, None]
            pool = Banks(np.ones((len(field), 1)), shares / shares.sum(axis=2, keepdims=True))
            return Size(placed, placed * power_wp / 1000, placed * module_m2, ratio, {}, pool)
        circuits = self.circuits(by_face, self.tiers(field.faces[0]), field.designs)
        columns, modules = circuits.columns(), circuits.wired.sum(axis=1)
        area_m2 = modules * module_m2
        ratio = np.where(modules > 0, columns["built_dc_ac_ratio"], ratio)
        return Size(modules, modules * power_wp / 1000, area_m2, ratio, columns, circuits.banks)

    def items(self, field: RowField, size: Size) -> list[Item]:
        """Price the modules, the inverters and all else that grows with them."""
        costs, kwp = self._project.costs, size.capacity_kwp
        inverters = costs.inverter_per_kw * kwp / size.dc_ac_ratio
        if self.rules:
            inverters += costs.inverter_each * size.columns["inverters"]
        capital = {"Modules": costs.module_per_kwp * kwp, "Inverters": inverters}
        if self.rules and self.rules.optimised:
            capital["Optimisers"] = costs.optimiser_per_module * size.modules
        capital["Installation"] = costs.installation_per_kwp * kwp
        items = [Item(name, Account.CAPITAL, amount) for name, amount in capital.items()]
        items.append(Item("Upkeep", Account.UPKEEP, costs.upkeep_per_kwp_year * kwp))
        if (year := costs.inverter_replacement_year) != "off":
            items.append(Item("New inverters", Account.REPLACEMENT, inverters, (year,)))
        return items

    def _circuits_of(self, placement: Placement, designs: Columns) -> Circuits:
        """Wire one design that stands on the ground."""
        placed = placement.face_places[None]
        return self.circuits(placed, np.array([placement.tiers]), designs)

    def string_plan(self, placement: Placement, designs: Columns) -> StringPlan | None:
        """Return the strings of one design, unless its inverters are a pool."""
        if not self.rules:
            return None
        modules, circuits = list_modules(placement), self._circuits_of(placement, designs)
        return plan_strings(circuits, modules, whole_tables=bool(self._table_strings))

    def unwired(self, placement: Placement, designs: Columns) -> tuple[int, ...]:
        """Return each face's empty places. Equipment that cannot be wired is drawn in full."""
        try:
            if not self.rules:
                return ()
        except InputError:
            return ()
        circuits = self._circuits_of(placement, designs)
        return tuple((circuits.placed - circuits.wired)[0].tolist())

    def repair(self, designs: Columns, field_of: Callable[[Columns], RowField]) -> Columns:
        """Raise a free ratio, within its range, until no inverter idles behind the export limit."""
        project = self._project
        limit_kw = project.get("model.export_limit_kw")
        if not self.variables or limit_kw in ("off", 0) or project.load.source != "none":
            return designs
        if not project.value("model.clipping"):
            return designs
        if project.wired:
            limit_kw = min(
                rating_kw * max(math.ceil(limit_kw / rating_kw - TOLERANCE), 1)
                for rating_kw in project.inverter.ratings_kw
            )
        capacity_kwp = self.placed(field_of(designs)).sum(axis=1) * project.module.power_wp / 1000
        ratio, least = self.variables[0], capacity_kwp / limit_kw
        return designs | {ratio.name: ratio.nearest(np.maximum(designs[ratio.name], least))}

    def limits(self, field: RowField) -> list[Limit]:
        """Ask for one whole string, in a way that tells the search how far a design is from it."""
        if not self.rules:
            return []
        by_face, least = self.placed(field), self.rules.lengths[0]
        placed = by_face.sum(axis=1) if self.rules.optimised else by_face.max(axis=1)
        label = "The number of modules for one string"
        return [Limit("strings.modules", label, "", placed, least, at_most=False, relaxable=False)]
