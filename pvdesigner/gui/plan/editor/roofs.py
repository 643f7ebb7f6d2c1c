"""The edits that put a roof on a footprint, and a dormer or a chimney on a roof."""

from collections.abc import Sequence

import numpy as np
import shapely

from pvdesigner.base.errors import InputError
from pvdesigner.gui.plan.editor import items
from pvdesigner.gui.plan.editor.items import Changes, PlanItem
from pvdesigner.land.roofs import shapes
from pvdesigner.land.roofs.solids import part_under
from pvdesigner.land.roofs.usual import Dormer, RoofShape
from pvdesigner.project.from_rectangle import polygon_of
from pvdesigner.project.model import Project
from pvdesigner.project.polygon import Part, Point, Points, PolygonPlot
from pvdesigner.project.rack_choice import with_rack

_SEAM_M = 0.01


def with_roof(project: Project, footprint: Sequence[Point], roof: RoofShape) -> Changes:
    """A roof replaces what it covers and the bare outlines that it meets. It joins other roofs.

    If nothing but pitched faces is left, flush modules take the place of racks.
    """
    plot, corners = polygon_of(project), items.tidy(footprint)
    ground_m = float(project.terrain.height_m(*np.transpose(corners)).min())
    faces = roof.faces(corners, project.location.equator_deg, ground_m)
    area, kept, gone = shapely.Polygon(corners), list[Part](), list[Part]()
    for part in plot.parts:
        own = shapely.Polygon(part.outline)
        is_met = not part.is_raised and area.buffer(-_SEAM_M).intersects(own)
        (gone if is_met or area.buffer(_SEAM_M).covers(own) else kept).append(part)
    changes = {"plot.parts": shapes.with_roof(kept, faces)} | items.without_parapets(plot, gone)
    if project.mounting.has_rows and not kept:
        changes |= with_rack(project, "flush") | {"on_roof": True, "alternatives": ()}
    return changes


def footprint_of(plot: PolygonPlot, item: PlanItem | None) -> Points:
    """Return the outline of the selected part with all that adjoin it, or else of the first."""
    chosen = shapely.Polygon(
        plot.parts[item.index if item and item.group == "parts" else 0].outline
    )
    outlines = shapes.footprints(plot.parts)
    return max(outlines, key=lambda it: shapely.Polygon(it).intersection(chosen).area)


def with_dormer(plot: PolygonPlot, front: Point, dormer: Dormer) -> Changes:
    sizes = dormer.width_m, dormer.wall_m, dormer.pitch_deg
    return {"plot.parts": shapes.with_dormer(plot.parts, front, *sizes)}


def with_chimney(plot: PolygonPlot, middle: Point) -> Changes:
    """It stands square to its face."""
    if (face := part_under(plot, shapes.chimney(middle))) is None:
        raise InputError("A chimney stands on a roof. Choose a point on one.")
    chimney = shapes.chimney(middle, azimuth_deg=plot.parts[face].azimuth_deg)
    return items.with_added(plot, "obstacles", dict(chimney))
