"""Placements made by hand, for tests of shapes and drawings."""

from dataclasses import replace

import numpy as np

from pvdesigner.mountings.drawing.shapes import ShapeRole
from pvdesigner.mountings.fixed import fixed_rows
from pvdesigner.physics.geometry.placement import Placement, block_of_rows


def equal_rows(
    rows=5,
    slant_m=2.0,
    tilt_deg=30.0,
    gap_m=0.8,
    azimuth_deg=180.0,
    clearance_m=0.5,
    slope_deg=0.0,
    length_m=7.5,
    module_m=None,
):
    names = ("rows", "height_m", "tilt_deg", "gap_m", "azimuth_deg", "clearance_m")
    values = (rows, slant_m, tilt_deg, gap_m, azimuth_deg, clearance_m)
    grid, face = fixed_rows({n: np.array([v], float) for n, v in zip(names, values, strict=True)})
    block = block_of_rows(grid, length_m)
    fenced = replace(block, boundary=(block.buildable[0] + np.sign(block.buildable[0]),))
    return Placement(grid, (face,), fenced, slope_deg, module_m)


def shaded_share(plan, role=ShapeRole.PANEL_SHADOW):
    """Measure on a plan how much of the panels is drawn in shade, or in another band."""

    def area(role):
        x, y = np.moveaxis(plan.shapes[role].points, -1, 0)
        return np.abs((x * np.roll(y, 1, axis=1) - y * np.roll(x, 1, axis=1)).sum(axis=1)).sum()

    return area(role) / area(ShapeRole.PANEL) if role in plan.shapes else 0.0
