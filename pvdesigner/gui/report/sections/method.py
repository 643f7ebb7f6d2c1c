"""How the figures were found, and what they leave out."""

from collections.abc import Iterator

from pvdesigner.gui.report.findings import Findings
from pvdesigner.gui.report.fitting import Extra, if_room
from pvdesigner.gui.report.pages import Strip
from pvdesigner.gui.report.sections.wiring import is_wired
from pvdesigner.gui.report.texts import text, texts
from pvdesigner.gui.report.typeset import FINE, paragraph, subheading
from pvdesigner.gui.widgets.text import number
from pvdesigner.project.alternatives import BASE, COLUMN
from pvdesigner.project.model import Project


def method(findings: Findings) -> Iterator[Strip]:
    racks = _racks(findings)
    yield from subheading("Yield")
    yield from if_room(Extra.METHOD, _steps(findings, racks), paragraph(text("room.method"), FINE))
    yield from _search(findings)
    yield from _omissions(findings, racks)


def _surroundings(project: Project) -> dict[str, object]:
    around: dict[str, object] = {
        "obstacles": project.shading_obstacles,
        "horizon": project.far_horizon,
    }
    if project.has_terrain:
        around["terrain"] = True
    return around


def _steps(findings: Findings, racks: list[str]) -> Iterator[Strip]:
    project = findings.study.project
    has_rows = any(member.project.mounting.has_rows for member in findings.study.members.values())
    if has_rows:
        yield from paragraph(text("method.geometry"), FINE)
    for step in texts(f"{project.model.kind}.method"):
        yield from paragraph(step, FINE)
    if project.values_by_the_hour:
        yield from paragraph(text("value.method"), FINE)
    terms = {
        "bill": project.has_load and project.tariff.has_monthly_terms,
        "battery": project.has_battery,
        "finance": project.is_financed,
    }
    for part in (name for name, in_use in terms.items() if in_use):
        yield from paragraph(text(f"{part}.method"), FINE)
    for rack in racks:
        yield from paragraph(text(f"racks.{rack}"), FINE)
    if has_rows and project.plot.shape == "polygon":
        yield from paragraph(text("polygon.method"), FINE)
    for part, is_there in _surroundings(project).items():
        if is_there and (has_rows or part != "obstacles"):  # Flush modules have their own skylines.
            yield from paragraph(text(f"{part}.method"), FINE)
    for part in ["wiring"] * is_wired(findings) + ["exceedance"] * project.uncertain:
        yield from paragraph(text(f"{part}.method"), FINE)


def _search(findings: Findings) -> Iterator[Strip]:
    search = findings.study.project.search
    yield from subheading("Search")
    facts = {
        "evaluations": number(findings.subject.generation.evaluations, 0),
        "seed": search.seed,
    }
    yield from paragraph(text(f"search.{search.algorithm}", **facts), FINE)
    if search.textbook and search.algorithm != "reference":
        yield from paragraph(text("search.textbook"), FINE)


def _omissions(findings: Findings, racks: list[str]) -> Iterator[Strip]:
    project = findings.study.project
    kind, around = project.model.kind, _surroundings(project)
    yield from subheading("What it leaves out")
    omitted = [*texts("method.omits"), *texts(f"{kind}.omits")]
    omitted += [text(f"{part}.{'omits' if around[part] else 'without'}") for part in around]
    omitted += [text(f"racks.{rack}_omits") for rack in racks]
    omitted += texts("wiring.omits") * is_wired(findings)
    omitted += texts("exceedance.omits" if project.uncertain else "exceedance.without")
    omitted += texts("value.omits") * project.values_by_the_hour
    if kind == "electrical" and not project.is_financed:
        omitted.append(text("finance.without"))
    for omission in omitted:
        yield from paragraph(omission, FINE, bullet="•")[:-1]


def _racks(findings: Findings) -> list[str]:
    """Name the parts of the method that only some racks need."""
    project = findings.study.project
    names = (BASE, *(other.name for other in project.alternatives))
    layouts = [findings.study.member({COLUMN: name}).layout for name in names]
    faces = [face for it in layouts for face in it.mounting.faces(it.population(it.typical()))]
    used = {
        "flush": not all(it.mounting.project.mounting.has_rows for it in layouts),
        "tracker": any(face.turns for face in faces),
        "dome": any(face.in_dome for face in faces),
        "mirror": any(face.reflectance is not None for face in faces),
    }
    return [name for name, is_used in used.items() if is_used]
