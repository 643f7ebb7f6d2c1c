"""The ``horizon`` section: hills so far away that they look the same from every module."""

from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator

from pvdesigner.base.arrays import Array
from pvdesigner.base.notices import Notice
from pvdesigner.project.fields import Section, setting
from pvdesigner.project.polygon import Points, number_pair

MAX_POINTS = 10_000
WIDEST_GAP_DEG = 60
"""A profile with a wider gap between two bearings is probably incomplete."""


def _profile(given: Any) -> Points:
    points = given.tolist() if hasattr(given, "tolist") else given
    if not isinstance(points, list | tuple):
        raise ValueError("must be a list of bearings and elevations, such as [[90, 20], [180, 5]].")
    if len(points) > MAX_POINTS:
        raise ValueError(f"has more than {MAX_POINTS:,} points. One a degree is plenty.")
    pairs = tuple(number_pair(point, "[bearing, elevation] in degrees") for point in points)
    for number, (bearing, elevation) in enumerate(pairs, 1):
        if not 0 <= bearing <= 360:
            raise ValueError(
                f"point {number} has the bearing {bearing:g}°. Use compass bearings from 0° to "
                "360°: east is 90° and south 180°."
            )
        if not -90 <= elevation <= 90:
            raise ValueError(
                f"point {number} has the elevation {elevation:g}°. Give the bearing first, and "
                "then an elevation of at most 90°."
            )
    return pairs


class Horizon(Section):
    points: Annotated[Points, BeforeValidator(_profile)] = ()
    """Compass bearing and elevation, in degrees and in any order."""
    note: str = setting(
        "", "Horizon", "Where the profile came from, and how its bearings were read.", hidden=True
    )

    @property
    def is_level(self) -> bool:
        """Whether it hides nothing."""
        return all(elevation <= 0 for _, elevation in self.points)

    @property
    def widest_gap_deg(self) -> float:
        """The most bearing that lies between two neighbouring points."""
        bearings, _ = self.profile()
        return float(np.diff(bearings, append=bearings[0] + 360).max())

    def profile(self) -> tuple[Array, Array]:
        """Return rising bearings below 360°, and their elevations.

        Of two elevations for one bearing the higher holds, and a negative one counts as 0.
        """
        highest: dict[float, float] = {}
        for bearing, elevation in self.points or ((0.0, 0.0),):
            highest[bearing % 360] = max(highest.get(bearing % 360, 0.0), elevation)
        bearings, elevations = np.array(sorted(highest.items())).T
        return bearings, elevations

    def gap_warnings(self) -> list[Notice]:
        if len(self.points) < 2 or self.widest_gap_deg <= WIDEST_GAP_DEG:
            return []
        fact = (
            f"The horizon has a gap of {self.widest_gap_deg:.4g}° between two of its points, "
            "across which it runs straight."
        )
        return [Notice("horizon-gap", fact, "Add points if the skyline there is different.")]

    def elevation_deg(self, bearing_deg: Array) -> Array:
        """Return the profile, which is linear between its points and wraps through north."""
        return np.interp(bearing_deg, *self.profile(), period=360)
