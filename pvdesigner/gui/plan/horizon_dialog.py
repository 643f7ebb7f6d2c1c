"""Import, see and remove the far horizon. It is always drawn over the sun's paths."""

from pathlib import Path

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QHBoxLayout, QVBoxLayout, QWidget

from pvdesigner.base.errors import InputError
from pvdesigner.base.tables import TABLE_PATTERNS
from pvdesigner.files import horizons
from pvdesigner.gui.forms.editors import ChoiceBox
from pvdesigner.gui.site.horizon_chart import HorizonChart
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.banner import Banner
from pvdesigner.gui.widgets.dialogs import ask_open_path
from pvdesigner.gui.widgets.text import localized, plain_label
from pvdesigner.project.horizon import Horizon

_FILES = f"Horizons (*.hor *.HOR *.json {TABLE_PATTERNS});;All files (*)"
_NONE = (
    "The horizon is level. Import a profile from PVGIS, PVsyst, Meteonorm, PV*SOL or SunEye, or a "
    "table of azimuth and elevation."
)
_TWICE = "Weather from PVGIS or from measurements usually includes the horizon already."
_Button = QDialogButtonBox.StandardButton


class HorizonDialog(QDialog):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Far horizon")
        self._session, self._horizon = session, session.project.horizon
        self._file: horizons.HorizonFile | None = None
        self.chart, self.note, self.banner = HorizonChart(), plain_label(), Banner()
        self.convention = ChoiceBox()
        self.convention.setPlaceholderText("Choose…")
        self.convention.setAccessibleName("The file's azimuths")
        for key, convention in horizons.CONVENTIONS.items():
            self.convention.addItem(convention.label[:1].upper() + convention.label[1:], key)
        self._question = QWidget()
        line = QHBoxLayout(self._question)
        line.setContentsMargins(0, 0, 0, 0)
        line.addWidget(plain_label("The file's azimuths count from", wrap=False))
        line.addWidget(self.convention)
        line.addStretch()
        self.buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        role = QDialogButtonBox.ButtonRole.ActionRole
        self.choose = self.buttons.addButton("&Import file…", role)
        self.remove = self.buttons.addButton("&Remove", role)
        column = QVBoxLayout(self)
        column.addWidget(self.banner)
        column.addWidget(self._question)
        column.addWidget(self.chart, 1)
        column.addWidget(self.note)
        column.addWidget(self.buttons)
        self.resize(860, 540)

        self.choose.clicked.connect(self._choose_file)
        self.remove.clicked.connect(self._remove)
        self.convention.currentIndexChanged.connect(self._show)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.finished.connect(self.deleteLater)
        self._show()

    def read(self, path: Path) -> None:
        try:
            self._file = horizons.read_horizon_file(
                path, self._session.project.location.latitude_deg
            )
        except InputError as error:
            self.banner.show_message(str(error), "error")
            return
        self.convention.setCurrentIndex(self.convention.findData(self._file.convention or ""))
        self._show()

    def accept(self) -> None:
        self._session.edit(horizons.horizon_keys(self._horizon))
        super().accept()

    def _choose_file(self) -> None:
        if path := ask_open_path(self, "Choose a horizon profile", _FILES):
            self.read(path)

    def _remove(self) -> None:
        self._file, self._horizon = None, Horizon()
        self._show()

    def _show(self) -> None:
        file, convention = self._file, self.convention.currentData()
        if file:
            self._horizon = file.horizon(convention) if convention else Horizon()
        horizon, asks = self._horizon, bool(file and not convention)
        self.chart.show_horizon(horizon, self._session.project.location.latitude_deg)
        self._question.setVisible(file is not None)
        self.remove.setEnabled(bool(horizon.points))
        self.buttons.button(_Button.Ok).setEnabled(not asks)
        source = f"From {horizon.note}. " if horizon.note else ""
        self.note.setText("" if asks else source + _TWICE if horizon.points else _NONE)
        warnings: list[str] = [*horizon.gap_warnings()] if horizon.points else []
        if file and file.doubt:
            warnings.insert(0, f"{file.doubt} Choose, and compare the chart with the real hills.")
        self.banner.show_message(localized(" ".join(warnings)), "warning")
        self.banner.setVisible(bool(warnings))
