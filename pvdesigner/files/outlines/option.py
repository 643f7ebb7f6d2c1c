"""``--plot``: replace the project's outline, with options for the dialog's questions."""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.base.tables import parse_number
from pvdesigner.files.outlines.placing import PlacedOutlines, Use, place, proposed_roles
from pvdesigner.files.outlines.reading import read_shapes
from pvdesigner.files.outlines.shapes import DEGREES, Shape, ShapeFile
from pvdesigner.project.from_rectangle import on_slope, widest_setback_m
from pvdesigner.project.model import Project
from pvdesigner.project.polygon import Part, PolygonPlot

_MOST_NAMED = 8
_SAME_OUTLINE = 0.95
"""The share of their joint area that two outlines of one site have in common."""
_GIVE_PROJECTION = "Give the projection's EPSG code with --plot-crs, such as --plot-crs EPSG:25832."
_OR_BEARING = "If it is in none, give the compass bearing of its y axis with --plot-bearing."


def read_plot(
    project: Project,
    path: str | os.PathLike[str],
    plot_shape: str | None = None,
    plot_unit: str | None = None,
    plot_bearing: float | str | None = None,
    plot_crs: str | int | None = None,
) -> tuple[dict[str, Any], list[Notice]]:
    file = settled_shapes(path, plot_unit, plot_crs, has_bearing=plot_bearing is not None)
    # A user who had to supply the unit has already said that the numbers are plain lengths.
    if file.grid_doubt and file.stated.unit and not file.stated.is_plan:
        raise InputError(f"{file.grid_doubt} {_GIVE_PROJECTION} {_OR_BEARING}")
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
    for line in (shape for shape in chosen if not shape.closed):
        notes.append(Notice("line-closed", f"“{line.label}” is an open line, and was closed."))
    plot = project.plot
    if not isinstance(plot, PolygonPlot):
        placed.keys["plot.setback_m"] = setback_m = widest_setback_m(plot)
        if setback_m:
            fact = (
                f"The rectangle's widest setback, {setback_m:g} m, applies along the whole outline."
            )
            notes.append(Notice("setback-kept", fact, "To change it, set plot.setback_m."))
        if plot.slope_deg:
            parts = [Part.model_validate(part) for part in placed.keys["plot.parts"]]
            placed.keys["plot.parts"] = on_slope(project, parts)
            notes.append(Notice("slope-kept", "The outline slopes as the rectangle did."))
    elif (plot.keep_outs or plot.obstacles) and _is_another_site(plot, placed):
        placed.keys.update({"plot.keep_outs": (), "plot.obstacles": ()})
        fact = "The keep-outs and obstacles of the old outline are removed with it."
        notes.append(Notice("obstacles-dropped", fact, "Add those of the new site."))
    if set(roles.values()) - {"plot"}:
        remedy = "To take its keep-outs and obstacles too, import it in the window."
        notes.append(Notice("only-outline", f"Only the outline is taken from {file.name}.", remedy))
    return placed.keys, notes


def _is_another_site(plot: PolygonPlot, placed: PlacedOutlines) -> bool:
    """Obstacles stay with an outline that is only corrected, or if the project had none yet."""
    import shapely

    if placed.moved or plot.parts == PolygonPlot().parts:
        return placed.moved
    outlines = (
        [it.outline for it in plot.parts],
        [it["outline"] for it in placed.keys["plot.parts"]],
    )
    old, new = (
        shapely.union_all(shapely.make_valid(list(map(shapely.Polygon, it)))) for it in outlines
    )
    return bool(old.intersection(new).area < _SAME_OUTLINE * old.union(new).area)


def settled_shapes(
    path: str | os.PathLike[str],
    unit: str | None,
    crs: str | int | None,
    *,
    has_bearing: bool = False,
) -> ShapeFile:
    """Read as a command does, which cannot ask for the unit or the projection and must be told."""
    file = read_shapes(path, unit, None if crs is None else str(crs))
    if has_bearing:
        file = replace(file, grid_doubt="")
    if file.grid_doubt and (file.stated.is_map or file.doubt):
        local = "" if file.stated.is_map else " If it is in none, give its unit with --plot-unit."
        raise InputError(f"{file.grid_doubt} {_GIVE_PROJECTION}{local}")
    notes = list(file.notes)
    if file.grid_doubt:
        notes.append(Notice("grid-north", file.grid_doubt, f"{_GIVE_PROJECTION} {_OR_BEARING}"))
    if file.doubt or (unit is None and file.unit not in ("m", DEGREES)):
        largest = max(file.shapes, key=lambda shape: (shape.closed, max(file.size_m(shape))))
        width, depth = file.size_m(largest)
        if file.doubt:
            raise InputError(
                f"{file.doubt} “{largest.label}” measures {width:,.5g} by {depth:,.5g} of its "
                "units. Give the unit with --plot-unit, such as --plot-unit m."
            )
        fact = (
            f"{file.name} gives its unit as {file.unit}, so “{largest.label}” measures "
            f"{width:,.4g} m by {depth:,.4g} m."
        )
        notes.append(Notice("drawing-unit", fact, "If that is wrong, give --plot-unit."))
    return replace(file, notes=tuple(notes))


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
    more = " “pvdesigner shapes” lists them all." if len(shapes) > _MOST_NAMED else ""
    return f"Name the plot with --plot-shape: {', '.join(names)}.{more}"


def _bearing(file: ShapeFile, given: float | str | None) -> float | None:
    if given is None:
        return None
    if file.unit == DEGREES:
        raise InputError(f"{file.name} is a map, so it knows true north. Leave out --plot-bearing.")
    try:
        return parse_number(str(given), ".")
    except ValueError as error:
        raise InputError(f"--plot-bearing: {error}. Give a compass bearing in degrees.") from None
