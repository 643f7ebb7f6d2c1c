"""The site: its weather and far horizon, and a polygon's shapes."""

from collections.abc import Iterator

from pvdesigner.gui.report import charts
from pvdesigner.gui.report.findings import Findings
from pvdesigner.gui.report.fitting import Extra, if_room
from pvdesigner.gui.report.pages import Strip
from pvdesigner.gui.report.tables import in_columns, shortened
from pvdesigner.gui.report.texts import text
from pvdesigner.gui.report.typeset import DENSE, FINE, SMALL, PrintedTable, paragraph
from pvdesigner.gui.widgets.text import localized, number
from pvdesigner.land.terrain.extent import relief
from pvdesigner.project.model import Project
from pvdesigner.project.place import distance_km, plot_place
from pvdesigner.project.polygon import KeepOut, Obstacle, Part, Points, PolygonPlot
from pvdesigner.weather.summary import summarise

_MOST_SHAPES = 12
_MOST_CORNERS = 12


def site(findings: Findings) -> Iterator[Strip]:
    project, weather = findings.study.project, findings.study.weather
    summary, hills = summarise(weather), project.horizon
    facts = in_columns(summary.facts(number), 2)
    yield from PrintedTable((1.1, 2.2, 1.6, 1.2), "<<<<", style=DENSE).strips(facts)
    if place := plot_place(project):
        distance = number(distance_km(place, weather.location), 1, "km")
        yield from paragraph(text("site.plot", place=place.coordinates, distance=distance), SMALL)
    if project.has_terrain:
        source = (
            f" Its heights come from {project.terrain.source}." if project.terrain.source else ""
        )
        yield from paragraph(localized(relief(project)) + source, SMALL)
    months = [charts.irradiation_chart(summary, 180), *paragraph(text("site.caption"), SMALL)]
    yield from if_room(Extra.WEATHER_CHARTS, months)
    if not hills.is_level:
        chart = charts.horizon_chart(hills, weather.location.latitude_deg, 190)
        source = f" Source: {hills.note.rstrip('.')}." if hills.note else ""
        counted = "counted" if project.far_horizon else "ignored"
        caption = paragraph(text(f"horizon.{counted}") + source, SMALL)
        in_words = paragraph(text(f"room.horizon_{counted}") + source, SMALL)
        yield from if_room(Extra.WEATHER_CHARTS, [chart, *caption], in_words)


def shapes(project: Project) -> Iterator[Strip]:
    """List a polygon's outlines, keep-outs and obstacles."""
    if not isinstance(plot := project.plot, PolygonPlot):
        return
    rows = []
    for place, part in enumerate(plot.parts, 1):
        name = shortened(part.name, 60) or f"Outline {place}"
        rows.append((name, _pose(part), _corners(part.outline)))
        rows += [(f"{name}, hole {n}", "", _corners(it)) for n, it in enumerate(part.holes, 1)]
    for noun, group in (("Keep-out", plot.keep_outs), ("Obstacle", plot.obstacles)):
        for place, shape in enumerate(group, 1):
            name = f"{noun} {place}" + f": {shortened(shape.name, 60)}" * bool(shape.name)
            points = (shape.centre,) if shape.centre else shape.points
            rows.append((name, _sizes(shape), _corners(points)))
    head = ("Shape", "Sizes", "Points, in metres east and north")
    table = PrintedTable((22, 28, 50), "<<<", head, FINE).strips(rows[:_MOST_SHAPES])
    if len(rows) > _MOST_SHAPES:
        table += paragraph(text("polygon.more", count=len(rows) - _MOST_SHAPES), SMALL)
    yield from if_room(Extra.SHAPES, table, paragraph(text("room.shapes"), SMALL))


def _pose(part: Part) -> str:
    pitch = f", pitch {part.tilt_deg:g}° toward {part.azimuth_deg:.4g}°" if part.tilt_deg else ""
    return f"height {round(part.height_m, 2):g} m{pitch}" if part.is_raised else ""


def _sizes(shape: KeepOut) -> str:
    sizes = {
        "height": shape.height_m if isinstance(shape, Obstacle) else 0,
        "radius": shape.radius_m,
        "width": shape.width_m,
        "margin": shape.margin_m,
    }
    return ", ".join(f"{name}\xa0{size:g}\xa0m" for name, size in sizes.items() if size)


def _corners(points: Points) -> str:
    listed = [f"({round(x, 2) + 0:g},\xa0{round(y, 2) + 0:g})" for x, y in points[:_MOST_CORNERS]]
    more = len(points) - len(listed)
    return " ".join(listed) + f" and {more:,} more" * bool(more)
