"""Charts of one design's year: by month, loss by loss, and shade by month and hour."""

from typing import Any

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from pvdesigner.base.arrays import Design
from pvdesigner.base.months import MONTHS
from pvdesigner.gui.widgets.images import make_exportable
from pvdesigner.gui.widgets.text import number
from pvdesigner.gui.widgets.theme import mix, theme
from pvdesigner.simulation.yields import Stage
from pvdesigner.studies.layout.explanation import Explanation, explain
from pvdesigner.studies.layout.problem import LayoutProblem

_Align = Qt.AlignmentFlag
_UNIT_FROM = {"Module efficiency": "MWh DC", "Inverter": "MWh AC", "AC energy": "MWh AC"}
_NEW_SCALE_BELOW = 0.35
"""A step that leaves less than this share, as turning light into power does, starts a new scale."""


class YearChart(QWidget):
    """A title over a chart in which every mark carries its number."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.title = ""
        make_exportable(self, name)

    @staticmethod
    def compute(study: LayoutProblem, design: Design) -> Any:
        """Return what ``show_year`` takes. It runs in a worker."""
        return explain(study, design)

    def show_year(self, year: Any, yield_label: str) -> None:
        raise NotImplementedError

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme().colors.background)
            area = QRectF(self.rect()).adjusted(8, 3, -8, -3)
            write(painter, area, self.title, _Align.AlignTop, theme().colors.text)
            self._paint(painter, area.adjusted(0, 1.25 * painter.fontMetrics().height(), 0, 0))

    def _paint(self, painter: QPainter, area: QRectF) -> None:
        raise NotImplementedError


class MonthsChart(YearChart):
    def __init__(self) -> None:
        super().__init__("Months")
        self.monthly_mwh = np.zeros(12)

    def show_year(self, year: Explanation, yield_label: str) -> None:
        self.monthly_mwh = year.monthly_mwh
        total = number(self.monthly_mwh.sum(), unit="MWh")
        self.title = f"{yield_label} by month, in MWh. The year has {total}."
        self.update()

    def _paint(self, painter: QPainter, area: QRectF) -> None:
        colors, line, width = theme().colors, painter.fontMetrics().height(), area.width() / 12
        top = max(self.monthly_mwh.max(), 1e-9)
        decimals = int(np.clip(2 - np.floor(np.log10(top)), 0, 3))
        floor = area.bottom() - 1.1 * line
        for month, energy in enumerate(self.monthly_mwh):
            left, height = area.left() + month * width, energy / top * (floor - area.top() - line)
            painter.fillRect(QRectF(left + 3, floor - height, width - 6, height), colors.accent)
            over = QRectF(left, floor - height - line, width, line)
            write(painter, over, number(energy, decimals), _Align.AlignCenter, colors.text)
            under = QRectF(left, area.bottom() - line, width, line)
            write(painter, under, MONTHS[month][:3], _Align.AlignCenter, colors.muted)


class LossesChart(YearChart):
    def __init__(self) -> None:
        super().__init__("Losses")
        self.stages: tuple[Stage, ...] = ()
        self._result = ""

    def show_year(self, year: Explanation, yield_label: str) -> None:
        self.stages, self._result = year.stages, yield_label
        if self.parentWidget():  # In the window it scrolls, where the report's type shrinks.
            self.setMinimumHeight((len(self.stages) + 3) * (self.fontMetrics().height() + 1))
        self.title = "Each step's change in %, and the energy that is left, in MWh per year"
        self.update()

    @property
    def units(self) -> list[str]:
        """The unit of each stage and of the result, which says what form the energy has."""
        units = ["MWh light"]
        for label in [stage.label for stage in self.stages] + [self._result]:
            begins = (unit for word, unit in _UNIT_FROM.items() if label.startswith(word))
            units.append(next(begins, units[-1]))
        return units[1:]

    def _paint(self, painter: QPainter, area: QRectF) -> None:
        """A list that is too long for the height stands in two columns: light, and then power."""
        if not self.stages:
            return
        units, line = self.units, painter.fontMetrics().height()
        columns, lights = [range(len(units))], units.count(units[0])
        if len(units) * line > area.height() and area.width() > 50 * line and lights < len(units):
            columns = [range(lights), range(lights, len(units))]
        step = min(area.height() / max(map(len, columns)), 2 * line)
        _shrink_to(painter, step)
        wide = (area.width() + 2 * line) / len(columns)
        for at, places in enumerate(columns):
            own = QRectF(area.left() + at * wide, area.top(), wide - 2 * line, step)
            self._paint_steps(painter, own, places)

    def _paint_steps(self, painter: QPainter, area: QRectF, places: range) -> None:
        """``area`` is that of the first line."""
        colors, step = theme().colors, area.height()
        labels = [stage.label for stage in self.stages] + [self._result]
        left = [stage.remaining_mwh for stage in (*self.stages, self.stages[-1])]
        width = painter.fontMetrics().horizontalAdvance
        decimals = 2 if max(left) < 1000 else 1
        totals = [number(it, decimals, unit) for it, unit in zip(left, self.units, strict=True)]
        start = area.left() + max(map(width, labels)) + 8
        end = area.right() - max(map(width, totals)) - width("  +100.0 % ")
        drops = [n for n in range(1, len(left)) if left[n] < _NEW_SCALE_BELOW * left[n - 1]]
        for place in places:
            if place == places[0] or place in drops:
                until = next((drop for drop in drops if drop > place), None)
                scale = (end - start) / max(*left[place:until], 1e-9)
            line = area.translated(0, (place - places[0]) * step)
            is_total = place in (0, len(labels) - 1)
            before, after = 0.0 if is_total or place in drops else left[place - 1], left[place]
            bar = QRectF(start, line.top() + 0.14 * step, min(before, after) * scale, 0.72 * step)
            painter.fillRect(bar, mix(colors.background, colors.accent, 0.16))
            bar = QRectF(bar.right(), bar.top(), max(abs(after - before) * scale, 1), bar.height())
            gain_or_loss = colors.good if after > before else colors.error
            painter.fillRect(bar, gain_or_loss if before else colors.accent)
            if place in drops:
                write(painter, bar, "new scale", _Align.AlignCenter, colors.background)
            write(painter, line, labels[place], _Align.AlignVCenter, colors.text)
            right = _Align.AlignRight | _Align.AlignVCenter
            write(painter, line, totals[place], right, colors.text if is_total else colors.muted)
            if not is_total and left[place - 1] > 0:
                change = 100 * (after / left[place - 1] - 1)
                text = "+" * (change >= 0.05) + number(change, 1, "%")
                line.setRight(end + width(" +100.0 %"))
                write(painter, line, text, right, colors.text)


class ShadingChart(YearChart):
    def __init__(self) -> None:
        super().__init__("Shading map")
        self.shares = np.full((12, 24), np.nan)

    def show_year(self, year: Explanation, yield_label: str) -> None:
        self.shares = year.shading_map
        self.title = "Panels in shade (%), by hour of true solar time"
        self.update()

    def _paint(self, painter: QPainter, area: QRectF) -> None:
        colors = theme().colors
        sunlit = np.flatnonzero(np.isfinite(self.shares).any(axis=0))
        if not len(sunlit):
            return
        hours, height = range(sunlit[0], sunlit[-1] + 1), area.height() / 13
        _shrink_to(painter, height)
        margin = painter.fontMetrics().horizontalAdvance("May  ")
        width = (area.width() - margin - 6) / len(hours)
        for place in range(len(hours) + 1):  # An hour is written on the edge at which it begins.
            edge = QRectF(area.left() + margin + (place - 0.5) * width, area.top(), width, height)
            write(painter, edge, str(hours[0] + place), _Align.AlignCenter, colors.muted)
        for month, shares in enumerate(self.shares):
            top = area.top() + (month + 1) * height
            name = QRectF(area.left(), top, margin, height)
            write(painter, name, MONTHS[month][:3], _Align.AlignVCenter, colors.muted)
            for place, share in enumerate(shares[hours[0] : hours[-1] + 1]):
                if np.isnan(share):
                    continue
                cell = QRectF(name.right() + place * width, top, width - 1, height - 1)
                depth = 0.07 + 0.93 * share**0.7
                painter.fillRect(cell, mix(colors.background, colors.accent, depth))
                ink = colors.background if depth > 0.68 else colors.text
                if share >= 0.005:
                    write(painter, cell, f"{100 * share:.0f}", _Align.AlignCenter, ink)


def write(painter: QPainter, box: QRectF, text: str, align: _Align, colour: QColor) -> None:
    painter.setPen(colour)
    painter.drawText(box, align | Qt.TextFlag.TextDontClip, text)


def _shrink_to(painter: QPainter, line_height: float) -> None:
    """Make the type smaller if its lines would otherwise run into each other."""
    font = painter.font()
    font.setPointSizeF(
        font.pointSizeF() * min(1, 1.1 * line_height / painter.fontMetrics().height())
    )
    painter.setFont(font)
