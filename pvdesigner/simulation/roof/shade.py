"""The light that each place for a flush module loses, read once for all designs."""

from functools import cached_property

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.land.roofs.places import RoofPlaces
from pvdesigner.land.roofs.solids import buildings, obstacle_solids, top_edges
from pvdesigner.physics.geometry.field import Shade
from pvdesigner.physics.irradiance import iam
from pvdesigner.physics.irradiance.light import Record
from pvdesigner.physics.obstacles import cells
from pvdesigner.physics.obstacles.cells import DARK, HALF_DARK, LIGHT, USABLE, Suns, series_power
from pvdesigner.physics.obstacles.patches import BEARINGS, STEP_DEG, sky_cells
from pvdesigner.physics.sun.geometry import direction
from pvdesigner.project.model import Project
from pvdesigner.simulation.kernel_inputs import glass_of
from pvdesigner.simulation.sky import ChainWeather, Timeline
from pvdesigner.simulation.surroundings.site import site_light
from pvdesigner.weather.records import Weather

_FINELY_READ, _FEW_ROWS = 1000, 6
"""With more places, the search reads only so many rows of cells along a module."""
_MOST_BESIDE = 4.0
"""Under a weaker beam than the sky over this, a shaded string loses the beam and no more."""


class FaceDaylight:
    """Some of the weather's records as each face meets them. Light is in Wh/m²."""

    def __init__(
        self, sky: ChainWeather, timeline: Timeline, normals: Array, glass: iam.Glass
    ) -> None:
        self.indices = timeline.indices
        record: Record = sky.records(timeline.indices)
        cos_i = np.maximum(normals.T @ [record.east, record.north, record.up], 0)
        self.incident = cos_i * record.beam * timeline.weight_h
        self.beam = self.incident * np.maximum(iam.beam_transmission(cos_i, glass.beam_terms), 0)
        """Shape (faces, records): the beam before and behind the glass."""
        sky_view = (1 + normals[2, :, None]) / 2
        around = record.isotropic * sky_view + record.albedo * record.ghi * (1 - sky_view)
        self.diffuse = around * timeline.weight_h
        self.weight_h = timeline.weight_h
        self.sky = float(record.isotropic @ timeline.weight_h)
        self.band = float(record.horizon @ timeline.weight_h)


