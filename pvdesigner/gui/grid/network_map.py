"""The network, drawn: buses coloured by voltage, branches by load, and PV by size and bearing."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainterPath
from PySide6.QtWidgets import QApplication

from pvdesigner.base.arrays import Array
from pvdesigner.gui.grid.map_key import (
    SHADES,
    ColourScale,
    MapKey,
    capacity_color,
    load_color,
    voltage_color,
)
from pvdesigner.gui.grid.text import scaled
from pvdesigner.gui.widgets.plot import Plot
from pvdesigner.gui.widgets.text import number, tooltip
from pvdesigner.gui.widgets.theme import theme
from pvdesigner.physics.power_flow.network import BusId, Network
from pvdesigner.physics.power_flow.topology import map_positions, tree_positions
from pvdesigner.studies.hosting.outcome.results import BusCapacity

_MOST_LABELS, _FEW_BUSES = 40, 200
_FAN_DEG = 44
_LEAST_MWP = 1e-4

Capacities = Mapping[tuple[BusId, float | None], float]
"""MWp by bus and azimuth. PV that is flat, or not yet turned, has no azimuth."""


@dataclass(frozen=True, eq=False)
class NetworkState:
    """The network at one moment."""

    band_pu: tuple[float, float]
    """The lowest and the highest voltage that most buses may have."""
    voltage_pu: Array
    """At each bus."""
    load_pct: Array
    """In each branch: NaN if it is switched off or its rating is unknown."""
    current_a: Array


@cache
def _fan(azimuth_deg: float | None) -> QPainterPath:
    """Return a sector that opens towards a bearing, or else a disc of the same area."""
    path = QPainterPath()
    if azimuth_deg is None:
        radius = 0.5 * math.sqrt(_FAN_DEG / 360)
        path.addEllipse(QRectF(-radius, -radius, 2 * radius, 2 * radius))
    else:
        path.arcTo(QRectF(-0.5, -0.5, 1, 1), 90 - azimuth_deg - _FAN_DEG / 2, _FAN_DEG)
        path.closeSubpath()
    return path


def _shades(shares: Array) -> Array:
    return np.rint(np.clip(np.nan_to_num(shares), 0, 1) * (SHADES - 1)).astype(int)


class NetworkMap(Plot):
    """Drag to move, and turn the wheel to zoom."""

    def __init__(self) -> None:
        super().__init__("Network map")
        self.network: Network | None = None
        self.state: NetworkState | None = None
        self.capacities: Capacities = {}
        self.alone: dict[BusId, BusCapacity] = {}
        self.marked: tuple[BusId, ...] = ()
        self._largest_mwp, self._caption = 1.0, ""
        self._as_tree, self._spacing, self._dot_px = False, 0.0, 8
        self._places, self._ends = np.zeros((0, 2)), np.zeros((0, 2), dtype=int)
        for side in ("left", "bottom"):
            self.hideAxis(side)
        self.setAspectLocked(True)
        self.getViewBox().setDefaultPadding(0.11)
        self.key = MapKey()
        self.plotItem.layout.addItem(self.key, 4, 1)

        self.pv, self._marks = pg.ScatterPlotItem(), pg.ScatterPlotItem()
        self._loaded = [pg.PlotCurveItem(connect="pairs", antialias=True) for _ in range(SHADES)]
        self._plain, self._open = (pg.PlotCurveItem(connect="pairs", antialias=True) for _ in "12")
        self._middles = pg.ScatterPlotItem(hoverable=True, tip=self._branch_tip)
        self.buses = pg.ScatterPlotItem(hoverable=True, tip=self._bus_tip)
        self._labels = [pg.TextItem(anchor=(1.2, 1.1)) for _ in range(_MOST_LABELS)]
        for item in (self.pv, self._open, self._plain, *self._loaded, self._middles, self._marks):
            self.addItem(item, ignoreBounds=True)
        self.addItem(self.buses)
        for label in self._labels:
            self.addItem(label, ignoreBounds=True)
        self.getViewBox().sigTransformChanged.connect(self._view_changed)
        self._draw()

    def set_network(self, network: Network | None) -> None:
        """Draw a network without PV or colours. The view stays if its buses have not moved."""
        self.network, self.marked, self.alone = network, (), {}
        self.capacities, self._caption, self.state = {}, "", None
        self._arrange()

    def set_tree(self, as_tree: bool) -> None:
        """Hang the buses from the slack, whatever their coordinates."""
        self._as_tree = as_tree
        self._arrange()

    def show_pv(
        self,
        capacities: Capacities,
        largest_mwp: float,
        caption: str,
        state: NetworkState | None = None,
    ) -> None:
        """Draw PV so that ``largest_mwp`` has the largest symbol, and colour by ``state``."""
        self.capacities, self._largest_mwp = capacities, largest_mwp or 1.0
        self._caption, self.state, self.alone = caption, state, {}
        self._draw()

    def show_alone(self, rows: Sequence[BusCapacity], caption: str) -> None:
        """Colour each candidate bus by its own capacity."""
        self.capacities, self._caption, self.state = {}, caption, None
        self.alone = {row.bus: row for row in rows}
        self._draw()

    def mark(self, buses: tuple[BusId, ...]) -> None:
        """Ring a bus, or the ends of a branch."""
        self.marked = buses
        self._draw()

    def restyle(self) -> None:
        super().restyle()
        self._draw()

    def _arrange(self) -> None:
        before, self._places, self._spacing = self._places, np.zeros((0, 2)), 0.0
        if network := self.network:
            self._places = np.array((tree_positions if self._as_tree else map_positions)(network))
            ends = [[network.position[bus] for bus in each.ends] for each in network.branches]
            self._ends = np.array(ends, dtype=int).reshape(-1, 2)
            lengths = np.hypot(*np.diff(self._places[self._ends], axis=1).T).ravel()
            self._spacing = float(np.median(lengths[lengths > 0])) if lengths.any() else 0.0
        self._draw()
        if not np.array_equal(before, self._places):
            self.enableAutoRange()

    def _view_changed(self) -> None:
        """Size the symbols by a typical branch on screen, so that zooming in parts them."""
        view = self.getViewBox()
        spacing_px = self._spacing * view.width() / view.viewRect().width()
        least_px = 7 if len(self._places) <= _FEW_BUSES else 4
        dot_px = round(min(max(spacing_px / 3, least_px), 13 * theme().scale))
        if dot_px == self._dot_px:
            self._place_labels()
        else:
            self._dot_px = dot_px
            self._draw()

    def _draw(self) -> None:
        self.key.explain(self._caption, self._scales())
        self._place_labels()
        if (network := self.network) is None:
            for item in self.plotItem.items:
                if not isinstance(item, pg.TextItem):
                    item.setData([], [])
            return
        self._draw_branches(network)
        self._draw_buses(network)
        self._draw_pv(network)
        self._marks.setData(
            pos=self._places[[network.position[bus] for bus in self.marked]],
            size=self._dot_px + 12,
            pen=pg.mkPen(theme().colors.text, width=2.5),
            brush=None,
        )

    def _alone_range_mwp(self) -> tuple[float, float]:
        sizes_mwp = [max(row.capacity_mwp, _LEAST_MWP) for row in self.alone.values()]
        return min(sizes_mwp), max(sizes_mwp)

    def _scales(self) -> list[ColourScale]:
        if self.alone:
            low, high = (scaled(mwp, "Wp") for mwp in self._alone_range_mwp())
            return [ColourScale(capacity_color, low, "Capacity (logarithmic)", high)]
        if self.state is None:
            return []
        low, high = map(number, self.state.band_pu)
        return [
            ColourScale(voltage_color, low, "Bus voltage (pu)", high),
            ColourScale(load_color, "0", "Load (% of rating)", "100"),
        ]

    def _draw_branches(self, network: Network) -> None:
        colors, dot_px = theme().colors, self._dot_px
        is_open = np.array([branch.open != "no" for branch in network.branches])
        load_pct = self.state.load_pct if self.state else np.full(len(is_open), np.nan)
        is_known, shades = ~is_open & ~np.isnan(load_pct), _shades(load_pct / 100)

        def trace(curve: pg.PlotCurveItem, chosen: Array, color: QColor, **style: Any) -> None:
            x, y = self._places[self._ends[chosen].ravel()].T
            curve.setData(x, y, pen=pg.mkPen(color, **style), connect="pairs")

        trace(self._open, is_open, colors.muted, width=1, style=Qt.PenStyle.DashLine)
        trace(self._plain, ~is_open & ~is_known, colors.muted, width=1.5)
        for shade, curve in enumerate(self._loaded):
            width = max(2, dot_px * (0.2 + 0.3 * shade / SHADES))
            trace(curve, is_known & (shades == shade), load_color(shade), width=width)
        # A transformer has a mark at its middle. A line has an unseen one, for its tooltip.
        pens = [pg.mkPen(None)] * len(network.lines)
        brushes = [pg.mkBrush(None)] * len(network.lines)
        self._middles.setData(
            pos=self._places[self._ends].mean(axis=1),
            data=np.arange(len(is_open)),
            symbol="d",
            size=dot_px + 5,
            pen=pens + [pg.mkPen(colors.text)] * len(network.transformers),
            brush=brushes + [pg.mkBrush(colors.background)] * len(network.transformers),
        )

    def _draw_buses(self, network: Network) -> None:
        brush = pg.mkBrush(theme().colors.background)
        if state := self.state:
            low, high = state.band_pu
            brushes = [pg.mkBrush(voltage_color(shade)) for shade in range(SHADES)]
            brush = [brushes[shade] for shade in _shades((state.voltage_pu - low) / (high - low))]
        sizes_px = np.full(len(network.buses), self._dot_px)
        if self.alone:
            low, high = np.log(self._alone_range_mwp())
            brushes = [pg.mkBrush(capacity_color(shade)) for shade in range(SHADES)]
            brush = [brush] * len(network.buses)
            for bus, row in self.alone.items():
                share = (np.log(max(row.capacity_mwp, _LEAST_MWP)) - low) / (high - low or 1)
                brush[network.position[bus]] = brushes[_shades(share)]
                sizes_px[network.position[bus]] *= 1.6
        slacks = {slack.bus for slack in network.slacks}
        self.buses.setData(
            pos=self._places,
            data=np.arange(len(self._places)),
            symbol=["s" if bus.id in slacks else "o" for bus in network.buses],
            size=sizes_px,
            pen=pg.mkPen(theme().colors.muted),
            brush=brush,
        )

    def _draw_pv(self, network: Network) -> None:
        shown = {key: mwp for key, mwp in self.capacities.items() if key[0] in network.position}
        shares = np.array(list(shown.values())) / self._largest_mwp
        fill = QColor(theme().colors.sun)
        fill.setAlpha(110 if theme().dark else 150)
        self.pv.setData(
            pos=self._places[[network.position[bus] for bus, _ in shown]],
            symbol=[_fan(azimuth_deg) for _, azimuth_deg in shown],
            size=np.rint(max(11 * self._dot_px - 45, 20) * np.sqrt(shares)).clip(1),
            pen=pg.mkPen(None),
            brush=fill,
        )

    def _place_labels(self) -> None:
        """Name the buses in view, once they are few enough to read."""
        low, high = np.array(self.getViewBox().viewRange()).T
        seen = np.flatnonzero(((self._places >= low) & (self._places <= high)).all(axis=1))
        count = len(seen) if len(seen) <= _MOST_LABELS else 0
        for label, place in zip(self._labels, seen[:count], strict=False):
            assert self.network is not None
            label.setText(str(self.network.buses[place].id)[:20], theme().colors.text)
            label.setFont(QApplication.font())
            label.setPos(*self._places[place])
        for place, label in enumerate(self._labels):
            label.setVisible(place < count)

    def _bus_tip(self, x: float, y: float, data: int) -> str:
        assert self.network is not None
        bus = self.network.buses[data]
        lines = [f"Bus {bus.id} {bus.name}".strip(), number(bus.voltage_kv, unit="kV")]
        if self.state:
            lines[1] += f", at {number(self.state.voltage_pu[data], 4, 'pu')}"
        for (at, azimuth_deg), mwp in self.capacities.items():
            if at == bus.id:
                facing = "" if azimuth_deg is None else f" facing {number(azimuth_deg, unit='°')}"
                lines.append(scaled(mwp, "Wp") + facing)
        if row := self.alone.get(bus.id):
            lines += [f"{scaled(row.capacity_mwp, 'Wp')} on its own", f"What binds: {row.limit}"]
        return tooltip("\n".join(lines))

    def _branch_tip(self, x: float, y: float, data: int) -> str:
        assert self.network is not None
        branch = self.network.branches[data]
        lines = [f"{branch.label[0].upper()}{branch.label[1:]} {branch.name}".strip()]
        if branch.open != "no":
            lines.append("Switched off")
        elif self.state:
            load_pct = self.state.load_pct[data]
            share = (
                "rating unknown" if np.isnan(load_pct) else number(load_pct, 1, "% of its rating")
            )
            lines.append(f"{number(self.state.current_a[data], 1, 'A')}, {share}")
        return tooltip("\n".join(lines))
