"""The ground that a project's terrain must cover."""

import math

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.land.polygon.area import geometry, plot_area
from pvdesigner.land.polygon.offset import Geometry
from pvdesigner.physics.geometry.ground import Ground
from pvdesigner.project.from_rectangle import rectangle_rings
from pvdesigner.project.model import Project
from pvdesigner.project.plot import TurningPlot
from pvdesigner.project.polygon import PolygonPlot


def plot_shape(project: Project) -> Geometry:
    """Return the plot on the plan. One that turns with its rows may reach anywhere in a circle."""
    import shapely

    plot = project.plot
    if isinstance(plot, PolygonPlot):
        return geometry(plot_area(plot).plot)
    if isinstance(plot, TurningPlot):
        return shapely.Point(0, 0).buffer(math.hypot(plot.width_m, plot.depth_m) / 2)
    return shapely.Polygon(rectangle_rings(plot, project.location.equator_deg)[0])


def plot_rings(project: Project) -> tuple[Array, ...]:
    import shapely

    parts = shapely.get_parts(shapely.orient_polygons(plot_shape(project)))
    return tuple(shapely.get_coordinates(ring) for ring in shapely.get_rings(parts))


def on_plot(plot: Geometry, ground: Ground) -> Array:
    """Say which of the heights lie on the plot. If it lies between them, take the nearest."""
    import shapely

    east, north = np.meshgrid(ground.east_m, ground.north_m)
    spot = plot.representative_point()
    apart_m = np.hypot(east - spot.x, north - spot.y)
    return shapely.contains_xy(plot, east, north) | (apart_m == apart_m.min())


def relief(project: Project) -> str:
    """Describe the ground under the plot in a sentence."""
    ground = project.terrain.ground
    within = on_plot(plot_shape(project), ground)
    heights_m, slopes_pct = ground.heights_m[within], 100 * ground.slopes()[within]
    return (
        f"The ground lies from {heights_m.min():,.1f} to {heights_m.max():,.1f} m, and slopes by "
        f"{slopes_pct.mean():.0f} % on average and {slopes_pct.max():.0f} % at most."
    )


def uncovered_share(project: Project) -> float:
    """Return the share of the plot that lies beyond the terrain's heights."""
    import shapely

    plot = plot_shape(project)
    return float(plot.difference(shapely.box(*project.terrain.ground.bounds_m)).area / plot.area)


def check_cover(project: Project) -> None:
    if (share := uncovered_share(project)) > 1e-6:
        west, south, east, north = project.terrain.ground.bounds_m
        raise InputError(
            f"the terrain does not cover the plot: {100 * share:.3g} % of it is missing. The "
            f"heights reach from ({west:g}, {south:g}) to ({east:g}, {north:g}). Import the "
            "terrain again, or draw the plot smaller.",
            "terrain.heights_m",
        )
