"""The one clock of the drawings: the date, the hour, and a button that plays the day."""

import numpy as np
from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QSlider, QWidget

from pvdesigner.gui.drawings.sun_path import SunPath, days_of, sun_path, winter_solstice
from pvdesigner.gui.widgets.arranging import above, beside
from pvdesigner.gui.widgets.controls import Button
from pvdesigner.gui.widgets.floating import Popover
from pvdesigner.gui.widgets.text import heading, plain_label
from pvdesigner.gui.widgets.theme import styled, theme
from pvdesigner.weather.records import Weather

_DAY_MS = 6000
"""How long the daylight hours take to play."""


class SunControl(QWidget):
    """Chooses the sun for the drawings. It starts at noon on the winter solstice."""

    changed = Signal(float, float)
    """The sun's elevation and azimuth in degrees."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._weather: Weather | None = None
        self._path: SunPath | None = None
        self._days = np.arange(0)
        self._wanted_hour = self._hour_before = 12.0
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._advance)

        self.date = self._slider("Date", "Monthly tables have one mean day a month.")
        self.hour = self._slider("Solar time", "True solar time: the sun is highest at 12:00.")
        styled(self.hour, "sun")
        self.hour_label, self.sun_label = heading(wrap=False), plain_label(wrap=False, muted=True)
        self.hour_label.setToolTip("True solar time: the sun is highest at 12:00.")
        self.date_button = Button(icon="calendar-blank", help="Choose the day")
        self.popover = Popover(
            self.date_button, above(plain_label("Day of the year"), self.date), 360
        )
        self.play = Button(icon="play", look="quiet", help="Move the sun from sunrise to sunset")
        self.play.setCheckable(True)

        self.date.valueChanged.connect(self._choose_day)
        self.hour.valueChanged.connect(self._choose_hour)
        self.hour.sliderPressed.connect(self._stop)
        self.play.toggled.connect(self._play)

        clock = (self.play, (self.hour, 1), 4, self.hour_label, self.sun_label)
        beside(self.date_button, *clock, spacing=6, on=self)
        self._reserve_widths()
        self.setEnabled(False)

    @property
    def sun(self) -> tuple[float, float]:
        """Elevation and azimuth in degrees. Until there is weather, it is night."""
        if self._path is None:
            return -90.0, 0.0
        stop = self.hour.value()
        return float(self._path.elevation_deg[stop]), float(self._path.azimuth_deg[stop])

    @property
    def path(self) -> SunPath | None:
        """That of the chosen day. The slider ``hour`` is at one of its stops."""
        return self._path

    def set_weather(self, weather: Weather) -> None:
        """Take the sun from ``weather``, keeping the date within one hemisphere."""
        if weather is self._weather:
            return
        day = winter_solstice(weather)
        if self._weather is not None and winter_solstice(self._weather) == day:
            is_untouched = self.date.value() == np.abs(self._days - day).argmin()
            day = day if is_untouched else int(self._days[self.date.value()])
        self._weather, self._days = weather, days_of(weather)
        self.setEnabled(True)
        self.set_time(day, self._wanted_hour)

    def reset(self) -> None:
        """Go back to noon on the winter solstice, also for weather that is yet to come."""
        if self._weather is not None:
            self.set_time(winter_solstice(self._weather), 12.0)

    def set_time(self, day_of_year: int, solar_hour: float) -> None:
        """Move to the stop nearest to that day and hour."""
        self._wanted_hour = solar_hour
        self.date.blockSignals(True)
        self.date.setRange(0, len(self._days) - 1)
        self.date.setPageStep(max(len(self._days) // 12, 1))
        self.date.setValue(int(np.abs(self._days - day_of_year).argmin()))
        self.date.blockSignals(False)
        self._choose_day()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:
            self._reserve_widths()
        super().changeEvent(event)

    def hideEvent(self, event: QHideEvent) -> None:
        self._stop()

    def _slider(self, name: str, tip: str) -> QSlider:
        slider = QSlider(Qt.Orientation.Horizontal)
        slider.setAccessibleName(name)
        slider.setToolTip(tip)
        return slider

    def _reserve_widths(self) -> None:
        """Keep the sliders from changing length under the pointer as the labels change."""
        metrics = self.fontMetrics()
        self.date_button.setMinimumWidth(
            metrics.horizontalAdvance(" 30 September") + theme().px(46)
        )
        self.hour_label.setMinimumWidth(metrics.horizontalAdvance("00:00  "))
        self.sun_label.setMinimumWidth(metrics.horizontalAdvance("sun 00° high"))

    def _choose_day(self) -> None:
        assert self._weather is not None
        self._path = sun_path(self._weather, int(self._days[self.date.value()]))
        self.hour.blockSignals(True)
        self.hour.setRange(0, len(self._path.solar_hour) - 1)
        self.hour.setPageStep(max(len(self._path.solar_hour) // 24, 1))
        self.hour.setValue(self._path.nearest(self._wanted_hour))
        self.hour.blockSignals(False)
        self._announce(self._path)

    def _choose_hour(self, stop: int) -> None:
        assert self._path is not None
        self._wanted_hour = float(self._path.solar_hour[stop])
        self._announce(self._path)

    def _announce(self, path: SunPath) -> None:
        elevation, azimuth = self.sun
        self.date_button.setText(f" {path.date}")
        self.hour_label.setText(path.clock(self.hour.value()))
        self.sun_label.setText(f"sun {elevation:.0f}° high" if elevation > 0 else "sun down")
        self.sun_label.setToolTip(f"The sun's compass bearing is {azimuth:.0f}°.")
        self.changed.emit(elevation, azimuth)

    def _daylight(self) -> range:
        """Return the stops from sunrise to sunset, or all of them in a polar night."""
        assert self._path is not None
        lit = np.flatnonzero(self._path.elevation_deg > 0)
        return range(lit[0], lit[-1] + 1) if len(lit) else range(len(self._path.solar_hour))

    def _play(self, playing: bool) -> None:
        self.play.show_icon("stop" if playing else "play")
        if not playing:
            self._timer.stop()
            return
        self._hour_before = self._wanted_hour
        daylight = self._daylight()
        self.hour.setValue(daylight[0])
        self._timer.start(_DAY_MS // len(daylight))

    def _advance(self) -> None:
        if self.hour.value() < self._daylight()[-1]:
            self.hour.setValue(self.hour.value() + 1)
            return
        self._stop()
        self.set_time(int(self._days[self.date.value()]), self._hour_before)

    def _stop(self) -> None:
        self.play.setChecked(False)
