"""GeoJSON and KML, on WGS 84 with eight decimals."""

import json
from collections.abc import Sequence
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

import numpy as np

from pvdesigner.files.geodesy import to_degrees
from pvdesigner.files.module_lists.features import LAYER_COLOURS, Feature, one_line
from pvdesigner.project.polygon import Point


def geojson_text(title: str, features: Sequence[Feature], origin: Point) -> str:
    """Return a collection with one feature a line."""
    lines = []
    for feature in features:
        rings = _degrees(feature, origin)
        kind, coordinates = ("Polygon", rings) if feature.closed else ("LineString", rings[0])
        member = {
            "type": "Feature",
            "properties": {"name": feature.name, "layer": feature.layer, **feature.data},
            "geometry": {"type": kind, "coordinates": coordinates},
        }
        lines.append(json.dumps(member, ensure_ascii=False))
    name, members = json.dumps(one_line(title), ensure_ascii=False), ",\n".join(lines)
    return f'{{"type": "FeatureCollection", "name": {name}, "features": [\n{members}\n]}}\n'


def kml_text(title: str, features: Sequence[Feature], origin: Point) -> str:
    """Return a document with a folder for each layer."""
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = _child(root, "Document", name=one_line(title))
    for layer, colour in LAYER_COLOURS.items():
        style = SubElement(document, "Style", id=layer)
        blue_first = colour[5:7] + colour[3:5] + colour[1:3]
        _child(style, "LineStyle", color=f"ff{blue_first}", width="2")
        opacity = "00" if layer in ("PLOT", "BUILDABLE") else "b0"
        _child(style, "PolyStyle", color=opacity + blue_first)
    layers = dict.fromkeys(feature.layer for feature in features)
    folders = {layer: _child(document, "Folder", name=layer) for layer in layers}
    for feature in features:
        style_url = f"#{feature.layer}"
        mark = _child(folders[feature.layer], "Placemark", name=feature.name, styleUrl=style_url)
        data = SubElement(mark, "ExtendedData")
        for key, value in feature.data.items():
            _child(data, "Data", value=str(value)).set("name", key)
        height = feature.data.get("height_m", 0)
        raised = {"extrude": "1", "altitudeMode": "relativeToGround"} if height else {}
        shape = _child(mark, "Polygon" if feature.closed else "LineString", **raised)
        for number, ring in enumerate(_degrees(feature, origin)):
            holder = shape
            if feature.closed:
                boundary = SubElement(shape, "innerBoundaryIs" if number else "outerBoundaryIs")
                holder = SubElement(boundary, "LinearRing")
            tuples = (f"{longitude:.8f},{latitude:.8f},{height}" for longitude, latitude in ring)
            SubElement(holder, "coordinates").text = " ".join(tuples)
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, "unicode")}\n'


def _child(parent: Element, tag: str, /, **texts: str) -> Element:
    child = SubElement(parent, tag)
    for name, text in texts.items():
        SubElement(child, name).text = text
    return child


def _degrees(feature: Feature, origin: Point) -> list[list[list[float]]]:
    rings = [np.vstack([ring, ring[:1]]) if feature.closed else ring for ring in feature.rings]
    return [to_degrees(ring, origin).round(8).tolist() for ring in rings]
