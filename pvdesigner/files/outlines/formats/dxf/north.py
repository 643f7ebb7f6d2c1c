"""What a drawing says about north and about its place on Earth: GEODATA and $NORTHDIRECTION."""

import math
import re
from typing import Any

import numpy as np

from pvdesigner.base.errors import InputError
from pvdesigner.base.projections import geodesics, projection, serves, unproject
from pvdesigner.files.outlines.shapes import Anchor, Stated

_PROJECTED_GRID = 2
_ALIAS = re.compile(r'<Alias\s[^<>]*?\bid="(\d{4,6})"[^<>]*?type="CoordinateSystem"')
_AUTOCAD_UTM = re.compile(r'id="UTM84-(\d\d?)([NS])"')


def orientation(drawing: Any) -> Stated:
    """Return the drawing's projection, or else its north and its anchor, as far as it has them."""
    geodata = drawing.modelspace().get_geodata()
    if geodata is None:
        angle = float(drawing.header.get("$NORTHDIRECTION", 0.0))
        degrees = math.degrees(angle) if abs(angle) <= 2 * math.pi else angle
        return Stated(bearing_deg=round(degrees, 9) % 360 if 0 < abs(degrees) <= 360 else None)
    point, reference = (
        tuple(geodata.dxf.get(name, (0.0, 0.0)))[:2] for name in ("design_point", "reference_point")
    )
    east, north, *_ = geodata.dxf.get("north_direction", (0.0, 1.0))
    if not all(abs(number) < 1e12 for number in (*point, *reference, east, north)):
        raise ValueError("its geographic location has an unusable number")
    bearing_deg = round(math.degrees(math.atan2(-east, north)), 9) % 360
    crs = _projection(geodata.coordinate_system_definition)
    is_degrees = abs(reference[0]) <= 180 and abs(reference[1]) <= 90
    is_unmoved = math.dist(point, reference) < 1e-3 and not bearing_deg
    if crs and (geodata.dxf.coordinate_type == _PROJECTED_GRID or is_unmoved):
        return Stated(crs=crs)
    if is_degrees and any(reference):
        return Stated(bearing_deg=bearing_deg, anchor=Anchor(point, reference[::-1]))
    if crs:
        place, ahead = places = unproject(np.add(reference, [(0, 0), (0, 1)]), crs)
        if serves(crs, places):
            grid_north_deg = float(geodesics(tuple(place), ahead[None])[0][0])
            anchor = Anchor(point, (float(place[1]), float(place[0])))
            return Stated(bearing_deg=(bearing_deg + grid_north_deg) % 360, anchor=anchor)
    return Stated(bearing_deg=bearing_deg or None)


def _projection(definition: str) -> str:
    """Return the projected system that AutoCAD's XML, or a well-known text, names."""
    if alias := _ALIAS.search(definition):
        definition = f"EPSG:{alias[1]}"
    elif utm := _AUTOCAD_UTM.search(definition):
        definition = f"EPSG:{32600 + int(utm[1]) + (100 if utm[2] == 'S' else 0)}"
    try:
        return definition if projection(definition).is_projected else ""
    except InputError:
        return ""
