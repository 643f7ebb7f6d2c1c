"""Sensible values to go with a kind of rack, and the keys in which two projects differ."""

import math
from typing import Any, cast

from pvdesigner.physics.geometry.tracking import swing_m
from pvdesigner.project.alternatives import SECTIONS
from pvdesigner.project.model import Project
from pvdesigner.project.mounting import RackSettings
from pvdesigner.project.typed import ROWS_ON_A_REAL_PLOT
from pvdesigner.project.variants import VARIANTS

_STARTING_VALUES: dict[str, dict[str, Any]] = {
    "fixed": {
        "mounting.tilt_deg": (5.0, 45.0),
        **{f"mounting.{name}": value for name, value in ROWS_ON_A_REAL_PLOT.items()},
    },
    "tracker": {"module.orientation": "portrait", "limits.shade_free_hours": "off"},
    "east-west": {"module.orientation": "landscape", "limits.shade_free_hours": "off"},
}


def with_rack(project: Project, kind: str) -> dict[str, Any]:
    """Return the changes that give a project another rack, with limits that leave it room."""
    defaults = VARIANTS["mounting"][1][kind].model_construct()
    shared = RackSettings.model_fields.keys() - {"kind"}
    changes: dict[str, Any] = {"mounting.kind": kind} | {
        f"mounting.{name}": value
        for name, value in project.mounting
        if name in shared and value != getattr(defaults, name)
    }
    changes |= _STARTING_VALUES.get(kind, {})
    if project.get("mounting.azimuth_deg") == "edge" and hasattr(defaults, "azimuth_deg"):
        changes["mounting.azimuth_deg"] = "edge"
    if gap := changes.get("mounting.gap_m", getattr(defaults, "gap_m", None)):
        aisle_m = project.limits.aisle_m
        if aisle_m > gap[1]:
            changes["mounting.gap_m"] = (aisle_m, aisle_m)
    if kind == "tracker":
        rack, slope_deg = dict(defaults), project.get("plot.slope_deg") or 0.0
        swing = swing_m(project.module.length_m, rack["max_rotation_deg"][0], slope_deg)
        needed_m = math.ceil(2 * (rack["clearance_m"][0] + 2 * swing)) / 2
        changes["limits.top_height_m"] = max(project.limits.top_height_m, needed_m)
    return {
        key: value
        for key, value in changes.items()
        if key.startswith("mounting.") or value != project.value(key)
    }


def differences(project: Project, other: Project) -> dict[str, Any]:
    """Return the keys that an alternative of ``project`` must set to be ``other``."""
    found = {"mounting.kind": other.mounting.kind}
    for name in SECTIONS:
        own, theirs = getattr(project, name), getattr(other, name)
        start = own if type(own) is type(theirs) else type(theirs).model_construct()
        found |= {f"{name}.{key}": value for key, value in theirs if value != getattr(start, key)}
    if other.mounting.kind == project.mounting.kind:
        del found["mounting.kind"]
    return found


def rack_labels() -> dict[str, str]:
    """Return what each kind of rack is called."""
    racks = VARIANTS["mounting"][1]
    return {kind: cast(RackSettings, it.model_construct()).label for kind, it in racks.items()}
