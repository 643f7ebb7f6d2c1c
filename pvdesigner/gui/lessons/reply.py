"""The choices of a question, or the box for its number, with the word on whether it is right."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QButtonGroup, QLineEdit, QRadioButton, QWidget

from pvdesigner.base.errors import InputError
from pvdesigner.files.lesson import Question
from pvdesigner.gui.widgets.arranging import beside, box_of
from pvdesigner.gui.widgets.controls import Button
from pvdesigner.gui.widgets.text import heading, parse_number, plain_label
from pvdesigner.gui.widgets.theme import theme

_SPACING = 24
_VERDICTS = {True: "✓ Right", False: "✗ Not yet", None: "Noted"}


def is_right(question: Question, given: str) -> bool | None:
    """Return None if the lesson does not say what is right."""
    if question.correct:
        return given == question.choices[question.correct - 1]
    if question.number is None:
        return None
    try:
        return question.accepts(parse_number(given))
    except InputError:
        return False


class Reply(QWidget):
    given = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._question, self._marks, self._given = Question(), True, ""
        self.choices: list[QRadioButton] = []
        self._group = QButtonGroup(self)
        self._choices = beside(spacing=0)
        self.box = QLineEdit(placeholderText="Your number", maxLength=30)
        self.box.setAccessibleName("Your number")
        self.unit, self.verdict = plain_label(wrap=False), heading(wrap=False)
        self.check = Button("Check", self._check, help="Give this number as your answer (Enter)")
        self._number = beside(self.box, self.unit, self.check)
        beside(self._choices, self._number, self.verdict, None, spacing=16, on=self)
        self.setMinimumWidth(1)  # Choices that are too wide stack up, and do not widen the window.
        self.box.returnPressed.connect(self._check)
        self.box.textEdited.connect(self.verdict.clear)
        self.hide()

    def ask(self, question: Question, given: str, *, marks: bool) -> None:
        self._question, self._marks, self._given = question, marks, given
        for old in self.choices:
            old.hide()
            old.deleteLater()
        self.choices = [QRadioButton(text.replace("&", "&&")) for text in question.choices]
        for text, button in zip(question.choices, self.choices, strict=True):
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            button.setChecked(text == given)
            button.clicked.connect(partial(self._choose, text))
            self._group.addButton(button)
            box_of(self._choices).addWidget(button)
        takes_number = question.number is not None or bool(question.unit)
        self.box.setText(given if takes_number else "")
        self.unit.setText(question.unit[:20])
        self.check.setText("Check" if marks and question.number is not None else "Enter")
        self._number.setVisible(takes_number)
        self._choices.setVisible(bool(self.choices))
        self.setVisible(takes_number or bool(self.choices))
        self._arrange()
        self._judge()

    def commit(self) -> None:
        """Keep a number that was typed and never checked."""
        if not self._number.isHidden() and self._typed() != self._given:
            self._give(self._typed())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        widths = sum(button.sizeHint().width() + _SPACING for button in self.choices)
        fits = widths + theme().px(90) < self.width()
        direction = QBoxLayout.Direction
        box_of(self._choices).setDirection(direction.LeftToRight if fits else direction.TopToBottom)
        box_of(self._choices).setSpacing(_SPACING if fits else 0)
        self.box.setFixedWidth(theme().px(120))

    def _typed(self) -> str:
        return self.box.text().strip().removesuffix(self._question.unit).strip()

    def _check(self) -> None:
        self._give(self._typed())
        if theme().scale > 1:
            self.box.clearFocus()  # So that the keys of a presentation work again.

    def _choose(self, text: str, _checked: bool = True) -> None:
        self._give(text)

    def _give(self, given: str) -> None:
        self._given = given
        self._judge()
        self.given.emit(given)

    def _judge(self) -> None:
        right = is_right(self._question, self._given) if self._marks else None
        text = _VERDICTS[right] if self._given else ""
        if self._given and not self.choices:
            try:
                parse_number(self._given)
            except InputError as error:
                text, right = str(error), False
        colors = theme().colors
        colour = {True: colors.good, False: colors.error, None: colors.muted}[right]
        palette = self.verdict.palette()
        palette.setColor(self.verdict.foregroundRole(), colour)
        self.verdict.setPalette(palette)
        self.verdict.setText(text)
