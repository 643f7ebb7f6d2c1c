"""Irradiation by month, and the sun's paths across the sky."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QGraphicsPathItem

from pvdesigner.base.arrays import Array
from pvdesigner.base.months import MONTHS
from pvdesigner.gui.widgets.plot import Plot
from pvdesigner.gui.widgets.theme import theme
from pvdesigner.physics.sun.geometry import TROPIC_DEG, hour_angle_at, sun_vector
from pvdesigner.project.horizon import Horizon
from pvdesigner.weather.summary import Summary

SUN_DAYS = (
    ("21 June", TROPIC_DEG, Qt.PenStyle.SolidLine, 1),
    ("Equinoxes", 0.0, Qt.PenStyle.DashLine, 2),
    ("21 December", -TROPIC_DEG, Qt.PenStyle.DashDotLine, 0),
)
"""Each day's name, declination, line and place among the theme's colours."""


class _SiteChart(Plot):
    """A chart that is drawn afresh for each site and theme."""

    def __init__(self, name: str, y: str = "") -> None:
        super().__init__(name, y=y)
        self._summary: Summary | None = None
        self._horizon: Horizon | None = None
        self.set_title(name)
        self.setMouseEnabled(False, False)
        self.hideButtons()

    def show_site(self, summary: Summary | None, horizon: Horizon | None = None) -> None:
        self._summary, self._horizon = summary, horizon
        self.restyle()

    def restyle(self) -> None:
        self.plotItem.clear()
        if self._summary:
            self._draw(self._summary)
        super().restyle()

    def _draw(self, summary: Summary) -> None:
        raise NotImplementedError


class MonthlyChart(_SiteChart):
    def __init__(self, legend_columns: int = 2) -> None:
        super().__init__("Irradiation by month", y="Irradiation (kWh/m²)")
        self.getAxis("bottom").setTicks([[(n, name[:3]) for n, name in enumerate(MONTHS)]])
        self.showGrid(x=False)
        self.add_legend_above(legend_columns)

    def _draw(self, summary: Summary) -> None:
        months, sums, colors = np.arange(12), summary.monthly, theme().colors
        diffuse = np.minimum(sums["dhi"], sums["ghi"])
        for name, bottom, top, color in (
            ("Direct, on the ground", diffuse, sums["ghi"], colors.sun),
            ("Diffuse, on the ground", 0 * diffuse, diffuse, theme().series(0)),
        ):
            pen = pg.mkPen(None)
            self.addItem(
                pg.BarGraphItem(
                    x=months, y0=bottom, y1=top, width=0.7, brush=color, pen=pen, name=name
                )
            )
        self.plot(
            months,
            sums["plane"],
            pen=pg.mkPen(colors.text, width=2),
            symbol="o",
            symbolSize=6,
            symbolBrush=colors.text,
            symbolPen=None,
            name=summary.plane,
        )
        highest = max(sums["ghi"].max(), sums["plane"].max(), 1)
        self.setRange(xRange=(-0.6, 11.6), yRange=(0, 1.08 * highest), padding=0)


class SunChart(_SiteChart):
    """The sky as on a map: the zenith in the middle, the horizon at the rim, north at the top."""

    def __init__(self) -> None:
        super().__init__("Sun path, with hours of true solar time")
        self.hideAxis("left")
        self.hideAxis("bottom")
        self.setAspectLocked(True)
        self.add_legend((2, -2)).setColumnCount(len(SUN_DAYS) + 1)

    def _draw(self, summary: Summary) -> None:
        colors, latitude_deg = theme().colors, summary.weather.location.latitude_deg
        turn = np.linspace(0, 2 * np.pi, 181)
        pole = 1 if latitude_deg >= 0 else -1
        for elevation_deg in (0, 30, 60):
            radius = 90 - elevation_deg
            self.plot(radius * np.sin(turn), radius * np.cos(turn), pen=pg.mkPen(colors.grid))
            if elevation_deg:
                self._label(f"{elevation_deg}°", 0, pole * (radius - 5), muted=True)
        for letter, east, north in (("N", 0, 1), ("E", 1, 0), ("S", 0, -1), ("W", -1, 0)):
            self._label(letter, 98 * east, 98 * north)
        seasons = np.linspace(-TROPIC_DEG, TROPIC_DEG, 95)
        for hour in range(24):
            x, y = sky_points(latitude_deg, seasons, np.full(len(seasons), hour))
            if not np.isnan(x).all():
                self.plot(x, y, pen=pg.mkPen(colors.muted), connect="finite")
            if hour % 2 == 0 and not np.isnan(x[end := -1 if pole > 0 else 0]):
                x, y = sky_points(
                    latitude_deg, np.array([seasons[end] + 10 * pole]), np.array([hour])
                )
                self._label(f"{hour} h", x[0], y[0])
        hours = np.linspace(0, 24, 1441)
        for name, declination_deg, style, series in SUN_DAYS:
            x, y = sky_points(latitude_deg, np.full(len(hours), declination_deg), hours)
            pen = pg.mkPen(theme().series(series), width=2, style=style)
            if np.isnan(x).all():
                self.plot([], [], pen=pen, name=f"{name}: no sun")
            else:
                self.plot(x, y, pen=pen, connect="finite", name=name)
        if self._horizon:
            self._draw_horizon(self._horizon)
        self.setRange(xRange=(-106, 106), yRange=(-126, 106), padding=0)

    def _draw_horizon(self, horizon: Horizon) -> None:
        bearings = np.union1d(np.arange(361.0), horizon.profile()[0])
        east, north = np.sin(np.radians(bearings)), np.cos(np.radians(bearings))
        radius, hills = 90 - horizon.elevation_deg(bearings), QColor(theme().colors.muted)
        hills.setAlphaF(0.55)
        skyline = (radius * east, radius * north)
        # The skyline, and back along the rim.
        ring = (np.r_[it, 90 * rim[::-1]] for it, rim in zip(skyline, (east, north), strict=True))
        band = QGraphicsPathItem(pg.arrayToQPath(*ring))
        band.setPen(pg.mkPen(None))
        band.setBrush(hills)
        self.addItem(band)
        self.plot(*skyline, pen=pg.mkPen(theme().colors.text), name="Far horizon")

    def _label(self, text: str, x: float, y: float, *, muted: bool = False) -> None:
        colors = theme().colors
        label = pg.TextItem(text, colors.muted if muted else colors.text, anchor=(0.5, 0.5))
        label.setPos(x, y)
        self.addItem(label)


def sky_points(
    latitude_deg: float, declination_deg: Array, solar_hour: Array
) -> tuple[Array, Array]:
    """Return the sun's degrees east and north of the zenith, or NaN while it is down."""
    east, north, up = sun_vector(
        latitude_deg, np.radians(declination_deg), hour_angle_at(solar_hour)
    )
    zenith_deg = np.degrees(np.arccos(np.clip(up, -1, 1)))
    zenith_deg[zenith_deg > 90.001] = np.nan
    azimuth = np.arctan2(east, north)
    return zenith_deg * np.sin(azimuth), zenith_deg * np.cos(azimuth)
