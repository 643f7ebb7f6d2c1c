"""Heights between scattered points, and on the triangles of a surveyed surface."""

import re
from collections.abc import Callable, Collection, Sequence
from functools import partial

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.files.terrain.elevations import MAX_POINTS, Elevations, without_no_data

_MOST_TRIANGULATED = 300
"""Along each side. Denser points are thinned, as the project keeps no more."""
_WIDEST_GAP = 8
"""In usual distances between points, and"""
_WIDEST_GAP_SHARE = 0.1
"""as a share of the survey's size: ground that is farther from any point was not surveyed."""
_MOST_STACKED = 50
_MOST_NAMED = 8
_GROUND_WORDS = re.compile(
    r"topo|contour|terrain|ground|exist|surface|gel(ä|ae|a)nde|h(ö|oe)hen|courbe|curva"
    r"|(?<![a-z])(tin|dtm|dem|dgm|mnt|eg|og)(?![a-z])",
    re.IGNORECASE,
)


def scattered(name: str, points: Array) -> Elevations:
    """Join points of the shape (n, 3) into Delaunay triangles."""
    points = _usable(name, points[:, None])[:, 0]
    return _survey(name, points, partial(_between_points, points))


def triangulated(name: str, triangles: Array) -> Elevations:
    """Take triangles of the shape (n, 3, 3). Where they overlap, the lowest is the ground."""
    triangles = _usable(name, triangles)
    triangles = triangles[_doubled_area(*triangles.transpose(1, 0, 2)) != 0]
    points = np.unique(triangles.reshape(-1, 3), axis=0)
    return _survey(name, points, partial(_on_triangles, name, triangles))


def ground_layers(names: Collection[str]) -> list[str]:
    """Return those whose names speak of the ground."""
    return [name for name in names if _GROUND_WORDS.search(name)]


def named_layers(file_name: str, wanted: str | Sequence[str], names: Collection[str]) -> list[str]:
    """Return the layers of a list, or of a text with commas between them, in any letter case."""
    known = {name.casefold(): name for name in names}
    if isinstance(wanted, str):
        wanted = [wanted] if wanted.strip().casefold() in known else wanted.split(",")
    for word in wanted:
        if word.strip().casefold() not in known:
            raise InputError(
                f"{file_name} has no heights on a layer “{word.strip()[:60]}”. Choose from: "
                f"{_listed(names)}."
            )
    return [known[word.strip().casefold()] for word in wanted]


def choice_of_layers(file_name: str, chosen: Collection[str], names: Collection[str]) -> Notice:
    fact = (
        f"{file_name} has heights on {len(names)} layers, and the ground is taken from "
        f"{_listed(chosen)}."
    )
    return Notice("terrain-layers", fact, "If that is wrong, choose others (--terrain-layers).")


def _listed(names: Collection[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(f"“{name[:60]}”" for name in list(names)[:_MOST_NAMED]) + more


def _usable(name: str, groups: Array) -> Array:
    """Drop the points or triangles that lack a height."""
    if len(groups) > MAX_POINTS:
        raise InputError(
            f"{name} has more than the limit of {MAX_POINTS:,} points or faces. Cut out the site "
            "and what lies around it."
        )
    if not (np.abs(groups[..., :2]) < 1e12).all():
        raise InputError(f"{name} has a coordinate that is not a usable number. Correct it.")
    return groups[np.isfinite(without_no_data(groups[..., 2])).all(axis=1)]


def _survey(name: str, points: Array, heights: Callable[[Array], Array]) -> Elevations:
    if len(points) < 3 or not np.ptp(points[:, :2], axis=0).all():
        raise InputError(
            f"{name} holds no surface: it needs at least three points with heights, which do not "
            "lie in a line. Choose another file."
        )
    (west, south), (east, north) = points[:, :2].min(axis=0), points[:, :2].max(axis=0)
    return Elevations(name, heights, (west, south, east, north), _spacing(points))


def _spacing(points: Array) -> float:
    """Ignore the outermost points, since a stray one may lie anywhere."""
    low, high = np.quantile(points[:, :2], [0.02, 0.98], axis=0)
    return max(float(np.sqrt(np.prod(high - low) / len(points))), 1e-9)


def _between_points(points: Array, wanted: Array) -> Array:
    from scipy.interpolate import LinearNDInterpolator
    from scipy.spatial import KDTree, QhullError

    low, high = wanted.min(axis=0), wanted.max(axis=0)
    size = np.ptp(np.quantile(points[:, :2], [0.02, 0.98], axis=0), axis=0).max()
    gap = max(_WIDEST_GAP * _spacing(points), _WIDEST_GAP_SHARE * size)
    near = points[
        ((points[:, :2] >= low - 2 * gap) & (points[:, :2] <= high + 2 * gap)).all(axis=1)
    ]
    if len(near) > _MOST_TRIANGULATED**2:
        near = _thinned(near, low, high)
    try:
        # Far from zero, the triangulation would lose its precision.
        between = LinearNDInterpolator(near[:, :2] - low, near[:, 2])
    except (QhullError, ValueError):
        return np.full(len(wanted), np.nan)
    apart, _ = KDTree(near[:, :2]).query(wanted, distance_upper_bound=gap)
    return np.where(np.isfinite(apart), between(wanted - low), np.nan)


def _thinned(points: Array, low: Array, high: Array) -> Array:
    """Keep one point to a cell. Outside the wanted box, cells grow with the distance from it."""
    cell = max(np.ptp(np.clip(points[:, :2], low, high), axis=0).max() / _MOST_TRIANGULATED, 1e-9)
    within = np.clip(points[:, :2], low, high)
    column, row = np.floor(
        (within - low) / cell + 2 * np.arcsinh((points[:, :2] - within) / cell)
    ).T
    return points[np.unique(column + 1j * row, return_index=True)[1]]


def _on_triangles(name: str, triangles: Array, wanted: Array) -> Array:
    import shapely

    heights = np.full(len(wanted), np.nan)
    low, high = triangles[..., :2].min(axis=1), triangles[..., :2].max(axis=1)
    near = triangles[((high >= wanted.min(axis=0)) & (low <= wanted.max(axis=0))).all(axis=1)]
    spots, hits = shapely.STRtree(shapely.points(wanted)), 0
    for some in np.array_split(near, len(near) // 200 + 1):
        face, spot = spots.query(shapely.polygons(some[..., :2]), "intersects")
        if (hits := hits + len(spot)) > _MOST_STACKED * len(wanted):
            raise InputError(
                f"{name} has over {_MOST_STACKED} faces above each other. Keep only the ground's."
            )
        (a, b, c), point = some[face].transpose(1, 0, 2), wanted[spot]
        weighted = sum(
            z[:, 2] * _doubled_area(point, *it) for z, *it in ((a, b, c), (b, c, a), (c, a, b))
        )
        np.fmin.at(heights, spot, weighted / _doubled_area(a, b, c))
    return heights


def _doubled_area(a: Array, b: Array, c: Array) -> Array:
    return (b[:, 0] - a[:, 0]) * (c[:, 1] - a[:, 1]) - (b[:, 1] - a[:, 1]) * (c[:, 0] - a[:, 0])
