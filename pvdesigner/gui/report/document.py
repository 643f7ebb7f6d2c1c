"""The report from first page to last."""

import platform
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from datetime import date
from importlib import import_module

from pvdesigner import __version__
from pvdesigner.base.interrupts import allow_interrupt
from pvdesigner.base.months import MONTHS
from pvdesigner.gui.layout.wording import prices
from pvdesigner.gui.report import charts, results, site, typeset, wiring
from pvdesigner.gui.report.findings import Findings
from pvdesigner.gui.report.inputs import inputs
from pvdesigner.gui.report.pages import WIDTH, Page, Strip, paginate, write_pdf
from pvdesigner.gui.report.shells import SHELL, shell_lines
from pvdesigner.gui.report.subject import Subject
from pvdesigner.gui.report.tables import column_title, shortened, spelled
from pvdesigner.gui.report.texts import text, texts
from pvdesigner.gui.report.typeset import SMALL, Table, kept, paragraph, space, subheading
from pvdesigner.gui.site.charts import MonthlyChart, SunChart
from pvdesigner.gui.widgets.text import number
from pvdesigner.project.alternatives import BASE, COLUMN
from pvdesigner.project.search import Search
from pvdesigner.studies.layout.search.runs import verdict_of
from pvdesigner.weather.summary import summarise

_FACTS = Table((1, 3), "<<")
_LIBRARIES = ("numpy", "numba", "pvlib", "pymoo")


def compose(subject: Subject) -> bytes:
    """Return the report as PDF. Needs an application with the light theme."""
    findings = Findings(subject)
    sections: list[tuple[str, Callable[[Findings], Iterable[Strip]]]] = [
        ("Site and weather", _site),
        ("The trade-off", results.front),
        ("Chosen designs", results.chosen_designs),
        ("Losses", results.losses),
        *[("Strings and inverters", wiring.wiring)] * subject.project.wired,
        *[("P50 to P99", wiring.exceedance)] * subject.project.uncertain,
        ("Economics", results.economics),
        ("Method and its limits", _method),
        ("Inputs", inputs),
        ("Reproducing this report", _reproduction),
        ("Designs on the front", results.front_table),
    ]
    strips: list[Strip] = []
    for place, (title, section) in enumerate(sections):
        after_drawings = section is results.losses
        strips += typeset.heading(f"{chr(ord('A') + place)}  {title}", new_page=after_drawings)
        for strip in section(findings):
            allow_interrupt()
            strips.append(strip)
    body, summary = paginate(strips), list(_summary(findings))
    # The contents take the same room whatever their numbers are.
    opening = len(paginate([*summary, *_contents(body, 0)]))
    pages = paginate([*summary, *_contents(body, opening)]) + body
    title = " ".join(subject.project.title.split()) or "Untitled"
    return write_pdf(
        pages,
        title,
        lambda page, count: typeset.footer(
            title, f"pvdesigner {__version__}  ·  Page {page} of {count}"
        ),
    )


def _summary(findings: Findings) -> Iterator[Strip]:
    study, today = findings.study, date.today()
    project, place = study.project, study.weather.location
    title = " ".join(project.title.split()) or "Untitled"
    fits = len(typeset.TITLE.wrap(title, WIDTH)) <= 2
    day = f"{today.day} {MONTHS[today.month - 1]} {today.year}"
    yield from paragraph(text("summary.kind", date=day), typeset.LEAD)
    yield from kept(paragraph(title, typeset.TITLE if fits else typeset.LONG_TITLE))
    yield from (typeset.rule(weight=2), space(14))
    if project.note.strip():
        yield from paragraph(project.note.strip())
    choices = dict(Search.settings())["first_objective"].choices
    objectives = (choices[project.search.first_objective], choices[project.search.second_objective])
    yield from _FACTS.strips(
        [
            ("Site", " · ".join(dict.fromkeys([place.name, place.coordinates]))),
            ("Weather", study.weather.source),
            ("Plot", study.member({}).layout.land.description),
            ("Model", text(f"{project.model.kind}.name")),
            ("Objectives", " · ".join(objectives)),
        ]
    )
    if verdict := verdict_of(study, findings.subject.generation):
        yield from (*subheading("Alternatives"), *paragraph(verdict))
    yield from subheading("Chosen designs")
    count, *others = study.variables
    angle = next((variable for variable in others if variable.unit == "°"), count)
    names = dict.fromkeys(
        [count.name, angle.name, *(objective.name for objective in study.objectives)]
    )
    shown = [study.quantities[name] for name in names]
    labels = [shortened(findings.labels[index], 70) for index in findings.detailed]
    columns = [spelled(it, findings.scored[it.name][: len(labels)]) for it in shown]
    head = ["Design", *(column_title(quantity) for quantity in shown)]
    table = Table((5, *(1.1, 1.3, 2.6, 2.4)[-len(shown) :]), "<" + ">" * len(shown), head)
    yield from kept(table.strips(list(zip(labels, *columns, strict=True))))
    yield from paragraph(text(f"{project.model.kind}.summary_note", prices=prices(project)), SMALL)
    if findings.warnings:
        yield from subheading("Warnings")
        yield from typeset.warning_box(findings.warnings)


