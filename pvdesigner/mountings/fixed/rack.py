"""The fixed-tilt mounting."""

from functools import partial

import numpy as np

from pvdesigner.base.arrays import Array, Columns, Design
from pvdesigner.land.rectangle import Ground
from pvdesigner.mountings.fixed import shapes
from pvdesigner.mountings.fixed.repair import Repair
from pvdesigner.mountings.fixed.variables import Variables, variables
from pvdesigner.mountings.protocol import Freedoms, Limit
from pvdesigner.physics.geometry.rows import (
    Placement,
    RowField,
    burial_m,
    depth_m,
    pitch_m,
    top_height_m,
)
from pvdesigner.physics.sun.solstice import shade_free_gap_m, solstice_sun
from pvdesigner.project.model import Project
from pvdesigner.weather.records import Location


class FixedMounting:
    """Identical parallel rows on a plot. See :class:`Mounting` for what each method does."""

    side_shapes = staticmethod(shapes.side_shapes)
    plan_shapes = staticmethod(shapes.plan_shapes)

    def __init__(self, project: Project, location: Location) -> None:
        self._project, self._location = project, location
        module, limits = project.module, project.limits
        self._module_m = (
            (module.along_m, module.slant_m) if project.model.kind == "electrical" else None
        )
        along_m = self._module_m[0] if self._module_m else 0.0
        self._ground = Ground.of(project.plot, location.equator_deg, along_m)
        self.variables: Variables = variables(
            project, location.equator_deg, self._ground.bearing_deg
        )
        self._shade_free_gap_m = None
        if limits.shade_free_hours != "off":
            sun = solstice_sun(location.latitude_deg, *limits.shade_free_hours)
            slope_deg = project.plot.slope_deg
            self._shade_free_gap_m = partial(shade_free_gap_m, sun=sun, slope_deg=slope_deg)
        self._repair = Repair(
            self.variables,
            self._ground,
            limits.top_height_m,
            limits.aisle_m,
            project.plot.slope_deg,
            self._shade_free_gap_m,
        )

    def _unpack(self, designs: Columns) -> list[Array]:
        return [designs[variable.name] for variable in self.variables]

    def buildable(self, designs: Columns) -> Columns:
        if self._module_m is None:
            return designs
        side = self._module_m[1]
        high = np.maximum(np.floor(designs["height_m"] / side + 0.5), 1)
        return {**designs, "height_m": np.round(high * side, 10)}

    def field(self, designs: Columns) -> RowField:
        rows, height, tilt, gap, azimuth, clearance = self._unpack(designs)
        pitch = pitch_m(height, tilt, gap)
        lengths = self._ground.lengths(rows, pitch, pitch - gap, azimuth)
        slope = self._project.plot.slope_deg
        return RowField(rows, height, tilt, gap, azimuth, clearance, slope, *lengths)

    def limits(self, designs: Columns) -> list[Limit]:
        rows, height, tilt, gap, azimuth, clearance = self._unpack(designs)
        given, ground = self._project.limits, self._ground
        depth, top = depth_m(rows, height, tilt, gap), top_height_m(height, tilt, clearance)
        limits = [
            Limit("plot.depth_m", "Depth of the rows", "m", depth, ground.room_m(azimuth)),
            Limit("limits.top_height_m", "Top edge", "m", top, given.top_height_m),
        ]

        def at_least(key: str, label: str, value: Array, bound: Array | float) -> None:
            limits.append(Limit(key, label, "m", value, bound, at_most=False))

        if ground.module_m or ground.bearing_deg is not None:
            longest = ground.longest_row_m(azimuth, pitch_m(height, tilt, 0.0))
            at_least("plot.width_m", "Room along a row", longest, ground.module_m or 0.01)
        if (slope := self._project.plot.slope_deg) > 0:
            needed = burial_m(height, tilt, slope)
            at_least("plot.slope_deg", "Clearance over the slope", clearance, needed)
        if given.aisle_m:
            at_least("limits.aisle_m", "Aisle", gap, given.aisle_m * (rows > 1))
        if self._shade_free_gap_m:
            needed = self._shade_free_gap_m(height, tilt, azimuth) * (rows > 1)
            at_least("limits.shade_free_hours", "Gap for no solstice shade", gap, needed)
        return limits

    def repair(self, designs: Columns, freedoms: Freedoms) -> Columns:
        return self._repair(designs, self._granted(freedoms))

    def settled(self, freedoms: Freedoms) -> set[str]:
        granted = self._granted(freedoms)
        sure = {"gap_m": granted.gap_is_free, "clearance_m": granted.lowest_is_best}
        return {name for name, is_sure in sure.items() if is_sure}

    def _granted(self, freedoms: Freedoms) -> Freedoms:
        """Spreading turned rows pushes them into the corners, where they are shorter."""
        turned = self._project.value("plot.row_direction") == "turned"
        return Freedoms(freedoms.gap_is_free and not turned, freedoms.lowest_is_best)

    def smallest(self) -> Design:
        azimuth = self.variables.azimuth
        bearings = np.linspace(azimuth.low, azimuth.high, 361)
        roomiest = bearings[self._ground.room_m(bearings).argmax()]
        return self._repaired({v.name: v.low for v in self.variables} | {azimuth.name: roomiest})

    def typical(self) -> Design:
        bounds = self.variables
        # A rule of thumb: a little flatter than the latitude, with a gap of twice the rise.
        tilt = np.array([np.clip(0.7 * abs(self._location.latitude_deg), 10, 35)])
        tilt = bounds.tilt.nearest(tilt)
        gap = bounds.gap.nearest(2 * top_height_m(bounds.height.high, tilt, 0.0))
        azimuth = bounds.azimuth.nearest(np.array([self._location.equator_deg]))
        rows = (self._ground.room_m(azimuth) + gap) // pitch_m(bounds.height.high, tilt, gap + 1e-6)
        values = (rows[0], bounds.height.high, tilt[0], gap[0], azimuth[0], bounds.clearance.low)
        return self._repaired({v.name: value for v, value in zip(bounds, values, strict=True)})

    def _repaired(self, design: Design) -> Design:
        designs = {name: np.array([value], float) for name, value in design.items()}
        repaired = self.repair(designs, Freedoms(gap_is_free=False, lowest_is_best=True))
        return {name: float(values[0]) for name, values in repaired.items()}

    def placement(self, design: Design) -> Placement:
        built = self.buildable({v.name: np.array([design[v.name]], float) for v in self.variables})
        rows, height, tilt, gap, azimuth, clearance = (float(v[0]) for v in self._unpack(built))
        pitch = float(pitch_m(height, tilt, gap))
        return Placement(
            slant_m=height,
            tilt_deg=tilt,
            gap_m=gap,
            azimuth_deg=azimuth,
            clearance_m=clearance,
            slope_deg=self._project.plot.slope_deg,
            segments=self._ground.segments(round(rows), pitch, pitch - gap, azimuth),
            boundary=self._ground.outline(azimuth, with_setbacks=True),
            buildable=self._ground.outline(azimuth, with_setbacks=False),
            module_m=self._module_m,
        )
