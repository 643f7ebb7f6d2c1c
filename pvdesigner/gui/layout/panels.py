"""Tabs whose pages cost nothing until they are looked at."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import QSize, Qt, QTimer, SignalInstance
from PySide6.QtGui import QPaintEvent, QShowEvent
from PySide6.QtWidgets import (
    QFrame,
    QLabel,
    QScrollArea,
    QStyle,
    QStyleOptionTab,
    QStylePainter,
    QTabBar,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from pvdesigner.gui.jobs.worker import explain
from pvdesigner.gui.layout.selection_model import SelectionModel
from pvdesigner.gui.state.host import Signal
from pvdesigner.gui.widgets.text import plain_label

_TRIM_PX = 3


class Panel(QWidget):
    """A page that calls ``refresh`` once after any of ``signals``, and only while in sight.

    A ``delay_ms`` lets other pages paint first, so that the end of a run is not one long stall.
    """

    def __init__(self, *signals: SignalInstance | Signal, delay_ms: int = 0) -> None:
        super().__init__()
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.setSpacing(2)
        self._outdated = True
        self._soon = QTimer(self, singleShot=True, interval=delay_ms)
        self._soon.timeout.connect(self._catch_up)
        for signal in signals:
            signal.connect(self.outdate)

    @property
    def is_behind(self) -> bool:
        return self._outdated and self.isVisible()

    def refresh(self) -> None:
        raise NotImplementedError

    def outdate(self) -> None:
        self._outdated = True
        if self.isVisible() and not self._soon.isActive():
            self._soon.start()

    def showEvent(self, event: QShowEvent) -> None:
        self._catch_up()

    def _catch_up(self) -> None:
        if self.is_behind:
            self._outdated = False
            self.refresh()


class AnswerPanel(Panel):
    """A page that shows an answer which takes time to compute, or a notice in its place."""

    def __init__(self, selection: SelectionModel, *signals: SignalInstance) -> None:
        super().__init__(*signals)
        self._selection = selection

    def _add_answer(self, content: QWidget) -> None:
        self._answer, self.notice = scrolling(content), notice()
        self.column.addWidget(self._answer, 1)
        self.column.addWidget(self.notice, 1)

    def _say(self, text: str) -> None:
        """Show a notice, or the answer if ``text`` is empty."""
        self.notice.setText(self._selection.in_words(text))
        self.notice.setVisible(bool(text))
        self._answer.setVisible(not text)

    def _failed(self, error: Exception) -> None:
        self._say(explain(error))


class _NarrowTabs(QTabBar):
    """Leaves room for the enlarging button beside a project's eight pages."""

    def tabSizeHint(self, index: int) -> QSize:
        return super().tabSizeHint(index) - QSize(2 * _TRIM_PX, 0)

    def paintEvent(self, event: QPaintEvent) -> None:
        """The style would cut off a title that lacks its usual margins."""
        painter = QStylePainter(self)
        with painter:
            for index in sorted(range(self.count()), key=lambda it: it == self.currentIndex()):
                if self.isTabVisible(index):
                    self.initStyleOption(tab := QStyleOptionTab(), index)
                    painter.drawControl(QStyle.ControlElement.CE_TabBarTabShape, tab)
                    tab.rect = tab.rect.adjusted(-_TRIM_PX, 0, _TRIM_PX, 0)
                    painter.drawControl(QStyle.ControlElement.CE_TabBarTabLabel, tab)


class Pages(QTabWidget):
    """Builds each page when it is first shown, which keeps the start of the program short."""

    def __init__(self, makers: Mapping[str, Callable[[], QWidget]]) -> None:
        super().__init__()
        self.setTabBar(_NarrowTabs())
        self._makers = dict(makers)
        self._built: dict[str, QWidget] = {}
        self.setElideMode(Qt.TextElideMode.ElideNone)
        self.setMinimumHeight(120)  # On a low screen these pages give way first.
        self.setUsesScrollButtons(False)
        for title in makers:
            holder = QWidget()
            QVBoxLayout(holder).setContentsMargins(0, 0, 0, 0)
            self.addTab(holder, title)
        self.currentChanged.connect(self._build)
        self._build(0)

    def page(self, title: str) -> QWidget:
        self._build(list(self._makers).index(title))
        return self._built[title]

    def open(self, title: str) -> QWidget:
        self.setCurrentIndex(list(self._makers).index(title))
        return self._built[title]

    def offer(self, title: str, on: bool) -> None:
        """Show or hide the tab of a page that only some projects have."""
        index = list(self._makers).index(title)
        if not on and index == self.currentIndex():
            self.setCurrentIndex(0)
        if on != self.isTabVisible(index):
            self.setTabVisible(index, on)

    def _build(self, index: int) -> None:
        title = list(self._makers)[index]
        holder = self.widget(index)
        if title not in self._built and holder and (layout := holder.layout()):
            self._built[title] = self._makers[title]()
            layout.addWidget(self._built[title])
            self._built[title].show()  # The layout would do so only after painting an empty page.


def prose(text: str = "") -> QLabel:
    """Return a wrapping label whose text can be copied."""
    label = plain_label(text)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    label.setAlignment(Qt.AlignmentFlag.AlignTop)
    return label


def notice() -> QLabel:
    """Return the label that fills a page while it has nothing else to show."""
    label = plain_label(muted=True)
    label.setAlignment(Qt.AlignmentFlag.AlignCenter)
    label.setMargin(10)
    return label


def scrolling(content: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setWidget(content)
    return area
