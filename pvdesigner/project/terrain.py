"""The ``terrain`` section: the heights of the ground under and around the plot."""

from functools import lru_cache
from numbers import Real
from typing import Annotated, Any, TypeAlias

import numpy as np
from pydantic import BeforeValidator

from pvdesigner.base.arrays import Array
from pvdesigner.physics.geometry.ground import Ground
from pvdesigner.project.fields import Section, setting
from pvdesigner.project.polygon import Point, number_pair

MAX_HEIGHTS = 500_000
LOWEST_M, HIGHEST_M = -1_000, 9_000
"""Any ground on Earth lies between these."""

Heights: TypeAlias = tuple[tuple[float, ...], ...]


def _heights(given: Any) -> Heights:
    rows = given.tolist() if hasattr(given, "tolist") else given
    if not isinstance(rows, list | tuple) or not all(isinstance(it, list | tuple) for it in rows):
        raise ValueError(
            "must be a list of rows of heights, such as [[101.2, 101.4], [101, 101.3]]."
        )
    if not rows:
        return ()
    if len(rows) < 2 or len(rows[0]) < 2:
        raise ValueError("needs at least two rows of two heights.")
    if len(rows) * len(rows[0]) > MAX_HEIGHTS:
        raise ValueError(f"has more than {MAX_HEIGHTS:,} heights. Use a longer step.")
    for number, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            raise ValueError(
                f"row {number} has {len(row)} heights, and the first {len(rows[0])}. Make them "
                "equally long."
            )
        is_numbers = all(
            issubclass(kind, Real) and kind is not bool for kind in set(map(type, row))
        )
        if not is_numbers or not all(LOWEST_M <= height <= HIGHEST_M for height in row):
            raise ValueError(
                f"row {number} has something other than a height from {LOWEST_M:,} to "
                f"{HIGHEST_M:,} m. Give metres, and fill any gaps."
            )
    return tuple(tuple(map(float, row)) for row in rows)


class Terrain(Section):
    origin_m: Annotated[Point, BeforeValidator(number_pair)] = setting(
        (0.0, 0.0),
        "First point",
        "East and north of the first height.",
        unit="m",
        wraps=True,
        hidden=True,
    )
    step_m: float = setting(
        5.0,
        "Step",
        "The distance between two heights.",
        unit="m",
        low=0.05,
        high=20_000,
        hidden=True,
    )
    source: str = setting("", "Terrain", "The file that the heights came from.", hidden=True)
    heights_m: Annotated[Heights, BeforeValidator(_heights)] = ()
    """Rows from south to north, each from west to east. Without any, the ground is level at 0."""

    @property
    def ground(self) -> Ground:
        return _ground(self)

    def height_m(self, east_m: Array, north_m: Array) -> Array:
        return self.ground.height_m(east_m, north_m)


@lru_cache(maxsize=4)
def _ground(terrain: Terrain) -> Ground:
    heights_m = np.array(terrain.heights_m or np.zeros((2, 2)))
    heights_m.flags.writeable = False
    return Ground(*terrain.origin_m, terrain.step_m, heights_m)
