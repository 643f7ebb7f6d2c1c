"""What the plan of a polygon plot shows, in metres. It needs no Qt, so a worker can prepare it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.land.polygon.area import PlotArea, Region, footprint, plot_area
from pvdesigner.land.terrain.contours import Contours, contours
from pvdesigner.project.from_rectangle import polygon_of
from pvdesigner.project.horizon import Horizon
from pvdesigner.project.model import Project
from pvdesigner.project.polygon import Point, PolygonPlot
from pvdesigner.simulation.drawing.face_shade import face_shade, uneven_shade
from pvdesigner.simulation.modules import Modules, obstacle_shadows, row_shadows

LOSS_STEPS = 20
"""Colours on the scale of yearly loss."""
_LOWEST_SUN_DEG = 0.5


@dataclass(frozen=True, eq=False)
class Strips:
    """Neighbouring modules of one tier that share a colour, so that a large field paints fast."""

    corners: Array
    """Shape (strips, 4, 3)."""
    modules: Array
    step: Array
    """Each strip's place on the scale of loss, from 0 to ``LOSS_STEPS - 1``."""
    top_loss_pct: float
    """The end of that scale, or 0 if nothing is lost to obstacles."""


@dataclass(frozen=True, eq=False)
class SiteScene:
    plot: PolygonPlot
    area: PlotArea
    keep_outs: Sequence[Region]
    obstacles: Sequence[Region]
    modules: Modules | None = None
    strips: Strips | None = None
    sun: Point | None = None
    """The unit vector towards the sun on the map, or None if no beam arrives."""
    night: bool = False
    ground_shade: Sequence[Array] = ()
    module_shade: Sequence[Array] = ()
    caption: str = ""
    frame: Array = field(default_factory=lambda: np.zeros((1, 2)))
    """The points that must be in sight."""
    uneven: Project | None = None
    """The project, if its tables stand on terrain or on roofs."""
    contours: Contours | None = None

    def without_modules(self) -> "SiteScene":
        site = self.plot, self.area, self.keep_outs, self.obstacles
        return SiteScene(*site, frame=self.frame, uneven=self.uneven, contours=self.contours)

    def without_losses(self) -> "SiteScene":
        return replace(self, strips=self.strips and replace(self.strips, top_loss_pct=0.0))

    def module_at(self, point: Array) -> str:
        """Describe the module over a point of the plan, if there is one."""
        if not (modules := self.modules):
            return ""
        apart = np.abs(modules.corners[:, 0, :2] - point).max(axis=1)
        near = np.flatnonzero(apart < modules.along_m + modules.slant_m)
        corners = modules.corners[near, :, :2] - point
        following = np.roll(corners, -1, axis=1)
        turns = corners[..., 0] * following[..., 1] - corners[..., 1] * following[..., 0]
        if not len(over := near[(turns > 0).all(axis=1) | (turns < 0).all(axis=1)]):
            return ""
        at = over[0]
        loss = f" loses {modules.shade_loss_pct[at]:.1f} % of its year's light to obstacles"
        return f"Row {modules.row[at]}, table {modules.table[at]}" + loss * bool(self.obstacles)


def bare_scene(plot: PolygonPlot, caption: str = "") -> SiteScene:
    """Return the plot without modules. A faulty one is drawn as it is given, to be mended."""
    try:
        area = plot_area(plot)
    except InputError:
        given = (tuple(map(np.array, (part.outline, *part.holes))) for part in plot.parts)
        area = PlotArea(tuple(given), (), 0.0, 0.0)
    keep_outs = [region for shape in plot.keep_outs for region in footprint(shape)]
    obstacles = [region for shape in plot.obstacles for region in footprint(shape)]
    corners = np.vstack([region[0] for region in area.plot])
    reach = np.ptp(corners, axis=0).max() / 2  # A distant tower must not shrink the plot.
    around = np.vstack([corners, *(region[0] for region in obstacles)])
    frame = np.clip(around, corners.min(axis=0) - reach, corners.max(axis=0) + reach)
    return SiteScene(plot, area, keep_outs, obstacles, caption=caption, frame=frame)


def project_scene(project: Project, caption: str = "") -> SiteScene:
    """Return a project's plot without modules, on its terrain."""
    return replace(
        bare_scene(polygon_of(project), caption),
        uneven=project if project.is_uneven else None,
        contours=contours(project.terrain) if project.has_terrain else None,
    )


