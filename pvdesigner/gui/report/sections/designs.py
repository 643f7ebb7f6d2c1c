"""The chosen designs: on the front, side by side, and drawn."""

from collections.abc import Iterator
from dataclasses import replace

from pvdesigner.base.arrays import take
from pvdesigner.base.variables import Role
from pvdesigner.gui.drawings.space.scenes import SpaceScenes
from pvdesigner.gui.layout import wording
from pvdesigner.gui.report import charts, drawings, typeset
from pvdesigner.gui.report.findings import MOST_IN_DETAIL, Findings
from pvdesigner.gui.report.fitting import Extra, if_room
from pvdesigner.gui.report.pages import Strip
from pvdesigner.gui.report.sections.money import RETURNS
from pvdesigner.gui.report.tables import one_a_row, shortened, side_by_side, spelled, with_note
from pvdesigner.gui.report.texts import text
from pvdesigner.gui.report.typeset import SMALL, kept, paragraph, space, subheading
from pvdesigner.gui.widgets.text import number
from pvdesigner.mountings.drawing.shapes import Drawing
from pvdesigner.simulation.battery import SIZE
from pvdesigner.simulation.edits import EDITS, read_edits
from pvdesigner.studies.layout.advice.choosing import in_sentence
from pvdesigner.studies.layout.quantities import UNCERTAINTY, WIRING
from pvdesigner.studies.layout.search import pareto
from pvdesigner.studies.layout.study import as_built

_MOST_LISTED, _ALWAYS_LISTED = 200, 12
_LEADING = (*wording.HEADLINE, "energy_mwh", "p90_mwh", "cost")
_ELSEWHERE = {
    *(quantity.name for quantity in WIRING + UNCERTAINTY),
    *RETURNS,
    "income_per_year",
    *("offset", "max_shade_pct"),  # They steer the search, and the plan shows what comes of them.
}
_SIDE_HEIGHT, _SPACE_HEIGHT, _PLAN_HEIGHT = 145.0, 245.0, 205.0


def compared(findings: Findings) -> Iterator[Strip]:
    yield from _front(findings)
    yield from typeset.bullets(findings.beaten[1:_ALWAYS_LISTED]) if findings.beaten[1:] else ()
    yield from _results(findings)
    if rest := [n for n in range(len(findings.choices)) if n not in findings.detailed]:
        yield from subheading("Further chosen designs")
        yield from kept(paragraph(text("designs.further", count=MOST_IN_DETAIL)))
        few, others = rest[:_ALWAYS_LISTED], rest[_ALWAYS_LISTED:]
        note = text("room.chosen", count=len(others)) if others else ""
        shorter = with_note(_listed(findings, few), note)
        yield from if_room(Extra.ALL_CHOSEN, _listed(findings, rest), shorter)


def _listed(findings: Findings, indices: list[int]) -> list[Strip]:
    labels = [shortened(findings.labels[index], 32) for index in indices]
    return one_a_row(findings.study, take(findings.scored, indices), labels)


def _front(findings: Findings) -> Iterator[Strip]:
    study = findings.study
    first, second = (in_sentence(objective.label) for objective in study.objectives)
    yield from kept(paragraph(text("front.meaning", first=first, second=second)))
    # Either height leaves room on the page for the table of the chosen designs.
    height = 240 if study.project.model.has_modules else 380
    yield replace(charts.front_chart(findings, height), keep=False)
    yield space(6)


def _results(findings: Findings) -> list[Strip]:
    study, scored = findings.study, take(findings.scored, findings.detailed)
    shown = [it for it in wording.listed(study, scored) if it.name not in _ELSEWHERE]
    leading = [study.quantities[name] for name in dict.fromkeys(_LEADING) if name in scored]
    names = [shortened(findings.names[index]) for index in findings.detailed]
    lines = {"Name" if findings.subject.choices else "Chosen for": names} if any(names) else {}
    bold = range(len(lines), len(lines) + len(leading))
    lines |= {wording.with_unit(it): spelled(it, scored[it.name]) for it in (*leading, *shown)}
    lines["Keeps every limit"] = wording.keeps_limits(scored)
    note = text(f"{study.project.model.kind}.table_note", prices=wording.prices(study.project))
    return with_note(side_by_side(findings.heads, lines, bold), note)


