"""A site's light and walls, prepared once for all the designs of all projects that share them.

The patches of sky and the mesh are laid in the site's own frame, whose y axis has the compass
bearing ``frame_deg``. So no result changes when a whole scene is turned with its sun.
"""

import threading
from functools import cached_property, lru_cache

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.land.polygon.area import PlotArea, geometry, walls
from pvdesigner.physics.geometry.rows import from_map
from pvdesigner.physics.irradiance.light import Record
from pvdesigner.physics.obstacles import table
from pvdesigner.physics.obstacles.mesh import Mesh, lay_mesh
from pvdesigner.physics.obstacles.patches import Daylight, Patches, Sources
from pvdesigner.physics.obstacles.table import ShadeTable
from pvdesigner.project.energy_model import ElectricalModel
from pvdesigner.project.horizon import Horizon
from pvdesigner.project.polygon import Obstacle
from pvdesigner.simulation.sky import ChainWeather
from pvdesigner.weather.records import Weather

Seasons = tuple[Sources, Sources]
"""The year and its winter."""
_ACROSS_DEG = 50


class SiteLight:
    """The sources of light, in three ways that differ only behind a horizon."""

    open: Seasons
    """Without the horizon."""
    behind: Seasons
    chained: Seasons
    """As the electrical chain has them: with the sky dimmed evenly, and not where the hills are."""

    def __init__(
        self, weather: Weather, perez: bool, horizon: Horizon | None, frame_deg: float
    ) -> None:
        self.frame_deg = frame_deg
        model = ElectricalModel(sky="perez" if perez else "isotropic", cell_temperature=False)
        profile = (lambda bearing: horizon.elevation_deg(bearing + frame_deg)) if horizon else None
        seasons = _daylight(ChainWeather(weather, model, 0.0), frame_deg)
        self.patches = patches = Patches.of(seasons[0], profile)

        def gather(year: Daylight, winter: Daylight, *, hills: bool = False) -> Seasons:
            above = profile if hills else None
            return patches.sources(year, above), patches.sources(winter, above)

        self.open = self.behind = self.chained = gather(*seasons)
        if horizon:
            self.behind = gather(*seasons, hills=True)
            self.chained = gather(*_daylight(ChainWeather(weather, model, 0.0, horizon), frame_deg))


def _daylight(sky: ChainWeather, frame_deg: float) -> tuple[Daylight, Daylight]:
    scored = sky.scored()
    record, weather = Record(*scored.table.astype(float)), sky.weather
    light = (part * record.weight_h for part in (record.beam, record.isotropic, record.horizon))
    bearing = weather.sun_azimuth_deg[scored.timeline.indices] - frame_deg
    year = Daylight(weather.sun_elevation_deg[scored.timeline.indices], bearing, *light)
    return year, Daylight(*(part[scored.timeline.winter_h > 0] for part in year))


site_light = lru_cache(maxsize=4)(SiteLight)


class SiteWalls:
    """The shade table of a plot's obstacles, which grows to serve any design."""

    def __init__(
        self,
        area: PlotArea,
        obstacles: tuple[Obstacle, ...],
        light: SiteLight,
        widening_m: float,
        azimuth_deg: float,
    ) -> None:
        """Walls are widened along rows that face ``azimuth_deg``, or else along those across."""

        def framed(points: Array) -> Array:
            east, north = points.T
            return np.column_stack(from_map(east, north, light.frame_deg)).round(6)

        self._ground = geometry([tuple(map(framed, region)) for region in area.buildable])
        self._light = light
        self._widening_m, self._azimuth_deg = widening_m, azimuth_deg
        x, y, *_ = self._ground.bounds
        self.corner = x, y
        starts, ends, heights = np.hsplit(walls(obstacles), (2, 4))
        sides = np.hstack([framed(starts) - self.corner, framed(ends) - self.corner, heights])
        self._walls = np.ascontiguousarray(sides.T, np.float32)
        self._table: ShadeTable | None = None
        self._lock = threading.Lock()

    @cached_property
    def mesh(self) -> Mesh:
        import shapely

        outline = lru_cache(None)(
            lambda reach: self._ground.simplify(reach / 4).buffer(reach * 1.3)
        )

        def near(points: Array, reach_m: float) -> Array:
            return shapely.contains_xy(outline(reach_m), points + self.corner)

        span_m = max(np.subtract(self._ground.bounds[2:], self.corner))
        return lay_mesh(self._walls, span_m, near)

    def layers(self, azimuth_deg: Array) -> Array:
        """Return the layer of the table that serves each design."""
        across = np.abs((azimuth_deg - self._azimuth_deg + 90) % 180 - 90) > _ACROSS_DEG
        return (1 + across.astype(np.int64)) * (self._widening_m > 0)

    def table(self, low_m: float, high_m: float, layer: int) -> ShadeTable:
        """Return a table that spans these heights and has this layer."""
        z_m = table.heights_m(self._walls, low_m, high_m)
        with self._lock:
            if self._table is not None:
                held, layers = self._table.heights_m, len(self._table.numbers)
                if held[0] <= z_m[0] and held[-1] >= z_m[-1] and layer < layers:
                    return self._table
                low_m, high_m = min(held[0], z_m[0]), max(held[-1], z_m[-1])
                z_m, layer = table.heights_m(self._walls, low_m, high_m), max(layer, layers - 1)
            turns = np.radians(self._azimuth_deg + 90 * np.arange(layer))
            shifts_m = self._widening_m * np.column_stack([np.cos(turns), -np.sin(turns)])
            light = self._light
            self._table = table.tabulate(
                self._walls, self.mesh, z_m, light.patches, light.behind, shifts_m
            )
            return self._table


site_walls = lru_cache(maxsize=2)(SiteWalls)
