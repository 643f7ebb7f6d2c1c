"""Domes of two equal faces back to back, on shared inverters."""

from dataclasses import replace

import numpy as np

from pvdesigner.base.arrays import Columns, Design
from pvdesigner.base.variables import Freedoms, Variable
from pvdesigner.mountings import variables
from pvdesigner.mountings.pitch import SpacedMounting
from pvdesigner.mountings.protocol import Room
from pvdesigner.mountings.repair import Tilted, TiltedRepair, least_gap_m, settled_by_repair
from pvdesigner.physics.geometry.field import Face, RowGrid, Stance
from pvdesigner.physics.geometry.rows import pitch_m
from pvdesigner.project.model import Project
from pvdesigner.project.mounting import EastWestRack
from pvdesigner.weather.records import Location

_RIDGE = "ridge_gap_m"


class EastWestMounting(SpacedMounting):
    def __init__(self, project: Project, location: Location, room: Room) -> None:
        super().__init__(project, location, room)
        rack = project.mounting
        assert isinstance(rack, EastWestRack)
        height = variables.slant_in_modules(rack.modules_high, project)
        tilt = variables.tilt(rack.tilt_deg, rack.tilt_choices_deg)
        gap, clearance = self.pitch.gap(), variables.clearance(rack.clearance_m)
        given = rack.azimuth_deg
        azimuth = variables.square_to(room, 90) if given == "edge" else variables.bearing(given)
        if room.edge:
            bearing_deg, key = room.edge
            azimuth = variables.held_by_edge(azimuth, (bearing_deg - 90) % 180, key, turn=180)
        ridge = Variable(
            _RIDGE, "Ridge gap", "m", f"mounting.{_RIDGE}", *rack.ridge_gap_m, (0, 1000)
        )
        footprint = 2 * pitch_m(height.low, tilt.high, 0.0) + ridge.low
        least = footprint, least_gap_m(gap, project.limits.aisle_m)
        rows = variables.row_count(rack.rows, room, (azimuth.low, azimuth.high), *least)
        self.variables = (rows, height, tilt, gap, ridge, azimuth, clearance)
        self._ridge = ridge
        tilted = Tilted(rows, height, tilt, gap, azimuth, clearance)
        self._repair = TiltedRepair(tilted, room, project.limits, faces=2)

    def grid(self, designs: Columns) -> RowGrid:
        footprint = 2 * pitch_m(designs["height_m"], designs["tilt_deg"], 0.0) + designs[_RIDGE]
        pitch = footprint + designs["gap_m"]
        return RowGrid(designs["rows"], pitch, footprint, designs["azimuth_deg"])

    def faces(self, designs: Columns) -> tuple[Face, ...]:
        sizes = designs["height_m"], designs["tilt_deg"], designs["clearance_m"]
        return Face(*sizes, Stance.DOME_FRONT), Face(*sizes, Stance.DOME_BACK)

    def repair_at_any_pitch(self, designs: Columns, freedoms: Freedoms) -> Columns:
        ridge = self._ridge.nearest(designs[_RIDGE])
        repaired = replace(self._repair, ridge_m=ridge)(designs, freedoms) | {_RIDGE: ridge}
        return {variable.name: repaired[variable.name] for variable in self.variables}

    def settled(self, freedoms: Freedoms) -> set[str]:
        return settled_by_repair(freedoms)

    def typical(self) -> Design:
        rows, *_, azimuth, _ = self.variables
        east = float(azimuth.nearest(np.array([90.0]))[0])
        return {v.name: v.low for v in self.variables} | {rows.name: rows.high, azimuth.name: east}
