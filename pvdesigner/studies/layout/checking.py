"""Check a plot and designs that come from outside, and say which limits a design breaks."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from pvdesigner.base.arrays import Columns, Design
from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.base.quantity import Quantity, with_unit
from pvdesigner.base.variables import Limit, Variable
from pvdesigner.land.polygon.area import plot_area
from pvdesigner.project.model import Project
from pvdesigner.project.polygon import MAX_MODULES, PolygonPlot

_ROOM_FOR_MODULES = 4 * MAX_MODULES
"""Even sparse rows cover a quarter of their ground."""


def check_plot_size(project: Project) -> None:
    """Refuse a polygon so large that placing its modules would exhaust the memory."""
    if not isinstance(project.plot, PolygonPlot):
        return
    area_m2, module = plot_area(project.plot).buildable_m2, project.module
    most_m2 = _ROOM_FOR_MODULES * module.length_m * module.width_m
    if area_m2 > most_m2:
        fact = (
            f"{area_m2 / 1e6:,.4g} km² of the plot can be built on, and the limit is "
            f"{most_m2 / 1e6:,.3g} km², the area of {_ROOM_FOR_MODULES:,} of these modules."
        )
        remedy = "Check that its coordinates are in metres, or split it into several projects."
        raise InputError(Notice("plot-too-large", fact, remedy, "plot.parts"))


def possible_values(
    variables: Sequence[Variable],
    designs: Mapping[str, Any] | Sequence[Design],
    place: Callable[[int], str],
) -> Columns:
    """Return the variables that the designs give. ``place`` names one that could not exist."""
    checked = {}
    for variable in variables:
        name, (low, high) = variable.name, variable.possible
        try:
            given = [d[name] for d in designs] if isinstance(designs, Sequence) else designs[name]
        except KeyError:
            listed = designs if isinstance(designs, Sequence) else [designs]
            if variable.if_missing and not any(name in design for design in listed):
                continue
            needed = ", ".join(v.name for v in variables if not v.if_missing)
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
    return checked


def breaches(
    variables: Sequence[Variable],
    quantities: Mapping[str, Quantity],
    scored: Columns,
    limits: Sequence[Limit],
) -> list[Notice]:
    """Say, a sentence each, which bounds and limits one scored design breaks."""
    found = []
    for limit in limits:
        if limit.excess[0] > 0:
            value, bound = _told_apart(limit.value[0], np.ravel(limit.bound)[0], limit.unit)
            side = "above the limit of" if limit.at_most else "below the required"
            fact = f"{limit.label} is {value}, {side} {bound}."
            found.append(Notice("limit-broken", fact, f"See {limit.key}.", limit.key))
    for variable in variables:
        if variable.outside(scored[variable.name])[0]:
            value = quantities[variable.name].text(scored[variable.name][0])
            allowed = _allowed(variable, quantities[variable.name].text)
            fact = f"{variable.label} is {value}, not {allowed}."
            found.append(Notice("out-of-range", fact, f"See {variable.key}.", variable.key))
    return found


def _allowed(variable: Variable, spell: Callable[[float], str]) -> str:
    if variable.choices and not variable.whole:
        return " or ".join(map(spell, variable.choices))
    ends = (end % 360 if variable.bearing else end for end in (variable.low, variable.high))
    return " to ".join(dict.fromkeys(map(spell, ends)))


def _told_apart(value: float, bound: float, unit: str) -> tuple[str, str]:
    """Spell two numbers with enough decimals to show that they differ."""
    counts = not unit and value % 1 == bound % 1 == 0
    decimals = 0 if counts or abs(bound) >= 1000 else 2
    while decimals < 10 and round(value, decimals) == round(bound, decimals):
        decimals += 1
    return with_unit(f"{value:,.{decimals}f}", unit), with_unit(f"{bound:,.{decimals}f}", unit)
