"""Placements made by hand, for tests of shapes and drawings."""

import numpy as np

from pvdesigner.mountings.shapes import Role
from pvdesigner.physics.geometry.rows import Placement, depth_m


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
    half = np.array([length_m, depth_m(rows, slant_m, tilt_deg, gap_m)]) / 2
    outline = half * [[-1, 1], [1, 1], [1, -1], [-1, -1]]
    segments = np.tile([-half[0], half[0]], (rows, 1))
    variables = (slant_m, tilt_deg, gap_m, azimuth_deg, clearance_m, slope_deg)
    return Placement(*variables, segments, outline + np.sign(outline), outline, module_m)


def shaded_share(plan):
    """Measure on a plan how much of the panels is drawn in shade."""

    def area(role):
        x, y = np.moveaxis(plan.shapes[role].points, -1, 0)
        return np.abs((x * np.roll(y, 1, axis=1) - y * np.roll(x, 1, axis=1)).sum(axis=1)).sum()

    return area(Role.PANEL_SHADOW) / area(Role.PANEL) if Role.PANEL_SHADOW in plan.shapes else 0.0
