"""What an installer orders for one design, and the checks that its strings pass."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from pvdesigner.base.arrays import Columns, row
from pvdesigner.base.errors import InputError
from pvdesigner.simulation.strings import StringRules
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
    _rules(study)
    valid = study.validate(designs)
    if (count := len(valid[study.variables[0].name])) != 1:
        raise InputError(f"A parts list is for one design, and there are {count:,}. Keep one.")
    field = study.layout.field(valid)
    size = study.layout.sizing.size(field)
    wiring, module, inverter = row(size.columns, 0), study.project.module, study.project.inverter
    rated = f"{module.power_wp:,g} Wp, {module.length_m:g} × {module.width_m:g} m"
    lines = [
        ("Modules", int(size.modules[0]), "pieces", _joined(module.name, rated)),
        (
            "Strings",
            wiring["strings"],
            "pieces",
            f"{wiring['string_modules']} modules each, up to {_most_strings(wiring)} per inverter",
        ),
        (
            "Inverters",
            wiring["inverters"],
            "pieces",
            _joined(inverter.name, f"{inverter.ac_kw:,g} kW"),
        ),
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
    """Return the checks of one scored design. Only the third can fail in a design that is built."""
    rules, project = _rules(study), study.project
    length, (low_v, high_v) = values["string_modules"], project.inverter.mpp_v
    cold, hot = f"{rules.coldest_c:.3g} °C", f"{project.strings.hottest_cell_c:g} °C"
    current_a = _most_strings(values) * project.module.imp_a
    return [
        Check(f"Open-circuit voltage at {cold}", length * rules.voc_cold_v, rules.max_v, "V"),
        Check(f"MPP voltage at {hot}", length * rules.vmp_hot_v, low_v, "V", at_most=False),
        Check(f"MPP voltage at {cold}", length * rules.vmp_cold_v, high_v, "V"),
        Check("Current per inverter", current_a, project.inverter.max_dc_a, "A"),
    ]


def _rules(study: LayoutProblem) -> StringRules:
    if (rules := study.layout.sizing.rules) is None:
        raise InputError(
            "a parts list needs the electrical model and one type of inverter. Give its rating, "
            "or import its OND file (--inverter).",
            "inverter.ac_kw",
        )
    return rules


def _most_strings(values: Mapping[str, Any]) -> int:
    return math.ceil(values["strings"] / max(values["inverters"], 1))


def _joined(*parts: str) -> str:
    return ", ".join(filter(None, (" ".join(part.split()) for part in parts)))
