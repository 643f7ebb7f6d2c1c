"""Can I connect this plant here?"""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLineEdit,
    QVBoxLayout,
    QWidget,
)

from pvdesigner.api.hosting import connection_snapshots, design_connection_snapshots
from pvdesigner.base.errors import InputError
from pvdesigner.gui.grid.sheet import number_within
from pvdesigner.gui.grid.text import respelled
from pvdesigner.gui.jobs.worker import Job, MakeSnapshots, explain
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.banner import Banner
from pvdesigner.gui.widgets.table import ResultsTable
from pvdesigner.gui.widgets.text import editable_number, plain_label
from pvdesigner.physics.power_flow.network import BusId, Network
from pvdesigner.project.hosting import MAX_CAP_MWP, CandidateSite, bus_id
from pvdesigner.studies.hosting.connection import CheckProgress, ConnectionCheck
from pvdesigner.studies.hosting.outcome.wording import connection_rows, connection_verdict

_FIELDS = {
    "Size (kWp)": (0.001, 1000 * MAX_CAP_MWP),
    "Tilt (°)": (0, 90),
    "Azimuth (°; east 90, south 180)": (0, 360),
}


class ConnectDialog(QDialog):
    bus_chosen = Signal(tuple)

    def __init__(
        self, parent: QWidget, session: Session, network: Network, bus: BusId | None
    ) -> None:
        super().__init__(parent)
        project, self._session, self._network = session.project, session, network
        self.answer: ConnectionCheck | None = None
        self.setWindowTitle("Can I connect this plant here?")
        self.bus = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        self.bus.addItems([str(each.id) for each in network.buses])
        first = bus if bus in network.position else next(iter(network.candidate_buses), None)
        self.bus.setCurrentIndex(0 if first is None else network.position[first])
        is_low_voltage = network.buses[self.bus.currentIndex()].voltage_kv <= 1
        equator_deg = 180 if project.location.latitude_deg >= 0 else 0
        usual = 30 if is_low_voltage else 1000, project.hosting.conventional_tilt_deg, equator_deg
        self.boxes = [QLineEdit(editable_number(value)) for value in usual]
        self.chosen = QCheckBox("The design that is chosen in Layout, with its own hourly power")
        self.chosen.setEnabled(session.chosen is not None and project.model.has_modules)
        self.chosen.setChecked(self.chosen.isEnabled())
        self.verdict, self.table = Banner(), ResultsTable()
        self.hand_back = self.verdict.add_button("Use this export limit", self._limit_export)
        self.table.setAccessibleName("Each period that was checked")
        self.table.setSortingEnabled(False)
        self.table.fit_height()
        self.notes = plain_label(muted=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.check = buttons.addButton("Chec&k", QDialogButtonBox.ButtonRole.ActionRole)
        buttons.button(QDialogButtonBox.StandardButton.Close).setAutoDefault(False)

        fields = self._fields = QFormLayout()
        fields.addRow("Plant", self.chosen)
        fields.setRowVisible(self.chosen, self.chosen.isEnabled())
        for label, box in zip(("Bus", *_FIELDS), (self.bus, *self.boxes), strict=True):
            fields.addRow(label, box)
        column = QVBoxLayout(self)
        explanation = (
            "The plant is checked on its own, with no other new PV. The limits, the load, the "
            "power factor and the feed-in cap are those of the form."
        )
        column.addWidget(plain_label(explanation, muted=True))
        column.addLayout(fields)
        for widget in (self.verdict, self.table, self.notes):
            column.addWidget(widget)
        column.addStretch()
        column.addWidget(buttons)
        self.resize(self.fontMetrics().horizontalAdvance("x") * 112, 420)

        self.check.setDefault(True)  # Only now that it is in the dialog.
        self.job = Job(self)
        self.job.advanced.connect(self._advanced)
        self.job.failed.connect(lambda error: self.verdict.show_message(explain(error), "error"))
        self.check.clicked.connect(self._check)
        self.bus.currentTextChanged.connect(self._forget)
        self.chosen.toggled.connect(self._forget)
        for box in self.boxes:
            box.textEdited.connect(self._forget)
        buttons.rejected.connect(self.reject)
        self.finished.connect(self._forget)
        self.finished.connect(self.deleteLater)
        self._forget()

    def _forget(self) -> None:
        """An answer never stands beside another question."""
        self.job.discard()
        self.answer = None
        for widget in (self.verdict, self.hand_back, self.table, self.notes):
            widget.hide()
        for box in self.boxes:
            self._fields.setRowVisible(box, not self.chosen.isChecked())

    def _check(self) -> None:
        self._forget()
        project, bus = self._session.project, bus_id(self.bus.currentText())
        if self.chosen.isChecked() and (design := self._session.chosen):
            self._start(partial(design_connection_snapshots, project, design.variables, bus))
            return
        values = []
        for (label, (low, high)), box in zip(_FIELDS.items(), self.boxes, strict=True):
            try:
                values.append(number_within(box.text(), low, high))
            except InputError as error:
                box.setFocus()
                self.verdict.show_message(f"{label.split()[0]}: {error}", "error")
                return
        size_kwp, tilt_deg, azimuth_deg = values
        plant = CandidateSite(
            bus=bus, cap_mwp=size_kwp / 1000, tilt_deg=tilt_deg, azimuth_deg=azimuth_deg
        )
        self._start(partial(connection_snapshots, project, plant))

    def _start(self, check: MakeSnapshots) -> None:
        self.verdict.show_message("Checking every hour of the year…")
        self.job.start(check)

    def _limit_export(self) -> None:
        """Put the answer into the project, and check the same design with it."""
        assert self.answer is not None
        self._session.edit({"model.export_limit_kw": self.answer.export_limit_kw})
        self._check()

    def _advanced(self, snapshot: CheckProgress) -> None:
        if (answer := snapshot.result) is None:
            return
        self.answer, spell = answer, partial(respelled, network=self._network)
        self.verdict.show_message(
            spell(connection_verdict(answer)), "info" if answer.fits else "warning"
        )
        self.hand_back.setVisible(bool(answer.export_limit_kw))
        head, *rows = connection_rows(answer)
        self.table.set_rows(head, [[spell(cell) for cell in row] for row in rows])
        self.notes.setText(spell(" ".join(answer.warnings)))
        self.table.show()
        self.notes.show()
        self.bus_chosen.emit((answer.plant.bus,))
