"""Rows that turn about a level axis to follow the sun."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array, Columns, Design
from pvdesigner.base.items import Account, Item, Quantities
from pvdesigner.base.quantity import Quantity
from pvdesigner.base.variables import Freedoms, Variable
from pvdesigner.mountings import variables
from pvdesigner.mountings.pitch import SpacedMounting
from pvdesigner.mountings.protocol import Room
from pvdesigner.mountings.repair import Spacing, choice_below, clip, least_gap_m, settled_by_repair
from pvdesigner.physics.geometry.field import Face, RowField, RowGrid, Stance
from pvdesigner.physics.geometry.tracking import swing_m
from pvdesigner.project.model import Project
from pvdesigner.project.mounting import TrackerRack
from pvdesigner.weather.records import Location

_USUAL_COVERAGE = 0.35


class _Variables(NamedTuple):
    rows: Variable
    width: Variable
    gap: Variable
    limit: Variable
    axis: Variable
    clearance: Variable


class TrackerMounting(SpacedMounting):
    variables: _Variables
    results = (Quantity("hub_height_m", "Hub height", "m", 2),)

    def __init__(self, project: Project, location: Location, room: Room) -> None:
        super().__init__(project, location, room)
        rack = project.mounting
        assert isinstance(rack, TrackerRack)
        self._stance = Stance.BACKTRACKING if rack.backtracking else Stance.TRACKING
        width = variables.slant_in_modules(rack.modules_high, project)
        gap, clearance = self.pitch.gap(), variables.clearance(rack.clearance_m)
        name, bounds = "max_rotation_deg", rack.max_rotation_deg
        limit = Variable(name, "Rotation limit", "°", f"mounting.{name}", *bounds, (0, 90), 0)
        axis = variables.bearing(rack.axis_azimuth_deg, "axis_azimuth_deg", "Axis")
        if room.edge:  # Only a slope tells an axis from its reverse.
            axis = variables.held_by_edge(axis, *room.edge, turn=360 if room.slope_deg else 180)
        least = width.low, least_gap_m(gap, project.limits.aisle_m)
        rows = variables.row_count(rack.rows, room, (axis.low + 90, axis.high + 90), *least)
        width, limit = replace(width, label="Row width"), replace(limit, reach=60)
        self.variables = _Variables(rows, width, gap, limit, axis, clearance)

    def grid(self, designs: Columns) -> RowGrid:
        width, facing = designs["height_m"], designs["axis_azimuth_deg"] + 90
        return RowGrid(designs["rows"], width + designs["gap_m"], width, facing)

    def items(self, field: RowField, size: Quantities) -> list[Item]:
        costs, kwp = self.project.costs, size.capacity_kwp
        return [
            *super().items(field, size),
            Item("Trackers", Account.CAPITAL, costs.tracker_per_kwp * kwp),
            Item("Tracker upkeep", Account.UPKEEP, costs.tracker_upkeep_per_kwp_year * kwp),
        ]

    def faces(self, designs: Columns) -> tuple[Face, ...]:
        sizes = designs["height_m"], designs["max_rotation_deg"], designs["clearance_m"]
        return (Face(*sizes, self._stance),)

    def columns(self, field: RowField) -> Columns:
        return {"hub_height_m": field.mean(lambda it: it.pivot_m)}

    def repair_at_any_pitch(self, designs: Columns, freedoms: Freedoms) -> Columns:
        """Give up rotation first, then width or rows."""
        bounds, limits, slope = self.variables, self.project.limits, self.room.slope_deg
        rows, width, gap, limit, axis, clearance = (v.nearest(designs[v.name]) for v in bounds)
        axis = axis - 360 * (axis >= 360)
        spacing = Spacing(bounds.rows, bounds.gap, limits.aisle_m, self.room.room_m(axis + 90))
        headroom = max(limits.top_height_m - bounds.clearance.low, 0.0)
        under_top = (headroom + 1e-12) / max(2 * swing_m(1.0, bounds.limit.low, slope), 1e-24)
        widest = np.minimum(spacing.widest_band_m(bounds.rows.low), under_top)
        width = choice_below(bounds.width.choices, np.minimum(width, widest))
        limit = clip(limit, bounds.limit.low, self._most_rotation_deg(width, headroom))
        rows = spacing.rows_that_fit(rows, width)
        gap = spacing.gap_that_fits(gap, rows, width, freedoms.gap_is_free)
        highest = limits.top_height_m - 2 * swing_m(width, limit, slope)
        clearance = clip(clearance, bounds.clearance.low, 0 if freedoms.lowest_is_best else highest)
        repaired = (rows, width, gap, limit, axis, clearance)
        return {variable.name: values for variable, values in zip(bounds, repaired, strict=True)}

    def _most_rotation_deg(self, width: Array, headroom_m: float) -> Array:
        slope = self.room.slope_deg
        sine = headroom_m * np.cos(np.radians(slope)) / width
        return np.where(sine < 1, np.degrees(np.arcsin(np.minimum(sine, 1))) - abs(slope), 90)

    def settled(self, freedoms: Freedoms) -> set[str]:
        return settled_by_repair(freedoms)

    def typical(self) -> Design:
        bounds = self.variables
        width = bounds.width.low
        gap = bounds.gap.nearest(np.array([width / _USUAL_COVERAGE - width]))
        axis = bounds.axis.nearest(np.array([180.0]))
        rows = (self.room.room_m(axis + 90) + gap) // (width + gap + 1e-6)
        values = (rows[0], width, gap[0], bounds.limit.high, axis[0], bounds.clearance.low)
        return {variable.name: value for variable, value in zip(bounds, values, strict=True)}
