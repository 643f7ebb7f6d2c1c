"""A plot of any outline."""

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.base.quantity import Quantity
from pvdesigner.base.variables import Role, Variable
from pvdesigner.land.polygon.area import (
    PlotArea,
    buildable_area,
    geometry,
    longest_side_deg,
    plot_area,
)
from pvdesigner.land.surface import Surface
from pvdesigner.physics.geometry.field import RowGrid
from pvdesigner.physics.geometry.placing.bands import Bands
from pvdesigner.physics.geometry.rows import from_map
from pvdesigner.project.model import Project
from pvdesigner.project.polygon import PolygonPlot
from pvdesigner.weather.records import Location

_ANY_DEPTH_M = 1e9
_TRIED_OFFSETS = 16


class Polygon(Surface):
    results: tuple[Quantity, ...] = (Quantity("built_rows", "Rows built", "", 0),)

    def __init__(self, project: Project, location: Location) -> None:
        super().__init__(project, location)
        plot, rack = project.plot, project.mounting
        assert isinstance(plot, PolygonPlot)
        self.area = buildable_area(plot)
        self.area_m2, self._edges = self.area.area_m2, self.area.edges
        self.description = (
            f"{self.area_m2:,.0f} m², of which {self.area.buildable_m2:,.0f} m² are buildable"
        )
        self._hull = np.array(geometry(self.area.buildable).convex_hull.exterior.coords)
        sides = np.vstack([np.roll(ring, -1, axis=0) - ring for ring, *_ in self.area.plot])
        self.side_deg = float(np.degrees(np.arctan2(*sides[np.hypot(*sides.T).argmax()])))
        self.frame_deg = longest_side_deg(plot)
        most_shade = rack.max_shade_pct if plot.obstacles else (100.0, 100.0)
        self.variables = (
            Variable(
                "offset",
                "Offset",
                "",
                "mounting.offset",
                *rack.offset,
                (0, 1),
                role=Role.OFFSET,
                relaxable=False,
                if_missing=tuple(np.unique(np.linspace(*rack.offset, _TRIED_OFFSETS, False))),
            ),
            Variable(
                "max_shade_pct",
                "Shade limit",
                "%",
                "mounting.max_shade_pct",
                *most_shade,
                (0, 100),
                decimals=1,
                role=Role.SELECTION,
                relaxable=False,
                if_missing=most_shade[1:],
            ),
        )

    @classmethod
    def whole_m2(cls, project: Project) -> float:
        assert isinstance(project.plot, PolygonPlot)
        return plot_area(project.plot).area_m2

    def ground(self, azimuth_deg: float) -> PlotArea:
        return self.area

    def span_m(self, azimuth_deg: Array) -> Array:
        east, north = self._hull.T
        return np.ptp(from_map(east, north, azimuth_deg[:, None])[1], axis=1)

    def room_m(self, azimuth_deg: Array) -> Array:
        """``rows`` is only an upper limit here, so no design needs to be squeezed."""
        return np.full(azimuth_deg.shape, _ANY_DEPTH_M)

    def bands(self, grid: RowGrid, designs: Columns) -> Bands:
        from pvdesigner.physics.geometry.placing.clipping import clipped_bands  # Loads numba.

        return clipped_bands(
            self._edges,
            azimuth_deg=grid.azimuth_deg,
            pitch_m=grid.pitch_m,
            footprint_m=grid.footprint_m,
            offset=designs["offset"],
        )
