"""Every input that the results depend on, with the label and unit that the form gives it."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any, get_args

from pvdesigner.gui.report.findings import Findings
from pvdesigner.gui.report.pages import Strip
from pvdesigner.gui.report.site import shapes
from pvdesigner.gui.report.texts import text
from pvdesigner.gui.report.typeset import DENSE, Table, kept, paragraph
from pvdesigner.project.fields import Setting
from pvdesigner.project.model import Project

_TITLES = {
    "site": "Site",
    "weather": "Weather",
    "plot": "Field",
    "mounting": "Rows, from and to",
    "limits": "Limits",
    "module": "Module",
    "inverter": "Inverter",
    "strings": "Strings",
    "model": "Model",
    "uncertainty": "Uncertainty",
    "costs": "Costs",
    "load": "Load",
    "tariff": "Tariff",
    "search": "Search",
}
_ONLY_IF_SET = {
    *("costs.subsidy", "costs.subsidy_per_kwp", "costs.subsidy_pct"),
    *("costs.inverter_replacement_year", "load.source", "load.column"),
    *("tariff.buy_path", "tariff.sell_path", "tariff.buy_column", "tariff.sell_column"),
    *("tariff.buy_adder_per_kwh", "tariff.sell_escalation_pct_year"),
}


def inputs(findings: Findings) -> Iterator[Strip]:
    project = findings.study.project
    yield from kept(paragraph(text("inputs.about")))
    for name, title in _TITLES.items():
        section = getattr(project, name)
        # The place that counts is the weather's, which a file's header may have set.
        place = asdict(findings.study.weather.location) if name == "site" else {}
        values = dict(section) | place
        rows = [
            (about.label, _value(project, f"{name}.{key}", values[key], about), f"{name}.{key}")
            for key, about in section.settings()
            if key in place or (project.applies(about) and not _is_unset(project, name, key))
        ]
        if name == "tariff" and project.values_by_the_hour:
            rows += _periods(project)
        if rows and not _is_unused(project, name):
            yield from Table((29, 35, 36), "<<<", (title, "Value", "Key"), DENSE).strips(rows)
        if name == "plot":
            yield from shapes(project)
    for alternative in project.alternatives:
        other, rows = project.with_alternative(alternative.name), []
        # Another rack starts from its own defaults, which are inputs too.
        rack = other.mounting.settings() if "mounting.kind" in alternative.changes else ()
        for key in dict.fromkeys([*(f"mounting.{name}" for name, _ in rack), *alternative.changes]):
            if other.applies(about := other.about(key)):
                rows.append((about.label, _value(other, key, other.value(key), about), key))
        head = (f"Alternative “{alternative.name}”", "Value", "Key")
        yield from Table((29, 35, 36), "<<<", head, DENSE).strips(rows) if rows else ()


def _is_unset(project: Project, section: str, name: str) -> bool:
    key = f"{section}.{name}"
    if key.startswith(("plot.picture_", "plot.drawing_", "plot.origin_")):  # No result needs them.
        return True
    if key == "tariff.periods":  # Each has a row of its own.
        return True
    return key in _ONLY_IF_SET and project.value(key) == Project().value(key)


def _periods(project: Project) -> Iterator[tuple[str, str, str]]:
    for place, period in enumerate(project.tariff.periods, 1):
        prices = period.prices_text(f"{project.costs.currency}/kWh")
        yield f"Period {place}", f"{period.when_text}: {prices}", "tariff.periods"


def _is_unused(project: Project, section: str) -> bool:
    """Say whether a section holds nothing but the switch that turns it off."""
    unused = {"inverter": project.inverter.ac_kw == "off"}
    return unused.get(section, section == "uncertainty" and not project.uncertainty.enabled)


def _value(project: Project, key: str, value: Any, about: Setting) -> str:
    if key == "search.seed":
        return str(value)
    section, _, name = key.partition(".")
    declared = type(getattr(project, section)).model_fields.get(name)
    is_list = declared is not None and Ellipsis in get_args(declared.annotation)
    is_default_price = "¤" in about.unit and value == Project().get(key)
    return about.spelled(value, project.costs.currency, is_list=is_list) + " †" * is_default_price
