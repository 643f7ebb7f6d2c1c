"""One editor for each type of value that a setting can have."""

import os
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QComboBox,
    QHBoxLayout,
    QLineEdit,
    QStyle,
    QStyleOptionComboBox,
    QStylePainter,
    QVBoxLayout,
    QWidget,
)

from pvdesigner.base.errors import InputError
from pvdesigner.gui.widgets.arranging import beside
from pvdesigner.gui.widgets.controls import Button
from pvdesigner.gui.widgets.dialogs import ask_open_path
from pvdesigner.gui.widgets.text import (
    editable_number,
    parse_number,
    plain_label,
    tooltip,
    uses_decimal_comma,
)
from pvdesigner.gui.widgets.theme import styled
from pvdesigner.project.model import Project

_ARROW_PX = 31
_LONGEST_PLACEHOLDERS = {1: 30, 2: 8}
"""In characters, by the number of boxes. A longer one gives way to its key word."""


class ChoiceBox(QComboBox):
    """A combo box that leaves the wheel to whatever scrolls around it."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def paintEvent(self, event: QPaintEvent) -> None:
        """End a long choice with an ellipsis, where the style would cut a letter in two."""
        self.initStyleOption(option := QStyleOptionComboBox())
        option.currentText = self.fontMetrics().elidedText(
            self.currentText(), Qt.TextElideMode.ElideRight, self.width() - _ARROW_PX
        )
        painter = QStylePainter(self)
        with painter:
            painter.drawComplexControl(QStyle.ComplexControl.CC_ComboBox, option)
            painter.drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option)

    def showPopup(self) -> None:
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 24)
        super().showPopup()


class _Box(QLineEdit):
    """A line edit that leaves undo to the project unless it is being typed in."""

    left = Signal()
    cancelled = Signal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.unit = styled(plain_label(wrap=False, muted=True), "caption")
        beside(None, self.unit, margins=(0, 0, 7, 0), on=self)
        self.textChanged.connect(self._make_room)

    def set_unit(self, unit: str) -> None:
        self.unit.setText(unit)
        self._make_room()

    def needed_px(self, digits: str) -> int:
        width = self.fontMetrics().horizontalAdvance
        return max(width(self.placeholderText()), width(digits + self.unit.text())) + 20

    def _make_room(self) -> None:
        """Words that stand for an empty box have no unit."""
        has_unit = bool(self.text() or not self.placeholderText()[:1].isalpha())
        self.unit.setVisible(has_unit)
        self.setTextMargins(0, 0, self.unit.sizeHint().width() if has_unit else 0, 0)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and not self.isModified():
            keys = QKeySequence.StandardKey
            if event.matches(keys.Undo) or event.matches(keys.Redo):
                event.ignore()
                return False
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.cancelled.emit()
        super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() != Qt.FocusReason.PopupFocusReason:
            self.left.emit()

    def show_text(self, text: str) -> None:
        self.setText(text)
        self.setCursorPosition(0)


class Editor(QWidget):
    """Shows a value and reads it back. ``value`` raises InputError if the text makes no sense."""

    edited = Signal()
    cancelled = Signal()
    empty_means = ""
    """What an empty box stands for, if anything."""

    def __init__(self) -> None:
        super().__init__()
        self.boxes: list[_Box] = []
        self._lines = QVBoxLayout(self)
        self._lines.setContentsMargins(0, 0, 0, 0)
        self._lines.setSpacing(3)

    def value(self) -> Any:
        raise NotImplementedError

    def set_value(self, value: Any) -> None:
        raise NotImplementedError

    def set_unit(self, unit: str) -> None:
        for box in self.boxes:
            box.set_unit(unit)

    def follow(self, project: Project) -> None:
        """Show what the rest of the project means for this value, if anything."""

    def needed_px(self) -> int:
        """Return the width that it takes to be read in full."""
        width = self.fontMetrics().horizontalAdvance
        combos = self.findChildren(QComboBox)
        texts = [combo.itemText(at) for combo in combos for at in range(combo.count())]
        texts += [check.text() for check in self.findChildren(QCheckBox)]
        if len(self.boxes) == 2:
            boxes = 2 * self.boxes[0].needed_px("00.0") + width(" to ")
        else:
            boxes = max((box.needed_px("0000000") for box in self.boxes), default=0)
        return max(boxes, *(width(text) + _ARROW_PX for text in texts), 0)

    def implied(self) -> dict[str, Any]:
        """Return the other keys that the typed text sets."""
        return {}

    def _add_line(self, *widgets: QWidget) -> QHBoxLayout:
        line = QHBoxLayout()
        line.setSpacing(5)
        for widget in widgets:
            line.addWidget(widget, isinstance(widget, QLineEdit))
        self._lines.addLayout(line)
        if self.focusProxy() is None:
            self.setFocusProxy(widgets[0])
        return line

    def _new_box(self) -> _Box:
        box = _Box(self)
        box.setMinimumWidth(30)
        box.setAcceptDrops(False)  # A dropped file is for the window.
        box.returnPressed.connect(self.edited)
        box.left.connect(self._box_left)
        box.cancelled.connect(self.cancelled)
        self.boxes.append(box)
        return box

    def _box_left(self) -> None:
        if QApplication.focusWidget() not in self.boxes:  # Half a range is not yet an edit.
            self.edited.emit()

    def _add_choices(self, choices: Mapping[Any, str]) -> ChoiceBox:
        combo = ChoiceBox(self)
        combo.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        for word, label in choices.items():
            combo.addItem(label, word)
        self._add_line(combo)
        return combo


class SwitchEditor(Editor):
    def __init__(self, label: str) -> None:
        super().__init__()
        self.check = QCheckBox(label.replace("&", "&&"))
        self.check.toggled.connect(self.edited)
        self._add_line(self.check)

    def value(self) -> bool:
        return self.check.isChecked()

    def set_value(self, value: bool) -> None:
        self.check.setChecked(value)


class ChoiceEditor(Editor):
    def __init__(self, choices: Mapping[Any, str]) -> None:
        super().__init__()
        self.combo = self._add_choices(choices)
        self.combo.currentIndexChanged.connect(self.edited)

    def value(self) -> Any:
        return self.combo.currentData()

    def set_value(self, value: Any) -> None:
        self.combo.setCurrentIndex(self.combo.findData(value))


class SeveralChoicesEditor(Editor):
    def __init__(self, choices: Mapping[Any, str]) -> None:
        super().__init__()
        self.checks = {word: QCheckBox(label) for word, label in choices.items()}
        for check in self.checks.values():
            check.toggled.connect(self.edited)
            self._add_line(check)

    def value(self) -> tuple[Any, ...]:
        return tuple(word for word, check in self.checks.items() if check.isChecked())

    def set_value(self, value: tuple[Any, ...]) -> None:
        for word, check in self.checks.items():
            check.setChecked(word in value)


class TextEditor(Editor):
    def __init__(self) -> None:
        super().__init__()
        self._add_line(self._new_box())

    def value(self) -> str:
        return self.boxes[0].text()

    def set_value(self, value: str) -> None:
        self.boxes[0].show_text(value)


class PathEditor(Editor):
    """Shows a file's name, and takes a typed path or one from the file dialog."""

    def __init__(self, label: str) -> None:
        super().__init__()
        self._label, self._path = label, ""
        self.browse = Button(icon="folder-open", look="quiet", help=f"Choose {label}")
        self.browse.clicked.connect(self._choose)
        self._check: Button | None = None
        self._line = self._add_line(self._new_box(), self.browse)
        self.boxes[0].setPlaceholderText("none")

    def value(self) -> str:
        text = self.boxes[0].text()
        if text == Path(self._path).name:
            return self._path
        text = text.strip().strip('"')
        return str(Path(os.path.expanduser(text)).absolute()) if text else ""  # noqa: PTH111

    def set_value(self, value: str) -> None:
        self._path = value
        self.boxes[0].show_text(Path(value).name)
        self.boxes[0].setToolTip(tooltip(value))
        if self._check:
            self._check.setVisible(bool(value))

    def choose_with(self, chooser: Callable[[], object], check: Button | None = None) -> None:
        """Leave the choice to a dialog that changes the project itself.

        With a button to ``check`` the file in use, a path may still be typed, or be cleared.
        """
        self.boxes[0].setReadOnly(check is None)
        if check:
            self._check = check
            self._line.addWidget(check)
            check.setVisible(bool(self._path))
        self.browse.clicked.disconnect()
        self.browse.clicked.connect(lambda: chooser())

    def _choose(self) -> None:
        if path := ask_open_path(self, self._label, "All files (*)"):
            self.set_value(str(path))
            self.edited.emit()


