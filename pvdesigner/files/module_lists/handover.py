"""The layers of the DXF that an installer builds from: tables, strings, inverters, roads, notes."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.files.module_lists.entities import Polyline
from pvdesigner.files.module_lists.features import one_line
from pvdesigner.files.outlines.placing import drawing_frame
from pvdesigner.files.outlines.units import UNITS, DrawingFrame
from pvdesigner.project.model import Project
from pvdesigner.project.place import plot_place
from pvdesigner.simulation.modules import Modules
from pvdesigner.simulation.wiring.cables import lay_cables
from pvdesigner.simulation.wiring.plan import StringPlan
from pvdesigner.simulation.wiring.routes import along_rows, row_frame
from pvdesigner.simulation.wiring.tables import TableList, list_tables

_LAYERS = {"TABLES": 8, "STRINGS": 1, "INVERTERS": 6, "ROADS": 34, "NOTES": 7}
"""With their colours in AutoCAD's index, of which 7 is black on white and white on black."""
_INVERTER_COLOURS = (1, 94, 30, 202, 12, 134)
_LINES_ACROSS = 90
"""The notes' letters are this many times smaller than the site."""
_ARROW = np.array([(0, 0), (0.9, -0.7), (0, 3.5), (-0.9, -0.7)])
_SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])


class Sheet:
    """Draws in the plan's metres, on a drawing that has its own coordinates and unit."""

    def __init__(self, space: Any, frame: DrawingFrame) -> None:
        self._space, self._frame, self._metres = space, frame, UNITS[frame.unit].metres
        self.lines: list[Polyline] = []
        """They are too many for ezdxf, so whoever writes the drawing adds them."""
        for layer, colour in _LAYERS.items():
            space.doc.layers.add(layer, color=colour)

    def at(self, points: Array) -> Any:
        return self._frame.to_drawing(np.asarray(points, float)).round(6).tolist()

    def line(self, layer: str, points: Array, **style: Any) -> None:
        self.lines.append(Polyline(layer, points, **style))

    def text(
        self,
        layer: str,
        text: str,
        point: Array,
        height_m: float,
        align: str,
        along: Array,
        **style: Any,
    ) -> None:
        from ezdxf.enums import TextEntityAlignment

        (x, y), (ahead_x, ahead_y) = self.at(np.array([point, point + along]))
        turn_deg = math.degrees(math.atan2(ahead_y - y, ahead_x - x))
        height = height_m / self._metres
        label = self._space.add_text(
            text, height=height, rotation=turn_deg, dxfattribs={"layer": layer, **style}
        )
        label.set_placement((x, y), align=TextEntityAlignment[align])

    def dimension(self, start: Array, stop: Array, offset_m: float, height_m: float) -> None:
        """Measure in metres, with the line ``offset_m`` to the left of the way to ``stop``."""
        height = height_m / self._metres
        style = {"dimtxt": height, "dimtsz": height / 3, "dimtad": 1, "dimgap": height / 3}
        style |= {"dimexo": height / 3, "dimexe": height / 3}
        text = f"{np.hypot(*(stop - start)):.2f} m"
        ends = self.at(np.array([start, stop]))
        if np.subtract(*ends[::-1]) @ (1, 1e-3) < 0:  # The text must not stand on its head.
            ends, offset_m = ends[::-1], -offset_m
        self._space.add_aligned_dim(
            *ends, offset_m / self._metres, text, "Standard", style, {"layer": "NOTES"}
        ).render()


def add_handover(
    sheet: Sheet,
    project: Project,
    modules: Modules,
    plan: StringPlan | None,
    ground: Array,
) -> Array:
    """Draw the layers around the points of the ``ground``. Return points that span the drawing."""
    tables = list_tables(modules)
    (west, south), (east, north) = ground.min(axis=0), ground.max(axis=0)
    letter_m = max(east - west, north - south) / _LINES_ACROSS
    for outline in tables.outline:
        sheet.line("TABLES", outline, closed=True)
    for road in modules.roads:
        sheet.line("ROADS", road, closed=True)
    if not project.mounting.has_rows:
        _measure_faces(sheet, modules, letter_m)
    elif len(modules):
        _measure(sheet, modules, tables, letter_m)
    if plan:
        _draw_strings(sheet, plan, letter_m)

    def beside(right: float, down: float) -> Array:
        """Return a point so many letters from the site's upper right corner."""
        return np.array([east + right * letter_m, north - down * letter_m])

    eastward, notes = np.array([1.0, 0.0]), list(_notes(project, modules, plan))
    sheet.line("NOTES", beside(7, 5.5) + letter_m * _ARROW, closed=True)
    sheet.text("NOTES", "N", beside(7, 1.5), 1.5 * letter_m, "BOTTOM_CENTER", eastward)
    for number, note in enumerate(notes):
        sheet.text("NOTES", note, beside(6, 9 + 1.8 * number), letter_m, "LEFT", eastward)
    return np.vstack([ground, beside(6 + 0.75 * max(map(len, notes)), 9 + 1.8 * len(notes))])


