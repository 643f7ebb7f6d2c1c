"""The glossary's drawing of two rows, from the side and from above."""

import io
import math

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Arc, Rectangle

Point = tuple[float, float]

_MODULE, _INK, _FAINT, _ACCENT = "#27407a", "#1b1f27", "#9aa1ad", "#c75b00"
_TILT_DEG, _SLANT_M, _CLEARANCE_M, _PITCH_M = 25, 4.0, 0.8, 6.6
_RUN_M = _SLANT_M * math.cos(math.radians(_TILT_DEG))
_TOP_M = _CLEARANCE_M + _SLANT_M * math.sin(math.radians(_TILT_DEG))


def draw_row_geometry() -> bytes:
    """Return the drawing as a PNG file."""
    figure = Figure(figsize=(8, 6.2), dpi=100)
    side, plan = figure.subplots(2, height_ratios=(5.1, 4.9))
    figure.subplots_adjust(0.01, 0.01, 0.99, 0.99, hspace=0)
    _from_the_side(side)
    _from_above(plan)
    for axes in (side, plan):
        axes.set_xlim(-1.9, 11.6)
        axes.set_aspect("equal")
        axes.axis("off")
    figure.savefig(file := io.BytesIO(), format="png")
    return file.getvalue()


def _label(axes: Axes, at: Point, text: str, **style: object) -> None:
    axes.text(*at, text, **{"ha": "center", "va": "center", "size": 11, "color": _INK} | style)


def _measure(axes: Axes, start: Point, end: Point) -> None:
    arrow = {"arrowstyle": "<->", "color": _ACCENT, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", start, end, arrowprops=arrow)


def _guide(axes: Axes, start: Point, end: Point) -> None:
    axes.plot(*zip(start, end, strict=True), color=_FAINT, lw=0.8, ls="--")


def _up_the_row(foot_m: float, share: float, lift_m: float = 0) -> Point:
    tilt = math.radians(_TILT_DEG)
    x_m, z_m = foot_m + share * _RUN_M, _CLEARANCE_M + share * (_TOP_M - _CLEARANCE_M)
    return x_m - lift_m * math.sin(tilt), z_m + lift_m * math.cos(tilt)


def _from_the_side(axes: Axes) -> None:
    axes.set_ylim(-1.5, 3.6)
    _label(axes, (-1.8, 3.3), "From the side", ha="left", weight="bold")
    axes.plot([-1.8, 11.5], [0, 0], color=_INK, lw=1)
    for foot_m in (0, _PITCH_M):
        x_m, z_m = _up_the_row(foot_m, 0.62)
        axes.plot([x_m, x_m], [0, z_m], color=_FAINT, lw=3)
        for shares in ((0, 0.49), (0.51, 1)):
            ends = [_up_the_row(foot_m, share) for share in shares]
            axes.plot(*zip(*ends, strict=True), color=_MODULE, lw=6, solid_capstyle="butt")
        _guide(axes, (foot_m, _CLEARANCE_M), (foot_m, -0.7))
    _measure(axes, _up_the_row(0, 0, 0.3), _up_the_row(0, 1, 0.3))
    _label(axes, _up_the_row(0, 0.5, 0.6), "Slant height", rotation=_TILT_DEG)
    for tier, share in (("Tier 1", 0.25), ("Tier 2", 0.75)):
        _label(axes, _up_the_row(_PITCH_M, share, 0.35), tier, rotation=_TILT_DEG)
    _guide(axes, (0, _CLEARANCE_M), (2.1, _CLEARANCE_M))
    axes.add_patch(Arc((0, _CLEARANCE_M), 2.8, 2.8, theta2=_TILT_DEG - 3, color=_ACCENT))
    _label(axes, (1.75, 1.1), "Tilt")
    _measure(axes, (-0.2, 0), (-0.2, _CLEARANCE_M))
    _label(axes, (-0.35, 0.4), "Clearance", ha="right")
    _guide(axes, (_RUN_M, _TOP_M), (_RUN_M, 0))
    _measure(axes, (_RUN_M, 0.35), (_PITCH_M, 0.35))
    _label(axes, ((_RUN_M + _PITCH_M) / 2, 0.6), "Gap")
    _measure(axes, (0, -0.5), (_PITCH_M, -0.5))
    _label(axes, (_PITCH_M / 2, -0.8), "Pitch")
    _measure(axes, (_PITCH_M + _RUN_M + 0.2, 0), (_PITCH_M + _RUN_M + 0.2, _TOP_M))
    _label(axes, (_PITCH_M + _RUN_M + 0.85, _TOP_M / 2), "Top\nedge")
    _label(axes, (11.4, -0.8), "GCR = slant height ÷ pitch", ha="right")


def _from_above(axes: Axes) -> None:
    axes.set_ylim(-1.1, 3.8)
    _label(axes, (-1.8, 3.5), "From above", ha="left", weight="bold")
    for row_m in (0, 1.9):
        for table_m in (0.5, 5.4):
            for column in range(10):
                for tier in range(2):
                    corner = (table_m + 0.45 * column, row_m + 0.55 * tier)
                    axes.add_patch(Rectangle(corner, 0.45, 0.55, fc=_MODULE, ec="white", lw=0.8))
    axes.add_patch(Rectangle((5.3, 1.8), 4.7, 1.3, fill=False, ec=_ACCENT, lw=1.5))
    _label(axes, (7.65, 3.35), "A table of two tiers")
    _label(axes, (0.3, 0.55), "Row 1", ha="right")
    _label(axes, (0.3, 2.45), "Row 2", ha="right")
    _measure(axes, (10.3, 0), (10.3, 1.9))
    _label(axes, (10.45, 0.95), "Pitch", ha="left")
    _measure(axes, (2.75, 1.1), (2.75, 1.9))
    _label(axes, (2.9, 1.5), "Gap", ha="left")
    axes.annotate("", (2.75, -0.9), (2.75, -0.1), arrowprops={"arrowstyle": "->", "color": _ACCENT})
    _label(axes, (2.95, -0.55), "Azimuth: the bearing that the rows face", ha="left")
