"""Prepare weather for the electrical chain. What takes time is done once a weather set."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.physics.electrical.chain import BLOCK
from pvdesigner.physics.electrical.hidden_clipping import swing
from pvdesigner.physics.geometry import rows
from pvdesigner.physics.irradiance import condensing
from pvdesigner.physics.irradiance.light import Record
from pvdesigner.physics.irradiance.perez import SkyParts, perez_components
from pvdesigner.physics.vectors import aligned
from pvdesigner.project.cooling import FREE_STANDING, heat_losses
from pvdesigner.project.curves import Curve
from pvdesigner.project.energy_model import ElectricalModel
from pvdesigner.project.horizon import Horizon
from pvdesigner.project.model import Project
from pvdesigner.project.module import RATED_CELL_C
from pvdesigner.simulation.surroundings.horizon import sky_in_sight, sun_in_sight
from pvdesigner.weather.clear_sky import clear_light
from pvdesigner.weather.records import Weather
from pvdesigner.weather.years import MeasuredYear

_CHUNK = 50_000
_FINE_STEP_H = 0.5
"""Records up to this long show their own peaks."""
# It takes this many to keep full-cell modules in dense rows within 0.1 % of the sum of all records.
_MOST_WINTER_RECORDS, _MOST_OTHER_RECORDS = 12_288, 32_768
# Tilt, and turn from the equator's bearing.
_PROBE_PLANES = np.radians(
    [(0, 0), (15, 0), (35, 0), (70, 0), (30, -45), (30, 45), (60, -90), (60, 90), (30, 180)],
    dtype=np.float32,
)


@dataclass(frozen=True, eq=False)
class Timeline:
    """Weather records with light, in calendar order, that together stand for a year.

    They are all such records, unless the weather is long or fine: then they are a sample. The
    last few only fill a block of the kernel. They repeat a record and have no weight.
    """

    indices: Array
    """Each one's place in the weather."""
    weight_h: Array
    winter_h: Array
    """The weight again in winter, and 0 in the rest of the year."""

    @classmethod
    def of(cls, weather: Weather, indices: Array, weight_h: Array) -> "Timeline":
        order, filling = np.argsort(indices), (0, -len(indices) % BLOCK)
        indices = np.pad(indices[order], filling, "edge") if len(indices) else indices
        weights = aligned((2, len(indices)))
        weights[0] = np.pad(weight_h[order], filling)
        weights[1] = weights[0] * np.isin(weather.month[indices], weather.location.winter_months)
        return cls(indices, *weights)


@dataclass(frozen=True)
class _Prepared:
    sky: SkyParts
    timeline: Timeline


_prepared: WeakKeyDictionary[Weather, _Prepared] = WeakKeyDictionary()
_swings: WeakKeyDictionary[Weather, Array] = WeakKeyDictionary()


def chunks(weather: Weather) -> Iterator[slice]:
    """Yield all records in runs that are short enough to keep memory low."""
    return (slice(start, start + _CHUNK) for start in range(0, len(weather.ghi), _CHUNK))


@dataclass(frozen=True)
class ScoredRecords:
    """The records that the kernel sums."""

    timeline: Timeline
    table: Array
    """In float32, with a row for each field of :class:`Record`."""


