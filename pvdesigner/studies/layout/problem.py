"""A project's layout problem: its variables, objectives and limits, and the score of any design."""

from collections.abc import Callable, Collection, Mapping, Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from pvdesigner.base.arrays import Array, Columns, Design, count, join, row, take
from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.base.quantity import Quantity, by_name
from pvdesigner.base.variables import Freedoms, Limit, Role, Variable
from pvdesigner.economics.repricing import REPRICED
from pvdesigner.physics.geometry.field import RowField
from pvdesigner.project.model import Project
from pvdesigner.simulation.climate import far_plot, load_weather
from pvdesigner.simulation.edits import EDITS
from pvdesigner.simulation.exceedance import P90_EXTRAS
from pvdesigner.simulation.layouts import layout_of
from pvdesigner.simulation.modules import Modules
from pvdesigner.simulation.surroundings.horizon import horizon_warnings
from pvdesigner.simulation.wiring.plan import StringPlan
from pvdesigner.simulation.yields import SHADE_EXTRAS, YieldModel
from pvdesigner.studies.layout.by_hand import checked_edits, with_gaps
from pvdesigner.studies.layout.checking import breaches, check_plot_size, possible_values
from pvdesigner.studies.layout.quantities import OBJECTIVE_COLUMNS, result_quantities
from pvdesigner.studies.layout.tried import REPRICED_COLUMNS, Tried
from pvdesigner.weather.records import Weather

EXTRAS = ("winter_energy_mwh", *SHADE_EXTRAS)
"""Results that take extra time, so they are computed only if needed or asked for."""


def signed(quantity: Quantity, designs: Columns) -> Array:
    """Return one result of the designs, signed so that lower is better."""
    values = -designs[quantity.name] if quantity.maximize else designs[quantity.name]
    return np.fmin(values, 1e30)  # The LCOE of a field that yields nothing is infinite.


