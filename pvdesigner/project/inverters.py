"""Generic inverters, for a project that has no datasheet yet or only a part of one."""

import math
from typing import Any, NamedTuple

from pvdesigner.project.fields import Range
from pvdesigner.project.model import Project
from pvdesigner.project.wiring import CURVES


class GenericInverter(NamedTuple):
    """Its fields are keys of the ``inverter`` section."""

    kind: str
    ac_kw: float
    max_dc_v: float
    mpp_v: Range
    mppts: int
    strings_per_mppt: int
    max_mppt_a: float

    @property
    def max_dc_a(self) -> float:
        return self.mppts * self.max_mppt_a

    @property
    def changes(self) -> dict[str, Any]:
        values = self._asdict() | {"max_dc_a": self.max_dc_a, "name": ""}
        values |= dict.fromkeys(CURVES, ())
        return {f"inverter.{name}": value for name, value in values.items()}


_FOR_STRINGS = (
    GenericInverter("string", 5.0, 1000.0, (120.0, 950.0), 2, 1, 20.0),
    GenericInverter("string", 10.0, 1100.0, (160.0, 1000.0), 2, 2, 28.0),
    GenericInverter("string", 25.0, 1100.0, (200.0, 1000.0), 3, 2, 30.0),
    GenericInverter("string", 50.0, 1100.0, (200.0, 1000.0), 5, 2, 30.0),
    GenericInverter("string", 110.0, 1100.0, (200.0, 1000.0), 10, 2, 30.0),
    GenericInverter("string", 250.0, 1500.0, (500.0, 1500.0), 7, 4, 60.0),
)
_OTHERS = (
    GenericInverter("optimisers", 8.0, 900.0, (750.0, 750.0), 1, 2, 20.0),
    GenericInverter("optimisers", 25.0, 1000.0, (750.0, 750.0), 1, 6, 54.0),
    GenericInverter("micro", 0.4, 65.0, (22.0, 55.0), 1, 1, 20.0),
)
_NAMES = {
    "string": "{0.ac_kw:g} kW, {0.max_dc_v:,g} V",
    "optimisers": "{0.ac_kw:g} kW, with optimisers",
    "micro": "{0.ac_kw:g} kW micro-inverter",
}
POOL = "Any size, no strings"
HOME_FAMILY = "3 to 10 kW, 1,000 V"
INVERTERS: dict[str, dict[str, Any]] = {
    POOL: {"inverter.ac_kw": "off"},
    HOME_FAMILY: _FOR_STRINGS[0].changes | {"inverter.ac_kw": (3.0, 4.0, 5.0, 6.0, 8.0, 10.0)},
    **{_NAMES[it.kind].format(it): it.changes for it in (*_FOR_STRINGS, *_OTHERS)},
}
"""As changes for ``Project.with_values``. A project stores the values and never the name."""
_LEAST_COUNT = 4
"""With about this many inverters, a whole number of them comes near to any DC/AC ratio."""


def inverter_preset(project: Project) -> str | None:
    """Return the name of the preset that has the project's values, if there is one."""
    matches = (
        name
        for name, values in INVERTERS.items()
        if all(project.value(key) == value for key, value in values.items())
    )
    return next(matches, None)


def nearest_preset(kind: str, rating_kw: float) -> GenericInverter:
    """Return the preset that lends its values to a rating that has none."""
    alike = (it for it in (*_FOR_STRINGS, *_OTHERS) if it.kind == kind)
    return min(alike, key=lambda it: abs(math.log(it.ac_kw / rating_kw)))


def suitable_inverter(project: Project, capacity_kwp: float) -> dict[str, Any]:
    """Return the largest preset that suits a plant's size and the voltage that it may have."""
    site_v = math.inf if project.strings.max_v == "off" else project.strings.max_v
    top_v = min(project.module.max_system_v, site_v)
    suitable = [
        it.changes
        for it in _FOR_STRINGS[1:]
        if _LEAST_COUNT * it.ac_kw <= capacity_kwp and (it.max_dc_v < 1500 or top_v >= 1500)
    ]
    return suitable[-1] if suitable else INVERTERS[HOME_FAMILY]


def shares_current(project: Project) -> bool:
    """Say whether shade on one module holds back the others of its string."""
    in_series = project.wired and project.inverter.kind == "string"
    return in_series and project.shades_electrically