@dataclass(frozen=True)
class ChainWeather:
    """A weather set as one project's chain sees it."""

    weather: Weather
    model: ElectricalModel
    power_per_kelvin: float = 0.0
    horizon: Horizon | None = None
    """It hides the sun, and dims the sky as it does for level ground."""
    heat_losses: tuple[float, float] = FREE_STANDING
    """Faiman's U0 and U1."""
    power_limit: Curve = ((), ())
    """The inverters' highest power by air temperature, in percent of their rating."""

    @classmethod
    def of(cls, project: Project, weather: Weather) -> "ChainWeather":
        model, inverter = project.model, project.inverter
        assert isinstance(model, ElectricalModel)
        return cls(
            weather,
            model,
            project.module.temperature_coefficient_pct_k / 100,
            project.far_horizon,
            heat_losses(model, project.mounting.usual_cooling, project.module.efficiency),
            (inverter.limit_air_c, inverter.limit_pct) if project.wired else ((), ()),
        )

    @property
    def timeline(self) -> Timeline:
        """The mean year, condensed if it is long."""
        return _prepare(self.weather).timeline

    @property
    def hides_clipping(self) -> bool:
        """Whether clipping within the records is counted."""
        model = self.model
        return model.clipping and model.hidden_clipping and self.weather.step_h > _FINE_STEP_H

    def without_horizon(self) -> "ChainWeather":
        return replace(self, horizon=None)

    def scored(
        self, year: MeasuredYear | None = None, *, unabridged: bool = False
    ) -> ScoredRecords:
        """Return the records of ``timeline``, or every lit one of the weather or of a ``year``."""
        timeline = self.unabridged(year) if year or unabridged else self.timeline
        table = aligned((len(Record._fields), len(timeline.indices)))
        table[:] = self.records(timeline.indices)._replace(weight_h=timeline.weight_h)
        return ScoredRecords(timeline, table)

    def unabridged(self, year: MeasuredYear | None = None) -> Timeline:
        """Return every lit record of the weather, or of one ``year``."""
        weather = self.weather
        lit = np.logical_or(*_lit_seasons(weather))
        if year is None:
            return Timeline.of(weather, np.flatnonzero(lit), weather.weight_h[lit])
        at = np.flatnonzero(lit[year.records])
        return Timeline.of(weather, year.records.start + at, year.weight_h[at])

    def records(self, which: Array | slice) -> Record:
        """Return some of the records."""
        weather = self.weather
        elevation, ghi = weather.sun_elevation_deg[which], weather.ghi[which]
        east, north, up = rows.sun_in_row_frame(elevation, weather.sun_azimuth_deg[which], 0.0)
        nothing = np.zeros_like(ghi)
        if self.model.sky == "perez":
            sky = SkyParts(*(part[which] for part in _prepare(weather).sky))
        else:
            sky = SkyParts(nothing, weather.dhi[which], nothing)
        if self.model.weather_albedo and weather.albedo is not None:
            albedo = weather.albedo[which]
        else:
            albedo = nothing + self.model.albedo
        beam = np.where(elevation > 0, weather.dni[which] + sky.circumsolar, 0)
        if self.horizon:
            hidden = beam * ~sun_in_sight(weather, self.horizon, which)
            of_sky, of_band = sky_in_sight(self.horizon)
            ghi = np.maximum(ghi - hidden * up - (1 - of_sky) * sky.isotropic, 0)
            beam, sky = (
                beam - hidden,
                SkyParts(nothing, of_sky * sky.isotropic, of_band * sky.horizon),
            )
        air_c, warming = self.heat(which)
        dim_half, ceiling = self.clipping(which)
        soiling_pct = np.broadcast_to(self.model.soiling_loss_pct, 12)[weather.month[which] - 1]
        return Record(
            east=east,
            north=north,
            up=np.maximum(up, 0),
            beam=beam,
            isotropic=sky.isotropic,
            horizon=sky.horizon,
            ghi=ghi,
            albedo=albedo,
            air_factor=1 + self.power_per_kelvin * (air_c - RATED_CELL_C),
            heat_factor=self.power_per_kelvin * warming,
            clean=self.model.kept(soiling_pct),
            dim_half=dim_half,
            ceiling=ceiling,
            weight_h=weather.weight_h[which],
        )

    def clipping(self, which: Array | slice) -> tuple[Array, Array]:
        """Return ``dim_half`` and ``ceiling`` of some records."""
        weather = self.weather
        dim_half = ceiling = np.ones_like(weather.ghi[which])
        if self.hides_clipping:
            dim_half = 1 - _swing(weather)[which]
        if self.power_limit[0]:
            air_c = weather.temperature_c
            air_c = RATED_CELL_C * ceiling if air_c is None else air_c[which]
            ceiling = np.interp(air_c, *self.power_limit) / 100
        return dim_half, ceiling

    def heat(self, which: Array | slice) -> tuple[Array, Array]:
        """Return the cells' °C in the dark, and their rise for each W/m², after Faiman (2008)."""
        weather, model = self.weather, self.model
        if not model.cell_temperature:
            nothing = np.zeros_like(weather.ghi[which])
            return nothing + RATED_CELL_C, nothing
        air_c, wind = weather.temperature_c, weather.wind_m_s
        if air_c is None or wind is None:
            raise _lacking(weather)
        in_still_air, by_wind = self.heat_losses
        return air_c[which], 1 / (in_still_air + by_wind * wind[which])


def _lacking(weather: Weather) -> InputError:
    """Ask for all that is missing at once."""
    labels = {"temperature_c": "air temperature", "wind_m_s": "wind speed"}
    first, *others = missing = [name for name in labels if getattr(weather, name) is None]
    also = "".join(f" here and for weather.{name}" for name in others)
    return InputError(
        f"this weather has no {' or '.join(labels[name] for name in missing)}, which the cell "
        f"temperature needs. Enter a typical daytime value{also}, or turn model.cell_temperature "
        "off.",
        f"weather.{first}",
    )


