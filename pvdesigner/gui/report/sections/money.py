"""What each design costs and earns, and the recommended one's cash flow."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from pvdesigner.base.arrays import Columns, take
from pvdesigner.base.items import Account
from pvdesigner.economics import accounts
from pvdesigner.economics.accounts import Ledger, total
from pvdesigner.gui.layout import wording
from pvdesigner.gui.layout.design.value_charts import CashFlowChart, TypicalDayChart
from pvdesigner.gui.report import charts
from pvdesigner.gui.report.findings import Findings
from pvdesigner.gui.report.pages import Strip
from pvdesigner.gui.report.tables import fitted_table, side_by_side, spelled, with_note
from pvdesigner.gui.report.texts import text
from pvdesigner.gui.report.typeset import kept, paragraph, space, subheading
from pvdesigner.gui.widgets.text import number
from pvdesigner.studies.layout import worth
from pvdesigner.studies.layout.problem import LayoutProblem

_CHART_HEIGHT = 150
RETURNS = (
    *("own_use_mwh", "export_mwh", "curtailed_mwh", "own_use_pct", "load_covered_pct"),
    *("value_per_kwh", "irr_pct", "npv_p90"),
)
"""The NPV, the LCOE and the payback stand in the first table of the designs."""


def money(findings: Findings) -> Iterator[Strip]:
    if findings.study.project.model.kind == "incident":
        yield from _panel_cost(findings)
    else:
        yield from _accounts(findings)
        yield from _cash_flow(findings)


def _panel_cost(findings: Findings) -> Iterator[Strip]:
    costs, cost = findings.study.project.costs, findings.study.quantities["cost"]
    price = f"{costs.panel_per_m2:,.12g} {costs.currency}/m²"
    yield from kept(paragraph(text("incident.economics", price=price)))
    lines = {
        "Panel area (m²)": [number(float(it.area_m2[0]), 2) for it in findings.fields.values()],
        wording.with_unit(cost): spelled(cost, findings.scored["cost"][findings.detailed]),
    }
    yield from with_note(side_by_side(findings.heads, lines, bold=(1,)), findings.price_caveat)


def _accounts(findings: Findings) -> Iterator[Strip]:
    study, scored = findings.study, take(findings.scored, findings.detailed)
    member, cost = findings.members[findings.recommended], study.quantities["cost"]
    costs = member.project.costs
    terms = {
        "prices": _prices(member),
        "years": costs.lifetime_years,
        "rate": f"{costs.discount_rate_pct:g}",
        "degradation": f"{costs.degradation_pct_year:g}",
    }
    yield from kept(paragraph(f"{text('electrical.economics', **terms)} {findings.price_caveat}"))
    capital = accounts.side_by_side([ledger.capital for ledger in findings.ledgers])
    parts = {name: amounts for name, amounts in capital.items() if amounts.any()}
    later = accounts.side_by_side([_yearly_sums(ledger) for ledger in findings.ledgers])
    sums = parts | {cost.label: scored["cost"]} | later
    lines = {
        wording.with_unit(replace(cost, label=label)): spelled(cost, values)
        for label, values in sums.items()
    }
    for quantity in (study.quantities[name] for name in RETURNS if name in scored):
        if scored[quantity.name].any():
            lines[wording.with_unit(quantity)] = spelled(quantity, scored[quantity.name])
    table = side_by_side(findings.heads, lines, bold=(len(parts),))
    yield from with_note(table, text("electrical.economics_note"))


def _prices(study: LayoutProblem) -> str:
    """Say in a few sentences what a kWh is worth."""
    project = study.project
    load, tariff = project.load, project.tariff

    def price(side: str, flat: float) -> str:
        path, unit = getattr(tariff, f"{side}_path"), f"{project.costs.currency}/kWh"
        words = text("value.series", name=Path(path).name) if path else f"{flat:,.12g} {unit}"
        if path and side == "buy" and tariff.buy_adder_per_kwh:
            words += text("value.fees", fees=f"{tariff.buy_adder_per_kwh:,.12g} {unit}")
        if not path and any(getattr(p, f"{side}_per_kwh") != "off" for p in tariff.periods):
            words += text("value.periods")
        rate = getattr(tariff, f"{side}_escalation_pct_year")
        change = text("value.rising" if rate > 0 else "value.falling", rate=f"{abs(rate):g}")
        return f"{words}. {change}" if rate else f"{words}."

    sentences = [text("value.export", price=price("sell", project.costs.price_per_kwh))]
    if load.source != "none":
        origin = Path(load.path).name if load.source == "file" else ""
        origin = origin or text("value.shape", name=load.source)
        own_use = {
            "total": number(worth.load_kwh(study), 0),
            "price": price("buy", tariff.buy_per_kwh),
        }
        sentences.insert(0, text("value.own_use", origin=origin, **own_use))
    return " ".join(sentences)


def _yearly_sums(ledger: Ledger) -> Columns:
    """Return one design's lines under the cost."""
    flow, sums = ledger.cash_flow, ledger.sums(Account.SUBSIDY)
    assert flow is not None
    if flow.own_value.any():
        sums["Saved by own use"] = flow.own_value[:, 1]
        sums["Earned by export"] = flow.export_value[:, 1]
    sums["Income in the first year"] = flow.income[:, 1]
    sums["Upkeep and rent a year"] = total(ledger.sums(Account.UPKEEP, Account.RENT))
    for item in ledger.items:
        if item.account is Account.REPLACEMENT and item.years and item.amount.any():
            when = "year" if len(item.years) == 1 else "years"
            sums[f"{item.name} in {when} {', '.join(map(str, item.years))}"] = item.amount
    return sums


def _cash_flow(findings: Findings) -> Iterator[Strip]:
    index = findings.recommended
    study, design = findings.members[index], findings.choices[index].design
    years = worth.cash_flow(study, design)
    yield from subheading(f"Cash flow of {findings.title_of(index)}")
    if days := worth.typical_days(study, design):
        yield replace(charts.year_figure(TypicalDayChart, days, "", _CHART_HEIGHT), keep=False)
        yield space(8)
    yield replace(charts.year_figure(CashFlowChart, years, "", _CHART_HEIGHT), keep=False)
    yield space(4)
    head = [quantity.heading().replace(" (", "\n(") for quantity in years.shown]
    columns = [spelled(quantity, years.table[quantity.name]) for quantity in years.shown]
    yield from with_note(fitted_table(head, columns), text("value.table_note"))
