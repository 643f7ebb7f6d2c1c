"""The result beside the map: one page for each question."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtWidgets import (
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from pvdesigner.gui.widgets.plot import Plot
from pvdesigner.gui.widgets.table import Cell, ResultsTable
from pvdesigner.gui.widgets.text import number, plain_label
from pvdesigner.gui.widgets.theme import theme
from pvdesigner.physics.power_flow.network import BusId
from pvdesigner.project.hosting import SEASONS
from pvdesigner.studies.hosting.model.survey import LimitState
from pvdesigner.studies.hosting.outcome.results import HostingResult
from pvdesigner.studies.hosting.outcome.wording import period_name, summary_rows, what_binds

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

    def __init__(self) -> None:
        super().__init__()
        self._result: HostingResult | None = None
        self._binding: list[tuple[str, LimitState]] = []
        self._places: dict[ResultsTable, Sequence[tuple[BusId, ...]]] = {}
        self.summary, self.seasons = _table("Summary"), _table("Energy and capacity factor")
        self.sites, self.limits = _table("Sites"), _table("Limits that bind")
        self.lines, self.buses = _table("Lines and transformers"), _table("Buses")
        for place in (1, 2):
            self.summary.setItemDelegateForColumn(place, _RightAligned(self))
        for table in (self.summary, self.seasons):
            table.setSortingEnabled(False)
        self.seasons.fit_height()
        for table in (self.sites, self.limits, self.lines, self.buses):
            table.selectionModel().selectionChanged.connect(lambda *_, t=table: self._choose(t))
        self.orientations = Plot(
            "Capacity by orientation", "Azimuth (east 90°, west 270°)", "Optimized (MWp)"
        )
        self.production = Plot("Production by hour", "Hour of standard time", "Mean PV power (MW)")
        for plot in (self.orientations, self.production):
            plot.setMouseEnabled(False, False)
            plot.hideButtons()
        self.orientations.add_legend(offset=(-1, 1))
        self.production.add_legend(offset=(-1, 1)).setColumnCount(2)
        self.binds = plain_label()

        hint = "Choose a row to see its place and hour on the map."
        margin = "The margin is the allowed load less the peak load, in points of the rating."
        contents: dict[str, list[QWidget]] = {
            "Summary": [self.summary],
            "Sites": [self.orientations, self.sites],
            "Production": [self.production, self.seasons],
            "Limits": [self.binds, self.limits, plain_label(hint, muted=True)],
            "Lines": [self.lines, plain_label(margin, muted=True)],
            "Buses": [self.buses],
        }
        for title, widgets in contents.items():
            page = QWidget()
            column = QVBoxLayout(page)
            column.setContentsMargins(2, 2, 2, 2)
            for widget in widgets:
                column.addWidget(widget, {Plot: 2, ResultsTable: 3}.get(type(widget), 0))
            self.addTab(page, title)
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
        self._draw()

    def _choose(self, table: ResultsTable) -> None:
        rows = table.selected_rows()
        self.place_chosen.emit(tuple({bus for row in rows for bus in self._places[table][row]}))
        if table is self.limits and rows:
            case, state = self._binding[rows[0]]
            self.moment_chosen.emit(case, state.step)

    def _list_sites(self, result: HostingResult) -> None:
        rows: list[list[Cell]] = []
        for old, new in zip(result.conventional.sites, result.optimized.sites, strict=True):
            tilt_deg = new.tilt_deg if new.capacity_mwp else None
            plane = tilt_deg, new.azimuth_deg if tilt_deg else None
            capacities_mwp = new.cap_mwp, old.capacity_mwp, new.capacity_mwp
            rows.append([_named(new.bus), *capacities_mwp, *plane, new.name])
        headers = [
            "Bus",
            "Cap\n(MWp)",
            *_both("(MWp)"),
            "Opt.\ntilt (°)",
            "Opt.\nazimuth (°)",
            "Name",
        ]
        decimals = 3 if result.problem.site_cap_mwp.min() >= 0.1 else 4
        self.sites.set_rows(headers, rows, [None, *[decimals] * 3, None, None, None])
        self.sites.setColumnHidden(6, not any(result.problem.site_names))
        self._places[self.sites] = [(site.bus,) for site in result.optimized.sites]

    def _list_seasons(self, result: HostingResult) -> None:
        cases = result.cases.values()
        hours = np.bincount(result.period.season, result.period.weight_h, 4)
        rows: list[list[Cell]] = []
        for season, name in enumerate(SEASONS):
            energies = [case.season_energy_mwh[season] for case in cases]
            most_mwh = [case.capacity_mwp * hours[season] for case in cases]
            factors = [100 * a / b if b else None for a, b in zip(energies, most_mwh, strict=True)]
            rows.append([name.title(), *energies, *factors])
        totals = [case.energy_mwh for case in cases]
        rows.append(["All", *totals, *(100 * case.capacity_factor for case in cases)])
        decimals = 2 if min(totals) < 10_000 else 0
        headers = ["", *_both("PV energy\n(MWh)", "capacity\nfactor (%)")]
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
        first, second = result.conventional, result.optimized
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
                *(old.capacity_mwp, new.capacity_mwp, old.max_voltage_pu, new.max_voltage_pu),
            ]
            for old, new in zip(first.buses, second.buses, strict=True)
        ]
        self.buses.set_rows(["Bus", *_both("PV (MWp)", "peak (pu)")], rows, [None, 3, 3, 4, 4])
        self._places[self.buses] = [(bus.bus,) for bus in second.buses]

    def _draw(self) -> None:
        if self._result:
            _draw_orientations(self.orientations, self._result)
            _draw_production(self.production, self._result)


def _draw_orientations(plot: Plot, result: HostingResult) -> None:
    """One bar for each azimuth, from east to west, stacked by tilt."""
    planes = result.problem.planes
    azimuths = sorted(
        {plane.azimuth_deg for plane in planes if plane.tilt_deg},
        key=lambda azimuth_deg: abs((azimuth_deg - 90 + 180) % 360 - 180),
    )
    tilts = sorted({plane.tilt_deg for plane in planes})
    names = ["Flat"] * (0 in tilts) + [number(each, 0, "°") for each in azimuths]
    heights_mwp = np.zeros((len(tilts), len(names)))
    for plane, mwp in zip(planes, result.optimized.mix.sum(axis=0), strict=True):
        bar = azimuths.index(plane.azimuth_deg) - len(azimuths) if plane.tilt_deg else 0
        heights_mwp[tilts.index(plane.tilt_deg), bar] += mwp
    plot.clear()
    for row in np.flatnonzero(heights_mwp.any(axis=1)):
        bars = pg.BarGraphItem(
            x=np.arange(len(names)),
            y0=heights_mwp[:row].sum(axis=0),
            height=heights_mwp[row],
            width=0.7,
            brush=theme().ramp(row / max(len(tilts) - 1, 1)),
            pen=pg.mkPen(None),
            name=f"Tilt {number(tilts[row], unit='°')}",
        )
        plot.addItem(bars)
    plot.showGrid(x=False)
    plot.getAxis("bottom").setTicks([list(enumerate(names))])
    top_mwp = 1.05 * heights_mwp.sum(axis=0).max() or 1
    plot.setRange(xRange=(-0.6, 1.3 * len(names) - 0.5), yRange=(0, top_mwp), padding=0)


def _draw_production(plot: Plot, result: HostingResult) -> None:
    """The mean day of each season, side by side."""
    plot.clear()
    plot.set_title(f"Production in {period_name(result)}")
    top_mw = max(np.max(case.mean_power_mw) for case in result.cases.values()) or 1
    styles = Qt.PenStyle.DashLine, Qt.PenStyle.SolidLine
    for place, (name, case) in enumerate(result.cases.items()):
        pen = pg.mkPen(theme().series(place), width=2, style=styles[place])
        power_mw = np.ravel(case.mean_power_mw)
        plot.plot(np.arange(96) + 0.5, power_mw, pen=pen, antialias=True, name=name.title())
    for season, name in enumerate(SEASONS):
        label = pg.TextItem(name.title(), theme().colors.text, anchor=(0.5, 1))
        label.setPos(24 * season + 12, top_mw)
        plot.addItem(label)
    plot.getAxis("bottom").setTicks([[(hour, str(hour % 24)) for hour in range(0, 97, 6)]])
    plot.setRange(xRange=(0, 96), yRange=(0, 1.3 * top_mw), padding=0)
