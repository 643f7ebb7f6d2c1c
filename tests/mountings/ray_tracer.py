"""A small ray tracer that shares no formula with the product."""

from itertools import pairwise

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


class Scene:
    """Rectangles of one length, each given by its two edges in the side view."""

    def __init__(self, azimuth_deg, length_m):
        self.ahead, self.up = direction(0, azimuth_deg), np.array([0, 0, 1.0])
        self.along, self.length_m = np.cross(self.ahead, self.up), length_m
        self.faces = []

    def add(self, first, second):
        """An edge is (ahead, up). The first lies further ahead."""
        start, end = (y * self.ahead + z * self.up for y, z in (first, second))
        self.faces.append((start, end - start))

    def _normal(self, face):
        normal = np.cross(face[1], self.along)
        return normal / np.linalg.norm(normal)

    def _points(self, face, rays=8000):
        count = np.arange(rays)[:, None] + 0.5
        along = count * (5**0.5 - 1) / 2 % 1 * self.length_m
        return face[0] + along * self.along + count / rays * face[1]

    def _hits(self, points, toward, face):
        """Say which rays meet a face, and where."""
        u, v, way = np.linalg.solve(
            np.column_stack([self.along, face[1], -toward]), (points - face[0]).T
        )
        hit = (way > 1e-9) & (u > 0) & (u < self.length_m) & (v > 0) & (v < 1)
        return hit, points + way[:, None] * toward

    def _blocked(self, points, sun):
        return np.any([self._hits(points, sun, face)[0] for face in self.faces], axis=0)

    def least_incidence(self, sun):
        return min(abs(sun @ self._normal(face)) for face in self.faces)

    def shaded_share(self, sun, both_sides=False):
        return np.mean(
            [
                self._blocked(self._points(face), sun).mean()
                * (both_sides or sun @ self._normal(face) > 0)
                for face in self.faces
            ]
        )

    def mirrored(self, sun):
        """Return the share of all faces that mirrors between them light, and the incidence."""
        shares = [0.0]
        for ahead, face in pairwise(self.faces):
            top = ahead[0] + ahead[1]
            mirror = top, face[0] - top
            normal = self._normal(mirror)
            image = sun - 2 * (sun @ normal) * normal
            hit, there = self._hits(self._points(face), image, mirror)
            shares.append(np.mean(hit & ~self._blocked(there, sun)) * (sun @ normal > 0))
        return np.mean(shares), image @ self._normal(face)
