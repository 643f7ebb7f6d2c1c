"""Generic string inverters, for a project that has no datasheet yet."""

from typing import Any

from pvdesigner.project.model import Project

_KEYS = ("inverter.ac_kw", "inverter.max_dc_v", "inverter.mpp_v", "inverter.max_dc_a")
_GENERIC = (
    (5.0, 1000.0, (120.0, 950.0), 40.0),
    (10.0, 1100.0, (160.0, 1000.0), 56.0),
    (25.0, 1100.0, (200.0, 1000.0), 90.0),
    (50.0, 1100.0, (200.0, 1000.0), 150.0),
    (110.0, 1100.0, (200.0, 1000.0), 300.0),
    (250.0, 1500.0, (500.0, 1500.0), 420.0),
)
POOL = "Any size, no strings"
INVERTERS: dict[str, dict[str, Any]] = {
    POOL: {"inverter.ac_kw": "off"},
    **{
        f"{values[0]:g} kW, {values[1]:,g} V": dict(zip(_KEYS, values, strict=True))
        | {"inverter.name": ""}
        for values in _GENERIC
    },
}
"""As changes for ``Project.with_values``. A project stores the values and never the name."""
_LEAST_COUNT = 6
"""With about this many inverters, rounding up to a whole one wastes little."""


def inverter_preset(project: Project) -> str | None:
    """Return the name of the preset that has the project's values, if there is one."""
    matches = (
        name
        for name, values in INVERTERS.items()
        if all(project.value(key) == value for key, value in values.items())
    )
    return next(matches, None)


def suitable_inverter(capacity_kwp: float, max_system_v: float) -> dict[str, Any]:
    """Return the largest preset that suits a plant's size and its modules' voltage rating."""
    smallest, *others = list(INVERTERS.values())[1:]
    suitable = [
        values
        for values in others
        if _LEAST_COUNT * values["inverter.ac_kw"] <= capacity_kwp
        and (values["inverter.max_dc_v"] < 1500 or max_system_v >= 1500)
    ]
    return suitable[-1] if suitable else smallest
