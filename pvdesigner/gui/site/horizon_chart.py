"""The far horizon over the sun's paths, as a panorama that faces the equator."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QColor

from pvdesigner.base.arrays import Array
from pvdesigner.gui.site.charts import SUN_DAYS, sky_points
from pvdesigner.gui.widgets.plot import Plot
from pvdesigner.gui.widgets.theme import theme
from pvdesigner.physics.sun.geometry import TROPIC_DEG
from pvdesigner.project.horizon import Horizon

_COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")


class HorizonChart(Plot):
    def __init__(self) -> None:
        name = "Far horizon and sun paths, with hours of true solar time"
        super().__init__(name, x="Compass bearing", y="Elevation (°)")
        self._horizon, self._latitude_deg = Horizon(), 0.0
        self.set_title(name)
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self.add_legend_above(len(SUN_DAYS) + 1)

    def show_horizon(self, horizon: Horizon, latitude_deg: float) -> None:
        self._horizon, self._latitude_deg = horizon, latitude_deg
        self.restyle()

    def restyle(self) -> None:
        self.plotItem.clear()
        colors, left = theme().colors, 0 if self._latitude_deg >= 0 else -180
        seasons = np.linspace(-TROPIC_DEG, TROPIC_DEG, 95)
        for hour in range(24):
            x, y = self._path(seasons, np.full(len(seasons), hour), left)
            if np.isnan(y).all():
                continue
            self.plot(x, y, pen=pg.mkPen(colors.muted), connect="finite")
            if hour % 2 == 0:
                top = np.nanargmax(y)
                outwards = 0.0 if hour == 12 else 0.5 * np.sign(left + 180 - x[top])
                label = pg.TextItem(f"{hour} h", colors.text, anchor=(0.5 + outwards, 0.9))
                label.setPos(x[top], y[top])
                self.addItem(label)
        hours = np.linspace(0, 24, 1441)
        for name, declination_deg, style, series in SUN_DAYS:
            x, y = self._path(np.full(len(hours), declination_deg), hours, left)
            if not np.isnan(y).all():
                pen = pg.mkPen(theme().series(series), width=2, style=style)
                self.plot(x, y, pen=pen, connect="finite", name=name)
        corners = (self._horizon.profile()[0] - left) % 360 + left
        bearings = np.unique(np.r_[left, corners, left + 360])
        hills = QColor(colors.muted)
        hills.setAlphaF(0.55)
        elevations, pen = self._horizon.elevation_deg(bearings), pg.mkPen(colors.text, width=1.5)
        self.plot(bearings, elevations, pen=pen, fillLevel=0, brush=hills, name="Horizon")
        ticks = [
            (at, f"{_COMPASS[at // 45 % 8]} {at % 360}°") for at in range(left, left + 361, 45)
        ]
        self.getAxis("bottom").setTicks([ticks])
        highest = max(min(90 + TROPIC_DEG - abs(self._latitude_deg), 90), elevations.max())
        self.setRange(xRange=(left - 10, left + 370), yRange=(0, 1.2 * highest), padding=0)
        super().restyle()

    def _path(self, declination_deg: Array, solar_hour: Array, left: int) -> tuple[Array, Array]:
        """Return bearings from ``left`` and elevations, with a break where the sun wraps around."""
        east, north = sky_points(self._latitude_deg, declination_deg, solar_hour)
        bearing = (np.degrees(np.arctan2(east, north)) - left) % 360 + left
        wraps = np.abs(np.diff(bearing, prepend=bearing[0])) > 90
        return bearing, np.where(wraps, np.nan, 90 - np.hypot(east, north))
