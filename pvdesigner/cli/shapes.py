"""``pvdesigner shapes``: list the outlines in a map or a drawing."""

import argparse
from typing import Any

from pvdesigner.base.errors import InputError
from pvdesigner.cli.output import add_output_arguments, emit, emit_json, warn
from pvdesigner.files.outlines.option import settled_shapes
from pvdesigner.files.outlines.shapes import Shape, ShapeFile
from pvdesigner.files.outlines.units import UNITS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        help="GeoJSON, KML, KMZ, a shapefile, GeoPackage, DXF or a table of corners",
    )
    parser.add_argument(
        "--plot-unit", metavar="UNIT", help=f"the unit of a drawing: {', '.join(UNITS)}"
    )
    parser.add_argument(
        "--plot-crs", metavar="CODE", help="the map projection that the file lacks, as EPSG:25832"
    )
    add_output_arguments(parser, as_json=True)


def run(arguments: argparse.Namespace) -> None:
    file = settled_shapes(arguments.file, arguments.plot_unit, arguments.plot_crs)
    faults = {shape: fault for shape in file.shapes if (fault := file.fault(shape))}
    outlines = [_describe(file, it) for it in file.shapes if it.closed and it not in faults]
    if faults and not outlines:
        raise InputError(next(iter(faults.values())))
    lines = [_describe(file, shape) for shape in file.shapes if not shape.closed]
    warn([*file.notes, *faults.values()])
    if arguments.json:
        emit_json(arguments, {"shapes": outlines, "lines": lines, "unit": file.unit})
    else:
        emit(arguments, _listing([*outlines, *lines]))


def _describe(file: ShapeFile, shape: Shape) -> dict[str, Any]:
    amount: dict[str, Any] = {"area_m2": file.area_m2(shape)}
    if not shape.closed:
        amount = {"length_m": file.length_m(shape), "width_m": shape.width_m}
    more = {"height_m": shape.height_m, "size_m": file.size_m(shape), "layer": shape.layer or None}
    return {"name": shape.label, **amount, **more}


def _listing(entries: list[dict[str, Any]]) -> str:
    rows = [("Name", "Area", "Size", "Height")]
    for entry in entries:
        area = f"{entry['area_m2']:,.1f} m²" if "area_m2" in entry else "open line"
        if entry.get("width_m"):
            area = f"line, {entry['width_m']:g} m wide"
        height = "" if entry["height_m"] is None else f"{entry['height_m']:g} m"
        rows.append((entry["name"], area, "{:,.2f} m × {:,.2f} m".format(*entry["size_m"]), height))
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return "\n".join(
        "  ".join([name.ljust(first), *map(str.rjust, cells, widths)]).rstrip()
        for name, *cells in rows
    )