class LayoutProblem:
    """Cheap to build: the kernels are loaded only when something is first scored."""

    def __init__(self, project: Project, weather: Weather | None = None) -> None:
        check_plot_size(project)
        self.project = project
        self.weather = weather or load_weather(project)
        self.layout = layout_of(project, self.weather)
        self.variables: tuple[Variable, ...] = self.layout.variables
        self.quantities: dict[str, Quantity] = {
            v.name: Quantity(v.name, v.label, v.unit, v.decimals) for v in self.variables
        }
        self.quantities |= result_quantities(project) | by_name(*self.layout.results)
        self.objectives = (
            self.quantities[OBJECTIVE_COLUMNS[project.search.first_objective]],
            self.quantities[OBJECTIVE_COLUMNS[project.search.second_objective]],
        )
        self.extras = {objective.name for objective in self.objectives}.intersection(
            (*EXTRAS, *P90_EXTRAS)
        )
        if project.limits.shading_loss_pct != "off":
            self.extras.add("shading_loss_pct")
        self._tried: Tried | None = None

    def watched_by(self, tried: Tried) -> "LayoutProblem":
        """Return the same problem, for a run that shows ``tried`` each design which it scores."""
        watched = copy(self)
        watched.model, watched.extras, watched._tried = self.model, {*self.extras, REPRICED}, tried
        return watched

    def variables_of(self, design: Design) -> Design:
        """Return what describes a design, without its results."""
        variables = {variable.name: float(design[variable.name]) for variable in self.variables}
        return variables | ({EDITS: design[EDITS]} if design.get(EDITS) else {})

    @cached_property
    def model(self) -> YieldModel:
        if self.project.model.has_modules:
            from pvdesigner.simulation.electrical import ElectricalYield

            return ElectricalYield(self.project, self.weather, self.layout)
        from pvdesigner.simulation.incident import IncidentYield

        return IncidentYield(self.project, self.weather, self.layout)

    @property
    def warnings(self) -> tuple[Notice, ...]:
        return tuple(dict.fromkeys((*self.weather.warnings, *self.design_warnings)))

    @property
    def design_warnings(self) -> tuple[Notice, ...]:
        """Those that are not the weather's."""
        hills = horizon_warnings(self.project.far_horizon, self.weather)
        far = far_plot(self.project, self.weather)
        return (*self.model.warnings, *self.layout.mounting.warnings, *hills, *far)

    @cached_property
    def freedoms(self) -> Freedoms:
        land_counts = any(objective.name == "land_m2" for objective in self.objectives)
        gap_is_free = not (land_counts or self.model.gap_has_price)
        return self.layout.granted(Freedoms(gap_is_free, not self.model.clearance_has_gain))

    def repair(self, designs: Columns) -> Columns:
        layout = self.layout
        return layout.sizing.repair(layout.repair(designs, self.freedoms), layout.field)

    def try_out(self, designs: Columns) -> Columns:
        """Repair designs and score them. Their tables are placed once for both."""
        field = self.layout.field(self.layout.repair(designs, self.freedoms))
        sized = self.layout.sizing.repair(field.designs, lambda _: field)
        return self._scored(replace(field, designs=sized))

    def validate(
        self,
        designs: Mapping[str, Any] | Sequence[Design],
        place: Callable[[int], str] = "design {}".format,
    ) -> Columns:
        """Check designs that come from outside, and return them in whole modules.

        ``place`` names a design, counted from 1, for the message about an impossible one.
        """
        layout = self.layout
        checked = possible_values(self.variables, with_gaps(layout, designs, place), place)
        return layout.buildable(layout.completed(checked)) | checked_edits(layout, designs, place)

    def evaluate(
        self, designs: Columns, extras: Collection[str] = (), *, traced: bool = False
    ) -> Columns:
        """Score designs known to be within bounds. ``violation`` is 0 if they keep every limit."""
        return self._scored(self.layout.field(designs), extras, traced=traced)

    def _scored(
        self, field: RowField, extras: Collection[str] = (), *, traced: bool = False
    ) -> Columns:
        scored = {v.name: field.designs[v.name] for v in self.variables}
        if EDITS in field.designs:
            scored[EDITS] = field.designs[EDITS]
        scored |= self.model.score(field, self.extras.union(extras), traced=traced)
        scored |= self.layout.columns(field)
        scored["violation"] = np.zeros(len(field))
        for limit in self._limits(field, scored):
            scored["violation"] += np.maximum(limit.excess, 0)
        scored["feasible"] = scored["violation"] == 0
        if self._tried:
            self._tried.add(scored)
            return {name: it for name, it in scored.items() if name not in REPRICED_COLUMNS}
        return scored

    def score(
        self,
        designs: Mapping[str, Any] | Sequence[Design],
        extras: Collection[str] = (),
        *,
        traced: bool = False,
    ) -> Columns:
        """Score any designs. One outside the bounds or limits is scored and marked not feasible.

        ``traced`` follows each through every record with rays from every cell, which is slow.
        """
        return self.judge(self.validate(designs), extras, traced=traced)

    def judge(
        self, valid: Columns, extras: Collection[str] = (), *, traced: bool = False
    ) -> Columns:
        """Do the same for designs that have been through :meth:`validate`."""
        extras = {*extras, *P90_EXTRAS}
        if traced and count(valid):
            each = (take(valid, [index]) for index in range(count(valid)))
            scored = join(*(self.evaluate(one, extras, traced=True) for one in each))
        else:
            scored = self.evaluate(valid, extras)
        for variable in self.variables:
            scored["feasible"] &= ~variable.outside(scored[variable.name])
        return scored

    def finished(self, front: Columns) -> Columns:
        """Add to a search's last front the results that are too slow for every design."""
        if not (self.project.uncertain and len(front["feasible"])):
            return front
        return self.evaluate(front, P90_EXTRAS) | front

    def modules(self, design: Design, sun: tuple[float, float] | None = None) -> Modules:
        """List a design's modules. Trackers turn to the ``sun``'s elevation and azimuth."""
        return self.layout.modules(row(self.validate(design), 0), sun)

    def string_plan(self, design: Design) -> StringPlan | None:
        """Wire a design's modules, unless its inverters are a pool."""
        return self.layout.string_plan(row(self.validate(design), 0))

    def limits(self, scored: Columns) -> list[Limit]:
        """Measure every constraint on scored designs."""
        return self._limits(self.layout.field(scored), scored)

    def _limits(self, field: RowField, scored: Columns) -> list[Limit]:
        given = self.project.limits
        limits = self.layout.limits(field)
        limits += [limit for part in self.layout.equipment for limit in part.limits(field)]

        def add(key: str, name: str, bound: float, *, at_most: bool = True) -> None:
            about = self.quantities[name]
            limits.append(Limit(key, about.label, about.unit, scored[name], bound, at_most))

        if given.budget != "off":
            add("limits.budget", "cost", given.budget)
        if given.capacity_kwp != "off" and "capacity_kwp" in scored:
            add("limits.capacity_kwp", "capacity_kwp", given.capacity_kwp[0], at_most=False)
            add("limits.capacity_kwp", "capacity_kwp", given.capacity_kwp[1])
        if given.dscr != "off" and "min_dscr" in scored:
            add("limits.dscr", "min_dscr", given.dscr, at_most=False)
        if given.shading_loss_pct != "off" and "shading_loss_pct" in self.quantities:
            add("limits.shading_loss_pct", "shading_loss_pct", given.shading_loss_pct)
        return limits

    def objective_values(self, scored: Columns) -> Array:
        """Return the objectives with shape (designs, 2), signed so that lower is better."""
        return np.column_stack([signed(objective, scored) for objective in self.objectives])

    def breaches(self, design: Design) -> list[Notice]:
        """Say, a sentence each, which bounds and limits a design breaks."""
        scored = self.score(design)
        return self.worded(scored, self.limits(scored))

    def worded(self, scored: Columns, limits: Sequence[Limit]) -> list[Notice]:
        """Return the :meth:`breaches` of one design that is already scored and measured."""
        return breaches(self.variables, self.quantities, scored, limits)

    def nothing_fits(self, nearest: Design) -> InputError:
        """Explain an empty front by the limits that the nearest design breaks."""
        broken = self.breaches(nearest)
        keys = ", ".join(dict.fromkeys(str(notice.key) for notice in broken))
        facts = " ".join(notice.fact for notice in broken)
        fact = f"No design fits. In the one that comes nearest: {facts}"
        remedy = f"Relax the limit ({keys}), or widen the ranges of the variables."
        return InputError(Notice("nothing-fits", fact, remedy))

    def is_idle(self, variable: Variable, design: Design) -> bool:
        """Say whether a variable means nothing to this design, as the gap to a single row."""
        spaces_rows = variable.role is Role.GAP
        return spaces_rows and self.layout.field(self.validate(design)).grid.rows[0] == 1

    def check_room(self) -> None:
        """Refuse at once a plot or height limit that not even the smallest design fits."""
        smallest = self.layout.smallest()
        for limit in self.layout.limits(self.layout.field(self.validate(smallest))):
            if limit.excess[0] > 0 and limit.decisive:
                raise self.nothing_fits(smallest)