def drawn(findings: Findings) -> Iterator[Strip]:
    """The recommended design's plan is on the first page."""
    sun, first = findings.sun, findings.recommended
    yield from kept(paragraph(text("designs.side", **vars(sun)), SMALL))
    yield from (*_heading(findings, first), *space_view(findings, _SPACE_HEIGHT))
    yield from (_side(findings, first), space(6))
    for index in findings.detailed:
        if index != first:
            yield from _heading(findings, index)
            brief = paragraph(in_brief(findings, index), SMALL)
            view = replace(plan(findings, index, _PLAN_HEIGHT), keep=False)
            yield from if_room(Extra.OTHER_PLANS, [*kept(brief), view, space(4)], brief)
            yield from if_room(Extra.OTHER_SIDES, [_side(findings, index)])


def space_view(findings: Findings, height: float) -> list[Strip]:
    """The recommended design in 3-D."""
    path, stop = drawings.spring_afternoon(findings.study.weather)
    view = SpaceScenes(findings.scenes[findings.recommended]).at(path, stop)
    caption = text("designs.space", date=path.date, clock=path.clock(stop))
    return [drawings.space_figure(view, height), space(4, keep=True), *paragraph(caption, SMALL)]


def _heading(findings: Findings, index: int) -> list[Strip]:
    faults = findings.breaches(index)
    box = typeset.warning_box(faults) if faults else []
    return [*subheading(shortened(findings.labels[index], 160)), *kept(box)]


def _side(findings: Findings, index: int) -> Strip:
    view = findings.scenes[index].side(*findings.sun.angles)
    return replace(drawings.side_figure(view, _SIDE_HEIGHT), keep=False)


def plan(findings: Findings, index: int, height: float) -> Strip:
    return drawings.plan_figure(findings.plans[index], height)


def plan_caption(findings: Findings, index: int) -> list[Strip]:
    if isinstance(view := findings.plans[index], Drawing):
        lengths = dict.fromkeys(number(it, 2, "m") for it in drawings.row_lengths_m(view))
        more = text("designs.rows", length=" to ".join(lengths))
    else:
        more = text("polygon.plan")
    caption = text("designs.plan", date=findings.sun.date)
    return [space(4, keep=True), *paragraph(f"{caption} {more}", SMALL)]


def in_brief(findings: Findings, index: int) -> str:
    """Say in a sentence what would be built."""
    study, values = findings.members[index], findings.values(index)
    angles = [variable.name for variable in study.variables if variable.unit == "°"]
    counted = {v.name: as_built(study, v).name for v in study.variables if v.role is Role.ROWS}
    values |= {name: values[built] for name, built in counted.items()}
    sized = (*angles, "pitch_m", "ground_coverage_ratio", "built_dc_ac_ratio")
    names = ("modules", *counted, *sized)
    counts = []
    on_faces = (it for name, it in study.quantities.items() if name.startswith("modules_on_"))
    sizes = [
        f"{wording.value(it, values)} {it.label.removeprefix('Modules ')}"
        for it in on_faces
        if values.get(it.name)
    ]
    for about in (study.quantities[name] for name in names if name in values):
        label, value = in_sentence(about.label), wording.value(about, values)
        if about.name not in sized:
            counts.append(f"{value} {label.removesuffix('s') if value == '1' else label}")
        else:
            sizes.append(f"{label} {value}")
    if values.get(SIZE):
        sizes.append(f"with a battery of {wording.value(study.quantities[SIZE], values)}")
    if changes := len(read_edits(values.get(EDITS) or "")):
        sizes.append(f"with {changes:,} {'change' if changes == 1 else 'changes'} by hand")
    return f"{study.project.mounting.label}, {' in '.join(counts)}: {', '.join(sizes)}."


def whole_front(findings: Findings) -> Iterator[Strip]:
    study, count = findings.study, len(findings.front["feasible"])
    listed = pareto.thinned(study.objective_values(findings.front), _MOST_LISTED)
    key = "front.all" if count <= _MOST_LISTED else "front.some"
    yield from kept(paragraph(text(key, count=number(count, 0), listed=len(listed))))
    if any(wording.label(objective) != objective.label for objective in study.objectives):
        yield from kept(
            paragraph(text("front.prices", prices=wording.prices(study.project)), SMALL)
        )
    designs, places = take(findings.front, listed), [str(n + 1) for n in listed]
    if names := wording.alternatives(study, designs):
        places = [f"{n} {shortened(name, 24)}" for n, name in zip(places, names, strict=True)]
    yield from one_a_row(study, designs, places, "Place")
