"""What each design costs and earns, and the recommended one's cash flow."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from pvdesigner.base.arrays import Columns, take
from pvdesigner.base.items import Account
from pvdesigner.base.quantity import Quantity
from pvdesigner.economics import accounts
from pvdesigner.economics.accounts import Ledger, total
from pvdesigner.gui.layout import wording
from pvdesigner.gui.layout.design.tornado import TornadoChart
from pvdesigner.gui.layout.design.value_charts import CashFlowChart, OwnerChart, TypicalDayChart
from pvdesigner.gui.report import charts
from pvdesigner.gui.report.findings import Findings
from pvdesigner.gui.report.fitting import Extra, if_room
from pvdesigner.gui.report.pages import Strip
from pvdesigner.gui.report.tables import fitted_table, side_by_side, spelled, with_note
from pvdesigner.gui.report.texts import text
from pvdesigner.gui.report.typeset import kept, paragraph, space, subheading
from pvdesigner.gui.widgets.text import number
from pvdesigner.studies.layout import worth
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.studies.layout.storage import BEST_CASE, needs_foresight
from pvdesigner.studies.layout.what_if import what_if

_CHART_HEIGHT = 150
_MOST_IN_A_HALF = 6
_EVERY_FEW_YEARS = 5
RETURNS = (
    *("own_use_mwh", "export_mwh", "curtailed_mwh", "own_use_pct", "load_covered_pct"),
    *("export_limited_mwh", "bill_before", "bill_after"),
    *("demand_charge_before", "demand_charge_after"),
    *("battery_kwh", "battery_cycles", "battery_bought_mwh"),
    *("battery_income_per_year", "value_per_kwh", "irr_pct", "npv_p90"),
    *("equity_npv", "equity_irr_pct", "min_dscr", "min_dscr_p90"),
)
"""The NPV, the LCOE and the payback stand in the first table of the designs."""


def money(findings: Findings) -> Iterator[Strip]:
    if not findings.study.project.model.has_modules:
        yield from _panel_cost(findings)
    else:
        yield from _accounts(findings)
        yield from _cash_flow(findings)
        yield from _what_if(findings)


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
        "prices": prices_in_words(member),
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


def prices_in_words(study: LayoutProblem) -> str:
    """Say in a few sentences what a kWh is worth."""
    project = study.project
    load, tariff = project.load, project.tariff

    def price(side: str, flat: float) -> str:
        path, unit = getattr(tariff, f"{side}_path"), f"{project.costs.currency}/kWh"
        words = text("value.series", name=Path(path).name) if path else f"{flat:,.12g} {unit}"
        if path and (factor := getattr(tariff, f"{side}_factor")) != 1:
            words += text("value.factor", factor=f"{factor:g}")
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
        terms = {
            "demand": tariff.has_demand_charge,
            "tiers": tariff.tiers,
            "netting": tariff.netting != "none",
        }
        sentences += [text(f"bill.{term}") for term, applies in terms.items() if applies]
    if needs_foresight(project):
        sentences.append(BEST_CASE)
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
        chart = replace(charts.year_figure(TypicalDayChart, days, "", _CHART_HEIGHT), keep=False)
        yield from if_room(Extra.TYPICAL_DAYS, [chart, space(8)])
    yield from _years(CashFlowChart, years, years.shown, text("value.table_note"))
    if shown := years.shown_for_owner:
        yield from subheading(f"Loan and tax of {findings.title_of(index)}")
        yield from _years(OwnerChart, years, shown, text("finance.table_note"))


def _years(
    chart: type[CashFlowChart], years: worth.Years, shown: list[Quantity], note: str
) -> Iterator[Strip]:
    yield replace(charts.year_figure(chart, years, "", _CHART_HEIGHT), keep=False)
    yield space(4)
    columns = [spelled(quantity, years.table[quantity.name]) for quantity in shown]
    last = len(columns[0]) - 1
    some = sorted({*range(0, last, _EVERY_FEW_YEARS), 1, last})
    shorter = _table(
        shown, [[it[n] for n in some] for it in columns], f"{text('room.years')} {note}"
    )
    yield from if_room(Extra.EVERY_YEAR, _table(shown, columns, note), shorter)


def _table(shown: list[Quantity], columns: list[list[str]], note: str) -> list[Strip]:
    head = [quantity.heading().replace(" (", "\n(") for quantity in shown]
    if len(shown) <= _MOST_IN_A_HALF:  # The later years stand beside the earlier ones.
        half = (len(columns[0]) + 1) // 2
        later = [[*it[half:], ""][:half] for it in columns]
        head, columns = head * 2, [it[:half] for it in columns] + later
    return with_note(fitted_table(head, columns), note)


def _what_if(findings: Findings) -> Iterator[Strip]:
    index = findings.recommended
    found = what_if(findings.study, findings.subject.generation, findings.choices[index].design)
    yield from subheading(f"What if, for {findings.title_of(index)}")
    yield from kept(paragraph(f"{found.verdict} {text('what_if.about')}"))
    yield replace(charts.year_figure(TornadoChart, found, "", _CHART_HEIGHT), keep=False)
