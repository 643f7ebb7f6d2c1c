"""``--plot``: replace the project's outline, with options for the dialog's questions."""

import os
from collections.abc import Sequence
from typing import Any

from pvdesigner.base.errors import InputError
from pvdesigner.base.tables import parse_number
from pvdesigner.files.outlines.placing import Use, place, proposed_roles
from pvdesigner.files.outlines.reading import settled_shapes
from pvdesigner.files.outlines.shapes import DEGREES, Shape, ShapeFile
from pvdesigner.land.polygon.from_rectangle import widest_setback_m
from pvdesigner.project.model import Project
from pvdesigner.project.polygon import PolygonPlot

_MOST_NAMED = 8


def read_plot(
    project: Project,
    path: str | os.PathLike[str],
    plot_shape: str | None = None,
    plot_unit: str | None = None,
    plot_bearing: float | str | None = None,
) -> tuple[dict[str, Any], list[str]]:
    file = settled_shapes(path, plot_unit)
    roles = proposed_roles(file)
    if plot_shape is not None:
        chosen = _named(file, str(plot_shape))
    elif not (
        chosen := [shape for shape, role in roles.items() if role == "plot" and shape.closed]
    ):
        count = sum(shape.closed for shape in file.shapes)
        raise InputError(f"{file.name} has {count or 'no'} closed outlines. {_choices(file)}")
    placed = place(project, file, dict.fromkeys(chosen, Use("plot")), _bearing(file, plot_bearing))
    notes = [*file.notes, *placed.notes]
    notes += [f"“{it.label}” is an open line, and was closed." for it in chosen if not it.closed]
    if file.grid_north and plot_bearing is None:
        notes.append(
            f"The y axis of {file.name} is taken as true north, from which a map grid may differ "
            "by some degrees. Give its bearing with --plot-bearing."
        )
    plot = project.plot
    if not isinstance(plot, PolygonPlot):
        placed.keys["plot.setback_m"] = setback_m = widest_setback_m(plot)
        if setback_m:
            notes.append(
                f"The rectangle's widest setback, {setback_m:g} m, applies along the whole outline "
                "unless you set plot.setback_m."
            )
        if plot.slope_deg:
            notes.append("A polygon plot is level, so the ground slope is dropped.")
    if isinstance(plot, PolygonPlot) and (plot.keep_outs or plot.obstacles):
        if placed.moved:
            notes.append(
                "The project's keep-outs and obstacles keep their x and y, which now count from a "
                "corner of the new outline. Check their places."
            )
    elif set(roles.values()) - {"plot"}:
        notes.append(
            f"Only the outline is taken from {file.name}. To take its keep-outs and obstacles too, "
            "import it in the window."
        )
    return placed.keys, notes


def _named(file: ShapeFile, wanted: str) -> list[Shape]:
    """Return the shapes of a name or a layer, or of several with commas between them."""
    if found := _matching(file.shapes, wanted):
        return found
    for word in wanted.split(","):
        if not (more := _matching(file.shapes, word)):
            raise InputError(f"{file.name} has no shape “{word.strip()[:60]}”. {_choices(file)}")
        found += more
    return found


def _matching(shapes: Sequence[Shape], word: str) -> list[Shape]:
    word = " ".join(word.split())
    for spelling in (str, str.casefold):
        for key in ("label", "name", "layer"):
            if found := [it for it in shapes if spelling(getattr(it, key)) == spelling(word)]:
                return ([it for it in found if it.closed] or found) if word else []
    return []


def _choices(file: ShapeFile) -> str:
    shapes = [shape for shape in file.shapes if shape.closed] or file.shapes
    names = [
        f"“{it.label}” ({f'{file.area_m2(it):,.0f} m²' if it.closed else 'an open line'})"
        for it in shapes[:_MOST_NAMED]
    ]
    more = " “pvdesigner shapes” lists them all." * (len(shapes) > _MOST_NAMED)
    return f"Name the plot with --plot-shape: {', '.join(names)}.{more}"


def _bearing(file: ShapeFile, given: float | str | None) -> float:
    if given is None:
        return 0.0
    if file.unit == DEGREES:
        raise InputError(f"{file.name} is a map, so it knows true north. Leave out --plot-bearing.")
    try:
        return parse_number(str(given), ".")
    except ValueError as error:
        raise InputError(f"--plot-bearing: {error}. Give a compass bearing in degrees.") from None