class RoofShade:
    """Buildings, obstacles and hills shade each cell by its own skyline."""

    def __init__(self, project: Project, weather: Weather, places: RoofPlaces) -> None:
        self._project, self._weather, self._places = project, weather, places
        tilt_deg, azimuth_deg = places.poses
        self._normals, self._glass = direction(90 - tilt_deg, azimuth_deg), glass_of(project)
        self._sky = ChainWeather.of(project, weather)
        self.year = self._daylight(self._sky, self._sky.timeline)
        free = self.year
        if project.far_horizon:
            free = self._daylight(self._sky.without_horizon(), self._sky.timeline)
        self._sky_above = self._sky_from_each_step(free, hills=True)
        self._read_horizon(free)
        light = site_light(weather, project.get("model.sky") == "perez", project.far_horizon, 0.0)
        self._patches, self._patch_count = light.sun_patches, len(light.patches.visited)
        self.patch = self._patches[self.year.indices]
        """The patch of sky that holds the sun in each record of ``year``."""
        every = np.arange(len(places))
        rows = project.module.cells_long if len(places) <= _FINELY_READ else _FEW_ROWS
        self._lost, self.sky_seen = self._read(
            every, every, self.year, self.patch, self._patch_count, rows
        )
        """Each place's tallies by patch, and its year's sky light before and behind the glass."""
        self._measure = USABLE if project.shades_electrically else LIGHT
        year = self.year
        beside = np.minimum(year.diffuse, _MOST_BESIDE * year.beam)
        self._light = np.array([self.by_patch(it) for it in (year.incident, year.beam, beside)])

    def by_patch(self, values: Array) -> Array:
        """Sum (faces, records) over the records of each patch."""
        return np.array([np.bincount(self.patch, it, self._patch_count) for it in values])

    @property
    def beam_kept(self) -> Array:
        """Shape (places, patches): the share of its usable beam that each place keeps."""
        whole = self._light[self._measure, self._places.face]
        return 1 - _share(self._lost[:, self._measure], whole)

    @property
    def sky_kept(self) -> Array:
        """The share of its usable sky light that each place keeps."""
        return 1 - _share(
            self._behind[self._places.face, 1] - self.sky_seen[:, 1],
            self._behind[self._places.face, 1],
        )

    @property
    def loss(self) -> Array:
        """The share of its year's usable light that each place loses to buildings and obstacles."""
        beam, sky = self._light[USABLE, self._places.face], self._behind[self._places.face, 1]
        left = (beam * self.beam_kept).sum(axis=1) + sky * self.sky_kept
        whole = beam.sum(axis=1) + sky
        return _share(whole - left, whole)

    def of(self, built: Array) -> Shade:
        """Return the shade of the designs that have these places (designs, places)."""
        faces = [np.flatnonzero(self._places.face == it) for it in range(self._normals.shape[1])]
        own = [built[:, it].astype(np.float32) for it in faces]
        counts = np.column_stack([it.sum(axis=1) for it in own])
        lost, seen = (
            np.stack(
                [np.tensordot(it, values[at], 1) for it, at in zip(own, faces, strict=True)], 1
            )
            for values in (self._lost, self.sky_seen)
        )
        each = np.maximum(counts, 1)[..., None]
        beam = self._kept(lost / each[..., None], self._light, self._in_series)
        return self._shade(beam, seen / each, counts, self._light, self._patches)

    def traced(self, built: Array, string: Array | None) -> Shade:
        """Return the same for one design, record by record. ``string`` is each built module's."""
        some, faces = np.flatnonzero(built), self._normals.shape[1]
        face, records = self._places.face[some], len(self._weather.ghi)
        in_series = self._in_series and string is not None
        owner = string if in_series and string is not None else face
        day = self._daylight(self._sky, self._sky.unabridged())
        lit, group = np.unique(day.indices, return_inverse=True)
        light = np.array(
            [
                [np.bincount(group, it) for it in part]
                for part in (day.incident, day.beam, day.diffuse)
            ]
        )
        beam, seen = np.zeros((1, faces, 2, len(lit))), np.zeros((1, faces, 2))
        counts, rows = np.bincount(face, minlength=faces), self._project.module.cells_long
        for number in np.unique(owner):  # One at a time, since the records may be many.
            own, pose = some[owner == number], face[owner == number][0]
            lost, sky = self._read(own, 0 * own, day, group, len(lit), rows)
            kept = self._kept(lost[None] / len(own), light[:, [pose]], in_series)
            beam[0, pose] += kept[0, 0] * len(own) / counts[pose]
            seen[0, pose] += sky.sum(axis=0) / counts[pose]
        patches = np.minimum(np.searchsorted(lit, np.arange(records)), len(lit) - 1)
        return self._shade(beam, seen, counts[None], light, patches)

    @property
    def _in_series(self) -> bool:
        project = self._project
        return project.shades_electrically and project.wired and project.inverter.kind == "string"

    def _kept(self, lost: Array, light: Array, in_series: bool) -> Array:
        """Turn mean tallies (designs, faces, tallies, groups) into ``Shade.beam``."""
        incident, beam, diffuse = light
        shares = (
            _share(lost[:, :, LIGHT], incident),
            _share(lost[:, :, self._measure], light[self._measure]),
        )
        if in_series:
            half_dark, dark = (_share(lost[:, :, it], beam) for it in (HALF_DARK, DARK))
            whole_string = _share(
                beam + diffuse - series_power(half_dark, dark, beam, diffuse), beam
            )
            shares = shares[0], np.maximum(shares[1], whole_string)
        return 1 - np.stack(shares, axis=2)

    def _shade(
        self, beam: Array, seen: Array, counts: Array, light: Array, patches: Array
    ) -> Shade:
        weights = np.maximum(counts, 1e-9)[..., None]
        sky = 1 - _share(self._behind - seen, self._behind)
        whole_beam = light[:2].transpose(1, 0, 2)
        left = (weights * ((beam * whole_beam).sum(axis=3) + sky * self._behind)).sum(axis=1)
        behind = (weights * (whole_beam.sum(axis=2) + self._behind)).sum(axis=1)
        free, even = ((weights * it).sum(axis=1) for it in (self._free, self._even))
        return Shade(
            beam=beam,
            sky=sky,
            hills=np.broadcast_to(self._hills, sky.shape),
            past_obstacles=1 - _share(behind - left, behind)[:, LIGHT],
            open_plane=(free / np.maximum(even, 1e-9))[:, LIGHT],
            loss=_share(free - left, free)[:, USABLE],
            patches=patches,
        )

    def _daylight(self, sky: ChainWeather, timeline: Timeline) -> FaceDaylight:
        return FaceDaylight(sky, timeline, self._normals, self._glass)

    def _read_horizon(self, free: FaceDaylight) -> None:
        """Find each face's year, before and behind the glass: open, behind hills and in records."""

        def year(day: FaceDaylight) -> tuple[Array, Array]:
            sky = self._sky_from_each_step(day, hills=False)[:, :, 0].sum(axis=1)
            return np.column_stack([day.incident.sum(axis=1), day.beam.sum(axis=1)]), sky

        (free_beam, free_sky), (beam, even_sky) = year(free), year(self.year)
        self._behind = self._sky_above[:, :, 0].sum(axis=1)
        self._free, self._even = free_beam + free_sky, beam + even_sky
        self._hills = np.divide(self._behind, even_sky, np.ones_like(even_sky), where=even_sky > 0)

    def _sky_from_each_step(self, day: FaceDaylight, *, hills: bool) -> Array:
        horizon = self._project.far_horizon if hills else None
        toward, sky, band = sky_cells(horizon.elevation_deg if horizon else None)
        light = day.sky * sky
        light[:, 0] += day.band * band
        cos_i = np.maximum(np.tensordot(self._normals.T, toward, 1), 0)
        passed = cos_i * iam.beam_transmission(cos_i, self._glass.beam_terms)
        each = np.stack([light * cos_i, light * passed], axis=-1)
        above = np.cumsum(each[:, :, ::-1], axis=2)[:, :, ::-1]
        return np.pad(above, ((0, 0), (0, 0), (0, 1), (0, 0)))

    def _read(
        self, some: Array, owner: Array, day: FaceDaylight, group: Array, groups: int, rows: int
    ) -> tuple[Array, Array]:
        places, weather = self._places, self._weather
        corners = places.corners[some]
        corners = np.where(places.landscape[some, None, None], corners[:, [0, 3, 2, 1]], corners)
        bearing = (weather.sun_azimuth_deg[day.indices] % 360 * (BEARINGS / 360)).astype(np.int64)
        step = np.maximum(weather.sun_elevation_deg[day.indices] / STEP_DEG, 0).astype(float)
        suns = Suns(
            bearing % BEARINGS, step, group.astype(np.int64), day.incident, day.beam, day.diffuse
        )
        lost, sky = np.zeros((owner.max() + 1, 4, groups), np.float32), np.zeros((len(some), 2))
        halved = self._project.module.cells == "half-cut"
        modules = np.ascontiguousarray(corners), places.face[some], owner.astype(np.int64)
        cells.shade_modules(
            *modules, *self._around, suns, self._sky_above, rows + rows % 2, halved, lost, sky
        )
        return lost, sky

    @cached_property
    def _around(self) -> tuple[Array, Array]:
        """The top edges of all solids, and the skyline of the terrain from the middle place."""
        project, rise = self._project, np.zeros(BEARINGS)
        if not project.value("model.obstacle_shading"):
            return top_edges([]), rise
        if project.has_terrain:
            ground = project.terrain.ground
            nodes = np.dstack([*np.meshgrid(ground.east_m, ground.north_m), ground.heights_m])
            lines = (nodes[1:], nodes[:-1]), (nodes[:, 1:], nodes[:, :-1])
            edges = np.vstack([np.stack(it, axis=2).reshape(-1, 2, 3) for it in lines])
            middles = self._places.corners.mean(axis=1)
            central = np.linalg.norm(middles - middles.mean(axis=0), axis=1).argmin()
            cells.raise_skyline(middles[central], edges, rise)
        solids = *buildings(project), *obstacle_solids(project, project.value("plot.obstacles"))
        return top_edges(solids), rise


def _share(part: Array, whole: Array) -> Array:
    return np.clip(part / np.maximum(whole, 1e-9), 0, 1)
