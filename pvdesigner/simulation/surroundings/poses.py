"""Describe racks and modules to the kernels of :mod:`pvdesigner.physics.obstacles`."""

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.electrical.bypass import CELLS_ACROSS
from pvdesigner.physics.geometry import rows, tracking
from pvdesigner.physics.geometry.field import Face, RowGrid, Stance
from pvdesigner.physics.obstacles.patches import Sources
from pvdesigner.physics.obstacles.strips import Poses, Wiring
from pvdesigner.project.model import Project
from pvdesigner.simulation.kernel_inputs import glass_of

_TRACKER_POSES = np.array([-0.95, -0.55, -0.15, 0.15, 0.55, 0.95])
"""As shares of the rotation limit."""
_SECTION_REACH = 0.35
"""Half of a section as seen from above, at a usual tilt, over its length."""


def wiring_of(project: Project) -> Wiring:
    module, shading = project.module, project.get("model.shading")
    landscape = module.orientation == "landscape"
    if landscape:
        # Half of a cell in shadow already makes its diode bypass the block.
        sections, foot = 3, 0.5 / (CELLS_ACROSS / 3)
    else:
        sections, foot = 2 if module.cells == "half-cut" else 1, 1 / module.cells_long
    glass = glass_of(project).beam_terms
    coarse = not (landscape or reads_finely(project))
    return Wiring(
        strips=3 if landscape else 4,
        most_strips=8 if reads_finely(project) else 4,
        sections=sections if project.shades_electrically else 0,
        foot=foot,
        read_at_top=coarse,
        across_m=_SECTION_REACH * module.slant_m / sections * coarse,
        bypassed=landscape,
        rows_shade_beam=shading != "none" and project.model.beam_shading,
        rows_shade_sky=shading != "none" and project.get("model.sky_shading") is not False,
        glass_terms=tuple(np.array(glass, np.float32)),
    )


def reads_finely(project: Project) -> bool:
    """Say whether obstacles are read in short steps, which takes about three times as long.

    That is no more exact, but any change can put a table on the other side of the shade limit.
    Projects of format 2 are all aligned freely, and their stored designs must keep their tables.
    """
    return project.mounting.alignment == "free"


def poses_of(
    grid: RowGrid, faces: tuple[Face, ...], slope_deg: float, tier_m: float, sources: Sources
) -> Poses:
    """``tier_m`` is a module's side up the slant."""
    face, count = faces[0], len(grid)
    slant, footprint = face.slant_m[:, None], grid.footprint_m[:, None]
    pivot, opening = face.pivot_m(slope_deg)[:, None], np.maximum(face.opening_m(grid), 1e-6)
    rise, rotation = rows.rise_m(opening, slope_deg), np.empty((count, 0))
    if face.turns:
        side, tilt = np.sign(_TRACKER_POSES), face.tilt_deg[:, None] * np.abs(_TRACKER_POSES)
        low_y = (side * slant * np.cos(np.radians(tilt)) - footprint) / 2
        low_z = pivot - slant * np.sin(np.radians(tilt)) / 2
        rotation = _rotation_deg(grid, face, opening, rise, sources)
    else:
        side = np.array([-1.0 if it.stance is Stance.DOME_BACK else 1.0 for it in faces])
        tilt, low_y, low_z = face.tilt_deg[:, None], footprint * (side - 1) / 2, pivot
    tiers = np.maximum(np.rint(face.slant_m / tier_m), 1)
    by_design = (
        np.array(it, float) for it in (grid.azimuth_deg, face.slant_m, tiers, opening, rise)
    )
    by_pose = (it + np.zeros((count, len(side))) for it in (tilt, side, low_y, low_z))
    return Poses._make((*by_design, np.ones(count, np.int64), *by_pose, rotation))


def _rotation_deg(
    grid: RowGrid, face: Face, opening_m: Array, rise_m: Array, sources: Sources
) -> Array:
    east, north, up = sources.direction[:, : len(sources.diffuse)]
    limit, truly = np.radians(face.tilt_deg), (face.stance is Stance.TRACKING) | (grid.rows < 2)
    turn = np.radians(grid.azimuth_deg)
    lengths = opening_m / face.slant_m, rise_m / face.slant_m
    terms = np.sin(turn), np.cos(turn), *lengths, np.sin(limit), np.cos(limit), truly
    sin, cos, *tracker = np.array(terms, np.float32)[..., None]
    turned = tracking.rotation(east * sin + north * cos, up, *tracker)[0]
    return np.degrees(np.arcsin(turned)).astype(float)
