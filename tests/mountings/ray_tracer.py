"""A small ray tracer that shares no formula with the product."""

import numpy as np


def direction(elevation_deg, azimuth_deg):
    """Return the unit vector in east, north and up."""
    up, turn = np.radians([elevation_deg, azimuth_deg])
    return np.array([np.cos(up) * np.sin(turn), np.cos(up) * np.cos(turn), np.sin(up)])


class Panels:
    """Rows as rectangles in space. ``segments`` holds each row's left and right end."""

    def __init__(self, segments, slant_m, tilt_deg, gap_m, azimuth_deg, clearance_m, slope_deg=0):
        segments, tilt = np.asarray(segments, float), np.radians(tilt_deg)
        ahead, zenith = direction(0, azimuth_deg), np.array([0, 0, 1.0])
        grade, run = np.tan(np.radians(slope_deg)), slant_m * np.cos(tilt)
        pitch = run + gap_m
        y = (len(segments) * pitch - gap_m) / 2 - pitch * np.arange(len(segments))
        self.along = np.cross(ahead, zenith)
        self.lengths = segments[:, 1] - segments[:, 0]
        self.slant = slant_m * np.sin(tilt) * zenith - run * ahead
        self.corners = (
            np.outer(y, ahead)
            + np.outer(clearance_m - grade * y, zenith)
            + np.outer(segments[:, 0], self.along)
        )
        self.normal = np.sin(tilt) * ahead + np.cos(tilt) * zenith
        self.ground_normal = zenith + grade * ahead

    @classmethod
    def of(cls, placement):
        (face,), grid = placement.faces, placement.grid
        sizes = face.slant_m, face.tilt_deg, grid.gap_m, grid.azimuth_deg, face.clearance_m
        return cls(placement.setting_out.segments, *np.ravel(sizes), placement.slope_deg)

    @property
    def outlines(self):
        """Shape (rows, 4, 3): lower left, lower right, upper right and upper left corner."""
        along = np.outer(self.lengths, self.along)
        sides = np.stack([0 * along, along, along + self.slant, 0 * along + self.slant], axis=1)
        return self.corners[:, None] + sides

    def is_lit(self, sun):
        return min(sun @ self.normal, sun @ self.ground_normal) > 0.02

    def shaded_share(self, sun, rays=2000):
        """Shoot a golden-ratio lattice of rays from each row to the sun, against all other rows."""
        count = np.arange(rays)[:, None] + 0.5
        a, b = count * (5**0.5 - 1) / 2 % 1, count / rays
        solve = np.linalg.inv(np.column_stack([self.along, self.slant, -sun]))
        shares = []
        for row, (corner, length) in enumerate(zip(self.corners, self.lengths, strict=True)):
            starts = solve @ (corner + a * length * self.along + b * self.slant).T
            blocked = np.zeros(rays, bool)
            for other in np.delete(np.arange(len(self.lengths)), row):
                u, v, way = starts - (solve @ self.corners[other])[:, None]
                blocked |= (way > 1e-9) & (u > 0) & (u < self.lengths[other]) & (v > 0) & (v < 1)
            shares.append(blocked.mean())
        return np.average(shares, weights=self.lengths)
