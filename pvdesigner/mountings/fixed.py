"""Rows at a fixed tilt, with or without booster mirrors."""

from collections.abc import Iterator

import numpy as np

from pvdesigner.base.arrays import Array, Columns, Design
from pvdesigner.base.items import Account, Item, Quantities
from pvdesigner.base.notices import Notice
from pvdesigner.base.quantity import Quantity
from pvdesigner.base.variables import Freedoms, Limit
from pvdesigner.mountings import variables
from pvdesigner.mountings.pitch import SpacedMounting
from pvdesigner.mountings.protocol import Room
from pvdesigner.mountings.repair import Tilted, TiltedRepair, least_gap_m, settled_by_repair
from pvdesigner.physics.geometry import mirror
from pvdesigner.physics.geometry.field import Face, RowField, RowGrid
from pvdesigner.physics.geometry.rows import burial_m, pitch_m, top_height_m
from pvdesigner.physics.sun.geometry import TROPIC_DEG
from pvdesigner.physics.sun.solstice import shade_free_gap_m, solstice_sun
from pvdesigner.project.model import Project
from pvdesigner.project.mounting import FixedRack
from pvdesigner.weather.records import Location


def fixed_rows(designs: Columns, reflectance: float | None = None) -> tuple[RowGrid, Face]:
    """Return the geometry of designs with the fixed rack's six variables."""
    height, tilt = designs["height_m"], designs["tilt_deg"]
    footprint = pitch_m(height, tilt, 0.0)
    return (
        RowGrid(designs["rows"], footprint + designs["gap_m"], footprint, designs["azimuth_deg"]),
        Face(height, tilt, designs["clearance_m"], reflectance=reflectance),
    )