def _prepare(weather: Weather) -> _Prepared:
    if weather not in _prepared:
        parts = np.empty((3, len(weather.ghi)), np.float32)
        for run in chunks(weather):
            light = weather.dni[run], weather.dhi[run]
            parts[:, run] = perez_components(
                *light, weather.sun_elevation_deg[run], weather.day_of_year[run]
            )
        sky = SkyParts(*parts)
        winter, rest = map(np.flatnonzero, _lit_seasons(weather))
        seasons = (
            _season(weather, sky, winter, _MOST_WINTER_RECORDS),
            _season(weather, sky, rest, _MOST_OTHER_RECORDS),
        )
        indices, weight_h = map(np.concatenate, zip(*seasons, strict=True))
        _prepared[weather] = _Prepared(sky, Timeline.of(weather, indices, weight_h))
    return _prepared[weather]


def _swing(weather: Weather) -> Array:
    """Measure it on a plane halfway between level and facing the sun, which suits any rack."""
    if weather not in _swings:
        elevation_deg = np.maximum(weather.sun_elevation_deg, 0)
        clear = clear_light(weather.location, elevation_deg, weather.day_of_year)
        facing = np.cos(np.radians(90 - elevation_deg) / 2)
        mean, peak = (
            dni * facing + dhi * (1 + facing) / 2
            for dni, dhi in ((weather.dni, weather.dhi), (clear["dni"], clear["dhi"]))
        )
        _swings[weather] = swing(mean, peak, np.sin(np.radians(elevation_deg)))
    return _swings[weather]


def _lit_seasons(weather: Weather) -> tuple[Array, Array]:
    """Say which records have light: those of the winter, and those of the rest of the year."""
    has_beam = (weather.dni > 0) & (weather.sun_elevation_deg > 0)
    lit = ((weather.ghi > 0) | (weather.dhi > 0) | has_beam) & (weather.weight_h > 0)
    winter = np.isin(weather.month, weather.location.winter_months)
    return lit & winter, lit & ~winter


def _season(weather: Weather, sky: SkyParts, indices: Array, most: int) -> tuple[Array, Array]:
    """Return all of a season's lit records and their weights, or some that stand for them."""
    if len(indices) <= most:
        return indices, weather.weight_h[indices]

    def take(values: Array) -> Array:
        return values[indices].astype(np.float32)

    weights, ghi, isotropic = take(weather.weight_h), take(weather.ghi), take(sky.isotropic)
    along, ahead, up = rows.sun_in_row_frame(
        take(weather.sun_elevation_deg), take(weather.sun_azimuth_deg), weather.location.equator_deg
    )
    beam = np.where(up > 0, take(weather.dni) + take(sky.circumsolar), 0)
    chosen, stands_for = condensing.draw(
        (up, (along + 1) / 2, (ahead + 1) / 2, beam / 2400, isotropic / 2400),
        weights * (ghi + beam / 2 + 30),
        most,
    )

    def probes() -> Iterator[Array]:
        """Yield quantities of which any design's yield is nearly a weighted sum."""
        yield from (np.full_like(ghi, 100), ghi, isotropic, take(sky.horizon))
        if weather.albedo is not None:
            yield ghi * take(weather.albedo)
        kept = np.ones_like(ghi)
        if weather.temperature_c is not None and weather.wind_m_s is not None:
            cell_c = take(weather.temperature_c) + ghi / (25 + 7 * take(weather.wind_m_s))
            kept -= 0.004 * (cell_c - RATED_CELL_C)
        for tilt, turn in _PROBE_PLANES:
            toward = ahead * np.cos(turn) + along * np.sin(turn)
            cos_i = np.maximum(rows.cos_incidence(toward, up, np.sin(tilt), np.cos(tilt)), 1e-4)
            light = beam * cos_i + isotropic * (1 + np.cos(tilt)) / 2
            yield light
            yield from (np.minimum(light * kept, limit) for limit in (300, 600, 900))
            for pitch in (1.3, 1.8, 2.8):
                height = rows.shaded_height_share(toward, np.maximum(up, 0), cos_i, pitch, 0)
                yield from (beam * cos_i * np.minimum(height * cells, 1) for cells in (1, 24))

    start = weights[chosen] * stands_for
    return indices[chosen], condensing.calibrate(weights, chosen, start, probes())