def _contents(body: list[Page], pages_before: int) -> list[Strip]:
    rows = [
        (shortened(strip.section, 70), str(pages_before + number))
        for number, page in enumerate(body, 1)
        for strip in page
        if strip.section
    ]
    return [*subheading("Contents"), *Table((10, 1), "<>").strips(rows)]


def _site(findings: Findings) -> Iterator[Strip]:
    weather = findings.study.weather
    summary = summarise(weather)
    warnings = f"{len(weather.warnings)}, below" if weather.warnings else "none"
    yield from Table((1, 2.4), "<<").strips([*summary.facts(number), ("Warnings", warnings)])
    yield from typeset.warning_box(weather.warnings) if weather.warnings else ()
    yield charts.site_chart(MonthlyChart, summary, 250)
    yield from paragraph(text("site.caption"), SMALL)
    yield replace(charts.site_chart(SunChart, summary, 330), keep=False)
    yield from site.horizon(findings.study.project, weather.location.latitude_deg)


def _method(findings: Findings) -> Iterator[Strip]:
    project = findings.study.project
    kind, search = project.model.kind, project.search
    yield from subheading("Yield")
    for step in (text("method.geometry"), *texts(f"{kind}.method")):
        yield from paragraph(step)
    if project.values_by_the_hour:
        yield from paragraph(text("value.method"))
    racks = _racks(findings)
    for rack in racks:
        yield from paragraph(text(f"racks.{rack}"))
    around = {"obstacles": project.shading_obstacles, "horizon": project.far_horizon}
    for part in ["polygon"] * (project.plot.shape == "polygon") + [k for k in around if around[k]]:
        yield from paragraph(text(f"{part}.method"))
    yield from subheading("Search")
    facts = {
        "evaluations": number(findings.subject.generation.evaluations, 0),
        "seed": search.seed,
    }
    yield from paragraph(text(f"search.{search.algorithm}", **facts))
    if search.textbook and search.algorithm != "reference":
        yield from paragraph(text("search.textbook"))
    yield from subheading("What it leaves out")
    omitted = [*texts("method.omits"), *texts(f"{kind}.omits")]
    omitted += [text(f"{part}.{'omits' if around[part] else 'without'}") for part in around]
    omitted += [text(f"racks.{rack}_omits") for rack in racks]
    omitted += texts("wiring.omits") * project.wired
    omitted += texts("exceedance.omits" if project.uncertain else "exceedance.without")
    yield from typeset.bullets(omitted + texts("value.omits") * project.values_by_the_hour)


def _racks(findings: Findings) -> list[str]:
    """Name the parts of the method that only some racks need."""
    project = findings.study.project
    names = (BASE, *(other.name for other in project.alternatives))
    layouts = [findings.study.member({COLUMN: name}).layout for name in names]
    faces = [layout.placement(layout.typical()).faces[0] for layout in layouts]
    used = {
        "tracker": any(face.turns for face in faces),
        "dome": any(face.in_dome for face in faces),
        "mirror": any(face.reflectance is not None for face in faces),
    }
    return [name for name, is_used in used.items() if is_used]


def _reproduction(findings: Findings) -> Iterator[Strip]:
    search = findings.study.project.search
    seeded = search.algorithm != "reference"
    libraries = [f"{name} {import_module(name).__version__}" for name in _LIBRARIES]
    facts = [
        ("Version", f"pvdesigner {__version__}"),
        ("Libraries", ", ".join([f"Python {platform.python_version()}", *libraries])),
        ("Algorithm", dict(Search.settings())["algorithm"].choices[search.algorithm]),
        ("Seed", str(search.seed) if seeded else text("reproduction.no_seed")),
        ("Designs scored", number(findings.subject.generation.evaluations, 0)),
    ]
    yield from kept(_FACTS.strips(facts))
    yield from kept(paragraph(text("reproduction.command", shell=SHELL)))
    yield from typeset.code_box(shell_lines(findings.subject.command, typeset.code_columns()))
