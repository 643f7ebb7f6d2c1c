"""The site at a glance: its source, totals, months, sun and warnings."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QHBoxLayout,
    QPlainTextEdit,
    QVBoxLayout,
    QWidget,
)

from pvdesigner.gui.jobs.worker import Background, explain
from pvdesigner.gui.site.charts import MonthlyChart, SunChart
from pvdesigner.gui.site.import_dialog import ImportDialog
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.text import localized, number, plain_label
from pvdesigner.weather.summary import Summary, summarise

_SHORT_NOTE = 60


class SiteView(QDialog):
    file_wanted = Signal()

    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Site view")
        self._session = session
        self.summary: Summary | None = None
        self._worker = Background(self)
        self._worker.done.connect(self._show)
        self._worker.failed.connect(self._show_failure)

        self.months, self.sun = MonthlyChart(), SunChart()
        self._facts = QGridLayout()
        self._facts.setHorizontalSpacing(14)
        self._facts.setVerticalSpacing(3)
        self._facts.setColumnStretch(1, 1)
        self.warnings = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.warnings.setAccessibleName("Warnings")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        role = QDialogButtonBox.ButtonRole.ActionRole
        buttons.addButton("&Weather file…", role).clicked.connect(self.file_wanted)
        self.options_button = buttons.addButton("&Import options…", role)
        self.options_button.setToolTip("Correct the file's place, clock, columns or units.")
        self.options_button.clicked.connect(self._edit_options)
        buttons.rejected.connect(self.reject)

        charts = QHBoxLayout()
        charts.addWidget(self.months, 6)
        charts.addWidget(self.sun, 5)
        layout = QVBoxLayout(self)
        layout.addLayout(self._facts)
        layout.addLayout(charts, 1)
        layout.addWidget(self.warnings)
        layout.addWidget(buttons)
        self.resize(1020, 680)
        session.weather_changed.connect(self._follow)
        session.project_changed.connect(self._show_sun)
        self._follow()

    def _show_sun(self) -> None:
        self.sun.show_site(self.summary, self._session.project.far_horizon)

    def _follow(self) -> None:
        weather, error = self._session.weather, self._session.weather_error
        self.options_button.setEnabled(self._session.project.weather.source == "file")
        self._worker.cancel()
        self._show(None)
        self._say(explain(error) if error else "Reading the weather…")
        if weather:
            self._worker.request(partial(summarise, weather))

    def _show(self, summary: Summary | None) -> None:
        self.summary = summary
        self.months.show_site(summary)
        self._show_sun()
        while (item := self._facts.takeAt(0)) and (label := item.widget()):
            label.hide()
            label.deleteLater()
        if summary is None:
            return
        where = summary.weather.location.coordinates
        for place, (name, value) in enumerate(summary.facts(number)):
            column, row = divmod(place, 4)
            label = plain_label(value.replace(where, localized(where)), wrap=column == 0)
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            label.setMinimumWidth(1 if column == 0 else 0)
            self._facts.addWidget(plain_label(name, wrap=False, muted=True), row, 2 * column)
            self._facts.addWidget(label, row, 2 * column + 1)
        warnings = "\n".join(f"• {warning}" for warning in summary.weather.warnings)
        self._say(localized(warnings) or "No warnings.")

    def _show_failure(self, error: Exception) -> None:
        self._say(explain(error))

    def _say(self, text: str) -> None:
        self.warnings.setPlainText(text)
        lines = 2 if len(text) < _SHORT_NOTE else 7
        self.warnings.setMaximumHeight(lines * self.fontMetrics().lineSpacing())

    def _edit_options(self) -> None:
        ImportDialog(self._session, self, Path(self._session.project.weather.path)).open()
