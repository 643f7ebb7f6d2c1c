"""Make a population's tables follow the ground or a tilted roof, and leave the steep ones out."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.land.polygon.area import geometry, plot_area
from pvdesigner.physics.geometry.field import Face, RowField, RowGrid, Stance, Subarray, Tables
from pvdesigner.physics.geometry.footings import Footings
from pvdesigner.physics.geometry.placement import Placement
from pvdesigner.physics.geometry.placing.bands import Bands, TableRuns
from pvdesigner.physics.geometry.rows import from_map
from pvdesigner.physics.terrain import classes
from pvdesigner.physics.terrain.classes import CLASSES, SlopeClasses
from pvdesigner.physics.terrain.fitting import (
    FITS,
    TOO_STEEP,
    Fitted,
    exact_feet,
    fit_tables,
)
from pvdesigner.physics.terrain.sampling import Floors
from pvdesigner.project.model import Project
from pvdesigner.project.polygon import PolygonPlot
from pvdesigner.simulation.surroundings.site import SiteLight
from pvdesigner.simulation.terrain.hills import Hills

_STEEPEST_AXIS_PCT = 15
"""Few trackers are made for more."""
_SWEEP = np.linspace(-1, 1, 7)
"""The shares of its limit at which a tracker's clearance is measured."""


class Followed(NamedTuple):
    """The places that fit the ground, with one table in each run."""

    tables: TableRuns
    fitted: Fitted
    plane: Array
    """As in :class:`Floors`."""
    lookout: Array | None
    sunniness: Array | None
    """The nearest of the hills' lookouts, and the share of the year's beam that reaches it."""
    places: TableRuns
    verdict: Array
    """That of :func:`fit_tables` on each table of those ``places``."""


class Slopes(NamedTuple):
    """A population's classes of slope, and what the hills leave them. Designs come first."""

    share: Array
    along: Array
    rise: Array
    uneven: Array
    """These are the :class:`SlopeClasses`."""
    kept: Array
    """As :attr:`Shade.terrain`. It is empty if no hills shade."""
    loss: Array

    def joined_with(self, others: Sequence["Slopes"]) -> "Slopes":
        """Put the parts of a population together again."""
        return Slopes(*map(np.concatenate, zip(self, *others, strict=True)))

    def under(self, field: RowField) -> RowField:
        """Put a field of level rows on these slopes. Classes that no design uses are dropped."""
        (used,) = np.nonzero(
            np.tile(self.share.any(axis=0) | (np.arange(CLASSES) == 0), len(field.faces))
        )
        every, shade = subarrays(self, field.grid, field.faces, field.tables), field.shade
        if shade is not None and self.kept.size:
            loss = 1 - (1 - shade.loss) * (1 - self.loss)
            kept = self.kept if len(used) == len(every) else self.kept[:, used]
            shade = shade._replace(terrain=kept, loss=loss)
        return replace(field, subarrays=tuple(every[at] for at in used), shade=shade)


