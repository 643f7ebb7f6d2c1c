"""The Lessons menu, and the strip above the tabs that asks a lesson's questions."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, cast

from PySide6.QtGui import QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QMenu, QSizePolicy, QToolButton, QVBoxLayout, QWidget

from pvdesigner.gui.drawings.sun_path import winter_solstice
from pvdesigner.gui.lessons.content import Lesson, read_lessons
from pvdesigner.gui.shell.documents import Documents
from pvdesigner.gui.shell.tabs import Tabs
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.text import localized, plain_label
from pvdesigner.gui.widgets.theme import mix, theme

if TYPE_CHECKING:
    from pvdesigner.gui.layout.workspace import LayoutWorkspace


class Lessons(QWidget):
    """Hidden until a lesson is opened, and again once another project is."""

    def __init__(self, session: Session, documents: Documents, tabs: Tabs) -> None:
        super().__init__()
        self._session, self._documents, self._tabs = session, documents, tabs
        self._lesson: Lesson | None = None
        self._place = 0
        self.menu = QMenu("L&essons", self)
        self.menu.aboutToShow.connect(self._list_lessons)

        self.heading = plain_label(wrap=False, muted=True)
        self.question, self.answer = plain_label(), plain_label()
        self._top = QHBoxLayout()
        self._top.addWidget(self.heading, 1)
        self.reveal = self._button("Answer", "Show or hide the answer", "Alt+A", self._reveal)
        self.reveal.setCheckable(True)
        self.back = self._button("Back", "The question before", "Alt+Left", partial(self._turn, -1))
        self.next = self._button("Next", "The next question", "Alt+Right", partial(self._turn, 1))
        self.reset = self._button(
            "Reset",
            "Start the lesson again. Undo brings your changes back",
            "Alt+Home",
            self._reset,
        )
        self.leave = self._button("Close", "Hide the questions and keep the project", "", self.hide)
        column = QVBoxLayout(self)
        column.setContentsMargins(12, 3, 4, 5)
        column.setSpacing(1)
        column.addLayout(self._top)
        column.addWidget(self.question)
        column.addWidget(self.answer)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.hide()
        session.opened.connect(self.hide)

    def paintEvent(self, event: QPaintEvent) -> None:
        colors = theme().colors
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), mix(colors.background, colors.good, 0.12))
            painter.fillRect(0, 0, 4, self.height(), colors.good)

    def _button(self, text: str, help: str, keys: str, slot: Callable[[], object]) -> QToolButton:
        button = QToolButton()
        button.setText(text)
        button.setShortcut(QKeySequence(keys))
        button.setToolTip(f"{help} ({keys})" if keys else help)
        button.clicked.connect(lambda: slot())
        self._top.addWidget(button)
        return button

    def _list_lessons(self) -> None:
        if self.menu.isEmpty():
            for number, lesson in enumerate(read_lessons(), 1):
                self.menu.addAction(
                    f"&{number}  {lesson.project.title}", partial(self._open, lesson)
                )

    def _open(self, lesson: Lesson) -> None:
        if self._documents.replace(lesson.project):
            self._begin(lesson)

    def _reset(self) -> None:
        """Restore the project as an edit: that needs no question, since it can be undone."""
        assert self._lesson is not None
        self._session.start_over(self._lesson.project)
        self._begin(self._lesson)

    def _begin(self, lesson: Lesson) -> None:
        self._lesson, self._place = lesson, 0
        self.show()
        self._turn(0)
        layout = cast("LayoutWorkspace", self._tabs.show_tab("layout"))
        layout.show_best.setChecked(False)
        layout.show_classroom.setChecked(False)  # That also resets the bar's speed and replay.
        layout.population_action.setChecked(lesson.shows_population)
        layout.front_pages.open("Designs")
        if weather := self._session.weather:
            layout.side.sun.set_time(winter_solstice(weather), 12.0)
        layout.run(paused=True)

    def _turn(self, step: int) -> None:
        assert self._lesson is not None
        self._place += step
        questions = self._lesson.questions
        question = questions[self._place]
        self.heading.setText(
            f"{self._lesson.project.title} · question {self._place + 1} of {len(questions)}"
        )
        self.question.setText(localized(question.text))
        self.answer.setText(f"Answer: {localized(question.answer)}")
        self.reveal.setChecked(False)
        self._reveal()
        self.back.setEnabled(self._place > 0)
        self.next.setEnabled(self._place < len(questions) - 1)
        self._tabs.show_tab(question.tab)

    def _reveal(self) -> None:
        self.answer.setVisible(self.reveal.isChecked())
