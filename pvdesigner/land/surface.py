"""What a kind of plot supplies: its outline, and the free ground in the bands of a rack's rows."""

from abc import ABC, abstractmethod

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.base.items import Account, Item, Quantities
from pvdesigner.base.quantity import Quantity
from pvdesigner.base.variables import Limit, Variable
from pvdesigner.land.polygon.area import PlotArea
from pvdesigner.physics.geometry.field import RowField, RowGrid, Tables
from pvdesigner.physics.geometry.placing.bands import Bands
from pvdesigner.project.model import Project
from pvdesigner.weather.records import Location


class Surface(ABC):
    """What tables stand on. ``azimuth_deg`` is always the bearing across the rows.

    It knows nothing of tables, roads or shade, which are the same on every surface.
    """

    area_m2: float
    """The whole plot, setbacks included."""
    description: str
    """Its size in a few words, for a report."""
    slope_deg: float = 0.0
    """Across the rows; positive if the ground falls the way that they face."""
    side_deg: float = 0.0
    """A bearing square to the plot's longest side, or along it."""
    frame_deg: float = 0.0
    """A bearing that turns with the site, by which the sky and the mesh of shade are laid out."""
    edge: tuple[float, str] | None = None
    """If rows must follow the plot's edges: its bearing, and the project key that says so."""
    keeps_row_lengths = False
    """True if rows are as long wherever they stand, so that spreading them loses no module."""
    is_stepped = True
    """True if the least move of the rows can gain or lose whole tables anywhere on the plot."""
    variables: tuple[Variable, ...] = ()
    results: tuple[Quantity, ...] = ()
    """It has ``built_rows`` here if it may build fewer rows than a design allows."""

    def __init__(self, project: Project, location: Location) -> None:
        self._costs = project.costs
        self.module_m = project.module.along_m if project.model.has_modules else 0.0
        """A module's side along the row, or 0 if rows may have any length."""

    @classmethod
    def whole_m2(cls, project: Project) -> float:
        """Return the area of a project's plot, even if nothing can be built on it."""
        return cls(project, project.location).area_m2

    @abstractmethod
    def ground(self, azimuth_deg: float) -> PlotArea:
        """Return the plot on the map. Only the paper's field turns with its rows."""

    @abstractmethod
    def span_m(self, azimuth_deg: Array) -> Array:
        """Return how far the ground that can hold modules reaches across the rows."""

    @abstractmethod
    def bands(self, grid: RowGrid, designs: Columns) -> Bands:
        """Find the free ground under the rows of a whole population."""

    def room_m(self, azimuth_deg: Array) -> Array:
        """Return the depth to which repair must hold a block of rows."""
        return self.span_m(azimuth_deg)

    def whole_rows(self, grid: RowGrid) -> Tables | None:
        """Sum up rows that are one table each, if the surface has a formula for that."""
        return None

    def occupied_m2(self, grid: RowGrid, length_m: Array) -> Array:
        """Return the ground that rows of this total length take, with the gaps between them."""
        return length_m * grid.pitch_m

    def limits(self, field: RowField) -> list[Limit]:
        """Measure whether the rows fit."""
        modules = np.rint(field.tables.length_m / self.module_m)
        return [Limit("plot.parts", "Number of modules", "", modules, 1, False, relaxable=False)]

    def items(self, field: RowField, size: Quantities) -> list[Item]:
        """Price the land: the whole plot, or what the rows occupy."""
        costs = self._costs
        occupied = costs.land_area == "occupied"
        area_m2 = field.tables.land_m2 if occupied else np.full(len(field), self.area_m2)
        if costs.land_tenure == "rented":
            return [Item("Land rent", Account.RENT, costs.rent_per_m2_year * area_m2)]
        return [Item("Land", Account.CAPITAL, costs.land_per_m2 * area_m2)]
