"""A site's light and walls, prepared once for all the designs of all projects that share them.

The patches of sky and the mesh are laid in the site's own frame, whose y axis has the compass
bearing ``frame_deg``. So no result changes when a whole scene is turned with its sun.
"""

import threading
from collections.abc import Sequence
from functools import lru_cache, partial

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.threads import in_parallel
from pvdesigner.land.polygon.area import PlotArea, geometry, walls
from pvdesigner.land.terrain.walls import Relief
from pvdesigner.physics.geometry.rows import from_map
from pvdesigner.physics.irradiance.light import Record
from pvdesigner.physics.obstacles import table
from pvdesigner.physics.obstacles.mesh import lay_mesh
from pvdesigner.physics.obstacles.patches import Daylight, Patches, Sources
from pvdesigner.physics.obstacles.reading import SQUARES
from pvdesigner.physics.obstacles.strips import BEHIND, EVEN
from pvdesigner.physics.obstacles.table import Layer, ShadeTable, Shifts
from pvdesigner.physics.vectors import WIDTH, aligned
from pvdesigner.project.energy_model import ElectricalModel
from pvdesigner.project.horizon import Horizon
from pvdesigner.project.polygon import Obstacle
from pvdesigner.simulation.sky import ChainWeather
from pvdesigner.simulation.surroundings.horizon import sky_in_sight
from pvdesigner.weather.records import Weather

_LOOKOUTS = 300


class SiteLight:
    """A year's sources of light, and what the far horizon leaves of them."""

    open: Sources
    """Without the horizon."""
    seasons: tuple[Sources, Sources]
    """The year and its winter, behind the horizon."""
    sources: Sources
    """The open light, but from where the horizon lets it through."""
    views: Array
    """Shape (views, sources): the factors that turn that light into each of ``strips``' views."""
    sun_patches: Array
    """The source that holds the sun in each of the weather's records."""

    def __init__(
        self, weather: Weather, perez: bool, horizon: Horizon | None, frame_deg: float
    ) -> None:
        self.frame_deg = frame_deg
        model = ElectricalModel(
            sky="perez" if perez else "isotropic", cell_temperature=False, clipping=False
        )
        profile = (lambda bearing: horizon.elevation_deg(bearing + frame_deg)) if horizon else None
        year, winter = _daylight(ChainWeather(weather, model), frame_deg)
        self.patches = patches = Patches.of(year, profile)
        sun = weather.sun_elevation_deg, weather.sun_azimuth_deg - frame_deg
        self.sun_patches = patches.of_sun(*sun).astype(np.uint16)
        self.seasons = patches.sources(year, profile), patches.sources(winter, profile)
        behind = self.open = self.sources = self.seasons[0]
        self.views = np.ones((3, patches.count), np.float32)
        if horizon is None:
            return
        self.open, suns = patches.sources(year, None), len(patches.visited)
        seen = np.divide(
            behind.light, self.open.light, self.views[BEHIND], where=self.open.light != 0
        )
        self.sources = self.open._replace(
            direction=np.where(seen > 1e-6, behind.direction, self.open.direction),
            beside=np.divide(
                behind.beside, seen[:suns], self.open.beside + 0, where=seen[:suns] > 1e-6
            ),
        )
        self.views[EVEN] = patches.even(*sky_in_sight(horizon))
        self.views[EVEN, :suns] = seen[:suns]


def _daylight(sky: ChainWeather, frame_deg: float) -> tuple[Daylight, Daylight]:
    scored = sky.scored()
    record, weather = Record(*scored.table.astype(float)), sky.weather
    light = (part * record.weight_h for part in (record.beam, record.isotropic, record.horizon))
    bearing = weather.sun_azimuth_deg[scored.timeline.indices] - frame_deg
    year = Daylight(weather.sun_elevation_deg[scored.timeline.indices], bearing, *light)
    return year, Daylight(*(part[scored.timeline.winter_h > 0] for part in year))


site_light = lru_cache(maxsize=4)(SiteLight)


