"""The design variables that racks share, bounded by a project."""

from dataclasses import replace

import numpy as np

from pvdesigner.base.variables import Role, Variable
from pvdesigner.mountings.protocol import Room
from pvdesigner.project.fields import Range, WholeRange
from pvdesigner.project.model import Project
from pvdesigner.project.mounting import MAX_ROWS
from pvdesigner.project.setting_out import clamp_gap_m, slant_m


def row_count(
    bounds: WholeRange | str, room: Room, facing: Range, footprint_m: float, gap_m: float
) -> Variable:
    """``facing`` is the range of the rows' azimuth, and the sizes are the least allowed."""
    if isinstance(bounds, str):
        span_m = room.span_m(np.linspace(*facing, 181)).max()
        fit = (span_m + gap_m) / max(footprint_m + gap_m, 1e-9)
        low, high = 1, int(np.clip(fit + 1e-9, 1, MAX_ROWS))
    else:
        low, high = bounds
    counts = tuple(map(float, range(low, high + 1)))
    rows = Variable("rows", "Rows", "", "mounting.rows", low, high, (1, MAX_ROWS), 0, counts)
    return replace(rows, role=Role.ROWS, whole=True, relaxable=not isinstance(bounds, str))


def slant(bounds: Range) -> Variable:
    key = "mounting.height_m"
    return Variable("height_m", "Slant height", "m", key, *bounds, (0.001, 1000), role=Role.SLANT)


def slant_in_modules(modules_high: WholeRange, project: Project) -> Variable:
    fewest, most = modules_high
    choices = tuple(slant_m(project, n) for n in range(fewest, most + 1))
    return replace(
        slant((choices[0], choices[-1])),
        key="mounting.modules_high",
        choices=choices,
        multiple_of=project.module.slant_m + clamp_gap_m(project),
        shortfall=clamp_gap_m(project),
    )


def tilt(bounds: Range, catalogue: tuple[float, ...]) -> Variable:
    free = Variable("tilt_deg", "Tilt", "°", "mounting.tilt_deg", *bounds, (0, 90), 1, reach=90)
    if not (tilts := tuple(sorted(set(catalogue)))):
        return free
    key = "mounting.tilt_choices_deg"
    return replace(free, key=key, low=tilts[0], high=tilts[-1], choices=tilts, relaxable=False)


def clearance(bounds: Range) -> Variable:
    return Variable("clearance_m", "Clearance", "m", "mounting.clearance_m", *bounds, (0, 1000))


def bearing(bounds: Range, name: str = "azimuth_deg", label: str = "Azimuth") -> Variable:
    """The bounds run clockwise, and may pass through north."""
    low, high = bounds
    if low < 0:
        low, high = low + 360, high + 360
    elif high < low:
        high += 360
    key = f"mounting.{name}"
    return Variable(name, label, "°", key, low, high, (-360, 720), 1, bearing=True, reach=90)


def square_to(room: Room, wanted_deg: float) -> Variable:
    """Fix the azimuth at the bearing of the plot's edges that is nearest to ``wanted_deg``."""
    azimuth_deg = round(wanted_deg + (room.side_deg - wanted_deg + 45) % 90 - 45, 6) % 360
    return replace(bearing((azimuth_deg, azimuth_deg)), relaxable=False)


def held_by_edge(free: Variable, bearing_deg: float, key: str, turn: float = 360) -> Variable:
    """Fix a bearing, because the project key ``key`` lays the rows along the plot's edge."""
    return replace(free, key=key, low=bearing_deg, high=bearing_deg, turn=turn, relaxable=False)
