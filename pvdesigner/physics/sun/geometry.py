"""Directions in the sky. Needs only numpy.

A vector's parts are (east, north, up). Azimuths run clockwise from north. Declinations and hour
angles are in radians, and the hour angle is positive after noon.
"""

from typing import Any

import numpy as np

from pvdesigner.base.arrays import Array

TROPIC_DEG = 23.44


def unit_vector(elevation_deg: Any, azimuth_deg: Any) -> tuple[Any, Any, Any]:
    """Return the three parts of a direction, for scalars or arrays."""
    elevation, azimuth = np.radians(elevation_deg), np.radians(azimuth_deg)
    level = np.cos(elevation)
    return level * np.sin(azimuth), level * np.cos(azimuth), np.sin(elevation)


def direction(elevation_deg: Any, azimuth_deg: Any) -> Array:
    """Return unit vectors as one array, with their three parts along the first axis."""
    return np.stack(np.broadcast_arrays(*unit_vector(elevation_deg, azimuth_deg)))


def azimuth_of(east: Any, north: Any) -> Any:
    """Return a vector's azimuth, from 0° up to but not including 360°."""
    # Adding a turn first keeps a tiny negative angle from becoming 360°.
    return (np.degrees(np.arctan2(east, north)) + 360) % 360


def hour_angle_at(solar_hour: Any) -> Any:
    return np.radians(15 * (solar_hour - 12))


def sine_of_elevation(latitude_deg: float, declination: Any, hour_angle: Any) -> Array:
    """Return only the upward part of :func:`sun_vector`: negative while the sun is down."""
    latitude = np.radians(latitude_deg)
    return np.sin(latitude) * np.sin(declination) + (
        np.cos(latitude) * np.cos(declination) * np.cos(hour_angle)
    )


def sun_vector(
    latitude_deg: float, declination: Any, hour_angle: Any
) -> tuple[Array, Array, Array]:
    """Return the unit vector to the sun, without refraction."""
    latitude = np.radians(latitude_deg)
    meridian = np.cos(declination) * np.cos(hour_angle)
    return (
        -np.cos(declination) * np.sin(hour_angle),
        np.cos(latitude) * np.sin(declination) - np.sin(latitude) * meridian,
        sine_of_elevation(latitude_deg, declination, hour_angle),
    )


def sun_azimuth_deg(latitude_deg: float, declination: Any, hour_angle: Any) -> Array:
    """Return only the azimuth of :func:`sun_vector`."""
    latitude = np.radians(latitude_deg)
    south = np.cos(hour_angle) * np.sin(latitude) - np.tan(declination) * np.cos(latitude)
    return (np.degrees(np.arctan2(np.sin(hour_angle), south)) + 180) % 360


def hour_angle_of(latitude_deg: float, east: Array, north: Array, up: Array) -> Array:
    """Return the hour angle at which the sun has this direction."""
    latitude = np.radians(latitude_deg)
    return np.arctan2(-east, up * np.cos(latitude) - north * np.sin(latitude))


def sunset_hour_angle(latitude_deg: float, declination: Any) -> Any:
    """Return half the day's length as an angle: 0 in a polar night, and π in a polar day."""
    return np.arccos(np.clip(-np.tan(np.radians(latitude_deg)) * np.tan(declination), -1, 1))
