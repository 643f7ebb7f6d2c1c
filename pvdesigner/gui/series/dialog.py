"""Show what is read from a meter or price file, each fact beside the option that corrects it."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QGridLayout, QLabel, QWidget

from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.economics.series import LOAD_KEYS, price_keys, side_of
from pvdesigner.files.load import choose_load
from pvdesigner.gui.forms.editors import ChoiceEditor, Editor
from pvdesigner.gui.forms.group import declared
from pvdesigner.gui.forms.row import make_editor
from pvdesigner.gui.jobs.worker import Background, explain
from pvdesigner.gui.series.attempt import SeriesAttempt, attempt
from pvdesigner.gui.series.week_chart import WeekChart
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.arranging import above, beside
from pvdesigner.gui.widgets.banner import Banner
from pvdesigner.gui.widgets.table import ResultsTable
from pvdesigner.gui.widgets.text import plain_label, tooltip
from pvdesigner.gui.widgets.theme import theme
from pvdesigner.project.model import Project
from pvdesigner.timeseries.summary import SeriesSummary

_YEAR = "tariff.calendar_year"
_DECIMAL = "Decimal mark"
_HINTS = {_YEAR: "The year, if you know it", "load.yearly_kwh": "Another total to scale it to"}
_DETECT = "Find it by its heading"


class _ColumnEditor(ChoiceEditor):
    """Offers the file's columns, and takes typed ones such as ``Day + Night``."""

    def __init__(self) -> None:
        super().__init__({"": _DETECT})
        self.combo.setEditable(True)

    def value(self) -> str:
        return "" if (text := self.combo.currentText().strip()) == _DETECT else text

    def set_value(self, value: str) -> None:
        self.offer([value] if value else [])
        self.combo.setCurrentIndex(self.combo.findText(value or _DETECT))

    def offer(self, names: Sequence[str]) -> None:
        self.combo.addItems([name for name in names if self.combo.findText(name) < 0])


