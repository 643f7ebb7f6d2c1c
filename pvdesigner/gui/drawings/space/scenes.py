"""One design's 3-D view on any day. It needs no Qt, so a worker can prepare it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.gui.drawings.scenes import Scenes
from pvdesigner.gui.drawings.space.camera import Camera
from pvdesigner.gui.drawings.sun_path import SunPath, days_of, sun_path, winter_solstice
from pvdesigner.simulation.drawing.sunlit import SunlitWorld, under_sun
from pvdesigner.simulation.drawing.world import Scenery, World, site_of, world_of

_HALF_YEAR_DAYS = 183


@dataclass(frozen=True)
class Day:
    """The sun's path on the day that is shown."""

    path: SunPath
    stop: int
    midsummer: SunPath
    """The highest path, to compare it with."""


@dataclass(frozen=True, eq=False)
class Space:
    """What the 3-D view shows."""

    lit: SunlitWorld
    day: Day
    camera: Camera
    """The view to start from."""

    @property
    def frame(self) -> Array:
        return self.lit.frame

    @property
    def caption(self) -> str:
        return self.lit.caption


class SpaceScenes:
    """Keeps what does not depend on the sun."""

    def __init__(self, scenes: Scenes) -> None:
        self.scenes, self._study = scenes, scenes.study

    def at(self, path: SunPath, stop: int) -> Space:
        sun = float(path.elevation_deg[stop]), float(path.azimuth_deg[stop])
        world = self._world(sun) if self.scenes.turns else self._fixed_world
        return Space(
            under_sun(world, self._study.project.far_horizon, *sun),
            Day(path, stop, self._midsummer),
            Camera.usual(self._study.weather.location.equator_deg),
        )

    @cached_property
    def _midsummer(self) -> SunPath:
        weather = self._study.weather
        days, day = days_of(weather), (winter_solstice(weather) + _HALF_YEAR_DAYS) % 366
        return sun_path(weather, int(days[np.abs(days - day).argmin()]))

    @cached_property
    def _site(self) -> Scenery:
        return site_of(self._study.project, self.scenes.placement)

    @cached_property
    def _fixed_world(self) -> World:
        return self._world((90.0, 0.0))

    def _world(self, sun: tuple[float, float]) -> World:
        study, scenes = self._study, self.scenes
        modules = study.modules(scenes.design, sun) if "modules" in study.quantities else None
        return world_of(self._site, scenes.placement, modules, sun)
