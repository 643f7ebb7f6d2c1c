"""GeoJSON (RFC 7946), and the ``crs`` member of its 2008 form."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.files.outlines.shapes import MAX_NESTING, Collector, ShapeFile, Stated


def parse_json(name: str, text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{name}, line {error.lineno}, column {error.colno}: this is not valid JSON "
            f"({error.msg}). Export the file again."
        ) from None
    except (RecursionError, ValueError):
        raise InputError(f"{name} is nested too deeply, or has an endless number.") from None


def read_geojson(name: str, text: str) -> ShapeFile:
    root = parse_json(name, text)
    if isinstance(root, dict) and "outputs" in root:
        raise InputError(f"{name} is a PVGIS file. Import it as a horizon or as weather.")
    found = Collector(name)
    for number, feature in enumerate(_features(found, root), 1):
        properties = feature.get("properties")
        properties = properties if isinstance(properties, dict) else {}
        title, details = found.feature(properties, number)
        for rings, closed in _geometry(found, f"“{title[:60]}”", feature.get("geometry"), 0):
            found.add(title, rings, closed=closed, **details)
    return found.finish(Stated(crs=_system(root), is_map=True))


def _features(found: Collector, root: Any) -> Iterator[dict[str, Any]]:
    if isinstance(root, dict) and _kind(root) != "featurecollection":
        members = [root]
    else:
        members = root.get("features", []) if isinstance(root, dict) else root
    if not isinstance(members, list) or not all(_kind(member) for member in members):
        raise InputError(
            f"{found.file_name} is JSON but not GeoJSON: a feature or its “type” is missing. "
            "Export it as GeoJSON."
        )
    found.count(0, len(members))
    return (it if _kind(it) == "feature" else {"geometry": it} for it in members)


def _kind(member: Any) -> str:
    return str(member.get("type", "")).lower() if isinstance(member, dict) else ""


def _geometry(
    found: Collector, place: str, geometry: Any, depth: int
) -> Iterator[tuple[list[Array], bool]]:
    """Yield the rings of each polygon or line, and whether it is closed."""
    kind = _kind(geometry)
    if geometry is None or kind in ("point", "multipoint"):
        return
    if kind == "geometrycollection":
        if depth >= MAX_NESTING:
            raise found.error(place, f"collections are nested over {MAX_NESTING} deep.")
        for member in _list(found, place, geometry.get("geometries")):
            yield from _geometry(found, place, member, depth + 1)
        return
    if kind.removeprefix("multi") not in ("polygon", "linestring"):
        raise found.error(place, f"“{kind[:30]}” is no kind of GeoJSON geometry. Use a Polygon.")
    coordinates = _list(found, place, geometry.get("coordinates"))
    closed = kind.endswith("polygon")
    for part in coordinates if kind.startswith("multi") else [coordinates]:
        if rings := _list(found, place, part) if closed else [part]:
            yield [_points(found, place, ring) for ring in rings], closed


def _list(found: Collector, place: str, given: Any) -> list[Any]:
    if not isinstance(given, list):
        raise found.error(place, "a list of coordinates is missing. Check the brackets.")
    return given


def _points(found: Collector, place: str, ring: Any) -> Array:
    found.count(len(_list(found, place, ring)))
    for number, point in enumerate(ring, 1):
        pair = point[:2] if isinstance(point, list) else ()
        if len(pair) < 2 or not all(type(it) in (int, float) and abs(it) < 1e12 for it in pair):
            raise found.error(
                f"{place}, vertex {number}",
                f"{str(point)[:40]} is not [longitude, latitude]. Check the numbers and brackets.",
            )
    return np.array([point[:2] for point in ring], dtype=float).reshape(-1, 2)


def _system(root: Any) -> str:
    """Return the name of the coordinate system, or nothing if the file names none."""
    crs = root.get("crs") if isinstance(root, dict) else None
    if isinstance(crs, dict) and isinstance(about := crs.get("properties"), dict):
        return str(about.get("name") or about.get("code") or "a linked system")
    return str(crs or "")