class SeriesDialog(QDialog):
    """Every change is tried in the background; Import is offered once the file gives a year.

    ``key`` is the setting that takes the file, such as ``load.path``.
    """

    def __init__(self, session: Session, parent: QWidget, key: str, path: Path) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {path.name}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._session, self._key = session, key
        self._fixed = _choosing(session.project, key, path)
        self._tried: dict[str, Any] | None = None
        self._reader = Background(self)
        self._reader.done.connect(self._show)
        self._reader.failed.connect(self._show_problem)

        self._labels = _lines(key)
        self.editors: dict[str, Editor] = {}
        self.facts: dict[str, QLabel] = {}
        self._names: dict[str, QLabel] = {}
        self.banner, self.preview = Banner(), ResultsTable()
        self.preview.setSortingEnabled(False)
        self.preview.setAccessibleName("The file's first rows")
        currency = session.project.costs.currency
        self.chart = WeekChart("Load (kW)" if key == "load.path" else f"Price ({currency}/kWh)")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.import_button = buttons.addButton("&Import", QDialogButtonBox.ButtonRole.AcceptRole)
        self.import_button.setDefault(True)
        buttons.button(QDialogButtonBox.StandardButton.Cancel).setAutoDefault(False)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        views = beside((self.chart, 3), (self.preview, 2))
        parts = self.banner, self._grid(), (views, 1), buttons
        above(*parts, spacing=10, margins=(14, 14, 14, 14), on=self)
        self.resize(theme().px(860), theme().px(660))
        self.editors[_YEAR].hide()
        self._show_decimal_mark(self.editors[self._labels[_DECIMAL]].value() != "auto")
        self._try()

    def accept(self) -> None:
        self._try()  # Text that is still being typed has not been checked.
        if self._tried and self.import_button.isEnabled():
            self._session.edit(self._tried)
            super().accept()

    def _grid(self) -> QWidget:
        holder = QWidget()
        grid = QGridLayout(holder)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(14)
        grid.setVerticalSpacing(4)
        grid.setColumnStretch(1, 1)
        grid.setColumnMinimumWidth(2, theme().px(280))
        for column, title in ((1, "What is read"), (2, "To correct it")):
            grid.addWidget(plain_label(title, muted=True), 0, column)
        for line, (label, key) in enumerate(self._labels.items(), 1):
            self.facts[label] = plain_label()
            self._names[label] = plain_label(label, muted=True, wrap=False)
            grid.addWidget(self._names[label], line, 0)
            grid.addWidget(self.facts[label], line, 1)
            if key:
                grid.addWidget(self._editor(label, key), line, 2)
        return holder

    def _editor(self, label: str, key: str) -> Editor:
        setting = next(declared(key))
        editor = (
            _ColumnEditor() if label == "Column" else make_editor(setting.annotation, setting.about)
        )
        editor.set_unit(setting.about.unit)
        editor.set_value(self._fixed.get(key, self._session.project.value(key)))
        editor.setToolTip(tooltip(f"{setting.about.help}\nKey: {key}"))
        (editor.focusProxy() or editor).setAccessibleName(label)
        if key in _HINTS:
            editor.boxes[0].setPlaceholderText(_HINTS[key])
        editor.edited.connect(self._try)
        editor.cancelled.connect(self.reject)
        self.editors[key] = editor
        return editor

    def _try(self) -> None:
        changes = dict(self._fixed)
        for key, editor in self.editors.items():
            try:
                changes[key] = editor.value()
            except InputError as error:
                self._tried = None
                self._reader.cancel()
                self._show_problem(InputError(error.reason, key))
                return
        if changes != self._tried:
            self._tried = changes
            self.banner.show_message("Reading the file…")
            self.import_button.setEnabled(False)
            self._reader.request(partial(attempt, self._session.project, self._key, changes))

    def _show(self, result: SeriesAttempt) -> None:
        header = [name[:40] or str(number) for number, name in enumerate(result.header, 1)]
        self.preview.set_rows(header, [[cell[:40] for cell in row] for row in result.rows])
        columns = self.editors[self._labels["Column"]]
        assert isinstance(columns, _ColumnEditor)
        columns.offer(result.choices)
        if isinstance(result.outcome, InputError):
            self._show_problem(result.outcome)
            return
        self._show_facts(result.outcome)
        if notices := result.outcome.reading.year.warnings:
            self.banner.show_message("\n".join(map(self._in_words, notices)), "warning")
        else:
            self.banner.show_message("Check the figures and the typical week, then import it.")
        self.import_button.setEnabled(True)

    def _show_facts(self, summary: SeriesSummary | None) -> None:
        facts = summary.facts() if summary else {}
        for label, shown in self.facts.items():
            shown.setText(facts.get(label, ""))
        self.chart.show_week(summary.week if summary else None)
        if summary:
            is_dated = summary.reading.year.dates is not None
            self.editors[_YEAR].setVisible(not is_dated)
            for label in ("Intervals", "Clock"):
                self.editors[self._labels[label]].setEnabled(bool(summary.reading.intervals))

    def _show_problem(self, error: Exception) -> None:
        self.import_button.setEnabled(False)
        self._show_facts(None)
        if not (isinstance(error, InputError) and error.key in self.editors):
            self.banner.show_message(explain(error), "error")
            return
        self.banner.show_message(self._in_words(error.notice), "warning")
        self.editors[str(error.key)].setFocus()

    def _in_words(self, notice: Notice) -> str:
        """Point to the notice's line, since its own remedy speaks of a project file's keys."""
        label = next((label for label, key in self._labels.items() if key == notice.key), None)
        if label == _DECIMAL:
            self._show_decimal_mark(True)
        if label is None or not notice.remedy:
            return notice
        return f"{notice.fact} You can give it beside “{label}”."

    def _show_decimal_mark(self, shown: bool) -> None:
        """Few files leave it open, so it stays out of sight until one does."""
        for part in (
            self._names[_DECIMAL],
            self.facts[_DECIMAL],
            self.editors[self._labels[_DECIMAL]],
        ):
            part.setVisible(shown)


def _lines(key: str) -> dict[str, str]:
    """Return the label of each fact, with the setting that corrects it."""
    is_load = key == "load.path"
    keys = LOAD_KEYS if is_load else price_keys(side_of(key))
    return {
        "Column": keys.column,
        "Unit": keys.unit,
        _DECIMAL: keys.decimal_mark,
        "Dates": _YEAR,
        "Intervals": keys.stamps,
        "Clock": keys.clock,
        "Time zone": keys.time_zone,
        **({"Yearly use": "load.yearly_kwh"} if is_load else {"Mean": ""}),
        "Peak": "",
    }


def _choosing(project: Project, key: str, path: Path) -> dict[str, Any]:
    """Return the changes that choose the file, and that drop what was said of the one before."""
    if key == "load.path":
        return choose_load(project, path)[0]
    changes: dict[str, Any] = {key: str(path.absolute())}
    if project.value(key) not in ("", changes[key]):
        keys = price_keys(side_of(key))
        changes[keys.column] = ""
        if not (project.tariff.buy_path and project.tariff.sell_path):  # The two share these.
            changes |= dict.fromkeys(
                (keys.unit, keys.stamps, keys.clock, keys.decimal_mark), "auto"
            )
    return changes
