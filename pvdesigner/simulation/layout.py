"""A rack on a plot with its inverters: the geometry and the limits of any design."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise, product
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from pvdesigner.base.arrays import Columns, Design, row
from pvdesigner.base.threads import in_parallel, slices
from pvdesigner.base.variables import Freedoms, Limit
from pvdesigner.land.kinds import SURFACES
from pvdesigner.land.surface import Surface
from pvdesigner.mountings.kinds import MOUNTINGS
from pvdesigner.physics.geometry.field import (
    RowField,
    Shade,
    Tables,
    even_field,
    join_shades,
    join_tables,
)
from pvdesigner.physics.geometry.placement import Placement
from pvdesigner.project.model import Project
from pvdesigner.simulation.components import ADDITIONS, Component
from pvdesigner.simulation.edits import EDITS, MOST_EDITS, Edit, edits_text, read_edits
from pvdesigner.simulation.modules import Modules, list_modules
from pvdesigner.simulation.placing import Placing, Racks
from pvdesigner.simulation.sizing import Sizing
from pvdesigner.simulation.terrain.checks import check_uneven
from pvdesigner.simulation.wiring.plan import StringPlan
from pvdesigner.weather.records import Location, Weather

if TYPE_CHECKING:
    from pvdesigner.simulation.surroundings.search import Surroundings
    from pvdesigner.simulation.terrain.following import Following, Slopes

_CAUTIOUS = Freedoms(gap_is_free=False, lowest_is_best=True)
_PLACES_AT_ONCE = 2_000_000
_LEAST_IN_SHADE, _LEAST_IN_THE_OPEN = 8, 200
"""A thread pays for itself from so many designs."""
_PLACEMENTS_KEPT = 3

# Once a block this large has been freed, Linux's allocator keeps smaller ones for the next
# population. Asking the system for them anew took a sixth of a run on terrain.
np.empty(30 * 2**20, np.uint8)

_Placed: TypeAlias = tuple[Tables, Shade | None, "Slopes | None"]


class Layout:
    """Joins a project's surface and mounting. Strings, obstacles and hills need the weather."""

    def __init__(
        self, project: Project, location: Location, weather: Weather | None = None
    ) -> None:
        self._project, self._weather = project, weather
        self._placements: tuple[tuple[Design, Placement], ...] = ()
        self.surface = self._surface(project, location)
        self.mounting = MOUNTINGS[project.mounting.kind](project, location, self.surface)
        self.sizing = Sizing(project, weather)
        self.placing = Placing(project, self.surface, self.sizing, weather, self._following())
        added = [make(project) for make in ADDITIONS if project.model.has_modules]
        self.equipment: tuple[Component, ...] = (self.sizing, *filter(None, added))
        self.components: tuple[Component, ...] = (*self.equipment, self.mounting, self.surface)
        self._others = tuple(v for it in (self.surface, *self.equipment) for v in it.variables)
        self.variables = (*self.mounting.variables, *self._others)
        self.results = (*self.mounting.results, *self.surface.results)
        """The columns that :meth:`columns` gives, besides those of every layout."""

    def _surface(self, project: Project, location: Location) -> Surface:
        return SURFACES[project.plot.shape](project, location)

    def _following(self) -> "Following | None":
        if not self._project.is_uneven:
            return None
        from pvdesigner.simulation.terrain.following import Following  # Loads numba.

        check_uneven(self._project)
        return Following(
            self._project, lambda: self.surroundings.light if self.surroundings else None
        )

    @cached_property
    def surroundings(self) -> "Surroundings | None":
        project = self._project
        if self._weather is None or not (
            project.has_shading_walls or project.far_horizon or project.has_terrain
        ):
            return None
        from pvdesigner.simulation.surroundings.search import Surroundings  # Loads numba.

        ends = {v.name: np.array([v.low, v.high], float) for v in self.variables}
        extremes = self.mounting.grid(ends), self.mounting.faces(ends)[0]
        return Surroundings(project, self._weather, self.surface, extremes)

    def completed(self, designs: Columns) -> Columns:
        """Give designs the variables that they may leave out, so that they build the most."""
        missing = [v for v in self.variables if v.name not in designs]
        if not missing:
            return designs
        count = len(next(iter(designs.values())))
        best: Columns = {}
        most = np.full(count, -1.0)
        for values in product(*(variable.if_missing for variable in missing)):
            tried = {v.name: np.full(count, it) for v, it in zip(missing, values, strict=True)}
            field = self.field(self.buildable(designs | tried))
            built = field.tables.length_m * (1 - field.shade.loss if field.shade else 1)
            best = {n: np.where(built > most, it, best.get(n, it)) for n, it in tried.items()}
            most = np.maximum(most, built)
        return designs | best

    def buildable(self, designs: Columns) -> Columns:
        """Return the designs in whole modules, where rows are made of modules."""
        built = {v.name: v.built(designs[v.name]) for v in self.variables}
        return built | ({EDITS: designs[EDITS]} if EDITS in designs else {})

    def field(self, designs: Columns) -> RowField:
        """Describe a population to the energy models."""
        racks = self._racks(designs)
        among = self.surroundings if self._project.model.has_modules else None
        tables, shade, slopes = self.placing.whole_rows(racks), None, None
        if tables is None:
            tables, shade, slopes = self._placed(racks, among)
        if among is not None and shade is None:
            shade = among.behind_horizon(racks.grid, racks.faces, tables)
        field = even_field(racks.grid, racks.faces, tables, self.surface.slope_deg, designs, shade)
        return field if slopes is None else slopes.under(field)

    def _racks(self, designs: Columns) -> Racks:
        return Racks(self.mounting.grid(designs), self.mounting.faces(designs), designs)

    def _placed(self, racks: Racks, among: "Surroundings | None") -> _Placed:
        """Place a population in parts, which bound the memory and share the cores."""

        def place(some: slice) -> _Placed:
            part = racks[some]
            placed, shade = self.placing.place(part, among), None
            tables, slopes = self.placing.tables(part, placed), None
            if among is not None and placed.readings is not None:
                built, strings = (
                    placed.choice.built,
                    self.sizing.in_series(tables, part.faces, part.designs),
                )
                shade = among.among_obstacles(
                    placed.readings, built, placed.standing, part.faces, strings
                )
            if following is not None and placed.followed is not None:
                built = placed.choice.built
                slopes = following.slopes(placed.followed, built, part.grid, part.faces, tables)
            return tables, shade, slopes

        count, following = len(racks.grid), self.placing.following
        batch = np.cumsum(self.placing.places_at_most(racks)) // _PLACES_AT_ONCE
        starts = {0, *np.flatnonzero(np.diff(batch)) + 1}
        if among is not None and among.has_obstacles:
            among.prepare(racks.grid, racks.faces)
        is_shaded = (among is not None and among.has_obstacles) or (following and following.hills)
        least = _LEAST_IN_SHADE if is_shaded else _LEAST_IN_THE_OPEN
        starts |= {some.start for some in slices(count, least)}
        parts = in_parallel(place, [slice(*it) for it in pairwise([*sorted(starts), count])])
        if len(parts) == 1:
            return parts[0]
        shades = [shade for _, shade, _ in parts if shade is not None]
        shade = join_shades(shades) if shades else None
        slopes = [it for _, _, it in parts if it is not None]
        joined = slopes[0].joined_with(slopes[1:]) if slopes else None
        return join_tables([tables for tables, _, _ in parts]), shade, joined

    def columns(self, field: RowField) -> Columns:
        """Return the results that follow from geometry alone."""
        return {
            "pitch_m": field.grid.pitch_m,
            "land_m2": field.tables.land_m2,
            "ground_coverage_ratio": field.slant_m / np.maximum(field.grid.pitch_m, 1e-9),
            **self.mounting.columns(field),
            **{it.name: field.tables.rows for it in self.surface.results},
        }

    def limits(self, field: RowField) -> list[Limit]:
        """Measure the geometric constraints, the decisive ones first."""
        top = np.max([face.top_m(field.slope_deg) for face in field.faces], axis=0)
        highest = self._project.limits.top_height_m
        limits = [
            *self.surface.limits(field),
            Limit("limits.top_height_m", "Top edge", "m", top, highest, decisive=True),
            *self.mounting.limits(field),
        ]
        if self.placing.following:
            label, modules = (
                "Number of modules on ground that is not too steep",
                field.tables.length_m / self.surface.module_m,
            )
            limits.append(
                Limit(
                    "limits.slope_across_pct",
                    label,
                    "",
                    np.rint(modules),
                    1,
                    False,
                    relaxable=False,
                )
            )
        return sorted(limits, key=lambda limit: not limit.decisive)

    def granted(self, freedoms: Freedoms) -> Freedoms:
        """Return those of the objectives' freedoms that the surface and the rack leave."""
        spreads = (
            self.surface.keeps_row_lengths
            and self.mounting.gap_is_free
            and not self._project.is_uneven
        )
        return Freedoms(freedoms.gap_is_free and spreads, freedoms.lowest_is_best)

    def repair(self, designs: Columns, freedoms: Freedoms = _CAUTIOUS) -> Columns:
        """Move each design within its bounds and, if possible, its geometric constraints."""
        others = {v.name: v.nearest(designs[v.name]) for v in self._others}
        return self.mounting.repair(designs, freedoms) | others

    def smallest(self) -> Design:
        """Return the design that is easiest to fit."""
        tried = {
            v.name: np.linspace(v.low, v.high if v.bearing else v.low, 361) for v in self.variables
        }
        roomiest = self.surface.span_m(self.mounting.grid(tried).azimuth_deg).argmax()
        return self._repaired({name: values[roomiest] for name, values in tried.items()})

    def typical(self) -> Design:
        """Return a sensible design to show before any search."""
        others = {v.name: 0 if v.optional else (v.low + v.high) / 2 for v in self._others}
        return self._repaired({**self.mounting.typical(), **others})

    def _repaired(self, design: Design) -> Design:
        repaired = self.repair(self.population(design))
        return {name: float(values[0]) for name, values in repaired.items()}

    def population(self, design: Design) -> Columns:
        designs = {v.name: np.array([design[v.name]], float) for v in self.variables}
        return designs | ({EDITS: np.array([design[EDITS]])} if design.get(EDITS) else {})

    def _walls_around(self, racks: Racks) -> "Surroundings | None":
        among = self.surroundings if self._project.has_shading_walls else None
        if among is not None:
            among.prepare(racks.grid, racks.faces)
        return among

    def clicked(self, design: Design, point: Sequence[float], *, singly: bool) -> Design | None:
        """Return a design after a click on its plan, as :meth:`Placing.edit_at` takes that."""
        edit = self._edit_at(design, point, singly=singly)
        edits = read_edits(design.get(EDITS, ""))
        if edit is None or len(edits) == MOST_EDITS:
            return None
        return {**design, EDITS: edits_text([*edits, edit])}

    def _edit_at(self, design: Design, point: Sequence[float], *, singly: bool) -> Edit | None:
        if not self.placing.rules.step_m:
            return None
        racks = self._racks(self.buildable(self.population(design)))
        return self.placing.edit_at(racks, self._walls_around(racks), point, singly=singly)

    def modules(self, design: Design, sun: tuple[float, float] | None = None) -> Modules:
        """List a design's modules. Trackers turn to the ``sun``'s elevation and azimuth."""
        return list_modules(self.placement(design), sun)

    def string_plan(self, design: Design) -> StringPlan | None:
        """Return a design's strings, unless its inverters are a pool."""
        return self.sizing.string_plan(self.placement(design), self.population(design))

    def shade_by_record(self, design: Design) -> Shade | None:
        """Return a design's traced shade, unless it has rows, which need rays of their own."""
        return None

    def placement(self, design: Design) -> Placement:
        """Put one design's rows on the ground. Its drawings, strings and lists share the answer."""
        designs = self.population(design)
        key, known = row(designs, 0), self._placements
        placement = next((it for values, it in known if values == key), None)
        if placement is None:
            placement = self._placement(self.buildable(designs))
            self._placements = ((key, placement), *known[: _PLACEMENTS_KEPT - 1])
        return placement

    def _placement(self, designs: Columns) -> Placement:
        project = self._project
        racks, rules = self._racks(designs), self.placing.rules
        placement = Placement(
            racks.grid,
            racks.faces,
            self.placing.set_out(racks, self._walls_around(racks)),
            self.surface.slope_deg,
            (rules.step_m, project.module.slant_m + rules.clamp_m) if rules.step_m else None,
            project.bifacial,
            clamp_m=rules.clamp_m,
        )
        return replace(placement, unwired=self.sizing.unwired(placement, designs))
