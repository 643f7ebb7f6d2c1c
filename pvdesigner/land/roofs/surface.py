"""A polygon plot whose faces carry flush modules."""

import re

import numpy as np

from pvdesigner.base.errors import InputError
from pvdesigner.base.quantity import Quantity
from pvdesigner.base.variables import Role, Variable
from pvdesigner.land.polygon.area import part_name
from pvdesigner.land.polygon.surface import Polygon
from pvdesigner.land.roofs.places import Fitting, roof_places
from pvdesigner.project.flush import MOST_PLACES, FlushRack
from pvdesigner.project.model import Project
from pvdesigner.weather.records import Location

ON_PART = "modules_on_"
"""The start of the columns that count the modules of each part."""
_MOST_COUNTED = 12


class Roof(Polygon):
    """Its places are fixed, so a design only says how many of them it takes."""

    is_stepped = False

    def __init__(self, project: Project, location: Location) -> None:
        super().__init__(project, location)
        rack, module, parts = project.mounting, project.module, project.value("plot.parts")
        assert isinstance(rack, FlushRack)
        first = (
            module.orientation if rack.orientation == "auto" else rack.orientation
        ) != "portrait"
        fitting = Fitting(
            module.length_m,
            module.width_m,
            rack.module_gap_m,
            (first, not first) if rack.orientation == "auto" else (first,),
            rack.alignment == "grid",
            location.equator_deg,
        )
        facets = tuple(
            it for it in self.area.facets if it.first.is_raised or not project.has_terrain
        )
        self.places = roof_places(facets, fitting)
        self.variables = (self._variable(rack),)
        used = np.unique(self.places.part).tolist()
        names = {at: part_name(parts, at) for at in used if 1 < len(used) <= _MOST_COUNTED}
        keys = {at: re.sub(r"[^a-z0-9]+", "_", it.lower()).strip("_") for at, it in names.items()}
        if not all(keys.values()) or len(set(keys.values())) < len(keys):
            keys = {at: f"part_{at + 1}" for at in keys}
        self.counted = {ON_PART + key: at for at, key in keys.items()}
        """The parts whose modules the results count, by their columns."""
        self.results = tuple(
            Quantity(column, f"Modules on {names[at][:40]}", "", 0)
            for column, at in self.counted.items()
        )
        self.description = (
            f"{self.area_m2:,.0f} m² in plan, with {len(self.places):,} places for modules"
        )

    def _variable(self, rack: FlushRack) -> Variable:
        room = len(self.places)
        low, high = (1, room) if rack.places == "auto" else rack.places
        if low > room:
            raise InputError(
                f"the faces have room for {room:,} modules. Ask for no more.", "mounting.places"
            )
        return Variable(
            "places",
            "Modules at most",
            "",
            "mounting.places",
            low,
            min(high, room),
            (1, MOST_PLACES),
            decimals=0,
            choices=tuple(range(low, min(high, room) + 1)),
            role=Role.SELECTION,
            whole=True,
            relaxable=high < room,
        )
