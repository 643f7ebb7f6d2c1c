"""Charts of what one design is worth: its cash flow, and its power against the site's load."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.gui.layout.design.year_charts import YearChart, write
from pvdesigner.gui.widgets.text import number
from pvdesigner.gui.widgets.theme import mix, theme
from pvdesigner.studies.layout.worth import Years, cash_flow, typical_days

_Align = Qt.AlignmentFlag
_SOLID, _DASHED = Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine


class CashFlowChart(YearChart):
    compute = staticmethod(cash_flow)

    def __init__(self) -> None:
        super().__init__("Cash flow")
        self.table: Columns = {}

    def show_year(self, year: Years, yield_label: str) -> None:
        self.table = year.table
        self.title = f"Cash flow by year ({year.currency}), in real terms and before tax"
        self.update()

    def _series(self) -> tuple[Array, dict[str, tuple[Array, QColor, Qt.PenStyle]]]:
        """Return the bars, and the lines by name."""
        colors, table = theme().colors, self.table
        return table["cash_flow"], {
            "Running sum": (table["cumulative"], colors.text, _SOLID),
            "Discounted, up to the NPV": (table["discounted"].cumsum(), colors.good, _DASHED),
        }

    def _paint(self, painter: QPainter, area: QRectF) -> None:
        if not self.table:
            return
        colors, years, (flows, sums) = theme().colors, self.table["year"], self._series()
        keys: list[tuple[str, QColor, Qt.PenStyle | None]] = [("Each year", colors.accent, None)]
        keys += [(name, colour, style) for name, (_, colour, style) in sums.items()]
        area = _key(painter, area, keys)
        values = np.r_[flows, *(line for line, _, _ in sums.values())]
        frame = _Frame.drawn(painter, area, (-0.6, years[-1] + 0.6), values)
        frame.label(painter, years[:: 1 if len(years) < 14 else 5 if len(years) < 60 else 10])
        for year, flow in zip(years, flows, strict=True):
            bar = QRectF(frame.at(year - 0.36, flow), frame.at(year + 0.36, 0)).normalized()
            painter.fillRect(bar, colors.accent if flow >= 0 else colors.error)
        for line, colour, style in sums.values():
            frame.line(painter, years, line, colour, style)


class OwnerChart(CashFlowChart):
    def show_year(self, year: Years, yield_label: str) -> None:
        super().show_year(year, yield_label)
        self.title = (
            f"The owner's cash flow ({year.currency}) after loan and tax, in money of the day"
        )
        if np.isfinite(cover := year.table["dscr"]).any():
            self.title += f". The lowest debt cover is {number(np.nanmin(cover), 2)}."

    def _series(self) -> tuple[Array, dict[str, tuple[Array, QColor, Qt.PenStyle]]]:
        flows = self.table["equity_flow"]
        return flows, {"Running sum": (flows.cumsum(), theme().colors.text, _SOLID)}


class TypicalDayChart(YearChart):
    compute = staticmethod(typical_days)

    def __init__(self) -> None:
        super().__init__("Typical day")
        self.days: dict[str, Columns] = {}

    def show_year(self, year: dict[str, Columns], yield_label: str) -> None:
        self.days = year
        self.title = "Mean power (kW) from Monday to Friday, by hour of the wall clock"
        self.update()

    def _paint(self, painter: QPainter, area: QRectF) -> None:
        if not self.days:
            return
        colors = theme().colors
        own = mix(colors.background, colors.accent, 0.55)
        curves = {
            "power_kw": ("Production", colors.sun, _SOLID),
            "load_kw": ("Load", colors.text, _DASHED),
            "battery_kw": ("Battery, below zero while it charges", colors.good, _SOLID),
        }
        days = self.days.values()
        keys = {name: it for name, it in curves.items() if any(np.any(d.get(name)) for d in days)}
        used = [("Own use", own, None)] if "load_kw" in keys else []
        area = _key(painter, area, [*keys.values(), *used])
        values = np.concatenate([power for day in self.days.values() for power in day.values()])
        hours, width = np.r_[0, np.arange(24) + 0.5, 24], area.width() / len(self.days)
        for place, (season, day) in enumerate(self.days.items()):
            half = QRectF(area.left() + place * width, area.top(), width - 8, area.height())
            frame = _Frame.drawn(painter, half, (0, 24), values)
            frame.label(painter, np.arange(0, 25, 6))
            # Midnight lies between the day's last hour and its first.
            closed = {
                name: np.r_[(kw[0] + kw[-1]) / 2, kw, (kw[0] + kw[-1]) / 2]
                for name, kw in day.items()
            }
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(own)
            painter.drawPolygon(
                frame.points(np.r_[0, hours, 24], np.r_[0, closed["own_use_kw"], 0])
            )
            for name, (_, colour, style) in keys.items():
                frame.line(painter, hours, closed[name], colour, style)
            write(painter, frame.box.adjusted(4, 0, 0, 0), season, _Align.AlignTop, colors.text)


@dataclass(frozen=True)
class _Frame:
    """The box in which a chart's values lie, with their ranges."""

    box: QRectF
    across: tuple[float, float]
    up: tuple[float, float]

    @classmethod
    def drawn(
        cls, painter: QPainter, area: QRectF, across: tuple[float, float], values: Array
    ) -> "_Frame":
        """Draw round levels that span zero and the values, and leave a line for labels below."""
        colors, metrics = theme().colors, painter.fontMetrics()
        low, high = min(values.min(), 0), max(values.max(), 0)
        rough = (high - low or 1) / np.clip(area.height() // (1.7 * metrics.height()), 2, 8)
        power = 10.0 ** math.floor(math.log10(rough))
        step = power * next(factor for factor in (1, 2, 5, 10) if factor * power >= rough)
        top = max(high + 0.03 * (high - low), step)
        levels = step * np.arange(math.ceil(low / step), math.floor(top / step) + 1)
        texts = [number(float(level)) for level in levels]
        margin, line = max(map(metrics.horizontalAdvance, texts)) + 6, metrics.height()
        frame = cls(area.adjusted(margin, 0.4 * line, 0, -1.1 * line), across, (low, top))
        for level, text in zip(levels, texts, strict=True):
            start = frame.at(across[0], level)
            painter.setPen(colors.grid if level else colors.muted)
            painter.drawLine(start, frame.at(across[1], level))
            beside = QRectF(area.left(), start.y() - line / 2, margin - 4, line)
            write(painter, beside, text, _Align.AlignRight | _Align.AlignVCenter, colors.muted)
        return frame

    def at(self, x: float, y: float) -> QPointF:
        (left, right), (low, high), box = self.across, self.up, self.box
        return QPointF(
            box.left() + box.width() * (x - left) / (right - left),
            box.bottom() - box.height() * (y - low) / (high - low),
        )

    def points(self, xs: Array, ys: Array) -> QPolygonF:
        return QPolygonF([self.at(x, y) for x, y in zip(xs.tolist(), ys.tolist(), strict=True)])

    def label(self, painter: QPainter, xs: Array) -> None:
        for x in xs.tolist():
            under = QRectF(self.at(x, 0).x() - 20, self.box.bottom() + 1, 40, 1)
            write(
                painter, under, str(x), _Align.AlignHCenter | _Align.AlignTop, theme().colors.muted
            )

    def line(
        self, painter: QPainter, xs: Array, ys: Array, colour: QColor, style: Qt.PenStyle
    ) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(colour, 2, style))
        painter.drawPolyline(self.points(xs, ys))


def _key(
    painter: QPainter, area: QRectF, keys: Sequence[tuple[str, QColor, Qt.PenStyle | None]]
) -> QRectF:
    """Name the marks in one line, and return the area under it. An area has no style of pen."""
    line, left = painter.fontMetrics().height(), area.left()
    for name, colour, style in keys:
        middle = area.top() + line / 2
        if style is None:
            painter.fillRect(QRectF(left, middle - line / 4, 1.4 * line, line / 2), colour)
        else:
            painter.setPen(QPen(colour, 2, style))
            painter.drawLine(QPointF(left, middle), QPointF(left + 1.4 * line, middle))
        text = QRectF(left + 1.7 * line, area.top(), 1, line)
        write(painter, text, name, _Align.AlignVCenter, theme().colors.muted)
        left = text.left() + painter.fontMetrics().horizontalAdvance(name) + line
    return area.adjusted(0, line, 0, 0)
