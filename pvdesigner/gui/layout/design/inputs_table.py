"""A design's inverters, inputs and voltages as a table of text, for the window and the report."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from pvdesigner.gui.layout.design.tables import TextTable
from pvdesigner.gui.widgets.text import localized, number
from pvdesigner.simulation.wiring.plan import StringPlan
from pvdesigner.studies.layout.problem import LayoutProblem

_MOST_LINES = 48
_Input = tuple[int, ...]
"""The lengths of its strings."""


def input_tables(study: LayoutProblem, values: Mapping[str, Any]) -> list[TextTable]:
    plan = study.string_plan(values)
    return [inputs_table(plan)] if plan else []


def inputs_table(plan: StringPlan) -> TextTable:
    """List every input of a small plant. In a large one, inverters that are alike share lines."""
    first = np.flatnonzero(np.diff(plan.inverter * plan.size.mppts + plan.mppt, prepend=-1))
    inputs = [tuple(it.tolist()) for it in np.split(plan.length, first[1:])]
    rules = plan.rules
    measures = ("Strings × modules", "Power (kWp)", "Current (A)", "Highest (V)", "Lowest (V)")
    note = localized(
        f"The highest voltage is that of an open string at {rules.coldest_c:.3g} °C, and the "
        f"lowest that of a working one at {rules.project.strings.hottest_cell_c:g} °C."
    )
    if rules.optimised:
        note = "The optimisers hold every string at one voltage."
    if len(inputs) > _MOST_LINES:
        rows = list(_alike(plan, plan.inverter[first].tolist(), inputs))
        note = f"Each line gives the values of one input. {note}"
        return TextTable(("Inverters", "Inputs of each", *measures), rows, "<>>>>>>", note)
    rows = [
        (
            str(plan.inverter[string] + 1),
            str(plan.mppt[string] + 1),
            _spans(range(string + 1, string + 1 + len(lengths))),
            *_measures(plan, lengths),
        )
        for string, lengths in zip(first.tolist(), inputs, strict=True)
    ]
    return TextTable(("Inverter", "Input", "String numbers", *measures), rows, "<>>>>>>>", note)


def _alike(plan: StringPlan, owners: list[int], inputs: list[_Input]) -> Iterator[tuple[str, ...]]:
    held, inverters = defaultdict(list), defaultdict(list)
    for inverter, lengths in zip(owners, inputs, strict=True):
        held[inverter].append(lengths)
    for inverter, its in held.items():
        inverters[tuple(sorted(its, reverse=True))].append(inverter + 1)
    for kinds, numbers in inverters.items():
        names = _spans(numbers)
        for lengths, count in Counter(kinds).items():
            yield names, str(count), *_measures(plan, lengths)
            names = ""


def _measures(plan: StringPlan, lengths: _Input) -> tuple[str, ...]:
    rules = plan.rules
    highest_v, lowest_v = max(lengths) * rules.voc_cold_v, min(lengths) * rules.vmp_hot_v
    if rules.optimised:
        highest_v = lowest_v = rules.held_v
    return (
        " + ".join(f"{count} × {length}" for length, count in Counter(lengths).items()),
        number(sum(lengths) * rules.project.module.power_wp / 1000, 2),
        number(sum(map(rules.string_a, lengths)), 1),
        number(highest_v, 0),
        number(lowest_v, 0),
    )


def _spans(numbers: Sequence[int]) -> str:
    """Spell rising numbers as “1, 4 to 7”, or only count them if that would be long."""
    runs = np.split(np.array(numbers), np.flatnonzero(np.diff(numbers) > 1) + 1)
    if len(runs) > _MOST_LINES:
        return f"{number(len(numbers), 0)} of them"
    return ", ".join(
        f"{it[0]} to {it[-1]}" if len(it) > 2 else ", ".join(map(str, it)) for it in runs
    )
