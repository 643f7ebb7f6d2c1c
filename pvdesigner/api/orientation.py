"""``pvdesigner.orient``."""

from collections import deque
from typing import Literal

from pvdesigner.api.projects import ProjectLike, with_options
from pvdesigner.simulation.climate import load_weather
from pvdesigner.studies.orientation.result import OrientationResult
from pvdesigner.studies.orientation.study import find_orientation


def orient(
    project: ProjectLike,
    *,
    sky: Literal["beam", "whole"] | None = None,
    months: tuple[int, int] | int | None = None,
    roof_tilt_deg: float | None = None,
    roof_azimuth_deg: float | None = None,
) -> OrientationResult:
    """Find the best fixed tilt and azimuth of one module in the project's weather.

    Each option replaces the key of that name in the project's ``orientation`` section. Unless
    ``sky`` is ``"whole"`` there or here, only the direct beam counts, as in Rezaei et al.
    """
    options = {
        "orientation.sky": sky,
        "orientation.months": months,
        "orientation.roof_tilt_deg": roof_tilt_deg,
        "orientation.roof_azimuth_deg": roof_azimuth_deg,
    }
    project = with_options(project, options)
    (last,) = deque(
        find_orientation(load_weather(project), project.orientation, project.far_horizon), maxlen=1
    )
    assert last.result is not None
    return last.result
