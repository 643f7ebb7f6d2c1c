"""What an installer orders for one design, and the checks that its strings pass."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from pvdesigner.base.arrays import Columns
from pvdesigner.base.errors import InputError
from pvdesigner.physics.geometry.field import RowField
from pvdesigner.simulation.wiring.circuits import Circuits
from pvdesigner.studies.layout.problem import LayoutProblem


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
    """Return the table of one design's modules, strings, inverters and rack."""
    field, circuits = _wired(study, designs)
    size, rules = study.layout.sizing.size(field), circuits.rules
    module, inverter = study.project.module, study.project.inverter
    rated = f"{module.power_wp:,g} Wp, {module.length_m:g} × {module.width_m:g} m"
    lines = [("Modules", int(size.modules[0]), "pieces", _joined(module.name, rated))]
    if rules.optimised:
        lines.append(("Optimisers", int(size.modules[0]), "pieces", "One for each module"))
    strings = (circuits.inverters[0] @ circuits.inputs[0]) * circuits.strings[0]
    by_length = np.bincount(circuits.length[0], strings)
    if not rules.micro:
        for length in np.flatnonzero(by_length)[::-1]:
            lines.append(("Strings", int(by_length[length]), "pieces", f"{length} modules each"))
    rating = f"{rules.sizes[circuits.size[0]].ac_kw:,g} kW"
    lines += [
        ("Inverters", int(circuits.inverters.sum()), "pieces", _joined(inverter.name, rating)),
        ("Rack", round(float(size.area_m2[0]), 1), "m²", "The area of the modules that it holds"),
    ]
    if field.faces[0].reflectance is not None:
        lines.append(("Mirrors", round(float(field.mirror_m2[0]), 1), "m²", "Between the rows"))
    part, quantity, unit, description = zip(*lines, strict=True)
    return {
        "part": np.array(part, object),
        "quantity": np.array(quantity, float),
        "unit": np.array(unit, object),
        "description": np.array(description, object),
    }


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
