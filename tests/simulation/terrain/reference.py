"""A ray tracer that knows only the exported module list, the project's heights and the weather.

It takes the sky to be even and the ground to be black. Each table's open light is exact. The share
that is blocked comes from random rays, drawn in proportion to that light.
"""

import numpy as np
import pvlib
from scipy.interpolate import RegularGridInterpolator


def unit(zenith_deg, azimuth_deg):
    zenith, azimuth = np.radians(zenith_deg), np.radians(azimuth_deg)
    return np.stack(
        [np.sin(zenith) * np.sin(azimuth), np.sin(zenith) * np.cos(azimuth), np.cos(zenith)], -1
    )


def module_axes(modules):
    """Return each module's directions along the row and up the slant."""
    normal = unit(modules.tilt_deg.to_numpy(), modules.azimuth_deg.to_numpy())
    level = unit(np.full(len(modules), 90), modules.azimuth_deg.to_numpy() - 90)
    roll = np.radians(modules.roll_deg.to_numpy())[:, None]
    along = np.cos(roll) * level + np.sin(roll) * np.cross(normal, level)
    return along, np.cross(normal, along)


def module_points(modules, along_shares, slant_shares):
    """Return (modules, points, 3). The shares run from -0.5 to 0.5."""
    along, up = module_axes(modules)
    u, v = (it.reshape(-1, 1) for it in np.meshgrid(along_shares, slant_shares))
    middle = modules[["x_m", "y_m", "z_m"]].to_numpy()[:, None]
    return (
        middle
        + u * modules.along_m.iloc[0] * along[:, None]
        + v * modules.slant_m.iloc[0] * up[:, None]
    )


def ground_of(project):
    terrain = project.terrain
    if not terrain.heights_m:
        return lambda points: np.zeros(points.shape[:-1])
    heights = np.array(terrain.heights_m).T
    axes = [
        at + terrain.step_m * np.arange(n)
        for at, n in zip(terrain.origin_m, heights.shape, strict=True)
    ]
    between = RegularGridInterpolator(axes, heights, bounds_error=False, fill_value=-1e9)
    return lambda points: between(points[..., :2])


class Tables:
    def __init__(self, modules):
        along, up = module_axes(modules)
        corners = module_points(modules, (-0.5, 0.5), (-0.5, 0.5))
        found = []
        for (row, _), own in modules.groupby(["row", "table"]).indices.items():
            points, axes = corners[own].reshape(-1, 3), np.array([along[own[0]], up[own[0]]])
            found.append(
                (row, len(own), points.mean(axis=0), *axes, np.ptp(points @ axes.T, axis=0))
            )
        self.row, self.modules, self.middle, self.along, self.up, self.size = map(
            np.array, zip(*found, strict=True)
        )
        self.area_m2 = self.modules * modules.along_m.iloc[0] * modules.slant_m.iloc[0]

    def tracked_normals(self, zenith_deg, azimuth_deg, limit_deg, backtrack):
        """Turn each table as pvlib does, by the mean slope to the tables on either side of it."""
        normals = []
        for at, (middle, axis) in enumerate(zip(self.middle, self.along, strict=True)):
            axis = axis if axis[2] <= 0 else -axis  # pvlib's axis falls toward its azimuth.
            right = np.cross(axis, (0, 0, 1))
            right /= np.linalg.norm(right)
            slopes, pitch_m = [], None
            for row in (self.row[at] - 1, self.row[at] + 1):
                if len(others := np.flatnonzero(self.row == row)):
                    other = others[np.abs((self.middle[others] - middle) @ axis).argmin()]
                    apart = self.middle[other] - middle
                    apart -= self.along[other] * (apart @ axis) / (self.along[other] @ axis)
                    pitch_m = abs(apart @ right)
                    slopes.append(apart @ np.cross(right, axis) / (apart @ right))
            angles = pvlib.tracking.singleaxis(
                zenith_deg,
                azimuth_deg,
                axis_tilt=np.degrees(np.arcsin(-axis[2])),
                axis_azimuth=np.degrees(np.arctan2(axis[0], axis[1])),
                max_angle=limit_deg,
                backtrack=backtrack,
                gcr=self.size[at, 1] / pitch_m,
                cross_axis_tilt=-np.degrees(np.arctan(np.mean(slopes))),
            )
            normals.append(unit(angles["surface_tilt"], np.nan_to_num(angles["surface_azimuth"])))
        return np.stack(normals, 1)


