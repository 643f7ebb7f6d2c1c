"""The proposal: what an owner gets, pays and saves, on at most four pages."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter

from pvdesigner.base.items import Account
from pvdesigner.gui.drawings.canvas import LIGHT
from pvdesigner.gui.layout import wording
from pvdesigner.gui.layout.design.tables import demand_in_words, wiring_tables
from pvdesigner.gui.layout.design.value_charts import CashFlowChart
from pvdesigner.gui.report import charts, drawings, frame, typeset
from pvdesigner.gui.report.findings import Findings
from pvdesigner.gui.report.fitting import Sections, fitted
from pvdesigner.gui.report.pages import WIDTH, Page, Strip, paginate
from pvdesigner.gui.report.sections import designs, money
from pvdesigner.gui.report.sections.opening import figure, rivals
from pvdesigner.gui.report.subject import Letterhead
from pvdesigner.gui.report.tables import shortened, text_table
from pvdesigner.gui.report.texts import text
from pvdesigner.gui.report.typeset import (
    BODY,
    DENSE,
    SMALL,
    PrintedTable,
    heading,
    kept,
    paragraph,
    space,
)
from pvdesigner.gui.widgets.pictures import read_picture
from pvdesigner.gui.widgets.text import number
from pvdesigner.studies.layout import worth
from pvdesigner.studies.layout.storage import BEST_CASE, battery_verdict

_LOGO = QSizeF(220, 56)
_LOGO_PIXELS = 1200
_MOST_WARNINGS, _LONGEST_WARNING = 6, 350
MOST_PAGES = 4
_AS_GOOD = 0.005
_FOR_ENGINEERS = {
    *("spread-assumed", "p90-same-front", "no-trade-off", "reference-stand-in"),
    *("coldest-estimated", "above-mpp-range", "inputs-limit-ratio"),
    *("inverter-voltages-generic", "module-voltages-generic"),
    *("stamps-shifted", "header-shift", "rows-sorted", "columns-unused", "no-albedo"),
    *("wind-height", "wind-converted"),
}
"""Notices that cast no doubt on an owner's figures. The full report has them."""
_FOR_SALE = ("Modules", "Inverters", "Optimisers", "Battery")


def compose(findings: Findings, letterhead: Letterhead) -> bytes:
    parts = (_bill, _cost, _payback, _plant, _assumptions)
    sections = {"opening": list(_opening(findings, letterhead))}
    sections |= {part.__name__: list(part(findings)) for part in parts}

    def pages(sections: Sections) -> list[Page]:
        return paginate([strip for strips in sections.values() for strip in strips])

    within = fitted(sections, lambda it: len(pages(it)) <= MOST_PAGES)
    return frame.pdf_of(pages(within), findings.subject.project)


def _opening(findings: Findings, letterhead: Letterhead) -> Iterator[Strip]:
    index, client = findings.recommended, shortened(" ".join(letterhead.client.split()), 120)
    values = findings.values(index)
    if letterhead.logo:
        yield _logo(letterhead.logo)
    kind = text("proposal.kind_for", client=client) if client else text("proposal.kind")
    yield from frame.title_block(kind, findings.subject.project)
    yield from designs.space_view(findings, 400)
    battery_kwh = values.get("battery_kwh")
    battery = text("proposal.battery", size=number(battery_kwh, 1, "kWh")) if battery_kwh else ""
    sentences = [text("proposal.plant", modules=number(values["modules"], 0), battery=battery)]
    if "own_use_pct" in values:
        shares = {name: number(values[name], 0) for name in ("own_use_pct", "load_covered_pct")}
        sentences.append(text("summary.own_use", **shares))
    yield from paragraph(" ".join(sentences))
    currency, subsidy = findings.study.quantities["cost"].unit, findings.subsidy
    made = ("capacity_kwp", "ac_kw", "energy_mwh", "irr_pct", "lcoe")
    yield from typeset.tiles([figure(findings, name) for name in made])
    cost = "Cost after subsidy" if subsidy else "Cost"
    income = "Saved a year" if "bill_before" in values else "Income a year"
    yield from typeset.tiles(
        [
            (cost, number(values["cost"] - subsidy, 0), currency),
            figure(findings, "subsidy"),
            (income, number(_income(findings), 0), currency),
            figure(findings, "payback_years"),
        ]
    )
    yield from paragraph(text("proposal.terms"), SMALL)
    if faults := findings.breaches(index):
        yield from typeset.warning_box([text("proposal.breach"), *faults[:_MOST_WARNINGS]], DENSE)


def _logo(path: Path) -> Strip:
    image, keep = read_picture(str(path)), Qt.AspectRatioMode.KeepAspectRatio
    if max(image.width(), image.height()) > _LOGO_PIXELS:
        smooth = Qt.TransformationMode.SmoothTransformation
        image = image.scaled(_LOGO_PIXELS, _LOGO_PIXELS, keep, smooth)
    size = QSizeF(image.size()).scaled(_LOGO, keep)
    area = QRectF(0, 0, size.width(), size.height())
    return Strip(size.height() + 14, lambda painter: painter.drawImage(area, image), keep=True)


def _money(findings: Findings, amount: float) -> str:
    return number(amount, 0, findings.study.quantities["cost"].unit)


