"""Turn the best plane into bounds for the layout study."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.physics.geometry.placement import Placement
from pvdesigner.project.model import Project
from pvdesigner.project.mounting import FixedRack
from pvdesigner.simulation.layout import Layout
from pvdesigner.studies.orientation.planes import TILTS_DEG, Facing
from pvdesigner.studies.orientation.result import OrientationResult


@dataclass(frozen=True)
class LayoutAngles:
    """Project keys that fix the rows at the best angles that the plot and the rack allow."""

    changes: dict[str, Any]
    summary: str
    """What the changes are, and why if they are not the best plane's angles."""
    example: Placement
    """Typical rows at those angles."""


def layout_angles(project: Project, result: OrientationResult) -> LayoutAngles:
    """Choose the angles. The plot, the limits and the rack's catalogue are facts, and stay."""
    best, rack, location = result.sweep, project.mounting, result.location
    if not isinstance(rack, FixedRack):
        raise InputError(
            "The best tilt and azimuth are those of one fixed plane, and the layout has another "
            "kind of rack. Choose the fixed rack in the Layout study first."
        )

    def layout_with(changes: dict[str, Any]) -> Layout:
        return Layout(project.with_values(changes), location)

    changes: dict[str, Any] = {}
    reasons = []
    along_edge = layout_with({}).surface.edge is not None
    if not along_edge:
        bearing = location.equator_deg if best.azimuth_deg is None else best.azimuth_deg
        changes["mounting.azimuth_deg"] = (round(bearing, 1) % 360,) * 2
    free = layout_with({**changes, "mounting.tilt_deg": (0, 90)})
    azimuth_deg = free.smallest()["azimuth_deg"]
    if along_edge:
        reasons.append(f"The rows run along the plot's edge, so they still face {azimuth_deg:g}°.")

    tilts = np.array(rack.tilt_choices_deg or [round(best.tilt_deg, 1), *TILTS_DEG])
    findings = [result.evaluator.evaluate(Facing(float(tilt), azimuth_deg)) for tilt in tilts]
    losses = np.array([found.loss_pct for found in findings])
    if not (fits := _fits(free, tilts, azimuth_deg)).any():
        raise InputError(
            f"No rows that face {azimuth_deg:g}° fit the plot and the limits at any tilt. "
            "Relax them in the Layout study."
        )
    chosen = findings[int(np.where(fits, losses, np.inf).argmin())]
    if not fits[losses.argmin()]:
        reasons.append(f"At {tilts[losses.argmin()]:g}° no rows fit the plot and the limits.")

    if rack.tilt_choices_deg:
        changes["mounting.tilt_choices_deg"] = (chosen.tilt_deg,)
        was = "one of " + ", ".join(f"{tilt:g}°" for tilt in rack.tilt_choices_deg)
    else:
        changes["mounting.tilt_deg"] = (chosen.tilt_deg,) * 2
        was = _in_words(rack.tilt_deg)
    summary = f"The layout's tilt is now fixed at {chosen.tilt_deg:g}° (it was {was})"
    if not along_edge:
        summary += f" and its azimuth at {azimuth_deg:g}° (it was {_in_words(rack.azimuth_deg)})"
    if chosen.loss_pct >= 0.005:
        reasons.append(f"That plane gives {chosen.loss_pct:.2f} % less than the best.")
    fixed = layout_with(changes)
    return LayoutAngles(
        changes, " ".join([f"{summary}.", *reasons]), fixed.placement(fixed.typical())
    )


def _fits(layout: Layout, tilts_deg: Array, azimuth_deg: float) -> Array:
    """Say at which tilts the smallest design keeps every geometric limit."""
    smallest = {**layout.smallest(), "azimuth_deg": azimuth_deg}
    designs = {name: np.full(len(tilts_deg), value) for name, value in smallest.items()}
    repaired = layout.repair({**designs, "tilt_deg": tilts_deg})
    kept = [limit.excess <= 0 for limit in layout.limits(layout.field(repaired))]
    return np.all([repaired["tilt_deg"] == tilts_deg, *kept], axis=0)


def _in_words(bounds: tuple[float, float] | str) -> str:
    if isinstance(bounds, str):
        return "square to the plot" if bounds == "edge" else "the equator ± 45°"
    return " to ".join(f"{bound:g}°" for bound in dict.fromkeys(bounds))
