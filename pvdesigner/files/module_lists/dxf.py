"""A DXF R2010 drawing, in the coordinates and the unit of the drawing that was imported."""

import io
from collections.abc import Sequence
from typing import Any

import numpy as np

from pvdesigner.files.module_lists.features import LAYER_COLOURS, Feature
from pvdesigner.files.outlines.formats.dxf.curves import APPLICATION
from pvdesigner.files.outlines.units import UNITS, DrawingFrame
from pvdesigner.simulation.modules import Modules

_LONGEST_NAME = 60
"""A line of extended data holds 255 bytes."""


def dxf_bytes(site: Sequence[Feature], modules: Modules, frame: DrawingFrame) -> bytes:
    import ezdxf
    from ezdxf import zoom

    unit = UNITS[frame.unit]
    drawing = ezdxf.new("R2010", units=unit.dxf_code)
    drawing.appids.add(APPLICATION)
    for layer, colour in (LAYER_COLOURS | {"MODULES_3D": "#56b4e9"}).items():
        drawing.layers.add(layer, true_color=int(colour[1:], 16))
    space = drawing.modelspace()
    for feature in site:
        _add(space, feature, frame)
    flat = frame.to_drawing(modules.corners[..., :2])
    corners = np.dstack([flat, modules.corners[..., 2] / unit.metres]).round(6)
    for face in corners.tolist():
        space.add_3dface(face, dxfattribs={"layer": "MODULES_3D"})
    for outline in corners[..., :2].tolist():
        space.add_lwpolyline(outline, "xy", close=True, dxfattribs={"layer": "MODULES"})
    points = np.vstack([flat.reshape(-1, 2), *(frame.to_drawing(it.rings[0]) for it in site)])
    if len(points):
        zoom.center(space, (points.min(axis=0) + points.max(axis=0)) / 2, 1.1 * np.ptp(points, 0))
    text = io.StringIO()
    drawing.write(text)
    return text.getvalue().encode("utf-8")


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
