"""Every input that the results depend on, with the label and unit that the form gives it."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any, get_args

from pvdesigner.gui.report.findings import Findings
from pvdesigner.gui.report.pages import Strip
from pvdesigner.gui.report.sections.site import shapes
from pvdesigner.gui.report.tables import in_columns
from pvdesigner.gui.report.texts import text
from pvdesigner.gui.report.typeset import FINE, SMALL, PrintedTable, kept, paragraph
from pvdesigner.project.model import Project

_TITLES = {
    "site": "Site",
    "weather": "Weather",
    "plot": "Plot",
    "mounting": "Rack",
    "limits": "Limits",
    "module": "Module",
    "inverter": "Inverter",
    "strings": "Strings",
    "model": "Model",
    "uncertainty": "Uncertainty",
    "costs": "Costs",
    "load": "Load",
    "tariff": "Tariff",
    "battery": "Battery",
    "finance": "Loan and tax",
    "search": "Search",
}
_COLUMNS, _LONGEST_IN_A_COLUMN = 3, 20
_ONLY_IF_SET = {
    *("costs.subsidy", "costs.subsidy_per_kwp", "costs.subsidy_pct", "load.source"),
    *("tariff.buy_adder_per_kwh", "tariff.sell_escalation_pct_year"),
    *("tariff.demand_per_kw_month", "tariff.fixed_per_month", "tariff.netting", "battery.kwh"),
    *("tariff.buy_factor", "tariff.sell_factor", "finance.debt_pct", "finance.tax_pct"),
}


def inputs(findings: Findings) -> Iterator[Strip]:
    project = findings.study.project
    # A typed temperature or wind counts only if the weather lacks its own, and then has a notice.
    used = {getattr(notice, "key", None) for notice in findings.study.weather.warnings}
    unused = {"weather.temperature_c", "weather.wind_m_s"} - used
    yield from kept(paragraph(text("inputs.about"), SMALL))
    for name, title in _TITLES.items():
        section = getattr(project, name)
        # The place that counts is the weather's, which a file's header may have set.
        place = asdict(findings.study.weather.location) if name == "site" else {}
        values = dict(section) | place
        if name == "site" and project.values_by_the_hour:
            values["time_zone"] = project.clock_at(findings.study.weather.location).time_zone
        rows = [
            (about.label, _value(findings, project, f"{name}.{key}", values[key]))
            for key, about in section.settings()
            if key in place
            or (
                project.applies(about)
                and not _is_unset(project, name, key)
                and f"{name}.{key}" not in unused
            )
        ]
        if not _is_unused(project, name):
            yield from _table(title, rows)
        if name == "tariff" and project.values_by_the_hour and (periods := [*_periods(project)]):
            yield from PrintedTable((1.3, 5.6), "<<", style=FINE).strips(periods)[:-1]
        if name == "plot":
            yield from shapes(project)
    for alternative in project.alternatives:
        other = project.with_alternative(alternative.name)
        rows = [
            (other.about(key).label, _value(findings, other, key, other.value(key)))
            for key in _differences(project, other)
        ]
        yield from _table(f"Alternative “{alternative.name}”", rows)


def _table(title: str, rows: list[tuple[str, str]]) -> list[Strip]:
    if not rows:
        return []
    head = PrintedTable((1,), "<", style=FINE).head_strips([title])
    table = PrintedTable((1.3, 1) * _COLUMNS, "<<" * _COLUMNS, style=FINE)
    wide = PrintedTable((1.3, 2.3 * _COLUMNS - 1.3), "<<", style=FINE)
    long = [row for row in rows if len(row[1]) > _LONGEST_IN_A_COLUMN]
    if short := [row for row in rows if row not in long]:
        head += table.strips(in_columns(short, _COLUMNS))[:-1]
    return head + wide.strips(long)[:-1] if long else head


def _differences(project: Project, other: Project) -> Iterator[str]:
    """Yield the keys that an alternative changes, or that count only for it."""
    for name in _TITLES:
        own = dict(getattr(project, name).settings())
        for key, about in getattr(other, name).settings():
            counted = key in own and project.applies(own[key])
            if not other.applies(about) or (not counted and _is_unset(other, name, key)):
                continue
            if not counted or project.value(f"{name}.{key}") != other.value(f"{name}.{key}"):
                yield f"{name}.{key}"


def _is_unset(project: Project, section: str, name: str) -> bool:
    key = f"{section}.{name}"
    if key.startswith(("plot.picture_", "plot.drawing_", "plot.origin_")):  # No result needs them.
        return True
    if key in ("tariff.periods", "tariff.tiers"):  # Each has a row of its own.
        return True
    value = project.value(key)
    if value in ("off", "", ()) or project.about(key).hidden:
        return True
    return key in _ONLY_IF_SET and value == Project().value(key)


def _periods(project: Project) -> Iterator[tuple[str, str]]:
    for place, period in enumerate(project.tariff.periods, 1):
        yield f"Period {place}", period.text(project.costs.currency)
    for place, tier in enumerate(project.tariff.tiers if project.has_load else (), 1):
        yield f"Tier {place}", tier.text(project.costs.currency)


def _is_unused(project: Project, section: str) -> bool:
    """Say whether a section holds nothing but the switch that turns it off."""
    unused = {"inverter": project.inverter.ac_kw == "off"}
    return unused.get(section, section == "uncertainty" and not project.uncertain)


def _value(findings: Findings, project: Project, key: str, value: Any) -> str:
    if key in ("search.seed", "tariff.calendar_year"):  # They have no thousands.
        return str(value)
    section, _, name = key.partition(".")
    declared = type(getattr(project, section)).model_fields.get(name)
    is_list = declared is not None and Ellipsis in get_args(declared.annotation)
    spelled = project.about(key).spelled(value, project.costs.currency, is_list=is_list)
    if key == "finance.depreciation_years":
        listed = ", ".join(f"{it:g}" for it in value) if isinstance(value, tuple) else ""
        spelled = f"{listed} % a year" if listed else f"{value} years"
    return spelled + " †" * (findings.illustrative.get(key) == value)
