"""KML and KMZ. No link leads out of the file, and no entity is expanded."""

import posixpath
import re
from collections.abc import Iterator, Sequence
from urllib.parse import unquote
from xml.etree.ElementTree import Element

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.decoding import to_text
from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.base.projections import WGS84
from pvdesigner.base.xml_tree import parse_xml
from pvdesigner.files.archives import Archive
from pvdesigner.files.outlines.shapes import Collector, ShapeFile, Stated, described

_SKIPPED = ("groundoverlay", "screenoverlay", "photooverlay", "model", "networklink", "update")


def read_kml(name: str, text: str) -> ShapeFile:
    root = _parse(name, text)
    return _shapes(name, [root], has_outer_link=bool(_links(root)))


def read_kmz(archive: Archive) -> ShapeFile:
    """Read ``doc.kml``, or else the first KML file, and those in the archive that it links to."""
    members = [min(archive.ending_in(".kml"), key=lambda name: name.lower() != "doc.kml")]
    seen, roots, has_outer_link = set(members), [], False
    for member in members:  # The list grows as links are found.
        content = archive.read(member) or b""
        text = to_text(content)
        roots.append(_parse(archive.name, text))
        for link in _links(roots[-1]):
            target = archive.find(posixpath.join(posixpath.dirname(member), link))
            if target is None or not target.lower().endswith(".kml"):
                has_outer_link = True
            elif target not in seen:
                seen.add(target)
                members.append(target)
    return _shapes(archive.name, roots, has_outer_link=has_outer_link)


def _links(root: Element) -> list[str]:
    addresses = (link.findtext(".//href") or "" for link in root.iter("networklink"))
    return [unquote(address.strip().partition("#")[0]) for address in addresses]


def _shapes(name: str, roots: Sequence[Element], *, has_outer_link: bool) -> ShapeFile:
    found = Collector(name)
    placemarks = (it for root in roots for it in _placemarks(root, ""))
    for number, (placemark, folder) in enumerate(placemarks, 1):
        title = (placemark.findtext("name") or "").strip() or f"Shape {number}"
        data = {it.get("name", ""): it.findtext("value") for it in placemark.iter("data")}
        data |= {it.get("name", ""): it.text for it in placemark.iter("simpledata")}
        for geometry in _geometries(placemark):
            rings = [_points(found, title, it) for it in _boundaries(geometry)]
            if not rings:
                continue
            details = described(data)
            mode = (geometry.findtext("altitudemode") or "").strip().lower()
            if mode == "relativetoground" and (top := rings[0][:, 2].max(initial=0)) > 0:
                details["sizes_m"].setdefault("height_m", float(top))
            plane, closed = [ring[:, :2] for ring in rings], geometry.tag != "linestring"
            found.add(title, plane, closed=closed, layer=folder, feature=number, **details)
    fact = f"{name} links to another file, which is not opened."
    link = Notice("link-not-followed", fact, "Import that one for its shapes.")
    return found.finish(Stated(crs=WGS84, is_map=True), [link] if has_outer_link else [])


def _parse(name: str, text: str) -> Element:
    root = parse_xml(name, text)
    if root.tag not in ("kml", "document", "folder", "placemark"):
        raise InputError(
            f"{name} is XML of the kind <{root.tag[:30]}>, not KML. Export it as KML or GeoJSON."
        )
    return root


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
