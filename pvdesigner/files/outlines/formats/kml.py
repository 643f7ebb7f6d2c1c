"""KML and KMZ. No link is followed and no entity is expanded."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.files.outlines.shapes import (
    DEGREES,
    MAX_NESTING,
    Collector,
    ShapeFile,
    refuse_beyond_degrees,
    stated,
)

MAX_UNPACKED_BYTES = 50_000_000
_MAX_ELEMENTS = 2_000_000
_SKIPPED = ("groundoverlay", "screenoverlay", "photooverlay", "model", "networklink", "update")


def unpack_kmz(name: str, archive: bytes) -> bytes:
    """Return ``doc.kml``, or else the archive's first KML file."""
    try:
        with zipfile.ZipFile(io.BytesIO(archive)) as kmz:
            members = [it for it in kmz.infolist() if it.filename.lower().endswith(".kml")]
            if not members:
                raise InputError(
                    f"{name} is an archive or a workbook with no KML file in it. Save the outline "
                    "as GeoJSON, KML, DXF or CSV."
                )
            member = min(members, key=lambda it: it.filename.lower() != "doc.kml")
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise NotImplementedError  # The other methods unpack without a limit.
            with kmz.open(member) as stream:
                content = stream.read(MAX_UNPACKED_BYTES + 1)
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        raise InputError(
            f"{name} is damaged, locked or packed in an unusual way. Save it again as KML."
        ) from None
    if len(content) > MAX_UNPACKED_BYTES:
        raise InputError(
            f"{name} unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**6} MB. Save only "
            "the site's folder."
        )
    return content


def read_kml(name: str, text: str) -> ShapeFile:
    root = _parse(name, text)
    if root.tag not in ("kml", "document", "folder", "placemark"):
        raise InputError(
            f"{name} is XML of the kind <{root.tag[:30]}>, not KML. Export it as KML or GeoJSON."
        )
    found = Collector(name)
    for number, (placemark, folder) in enumerate(_placemarks(root, ""), 1):
        title = (placemark.findtext("name") or "").strip() or f"Shape {number}"
        data = {it.get("name", ""): it.findtext("value") for it in placemark.iter("data")}
        data |= {it.get("name", ""): it.text for it in placemark.iter("simpledata")}
        for geometry in _geometries(placemark):
            rings = [_points(found, title, it) for it in _boundaries(geometry)]
            if not rings:
                continue
            details = stated(data)
            mode = (geometry.findtext("altitudemode") or "").strip().lower()
            if mode == "relativetoground" and (top := rings[0][:, 2].max(initial=0)) > 0:
                details["sizes_m"].setdefault("height_m", float(top))
            plane, closed = [ring[:, :2] for ring in rings], geometry.tag != "linestring"
            found.add(title, plane, closed=closed, layer=folder, feature=number, **details)
    link = f"{name} links to another file, which is not opened. Import that one for its shapes."
    notes = [link] * (root.find(".//networklink") is not None)
    return refuse_beyond_degrees(found.finish(DEGREES, notes=notes))


def _parse(name: str, text: str) -> Element:
    """Return the tree, with tags in lower case and without their namespace's prefix."""
    builder, parser = TreeBuilder(), expat.ParserCreate()
    depth = elements = 0

    def refuse(reason: str) -> InputError:
        return InputError(f"{name}, line {parser.CurrentLineNumber + blank_lines}: {reason}")

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth, elements
        depth, elements = depth + 1, elements + 1
        if depth > 2 * MAX_NESTING or elements > _MAX_ELEMENTS:
            raise refuse(
                f"the limits are {_MAX_ELEMENTS:,} elements, nested {2 * MAX_NESTING} deep. Save "
                "only the site's folder."
            )
        builder.start(tag.rpartition(":")[2].lower(), attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag.rpartition(":")[2].lower())

    def doctype(*_: Any) -> None:
        raise refuse("it has a DOCTYPE, which KML never needs and is not safe to read. Remove it.")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = builder.data, doctype
    parser.buffer_text = True
    body = text.lstrip()
    blank_lines = text.count("\n", 0, len(text) - len(body))
    try:
        parser.Parse(body, True)
    except expat.ExpatError as error:
        reason = expat.ErrorString(error.code)
        raise refuse(f"this is not valid XML ({reason}). Export the file again.") from None
    return builder.close()


def _placemarks(element: Element, folder: str) -> Iterator[tuple[Element, str]]:
    if element.tag == "placemark":
        yield element, folder
    elif element.tag not in _SKIPPED:
        if element.tag == "folder":
            folder = (element.findtext("name") or "").strip() or folder
        for child in element:
            yield from _placemarks(child, folder)


def _geometries(element: Element) -> Iterator[Element]:
    for child in element:
        if child.tag == "multigeometry":
            yield from _geometries(child)
        elif child.tag in ("polygon", "linestring", "linearring"):
            yield child


def _boundaries(geometry: Element) -> list[Element]:
    if geometry.tag != "polygon":
        return geometry.findall("coordinates")[:1]
    outer = geometry.findall("outerboundaryis//coordinates")[:1]
    return outer and outer + geometry.findall("innerboundaryis//coordinates")


def _points(found: Collector, title: str, coordinates: Element) -> Array:
    """Return rows of longitude, latitude and altitude."""
    tuples = re.sub(" ?, ?", ",", " ".join((coordinates.text or "").split())).split()
    found.count(len(tuples))
    points = np.zeros((len(tuples), 3))
    for row, written in enumerate(tuples):
        try:
            numbers = [float(part) for part in written.rstrip(",").split(",")]
        except ValueError:
            numbers = []
        if len(numbers) not in (2, 3) or not all(abs(number) < 1e12 for number in numbers):
            raise found.error(
                f"“{title[:60]}”, vertex {row + 1}",
                f"“{written[:40]}” is not longitude,latitude or longitude,latitude,altitude. Use "
                "decimal points, and a space between vertices.",
            )
        points[row, : len(numbers)] = numbers
    return points
