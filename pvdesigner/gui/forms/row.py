"""One setting in a form: its label, the editor that suits its type, and its error."""

from types import UnionType
from typing import Any, Literal, Union, get_args, get_origin

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QGridLayout, QWidget

from pvdesigner.gui.forms import editors
from pvdesigner.gui.forms.paths import PathsEditor
from pvdesigner.gui.forms.percent import PercentEditor
from pvdesigner.gui.forms.periods import PeriodsEditor
from pvdesigner.gui.forms.rack_editors import rack_editor
from pvdesigner.gui.widgets.text import plain_label, tooltip
from pvdesigner.project.fields import Section, Setting
from pvdesigner.project.model import Project
from pvdesigner.project.tariff import Period

_LABEL_CHARACTERS = 15


def make_editor(annotation: Any, about: Setting) -> editors.Editor:
    """Choose the editor for a field's type."""
    kinds = get_args(annotation) if get_origin(annotation) in (Union, UnionType) else (annotation,)
    literals = [kind for kind in kinds if get_origin(kind) is Literal]
    words = _labelled([word for kind in literals for word in get_args(kind)], about)
    kind = next((kind for kind in kinds if kind not in literals), None)
    if kind is None:
        return editors.ChoiceEditor(words)
    if about.percent:
        return PercentEditor(about, is_list=kind is not float)
    if kind is bool:
        return editors.SwitchEditor(about.label)
    if kind is str:
        return editors.PathEditor(about.label) if about.path else editors.TextEditor()
    if kind in (int, float):
        return editors.NumbersEditor(1, whole=kind is int, words=words)
    item, *others = get_args(kind)
    if about.path:
        return PathsEditor(about.label)
    if item is Period:
        return PeriodsEditor()
    if get_origin(item) is Literal:
        return editors.SeveralChoicesEditor(_labelled(list(get_args(item)), about))
    if others == [item] and item in (int, float):
        return editors.NumbersEditor(2, whole=item is int, words=words)
    return editors.ListEditor(item, words)


def _labelled(words: list[Any], about: Setting) -> dict[Any, str]:
    return {word: about.choices.get(word, str(word)) for word in words}


def labelled_grid(owner: QWidget, text: str, editor: editors.Editor) -> QGridLayout:
    """Lay ``owner`` out as a label and an editor, in line with every other row."""
    grid = QGridLayout(owner)
    grid.setContentsMargins(0, 0, 0, 0)
    grid.setHorizontalSpacing(4)
    grid.setVerticalSpacing(2)
    grid.setColumnStretch(1, 1)
    if isinstance(editor, editors.SwitchEditor):
        grid.addWidget(editor, 0, 0, 1, 2)
    else:
        label = plain_label(text)
        label.setFixedWidth(label.fontMetrics().horizontalAdvance("x") * _LABEL_CHARACTERS)
        grid.addWidget(label, 0, 0)
        grid.addWidget(editor, 0, 1, Qt.AlignmentFlag.AlignVCenter)
    (editor.focusProxy() or editor).setAccessibleName(text)
    return grid


class Row(QWidget):
    """The setting ``key``, as the section classes in ``owners`` declare it."""

    def __init__(
        self, key: str, about: Setting, annotation: Any, owners: tuple[type[Section], ...]
    ) -> None:
        super().__init__()
        self.key, self.about, self._owners = key, about, owners
        self.editor = rack_editor(key) or make_editor(annotation, about)
        self.error = ""
        self._shown: Any = None
        self._currency: str | None = None
        self.error_label = plain_label()
        self.error_label.setForegroundRole(QPalette.ColorRole.BrightText)
        self.error_label.hide()

        labelled_grid(self, about.label, self.editor).addWidget(self.error_label, 1, 0, 1, 2)
        ends = (", from", ", to") if len(self.editor.boxes) == 2 else ("",)
        for box, end in zip(self.editor.boxes, ends, strict=False):
            box.setAccessibleName(about.label + end)

    def belongs(self, project: Project) -> bool:
        """Say whether the project's section is of a variant that has this row."""
        section = self.key.rpartition(".")[0]
        return type(getattr(project, section) if section else project) in self._owners

    def applies(self, project: Project) -> bool:
        return self.belongs(project) and project.applies(self.about)

    def follow(self, project: Project, *, force: bool = False) -> None:
        """Show the project's value. Unless forced, what was typed stays until that changes."""
        value = project.value(self.key)
        if force or value != self._shown:
            self._shown = value
            self.editor.blockSignals(True)
            self.editor.set_value(value)
            self.editor.blockSignals(False)
            self.set_error("")
        if project.costs.currency != self._currency:
            self._currency = project.costs.currency
            short = self._currency if len(self._currency) <= 6 else self._currency[:5] + "…"
            self.editor.set_unit(self.about.unit.replace("¤", short))
            self.setToolTip(tooltip(self._help()))
        self.editor.follow(project)

    def set_error(self, message: str) -> None:
        self.error = message[:1].upper() + message[1:]
        self.error_label.setText(self.error)
        self.error_label.setVisible(bool(message))

    def _help(self) -> str:
        lines = [self.about.help]
        if allowed := self.about.range_text(as_typed=True):
            lines.append(f"Allowed: {allowed}")
        if len(self.editor.boxes) == 2 and not self.editor.empty_means:
            lines.append("Equal values fix it.")
        if isinstance(self.editor, editors.ListEditor):
            lines.append("Separate the entries with semicolons.")
        if self.editor.empty_means:
            lines.append(f"Leave empty for: {self.editor.empty_means}")
        return "\n".join([*lines, f"Key: {self.key}" + ", as a fraction" * self.about.percent])
