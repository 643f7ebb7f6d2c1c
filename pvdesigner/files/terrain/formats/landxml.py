"""LandXML surfaces, whose points have the northing first."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from xml.etree.ElementTree import Element

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.base.xml_tree import parse_xml
from pvdesigner.files.outlines.units import UNITS
from pvdesigner.files.terrain import surveys
from pvdesigner.files.terrain.elevations import Elevations

_UNITS = {
    **{"meter": "m", "centimeter": "cm", "millimeter": "mm"},
    **{"foot": "ft", "feet": "ft", "ussurveyfoot": "us-ft", "inch": "in"},
}


def read_landxml(name: str, text: str, layers: str | Sequence[str] | None) -> Elevations:
    """Each surface counts as a layer. A file without any is read by its survey points."""
    root = parse_xml(name, text)
    if root.tag != "landxml":
        raise InputError(
            f"{name} is XML of the kind <{root.tag[:30]}>, not LandXML. Export the surface as "
            "LandXML, GeoTIFF or DXF."
        )
    surfaces = {
        surface.get("name") or f"Surface {number}": surface
        for number, surface in enumerate(root.iter("surface"), 1)
        if surface.find(".//pnts/p") is not None
    }
    if not surfaces:
        points = [it for it in root.iter("cgpoint") if len((it.text or "").split()) == 3]
        found = surveys.scattered(name, _points(name, points))
    else:
        chosen = (surveys.ground_layers(surfaces) or list(surfaces))[:1]
        notes = [surveys.choice_of_layers(name, chosen, surfaces)] if len(surfaces) > 1 else []
        if layers:
            chosen, notes = surveys.named_layers(name, layers, surfaces), []
        found = _surface(name, [surfaces[it] for it in chosen])
        found = replace(
            found, layers=tuple(surfaces), chosen_layers=tuple(chosen), notes=tuple(notes)
        )
    units = next((it.attrib for it in root.iterfind("units/*")), {})
    unit = _UNITS.get(units.get("linearUnit", "").lower())
    height_unit = _UNITS.get(units.get("elevationUnit", "").lower(), unit)
    system = next((it.attrib for it in root.iterfind("coordinatesystem")), {})
    return replace(
        found,
        crs=system.get("epsgCode", "").strip().lstrip("0") or system.get("ogcWktCode", ""),
        unit=unit,
        height_unit_m=UNITS[height_unit].metres if height_unit else None,
    )


def _surface(name: str, surfaces: Sequence[Element]) -> Elevations:
    every_point, triangles = [], []
    for surface in surfaces:
        elements = surface.findall(".//pnts/p")
        every_point.append(points := _points(name, elements))
        position = {it.get("id", "").strip(): at for at, it in enumerate(elements)}
        corners = []
        for number, face in enumerate(surface.iterfind(".//faces/f"), 1):
            ids = (face.text or "").split()
            if len(ids) not in (3, 4) or not all(it in position for it in ids):
                raise InputError(
                    f"{name}, face {number}: “{' '.join(ids)[:40]}” is not three of the surface's "
                    "points. Export the file again."
                )
            if face.get("i") != "1":  # Otherwise it lies outside the surface's boundary.
                first, *others = (position[it] for it in ids)
                corners += [(first, *pair) for pair in pairwise(others)]
        triangles.append(points[np.array(corners, int).reshape(-1, 3)])
    if all(map(len, triangles)):
        return surveys.triangulated(name, np.vstack(triangles))
    return surveys.scattered(name, np.vstack(every_point))


def _points(name: str, elements: Sequence[Element]) -> Array:
    points = np.empty((len(elements), 3))
    for at, element in enumerate(elements):
        try:
            north, east, height = map(float, (element.text or "").split())
        except ValueError:
            raise InputError(
                f"{name}, point {at + 1}: “{(element.text or '').strip()[:40]}” is not a northing, "
                "an easting and a height. Export the file again."
            ) from None
        points[at] = east, north, height
    return points
