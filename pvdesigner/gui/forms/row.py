"""One setting in a form: its label, the editor that suits its type, and its error."""

from types import UnionType
from typing import Any, Literal, Union, get_args, get_origin

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from pvdesigner.gui.forms import editors
from pvdesigner.gui.forms.group import Declared, ShownIf, always
from pvdesigner.gui.forms.paths import PathsEditor
from pvdesigner.gui.forms.percent import PercentEditor
from pvdesigner.gui.forms.periods import LINES, EntriesEditor
from pvdesigner.gui.forms.rack_editors import rack_editor
from pvdesigner.gui.widgets.text import plain_label, tooltip
from pvdesigner.gui.widgets.theme import theme
from pvdesigner.project.fields import Setting
from pvdesigner.project.model import Project

_LABEL_PX, _EDITOR_PX, _WIDE_LABEL_PX = 80, 160, 120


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
    if kinds == (int, tuple[float, ...]):
        return editors.CountOrListEditor(float, words)
    if kind in (int, float):
        return editors.NumbersEditor(1, whole=kind is int, words=words)
    item, *others = get_args(kind)
    if about.path:
        return PathsEditor(about.label)
    if item in LINES:
        return EntriesEditor(LINES[item])
    if get_origin(item) is Literal:
        return editors.SeveralChoicesEditor(_labelled(list(get_args(item)), about))
    if others == [item] and item in (int, float):
        return editors.NumbersEditor(2, whole=item is int, words=words)
    return editors.ListEditor(item, words)


def _labelled(words: list[Any], about: Setting) -> dict[Any, str]:
    return {word: about.choices.get(word, str(word)) for word in words}


def labelled_grid(
    owner: QWidget, text: str, editor: editors.Editor, *, narrow: bool = False
) -> QGridLayout:
    """Lay ``owner`` out as a label and an editor, in line with every other row.

    In a ``narrow`` row, the label stands above an editor that would not fit beside it.
    """
    grid = QGridLayout(owner)
    grid.setContentsMargins(0, 0, 0, 0)
    grid.setHorizontalSpacing(6)
    grid.setVerticalSpacing(3)
    grid.setColumnStretch(1, 1)
    (editor.focusProxy() or editor).setAccessibleName(text)
    if isinstance(editor, editors.SwitchEditor):
        grid.addWidget(editor, 1, 0, 1, 2)
        return grid
    label, width = (
        plain_label(text, muted=True),
        theme().px(_LABEL_PX if narrow else _WIDE_LABEL_PX),
    )
    if narrow and not (_fits(label, width) and editor.needed_px() <= theme().px(_EDITOR_PX)):
        grid.addWidget(label, 0, 0, 1, 2)
        grid.addWidget(editor, 1, 0, 1, 2)
    else:
        label.setFixedWidth(width)
        grid.addWidget(label, 1, 0)
        grid.addWidget(editor, 1, 1, Qt.AlignmentFlag.AlignVCenter)
    return grid


def _fits(label: QLabel, width: int) -> bool:
    """Say whether a label needs no more than two lines of this width."""
    metrics = label.fontMetrics()
    room = metrics.boundingRect(0, 0, width, 0, Qt.TextFlag.TextWordWrap, label.text())
    return room.width() <= width and room.height() < 2.5 * metrics.height()


class Row(QWidget):
    """One setting. Its editor is built when it is first needed, since most never are."""

    edited = Signal()
    cancelled = Signal()
    built = Signal()
    fault_changed = Signal()

    def __init__(self, setting: Declared, suits: ShownIf = always, *, narrow: bool) -> None:
        super().__init__()
        self.key, self.about, self.belongs = setting.key, setting.about, setting.belongs
        self.section = self.key.rpartition(".")[0]
        self.error = ""
        """Why the text in the box was refused."""
        self.problem = ""
        """Why the project's own value cannot be used, as when it stopped a run."""
        self.error_label: QLabel
        self._annotation, self._suits, self._narrow = setting.annotation, suits, narrow
        self._editor: editors.Editor | None = None
        self._project: Project | None = None
        self._shown: Any = None
        self._currency: str | None = None

    @property
    def is_built(self) -> bool:
        return self._editor is not None

    @property
    def editor(self) -> editors.Editor:
        return self._editor or self._build()

    def applies(self, project: Project) -> bool:
        is_used = self.belongs(project) and project.concerns(self.about)
        return is_used and self._suits(project, self.key)

    def set_shown(self, shown: bool) -> None:
        if shown and not self.is_built:
            self._build()
        self.setVisible(shown)

    def follow(self, project: Project, *, force: bool = False) -> None:
        """Show the project's value. Unless forced, what was typed stays until that changes."""
        self._project = project
        if (editor := self._editor) is None:
            return
        value = project.value(self.key)
        if force or value != self._shown:
            self._shown = value
            editor.blockSignals(True)
            editor.set_value(value)
            editor.blockSignals(False)
            self.set_error("")
        if project.costs.currency != self._currency:
            self._currency = project.costs.currency
            short = self._currency if len(self._currency) <= 6 else self._currency[:5] + "…"
            editor.set_unit(self.about.unit.replace("¤", short))
            self.setToolTip(tooltip(self._help()))
        editor.follow(project)
        if self.about.overridden_by:
            other = project.overriding(self.about)
            editor.setEnabled(other is None)
            self._why_inactive.setText(
                f"Not used while “{project.about(other).label}” is given." if other else ""
            )
            self._why_inactive.setHidden(other is None)

    def set_error(self, message: str) -> None:
        self._show_faults(message, self.problem)

    def set_problem(self, message: str) -> None:
        self._show_faults(self.error, message)

    def _show_faults(self, *messages: str) -> None:
        error, problem = (text[:1].upper() + text[1:] for text in messages)
        if (error, problem) != (self.error, self.problem):
            self.editor.show()  # Builds it.
            self.error, self.problem = error, problem
            self.error_label.setText(error or problem)
            self.error_label.setVisible(bool(error or problem))
            self.fault_changed.emit()

    def _build(self) -> editors.Editor:
        editor = self._editor = rack_editor(self.key) or make_editor(self._annotation, self.about)
        self.error_label = plain_label()
        self.error_label.setForegroundRole(QPalette.ColorRole.BrightText)
        self.error_label.setMinimumWidth(1)
        self.error_label.hide()
        self._why_inactive = plain_label(muted=True)
        self._why_inactive.setParent(self)
        self._why_inactive.hide()
        if self._project:
            self.follow(self._project, force=True)
        grid = labelled_grid(self, self.about.label, editor, narrow=self._narrow)
        grid.addWidget(self.error_label, 2, 0, 1, 2)
        grid.addWidget(self._why_inactive, 3, 0, 1, 2)
        ends = (", from", ", to") if len(editor.boxes) == 2 else ("",)
        for box, end in zip(editor.boxes, ends, strict=False):
            box.setAccessibleName(self.about.label + end)
        editor.edited.connect(self.edited)
        editor.cancelled.connect(self.cancelled)
        self.built.emit()
        return editor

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
