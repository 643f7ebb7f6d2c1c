"""``pvdesigner.orient``."""

from collections import deque
from typing import Literal

from pvdesigner.api.projects import ProjectLike, with_options
from pvdesigner.studies.orientation.result import OrientationResult
from pvdesigner.studies.orientation.study import orient_project


def orient(
    project: ProjectLike,
    *,
    sky: Literal["beam", "whole"] | None = None,
    months: tuple[int, int] | int | None = None,
    roof_tilt_deg: float | None = None,
    roof_azimuth_deg: float | None = None,
) -> OrientationResult:
    """Find the best fixed tilt and azimuth of one module in the project's weather.

    Each option replaces the key of that name in the project's ``orientation`` section. With
    ``sky="beam"`` only the direct beam counts, as in Rezaei et al.
    """
    options = {
        "orientation.sky": sky,
        "orientation.months": months,
        "orientation.roof_tilt_deg": roof_tilt_deg,
        "orientation.roof_azimuth_deg": roof_azimuth_deg,
    }
    (last,) = deque(orient_project(with_options(project, options)), maxlen=1)
    assert last.result is not None
    return last.result