class SiteWalls:
    """The mesh over a plot among its obstacles, and the layers of shade that were asked for."""

    def __init__(
        self,
        area: PlotArea,
        obstacles: tuple[Obstacle, ...],
        light: SiteLight,
        finely: bool,
        relief: Relief | None,
    ) -> None:
        """On uneven ground, the ``relief`` gives the walls, and the floor under each point."""
        import shapely
        from scipy.spatial import KDTree

        def framed(points: Array) -> Array:
            east, north = points.T
            return np.column_stack(from_map(east, north, light.frame_deg)).round(6)

        ground = geometry([tuple(map(framed, region)) for region in area.buildable])
        self.corner = corner = ground.bounds[:2]
        starts, ends, heights = np.hsplit(
            relief.level_walls() if relief else walls(obstacles), (2, 4)
        )
        sides = np.hstack([framed(starts) - corner, framed(ends) - corner, heights])
        self._light, self._walls = light, np.ascontiguousarray(sides.T, np.float32)
        self._layers: dict[Shifts, Layer] = {}
        self._lock = threading.Lock()
        outline = lru_cache(None)(lambda reach: ground.simplify(reach / 4).buffer(reach * 1.3))

        def near(points: Array, reach_m: float) -> Array:
            return shapely.contains_xy(outline(reach_m), points + corner)

        span_m = max(np.subtract(ground.bounds[2:], corner))
        self.mesh = mesh = lay_mesh(self._walls, span_m, near, finely=finely)
        # Half of the lookouts lie anywhere. The others are nodes, which crowd where shade changes.
        random, size_m = np.random.default_rng(0), np.subtract(ground.bounds[2:], corner)
        drawn = random.permutation(mesh.nodes)[:_LOOKOUTS], random.random((_LOOKOUTS, 2)) * size_m
        inside = (it[shapely.contains_xy(ground, it + corner)] for it in drawn)
        middle = np.subtract(ground.point_on_surface().coords, corner)
        self._nodes, self._lookouts = mesh.nodes, np.vstack([*inside, middle]).astype(np.float32)
        steps_m = (np.arange(SQUARES) + 0.5) * mesh.finest_m * 2**mesh.depth / SQUARES
        squares = np.stack(np.meshgrid(steps_m, steps_m), axis=-1).reshape(-1, 2)
        used = (squares < size_m + 2 * steps_m[0]).all(axis=1)
        self.lookout_of = np.zeros(len(squares), np.int64)
        """The lookout nearest to each square of :class:`Groups`."""
        self.lookout_of[used] = KDTree(self._lookouts).query(squares[used])[1]
        if relief:
            self._stand_on(relief)

    def _stand_on(self, relief: Relief) -> None:
        """Give the points their floors, and count all heights from the lowest of those."""
        points, frame_deg = np.vstack([self._nodes, self._lookouts]), self._light.frame_deg
        x, y = (points + self.corner).T
        floor_m, *rise = relief.floors(*from_map(x, y, -frame_deg)).T
        self._walls[5] -= floor_m.min()
        raised = np.column_stack(
            [points, floor_m - floor_m.min(), *from_map(rise[0], rise[1], frame_deg)]
        )
        self._nodes, self._lookouts = np.split(raised.astype(np.float32), [len(self._nodes)])

    def table(self, low_m: float, high_m: float, shifts_m: Sequence[Shifts]) -> ShadeTable:
        """Return a table that spans these heights, with a layer for each widening of the walls."""
        z_m, light = table.heights_m(self._walls, low_m, high_m), self._light
        with self._lock:
            new = [it for it in shifts_m if it not in self._layers]
            layer = partial(Layer, self._walls, self._nodes, light.patches, light.seasons)
            self._layers |= dict(zip(new, in_parallel(layer, new), strict=True))
            layers = [self._layers[it] for it in shifts_m]
            numbers = aligned((len(layers), len(self.mesh.nodes), len(z_m), WIDTH))
            for it, its_numbers in zip(layers, numbers, strict=True):
                it.fill(its_numbers, z_m)
        reading = aligned((len(layers), *layers[0].reading.shape))
        np.multiply([it.reading for it in layers], light.views[BEHIND, :, None], reading)
        hidden = table.hidden_suns(self._walls, self._lookouts, z_m, light.patches)
        return ShadeTable(numbers, reading, z_m, hidden)


site_walls = lru_cache(maxsize=2)(SiteWalls)