class NumbersEditor(Editor):
    """One number, or a range of two, or else one of the ``words``, such as “off”."""

    def __init__(self, count: int, *, whole: bool, words: Mapping[str, str]) -> None:
        super().__init__()
        self._whole = whole
        self.combo: ChoiceBox | None = None
        self._word = next(iter(words), None)
        if len(words) > 1 or (words and count > 1 and self._word != "off"):
            self._word = None
            self.combo = self._add_choices(
                {**words, "": "Between two values" if count > 1 else "A number"}
            )
            self.combo.currentIndexChanged.connect(self._mode_chosen)
        self._parts: list[QWidget] = [self._new_box()]
        if count > 1:
            self._parts += [plain_label("to", wrap=False, muted=True), self._new_box()]
        self._add_line(*self._parts)
        if self._word:
            self.empty_means = words[self._word]
            for box in self.boxes:
                fits = len(self.empty_means) <= _LONGEST_PLACEHOLDERS[count]
                box.setPlaceholderText(self.empty_means if fits else self._word)

    def value(self) -> Any:
        if self.combo and self.combo.currentData():
            return self.combo.currentData()
        texts = [text for box in self.boxes if (text := box.text().strip())]
        if self._word and all(text.lower() == self._word for text in texts):
            return self._word
        if 0 < len(texts) < len(self.boxes):
            raise InputError("Type both ends of the range. Equal values fix it.")
        numbers = tuple(self._read(box.text()) for box in self.boxes)
        return numbers if len(numbers) > 1 else numbers[0]

    def _read(self, text: str) -> float:
        return parse_number(text, whole=self._whole)

    def set_value(self, value: Any) -> None:
        is_word = isinstance(value, str)
        if self.combo:
            self.combo.setCurrentIndex(self.combo.findData(value if is_word else ""))
            self._show_boxes(not is_word)
        for place, box in enumerate(self.boxes):
            part = value[place] if isinstance(value, tuple) else value
            box.show_text("" if is_word else editable_number(part))

    def _show_boxes(self, shown: bool) -> None:
        for part in self._parts:
            part.setVisible(shown)

    def _mode_chosen(self) -> None:
        is_word = bool(self.combo and self.combo.currentData())
        self._show_boxes(not is_word)
        if is_word:
            self.edited.emit()
        elif not self.signalsBlocked():
            self.boxes[0].setFocus()


