"""The tornado chart: how far each change moves a design's NPV, and what keeping it then loses."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from pvdesigner.gui.layout.design.year_charts import YearChart, write
from pvdesigner.gui.widgets.text import number
from pvdesigner.gui.widgets.theme import theme
from pvdesigner.studies.layout.what_if import Case, Sensitivity

_Align = Qt.AlignmentFlag


class TornadoChart(YearChart):
    """The change that matters most stands at the top."""

    def __init__(self) -> None:
        super().__init__("What if")
        self.result: Sensitivity | None = None
        self.pairs: list[list[Case]] = []

    def show_year(self, year: Sensitivity, yield_label: str) -> None:
        self.result = year
        pairs = (year.cases[at : at + 2] for at in range(0, len(year.cases), 2))
        self.pairs = [sorted(pair, key=lambda case: case.npv) for pair in pairs]
        self.pairs.sort(key=lambda pair: pair[0].npv - pair[1].npv)
        self.title = f"The design's NPV ({year.currency}) if one thing changes"
        self.update()

    def _paint(self, painter: QPainter, area: QRectF) -> None:
        if self.result is None:
            return
        colors, metrics, base = theme().colors, painter.fontMetrics(), self.result.npv
        line, width = metrics.height(), metrics.horizontalAdvance
        cases = self.result.cases
        beside = max(width(_figure(case)) for case in cases) + line
        names, regrets = (
            max(width(it.label) for it in cases) + line,
            width("Regret if better") + line,
        )
        bars = area.adjusted(names + beside, 1.3 * line, -2 * regrets - beside, 0)
        reach = max(abs(case.npv - base) for case in cases) or 1.0
        middle, height = bars.center().x(), min(bars.height() / len(self.pairs), 2.6 * line)
        centred = _Align.AlignHCenter | _Align.AlignTop
        top = QRectF(middle - 100, area.top(), 200, line)
        write(painter, top, f"As given: {number(base, 0)}", centred, colors.muted)
        columns = [QRectF(area.right() - n * regrets, area.top(), regrets, line) for n in (2, 1)]
        right = _Align.AlignRight | _Align.AlignVCenter
        for column, side in zip(columns, ("worse", "better"), strict=True):
            write(painter, column, f"Regret if {side}", right, colors.muted)
        for place, pair in enumerate(self.pairs):
            strip = QRectF(area.left(), bars.top() + place * height, area.width(), height)
            write(painter, strip, pair[0].label, _Align.AlignVCenter, colors.text)
            for case, is_worse in zip(pair, (True, False), strict=True):
                end = middle + (case.npv - base) / reach * bars.width() / 2
                corners = (
                    QPointF(middle, strip.top() + 0.2 * height),
                    QPointF(end, strip.bottom() - 0.2 * height),
                )
                painter.fillRect(
                    QRectF(*corners).normalized(), colors.error if is_worse else colors.accent
                )
                start = min(end, middle) - beside - 6 if is_worse else max(end, middle) + 6
                room = QRectF(start, strip.top(), beside, height)
                write(
                    painter,
                    room,
                    _figure(case),
                    right if is_worse else _Align.AlignVCenter,
                    colors.text,
                )
                room = QRectF(columns[not is_worse].left(), strip.top(), regrets, height)
                write(painter, room, number(case.regret, 0), right, colors.text)
        painter.setPen(colors.text)
        painter.drawLine(
            QPointF(middle, bars.top()), QPointF(middle, bars.top() + height * len(self.pairs))
        )


def _figure(case: Case) -> str:
    sign = "+" if case.change_pct > 0 else "\N{MINUS SIGN}"
    return f"{sign}{abs(case.change_pct):g} %: {number(case.npv, 0)}"
