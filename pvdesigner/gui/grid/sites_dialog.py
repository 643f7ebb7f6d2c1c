"""Edit, import and export the candidate sites."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QHeaderView, QWidget

from pvdesigner.base.errors import InputError
from pvdesigner.files.networks.lists import read_sites, site_columns
from pvdesigner.gui.grid.list_dialog import ListDialog
from pvdesigner.gui.grid.sheet import number_within
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.text import editable_number
from pvdesigner.physics.power_flow.network import Network
from pvdesigner.project.hosting import (
    MAX_CAP_MWP,
    MAX_NAME_LENGTH,
    MAX_SITES_IN_GROUP,
    CandidateSite,
    bus_id,
    orientation_fault,
)
from pvdesigner.studies.hosting.model.problem import candidate_sites

_HEADERS = ("Bus", "Maximum per site (MWp)", "Sites", "Name", "Tilt (°)", "Azimuth (°)")


class SitesDialog(ListDialog):
    def __init__(self, parent: QWidget, session: Session, network: Network) -> None:
        usual = candidate_sites(session.project.hosting.model_copy(update={"sites": ()}), network)
        super().__init__(parent, session, "hosting.sites", "Candidate sites", usual)
        self._network = network
        self.explanation.setText(
            "A row is one or more equal sites at a bus. For a real roof, give its tilt and azimuth "
            "(east 90°, south 180°); leave both empty to let the study choose. Type in a cell, or "
            "paste from a spreadsheet. A list of your own replaces “Sites per bus” and “Maximum "
            "per site” until you reset it."
        )
        self.start(self._add, self._remove)
        self.sheet.resizeColumnToContents(1)
        self.sheet.horizontalHeader().setSectionResizeMode(3, QHeaderView.ResizeMode.Stretch)

    def show_entries(self, entries: tuple[CandidateSite, ...]) -> None:
        rows = [
            [str(site.bus), editable_number(site.cap_mwp), str(site.count), site.name]
            + [
                "" if deg is None else editable_number(deg)
                for deg in (site.tilt_deg, site.azimuth_deg)
            ]
            for site in entries
        ]
        self.sheet.set_rows(_HEADERS, rows)

    def entries(self) -> tuple[CandidateSite, ...]:
        sites = tuple(self._site(row) for row, cells in enumerate(self.sheet.rows) if any(cells))
        if not any(site.cap_mwp for site in sites):
            raise InputError("No site has a cap above zero. Add one, or press Reset.")
        return sites

    def read(self, path: Path) -> tuple[CandidateSite, ...]:
        sites, warnings = read_sites(path)
        if warnings:
            self.banner.show_message(" ".join(warnings), "warning")
        return sites

    def columns(self, entries: tuple[CandidateSite, ...]) -> Mapping[str, Any]:
        return site_columns(entries)

    def _site(self, row: int) -> CandidateSite:
        bus, cap, count, name, tilt, azimuth = (cell.strip() for cell in self.sheet.rows[row])
        column = 0
        try:
            if bus_id(bus) not in self._network.position:
                raise InputError(
                    f"{self._network.name} has no bus “{bus[:60]}”. Type one of its ids."
                )
            column = 1
            cap_mwp = number_within(cap, 0, MAX_CAP_MWP)
            column = 2
            sites = int(number_within(count or "1", 1, MAX_SITES_IN_GROUP, whole=True))
            column = 3
            if len(name) > MAX_NAME_LENGTH:
                raise InputError(f"this is longer than {MAX_NAME_LENGTH} characters. Shorten it.")
            column = 4
            tilt_deg = number_within(tilt, 0, 90) if tilt else None
            column = 5
            azimuth_deg = number_within(azimuth, 0, 360) if azimuth else None
            if fault := orientation_fault(tilt_deg, azimuth_deg):
                column -= tilt_deg is None
                raise InputError(fault)
        except InputError as error:
            self.sheet.go_to(row, column)
            raise InputError(f"Row {row + 1}, {_HEADERS[column]}: {error}") from None
        return CandidateSite(
            bus=bus,
            cap_mwp=cap_mwp,
            count=sites,
            name=name,
            tilt_deg=tilt_deg,
            azimuth_deg=azimuth_deg,
        )

    def _add(self) -> None:
        cap = editable_number(self._session.project.hosting.site_cap_mwp)
        self.sheet.set_rows(_HEADERS, [*self.sheet.rows, ["", cap, "1", "", "", ""]])
        self.sheet.go_to(len(self.sheet.rows) - 1, 0)

    def _remove(self) -> None:
        if not (gone := {index.row() for index in self.sheet.selectedIndexes()}):
            raise InputError("Select the rows to remove first.")
        self.sheet.set_rows(_HEADERS, [c for r, c in enumerate(self.sheet.rows) if r not in gone])
