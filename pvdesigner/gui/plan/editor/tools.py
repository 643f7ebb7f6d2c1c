"""The editor's tools: what each draws, what it tells the user, and what it makes of the points."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from pvdesigner.gui.plan.editor import items, picture
from pvdesigner.gui.plan.editor.items import Changes, PlanItem
from pvdesigner.project.polygon import Point, PolygonPlot

_RING = (
    "Click each corner, or type the sides below. Enter or the first corner closes it; two corners "
    "and Enter make a rectangle."
)
_LINE = "Click along its middle, or type the sides below. Enter ends it."


@dataclass(frozen=True, eq=False)
class Tool:
    label: str
    help: str
    hint: str
    form: Literal["select", "outline", "line", "circle", "pair", "point"]
    group: Literal["parts", "keep_outs", "obstacles"] | None = None
    entry: dict[str, Any] = field(default_factory=dict)
    """What a new shape starts with."""


SELECT = Tool(
    "Select",
    "Select and change a shape",
    "Drag a corner or a whole keep-out or obstacle. Drag the dot on a side to add a corner. Delete "
    "removes what is selected. Hold Shift to move freely.",
    "select",
)
OUTLINE = Tool("New outline", "Draw the plot anew", _RING, "outline")
HOLE = Tool("Hole", "Cut a courtyard out of the plot; the setback applies to it", _RING, "outline")
ROOF = Tool(
    "Roof",
    "A gable, hip or shed roof, or a further wing",
    "Set the roof on the left, then click the corners of its eaves and press Enter. Two corners "
    "make a rectangle. Enter alone puts the roof on the present outline.",
    "outline",
)
DORMER = Tool(
    "Dormer",
    "A window with its own small roof",
    "Set its size on the left, then click where the middle of its front wall stands.",
    "point",
)
CHIMNEY = Tool(
    "Chimney",
    "A chimney on a roof",
    "Click where it stands, then type its height above the roof.",
    "point",
    "obstacles",
    {"height_m": 1.5},
)
SHAPE_TOOLS = (
    OUTLINE,
    ROOF,
    DORMER,
    CHIMNEY,
    Tool("Part", "Add a further piece of the plot", _RING, "outline", "parts"),
    HOLE,
    Tool("Keep-out", "An area that stays free and casts no shade", _RING, "outline", "keep_outs"),
    Tool(
        "Walkway",
        "A path or road that stays free",
        _LINE,
        "line",
        "keep_outs",
        {"name": "Walkway", "width_m": 1.0},
    ),
    Tool(
        "Obstacle",
        "A roof unit, a building or a row of trees, which casts shade",
        _RING,
        "outline",
        "obstacles",
        {"height_m": 2.0},
    ),
    Tool("Wall", "A wall or fence", _LINE, "line", "obstacles", {"name": "Wall", "height_m": 2.0}),
    Tool(
        "Tree",
        "A tree or anything round",
        "Click its middle and then its edge, or type its radius below.",
        "circle",
        "obstacles",
        {"name": "Tree", "height_m": 10.0},
    ),
)
SCALE = Tool(
    "&Scale by a known length",
    "",
    "Click two points of the picture. Then type the true distance between them below.",
    "pair",
)
NORTH = Tool(
    "&Turn to north", "", "Click the tail of the picture's north arrow, then its tip.", "pair"
)
MOVE = Tool("&Move", "", "Click a point of the picture, then the place where it belongs.", "pair")


def drawn(
    tool: Tool, plot: PolygonPlot, points: Sequence[Point]
) -> tuple[Changes, PlanItem | None]:
    """Return the edit that a finished drawing stands for, and the item that it adds."""
    if tool is NORTH or tool is MOVE:
        return (picture.turned_north if tool is NORTH else picture.moved)(plot, *points), None
    if tool is OUTLINE:
        return items.with_new_outline(plot, points), PlanItem("parts", 0)
    corners = items.tidy(points)
    if tool.group is None:
        part = items.part_around(plot, corners)
        holes = (*part.entry(plot).holes, corners)
        hole = PlanItem("parts", part.index, len(holes) - 1)
        return items.with_fields(plot, part, {"holes": holes}), hole
    form: dict[str, Any] = {tool.form: corners}
    if tool.form == "circle":
        form = {"centre": corners[0], "radius_m": round(math.dist(*points), 3)}
    added = PlanItem(tool.group, len(getattr(plot, tool.group)))
    return items.with_added(plot, tool.group, tool.entry | form), added
