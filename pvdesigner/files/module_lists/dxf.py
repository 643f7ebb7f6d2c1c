"""A DXF R2010 drawing, in the coordinates and the unit of the drawing that was imported."""

import io
from collections.abc import Sequence
from typing import Any

import numpy as np

from pvdesigner.files.module_lists.entities import module_entities, polyline_entities
from pvdesigner.files.module_lists.features import LAYER_COLOURS, Feature
from pvdesigner.files.module_lists.handover import Sheet, add_handover
from pvdesigner.files.outlines.formats.dxf.curves import APPLICATION
from pvdesigner.files.outlines.placing import drawing_frame
from pvdesigner.files.outlines.units import UNITS, DrawingFrame
from pvdesigner.land.terrain.contours import contours
from pvdesigner.project.model import Project
from pvdesigner.simulation.modules import Modules
from pvdesigner.simulation.wiring.plan import StringPlan

_CONTOUR_COLOUR = 0xA6761D
_LONGEST_NAME = 60
"""A line of extended data holds 255 bytes."""


def dxf_bytes(
    project: Project, site: Sequence[Feature], modules: Modules, plan: StringPlan | None
) -> bytes:
    import ezdxf
    from ezdxf import zoom

    frame = drawing_frame(project)
    unit = UNITS[frame.unit]
    drawing = ezdxf.new("R2010", units=unit.dxf_code)
    drawing.appids.add(APPLICATION)
    for layer, colour in (LAYER_COLOURS | {"MODULES_3D": "#56b4e9"}).items():
        drawing.layers.add(layer, true_color=int(colour[1:], 16))
    space = drawing.modelspace()
    for feature in site:
        _add(space, feature, frame)
    if project.has_terrain:
        drawing.layers.add("CONTOURS", true_color=_CONTOUR_COLOUR)
        for height_m, line in contours(project.terrain).lines:
            attributes = {"layer": "CONTOURS", "elevation": height_m / unit.metres}
            space.add_lwpolyline(
                frame.to_drawing(line).round(4).tolist(), "xy", dxfattribs=attributes
            )
    flat = frame.to_drawing(modules.corners[..., :2])
    corners = np.dstack([flat, modules.corners[..., 2] / unit.metres]).round(6)
    ground = np.vstack([modules.corners[..., :2].reshape(-1, 2), *(it.rings[0] for it in site)])
    sheet = Sheet(space, frame)
    points = frame.to_drawing(add_handover(sheet, project, modules, plan, ground))
    zoom.center(space, (points.min(axis=0) + points.max(axis=0)) / 2, 1.1 * np.ptp(points, 0))
    handles = drawing.entitydb.handles
    first_handle = int(str(handles), 16)
    first_line = first_handle + 2 * len(corners)
    handles.reset(f"{first_line + len(sheet.lines):X}")
    stream = io.StringIO()
    drawing.write(stream)
    text = stream.getvalue()
    end = text.index("\n  0\nENDSEC\n", text.index("\n  2\nENTITIES\n")) + 1
    entities = (
        *module_entities(corners, space.layout_key, first_handle),
        *polyline_entities(sheet.lines, frame, space.layout_key, first_line),
    )
    return b"".join([text[:end].encode(), *entities, text[end:].encode()])


def _add(space: Any, feature: Feature, frame: DrawingFrame) -> None:
    metres = UNITS[frame.unit].metres
    attributes: dict[str, Any] = {"layer": feature.layer}
    if height_m := feature.data.get("height_m"):
        attributes["thickness"] = float(height_m) / metres
    if width_m := feature.data.get("width_m"):
        attributes["const_width"] = float(width_m) / metres
    data = dict(feature.data)
    if feature.layer in ("KEEP_OUT", "OBSTACLE"):
        data["name"] = feature.name[:_LONGEST_NAME]
    for ring in feature.rings:
        if feature.circle:
            centre = frame.to_drawing(np.array(feature.circle[0])).tolist()
            entity = space.add_circle(centre, feature.circle[1] / metres, dxfattribs=attributes)
        else:
            points = frame.to_drawing(ring).round(6).tolist()
            entity = space.add_lwpolyline(points, "xy", close=feature.closed, dxfattribs=attributes)
        if data:
            entity.set_xdata(APPLICATION, [(1000, f"{key}={it}") for key, it in data.items()])
