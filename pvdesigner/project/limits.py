"""The ``limits`` section: what a design must keep to."""

from typing import Any

from pvdesigner.project.fields import Off, Range, Section, setting

_ELECTRICAL = {"model.kind": ("electrical",)}


def _has_rows(project: Any) -> bool:
    return bool(project.mounting.has_rows)


def _steepest(label: str, help: str) -> Any:
    details = {"unit": "%", "low": 0, "high": 200}
    return setting(25.0, label, help, only_if=lambda it: it.is_uneven and _has_rows(it), **details)


class Limits(Section):
    top_height_m: float = setting(
        2.0,
        "Top edge at most",
        "The greatest height of a row's upper edge above the ground under its lower edge.",
        unit="m",
        low=0.01,
        high=100,
        only_if=_has_rows,
    )
    aisle_m: float = setting(
        0.0,
        "Aisle at least",
        "The narrowest gap that people or machines need between rows.",
        unit="m",
        low=0,
        high=100,
        only_if=_has_rows,
    )
    slope_along_pct: float = _steepest(
        "Slope along rows at most",
        "A table is left out where it would rise more steeply along its row. Trackers take at "
        "most 15 %.",
    )
    slope_across_pct: float = _steepest(
        "Slope across rows at most",
        "A table is left out where its ground is steeper across the rows.",
    )
    budget: float | Off = setting(
        "off", "Budget", "The highest cost allowed.", unit="¤", low=0, high=1e15
    )
    capacity_kwp: Range | Off = setting(
        "off",
        "Capacity",
        "The smallest and largest DC capacity allowed.",
        unit="kWp",
        low=0,
        high=1e8,
        when=_ELECTRICAL,
    )
    shading_loss_pct: float | Off = setting(
        "off",
        "Shading loss at most",
        "The largest share of the year's yield that rows may take from each other, before any "
        "clipping. For trackers it includes what backtracking costs.",
        unit="%",
        low=0,
        high=100,
        only_if=_has_rows,
    )
    dscr: float | Off = setting(
        "off",
        "Debt cover at least",
        "The lowest debt service cover ratio (DSCR) allowed in any year of the loan: what the "
        "plant earns after upkeep, rent and savings for replacements, over the loan's payment.",
        low=0,
        high=100,
        when={"has_loan": (True,)},
    )
    shade_free_hours: Range | Off = setting(
        "off",
        "No shade between",
        "No row may shade the next between these hours of true solar time on the winter solstice.",
        unit="h",
        low=0,
        high=24,
        only_if=_has_rows,
    )
