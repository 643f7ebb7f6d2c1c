"""The Lessons menu, and the strip above the studies that leads through a lesson."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import QMenu, QSizePolicy, QToolButton, QWidget

from pvdesigner.base.errors import InputError
from pvdesigner.files.lesson import Lesson, Question
from pvdesigner.files.lesson_file import built_in_lessons, read_lesson
from pvdesigner.gui.forms.line import FormLine
from pvdesigner.gui.lessons.page import LessonPage
from pvdesigner.gui.lessons.question import QuestionLabel
from pvdesigner.gui.lessons.staging import Staging
from pvdesigner.gui.lessons.work import Work
from pvdesigner.gui.lessons.worksheet import Worksheet
from pvdesigner.gui.shell.documents import Documents
from pvdesigner.gui.shell.tabs import Tabs
from pvdesigner.gui.startup.folders import worksheets_folder
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.arranging import above, beside, box_of
from pvdesigner.gui.widgets.dialogs import ask_open_path, show_error
from pvdesigner.gui.widgets.text import localized, plain_label
from pvdesigner.gui.widgets.theme import theme
from pvdesigner.project.model import Project

_MARGINS, _PRESENTED_MARGINS = (24, 6, 24, 8), (48, 4, 48, 8)


class Lessons(QWidget):
    """Hidden until a lesson is opened, and again once another project is."""

    changed = Signal()

    def __init__(self, session: Session, documents: Documents, tabs: Tabs) -> None:
        super().__init__()
        self._session, self._documents, self._tabs = session, documents, tabs
        self._lesson: Lesson | None = None
        self._project: Project | None = None
        """The lesson's project that the studies were last given."""
        self._is_built_in = self._presenting = False
        self._place = 0
        self._staging = Staging(tabs)
        self.settings: FormLine | None = None
        self.menu = QMenu("L&essons", self)
        self.menu.aboutToShow.connect(self._list_lessons)

        self.heading = plain_label(wrap=False, muted=True)
        self.question, self.answer = QuestionLabel(), plain_label()
        self.heading.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.page, self.worksheet = LessonPage(), Worksheet(tabs)
        self._buttons = beside(spacing=4)
        self._add_buttons()
        self._top = beside((self.heading, 1), self._buttons)
        parts = (self._top, self.question, self.worksheet.reply, self.answer, self.worksheet)
        above(*parts, spacing=2, margins=_MARGINS, on=self)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.hide()
        session.opened.connect(self._end)
        documents.lesson_found.connect(self.open_file)
        tabs.switched.connect(self.show_study)
        session.project_changed.connect(self._free_keys)
        theme().changed.connect(self._offer_settings)  # A form is measured for one size of type.

    @property
    def title(self) -> str:
        """The lesson's name and how far it has got, or nothing without a lesson."""
        return "" if self.isHidden() else self.heading.text()

    def open_file(self, path: Path) -> None:
        try:
            lesson = read_lesson(path)
        except InputError as error:
            show_error(self.window(), "Cannot open the lesson", str(error))
            return
        self._open(lesson, is_built_in=False)

    def present(self, place: QWidget | None) -> None:
        """Leave only the question, with its buttons in this place; or, with None, show it all."""
        self.worksheet.leave()
        self._presenting = on = place is not None
        box_of(place or self._top).addWidget(self._buttons)
        for part in (self._top, self.write, self.leave):
            part.setVisible(not on)
        self._buttons.setVisible(not self.isHidden())
        box_of(self).setContentsMargins(*(_PRESENTED_MARGINS if on else _MARGINS))
        self.question.present(on)
        self._offer_worksheet()

    def turn(self, step: int) -> None:
        if self._lesson and self._place + step in self._lesson.places:
            self._go_to(self._place + step)

    def toggle_answer(self) -> None:
        if self.title and not self.reveal.isHidden():
            self.reveal.click()

    def toggle_picture(self) -> None:
        if self.title and not self.picture.isHidden():
            self.picture.click()

    def show_study(self) -> None:
        """Put a page or a picture aside, because the study is wanted."""
        self.picture.setChecked(False)
        self._offer_page()
        self._free_keys()

    def _free_keys(self) -> None:
        """A setting that kept the keyboard would swallow a presentation's A and Space."""
        focus = self.window().focusWidget()
        if self._presenting and self.settings and focus and self.settings.isAncestorOf(focus):
            self._tabs.current.setFocus()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self._presenting:
            with QPainter(self) as painter:
                painter.fillRect(self.rect(), theme().colors.selection)

    @property
    def _asked(self) -> Question | None:
        questions = self._lesson.questions if self._lesson else ()
        return questions[self._place] if 0 <= self._place < len(questions) else None

    def _add_buttons(self) -> None:
        def add(text: str, help: str, keys: str, slot: Callable[[], object]) -> QToolButton:
            button = QToolButton()
            button.setText(text)
            button.setShortcut(QKeySequence(keys))
            button.setToolTip(f"{help} ({keys})" if keys else help)
            button.clicked.connect(lambda: slot())
            box_of(self._buttons).addWidget(button)
            return button

        self.picture = add(
            "Picture", "Change between this and the study", "Alt+P", self._offer_page
        )
        self.write = add(
            "Worksheet", "Type your answers, and save them as a PDF", "Alt+W", self._show_worksheet
        )
        self.reveal = add("Answer", "Show or hide the answer", "Alt+A", self._reveal)
        for switch in (self.picture, self.write, self.reveal):
            switch.setCheckable(True)
        self.back = add("Back", "The question before", "Alt+Left", partial(self.turn, -1))
        self.next = add("Next", "The next question", "Alt+Right", partial(self.turn, 1))
        self.reset = add(
            "Reset",
            "Start the lesson again. Your answers stay, and Undo brings your changes back",
            "Alt+Home",
            self._reset,
        )
        self.leave = add("Close", "Hide the questions and keep the project", "", self._close)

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
        self.write.setChecked(work.is_begun or bool(lesson.options.goals) or not is_built_in)
        self._begin(lesson, lesson.project)
        self._go_to(lesson.places[0])

    def _reset(self) -> None:
        assert self._lesson is not None
        self._project = None
        self._go_to(self._lesson.places[0])

    def _close(self) -> None:
        self.worksheet.leave()
        self._end()

    def _begin(self, lesson: Lesson, project: Project) -> None:
        self._project = project
        self.show()
        self._buttons.show()
        self._staging.begin(lesson)

    def _end(self) -> None:
        self.hide()
        self._buttons.hide()
        self.show_study()
        self._staging.end()
        self.changed.emit()

    def _go_to(self, place: int) -> None:
        assert self._lesson is not None
        self.worksheet.leave()
        self._place, lesson = place, self._lesson
        project = lesson.projects[min(max(place, 0), len(lesson.projects) - 1)]
        if project is not self._project:
            self._session.start_over(project)  # It asks nothing, since it can be undone.
            self._begin(lesson, project)
        if question := self._asked:
            self._ask(lesson, question)
        else:
            self._tell(lesson)
        self.worksheet.set_asking(question is not None)
        self.picture.setChecked(question is None or bool(question.picture))
        self.picture.setVisible(self.picture.isChecked())
        self.reveal.setChecked(False)
        self.back.setEnabled(place > lesson.places[0])
        self.next.setEnabled(place < lesson.places[-1])
        for offer in (self._reveal, self._offer_page, self._offer_worksheet, self._offer_settings):
            offer()
        self.changed.emit()

    def _ask(self, lesson: Lesson, question: Question) -> None:
        count = len(lesson.questions)
        self.heading.setText(f"{lesson.title}  ·  Question {self._place + 1} of {count}")
        self.question.setText(self._spelled(question.text))
        answer = _model_answer(question) if lesson.marks_answers else ""
        self.answer.setText(f"Answer: {self._spelled(answer)}")
        self.reveal.setVisible(bool(answer))
        self.picture.setText("Picture")
        self.page.fill(picture=lesson.pictures.get(question.picture, b""))
        self.worksheet.turn_to(self._place)
        self._staging.stage(question)

    def _tell(self, lesson: Lesson) -> None:
        options, is_first = lesson.options, self._place < 0
        name = "Introduction" if is_first else "Summary"
        self.heading.setText(f"{lesson.title}  ·  {name}")
        self.question.setText(lesson.title if is_first else "What we have found")
        self.reveal.hide()
        self.picture.setText("Page")
        if is_first:
            picture = lesson.pictures.get(options.picture, b"")
            self.page.fill(self._spelled(options.introduction), options.goals, picture)
        else:
            self.page.fill(self._spelled(options.summary))

    def _offer_page(self) -> None:
        is_up = self.picture.isChecked()
        if is_up == self.page.isHidden():
            coming, going = (self.page, self._tabs) if is_up else (self._tabs, self.page)
            coming.show()
            (self.page if is_up else self._tabs.current).setFocus()  # Or a button would take it.
            going.hide()

    def _offer_settings(self) -> None:
        """Put the settings that the question asks for under it, where Presentation leaves them."""
        if self.settings:
            self.settings.commit()
            self.settings.hide()
            self.settings.deleteLater()
        self.settings = None
        if (question := self._asked) and question.inputs and not self.isHidden():
            self.settings = FormLine(self._session, "Under the question", question.inputs)
            box_of(self).insertWidget(box_of(self).indexOf(self.question) + 1, self.settings)

    def _offer_worksheet(self) -> None:
        self.write.setEnabled(self._place >= 0)
        is_wanted = self.write.isChecked() and self.write.isEnabled()
        self.worksheet.setVisible(is_wanted and not self._presenting)

    def _spelled(self, text: str) -> str:
        """Only our own numbers are known to have decimal points. A teacher's stay as typed."""
        return localized(text) if self._is_built_in else text

    def _reveal(self) -> None:
        self.answer.setVisible(self.reveal.isChecked())

    def _show_worksheet(self) -> None:
        self.worksheet.leave()
        self._offer_worksheet()
        if self.write.isChecked():
            self.worksheet.text.setFocus()


def _model_answer(question: Question) -> str:
    if question.answer:
        return question.answer
    if question.correct:
        return question.choices[question.correct - 1]
    return "" if question.number is None else f"{question.number:.12g} {question.unit}".strip()
