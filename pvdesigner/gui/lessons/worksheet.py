"""Where a student types an answer, attaches plots to it, and saves them all as a PDF."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QEvent, QSignalBlocker, QTimer
from PySide6.QtGui import QPalette, QTextCursor
from PySide6.QtWidgets import (
    QGridLayout,
    QLineEdit,
    QMessageBox,
    QPlainTextEdit,
    QPushButton,
    QSizePolicy,
    QWidget,
)

from pvdesigner.base.errors import InputError
from pvdesigner.gui.lessons.reply import Reply
from pvdesigner.gui.lessons.staging import design_figures
from pvdesigner.gui.lessons.work import Answer, Work
from pvdesigner.gui.shell.tabs import Tabs
from pvdesigner.gui.widgets.dialogs import ask_save_path, message_box, save_file
from pvdesigner.gui.widgets.images import exportable_widgets, image_name, png_of
from pvdesigner.gui.widgets.text import plain_label, tooltip

MAX_ANSWER_CHARACTERS = 20_000
_TOO_LONG = (
    f"This answer is kept, but the PDF holds {MAX_ANSWER_CHARACTERS:,} characters for each. "
    "Shorten it."
)
_TYPE, _EXPLAIN = "Type your answer here.", "Explain your answer here."
_SAVE_DELAY_MS = 500


class Worksheet(QWidget):
    def __init__(self, tabs: Tabs) -> None:
        super().__init__()
        self._tabs = tabs
        self._work: Work | None = None
        self._questions: Sequence[str] = ()
        self._place = 0
        self._awaits_plots = False
        """True from typing an answer that has no plots until the question is left."""
        self._save_soon = QTimer(self, singleShot=True, interval=_SAVE_DELAY_MS)
        self._save_soon.timeout.connect(self._save)

        self.reply = Reply()
        """It stands under the question, also while the worksheet is hidden."""
        self.reply.given.connect(self._replied)
        self.text = QPlainTextEdit(tabChangesFocus=True)
        self.text.setAccessibleName("Your answer")
        self.text.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self.text.setMinimumHeight(1)  # The two lines of buttons beside it set its height.
        self.name = QLineEdit(placeholderText="Your name", maxLength=100)
        self.name.setAccessibleName("Your name")
        self.attach = _button(
            "",
            "Put the plots and the design's figures, as they are now, under this answer in "
            "the PDF. If you do not, they are taken when you leave the question.",
            self._attach,
        )
        self.erase = _button("Erase all…", "Remove your name and all answers.", self._erase)
        self.export = _button("Save as PDF…", "Save the worksheet to hand in.", self._export)
        self.fault = plain_label()
        self.fault.setForegroundRole(QPalette.ColorRole.BrightText)
        self.fault.hide()
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 2, 0, 0)
        grid.setSpacing(3)
        grid.addWidget(self.text, 0, 0, 2, 1)
        for place, widget in enumerate((self.attach, self.erase, self.name, self.export)):
            grid.addWidget(widget, place // 2, 1 + place % 2)
        grid.addWidget(self.fault, 2, 0, 1, 3)
        grid.setColumnStretch(0, 1)
        self.text.textChanged.connect(self._typed)
        self.name.textEdited.connect(self._named)

    def begin(self, work: Work, questions: Sequence[str]) -> None:
        self._work, self._questions = work, questions
        self.name.setText(work.name)
        self._say("")
        self.turn_to(0)

    def turn_to(self, place: int) -> None:
        assert self._work is not None
        self._place, self._awaits_plots = place, False
        self._work.catch_up(place)
        lesson = self._work.lesson
        self.reply.ask(lesson.questions[place], self._answer.given, marks=lesson.marks_answers)
        self.text.setPlaceholderText(_TYPE if self.reply.isHidden() else _EXPLAIN)
        self._show_answer()

    def set_asking(self, asking: bool) -> None:
        """A page without a question leaves only the name and the PDF."""
        for part in (self.text, self.attach):
            part.setVisible(asking)
        if not asking:
            self.reply.hide()

    def _show_answer(self) -> None:
        assert self._work is not None
        if self._answer.text != self.text.toPlainText():
            with QSignalBlocker(self.text):
                self.text.setPlainText(self._answer.text)
                self.text.moveCursor(QTextCursor.MoveOperation.End)
        if self._work.name != self.name.text():
            self.name.setText(self._work.name)
        self._show_plots()

    def leave(self, *, take_plots: bool = True) -> None:
        """Finish with the question on show. ``take_plots`` is False once its plots are gone."""
        self.reply.commit()
        if take_plots and self._awaits_plots:
            self._attach()
        self._awaits_plots = False
        if self._save_soon.isActive():
            self._save()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Hide:  # Also when the window closes.
            self.leave(take_plots=False)
        return super().event(event)

    @property
    def _answer(self) -> Answer:
        assert self._work is not None
        return self._work.answers[self._place]

    def _typed(self) -> None:
        self._answer.text = self.text.toPlainText()
        self._note_change()

    def _replied(self, given: str) -> None:
        self._answer.given = given
        self._note_change()

    def _note_change(self) -> None:
        self._awaits_plots = self._answer.is_made and not self._answer.plots
        self._save_soon.start()

    def _named(self, name: str) -> None:
        assert self._work is not None
        self._work.name = name
        self._save_soon.start()

    def _attach(self) -> None:
        tab = self._tabs.current
        plots = sorted(exportable_widgets(tab), key=lambda plot: -plot.width() * plot.height())
        if not tab.has_result():
            plots = [plot for plot in plots if image_name(plot) != "Pareto front"]
        caption = tab.describe(tab.job.latest) if tab.job.latest else ""
        if tab.status.startswith("Replay"):
            caption = tab.status
        self._answer.attach({image_name(plot): png_of(plot) for plot in plots}, caption)
        self._answer.figures = design_figures(self._tabs)
        self._awaits_plots = False
        self._show_plots()
        self._save()

    def _show_plots(self) -> None:
        count = len(self._answer.plots)
        self.attach.setText(
            f"✓ Retake {count} plot{'s' * (count > 1)}" if count else "Attach plots"
        )

    def _save(self) -> None:
        assert self._work is not None
        self._save_soon.stop()
        try:
            self._work.save(self._place)
        except InputError as error:
            self._say(str(error))
        else:
            self._say(_TOO_LONG if len(self._answer.text) > MAX_ANSWER_CHARACTERS else "")
        self._show_answer()

    def _erase(self) -> None:
        assert self._work is not None
        text = "Erase your name, and your answers to every question of this lesson?"
        box = message_box(self, "Erase the worksheet", text, QMessageBox.Icon.Question)
        button = QMessageBox.StandardButton
        box.setStandardButtons(button.Yes | button.No)
        box.setDefaultButton(button.No)
        if box.exec() != button.Yes:
            return
        self._save_soon.stop()
        try:
            self._work.erase()
        except InputError as error:
            self._say(str(error))
        self.name.clear()
        self.turn_to(self._place)
        self.set_asking(not self.text.isHidden())

    def _export(self) -> None:
        from pvdesigner.gui.lessons.pdf import worksheet_pdf  # Late: the window opens sooner.

        assert self._work is not None
        work, tab = self._work, self._tabs.current
        self.leave()
        for place in range(len(work.answers)):
            work.catch_up(place)
        self._show_answer()
        lengths = [len(answer.text) for answer in work.answers]
        if max(lengths) > MAX_ANSWER_CHARACTERS:
            self._say(f"Question {lengths.index(max(lengths)) + 1}: {_TOO_LONG}")
            return
        if not work.name.strip():
            self._say("Type your name first, so that the worksheet says whose it is.")
            self.name.setFocus()
            return
        name = f"{work.lesson.title} - {work.name.strip()}.pdf"
        path = ask_save_path(self, "Save the worksheet", name, "PDF document (*.pdf)")
        if path and save_file(self, path, lambda: worksheet_pdf(work, self._questions)):
            done = sum(answer.is_made for answer in work.answers)
            answered = f"{done} of {len(work.answers)} questions answered"
            tab.set_status(f"Saved the worksheet, with {answered}, to {path}.", tab.progress)

    def _say(self, fault: str) -> None:
        self.fault.setText(fault)
        self.fault.setVisible(bool(fault))


def _button(text: str, help: str, slot: Callable[[], object]) -> QPushButton:
    button = QPushButton(text)
    button.setToolTip(tooltip(help))
    button.clicked.connect(lambda: slot())
    return button
