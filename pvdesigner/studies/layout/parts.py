"""What an installer orders for one design, and the checks that its strings pass."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from pvdesigner.base.arrays import Columns, row
from pvdesigner.base.errors import InputError
from pvdesigner.physics.geometry.field import RowField
from pvdesigner.simulation.battery import SIZE
from pvdesigner.simulation.modules import Modules
from pvdesigner.simulation.wiring.cables import lay_cables
from pvdesigner.simulation.wiring.circuits import Circuits
from pvdesigner.simulation.wiring.plan import StringPlan
from pvdesigner.simulation.wiring.tables import list_tables
from pvdesigner.studies.layout.problem import LayoutProblem

_Line = tuple[str, float, str, str]


@dataclass(frozen=True)
class Check:
    """One value of a string or an inverter, beside the equipment's limit."""

    label: str
    value: float
    limit: float
    unit: str
    at_most: bool = True

    @property
    def passed(self) -> bool:
        return (self.limit - self.value) * (1 if self.at_most else -1) >= -1e-6


def parts_list(study: LayoutProblem, designs: Mapping[str, Any]) -> Columns:
    """Return the table of what one design is built from."""
    field, _ = _wired(study, designs)
    plan = study.string_plan(row(field.designs, 0))
    assert plan is not None
    size, modules = study.layout.sizing.size(field), plan.modules
    module, inverter = study.project.module, study.project.inverter
    rated = f"{module.power_wp:,g} Wp, {module.length_m:g} × {module.width_m:g} m"
    lines: list[_Line] = [("Modules", len(modules), "pieces", _joined(module.name, rated))]
    if plan.rules.optimised:
        lines.append(("Optimisers", len(modules), "pieces", "One for each module"))
    if not plan.rules.micro:
        lengths = Counter(plan.length.tolist())
        for length in sorted(lengths, reverse=True):
            lines.append(("Strings", lengths[length], "pieces", f"{length} modules each"))
    rating = f"{plan.size.ac_kw:,g} kW"
    lines.append(("Inverters", plan.inverters, "pieces", _joined(inverter.name, rating)))
    if kwh := row(field.designs, 0).get(SIZE):
        power_kw = kwh / study.project.battery.hours
        lines.append(("Battery", round(kwh, 1), "kWh", f"Usable capacity, at {power_kw:,.1f} kW"))
    flush = study.project.mounting.kind == "flush"
    lines += [
        *_table_lines(modules, "Runs of rail" if flush else "Tables"),
        ("Rack", round(float(size.area_m2[0]), 1), "m²", "The area of the modules that it holds"),
    ]
    if field.has_mirrors:
        lines.append(("Mirrors", round(float(field.mirror_m2[0]), 1), "m²", "Between the rows"))
    if len(plan) and not plan.rules.micro:
        lines.append(_cable_line(study, plan))
    if len(roads := modules.roads):
        width_m, length_m = np.linalg.norm(roads[:, [1, 3]] - roads[:, :1], axis=2).T
        lines.append(("Roads", round(length_m.sum()), "m", f"{width_m[0]:.3g} m wide"))
    part, quantity, unit, description = zip(*lines, strict=True)
    return {
        "part": np.array(part, object),
        "quantity": np.array(quantity, object),  # So that a file has 11 modules, and not 11.0.
        "unit": np.array(unit, object),
        "description": np.array(description, object),
    }


def _table_lines(modules: Modules, part: str) -> Iterator[_Line]:
    tables = list_tables(modules)
    sizes = zip(tables.columns.tolist(), tables.tiers.tolist(), strict=True)
    for (columns, tiers), count in sorted(Counter(sizes).items(), reverse=True):
        length_m = tables.length_m[tables.columns == columns].max()
        places = f"{columns} × {tiers} modules, {length_m:.2f} m long"
        yield part, count, "pieces", places


def _cable_line(study: LayoutProblem, plan: StringPlan) -> _Line:
    cables, project = lay_cables(plan), study.project
    description = (
        f"Single core, {project.strings.cable_mm2:g} mm². It loses about "
        f"{100 * cables.yearly_loss(study.weather):.2f} % of the year's energy, and the model "
        f"assumes {project.value('model.wiring_loss_pct'):g} % for wiring"
    )
    if lumped_pct := project.value("model.lumped_loss_pct"):
        description += f", besides {lumped_pct:g} % of lumped losses"
    return "DC cable", math.ceil(cables.string_m.sum()), "m", description


def string_checks(study: LayoutProblem, values: Mapping[str, Any]) -> list[Check]:
    """Return the checks of one design. Only the MPP voltage in the cold can fail, and is safe."""
    _, circuits = _wired(study, values)
    rules, project, inputs = circuits.rules, study.project, circuits.inputs[0]
    size, used = rules.sizes[circuits.size[0]], inputs.any(axis=0)
    length, strings = circuits.length[0, used], circuits.strings[0, used]
    if not used.any():
        return []
    input_a = strings * np.array([rules.string_a(it) for it in length])
    total = Check("Current per inverter", (inputs[:, used] @ input_a).max(), size.max_dc_a, "A")
    if rules.optimised:
        power_kw = length.max() * project.module.power_wp / 1000
        return [
            Check("Power per string", power_kw, project.inverter.string_kw, "kW"),
            Check("Optimisers per string", length.min(), rules.shortest, "", at_most=False),
            Check("Voltage of a string", rules.held_v, rules.max_v, "V"),
            total,
        ]
    cold, hot = f"{rules.coldest_c:.3g} °C", f"{project.strings.hottest_cell_c:g} °C"
    (low_v, high_v), shortest, longest = rules.mpp_v, length.min(), length.max()
    return [
        Check(f"Open-circuit voltage at {cold}", longest * rules.voc_cold_v, rules.max_v, "V"),
        Check(f"MPP voltage at {hot}", shortest * rules.vmp_hot_v, low_v, "V", at_most=False),
        Check(f"MPP voltage at {cold}", longest * rules.vmp_cold_v, high_v, "V"),
        Check("Current per input", input_a.max(), size.max_mppt_a, "A"),
        total,
    ]


def _wired(study: LayoutProblem, designs: Mapping[str, Any]) -> tuple[RowField, Circuits]:
    sizing = study.layout.sizing
    if sizing.rules is None:
        raise InputError(
            "a parts list needs the electrical model and one type of inverter. Give its rating, "
            "or import its OND file (--inverter).",
            "inverter.ac_kw",
        )
    valid = study.validate(designs)
    if (count := len(valid[study.variables[0].name])) != 1:
        raise InputError(f"A parts list is for one design, and there are {count:,}. Keep one.")
    field = study.layout.field(valid)
    return field, sizing.circuits(sizing.placed(field), sizing.tiers(field.faces[0]), valid)


def _joined(*parts: str) -> str:
    return ", ".join(filter(None, (" ".join(part.split()) for part in parts)))
