"""Longitude and latitude on WGS 84, and the plan's metres east and north of an origin.

Arrays of points have the shape (n, 2), longitude first. An origin is (latitude, longitude), as in
the project. The plan is the azimuthal equidistant map around it, so lengths and bearings from the
origin are true.
"""

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.projections import along_geodesics, geodesics
from pvdesigner.project.model import Project
from pvdesigner.project.place import plot_place
from pvdesigner.project.polygon import Point


def plot_origin(project: Project) -> Point:
    """Return the latitude and longitude of the plan's point (0, 0)."""
    place = plot_place(project) or project.location
    return place.latitude_deg, place.longitude_deg


def site_place(project: Project) -> Point:
    return project.location.latitude_deg, project.location.longitude_deg


def to_metres(degrees: Array, origin: Point) -> Array:
    bearing_deg, length_m = geodesics(origin[::-1], degrees)
    bearing = np.radians(bearing_deg)
    return np.column_stack([length_m * np.sin(bearing), length_m * np.cos(bearing)])


def to_degrees(metres: Array, origin: Point) -> Array:
    east, north = metres.T
    return along_geodesics(origin[::-1], np.degrees(np.arctan2(east, north)), np.hypot(east, north))


def distance_m(first: Point, second: Point) -> float:
    """Return the distance over the ground between two places, each with its latitude first."""
    return float(geodesics(first[::-1], np.array([second[::-1]]))[1][0])
