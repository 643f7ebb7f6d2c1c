"""A project's layout problem: its variables, objectives and limits, and the score of any design."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from pvdesigner.base.arrays import Array, Columns, Design
from pvdesigner.base.errors import InputError
from pvdesigner.base.quantity import Quantity, by_name, with_unit
from pvdesigner.base.variables import Freedoms, Limit, Variable
from pvdesigner.physics.geometry.field import RowField
from pvdesigner.project.model import Project
from pvdesigner.simulation.climate import load_weather
from pvdesigner.simulation.exceedance import P90_EXTRAS
from pvdesigner.simulation.layout import Layout
from pvdesigner.simulation.modules import Modules, list_modules
from pvdesigner.simulation.surroundings.horizon import horizon_warnings
from pvdesigner.simulation.yields import YieldModel
from pvdesigner.studies.layout.quantities import OBJECTIVE_COLUMNS, result_quantities
from pvdesigner.weather.records import Weather

EXTRAS = ("winter_energy_mwh", "shading_loss_pct")
"""Results that take extra time, so they are computed only if needed or asked for."""


def take(columns: Columns, index: Any) -> Columns:
    """Return some of the designs, chosen by mask, slice or positions."""
    return {name: values[index] for name, values in columns.items()}


def join(*tables: Columns) -> Columns:
    """Return the designs of several tables, with the columns of the first."""
    return {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}


def row(columns: Columns, index: int) -> dict[str, Any]:
    """Return one design with its results, as Python numbers."""
    return {name: values[index].item() for name, values in columns.items()}


def signed(quantity: Quantity, designs: Columns) -> Array:
    """Return one result of the designs, signed so that lower is better."""
    values = -designs[quantity.name] if quantity.maximize else designs[quantity.name]
    return np.fmin(values, 1e30)  # The LCOE of a field that yields nothing is infinite.


class LayoutStudy:
    """Cheap to build: the kernels are loaded only when something is first scored."""

    def __init__(self, project: Project, weather: Weather | None = None) -> None:
        self.project = project
        self.weather = weather or load_weather(project)
        self.layout = Layout(project, self.weather.location, self.weather)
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

    def member(self, design: Design) -> "LayoutStudy":
        """Return the problem that one design belongs to, which without alternatives is this."""
        return self

    def variables_of(self, design: Design) -> Design:
        """Return what describes a design, without its results."""
        return {variable.name: float(design[variable.name]) for variable in self.variables}

    @cached_property
    def model(self) -> YieldModel:
        if self.project.model.kind == "electrical":
            from pvdesigner.simulation.electrical import ElectricalYield

            return ElectricalYield(self.project, self.weather, self.layout)
        from pvdesigner.simulation.incident import IncidentYield

        return IncidentYield(self.project, self.weather, self.layout)

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys((*self.weather.warnings, *self.design_warnings)))

    @property
    def design_warnings(self) -> tuple[str, ...]:
        """Those that are not the weather's."""
        hills = horizon_warnings(self.project.far_horizon, self.weather)
        return (*self.model.warnings, *self.layout.mounting.warnings, *hills)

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
        checked = {}
        for variable in self.variables:
            name, (low, high) = variable.name, variable.possible
            try:
                given = (
                    [d[name] for d in designs] if isinstance(designs, Sequence) else designs[name]
                )
            except KeyError:
                listed = designs if isinstance(designs, Sequence) else [designs]
                if variable.if_missing and not any(name in design for design in listed):
                    continue
                needed = ", ".join(v.name for v in self.variables if not v.if_missing)
                where = ""
                if isinstance(designs, Sequence):
                    where = f"{place([name in d for d in designs].index(False) + 1)}: "
                raise InputError(f"{where}{name} is missing. A design needs: {needed}.") from None
            values = np.atleast_1d(np.asarray(given, dtype=float))
            possible = (values >= low) & (values <= high)
            if variable.whole:
                possible &= values == np.rint(values)
            if not possible.all():
                index = int(possible.argmin())
                found = "empty" if np.isnan(values[index]) else f"{values[index]:.12g}"
                raise InputError(
                    f"{place(index + 1)}: {name} is {found}. Give a "
                    f"{'whole ' if variable.whole else ''}number from {low:,g} to {high:,g}."
                )
            checked[name] = values
        return self.layout.buildable(self.layout.completed(checked))

    def evaluate(
        self, designs: Columns, extras: Collection[str] = (), *, traced: bool = False
    ) -> Columns:
        """Score designs known to be within bounds. ``violation`` is 0 if they keep every limit."""
        return self._scored(self.layout.field(designs), extras, traced=traced)

    def _scored(
        self, field: RowField, extras: Collection[str] = (), *, traced: bool = False
    ) -> Columns:
        scored = {v.name: field.designs[v.name] for v in self.variables}
        score = self.model.traced_score if traced else self.model.score
        scored |= score(field, self.extras.union(extras))
        scored |= self.layout.columns(field)
        scored["violation"] = np.zeros(len(field))
        for limit in self._limits(field, scored):
            scored["violation"] += np.maximum(limit.excess, 0)
        scored["feasible"] = scored["violation"] == 0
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
        valid, extras = self.validate(designs), {*extras, *P90_EXTRAS}
        if traced and (count := len(valid[self.variables[0].name])):
            each = (take(valid, [index]) for index in range(count))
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
        return list_modules(self.layout.placement(row(self.validate(design), 0)), sun)

    def limits(self, scored: Columns) -> list[Limit]:
        """Measure every constraint on scored designs."""
        return self._limits(self.layout.field(scored), scored)

    def _limits(self, field: RowField, scored: Columns) -> list[Limit]:
        given = self.project.limits
        limits = self.layout.limits(field) + self.layout.sizing.limits(scored)

        def add(key: str, name: str, bound: float, *, at_most: bool = True) -> None:
            about = self.quantities[name]
            limits.append(Limit(key, about.label, about.unit, scored[name], bound, at_most))

        if given.budget != "off":
            add("limits.budget", "cost", given.budget)
        if given.capacity_kwp != "off" and "capacity_kwp" in scored:
            add("limits.capacity_kwp", "capacity_kwp", given.capacity_kwp[0], at_most=False)
            add("limits.capacity_kwp", "capacity_kwp", given.capacity_kwp[1])
        if given.shading_loss_pct != "off":
            add("limits.shading_loss_pct", "shading_loss_pct", given.shading_loss_pct)
        return limits

    def objective_values(self, scored: Columns) -> Array:
        """Return the objectives with shape (designs, 2), signed so that lower is better."""
        return np.column_stack([signed(objective, scored) for objective in self.objectives])

    def breaches(self, design: Design) -> list[str]:
        """Say, a sentence each, which bounds and limits a design breaks."""
        scored = self.score(design)
        return self.worded(scored, self.limits(scored))

    def worded(self, scored: Columns, limits: Sequence[Limit]) -> list[str]:
        """Return the :meth:`breaches` of one design that is already scored and measured."""
        sentences = []
        for limit in limits:
            if limit.excess[0] > 0:
                value, bound = _told_apart(limit.value[0], np.ravel(limit.bound)[0], limit.unit)
                side = "above the limit of" if limit.at_most else "below the required"
                sentences.append(f"{limit.label} is {value}, {side} {bound} ({limit.key}).")
        for variable in self.variables:
            if variable.outside(scored[variable.name])[0]:
                value = self.quantities[variable.name].text(scored[variable.name][0])
                allowed = self._allowed(variable)
                sentences.append(f"{variable.label} is {value}, not {allowed} ({variable.key}).")
        return sentences

    def _allowed(self, variable: Variable) -> str:
        spell = self.quantities[variable.name].text
        if variable.choices and not variable.whole:
            return " or ".join(map(spell, variable.choices))
        ends = (end % 360 if variable.bearing else end for end in (variable.low, variable.high))
        return " to ".join(dict.fromkeys(map(spell, ends)))

    def nothing_fits(self, nearest: Design) -> InputError:
        """Explain an empty front by the limits that the nearest design breaks."""
        return InputError(
            f"No design fits. In the one that comes nearest: {' '.join(self.breaches(nearest))} "
            "Relax the limit, or widen the ranges of the variables."
        )

    def is_idle(self, variable: Variable, design: Design) -> bool:
        """Say whether a variable means nothing to this design, as the gap to a single row."""
        return variable.spaces_rows and self.layout.field(self.validate(design)).grid.rows[0] == 1

    def check_room(self) -> None:
        """Refuse at once a plot or height limit that not even the smallest design fits."""
        smallest = self.layout.smallest()
        for limit in self.layout.limits(self.layout.field(self.validate(smallest))):
            if limit.excess[0] > 0 and limit.decisive:
                raise self.nothing_fits(smallest)


def _told_apart(value: float, bound: float, unit: str) -> tuple[str, str]:
    """Spell two numbers with enough decimals to show that they differ."""
    counts = not unit and value % 1 == bound % 1 == 0
    decimals = 0 if counts or abs(bound) >= 1000 else 2
    while decimals < 10 and round(value, decimals) == round(bound, decimals):
        decimals += 1
    return with_unit(f"{value:,.{decimals}f}", unit), with_unit(f"{bound:,.{decimals}f}", unit)
