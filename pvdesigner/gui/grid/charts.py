"""The grid study's charts, for the window and for its report."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt

from pvdesigner.gui.grid.network_map import NetworkState
from pvdesigner.gui.widgets.plot import Plot
from pvdesigner.gui.widgets.text import number, tooltip
from pvdesigner.gui.widgets.theme import theme
from pvdesigner.physics.power_flow.network import Network
from pvdesigner.physics.power_flow.topology import distances, feeding_tree
from pvdesigner.project.hosting import SEASONS, LoadProfile
from pvdesigner.studies.hosting.outcome.results import HostingResult
from pvdesigner.studies.hosting.outcome.wording import period_name, units

_FEW_BUSES = 200
_COMPASS_DEG = 45


def chart(name: str, legend_columns: int = 0) -> Plot:
    """Return a plot that stays as it is drawn."""
    plot = Plot(name)
    plot.setMouseEnabled(False, False)
    plot.hideButtons()
    if legend_columns:
        plot.add_legend(offset=(-1 if legend_columns == 1 else 1, 1)).setColumnCount(legend_columns)
    return plot


def draw_orientations(plot: Plot, result: HostingResult) -> None:
    """One bar for each azimuth, from east to west, stacked by tilt.

    A roof of fixed orientation counts to the nearest 45° of azimuth and 10° of tilt.
    """
    problem, (scale, prefix) = result.problem, units(result)
    planes = [*problem.planes[: problem.free_planes]] + [
        plane._replace(
            tilt_deg=round(plane.tilt_deg, -1),
            azimuth_deg=round(plane.azimuth_deg / _COMPASS_DEG) * _COMPASS_DEG % 360,
        )
        for plane in problem.planes[problem.free_planes :]
    ]
    plot.set_labels("Azimuth (east 90°, west 270°)", f"Optimized ({prefix}Wp)")
    azimuths = sorted(
        {plane.azimuth_deg for plane in planes if plane.tilt_deg},
        key=lambda azimuth_deg: abs((azimuth_deg - 90 + 180) % 360 - 180),
    )
    tilts = sorted({plane.tilt_deg for plane in planes})
    names = ["Flat"] * (0 in tilts) + [number(each, 0, "°") for each in azimuths]
    heights = np.zeros((len(tilts), len(names)))
    for plane, mwp in zip(planes, result.optimized.mix.sum(axis=0), strict=True):
        bar = azimuths.index(plane.azimuth_deg) - len(azimuths) if plane.tilt_deg else 0
        heights[tilts.index(plane.tilt_deg), bar] += scale * mwp
    plot.clear()
    for row in np.flatnonzero(heights.any(axis=1)):
        bars = pg.BarGraphItem(
            x=np.arange(len(names)),
            y0=heights[:row].sum(axis=0),
            height=heights[row],
            width=0.7,
            brush=theme().ramp(row / max(len(tilts) - 1, 1)),
            pen=pg.mkPen(None),
            name=f"Tilt {number(tilts[row], unit='°')}",
        )
        plot.addItem(bars)
    plot.showGrid(x=False)
    plot.getAxis("bottom").setTicks([list(enumerate(names))])
    top = 1.05 * heights.sum(axis=0).max() or 1
    plot.setRange(xRange=(-0.6, 1.3 * len(names) - 0.5), yRange=(0, top), padding=0)


def draw_production(plot: Plot, result: HostingResult) -> None:
    """The mean day of each season, side by side."""
    plot.clear()
    plot.set_title(f"Production in {period_name(result)}")
    scale, prefix = units(result)
    plot.set_labels("Hour of standard time", f"Mean PV power ({prefix}W)")
    top = scale * max(np.max(case.mean_power_mw) for case in result.cases.values()) or 1
    styles = Qt.PenStyle.DashLine, Qt.PenStyle.SolidLine
    for place, (name, case) in enumerate(result.cases.items()):
        pen = pg.mkPen(theme().series(place), width=2, style=styles[place])
        power = scale * np.ravel(case.mean_power_mw)
        plot.plot(np.arange(96) + 0.5, power, pen=pen, antialias=True, name=name.title())
    _mark_seasons(plot, top)
    plot.setRange(xRange=(0, 96), yRange=(0, 1.4 * top), padding=0)


def _mark_seasons(plot: Plot, height: float) -> None:
    for season, name in enumerate(SEASONS):
        label = pg.TextItem(name.title(), theme().colors.text, anchor=(0.5, 1))
        label.setPos(24 * season + 12, height)
        plot.addItem(label)
    plot.getAxis("bottom").setTicks([[(hour, str(hour % 24)) for hour in range(0, 97, 6)]])


def draw_profile(plot: Plot, profile: LoadProfile) -> None:
    """Each step of one or four days. Of a year, each day's lowest, mean and highest factor."""
    plot.clear()
    plot.getAxis("bottom").setTicks(None)
    factors, color = np.array(profile.factors), theme().series(0)
    top, pen = factors.max() or 1, pg.mkPen(color, width=2)
    if profile.days <= len(SEASONS):
        end = 24 * profile.days
        plot.set_labels("Hour of standard time", "Load factor")
        plot.plot(np.linspace(0, end, len(factors) + 1), factors, stepMode="center", pen=pen)
        if profile.days > 1:
            _mark_seasons(plot, top)
    else:
        end, days = profile.days, factors.reshape(profile.days, -1)
        plot.set_labels("Day of the year, with its lowest, mean and highest factor", "Load factor")
        middles, thin = np.arange(end) + 0.5, pg.mkPen(theme().colors.muted)
        for values, style in ((days.min(1), thin), (days.max(1), thin), (days.mean(1), pen)):
            plot.plot(middles, values, pen=style)
    plot.setRange(xRange=(0, end), yRange=(0, 1.25 * top), padding=0)


def draw_voltages(plot: Plot, network: Network, state: NetworkState, title: str) -> None:
    """Each bus's voltage against its distance from the slack, joined along the feeders."""
    plot.clear()
    plot.set_title(title)
    far, in_km = distances(network)
    distance, colors = np.array(far), theme().colors
    plot.set_labels(
        "Distance from the slack " + ("(km)" if in_km else "(branches)"), "Voltage (pu)"
    )
    pairs = [
        network.position[end]
        for bus, parent in feeding_tree(network).items()
        if parent is not None
        for end in (parent, bus)
    ]
    color, dashed = theme().series(0), pg.mkPen(colors.error, style=Qt.PenStyle.DashLine)
    plot.plot(distance[pairs], state.voltage_pu[pairs], connect="pairs", pen=pg.mkPen(color))
    dots = pg.ScatterPlotItem(
        distance,
        state.voltage_pu,
        data=np.arange(len(far)),
        size=7 if len(far) <= _FEW_BUSES else 3,
        pen=None,
        brush=color,
        hoverable=True,
        tip=lambda x, y, data: tooltip(f"Bus {network.buses[data].id}: {number(y, 4, 'pu')}"),
    )
    plot.addItem(dots)
    for limit_pu in state.band_pu:
        plot.addItem(pg.InfiniteLine(limit_pu, angle=0, pen=dashed))
    shown = [*state.band_pu, *state.voltage_pu[np.isfinite(state.voltage_pu)]]
    plot.setRange(xRange=(0, distance.max() or 1), yRange=(min(shown), max(shown)), padding=0.05)
