"""Headings, paragraphs and tables as strips. All text is plain, so none is taken for markup."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontDatabase,
    QFontMetricsF,
    QPainter,
    QTextLayout,
    QTextOption,
)
from PySide6.QtWidgets import QApplication

from pvdesigner.gui.report.pages import WIDTH, Strip

_INK, _MUTED, _ACCENT, _RULE = "#1b1e23", "#5c636e", "#0b4f8a", "#c9ced6"
_HEAD_FILL, _BAND_FILL, _WARNING_FILL = "#e1eaf3", "#f5f7f9", "#fdf3dc"
_PAD = 5.0
_TOGETHER = 3
"""So many lines or rows at each end of a paragraph or table are never left alone on a page."""
_SHORT_TABLE = 12


@dataclass(frozen=True)
class Style:
    size: int
    colour: str = _INK
    bold: bool = False
    fixed_pitch: bool = False

    @property
    def line(self) -> float:
        return 1.4 * self.size

    @cached_property
    def font(self) -> QFont:
        font = QApplication.font()
        if self.fixed_pitch:
            font = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
        font.setPixelSize(self.size)
        font.setBold(self.bold)
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        # A ligature would hide its letters from a search of the PDF.
        font.setFeature(QFont.Tag("liga"), 0)
        return font

    def width(self, text: str) -> float:
        return QFontMetricsF(self.font).horizontalAdvance(text)

    def wrap(self, text: str, width: float) -> list[str]:
        lines = []
        for part in text.expandtabs(4).splitlines() or [""]:
            if self.width(part) <= width:
                lines.append(part)
                continue
            layout, option = QTextLayout(part, self.font), QTextOption()
            option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
            layout.setTextOption(option)
            layout.beginLayout()
            units = part.encode("utf-16-le", "replace")  # What Qt's positions count.
            while (line := layout.createLine()).isValid():
                line.setLineWidth(width)
                start, end = 2 * line.textStart(), 2 * (line.textStart() + line.textLength())
                lines.append(units[start:end].decode("utf-16-le").rstrip())
            layout.endLayout()
        return lines

    def elide(self, text: str, width: float) -> str:
        one_line = " ".join(text.split())
        return QFontMetricsF(self.font).elidedText(one_line, Qt.TextElideMode.ElideRight, width)

    def write(self, painter: QPainter, text: str, x: float, top: float = 0) -> None:
        painter.setFont(self.font)
        painter.setPen(QColor(self.colour))
        painter.drawText(QPointF(x, top + 1.05 * self.size), text)


TITLE, LONG_TITLE = Style(28, _ACCENT, bold=True), Style(18, _ACCENT, bold=True)
HEADING, SUBHEADING = Style(18, _ACCENT, bold=True), Style(13, bold=True)
BODY, SMALL, LEAD = Style(12), Style(10, _MUTED), Style(13, _MUTED)
CELL, DENSE, FINE, CODE = Style(11), Style(10), Style(9), Style(10, fixed_pitch=True)


def space(height: float, *, keep: bool = False) -> Strip:
    return Strip(height, keep=keep)


def kept(strips: Sequence[Strip]) -> list[Strip]:
    """Keep these strips on one page with whatever follows them."""
    return [replace(strip, keep=True) for strip in strips]


def rule(colour: str = _ACCENT, weight: float = 1.0) -> Strip:
    return Strip(weight, lambda p: p.fillRect(QRectF(0, 0, WIDTH, weight), QColor(colour)), True)


def paragraph(text: str, style: Style = BODY, bullet: str = "") -> list[Strip]:
    indent = 14.0 * bool(bullet)

    def paint(line: str, mark: str, painter: QPainter) -> None:
        style.write(painter, mark, 2)
        style.write(painter, line, indent)

    lines = style.wrap(text, WIDTH - indent)
    strips = [
        Strip(style.line, partial(paint, line, bullet * (n == 0)), _holds(n, len(lines)))
        for n, line in enumerate(lines)
    ]
    return [*strips, space(4 if bullet else 8)]


def bullets(texts: Sequence[str]) -> list[Strip]:
    """A list stays on one page."""
    return [*kept([strip for text in texts for strip in paragraph(text, bullet="•")]), space(4)]


def heading(text: str, *, new_page: bool = False) -> list[Strip]:
    *lines, _ = paragraph(text, HEADING)
    lines[0] = replace(lines[0], section=text)
    return kept([Strip(18, new_page=new_page), *lines, space(2), rule(), space(10)])


def subheading(text: str) -> list[Strip]:
    *lines, _ = paragraph(text, SUBHEADING)
    return kept([space(8), *lines, space(5)])


def tiles(figures: Sequence[tuple[str, str, str]]) -> list[Strip]:
    """Set key figures across the page, each as a label over a large number and its unit."""
    gap, height = 6.0, 50.0
    width = (WIDTH + gap) / len(figures) - gap

    def paint(painter: QPainter) -> None:
        for place, (label, value, unit) in enumerate(figures):
            left, room = place * (width + gap) + 8, width - 14
            unit = SMALL.elide(unit, room / 2)
            styles = [Style(size, _ACCENT, bold=True) for size in range(18, 5, -1)]
            fitting = (it for it in styles if it.width(value) + SMALL.width(f" {unit}") <= room)
            large = next(fitting, styles[-1])
            painter.fillRect(QRectF(left - 8, 0, width, height), QColor(_HEAD_FILL))
            SMALL.write(painter, label, left, 5)
            large.write(painter, value, left, 41 - 1.05 * large.size)
            SMALL.write(painter, unit, left + large.width(value) + 4, 41 - 1.05 * SMALL.size)

    return [Strip(height, paint, keep=True), space(gap, keep=True)]


def warning_box(texts: Sequence[str], style: Style = CELL) -> list[Strip]:
    lines = [line for text in texts for line in (*style.wrap(text, WIDTH - 24), None)]
    return _box(lines[:-1], style, _WARNING_FILL)


def code_box(lines: Sequence[str]) -> list[Strip]:
    return _box([part for line in lines for part in CODE.wrap(line, WIDTH - 12)], CODE, _BAND_FILL)


def code_columns() -> int:
    """Return how many characters a line of :func:`code_box` holds."""
    return int((WIDTH - 24) / CODE.width("M"))


def _box(lines: Sequence[str | None], style: Style, fill: str) -> list[Strip]:
    """Set lines on a tinted ground. None stands for a little space."""

    def paint(line: str, height: float, painter: QPainter) -> None:
        _fill(painter, height, fill)
        style.write(painter, line, 12)

    padded, strips = (None, *lines, None), []
    for n, line in enumerate(padded):
        height = 6 if line is None else style.line
        keep = n < len(padded) - 1
        strips.append(Strip(height, partial(paint, line or "", height), keep))
    return [*strips, space(10)]


def footer(left: str, right: str) -> Strip:
    def paint(painter: QPainter) -> None:
        painter.fillRect(QRectF(0, 20, WIDTH, 0.6), QColor(_RULE))
        SMALL.write(painter, SMALL.elide(left, WIDTH - SMALL.width(right) - 30), 0, 25)
        SMALL.write(painter, right, WIDTH - SMALL.width(right), 25)

    return Strip(40, paint)


@dataclass(frozen=True)
class PrintedTable:
    """Columns as wide as their ``shares``. ``align`` has "<" or ">" for each."""

    shares: Sequence[float]
    align: str
    head: Sequence[str] = ()
    style: Style = CELL

    def strips(self, rows: Sequence[Sequence[str]], bold: Sequence[int] = ()) -> list[Strip]:
        """A short table stays on one page. A long one repeats its head on each."""
        strong = replace(self.style, bold=True)
        head = self.head_strips(self.head) if self.head else [rule(_RULE, 0.6)]
        strips = list(head)
        for n, cells in enumerate(rows):
            style, fill = strong if n in bold else self.style, _BAND_FILL if n % 2 else None
            lines = kept(self._row(cells, style, fill))
            lines[-1] = replace(lines[-1], keep=len(rows) <= _SHORT_TABLE or _holds(n, len(rows)))
            strips += [replace(line, repeat=tuple(head)) for line in lines]
        return _closed(strips)

    def head_strips(self, titles: Sequence[str]) -> list[Strip]:
        return kept(self._row(titles, replace(self.style, bold=True), _HEAD_FILL))

    def _row(self, cells: Sequence[str], style: Style, fill: str | None) -> list[Strip]:
        widths = [WIDTH * share / sum(self.shares) for share in self.shares]
        wrapped = [style.wrap(cell, w - 2 * _PAD) for cell, w in zip(cells, widths, strict=True)]
        count = max(map(len, wrapped))
        if fill == _HEAD_FILL:  # Titles stand on the foot of the head, next to their columns.
            wrapped = [[""] * (count - len(lines)) + lines for lines in wrapped]

        def paint(number: int, top: float, height: float, painter: QPainter) -> None:
            if fill:
                _fill(painter, height, fill)
            left = 0.0
            for lines, width, side in zip(wrapped, widths, self.align, strict=True):
                if number < len(lines):
                    text = lines[number]
                    x = left + (_PAD if side == "<" else width - _PAD - style.width(text))
                    style.write(painter, text, x, top)
                left += width

        strips, margin = [], 0.11 * style.size
        for number in range(count):
            top = margin * (number == 0)
            height = top + style.line + margin * (number == count - 1)
            strips.append(Strip(height, partial(paint, number, top, height)))
        return strips


def _closed(strips: list[Strip]) -> list[Strip]:
    end = replace(rule(_RULE, 0.6), keep=False)
    return [*strips[:-1], replace(strips[-1], keep=True), end, space(10)]


def _fill(painter: QPainter, height: float, colour: str) -> None:
    """Reach a little under the next strip, or viewers show a seam between the two."""
    painter.fillRect(QRectF(0, 0, WIDTH, height + 0.4), QColor(colour))


def _holds(index: int, count: int) -> bool:
    """Say whether this one of ``count`` lines must stay with the next."""
    return index < count - 1 and not _TOGETHER - 1 <= index < count - _TOGETHER
