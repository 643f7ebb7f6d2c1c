"""The spacing of rows in its three spellings: gap, pitch and ground coverage ratio (GCR).

The search always varies the gap. A project that gives a pitch or a GCR instead gets the range of
gaps that its rows could need, and each design is then held to the pitch and the GCR.
"""

from abc import abstractmethod
from dataclasses import replace
from itertools import product

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.base.variables import Freedoms, Limit, Role, Variable
from pvdesigner.mountings.protocol import Mounting, Room
from pvdesigner.physics.geometry.field import RowField
from pvdesigner.physics.geometry.rows import pitch_m
from pvdesigner.project.fields import Range
from pvdesigner.project.model import Project
from pvdesigner.project.mounting import SpacedRack
from pvdesigner.weather.records import Location

GAP, PITCH, COVERAGE = "mounting.gap_m", "mounting.pitch_m", "mounting.ground_coverage_ratio"


class RowPitch:
    def __init__(self, project: Project) -> None:
        assert isinstance(project.mounting, SpacedRack)
        rack = self._rack = project.mounting
        self.is_held = not rack.is_spaced_by_gap
        shapes = np.array(list(product(*rack.row_shapes(project))), float)
        height_m, tilt_deg, ridge_m = shapes.T
        self._slant_m = rack.faces * height_m
        self._footprint_m = rack.faces * pitch_m(height_m, tilt_deg, 0.0) + ridge_m
        self._aisle_m = project.limits.aisle_m

    def _allowed_m(self, slant_m: Array) -> tuple[Array, Array]:
        """Return the least and the most pitch that the project's pitch and GCR allow."""
        least, most = np.zeros(slant_m.shape), np.full(slant_m.shape, np.inf)
        if (pitch := self._rack.pitch_m) != "off":
            least, most = least + pitch[0], np.minimum(most, pitch[1])
        if (coverage := self._rack.ground_coverage_ratio) != "off":
            least = np.maximum(least, slant_m / coverage[1])
            most = np.minimum(most, slant_m / coverage[0])
        return least, most

    def ranges(self) -> dict[str, Range]:
        """Return the gaps, pitches and GCRs that the rows can have, by their project keys."""
        if self.is_held:
            pitch = np.maximum(self._allowed_m(self._slant_m), self._footprint_m)
        else:
            pitch = np.array(self._rack.gap_m)[:, None] + self._footprint_m
        found = {
            GAP: pitch - self._footprint_m,
            PITCH: pitch,
            COVERAGE: self._slant_m / np.maximum(pitch, 1e-9),
        }
        return {key: (float(values.min()), float(values.max())) for key, values in found.items()}

    def gap(self) -> Variable:
        free = Variable(
            "gap_m", "Gap", "m", GAP, *self._rack.gap_m, (0, 100_000), reach=10, role=Role.GAP
        )
        if not self.is_held:
            return free
        low, high = self.ranges()[GAP]
        key = COVERAGE if self._rack.pitch_m == "off" else PITCH
        return replace(free, key=key, low=low, high=high, relaxable=False)

    def held_gap_m(self, gap_m: Array, height_m: Array, footprint_m: Array) -> Array:
        """Return the nearest gaps that keep the pitch, the GCR and, if it can be, the aisle."""
        least, most = self._allowed_m(self._rack.faces * height_m)
        wanted = np.maximum(gap_m, self._aisle_m) + footprint_m
        return np.maximum(np.clip(wanted, least, most) - footprint_m, 0)

    def limits(self, height_m: Array, pitch_m: Array) -> list[Limit]:
        """``height_m`` is the slant height of one face."""
        if not self.is_held:
            return []
        coverage = self._rack.faces * height_m / np.maximum(pitch_m, 1e-9)
        measured = (
            (PITCH, "Pitch", "m", pitch_m, self._rack.pitch_m),
            (COVERAGE, "GCR", "", coverage, self._rack.ground_coverage_ratio),
        )
        return [
            Limit(key, label, unit, values, bound, at_most, is_range=True)
            for key, label, unit, values, bounds in measured
            if bounds != "off"
            for bound, at_most in zip(bounds, (False, True), strict=True)
        ]


class SpacedMounting(Mounting):
    """A rack whose variables are its rows first, and also ``height_m`` and ``gap_m``."""

    def __init__(self, project: Project, location: Location, room: Room) -> None:
        super().__init__(project, location, room)
        self.pitch = RowPitch(project)

    @abstractmethod
    def repair_at_any_pitch(self, designs: Columns, freedoms: Freedoms) -> Columns:
        """Repair designs without regard to the project's pitch and GCR."""

    def limits(self, field: RowField) -> list[Limit]:
        spaced = self.pitch.limits(field.designs["height_m"], field.grid.pitch_m)
        return spaced + super().limits(field)

    def repair(self, designs: Columns, freedoms: Freedoms) -> Columns:
        if not self.pitch.is_held:
            return self.repair_at_any_pitch(designs, freedoms)
        held = self._at_pitch(super().repair(designs, freedoms))
        return self._at_pitch(self.repair_at_any_pitch(held, freedoms))

    def _at_pitch(self, designs: Columns) -> Columns:
        """Move the gap, and drop the rows that then have no room."""
        grid, rows = self.grid(designs), self.variables[0]
        gap_m = self.pitch.held_gap_m(designs["gap_m"], designs["height_m"], grid.footprint_m)
        fit = (self.room.room_m(grid.azimuth_deg) + gap_m) / (grid.footprint_m + gap_m + 1e-12)
        most = np.maximum(np.floor(fit + 1e-9), rows.low)
        return designs | {"gap_m": gap_m, rows.name: np.minimum(designs[rows.name], most)}
