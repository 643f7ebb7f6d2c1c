"""The Lessons menu, and the strip above the tabs that asks a lesson's questions."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, cast

from PySide6.QtCore import Signal
from PySide6.QtGui import QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import QMenu, QSizePolicy, QToolButton, QVBoxLayout, QWidget

from pvdesigner.base.errors import InputError
from pvdesigner.files.lesson_file import Lesson, built_in_lessons, read_lesson
from pvdesigner.gui.forms.line import FormLine
from pvdesigner.gui.lessons.question import QuestionLabel
from pvdesigner.gui.lessons.work import Work
from pvdesigner.gui.lessons.worksheet import Worksheet
from pvdesigner.gui.shell.documents import Documents
from pvdesigner.gui.shell.tabs import Tabs
from pvdesigner.gui.startup.folders import worksheets_folder
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.arranging import beside, box_of
from pvdesigner.gui.widgets.dialogs import ask_open_path, show_error
from pvdesigner.gui.widgets.text import localized, plain_label
from pvdesigner.gui.widgets.theme import theme

if TYPE_CHECKING:
    from pvdesigner.gui.layout.workspace import LayoutWorkspace


class Lessons(QWidget):
    """Hidden until a lesson is opened, and again once another project is."""

    changed = Signal()

    def __init__(self, session: Session, documents: Documents, tabs: Tabs) -> None:
        super().__init__()
        self._session, self._documents, self._tabs = session, documents, tabs
        self._lesson: Lesson | None = None
        self._is_built_in = self._presenting = False
        self._place = 0
        self.settings: FormLine | None = None
        self.menu = QMenu("L&essons", self)
        self.menu.aboutToShow.connect(self._list_lessons)

        self.heading = plain_label(wrap=False, muted=True)
        self.question, self.answer = QuestionLabel(), plain_label()
        self.heading.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.worksheet = Worksheet(tabs)
        self.worksheet.hide()
        self._buttons = beside(spacing=4)
        self._top = beside((self.heading, 1), self._buttons)
        self.write = self._button(
            "Worksheet", "Type your answers, and save them as a PDF", "Alt+W", self._show_worksheet
        )
        self.write.setCheckable(True)
        self.reveal = self._button("Answer", "Show or hide the answer", "Alt+A", self._reveal)
        self.reveal.setCheckable(True)
        self.back = self._button("Back", "The question before", "Alt+Left", partial(self.turn, -1))
        self.next = self._button("Next", "The next question", "Alt+Right", partial(self.turn, 1))
        self.reset = self._button(
            "Reset",
            "Start the lesson again. Your answers stay, and Undo brings your changes back",
            "Alt+Home",
            self._reset,
        )
        self.leave = self._button(
            "Close", "Hide the questions and keep the project", "", self._close
        )
        self._column = column = QVBoxLayout(self)
        column.setContentsMargins(24, 6, 24, 8)
        column.setSpacing(1)
        column.addWidget(self._top)
        column.addWidget(self.question)
        column.addWidget(self.answer)
        column.addWidget(self.worksheet)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.hide()
        session.opened.connect(self._end)
        documents.lesson_found.connect(self.open_file)
        theme().changed.connect(self._offer_settings)  # A form is measured for one size of type.

    def open_file(self, path: Path) -> None:
        try:
            lesson = read_lesson(path)
        except InputError as error:
            show_error(self.window(), "Cannot open the lesson", str(error))
            return
        self._open(lesson, is_built_in=False)

    @property
    def title(self) -> str:
        """The lesson's name and how far it has got, or nothing without a lesson."""
        return "" if self.isHidden() else self.heading.text()

    def present(self, place: QWidget | None) -> None:
        """Leave only the question, with its buttons in this place; or, with None, show it all."""
        self.worksheet.leave()
        self._presenting = on = place is not None
        box_of(place or self._top).addWidget(self._buttons)
        for part in (self._top, self.write, self.leave):
            part.setVisible(not on)
        self.worksheet.setVisible(self.write.isChecked() and not on)
        self._buttons.setVisible(not self.isHidden())
        self._column.setContentsMargins(*((48, 4, 48, 8) if on else (24, 6, 24, 8)))
        self.question.present(on)

    def toggle_answer(self) -> None:
        if not (self.isHidden() or self.reveal.isHidden()):
            self.reveal.click()

    def turn(self, step: int) -> None:
        if (self.next if step > 0 else self.back).isEnabled():
            self._turn(step)

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self._presenting:
            with QPainter(self) as painter:
                painter.fillRect(self.rect(), theme().colors.selection)

    def _end(self) -> None:
        self._set_open(False)

    def _set_open(self, is_open: bool) -> None:
        self.setVisible(is_open)
        self._buttons.setVisible(is_open)
        if layout := self._tabs.workspaces.get("layout"):
            cast("LayoutWorkspace", layout).front.set_in_lesson(is_open)
        self.changed.emit()

    def _button(self, text: str, help: str, keys: str, slot: Callable[[], object]) -> QToolButton:
        button = QToolButton()
        button.setText(text)
        button.setShortcut(QKeySequence(keys))
        button.setToolTip(f"{help} ({keys})" if keys else help)
        button.clicked.connect(lambda: slot())
        box_of(self._buttons).addWidget(button)
        return button

    def _list_lessons(self) -> None:
        if self.menu.isEmpty():
            for number, lesson in enumerate(built_in_lessons(), 1):
                start = partial(self._open, lesson, is_built_in=True)
                self.menu.addAction(f"&{number}  {lesson.title}", start)
            self.menu.addSeparator()
            self.menu.addAction("&Open a lesson file…", self._choose_file)

    def _choose_file(self) -> None:
        if path := ask_open_path(self.window(), "Open lesson", "Lesson (*.toml);;All files (*)"):
            self.open_file(path)

    def _open(self, lesson: Lesson, *, is_built_in: bool) -> None:
        self.worksheet.leave()
        if not self._documents.replace(lesson.project):
            return
        self._lesson, self._is_built_in = lesson, is_built_in
        work = Work(lesson, worksheets_folder())
        self.worksheet.begin(work, [self._spelled(question.text) for question in lesson.questions])
        self.write.setChecked(work.is_begun or not is_built_in)
        self.worksheet.setVisible(self.write.isChecked() and not self._presenting)
        self._begin(lesson)

    def _reset(self) -> None:
        """Restore the project as an edit: that needs no question, since it can be undone."""
        assert self._lesson is not None
        self.worksheet.leave()
        self._session.start_over(self._lesson.project)
        self._begin(self._lesson)

    def _close(self) -> None:
        self.worksheet.leave()
        self._end()

    def _begin(self, lesson: Lesson) -> None:
        self._place = 0
        self._set_open(True)
        self._turn(0)
        if any(question.tab == "layout" for question in lesson.questions):
            self._prepare_layout(lesson)
            self._tabs.show_tab(lesson.questions[0].tab)

    def _prepare_layout(self, lesson: Lesson) -> None:
        layout = cast("LayoutWorkspace", self._tabs.show_tab("layout"))
        layout.cut_off.muted = True
        layout.front.set_in_lesson(True)
        layout.front.show_best.setChecked(False)
        layout.front.show_classroom.setChecked(False)  # That also resets the bar's controls.
        layout.front.population_action.setChecked(lesson.shows_population)
        layout.drawer.title = "Front"
        layout.drawer.handle.setChecked(False)
        layout.sun.reset()
        if lesson.starts_search:
            layout.run(paused=True)

    def _turn(self, step: int) -> None:
        assert self._lesson is not None
        self.worksheet.leave()
        self._place += step
        lesson, count = self._lesson, len(self._lesson.questions)
        question = lesson.questions[self._place]
        self.heading.setText(f"{lesson.title}  ·  Question {self._place + 1} of {count}")
        self.question.setText(self._spelled(question.text))
        answer = "" if lesson.hide_answers else question.answer
        self.answer.setText(f"Answer: {self._spelled(answer)}")
        self.reveal.setVisible(bool(answer))
        self.reveal.setChecked(False)
        self._reveal()
        self.back.setEnabled(self._place > 0)
        self.next.setEnabled(self._place < count - 1)
        self.worksheet.turn_to(self._place)
        self._offer_settings()
        self._tabs.show_tab(question.tab)
        self.changed.emit()

    def _offer_settings(self) -> None:
        """Put the settings that the question asks for under it, where Presentation leaves them."""
        if self.settings:
            self.settings.commit()
            self.settings.hide()
            self.settings.deleteLater()
        self.settings = None
        keys = self._lesson.questions[self._place].inputs if self._lesson else ()
        if keys and not self.isHidden():
            self.settings = FormLine(self._session, "Under the question", keys)
            self._column.insertWidget(self._column.indexOf(self.answer), self.settings)

    def _spelled(self, text: str) -> str:
        """Only our own numbers are known to have decimal points. A teacher's stay as typed."""
        return localized(text) if self._is_built_in else text

    def _reveal(self) -> None:
        self.answer.setVisible(self.reveal.isChecked())

    def _show_worksheet(self) -> None:
        self.worksheet.leave()
        self.worksheet.setVisible(self.write.isChecked())
        if self.write.isChecked():
            self.worksheet.text.setFocus()