class FixedMounting(SpacedMounting):
    variables: Tilted

    def __init__(self, project: Project, location: Location, room: Room) -> None:
        super().__init__(project, location, room)
        assert isinstance(project.mounting, FixedRack)
        rack = self._rack = project.mounting
        self.variables = self._variables()
        hours = project.limits.shade_free_hours
        self._solstice = None if hours == "off" else solstice_sun(location.latitude_deg, *hours)
        needed = self._needed_gap_m if rack.mirrors or hours != "off" else None
        self._repair = TiltedRepair(self.variables, room, project.limits, needed)
        self.warnings = tuple(self._warnings())
        if rack.mirrors:
            self.results, self.gap_is_free = (Quantity("mirror_m2", "Mirrors", "m²", 0),), False

    def _variables(self) -> Tilted:
        rack, project, equator = self._rack, self.project, self.location.equator_deg
        height = variables.slant(rack.height_m)
        if project.model.has_modules:
            height = variables.slant_in_modules(rack.modules_high, project)
        tilt = variables.tilt(rack.tilt_deg, rack.tilt_choices_deg)
        gap = self.pitch.gap()
        if rack.azimuth_deg == "edge":
            azimuth = variables.square_to(self.room, equator)
        else:
            azimuth = variables.bearing(
                (equator - 45, equator + 45) if rack.azimuth_deg == "equator" else rack.azimuth_deg
            )
        if self.room.edge:
            azimuth = variables.held_by_edge(azimuth, *self.room.edge)
        least = pitch_m(height.low, tilt.high, 0.0), least_gap_m(gap, project.limits.aisle_m)
        rows = variables.row_count(rack.rows, self.room, (azimuth.low, azimuth.high), *least)
        return Tilted(rows, height, tilt, gap, azimuth, variables.clearance(rack.clearance_m))

    def _warnings(self) -> Iterator[Notice]:
        place, azimuth = self.location, self.variables.azimuth
        away = np.cos(np.radians(np.linspace(azimuth.low, azimuth.high) - place.equator_deg))
        if abs(place.latitude_deg) > TROPIC_DEG and (away < -0.5).all():
            key = "plot.bearing_deg" if self.room.edge else azimuth.key
            fact = (
                "The rows can only face away from the equator, which is at "
                f"{place.equator_deg:g}° from this site."
            )
            remedy = f"If that is not meant, change their bearing ({key})."
            yield Notice("facing-the-pole", fact, remedy, key)
        if self._rack.mirrors and self.project.value("model.shading") != "electrical":
            yield Notice(
                "mirror-gain-high",
                "A mirror lights a row unevenly, and only electrical shading counts that. With "
                "this project's row shading, the mirrors' gain is up to a third too high.",
                "Set model.shading to electrical.",
                "model.shading",
            )

    def grid(self, designs: Columns) -> RowGrid:
        return fixed_rows(designs)[0]

    def faces(self, designs: Columns) -> tuple[Face, ...]:
        reflectance = self._rack.mirror_reflectance if self._rack.mirrors else None
        return (fixed_rows(designs, reflectance)[1],)

    def columns(self, field: RowField) -> Columns:
        return {"mirror_m2": field.mirror_m2} if self._rack.mirrors else {}

    def items(self, field: RowField, size: Quantities) -> list[Item]:
        items = super().items(field, size)
        if self._rack.mirrors:
            price = self.project.costs.mirror_per_m2 * field.mirror_m2
            items.append(Item("Mirrors", Account.CAPITAL, price))
        return items

    def limits(self, field: RowField) -> list[Limit]:
        designs, grid = field.designs, field.grid
        _, height, tilt, gap, azimuth, clearance = (designs[v.name] for v in self.variables)
        limits, several = [], grid.rows > 1
        if (slope := self.room.slope_deg) > 0:
            label, needed = "Clearance over the slope", burial_m(height, tilt, slope)
            limits.append(
                Limit("plot.slope_deg", label, "m", clearance, needed, False, relaxable=False)
            )
        limits += super().limits(field)
        if self._solstice is not None:
            label, needed = "Gap for no solstice shade", self._shade_free_m(height, tilt, azimuth)
            limits.append(
                Limit("limits.shade_free_hours", label, "m", gap, needed * several, False)
            )
        if self._rack.mirrors:
            label, needed = "Gap for the mirror", mirror.least_gap_m(height, tilt) * several
            limits.append(
                Limit("mounting.mirrors", label, "m", gap, needed, False, relaxable=False)
            )
        return limits

    def _shade_free_m(self, height: Array, tilt: Array, azimuth: Array) -> Array:
        if (sun := self._solstice) is None:
            return np.zeros(len(height))
        return shade_free_gap_m(height, tilt, azimuth, sun=sun, slope_deg=self.room.slope_deg)

    def _needed_gap_m(self, height: Array, tilt: Array, azimuth: Array) -> Array:
        for_mirror = mirror.least_gap_m(height, tilt) * self._rack.mirrors
        return np.maximum(self._shade_free_m(height, tilt, azimuth), for_mirror)

    def repair_at_any_pitch(self, designs: Columns, freedoms: Freedoms) -> Columns:
        return self._repair(designs, freedoms)

    def settled(self, freedoms: Freedoms) -> set[str]:
        return settled_by_repair(freedoms)

    def typical(self) -> Design:
        bounds = self.variables
        # A rule of thumb: a little flatter than the latitude, with a gap of twice the rise.
        tilt = np.array([np.clip(0.7 * abs(self.location.latitude_deg), 10, 35)])
        tilt = bounds.tilt.nearest(tilt)
        gap = bounds.gap.nearest(2 * top_height_m(bounds.height.high, tilt, 0.0))
        azimuth = bounds.azimuth.nearest(np.array([self.location.equator_deg]))
        rows = (self.room.room_m(azimuth) + gap) // pitch_m(bounds.height.high, tilt, gap + 1e-6)
        values = (rows[0], bounds.height.high, tilt[0], gap[0], azimuth[0], bounds.clearance.low)
        return {variable.name: value for variable, value in zip(bounds, values, strict=True)}