def _income(findings: Findings) -> float:
    """A reader subtracts the two bills as they are printed, so the saving is rounded with them."""
    values = findings.values(findings.recommended)
    if "bill_before" not in values:
        return findings.income
    return float(round(values["bill_before"]) - round(values["bill_after"]))


def _bill(findings: Findings) -> Iterator[Strip]:
    values = findings.values(findings.recommended)
    income = _money(findings, _income(findings))
    if "bill_before" not in values:
        yield from heading("What it earns")
        yield from paragraph(text("proposal.income", income=income))
        return
    bills = {"Without the plant": values["bill_before"], "With the plant": values["bill_after"]}
    longest = max(*map(abs, bills.values()), 1e-9)
    yield from heading("Your electricity bill for a year")
    for (label, bill), colour in zip(bills.items(), (LIGHT.obstacle, LIGHT.panel), strict=True):
        amount = _money(findings, abs(bill)) + (" paid to you" if bill < 0 else "")
        yield _bar(label, amount, abs(bill) / longest, colour)
    demand = demand_in_words(findings.members[findings.recommended], values)
    yield from paragraph(f"{text('proposal.bill', income=income)} {demand}".strip())


def _bar(label: str, amount: str, share: float, colour: str) -> Strip:
    left, room = 125.0, WIDTH - 300

    def paint(painter: QPainter) -> None:
        painter.fillRect(QRectF(left, 0, share * room, 24), QColor(colour))
        BODY.write(painter, label, 0, 3)
        typeset.SUBHEADING.write(painter, amount, left + share * room + 8, 3)

    return Strip(32, paint, keep=True)


def _cost(findings: Findings) -> Iterator[Strip]:
    cost, ledger = findings.values(findings.recommended)["cost"], findings.ledger
    lines = [(name, float(sums[0])) for name, sums in ledger.capital.items() if sums.any()]
    lines.append(("Cost to build", cost))
    bold = [len(lines) - 1]
    if findings.subsidy:
        lines += [(name, -float(it[0])) for name, it in ledger.sums(Account.SUBSIDY).items()]
        lines.append(("Cost after subsidy", cost - findings.subsidy))
        bold.append(len(lines) - 1)
    yield from heading("What it costs")
    yield from PrintedTable((3, 1), "<>").strips(
        [(it, _money(findings, n)) for it, n in lines], bold
    )


def _payback(findings: Findings) -> Iterator[Strip]:
    index = findings.recommended
    study, values = findings.members[index], findings.values(index)
    years = worth.cash_flow(study, findings.choices[index].design)
    costs, payback = study.project.costs, values["payback_years"]
    facts = {
        "payback": number(payback, 1),
        "life": costs.lifetime_years,
        "total": _money(findings, float(years.table["cumulative"][-1])),
        "npv": wording.value(study.quantities["npv"], values),
        "rate": f"{costs.discount_rate_pct:g}",
    }
    verdict = text("proposal.pays" if payback < float("inf") else "proposal.never", **facts)
    yield from heading("When it has paid for itself")
    yield from kept(paragraph(f"{verdict} {text('proposal.gain', **facts)}"))
    yield from (charts.year_figure(CashFlowChart, years, "", 230), space(6))
    yield from heading("What it makes")
    yield from (charts.months_chart(findings.years[index], findings.yield_label), space(6))


def _plant(findings: Findings) -> Iterator[Strip]:
    index = findings.recommended
    yield from heading("What would be built")
    yield from kept(paragraph(designs.in_brief(findings, index)))
    study, values = findings.members[index], findings.values(index)
    if study.project.wired:
        parts = wiring_tables(study, values)[0]
        bought = [row for row in parts.rows if row[0] in _FOR_SALE]
        yield from kept(text_table(replace(parts, rows=bought, note="")))
    yield drawings.plan_figure(findings.plans[index], 380)
    yield from designs.plan_caption(findings, index)
    yield from _comparison(findings)


def _comparison(findings: Findings) -> Iterator[Strip]:
    """Say what else was weighed, if the proposed design is the one that came out best."""
    npv = findings.values(findings.recommended)["npv"]
    tried = findings.subject.generation.tried
    best = (tried or findings.front)["npv"].max(initial=npv)
    words = " ".join([*rivals(findings), battery_verdict(findings.study, tried)])
    if words.strip() and best - npv <= _AS_GOOD * abs(best):
        yield from heading("What else was weighed")
        yield from paragraph(words.replace(BEST_CASE, "").strip())  # That stands below.


def _assumptions(findings: Findings) -> Iterator[Strip]:
    study = findings.members[findings.recommended]
    weather = shortened(study.weather.source, 200)
    sentences = [text("proposal.basis", weather=weather), money.prices_in_words(study)]
    if findings.values(findings.recommended).get("battery_kwh"):
        sentences.append(text("proposal.battery_life"))
    if study.project.is_financed:
        sentences.append(text("proposal.loan"))
    if findings.price_caveat:
        sentences.append(text("proposal.illustrative"))
    yield from heading("What these figures assume")
    yield from paragraph(" ".join(sentences), DENSE)
    warnings = findings.warnings_without(_FOR_ENGINEERS)
    for warning in warnings[:_MOST_WARNINGS]:
        yield from paragraph(shortened(warning, _LONGEST_WARNING), SMALL, bullet="•")
    if len(warnings) > _MOST_WARNINGS:
        yield from paragraph(text("proposal.more"), SMALL)
