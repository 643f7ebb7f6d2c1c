"""Flush modules on a roof with their inverters: the geometry and the limits of any design."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from pvdesigner.base.arrays import Array, Columns, Design, count, take
from pvdesigner.base.variables import Limit
from pvdesigner.land.roofs.surface import Roof
from pvdesigner.physics.geometry.field import RowField, Shade, Subarray, Tables, join_shades
from pvdesigner.project.model import Project
from pvdesigner.simulation.edits import EDITS, Action, Edit, read_edits
from pvdesigner.simulation.layout import Layout
from pvdesigner.simulation.modules import Modules
from pvdesigner.simulation.roof.sharing import MOST_SHARED_PLACES, Sharing
from pvdesigner.simulation.wiring.plan import StringPlan, plan_strings
from pvdesigner.weather.records import Location

if TYPE_CHECKING:
    from pvdesigner.simulation.electrical import ElectricalYield
    from pvdesigner.simulation.roof.choice import PlaceChoice
    from pvdesigner.simulation.roof.shade import RoofShade

_PLACES_AT_ONCE = 4_000_000


class FlushLayout(Layout):
    """Each pose of the roof is a subarray of lone modules, which only their surroundings shade."""

    surface: Roof

    def _surface(self, project: Project, location: Location) -> Roof:
        return Roof(project, location)

    def _following(self) -> None:
        """No table follows the ground."""

    @cached_property
    def shade(self) -> "RoofShade":
        from pvdesigner.simulation.roof.shade import RoofShade  # Loads numba.

        assert self._weather is not None
        return RoofShade(self._project, self._weather, self.surface.places)

    @cached_property
    def _choice(self) -> "PlaceChoice":
        from pvdesigner.simulation.roof.choice import PlaceChoice

        assert self._weather is not None
        places = self.surface.places
        return PlaceChoice(self._project, self._weather, places, self.shade, self.sizing)

    @cached_property
    def _sharing(self) -> Sharing | None:
        if len(self.surface.places) > MOST_SHARED_PLACES or not self._project.model.has_modules:
            return None
        equipment = tuple(v for it in self.equipment for v in it.variables)
        choice = self._choice
        return Sharing(choice.faces_in_turn, choice.wireable, equipment, self.score_counts)

    @cached_property
    def _model(self) -> "ElectricalYield":
        from pvdesigner.simulation.electrical import ElectricalYield  # Loads numba.

        assert self._weather is not None
        return ElectricalYield(self._project, self._weather, self)

    def score_counts(self, equipment: Columns, counts: Array) -> Columns:
        """Score plants that have the best ``counts`` (designs, faces) places of each face."""
        designs = equipment | {"places": counts.sum(axis=1).astype(float)}
        return self._model.score(self._field(designs, self._choice.best(counts)))

    def field(self, designs: Columns) -> RowField:
        return self._field(designs, self._chosen(designs))

    def _field(self, designs: Columns, chosen: Array) -> RowField:
        places, counts, on_parts, shades = self.surface.places, [], [], []
        parts = places.part[:, None] == list(self.surface.counted.values())
        step = _PLACES_AT_ONCE // len(places)
        for start in range(0, max(count(designs), 1), step):
            some = slice(start, start + step)
            wired = self._wired(take(designs, some), chosen[some])
            counts.append(self._choice.counts(chosen[some]))
            on_parts.append(wired.astype(np.float32) @ parts)
            shades.append(self.shade.of(wired))
        grid, (face,) = self.mounting.grid(designs), self.mounting.faces(designs)
        modules, ones = np.vstack(counts), grid.rows
        subarrays = tuple(
            Subarray(
                replace(grid, azimuth_deg=azimuth_deg * ones),
                replace(face, tilt_deg=tilt_deg * ones),
                self._tables(modules[:, at], tilt_deg),
                face_index=at,
            )
            for at, (tilt_deg, azimuth_deg) in enumerate(zip(*places.poses, strict=True))
        )
        land_m2 = np.sum([it.tables.land_m2 for it in subarrays], axis=0)
        tables = replace(self._tables(modules.sum(axis=1), 0.0), land_m2=land_m2)
        by_part = dict(
            zip(self.surface.counted, np.vstack(on_parts).T.astype(np.int64), strict=True)
        )
        return RowField(subarrays, grid, tables, 0.0, designs | by_part, join_shades(shades))

    def _tables(self, modules: Array, tilt_deg: float) -> Tables:
        module, ones = self._project.module, np.ones(len(modules))
        length_m = modules * module.along_m
        under_m2 = length_m * module.slant_m * np.cos(np.radians(tilt_deg))
        return Tables(ones, length_m, ones, np.zeros((8, len(modules))), under_m2)

    def _built(self, designs: Columns) -> tuple[Array, Array]:
        """Say for each design which places it chooses, and which of those are in a string."""
        chosen = self._chosen(designs)
        return chosen, self._wired(designs, chosen)

    def _chosen(self, designs: Columns) -> Array:
        counts = self._choice.best_counts(designs["places"])
        if self._sharing:
            counts = self._sharing.improved(designs, counts)
        chosen = self._choice.best(counts)
        for design in np.flatnonzero(designs[EDITS] != "") if EDITS in designs else ():
            for edit in read_edits(str(designs[EDITS][design])):
                under = self.surface.places.under(edit.east_m, edit.north_m)
                chosen[design, under] = edit.action is Action.FILL
        return chosen

    def _wired(self, designs: Columns, chosen: Array) -> Array:
        if not (self.sizing.rules and len(chosen)):
            return chosen
        wired = self.sizing.circuits(
            self._choice.counts(chosen), np.ones(len(chosen)), designs
        ).wired
        return self._choice.best_among(chosen, wired)

    def _edit_at(self, design: Design, point: Sequence[float], *, singly: bool) -> Edit | None:
        places, (chosen, _) = self.surface.places, self._built(self.population(design))
        if not (under := places.under(point[0], point[1])).any():
            return None
        action = Action.REMOVE_MODULE if chosen[0, under].any() else Action.FILL
        return Edit(action, *places.corners[under][0, :, :2].mean(axis=0))

    def columns(self, field: RowField) -> Columns:
        by_part = {name: field.designs[name] for name in self.surface.counted}
        return {"land_m2": field.tables.land_m2, **by_part}

    def limits(self, field: RowField) -> list[Limit]:
        return []

    def smallest(self) -> Design:
        """Fewer modules fit no better, and may be too few for a string."""
        return {**self.typical(), "places": self.surface.variables[0].high}

    def typical(self) -> Design:
        """Start with the face that holds the best place."""
        (places,), design = self.surface.variables, super().typical()
        return {**design, "places": float(places.nearest(np.array(self._choice.best_face_size)))}

    def modules(self, design: Design, sun: tuple[float, float] | None = None) -> Modules:
        places, module = self.surface.places, self._project.module
        chosen, built = (it[0] for it in self._built(self.population(design)))
        corners, row = places.corners[built], np.unique(places.row[built], return_inverse=True)[1]
        gap_m = np.linalg.norm(corners[1:, 0] - corners[:-1, 1], axis=1)
        starts = np.r_[
            True, (gap_m > self._project.mounting.module_gap_m + 1e-3) | (np.diff(row) > 0)
        ]
        run = np.cumsum(starts[: len(row)])
        return Modules(
            corners=corners,
            row=row + 1,
            table=run - run[np.searchsorted(row, row)] + 1,
            tier=np.ones(len(row), int),
            face=places.face[built],
            place=np.arange(len(row)),
            tilt_deg=places.tilt_deg[built],
            azimuth_deg=places.azimuth_deg[built],
            roll_deg=np.zeros(len(row)),
            shade_loss_pct=100 * self.shade.loss[built],
            along_m=module.along_m,
            slant_m=module.slant_m,
            clamp_m=self._project.mounting.module_gap_m,
            runs=corners,
            left_out=places.corners[~chosen],
            unwired=places.corners[chosen & ~built],
            roads=np.empty((0, 4, 2)),
            too_steep=np.empty((0, 4, 2)),
        )

    def string_plan(self, design: Design) -> StringPlan | None:
        if not self.sizing.rules:
            return None
        designs = self.population(design)
        counts = self._choice.counts(self._built(designs)[0])
        return plan_strings(self.sizing.circuits(counts, np.ones(1), designs), self.modules(design))

    def shade_by_record(self, design: Design) -> Shade:
        plan = self.string_plan(design)
        built = self._built(self.population(design))[1][0]
        return self.shade.traced(built, None if plan is None else plan.string)