def front_light_mwh(module_list, project, weather, rays=60_000, walls=()):
    """``walls`` are rectangles that stand upright, each as two ends of its top."""
    tables, rng = Tables(module_list), np.random.default_rng(1)
    day = weather.sun_elevation_deg > 0
    zenith, azimuth = 90 - weather.sun_elevation_deg[day], weather.sun_azimuth_deg[day]
    sun, normal = unit(zenith, azimuth), np.cross(tables.along, tables.up)
    normals = np.broadcast_to(normal, (len(sun), *normal.shape))
    if project.mounting.kind == "tracker":
        rack = project.mounting
        normals = tables.tracked_normals(
            zenith, azimuth, rack.max_rotation_deg[0], rack.backtracking
        )
    beam = (weather.dni * weather.weight_h)[day, None] * np.einsum("rk,rtk->rt", sun, normals).clip(
        0
    )
    sky_wh = weather.dhi * weather.weight_h
    sky = sky_wh[day, None] * (1 + normals[..., 2]) / 2 * sky_wh.sum() / sky_wh[day].sum()
    light = np.array([beam, sky]) * tables.area_m2
    drawn = np.searchsorted(light.cumsum(), (np.arange(rays) + 0.5) / rays * light.sum())
    from_sky, record, table = np.unravel_index(drawn, light.shape)

    facing, toward = normals[record, table], sun[record]
    while len(again := np.flatnonzero(from_sky)):  # Lambert's law, above the horizon.
        way = rng.normal(size=(len(again), 3))
        way = facing[again] + way / np.linalg.norm(way, axis=1, keepdims=True)
        toward[again], from_sky[again] = (
            way / np.linalg.norm(way, axis=1, keepdims=True),
            way[:, 2] <= 0,
        )
    u, v = (rng.uniform(-0.5, 0.5, (rays, 2)) * tables.size[table]).T[..., None]
    start = (
        tables.middle[table] + u * tables.along[table] + v * np.cross(facing, tables.along[table])
    )

    blocked, ground = np.zeros(rays, bool), ground_of(project)
    (low,) = np.nonzero(toward[:, 2] < 0.7)
    for distance in np.geomspace(2, 500, 50):
        points = start[low] + distance * toward[low]
        blocked[low] |= ground(points) > points[:, 2]
    for other, (middle, along, size) in enumerate(
        zip(tables.middle, tables.along, tables.size, strict=True)
    ):
        its = normals[record, other]
        distance = np.einsum("rk,rk->r", middle - start, its) / np.einsum("rk,rk->r", toward, its)
        hit = start + distance[:, None] * toward - middle
        lengthwise = hit @ along
        within = np.einsum("rk,rk->r", hit, hit) - lengthwise**2 < (size[1] / 2) ** 2
        blocked |= (table != other) & (distance > 0) & (np.abs(lengthwise) < size[0] / 2) & within
    for first, second in np.array(walls, float).reshape(-1, 2, 3):
        across = np.cross(second - first, (0, 0, 1))
        distance = (first - start) @ across / (toward @ across)
        hit = start + distance[:, None] * toward - first
        share = hit[:, :2] @ (second - first)[:2] / np.sum((second - first)[:2] ** 2)
        blocked |= (
            (distance > 1e-6)
            & (share > 0)
            & (share < 1)
            & (hit[:, 2] < share * (second - first)[2])
        )
    return light.sum() * (1 - blocked.mean()) / 1e6
