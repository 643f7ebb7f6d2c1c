"""The first page: the recommended design, its key figures and its plan."""

from collections.abc import Iterator, Sequence

import numpy as np

from pvdesigner.gui.layout import wording
from pvdesigner.gui.report import frame, typeset
from pvdesigner.gui.report.findings import Findings
from pvdesigner.gui.report.fitting import Extra, if_room
from pvdesigner.gui.report.pages import HEIGHT, Strip, height_of
from pvdesigner.gui.report.sections import designs
from pvdesigner.gui.report.subject import beaten
from pvdesigner.gui.report.tables import in_columns, shortened
from pvdesigner.gui.report.texts import text
from pvdesigner.gui.report.typeset import DENSE, FINE, SMALL, PrintedTable, kept, paragraph, space
from pvdesigner.gui.widgets.text import number
from pvdesigner.project.place import PLOT_NEARBY_KM, distance_km, plot_place
from pvdesigner.studies.layout.search.merging import verdict
from pvdesigner.studies.layout.storage import battery_verdict

_FIGURES = {
    "electrical": (
        ("capacity_kwp", "ac_kw", "energy_mwh", "specific_yield_kwh_kwp", "p90_mwh"),
        ("cost", "subsidy", "payback_years", "irr_pct", "npv", "lcoe"),
    ),
    "incident": (("energy_mwh", "cost", "land_m2", "all_shade_loss_pct"),),
}
_PLAN_HEIGHTS = (270.0, 520.0)
_MOST_SECTIONS, _LONGEST_PASSAGE = 12, 700


def first_page(findings: Findings, contents: Sequence[tuple[str, int]]) -> list[Strip]:
    """The plan takes the room that is left."""
    above, below = _around_plan(findings, contents, with_remarks=holds_remarks(findings))
    least, most = _PLAN_HEIGHTS
    height = min(max(HEIGHT - height_of([*above, *below]), least), most)
    return [*above, designs.plan(findings, findings.recommended, height), *below]


def holds_remarks(findings: Findings) -> bool:
    """Say whether the note and the warnings leave room for the plan. If not, they get a section."""
    above, below = _around_plan(findings, [("", 0)] * _MOST_SECTIONS, with_remarks=True)
    fits = height_of([*above, *below]) + _PLAN_HEIGHTS[0] <= HEIGHT
    return fits or not (findings.warnings or findings.study.project.note.strip())


def remarks(findings: Findings) -> list[Strip]:
    in_short = shortened(" ".join(findings.study.project.note.split()), _LONGEST_PASSAGE)
    note = if_room(Extra.WHOLE_NOTE, _note(findings), paragraph(in_short, typeset.CELL))
    return [*note, *_warnings(findings)]


def _around_plan(
    findings: Findings, contents: Sequence[tuple[str, int]], *, with_remarks: bool
) -> tuple[list[Strip], list[Strip]]:
    above = [*_title(findings), *_note(findings) * with_remarks, *_recommendation(findings)]
    below = designs.plan_caption(findings, findings.recommended)
    if findings.beaten:
        below += paragraph(shortened(findings.beaten[0], 400))
    if compared := " ".join(rivals(findings)):
        below += paragraph(shortened(compared, _LONGEST_PASSAGE))
    if storing := battery_verdict(findings.study, findings.subject.generation.tried):
        below += paragraph(storing)
    if with_remarks:
        below += _warnings(findings)
    elif findings.warnings:
        below += typeset.warning_box([text("summary.see_warnings")], DENSE)
    entries = in_columns([(title, str(page)) for title, page in contents], 3)
    head = ("Contents", "Page", "", "Page", "", "Page")
    return above, below + PrintedTable((7, 1.6) * 3, "<<" * 3, head, FINE).strips(entries)[:-1]


def _note(findings: Findings) -> list[Strip]:
    note = findings.study.project.note.strip()
    return paragraph(note, typeset.CELL) if note else []


def _warnings(findings: Findings) -> list[Strip]:
    title = kept(paragraph("Assumptions and warnings", typeset.Style(11, bold=True))[:-1])
    return [*title, *typeset.warning_box(findings.warnings, DENSE)] if findings.warnings else []