def _draw_strings(sheet: Sheet, plan: StringPlan, letter_m: float) -> None:
    modules = plan.modules
    side_m, along = min(modules.along_m, modules.slant_m), along_rows(modules)
    across = along[:, ::-1] * (-1, 1)
    for string, path in enumerate([] if plan.rules.micro else plan.paths()):
        colour = _INVERTER_COLOURS[plan.inverter[string] % len(_INVERTER_COLOURS)]
        first = plan.order[plan.first[string]]
        sheet.line("STRINGS", path if len(path) > 1 else path.repeat(2, axis=0), colour=colour)
        mark = path[0] + 0.1 * side_m * _SQUARE
        sheet.line("STRINGS", mark, closed=True, colour=colour)
        backwards = len(path) > 1 and (path[1] - path[0]) @ along[first] < -1e-6
        start = path[0] + 0.14 * side_m * across[first]
        align = "RIGHT" if backwards else "LEFT"
        sheet.text(
            "STRINGS", plan.label(string), start, 0.32 * side_m, align, along[first], color=colour
        )
    half_m = (0.15 if plan.rules.micro else 0.3) * side_m
    label_m = 1.2 * half_m if plan.rules.micro else max(1.2 * half_m, 0.3 * letter_m)
    box = row_frame(half_m * _SQUARE, along[0] * (1, -1))
    for number, place in enumerate(lay_cables(plan).inverters, 1):
        sheet.line("INVERTERS", place + box, closed=True)
        above = place + 1.3 * half_m * across[0]
        sheet.text("INVERTERS", f"INV {number}", above, label_m, "BOTTOM_CENTER", along[0])


def _measure(sheet: Sheet, modules: Modules, tables: TableList, letter_m: float) -> None:
    """Number the rows, and give the whole field's sides, the pitch and a road's width."""
    along = along_rows(modules)[0]
    x, y = row_frame(tables.outline, along).transpose(2, 0, 1)

    def point(x_m: float, y_m: float) -> Array:
        return row_frame(np.array([x_m, y_m]), along * (1, -1))

    left, right, near, far = x.min(), x.max(), y.min(), y.max()
    sheet.dimension(point(left, near), point(right, near), -4 * letter_m, letter_m)
    sheet.dimension(point(left, near), point(left, far), 6 * letter_m, letter_m)
    rows = [tables.row == row for row in np.unique(tables.row)]
    edges = sorted(y[row].min() for row in rows)
    small_m = min(letter_m, (far - near) / len(rows) / 2)
    for number, row in enumerate(rows, 1):
        start = point(x[row].min() - small_m / 2, y[row].mean())
        sheet.text("NOTES", f"R{number}", start, small_m, "MIDDLE_RIGHT", along)
    if len(rows) > 1:
        at = int(np.diff(edges).round(3).argmin())
        near_m, far_m = edges[at : at + 2]
        end_m = x[(y.min(axis=1) >= near_m) & (y.min(axis=1) <= far_m)].max()
        sheet.dimension(point(end_m, near_m), point(end_m, far_m), -2 * letter_m, small_m / 2)
    for road in modules.roads[:1]:
        sheet.dimension(road[0], road[1], 0, small_m / 2)


def _measure_faces(sheet: Sheet, modules: Modules, letter_m: float) -> None:
    """Give the width and the depth of the modules on each face of a roof, along its own eaves."""
    for face in np.unique(modules.face):
        its = modules.face == face
        along = along_rows(modules)[its][0]
        spots = row_frame(modules.corners[its, :, :2], along).reshape(-1, 2)
        (left, near), (right, far) = spots.min(axis=0), spots.max(axis=0)
        box = row_frame(np.array([(left, near), (right, near), (left, far)]), along * (1, -1))
        sheet.dimension(box[0], box[1], -5 * letter_m, letter_m)
        sheet.dimension(box[0], box[2], 2 * letter_m, letter_m)


def _notes(project: Project, modules: Modules, plan: StringPlan | None) -> Iterator[str]:
    module = project.module
    yield one_line(project.title)[:80]
    capacity_kwp = len(modules) * module.power_wp / 1000
    yield f"{len(modules):,} modules of {module.power_wp:,g} Wp: {capacity_kwp:,.1f} kWp"
    poses = modules.level_pose_deg
    if poses is None:
        poses = np.column_stack([modules.tilt_deg, modules.azimuth_deg])
    for face in np.unique(modules.face):
        its = modules.face == face
        tilt_deg, azimuth_deg = np.median(poses[its], axis=0)
        pose = f"tilted {tilt_deg:.1f}°, facing {azimuth_deg:.1f}°" if tilt_deg else "drawn flat"
        yield f"{its.sum():,} modules {pose}"
    if modules.level_pose_deg is not None:
        yield "Along its row, each table follows the ground."
    if plan:
        yield f"Inverters (INV): {plan.inverters:,} of {plan.size.ac_kw:,g} kW"
        if not plan.rules.micro:
            lengths = " to ".join(map(str, sorted({plan.length.min(), plan.length.max()})))
            yield f"Strings: {len(plan):,} of {lengths} modules"
            yield "A string's label is inverter.input.string"
    if project.mounting.has_rows:
        yield "Rows (R) count from the front."
    else:
        yield "Lengths are level, as seen from above."
    yield "Bearings and the arrow are by true north."
    frame = drawing_frame(project)
    if (place := plot_place(project)) and not frame.crs and not any(frame.origin):
        yield "The point (0, 0) lies, on WGS 84, at"
        yield f"latitude {place.latitude_deg:.7f}°, longitude {place.longitude_deg:.7f}°."
