"""Find every piece of text that the window paints, and say which are cut off or overlap."""

from dataclasses import dataclass
from itertools import combinations

from PySide6.QtCore import QPoint, QRectF
from PySide6.QtGui import QFontMetricsF, QPaintDevice, QPaintEngine, QPainter, QRegion
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractScrollArea,
    QGraphicsView,
    QLabel,
    QLineEdit,
    QWidget,
)

SLACK = 1.0


@dataclass
class Text:
    words: str
    box: QRectF
    """Its ink, in the coordinates of its widget."""
    clip: QRectF | None


class _Engine(QPaintEngine):
    def __init__(self):
        super().__init__(QPaintEngine.PaintEngineFeature.AllFeatures)
        self.texts = []

    def begin(self, device):
        return True

    def end(self):
        return True

    def type(self):
        return QPaintEngine.Type.User

    def drawTextItem(self, at, item):
        painter, words = self.painter(), item.text()
        if words.strip():
            ink = QFontMetricsF(item.font()).tightBoundingRect(words).translated(at)
            ink.setRight(min(ink.right(), at.x() + item.width()))  # Qt rounds the ink outward.
            to_device = painter.deviceTransform()
            clip = to_device.mapRect(painter.clipBoundingRect()) if painter.hasClipping() else None
            self.texts.append(Text(words, to_device.mapRect(ink), clip))

    def _ignore(self, *_):
        pass

    updateState = drawPixmap = drawImage = drawPath = drawPolygon = drawLines = _ignore
    drawRects = drawEllipse = drawPoints = drawTiledPixmap = _ignore


class _Recorder(QPaintDevice):
    def __init__(self, widget):
        super().__init__()
        self._widget, self.engine = widget, _Engine()

    def paintEngine(self):
        return self.engine

    def metric(self, metric):
        kinds, widget = QPaintDevice.PaintDeviceMetric, self._widget
        return {
            kinds.PdmWidth: widget.width(),
            kinds.PdmHeight: widget.height(),
            kinds.PdmDpiX: widget.logicalDpiX(),
            kinds.PdmDpiY: widget.logicalDpiY(),
            kinds.PdmPhysicalDpiX: widget.logicalDpiX(),
            kinds.PdmPhysicalDpiY: widget.logicalDpiY(),
            kinds.PdmDepth: 32,
            kinds.PdmDevicePixelRatio: 1,
            kinds.PdmDevicePixelRatioScaled: int(QPaintDevice.devicePixelRatioFScale()),
        }.get(metric, 0)


def painted_by(widget):
    recorder = _Recorder(widget)
    with QPainter(recorder) as painter:
        QWidget.render(widget, painter, QPoint(), QRegion(), QWidget.RenderFlag(0))
    return recorder.engine.texts


def text_faults(window, within=None):
    """Describe each text that is cut off, cut short with an ellipsis, or lies on another."""
    faults, placed = [], []
    for widget in (within or window).findChildren(QWidget):
        if not widget.isVisible() or widget.window() is not window:
            continue
        in_sight = QRectF(_in_sight(widget))
        if in_sight.isEmpty():
            continue
        if isinstance(widget, QLabel) and widget.heightForWidth(widget.width()) > widget.height():
            faults.append(f"“{widget.text()}” lacks a line")
        for text in painted_by(widget):
            faults += [f"“{text.words}” {fault}" for fault in _own_faults(widget, text, in_sight)]
            seen = (text.box & in_sight).translated(widget.mapTo(window, QPoint()))
            placed.append((text.words, seen.adjusted(SLACK, SLACK, -SLACK, -SLACK)))
    pairs = combinations((it for it in placed if it[1].isValid()), 2)
    return faults + [f"“{a}” lies on “{b}”" for (a, one), (b, other) in pairs if one & other]


def _in_sight(widget):
    area, inner = widget.rect(), widget
    while not inner.isWindow():
        inner = inner.parentWidget()
        area &= inner.rect().translated(-widget.mapTo(inner, QPoint()))
    return area


def _own_faults(widget, text, in_sight):
    ink = text.box.adjusted(SLACK, SLACK, -SLACK, -SLACK).normalized()
    room = in_sight & text.clip if text.clip else in_sight
    across, down = _scrolls(widget)
    is_cut_across = ink.left() < room.left() or ink.right() > room.right()
    is_cut_down = ink.top() < room.top() or ink.bottom() > room.bottom()
    if not (down and not ink.intersects(room)) and (
        (is_cut_across and not across) or (is_cut_down and not down)
    ):
        yield "is cut off"
    own = widget.text() if isinstance(widget, QAbstractButton | QLabel | QLineEdit) else ""
    if text.words.endswith("…") and not own.endswith("…"):
        yield "is cut short"


def _scrolls(widget):
    """Say whether a scroll bar reaches what lies beside a widget's visible part, and under it."""
    across = down = False
    while widget := widget.parentWidget():
        if isinstance(widget, QAbstractScrollArea) and not isinstance(widget, QGraphicsView):
            across |= widget.horizontalScrollBar().isVisible()
            down |= widget.verticalScrollBar().isVisible()
    return across, down
