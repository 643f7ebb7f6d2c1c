"""The result beside the map: one page for each question."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtWidgets import (
    QPushButton,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from pvdesigner.gui.grid import charts
from pvdesigner.gui.grid.network_map import NetworkState
from pvdesigner.gui.widgets.plot import Plot
from pvdesigner.gui.widgets.table import Cell, ResultsTable
from pvdesigner.gui.widgets.text import number, plain_label
from pvdesigner.gui.widgets.theme import theme
from pvdesigner.physics.power_flow.network import BusId
from pvdesigner.project.hosting import SEASONS
from pvdesigner.studies.hosting.model.survey import LimitState
from pvdesigner.studies.hosting.outcome.results import HostingResult
from pvdesigner.studies.hosting.outcome.wording import season_name, summary_rows, units, what_binds

_CASES = ("Conventional", "Optimized")


class _RightAligned(QStyledItemDelegate):
    """For numbers that are given as text, because each row has decimals of its own."""

    def initStyleOption(
        self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        super().initStyleOption(option, index)
        option.displayAlignment = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def _table(name: str) -> ResultsTable:
    table = ResultsTable()
    table.setAccessibleName(name)
    return table


def _both(*headings: str) -> list[str]:
    return [f"{case}\n{heading}" for heading in headings for case in ("Conv.", "Opt.")]


def _named(id: BusId) -> Cell:
    """Keep an id as it is written. Padding sorts whole numbers by their value."""
    return f"{id:\N{FIGURE SPACE}>3}" if isinstance(id, int) else id


class Pages(QTabWidget):
    place_chosen = Signal(tuple)
    """A bus, or the two ends of a branch."""
    moment_chosen = Signal(str, int)
    """A case and a step."""
    alone_shown = Signal(bool)
    """The page of each bus's own capacity was opened or left."""

    def __init__(self) -> None:
        super().__init__()
        self._result: HostingResult | None = None
        self._moment: tuple[NetworkState, str] | None = None
        self._binding: list[tuple[str, LimitState]] = []
        self._places: dict[ResultsTable, Sequence[tuple[BusId, ...]]] = {}
        self.summary, self.seasons = _table("Summary"), _table("Energy and capacity factor")
        self.sites, self.limits = _table("Sites"), _table("Limits that bind")
        self.lines, self.buses = _table("Lines and transformers"), _table("Buses")
        self.alone = _table("Capacity of each bus on its own")
        self.alone_button = QPushButton("Work out each bus's capacity")
        for place in (1, 2):
            self.summary.setItemDelegateForColumn(place, _RightAligned(self))
        for table in (self.summary, self.seasons):
            table.setSortingEnabled(False)
        self.seasons.fit_height()
        for table in (self.sites, self.limits, self.lines, self.buses, self.alone):
            table.selectionModel().selectionChanged.connect(lambda *_, t=table: self._choose(t))
        self.orientations = charts.chart("Capacity by orientation", legend_columns=1)
        self.production = charts.chart("Production by hour", legend_columns=2)
        self.voltages = charts.chart("Voltage against distance")
        self.binds = plain_label()

        hint = "Choose a row to see its place and hour on the map."
        margin = "The margin is the allowed load less the peak load, in points of the rating."
        alone = (
            "The most PV that each bus takes if no other bus gets any, facing the equator. These "
            "capacities cannot be added up."
        )
        contents: dict[str, list[QWidget]] = {
            "Summary": [self.summary],
            "Each bus": [plain_label(alone, muted=True), self.alone_button, self.alone],
            "Sites": [self.orientations, self.sites],
            "Production": [self.production, self.seasons],
            "Limits": [self.binds, self.limits, plain_label(hint, muted=True)],
            "Lines": [self.lines, plain_label(margin, muted=True)],
            "Buses": [self.voltages, self.buses],
        }
        for title, widgets in contents.items():
            page = QWidget()
            column = QVBoxLayout(page)
            column.setContentsMargins(2, 2, 2, 2)
            for widget in widgets:
                column.addWidget(widget, {Plot: 3, ResultsTable: 3}.get(type(widget), 0))
            self.addTab(page, title)
        self.currentChanged.connect(self._page_changed)
        theme().changed.connect(self._draw)

    def show_result(self, result: HostingResult) -> None:
        self._result = result
        rows = [
            [label, *(number(value, decimals) for value in values)]
            for label, values, decimals in summary_rows(result)
        ]
        self.summary.set_rows(["", *_CASES], rows)
        self._list_sites(result)
        self._list_seasons(result)
        self._list_limits(result)
        self._list_network(result)
        self._list_alone(result)
        self._draw()
        if self.alone.isVisibleTo(self):
            self.alone_shown.emit(True)

    def show_moment(self, state: NetworkState, title: str) -> None:
        """Draw the voltages of the moment that the map shows."""
        self._moment = state, title
        self._draw_voltages()

    def clear_result(self) -> None:
        self._result = self._moment = None

    def _page_changed(self) -> None:
        self.alone_shown.emit(self.alone.isVisibleTo(self))
        self._draw_voltages()

    def _list_alone(self, result: HostingResult) -> None:
        scale, prefix = units(result)
        decimals = 1 if scale > 1 else 3
        step = 10.0**-decimals  # Rounded down, so that the figure itself fits.
        rows: list[list[Cell]] = [
            [_named(row.bus), scale * row.capacity_mwp // step * step, row.limit, row.time]
            for row in result.per_bus
        ]
        headers = ["Bus", f"Capacity\n({prefix}Wp)", "What binds", "When"]
        self.alone.set_rows(headers, rows, [None, decimals, None, None])
        self.alone_button.setVisible(not rows)
        self._places[self.alone] = [(row.bus,) for row in result.per_bus]

    def _choose(self, table: ResultsTable) -> None:
        rows = table.selected_rows()
        self.place_chosen.emit(tuple({bus for row in rows for bus in self._places[table][row]}))
        if table is self.limits and rows:
            case, state = self._binding[rows[0]]
            self.moment_chosen.emit(case, state.step)

    def _list_sites(self, result: HostingResult) -> None:
        rows: list[list[Cell]] = []
        scale, prefix = units(result)
        for old, new in zip(result.conventional.sites, result.optimized.sites, strict=True):
            tilt_deg = new.tilt_deg if new.capacity_mwp else None
            plane = tilt_deg, new.azimuth_deg if tilt_deg else None
            capacities_mwp = new.cap_mwp, old.capacity_mwp, new.capacity_mwp
            rows.append(
                [_named(new.bus), *(scale * mwp for mwp in capacities_mwp), *plane, new.name]
            )
        headers = [
            "Bus",
            f"Maximum\n({prefix}Wp)",
            *_both(f"({prefix}Wp)"),
            "Opt.\ntilt (°)",
            "Opt.\nazimuth (°)",
            "Name",
        ]
        decimals = 1 if scale > 1 else 3 if result.problem.site_cap_mwp.min() >= 0.1 else 4
        self.sites.set_rows(headers, rows, [None, *[decimals] * 3, None, None, None])
        self.sites.setColumnHidden(6, not any(result.problem.site_names))
        self._places[self.sites] = [(site.bus,) for site in result.optimized.sites]

    def _list_seasons(self, result: HostingResult) -> None:
        cases, (scale, prefix) = result.cases.values(), units(result)
        hours = np.bincount(result.period.season, result.period.weight_h, 4)
        rows: list[list[Cell]] = []
        for season in range(len(SEASONS)):
            energies = [case.season_energy_mwh[season] for case in cases]
            most_mwh = [case.capacity_mwp * hours[season] for case in cases]
            factors = [100 * a / b if b else None for a, b in zip(energies, most_mwh, strict=True)]
            name = season_name(result, season).capitalize()
            rows.append([name, *(scale * mwh for mwh in energies), *factors])
        totals = [scale * case.energy_mwh for case in cases]
        all_mwh = [case.capacity_mwp * hours.sum() for case in cases]
        factors = [100 * a / b / scale if b else None for a, b in zip(totals, all_mwh, strict=True)]
        rows.append(["All", *totals, *factors])
        decimals = 2 if min(totals) < 10_000 else 0
        headers = ["", *_both(f"PV energy\n({prefix}Wh)", "capacity\nfactor (%)")]
        self.seasons.set_rows(headers, rows, [None, decimals, decimals, 1, 1])

    def _list_limits(self, result: HostingResult) -> None:
        network, cases = result.problem.network, result.cases.items()
        self.binds.setText("\n".join(f"{n.title()}: held by {what_binds(c)}." for n, c in cases))
        self._binding = [(name, state) for name, case in cases for state in case.binding]
        rows: list[list[Cell]] = [
            [
                name.title(),
                f"{state.kind.capitalize()}{', bus' * state.place.startswith('bus')} {state.id}",
                number(state.value, 4 if state.unit == "pu" else None, state.unit),
                state.time,
            ]
            for name, state in self._binding
        ]
        self.limits.set_rows(["Case", "Limit", "Reaches", "When"], rows)
        ends = {("line", line.id): line.ends for line in network.lines}
        ends |= {("transformer", unit.id): unit.ends for unit in network.transformers}
        self._places[self.limits] = [ends.get((s.kind, s.id), (s.id,)) for _, s in self._binding]

    def _list_network(self, result: HostingResult) -> None:
        (first, second), (scale, prefix) = result.cases.values(), units(result)
        branches = sorted(
            zip(first.branches, second.branches, strict=True),
            key=lambda pair: np.inf if pair[1].margin_pct is None else pair[1].margin_pct,
        )
        rows: list[list[Cell]] = [
            [
                f"{new.kind.title()} {new.id} ({new.from_bus}–{new.to_bus})",
                *(old.margin_pct, new.margin_pct, old.peak_current_a, new.peak_current_a),
            ]
            for old, new in branches
        ]
        headers = ["Branch (buses)", *_both("margin\n(%)", "peak\n(A)")]
        self.lines.set_rows(headers, rows, [None, 1, 1, 1, 1])
        self.lines.stretch_from(1)
        self._places[self.lines] = [(new.from_bus, new.to_bus) for _, new in branches]
        rows = [
            [
                _named(new.bus),
                *(scale * old.capacity_mwp, scale * new.capacity_mwp),
                *(old.max_voltage_pu, new.max_voltage_pu),
            ]
            for old, new in zip(first.buses, second.buses, strict=True)
        ]
        headers, decimals = ["Bus", *_both(f"PV ({prefix}Wp)", "peak (pu)")], 1 if scale > 1 else 3
        self.buses.set_rows(headers, rows, [None, decimals, decimals, 4, 4])
        self._places[self.buses] = [(bus.bus,) for bus in second.buses]

    def _draw(self) -> None:
        if self._result:
            charts.draw_orientations(self.orientations, self._result)
            charts.draw_production(self.production, self._result)
            self._draw_voltages()

    def _draw_voltages(self) -> None:
        if self._result and self._moment and self.voltages.isVisibleTo(self):
            charts.draw_voltages(self.voltages, self._result.problem.network, *self._moment)
