"""What a kind of plot supplies: room for a rack's bands, and the tables that it holds in them."""

from abc import ABC, abstractmethod

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.base.quantity import Quantity
from pvdesigner.base.variables import Limit, Variable
from pvdesigner.physics.geometry.field import RowGrid, Tables
from pvdesigner.physics.geometry.placement import SettingOut
from pvdesigner.project.model import Project
from pvdesigner.weather.records import Location


class Land(ABC):
    """A project's plot. ``azimuth_deg`` is always the bearing across the rows."""

    area_m2: float
    """The whole plot, setbacks included."""
    description: str
    """Its size in a few words, for a report."""
    slope_deg: float = 0.0
    """Across the rows; positive if the ground falls the way that they face."""
    side_deg: float
    """A bearing square to the plot's longest side, or along it."""
    edge: tuple[float, str] | None = None
    """If rows must follow the plot's edges: its bearing, and the project key that says so."""
    keeps_row_lengths = False
    """True if rows are as long wherever they stand, so that spreading them loses no module."""
    is_stepped = False
    """True if the least move of the rows can gain or lose whole tables anywhere on the plot."""
    variables: tuple[Variable, ...] = ()
    results: tuple[Quantity, ...] = ()
    """The columns that :meth:`place` puts in ``Tables.columns``."""

    def __init__(self, project: Project, location: Location) -> None:
        self.module_m = project.module.along_m if project.model.kind == "electrical" else 0.0
        """A module's side along the row, or 0 if rows may have any length."""

    @abstractmethod
    def span_m(self, azimuth_deg: Array) -> Array:
        """Return how far the ground that can hold modules reaches across the rows."""

    def room_m(self, azimuth_deg: Array) -> Array:
        """Return the depth to which repair must hold a block of rows."""
        return self.span_m(azimuth_deg)

    @abstractmethod
    def place(self, grid: RowGrid, designs: Columns) -> Tables:
        """Fill the bands of a whole population."""

    @abstractmethod
    def limits(self, grid: RowGrid, tables: Tables) -> list[Limit]:
        """Measure whether the rows fit."""

    @abstractmethod
    def set_out(self, grid: RowGrid, designs: Columns) -> SettingOut:
        """Put the rows of a population of one design on the ground."""