class ListEditor(Editor):
    """Any number of numbers or names. An empty box is the ``word``, if there is one."""

    def __init__(self, item: type, words: Mapping[str, str]) -> None:
        super().__init__()
        self._item = item
        self._word = next(iter(words), None)
        self.empty_means = words[self._word] if self._word else ""
        self._add_line(self._new_box())
        self.boxes[0].setPlaceholderText(self.empty_means or "none")

    def value(self) -> Any:
        text = self.boxes[0].text().strip()
        if self._word and text.lower() in ("", self._word):
            return self._word
        if self._item is str:
            return tuple(filter(None, map(str.strip, text.split(";" if ";" in text else ","))))
        parts = re.split(r"\s*;\s*|,?\s+", text)
        one_decimal_comma = self._item is float and uses_decimal_comma() and text.count(",") == 1
        if self._item is int or (len(parts) == 1 and not one_decimal_comma):
            parts = re.split(r"[;,\s]+", text)
        return tuple(parse_number(part, whole=self._item is int) for part in parts if part)

    def set_value(self, value: Any) -> None:
        items = () if isinstance(value, str) else value if isinstance(value, tuple) else (value,)
        texts = (item if isinstance(item, str) else editable_number(item) for item in items)
        self.boxes[0].show_text("; ".join(texts))


class CountOrListEditor(ListEditor):
    """One whole number, or a list of several numbers."""

    def value(self) -> Any:
        numbers = super().value()
        return int(numbers[0]) if len(numbers) == 1 and numbers[0].is_integer() else numbers
