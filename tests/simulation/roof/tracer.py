"""A plain ray tracer that knows only the exported module list and the project's own numbers."""

import numpy as np
import shapely


def heading(elevation_deg, azimuth_deg):
    up, turn = np.radians(elevation_deg), np.radians(azimuth_deg)
    return np.stack([np.cos(up) * np.sin(turn), np.cos(up) * np.cos(turn), np.sin(up)], axis=-1)


def height_of(part, points):
    down = heading(0.0, part.azimuth_deg)[:2]
    lowest = (np.array(part.outline) @ down).max()
    return part.height_m + (lowest - np.array(points) @ down) * np.tan(np.radians(part.tilt_deg))


def corners_of(table):
    """Return (modules, 4, 3) from the list's middles, angles and sides. None is rolled."""
    middles = np.column_stack([table["x_m"], table["y_m"], table["z_m"]])
    right = heading(0 * table["tilt_deg"], table["azimuth_deg"] - 90) * table["along_m"][:, None]
    up = heading(table["tilt_deg"], table["azimuth_deg"] + 180) * table["slant_m"][:, None]
    return np.stack(
        [middles + a * right / 2 + b * up / 2 for a, b in ((-1, -1), (1, -1), (1, 1), (-1, 1))], 1
    )


def triangles_of(plot, modules):
    """Return the tops and the walls of all parts and obstacles, and the modules."""
    solids = [
        (shapely.Polygon(it.outline, it.holes), lambda p, it=it: height_of(it, p))
        for it in plot.parts
    ]
    for obstacle in plot.obstacles:
        shape = shapely.Polygon(obstacle.points)
        under = [
            top(shape.centroid.coords)[0]
            for area, top in solids[: len(plot.parts)]
            if area.contains(shape.centroid)
        ]
        top_m = sum(under) + obstacle.height_m
        solids.append((shape, lambda p, z=top_m: np.full(len(p), z)))
    quads, found = list(modules), []
    for shape, top in solids:
        for piece in shapely.get_parts(shapely.constrained_delaunay_triangles(shape)):
            corners = np.array(piece.exterior.coords[:3])
            found.append(np.column_stack([corners, top(corners)]))
        for ring in (shape.exterior, *shape.interiors):
            high = np.column_stack([ring.coords, top(np.array(ring.coords))])
            low = high * (1, 1, 0)
            quads += list(np.stack([low[:-1], low[1:], high[1:], high[:-1]], axis=1))
    quads = np.array(quads)
    return np.vstack([found, quads[:, :3], quads[:, [0, 2, 3]]])


def is_hidden(points, toward, triangles):
    """After Möller and Trumbore (1997)."""
    first, second = triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]
    normal = np.cross(first, second)
    facing = normal @ toward
    met = np.abs(facing) > 1e-9
    axes = np.array([np.cross(second, toward), np.cross(toward, first), -normal])[:, met]
    axes /= facing[met, None]
    u, v, distance = (
        points @ axes.transpose(0, 2, 1) - (axes * triangles[met, 0]).sum(axis=2)[:, None]
    )
    return ((u >= 0) & (v >= 0) & (u + v <= 1) & (distance > 1e-4)).any(axis=1)


def yearly_light(plot, table, weather):
    """Return the mean kWh/m² of beam and even sky on the modules, in shade and in the open."""
    corners = corners_of(table)
    shares = [(a, b) for a in (1 / 6, 1 / 2, 5 / 6) for b in (1 / 6, 1 / 2, 5 / 6)]
    points = (corners[:, :1] + np.array(shares) @ (corners[:, [1, 3]] - corners[:, :1])).reshape(
        -1, 3
    )
    normals = heading(90 - table["tilt_deg"], table["azimuth_deg"]).repeat(len(shares), axis=0)
    sunny, spiral = (weather.dni > 0) & (weather.sun_elevation_deg > 0), np.arange(300)
    sky = heading(np.degrees(np.arcsin((spiral + 0.5) / 300)), spiral * 137.50776)
    rays = np.vstack([heading(weather.sun_elevation_deg, weather.sun_azimuth_deg)[sunny], sky])
    light = np.r_[
        (weather.dni * weather.weight_h)[sunny], np.full(300, weather.dhi @ weather.weight_h / 150)
    ]
    triangles, totals = triangles_of(plot, corners), np.zeros(2)
    for toward, wh_m2 in zip(rays, light, strict=True):
        cos_i = np.maximum(normals @ toward, 0)
        totals += wh_m2 * np.array(
            [(cos_i * ~is_hidden(points, toward, triangles)).mean(), cos_i.mean()]
        )
    return totals / 1000
