"""What the window and the report say of an orientation study."""

from textwrap import fill

from pvdesigner.base.compass import compass_point
from pvdesigner.gui.orientation.polar_map import MapContent
from pvdesigner.gui.widgets.text import number
from pvdesigner.studies.orientation.result import OrientationResult
from pvdesigner.studies.orientation.tables import COLUMNS

DECIMALS = [None, *(about.decimals for about in COLUMNS.values())]
HEADERS = ["", *(fill(about.heading(), 13) for about in COLUMNS.values())]
TITLES = {"sweep": "Mean power", "cve": "CVE's estimate", "spc": "SPC's estimate"}
_IN_ROWS = "Rows shade each other, so the Layout study may find a flatter tilt better."
METHODS = (
    "Full sweep: every tilt and azimuth, then refined. This is the true best.\n"
    "CVE (control-variable extraction): an instant estimate from three averages.\n"
    "SPC (statistical-properties calculation): an estimate from moments, for comparison.\n"
    "Beam only (paper): the best plane if only the direct beam counted.\n"
    "Latitude tilt: the rule of thumb, facing the equator.\n"
    "Mean power is the true mean over daylight at a row's angles."
)


def best(result: OrientationResult) -> str:
    plane, angles = result.sweep, "flat"
    if plane.azimuth_deg is not None:
        angles = (
            f"tilt {number(plane.tilt_deg, 1, '°')}, facing "
            f"{number(plane.azimuth_deg, 1, '°')} ({compass_point(plane.azimuth_deg)})"
        )
    return f"Best for {result.period}: {angles}"


def basis(result: OrientationResult) -> str:
    return " ".join([result.model, *result.notes, _IN_ROWS])


def surface(result: OrientationResult, method: str) -> MapContent | None:
    """Return a method's map with its caption, if the weather allows that method."""
    if (found := result.findings.get(method)) is None:
        return None
    sky = "Direct beam only" if result.settings.sky == "beam" else "Whole sky"
    map_w = result.map_w if method == "sweep" else result.closed_forms[method].map_w()
    scale_w = float(result.map_w.min()), result.sweep.mean_power_w
    assert found.estimate_w is not None
    return MapContent(f"{sky}, {result.period}", map_w, found.plane, found.estimate_w, scale_w)
