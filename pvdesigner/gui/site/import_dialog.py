"""Ask for what a weather file cannot tell, beside a preview of the file and of the result."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QGroupBox,
    QHBoxLayout,
    QPlainTextEdit,
    QVBoxLayout,
    QWidget,
)

from pvdesigner.base.errors import InputError
from pvdesigner.files.weather import import_changes
from pvdesigner.gui.forms.editors import ChoiceEditor, Editor, NumbersEditor
from pvdesigner.gui.forms.row import labelled_grid
from pvdesigner.gui.jobs.worker import Background, explain
from pvdesigner.gui.site.attempt import Attempt, attempt
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.banner import Banner
from pvdesigner.gui.widgets.table import ResultsTable
from pvdesigner.gui.widgets.text import editable_number, number, tooltip
from pvdesigner.project.fields import Setting
from pvdesigner.project.site import Site, WeatherSource
from pvdesigner.weather.formats.header import Header
from pvdesigner.weather.options import OptionsNeededError
from pvdesigner.weather.parsing.columns import PLACE_ROLES
from pvdesigner.weather.parsing.quantities import stated_wind_height_m

_ROLES = {
    "time": "Time stamp",
    "ghi": "GHI",
    "dni": "DNI",
    "dhi": "DHI",
    "bhi": "Direct horizontal",
    "temperature": "Temperature",
    "wind": "Wind",
}
_OTHER_ROLES = {
    "albedo": "Albedo",
    "wind_east": "Wind, eastward",
    "wind_north": "Wind, northward",
    **dict.fromkeys(PLACE_ROLES, "Place"),
}
_GROUPS = {
    "Place": ("site.latitude_deg", "site.longitude_deg", "site.elevation_m"),
    "Clock": tuple(
        f"weather.{name}"
        for name in ("utc_offset_h", "date_order", "stamps", "daylight_saving", "time_shift_min")
    ),
    "Columns": tuple(f"weather.{role}_column" for role in _ROLES),
    "Numbers": ("weather.irradiance_unit", "weather.decimal_mark"),
    "Height of the wind": ("weather.wind_height_m", "weather.wind_to_height_m"),
}
_UNITS = {
    "site.latitude_deg": "° north",
    "site.longitude_deg": "° east",
    "weather.utc_offset_h": "h from UTC",
}
_SETTINGS: dict[str, Setting] = {
    f"{section}.{name}": about
    for section, kind in (("site", Site), ("weather", WeatherSource))
    for name, about in kind.settings()
}


class ImportDialog(QDialog):
    """Every change is tried in the background; Import is offered once the file gives a year.

    It starts from the project's options if the file is the project's, or was ``located`` for it.
    """

    def __init__(
        self,
        session: Session,
        parent: QWidget,
        path: Path,
        fixed: Mapping[str, Any] | None = None,
        *,
        located: bool = False,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {path.name}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._session, self._path = session, path
        self._result: Attempt | None = None
        self._tried: dict[str, Any] | None = None
        self._fixed = dict(fixed or {})
        self._unlisted: dict[str, str] = {}
        self._reader = Background(self)
        self._reader.done.connect(self._show)
        self._reader.failed.connect(self._show_problem)

        self.editors: dict[str, Editor] = {}
        self.preview, self.banner = ResultsTable(), Banner()
        self.preview.setSortingEnabled(False)
        self.preview.setAccessibleName("The file's first rows")
        self.findings = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.findings.setAccessibleName("Findings")
        self.findings.setPlaceholderText("What the checks find is shown here.")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.import_button = buttons.addButton("&Import", QDialogButtonBox.ButtonRole.AcceptRole)
        self.import_button.setDefault(True)
        # Enter in a box must not cancel while Import is disabled.
        buttons.button(QDialogButtonBox.StandardButton.Cancel).setAutoDefault(False)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._lay_out(buttons)
        source = session.project.weather
        if located or (source.source == "file" and Path(source.path) == path.absolute()):
            self._start_from_project()
        for editor in self.editors.values():
            editor.edited.connect(self._try)
            editor.cancelled.connect(self.reject)
        self._try()

    def accept(self) -> None:
        self._try()  # Text that is still being typed has not been checked.
        if self._result and self._result.project:
            self._session.apply(self._result.applied_to(self._session.project))
            self._session.reload_weather()
            super().accept()

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        boxes = {title: self._group(title, keys) for title, keys in _GROUPS.items()}
        options = QHBoxLayout()
        for titles in (("Place", "Numbers"), ("Clock", "Height of the wind"), ("Columns",)):
            column = QVBoxLayout()
            for title in titles:
                column.addWidget(boxes[title])
            options.addLayout(column, 1)
        layout = QVBoxLayout(self)
        layout.addWidget(self.banner)
        layout.addLayout(options)
        layout.addWidget(self.preview, 5)
        layout.addWidget(self.findings, 2)
        layout.addWidget(buttons)
        self.findings.setMinimumHeight(3 * self.fontMetrics().lineSpacing())
        self.resize(self.fontMetrics().horizontalAdvance("x") * 150, 640)

    def _group(self, title: str, keys: tuple[str, ...]) -> QGroupBox:
        box = QGroupBox(title)
        column = QVBoxLayout(box)
        column.setSpacing(3)
        for key in keys:
            about, row = _SETTINGS[key], QWidget()
            editor: Editor
            if about.unit:
                unset = "Keep" if key == "weather.wind_to_height_m" else "Detect"
                editor = NumbersEditor(1, whole=False, words={"off": unset})
                editor.set_unit(_UNITS.get(key, about.unit))
            else:
                editor = ChoiceEditor(about.choices or {"": "Detect"})
            labelled_grid(row, about.label, editor)
            row.setToolTip(tooltip(f"{about.help}\nKey: {key}"))
            column.addWidget(row)
            self.editors[key] = editor
        column.addStretch()
        return box

    def _start_from_project(self) -> None:
        project = self._session.project
        self._fixed["site.name"] = project.site.name
        for key, value in import_changes(project).items():
            if key.endswith("_column"):
                self._unlisted[key] = value
            elif key in self.editors:
                self.editors[key].set_value(value)

    def _try(self) -> None:
        try:
            values = {key: self._value(key) for key in self.editors} | self._unlisted
        except InputError as error:
            self._tried = None
            self._reader.cancel()
            self._show_problem(error)
            return
        changes = {key: value for key, value in values.items() if value != "off"} | self._fixed
        if changes != self._tried:
            self._tried, self._result = changes, None
            self.banner.show_message("Checking the file…")
            self.import_button.setEnabled(False)
            fresh = self._session.project.with_values(
                {"weather.fingerprint": "", "weather.path": ""}
            )
            self._reader.request(partial(attempt, fresh, self._path, changes))

    def _value(self, key: str) -> Any:
        try:
            return self.editors[key].value()
        except InputError as error:
            raise InputError(error.reason, key) from None

    def _show(self, result: Attempt) -> None:
        if result.header:
            self._show_file(result.header, result)
        if result.error or not result.summary:
            self._show_problem(result.error)
            return
        self._result, summary = result, result.summary
        weather = summary.weather
        self.banner.show_message(
            f"Ready: {number(len(weather.ghi), 0)} records at {weather.location.coordinates}, "
            f"with {number(summary.total('ghi'), 0, 'kWh/m²')} of global irradiation a year.",
            "warning" if weather.warnings else "info",
        )
        findings = "\n".join(f"• {warning}" for warning in weather.warnings)
        self.findings.setPlainText(findings or "The checks found nothing amiss.")
        self.import_button.setEnabled(True)

    def _show_problem(self, error: Any) -> None:
        self._result = None
        self.import_button.setEnabled(False)
        self.findings.clear()
        if isinstance(error, OptionsNeededError):
            labels = ", ".join(_SETTINGS[key].label for key in error.keys)
            self.banner.show_message(f"{error.problem} Fill in: {labels}.", "warning")
        elif isinstance(error, InputError) and error.key in _SETTINGS:
            self.banner.show_message(f"{_SETTINGS[error.key].label}: {error.reason}", "error")
        else:
            self.banner.show_message(explain(error), "error")

    def _show_file(self, header: Header, result: Attempt) -> None:
        """Show the first rows under what each column is taken for, and what the file states."""
        labels = _ROLES | _OTHER_ROLES
        used = {at: labels.get(role, "Time stamp") for role, at in header.roles.items()}
        order = sorted(range(len(header.columns)), key=lambda at: (at not in used, at))
        self.preview.set_rows(
            [f"{header.columns[at][:40]}\n→ {used.get(at, 'not used')}" for at in order],
            [[row[at][:40] for at in order] for row in result.rows],
        )
        place = header.location
        stated = {
            "site.latitude_deg": place.latitude_deg if place else None,
            "site.longitude_deg": place.longitude_deg if place else None,
            "site.elevation_m": place.elevation_m if place else 0,
            "weather.utc_offset_h": header.utc_offset_h,
        }
        for key, value in stated.items():
            hint = "Needed" if value is None else editable_number(value)
            self.editors[key].boxes[0].setPlaceholderText(hint)
        wind_m = stated_wind_height_m(header)
        hint = "Not stated" if wind_m is None else editable_number(wind_m)
        self.editors["weather.wind_height_m"].boxes[0].setPlaceholderText(hint)
        for role in _ROLES:
            self._list_columns(f"weather.{role}_column", header)

    def _list_columns(self, key: str, header: Header) -> None:
        editor = self.editors[key]
        assert isinstance(editor, ChoiceEditor)
        if editor.combo.count() > 1:
            return
        editor.blockSignals(True)
        if key != "weather.time_column":
            editor.combo.addItem("None", "none")
        for at, name in enumerate(header.columns, 1):
            unique = name and header.columns.count(name) == 1
            editor.combo.addItem(name[:40] or f"Column {at}", name if unique else str(at))
        if (chosen := self._unlisted.pop(key, "")) and editor.combo.findData(chosen) < 0:
            editor.combo.addItem(chosen, chosen)
        editor.set_value(chosen)
        editor.blockSignals(False)
