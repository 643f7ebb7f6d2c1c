"""The chosen design at a glance: one line about it, and four large figures."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QPointF, QSize
from PySide6.QtGui import QFontMetricsF, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QSizePolicy, QWidget

from pvdesigner.gui.layout import wording
from pvdesigner.gui.layout.design.adjust import Adjuster
from pvdesigner.gui.layout.selection_model import SelectionModel
from pvdesigner.gui.state.selection import BY_HAND, RULE_OF_THUMB
from pvdesigner.gui.widgets.arranging import above, beside
from pvdesigner.gui.widgets.controls import Button
from pvdesigner.gui.widgets.elided import ElidedLabel
from pvdesigner.gui.widgets.floating import Popover
from pvdesigner.gui.widgets.text import counted, heading, number, tooltip
from pvdesigner.gui.widgets.theme import styled, theme
from pvdesigner.studies.layout.problem import LayoutProblem

_TITLES = {RULE_OF_THUMB: "Starting design", BY_HAND: "Adjusted design"}
_FIGURES = {
    "electrical": {
        "capacity_kwp": "Capacity",
        "energy_mwh": "Energy a year",
        "cost": "Cost to build",
        "payback_years": "Payback",
    },
    "incident": {
        "energy_mwh": "Sunlight a year",
        "cost": "Cost to build",
        "land_m2": "Land used",
        "all_shade_loss_pct": "Lost to shade",
    },
}
_USUAL, _USUAL_COST = "000", "$000,000"
"""A figure has at least this room, so that the others hold still as the pointer moves."""


@dataclass(frozen=True)
class Figure:
    amount: str
    unit: str
    caption: str


class Figures(QWidget):
    """The type shrinks if the figures would not fit side by side."""

    def __init__(self) -> None:
        super().__init__()
        self.figures: dict[str, Figure] = {}
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def show_values(self, study: LayoutProblem | None, values: Mapping[str, Any]) -> None:
        self.figures = {}
        for name, caption in _FIGURES[study.project.model.kind].items() if study else ():
            assert study is not None
            amount, unit = wording.headline(study.quantities[name], values.get(name))
            if "npv" not in study.quantities and name == "energy_mwh":  # Classes compare these.
                amount, unit = (
                    number(
                        values.get(name), wording.decimals(study.quantities[name], values.get(name))
                    ),
                    "MWh",
                )
            if name == "payback_years" and not math.isfinite(values.get(name, 0)):
                amount, unit = "Never", ""
            self.figures[name] = Figure(amount, unit.removesuffix("/year"), caption)
        lines = (f"{it.caption}: {it.amount} {it.unit}" for it in self.figures.values())
        self.setAccessibleName(", ".join(lines))
        self.update()

    def sizeHint(self) -> QSize:
        heights = (QFontMetricsF(theme().font(size)).height() for size in ("figure", "caption"))
        return QSize(0, round(sum(heights)) + 4)

    def paintEvent(self, event: QPaintEvent) -> None:
        colors, figures = theme().colors, list(self.figures.values())
        large, small = theme().font("figure", strong=True), theme().font("caption")
        baseline = QFontMetricsF(large).ascent()
        gap, words = theme().px(14), QFontMetricsF(small).horizontalAdvance
        usuals = [_USUAL_COST if name == "cost" else _USUAL for name in self.figures]
        while True:
            digits = QFontMetricsF(large).horizontalAdvance
            widths = [
                max(max(digits(it.amount), digits(usual)) + 6 + words(it.unit), words(it.caption))
                for it, usual in zip(figures, usuals, strict=True)
            ]
            spare = self.width() - sum(widths) - gap * (len(widths) - 1)
            if spare >= 0 or large.pointSizeF() <= small.pointSizeF():
                break
            large.setPointSizeF(large.pointSizeF() - 0.5)
        left = 0.0
        with QPainter(self) as painter:
            for figure, width in zip(figures, widths, strict=True):
                painter.setFont(large)
                painter.setPen(colors.text)
                painter.drawText(QPointF(left, baseline), figure.amount)
                painter.setFont(small)
                painter.setPen(colors.muted)
                painter.drawText(QPointF(left + digits(figure.amount) + 6, baseline), figure.unit)
                painter.drawText(QPointF(left, self.height() - 4), figure.caption)
                left += width + gap + spare / (len(widths) - 0.5)


class ChosenPanel(QWidget):
    """It shows the design under the pointer instead, for as long as there is one."""

    def __init__(self, selection: SelectionModel) -> None:
        super().__init__()
        self._selection = selection
        self.title = styled(heading(wrap=False), "caption")
        self.about = styled(ElidedLabel(), "caption")
        self.adjust = Button(
            " Adjust",
            icon="sliders-horizontal",
            look="quiet",
            help="Change this design's values by hand, or star it (Ctrl+U)",
        )
        self.adjuster, self.figures = Adjuster(selection), Figures()
        self.popover = Popover(self.adjust, self.adjuster, 320)
        self.popover.left_of = self
        above(beside(self.title, (self.about, 1), self.adjust, spacing=12), self.figures, on=self)
        for signal in (selection.design_changed, selection.scored, selection.preview_changed):
            signal.connect(self._follow)

    def _follow(self) -> None:
        selection = self._selection
        study, preview, score = selection.shown_study, selection.preview, selection.score
        values = preview.values if preview else score.values if score else {}
        self.adjust.setEnabled(study is not None)
        self.title.setText("Preview" if preview else _TITLES.get(selection.origin, "Chosen design"))
        self.title.setToolTip(tooltip(selection.origin))
        self.figures.show_values(study, values)
        is_sound = bool(values["feasible"] if preview else score is None or score.keeps_limits)
        role = QPalette.ColorRole
        self.about.setForegroundRole(role.PlaceholderText if is_sound else role.BrightText)
        if not values:
            self.about.set_text("Cannot be scored: see Notes" if score else selection.waiting_text)
        elif selection.is_from_earlier_run and not preview:
            self.about.set_text(selection.origin)
        else:
            verdict = "within every limit" if is_sound else "breaks a limit"
            self.about.set_text(f"{_size(values)}, {verdict}")


def _size(values: Mapping[str, Any]) -> str:
    if "modules" not in values:
        return f"{counted(values['rows'], 'row')} at {number(values.get('tilt_deg'), 0, '°')}"
    rows = values.get("built_rows", values.get("rows", math.nan))
    in_rows = f" in {counted(rows, 'row')}" if math.isfinite(rows) else ""
    return counted(values["modules"], "module") + in_rows
