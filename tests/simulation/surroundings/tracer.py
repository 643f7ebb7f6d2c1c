"""A plain ray tracer, which shares nothing with the product: every ray meets every rectangle."""

import numpy as np


def toward(elevation_deg, bearing_deg):
    e, b = np.radians(elevation_deg), np.radians(bearing_deg)
    return np.stack([np.cos(e) * np.sin(b), np.cos(e) * np.cos(b), np.sin(e)], axis=-1)


def upright(walls):
    """The corners (walls, 4, 3) of walls given by both ends and a height."""
    x0, y0, x1, y1, top = np.transpose(walls)
    return np.array([(x0, y0, 0 * top), (x1, y1, 0 * top), (x1, y1, top), (x0, y0, top)]).transpose(
        2, 0, 1
    )


def blocked(points, ray, rectangles):
    """Say which points (points, 3) have a rectangle (rectangles, 4, 3) in the direction ``ray``."""
    origin = rectangles[:, 0]
    sides = np.stack([rectangles[:, 1] - origin, rectangles[:, 3] - origin, 0 * origin - ray], -1)
    solvable = np.abs(np.linalg.det(sides)) > 1e-9
    inverse = np.linalg.inv(sides[solvable])
    u, v, distance = np.moveaxis(inverse @ points.T - inverse @ origin[solvable, :, None], 1, 0)
    return ((np.abs(u - 0.5) <= 0.5) & (np.abs(v - 0.5) <= 0.5) & (distance > 1e-6)).any(axis=0)


def grid_on(corners, across, up):
    """Return (rectangles, up, across, 3): the middles of an even grid on each rectangle."""
    u, v = ((np.arange(n) + 0.5) / n for n in (across, up))
    origin, right, top = (corners[:, None, None, k] for k in (0, 1, 3))
    return origin + u[:, None] * (right - origin) + v[:, None, None] * (top - origin)


def yearly_light(corners_at, walls, weather, cells, blocks):
    """Return the year's light and usable light on the modules, under an even sky, in kWh/m².

    ``corners_at(record)`` gives the modules and the rows as rectangles. ``cells`` are a module's,
    along the row and up the slant, and ``blocks`` (halves, 3) are masks over them.
    """
    count = 240
    sky = toward(
        np.degrees(np.arcsin((np.arange(count) + 0.5) / count)), np.arange(count) * 137.508
    )
    views, totals = {}, np.zeros(2)
    for record in np.flatnonzero(weather.ghi > 0):
        modules, rows = corners_at(record)
        solid = np.vstack([rows, upright(walls)])
        normal = np.cross(modules[:, 1] - modules[:, 0], modules[:, 3] - modules[:, 0])
        normal *= np.sign(normal[:, 2:]) / np.linalg.norm(normal, axis=1, keepdims=True)
        if (pose := round(np.degrees(np.arcsin(normal[0, 0])) / 20)) not in views:
            points = grid_on(modules, 1, 4).reshape(-1, 3)
            seen = [1 - blocked(points, ray, solid).reshape(-1, 4).mean(axis=1) for ray in sky]
            weights = np.maximum(sky @ normal.T, 0)
            views[pose] = (seen * weights).sum(axis=0) / weights.sum(axis=0)
        diffuse = weather.dhi[record] * views[pose] * (1 + normal[:, 2]) / 2
        sun = toward(weather.sun_elevation_deg[record], weather.sun_azimuth_deg[record])
        beam = weather.dni[record] * np.maximum(normal @ sun, 0) * (sun[2] > 0)
        points = grid_on(modules, *cells)
        dark = blocked(points.reshape(-1, 3), sun, solid).reshape(points.shape[:3])
        shaded = np.array([[dark[:, b].any(axis=1) for b in part] for part in blocks]).sum(axis=1)
        usable = np.maximum(diffuse, (1 - shaded / 3) * (beam + diffuse))
        light = diffuse + beam * (1 - dark.mean(axis=(1, 2)))
        totals += weather.weight_h[record] * np.array([light.mean(), usable.mean()]) / 1000
    return totals
