"""Pages that cost nothing until they are looked at."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, QTimer, SignalInstance
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QLabel,
    QVBoxLayout,
    QWidget,
)

from pvdesigner.base.arrays import Design
from pvdesigner.gui.jobs.worker import Background, explain
from pvdesigner.gui.layout.selection_model import SelectionModel
from pvdesigner.gui.state.host import Signal
from pvdesigner.gui.widgets.arranging import scrolling
from pvdesigner.gui.widgets.text import plain_label
from pvdesigner.studies.layout.problem import LayoutProblem

EARLIER_RUN = (
    "This design is from an earlier run, and the project no longer has its rack. Choose another."
)
CHANGED_FILES = "A file has changed since the run. Press Run (F5) to use it."
"""Advice solves the problem again, and would read that file anew."""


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


class DesignPanel(AnswerPanel):
    """A page whose answer follows the selected design, and is computed in the background."""

    def __init__(
        self,
        selection: SelectionModel,
        compute: Callable[[LayoutProblem, Design], object],
        *signals: SignalInstance,
    ) -> None:
        super().__init__(selection, selection.design_changed, *signals)
        self._compute = compute
        self._worker = Background(self)
        self._worker.done.connect(self._show)
        self._worker.failed.connect(self._failed)
        selection.study_changed.connect(self._wait)

    def refresh(self) -> None:
        if self._selection.is_from_earlier_run:
            self._wait()
            self._say(EARLIER_RUN)
        elif (study := self._selection.study) and (design := self._selection.design):
            self._worker.request(partial(self._compute, study, design))

    def _wait(self) -> None:
        self._worker.cancel()
        self._say(self._selection.waiting_text)

    def _show(self, answer: Any, /) -> None:
        raise NotImplementedError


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
