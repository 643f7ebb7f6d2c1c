"""Edit, import and export the candidate sites."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QWidget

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
)
from pvdesigner.studies.hosting.model.problem import candidate_sites

_HEADERS = ("Bus", "Cap a site (MWp)", "Sites", "Name")


class SitesDialog(ListDialog):
    def __init__(self, parent: QWidget, session: Session, network: Network) -> None:
        usual = candidate_sites(session.project.hosting.model_copy(update={"sites": ()}), network)
        super().__init__(parent, session, "hosting.sites", "Candidate sites", usual)
        self._network = network
        self.explanation.setText(
            "A row is one or more equal sites at a bus. Each site gets one orientation and a "
            "capacity up to its cap. Type in a cell, or paste from a spreadsheet. A list of your "
            "own replaces “Sites a bus” and “Cap a site” until you reset it."
        )
        self.sheet.horizontalHeader().setStretchLastSection(True)
        self.start(self._add, self._remove)
        self.sheet.resizeColumnToContents(1)

    def show_entries(self, entries: tuple[CandidateSite, ...]) -> None:
        rows = [[str(s.bus), editable_number(s.cap_mwp), str(s.count), s.name] for s in entries]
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
        bus, cap, count, name = (cell.strip() for cell in self.sheet.rows[row])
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
        except InputError as error:
            self.sheet.go_to(row, column)
            raise InputError(f"Row {row + 1}, {_HEADERS[column]}: {error}") from None
        return CandidateSite(bus=bus, cap_mwp=cap_mwp, count=sites, name=name)

    def _add(self) -> None:
        cap = editable_number(self._session.project.hosting.site_cap_mwp)
        self.sheet.set_rows(_HEADERS, [*self.sheet.rows, ["", cap, "1", ""]])
        self.sheet.go_to(len(self.sheet.rows) - 1, 0)

    def _remove(self) -> None:
        if not (gone := {index.row() for index in self.sheet.selectedIndexes()}):
            raise InputError("Select the rows to remove first.")
        self.sheet.set_rows(_HEADERS, [c for r, c in enumerate(self.sheet.rows) if r not in gone])
