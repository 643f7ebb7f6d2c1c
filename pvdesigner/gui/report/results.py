"""The sections on what was found: the front, the chosen designs, their losses and their money."""

from collections.abc import Iterator
from dataclasses import replace

from pvdesigner.economics.accounts import Ledger
from pvdesigner.gui.drawings.scenes import Scenes
from pvdesigner.gui.layout import wording
from pvdesigner.gui.report import charts, drawings, typeset, value
from pvdesigner.gui.report.findings import MOST_IN_DETAIL, Findings
from pvdesigner.gui.report.pages import HEIGHT, Strip, height_of
from pvdesigner.gui.report.tables import one_a_row, shortened, side_by_side, spelled
from pvdesigner.gui.report.texts import text
from pvdesigner.gui.report.typeset import SMALL, kept, paragraph, space, subheading
from pvdesigner.gui.report.wiring import IN_OWN_SECTION
from pvdesigner.gui.widgets.text import number
from pvdesigner.studies.layout.advice.choosing import in_sentence
from pvdesigner.studies.layout.problem import take
from pvdesigner.studies.layout.search import pareto

_MOST_LISTED = 200
_SIDE_HEIGHT = 240.0
_PLAN_HEIGHTS = (220.0, 440.0)


def front(findings: Findings) -> Iterator[Strip]:
    study = findings.study
    first, second = (in_sentence(objective.label) for objective in study.objectives)
    yield from kept(paragraph(text("front.meaning", first=first, second=second)))
    # Either height leaves room on the page for the table of the chosen designs.
    height = 270 if study.project.model.kind == "electrical" else 380
    for_title = typeset.CELL.width(wording.axis_title(study.objectives[0])) + 70
    yield charts.front_chart(findings, min(max(height, for_title), HEIGHT / 2))
    diamonds = f" {text('front.diamonds')}" if findings.subject.choices else ""
    yield from paragraph(text("front.caption") + diamonds, SMALL)


def chosen_designs(findings: Findings) -> Iterator[Strip]:
    study, scored = findings.study, take(findings.scored, findings.detailed)
    lines = {
        wording.with_unit(quantity): spelled(quantity, scored[quantity.name])
        for quantity in wording.listed(study, scored)
        if quantity.name not in IN_OWN_SECTION
    }
    lines["Keeps every limit"] = ["yes" if fits else "NO" for fits in scored["feasible"]]
    tables = side_by_side(findings.labels[:MOST_IN_DETAIL], lines, bold=(0, 1))
    yield from [*tables[:-2], *kept(tables[-2:])]
    note = text(f"{study.project.model.kind}.table_note", prices=wording.prices(study.project))
    yield from paragraph(note, SMALL)
    if rest := range(MOST_IN_DETAIL, len(findings.choices)):
        yield from subheading("Further chosen designs")
        yield from kept(paragraph(text("designs.further", count=MOST_IN_DETAIL)))
        labels = [shortened(findings.labels[index], 24) for index in rest]
        yield from one_a_row(study, take(findings.scored, rest), labels)
    sun = drawings.noon_sun(study.weather)
    for index in findings.detailed:
        yield from _design_page(findings, index, sun)


def _design_page(findings: Findings, index: int, sun: drawings.Sun) -> list[Strip]:
    study, design = findings.members[index], findings.choices[index].design
    values = {name: column[index] for name, column in findings.scored.items()}
    scenes, angles = Scenes(study, design), (sun.elevation_deg, sun.azimuth_deg)
    side, plan = scenes.side(*angles), scenes.plan(*angles)
    shortest, longest = (number(length, 2, "m") for length in drawings.row_lengths_m(plan))
    length = longest if shortest == longest else f"{shortest} to {longest}"
    key = f" {text('polygon.plan')}" * (study.project.plot.shape == "polygon")
    faults = study.breaches(design)
    above = [
        *subheading(findings.labels[index], new_page=True, listed=True),
        *paragraph(
            wording.summary(study, values).replace(" ", "\xa0").replace("\n", "\xa0· "), SMALL
        ),
        *(typeset.warning_box(faults) if faults else ()),
        drawings.side_figure(side, _SIDE_HEIGHT),
        space(4, keep=True),
        *paragraph(text("designs.side", **vars(sun)), SMALL),
    ]
    below = [
        space(4, keep=True),
        *paragraph(text("designs.plan", length=length) + key, SMALL),
        replace(charts.months_chart(findings.years[index], findings.yield_label), keep=False),
    ]
    least, most = _PLAN_HEIGHTS
    height = min(max(HEIGHT - height_of([*above, *below]), least), most)
    return [*above, drawings.plan_figure(plan, height), *below]


def losses(findings: Findings) -> Iterator[Strip]:
    yield from kept(paragraph(text(f"{findings.study.project.model.kind}.losses")))
    yield from kept(paragraph(text("losses.totals"), SMALL))
    for label, year in zip(findings.labels, findings.years, strict=False):
        yield from subheading(shortened(label, 70))
        if year.both_figures:
            yield from kept(paragraph(f"{year.both_figures} {text('losses.traced')}", SMALL))
        yield replace(charts.losses_chart(year, findings.yield_label), keep=False)


def economics(findings: Findings) -> Iterator[Strip]:
    study, scored = findings.study, take(findings.scored, findings.detailed)
    costs, cost = study.project.costs, study.quantities["cost"]
    if study.project.model.kind == "incident":
        price = f"{costs.panel_per_m2:,.12g} {costs.currency}/m²"
        yield from kept(paragraph(text("incident.economics", price=price)))
        area = [field.area_m2[0] for field in findings.fields]
        lines = {"Panel area (m²)": [number(float(value), 2) for value in area]}
        lines[wording.with_unit(cost)] = spelled(cost, scored["cost"])
        bold = 1
    else:
        terms = {
            "prices": value.terms(study.member({})),
            "years": costs.lifetime_years,
            "rate": f"{costs.discount_rate_pct:g}",
            "degradation": f"{costs.degradation_pct_year:g}",
        }
        yield from kept(
            typeset.warning_box([text("electrical.caveat", prices=wording.prices(study.project))])
        )
        yield from kept(paragraph(text("electrical.economics", **terms)))
        parts = Ledger.of(findings.ledgers).capital
        sums = parts | {cost.label: scored["cost"]} | value.yearly_sums(findings.ledgers)
        lines = {
            wording.with_unit(replace(cost, label=label)): spelled(cost, values)
            for label, values in sums.items()
        }
        for name in ("lcoe", "npv", "payback_years", "irr_pct"):
            quantity = study.quantities[name]
            lines[wording.with_unit(quantity)] = spelled(quantity, scored[name])
        bold = len(parts)
    tables = side_by_side(findings.labels[:MOST_IN_DETAIL], lines, bold=(bold,))
    yield from [*tables[:-2], *kept(tables[-2:])]
    yield from paragraph(text(f"{study.project.model.kind}.economics_note"), SMALL)
    if study.project.reports_income:
        yield from value.cash_flows(findings)


def front_table(findings: Findings) -> Iterator[Strip]:
    study, count = findings.study, len(findings.front["feasible"])
    listed = pareto.thinned(study.objective_values(findings.front), _MOST_LISTED)
    key = "front.all" if count <= _MOST_LISTED else "front.some"
    yield from kept(paragraph(text(key, count=number(count, 0), listed=len(listed))))
    if any(wording.label(objective) != objective.label for objective in study.objectives):
        yield from kept(paragraph(wording.price_note(study.project), SMALL))
    yield from one_a_row(study, take(findings.front, listed), [str(n + 1) for n in listed])
