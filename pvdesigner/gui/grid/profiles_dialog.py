"""Edit, import and export the load profiles."""

import contextlib
from collections.abc import Mapping
from datetime import date, timedelta
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from pvdesigner.base.errors import InputError
from pvdesigner.files.networks.lists import (
    clock_text,
    parse_buses,
    profile_columns,
    profile_heading,
    read_profiles,
)
from pvdesigner.gui.grid.charts import chart, draw_profile
from pvdesigner.gui.grid.list_dialog import ListDialog
from pvdesigner.gui.grid.sheet import commit_typing, number_within
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.text import editable_number
from pvdesigner.physics.power_flow.network import BusId, Network, listed
from pvdesigner.project.hosting import MAX_LOAD_FACTOR, SEASONS, LoadProfile

_MOST_FACTORS = 400_000
"""More could make the project's file too large to open."""
_DAYS = {
    1: ["Every day"],
    4: [season.title() for season in SEASONS],
    365: [f"{date(2023, 1, 1) + timedelta(day):%d %b}" for day in range(365)],
}


def _profile(buses: tuple[BusId, ...], factors: tuple[float, ...], per_day: int) -> LoadProfile:
    return LoadProfile(buses=buses, factors=factors, step_minutes=1440 // per_day)


class ProfilesDialog(ListDialog):
    """One profile at a time: a row for each time of day, a column for each day, and its plot."""

    def __init__(self, parent: QWidget, session: Session, network: Network) -> None:
        usual = session.project.hosting.model_copy(update={"load_profiles": ()}).all_profiles()
        super().__init__(parent, session, "hosting.load_profiles", "Load profiles", usual)
        self._network = network
        self._tables: list[list[list[str]]] = []
        self.explanation.setText(
            "A load is its nominal power × the load scale × the factor for that hour of standard "
            "time. Each profile on the left is for some buses, such as “3 + 4”, or for “all” the "
            "others; double-click or press F2 to change them. Import a file for one day or for "
            "a whole year, in hours or quarter hours, with or without dates."
        )
        self.headings = QListWidget()
        self.headings.setAccessibleName("The buses of each profile")
        self.headings.setMaximumWidth(self.fontMetrics().horizontalAdvance("x") * 24)
        self.headings.currentRowChanged.connect(self._show_profile)
        self.body.insertWidget(0, self.headings)
        self.plot = chart("Load profile")
        self.plot.setFixedHeight(11 * self.fontMetrics().height())
        self.column.insertWidget(2, self.plot)
        for signal in (self.sheet.model().dataChanged, self.sheet.model().modelReset):
            signal.connect(self._draw)
        self.start(self._add, self._remove)

    def show_entries(self, entries: tuple[LoadProfile, ...]) -> None:
        self.headings.clear()
        self._tables = []
        for profile in entries:
            texts = [editable_number(factor) for factor in profile.factors]
            table = [texts[step :: profile.steps_per_day] for step in range(profile.steps_per_day)]
            self._append(profile_heading(profile.buses), table)
        self.headings.setCurrentRow(0)

    def entries(self) -> tuple[LoadProfile, ...]:
        commit_typing(self.headings)
        if sum(len(table) * len(table[0]) for table in self._tables) > _MOST_FACTORS:
            raise InputError(
                f"A project holds at most {_MOST_FACTORS:,} factors. Let buses share profiles, or "
                "give the file to the command line with --profiles."
            )
        return tuple(
            _profile(self._buses(place), self._factors(place), len(table))
            for place, table in enumerate(self._tables)
        )

    def read(self, path: Path) -> tuple[LoadProfile, ...]:
        warnings: list[str] = []
        profiles = read_profiles(path, self._session.project.clock, warnings.append)
        if warnings:
            self.banner.show_message(" ".join(warnings), "warning")
        return profiles

    def columns(self, entries: tuple[LoadProfile, ...]) -> Mapping[str, Any]:
        return profile_columns(entries)

    def _draw(self) -> None:
        """Plot the profile on show. While a cell is wrong, the plot is empty."""
        self.plot.clear()
        rows = self.sheet.rows
        with contextlib.suppress(InputError):
            cells = (cell for day in zip(*rows, strict=True) for cell in day)
            factors = tuple(number_within(cell, 0, MAX_LOAD_FACTOR) for cell in cells)
            draw_profile(self.plot, _profile((), factors, len(rows)))

    def _append(self, heading: str, table: list[list[str]]) -> None:
        self._tables.append(table)
        item = QListWidgetItem(heading)
        item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
        self.headings.addItem(item)

    def _show_profile(self, place: int) -> None:
        if 0 <= place < len(self._tables):
            table = self._tables[place]
            times = [clock_text(step, len(table)) for step in range(len(table))]
            self.sheet.set_rows(_DAYS[len(table[0])], table, times)

    def _buses(self, place: int) -> tuple[BusId, ...]:
        heading = self.headings.item(place).text()
        buses = parse_buses(heading)
        unknown = [bus for bus in buses if bus not in self._network.position]
        if unknown or not (buses or heading.strip().lower() == "all"):
            self.headings.setCurrentRow(place)
            fault = (
                f"{self._network.name} has no {listed('bus', 'buses', unknown)}" if unknown else ""
            )
            raise InputError(
                f"Profile {place + 1}: {fault or 'it names no bus'}. Type its buses, as in "
                "“3 + 4”, or “all”."
            )
        return buses

    def _factors(self, place: int) -> tuple[float, ...]:
        table, factors = self._tables[place], []
        for day, name in enumerate(_DAYS[len(table[0])]):
            for hour, cells in enumerate(table):
                try:
                    factors.append(number_within(cells[day], 0, MAX_LOAD_FACTOR))
                except InputError as error:
                    self.headings.setCurrentRow(place)
                    self.sheet.go_to(hour, day)
                    raise InputError(
                        f"Profile {place + 1}, {name}, {clock_text(hour, len(table))}: {error}"
                    ) from None
        return tuple(factors)

    def _add(self) -> None:
        """Start from a copy of the profile on show, and ask for its buses."""
        self._append("", [list(cells) for cells in self.sheet.rows])
        self.headings.setCurrentRow(len(self._tables) - 1)
        self.headings.editItem(self.headings.currentItem())

    def _remove(self) -> None:
        if len(self._tables) == 1:
            raise InputError("This is the only profile. Press Reset to go back to the usual one.")
        place = self.headings.currentRow()
        self.headings.takeItem(place)
        del self._tables[place]
        self._show_profile(self.headings.currentRow())
