"""What the report adds to its economics for a load, a tariff, subsidies or new inverters."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from pvdesigner.base.arrays import Columns
from pvdesigner.economics.accounts import Ledger, total
from pvdesigner.gui.layout.design.value_charts import CashFlowChart, TypicalDayChart
from pvdesigner.gui.report import charts
from pvdesigner.gui.report.findings import Findings
from pvdesigner.gui.report.pages import Strip
from pvdesigner.gui.report.tables import fitted_table, shortened, spelled
from pvdesigner.gui.report.texts import text
from pvdesigner.gui.report.typeset import SMALL, paragraph, space, subheading
from pvdesigner.gui.widgets.text import number
from pvdesigner.studies.layout import worth
from pvdesigner.studies.layout.problem import LayoutStudy

_CHART_HEIGHT = 165


def terms(study: LayoutStudy) -> str:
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


def yearly_sums(ledgers: list[Ledger]) -> Columns:
    """Return the lines under the cost, from a ledger per design. What none has is left out."""
    ledger = Ledger.of(ledgers)
    flows = [one.cash_flow for one in ledgers if one.cash_flow]
    subsidy = np.hstack([flow.subsidy for flow in flows])
    sums = {"Subsidy": subsidy} if subsidy.any() else {}
    sums |= ledger.income if len(ledger.income) > 1 else {}
    sums |= {"Income in the first year": total(ledger.income)}
    sums |= {"Upkeep and rent a year": total(ledger.upkeep)}
    for year in sorted({flow.life.replacement_year or 0 for flow in flows} - {0}):
        due = [flow.replacement * (flow.life.replacement_year == year) for flow in flows]
        sums[f"New inverters in year {year}"] = np.hstack(due)
    return sums


def cash_flows(findings: Findings) -> Iterator[Strip]:
    """Give each design its charts and its table of years."""
    for index in findings.detailed:
        label, design = findings.labels[index], findings.choices[index].design
        year = worth.cash_flow(findings.members[index], design)
        yield from subheading(f"Cash flow of {shortened(label, 60)}", new_page=True)
        if days := worth.typical_days(findings.members[index], design):
            yield charts.year_figure(TypicalDayChart, days, "", _CHART_HEIGHT)
        yield replace(charts.year_figure(CashFlowChart, year, "", _CHART_HEIGHT), keep=False)
        yield space(4)
        shown = year.shown
        head = [quantity.heading().replace(" (", "\n(") for quantity in shown]
        yield from fitted_table(head, [spelled(it, year.table[it.name]) for it in shown])
        yield from paragraph(text("value.table_note"), SMALL)