def with_modules(scene: SiteScene, modules: Modules) -> SiteScene:
    caption = f"{len(modules):,} module{'s' * (len(modules) != 1)}"
    empty = []
    if left_out := len(modules.left_out):
        noun = "place" if modules.runs is modules.corners else "table"
        empty.append(f"{left_out:,} {noun}{'s' * (left_out != 1)} left out")
    if len(modules.unwired):
        empty.append("single places left empty")
    if empty:
        caption += f". Dotted: {', and '.join(empty)}"
    if steep := len(modules.too_steep):
        caption += f". Hatched: too steep for {steep:,} table{'' if steep == 1 else 's'}"
    strips = _strips(modules, coloured=bool(scene.plot.obstacles)) if len(modules) else None
    return replace(scene, modules=modules, strips=strips, caption=caption)


def under_sun(
    scene: SiteScene, horizon: Horizon | None, elevation_deg: float, azimuth_deg: float
) -> SiteScene:
    if elevation_deg <= 0:
        return replace(scene, night=True, caption=f"{scene.caption}. The sun is down.")
    if horizon and elevation_deg <= horizon.elevation_deg(np.array(azimuth_deg)):
        caption = f"{scene.caption}. The sun is behind the far horizon."
        return replace(scene, night=True, caption=caption)
    sun = (max(elevation_deg, _LOWEST_SUN_DEG), azimuth_deg)
    if scene.uneven:
        faces = scene.modules.runs if scene.modules else np.empty((0, 4, 3))
        ground, on_modules = uneven_shade(scene.uneven, faces, *sun)
    else:
        ground, on_modules = list(obstacle_shadows(scene.plot.obstacles, *sun)), []
    if scene.modules and not scene.uneven:
        ground += list(row_shadows(scene.modules, *sun))
        on_modules = face_shade(scene.modules.runs, scene.plot.obstacles, *sun)
    towards = (float(np.sin(np.radians(azimuth_deg))), float(np.cos(np.radians(azimuth_deg))))
    return replace(
        scene, sun=towards, ground_shade=_one_way(ground), module_shade=_one_way(on_modules)
    )


def _one_way(rings: Sequence[Array]) -> list[Array]:
    """Wind convex rings alike, so that where they overlap they are filled, and only once."""
    if not len(rings):
        return []
    counts = np.fromiter(map(len, rings), int)
    starts, points = counts.cumsum() - counts, np.concatenate(rings)
    # Each ring now starts at the origin, so rolling into the next one closes it.
    x, y = (points - points[starts].repeat(counts, axis=0)).T
    areas = np.add.reduceat(x * np.roll(y, -1) - np.roll(x, -1) * y, starts).tolist()
    return [ring if area >= 0 else ring[::-1] for ring, area in zip(rings, areas, strict=True)]


def _strips(modules: Modules, *, coloured: bool) -> Strips:
    worst = float(modules.shade_loss_pct.max()) if coloured else 0.0
    top = next((top for top in (2, 5, 10, 20, 30, 40, 50, 60, 80) if worst <= top), 100)
    order = np.lexsort((modules.tier, modules.azimuth_deg, modules.row))
    corners = modules.corners[order]
    step = (modules.shade_loss_pct[order] * coloured / top * LOSS_STEPS).astype(int)
    step = step.clip(0, LOSS_STEPS - 1)
    forwards = np.abs(corners[1:, 0] - corners[:-1, 1]).max(axis=1) < modules.clamp_m + 1e-6
    backwards = np.abs(corners[1:, 1] - corners[:-1, 0]).max(axis=1) < modules.clamp_m + 1e-6
    first = np.flatnonzero(np.r_[True, ~((forwards | backwards) & (step[1:] == step[:-1]))])
    last = np.r_[first[1:], len(step)] - 1
    count = last - first + 1
    turned = np.r_[backwards, False][first]
    start, end = corners[np.where(turned, last, first)], corners[np.where(turned, first, last)]
    joined = np.stack([start[:, 0], end[:, 1], end[:, 2], start[:, 3]], axis=1)
    return Strips(joined, count, step[first], float(top * (worst > 0)))