def rivals(findings: Findings) -> Iterator[str]:
    """Rank the alternatives by their highest NPV."""
    study, own = findings.study, findings.subject.generation.own_fronts
    if own is None or "npv" not in own:
        yield verdict(study, findings.subject.generation)
        return
    names = wording.alternatives(study, own)
    best: dict[str, int] = {}
    for index in np.argsort(-own["npv"], kind="stable").tolist():
        best.setdefault(names[index], index)
    for place, (name, index) in enumerate(best.items()):
        npv, size = (study.quantities[it].text(own[it][index]) for it in ("npv", "capacity_kwp"))
        yield text("summary.rival" if place else "summary.winner", name=name, npv=npv, size=size)


def _title(findings: Findings) -> Iterator[Strip]:
    place = findings.study.weather.location
    yield from frame.title_block(text("summary.kind"), findings.subject.project)
    own = plot_place(findings.study.project) or place
    name = shortened(place.name, 80) * (distance_km(own, place) <= PLOT_NEARBY_KM)
    site = ", ".join(filter(None, dict.fromkeys([name, own.coordinates])))
    plot = findings.study.member({}).layout.surface.description
    weather = findings.study.weather.source
    yield from paragraph(text("summary.site", site=site, plot=plot, weather=weather), SMALL)


def _recommendation(findings: Findings) -> Iterator[Strip]:
    study, index = findings.study, findings.recommended
    project = study.project
    yield from kept([*paragraph(_standing(findings), typeset.HEADING)[:-1], space(2)])
    yield from kept(paragraph(shortened(findings.labels[index], 160), typeset.SUBHEADING)[:-1])
    yield from kept(paragraph(" ".join([designs.in_brief(findings, index), *_reasons(findings)])))
    for names in _FIGURES[project.model.kind]:
        yield from typeset.tiles([figure(findings, name) for name in names])
    terms = text(f"{project.model.kind}.summary_note", prices=wording.prices(project))
    notes = [terms, text("exceedance.meaning") * project.uncertain, findings.price_caveat]
    yield from paragraph(" ".join(filter(None, notes)), SMALL)


def _standing(findings: Findings) -> str:
    """Head the first design, which is no recommendation if it breaks a limit or is beaten."""
    index, front = findings.recommended, findings.front
    if findings.values(index)["violation"]:
        return "Design outside the project's limits"
    is_beaten = findings.beaten and beaten(findings.study, front, [findings.choices[index]])
    is_best = findings.values(index)["feasible"] and not is_beaten
    return "Recommended design" if is_best else "Chosen design"


def _reasons(findings: Findings) -> Iterator[str]:
    values, costs = findings.values(findings.recommended), findings.study.project.costs
    if "npv" not in values:
        return
    if values["feasible"] and not findings.subject.choices:
        yield text("summary.best_of_front")
    elif values["feasible"] and len(findings.choices) > 1:
        yield text("summary.best_of_chosen")
    if values["npv"] < 0:
        yield text("summary.loses", rate=f"{costs.discount_rate_pct:g}")
    if "own_use_pct" in values:
        shares = {name: number(values[name], 0) for name in ("own_use_pct", "load_covered_pct")}
        yield text("summary.own_use", **shares)
    if np.isfinite(values.get("min_dscr", np.inf)):
        share = findings.study.project.finance.debt_pct
        irr = number(values["equity_irr_pct"], 1, "%")
        yield text("summary.loan", share=f"{share:g}", irr=irr, cover=number(values["min_dscr"], 2))
        if "min_dscr_p90" in values:
            yield text("summary.loan_at_p90", cover=number(values["min_dscr_p90"], 2))


def figure(findings: Findings, name: str) -> tuple[str, str, str]:
    """Return a label, a number and its unit, for the recommended design."""
    values, quantities = findings.values(findings.recommended), findings.study.quantities
    if name == "subsidy":
        amount = number(findings.subsidy, 0), quantities["cost"].unit
        return ("Subsidy", *amount) if findings.subsidy else ("Subsidy", "None", "")
    if name == "ac_kw" and name not in values:
        model = findings.members[findings.recommended].project.model
        ratio = values.get("dc_ac_ratio") or np.ravel(dict(model)["dc_ac_ratio"])[0]
        return "AC rating", number(values["capacity_kwp"] / ratio, 1), "kW"
    if name not in values:
        return "P90 energy", "Not estimated", ""
    about = quantities[name]
    if name == "payback_years" and not values[name] < float("inf"):
        return about.label, "Not in its life", ""
    return about.label, number(values[name], about.decimals), about.unit