class Following:
    """A project's uneven surface, as its tables meet it."""

    def __init__(self, project: Project, light: Callable[[], SiteLight | None]) -> None:
        """``light`` gives the site's light once it is needed, if there is weather."""
        self._project, self._light = project, light
        facets = plot_area(project.plot).facets if isinstance(project.plot, PolygonPlot) else ()
        raised = [it for it in facets if it.first.is_raised]
        self._planes = np.reshape([it.first.plane for it in raised], (-1, 3)).astype(float)
        self._roofs = [geometry(it.plot) for it in raised] if len(facets) > 1 else None

    @cached_property
    def hills(self) -> Hills | None:
        project = self._project
        light = self._light() if project.has_terrain and project.model.horizon_shading else None
        return None if light is None else Hills(project, light)

    def follow(
        self, places: TableRuns, bands: Bands, clamp_m: float, grid: RowGrid, face: Face
    ) -> Followed:
        limits, hills = self._project.limits, self.hills
        along_pct = min(limits.slope_along_pct, _STEEPEST_AXIS_PCT if face.turns else np.inf)
        plane = self._planes_under(places, grid)
        steepest = along_pct / 100, limits.slope_across_pct / 100
        floors = self._floors(plane)
        tables, fitted, verdict = fit_tables(places, bands, clamp_m, grid, face, floors, steepest)
        plane = plane[verdict[: len(plane)] == FITS]
        if hills is None:
            return Followed(tables, fitted, plane, None, None, places, verdict)
        lookout = hills.lookout_at(fitted.east_m, fitted.north_m)
        return Followed(tables, fitted, plane, lookout, hills.sunniness[lookout], places, verdict)

    def slopes(
        self, followed: Followed, built: Array, grid: RowGrid, faces: tuple[Face, ...], sums: Tables
    ) -> Slopes:
        """Class the built tables, and weigh what the hills hide from each class."""
        _, found, label = _classified(followed, built, grid, faces)
        count, hills = len(grid), self.hills
        if hills is None or followed.lookout is None:
            return Slopes(*found, np.empty((count, 0, 0), np.float32), np.zeros(count))
        tables = followed.tables
        near = tables.design_runs, label, followed.lookout, tables.columns, built
        return Slopes(*found, *hills.kept(subarrays(found, grid, faces, sums), *near))

    def footings(
        self, followed: Followed, built: Array, shown: Array, first_band: int, level: Placement
    ) -> Footings:
        """Stand the ``shown`` places of one design on the ground. ``level`` is that design."""
        tables, face, along = followed.tables, level.faces[0], followed.fitted.along[shown]
        rises, _, label = _classified(followed, built, level.grid, level.faces)
        row, left_m = tables.band[shown] - first_band, tables.left_m[shown]
        length_m = tables.columns[shown] * tables.step_m
        middle_m, clearance_m = left_m + length_m / 2, float(face.clearance_m[0])
        pivot_m = (clearance_m + float(face.top_m(0)[0])) / 2
        spans = np.column_stack([middle_m, level.front_y_m(row), length_m - level.clamp_m, along])
        floors = self._floors(followed.plane[shown[: len(followed.plane)]])
        feet_m = exact_feet(floors, level.azimuth_deg, spans, _edges(level), pivot_m, clearance_m)
        every, _ = followed.places.singly()
        steep = np.column_stack(
            [every.band - first_band, every.left_m, every.columns * every.step_m]
        )
        return Footings(
            row,
            left_m,
            middle_m,
            feet_m,
            along,
            rises.rise[shown],
            label[shown],
            pivot_m,
            steep[followed.verdict == TOO_STEEP],
        )

    def _floors(self, plane: Array) -> Floors:
        return Floors(self._project.terrain.ground, self._planes, plane)

    def _planes_under(self, places: TableRuns, grid: RowGrid) -> Array:
        import shapely

        if not (len(self._planes) and self._roofs):
            return np.zeros(places.tables.sum() * len(self._planes), np.int64)
        tables, _ = places.singly()
        design = np.repeat(np.arange(len(grid)), np.diff(tables.design_runs))
        behind_m = (tables.band - tables.first_band[design]) * grid.pitch_m[design]
        x_m = tables.left_m + tables.columns * tables.step_m / 2
        y_m = (tables.front_y_m - grid.footprint_m / 2)[design] - behind_m
        plane, middles = np.full(len(x_m), -1), from_map(x_m, y_m, -grid.azimuth_deg[design])
        for index, roof in enumerate(self._roofs):
            plane[shapely.contains_xy(roof, *middles)] = index
        return plane


def subarrays(
    slopes: Slopes | SlopeClasses, grid: RowGrid, faces: tuple[Face, ...], tables: Tables
) -> tuple[Subarray, ...]:
    """Return each face on each class of slope."""
    axis_deg = np.degrees(np.arctan(slopes.along.T))
    # Rows that are tipped along their length see the step between them foreshortened.
    slope_deg = np.degrees(np.arctan(slopes.rise / np.hypot(1, slopes.along)).T)
    return tuple(
        Subarray(
            grid,
            face,
            tables,
            slope_deg=sign * slope_deg[at],
            face_index=index,
            share=slopes.share[:, at],
            slope_class=at,
            axis_deg=sign * axis_deg[at],
            unevenness=slopes.uneven[:, at],
        )
        for index, face in enumerate(faces)
        for sign in [-1 if face.stance is Stance.DOME_BACK else 1]
        for at in range(CLASSES)
    )


def _classified(
    followed: Followed, built: Array, grid: RowGrid, faces: tuple[Face, ...]
) -> tuple[classes.Rises, SlopeClasses, Array]:
    tables, fitted, two_sided = followed.tables, followed.fitted, faces[0].turns or faces[0].in_dome
    rises = classes.rises(tables, fitted, followed.plane, built, grid.pitch_m, two_sided)
    return rises, *classes.classify(tables, fitted.along, rises, built)


def _edges(level: Placement) -> Array:
    """Return y and z of both edges of each face, in all poses that come near the ground."""
    face = level.faces[0]
    if face.turns:
        turn, half_m = np.radians(face.tilt_deg[0]) * _SWEEP, face.slant_m[0] / 2
        hub = np.array([-level.grid.footprint_m[0] / 2, face.pivot_m(0)[0]])
        reach = half_m * np.column_stack([np.cos(turn), -np.sin(turn)])
        return np.hstack([hub + reach, hub - reach])
    edges = []
    for sin, cos, forward, y_m, z_m, slant_m, *_ in map(level.standing, level.faces):
        edges.append((y_m, z_m, y_m - forward * slant_m * cos, z_m + slant_m * sin))
    return np.array(edges)
