"""Keep the weather's source, warnings and errors in sight on every tab."""

import os
from pathlib import Path

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QToolButton, QWidget

from pvdesigner.gui.shell import site_dialogs
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.banner import Banner
from pvdesigner.gui.widgets.text import localized, tooltip

_SOURCE_CHARACTERS = 64


class WeatherNotice(QObject):
    """A ``button`` for the status bar, and a ``banner`` for when something needs reading."""

    def __init__(self, session: Session, window: QWidget) -> None:
        super().__init__(window)
        self._session, self._window = session, window
        self._announced: tuple[str, ...] = ()
        self.button = QToolButton(autoRaise=True)
        self.button.clicked.connect(self._act)
        self.banner = Banner(closable=True)
        self._banner_button = self.banner.add_button("", self._act)
        self._follow()
        session.weather_changed.connect(self._follow)
        session.opened.connect(self._locate_soon)

    def locate_missing_file(self) -> None:
        if self._file_is_missing():
            site_dialogs.locate_weather_file(self._session, self._window)

    def remind(self) -> None:
        """Show the weather's error again, even if its banner was closed."""
        self._announced = ()
        self._follow()

    def _locate_soon(self) -> None:
        """Prompt over the new project, once all of it is on show."""
        QTimer.singleShot(0, self, self.locate_missing_file)

    def _file_is_missing(self) -> bool:
        source = self._session.project.weather
        return source.source == "file" and bool(source.path) and not os.path.exists(source.path)  # noqa: PTH110

    def _act(self) -> None:
        source = self._session.project.weather
        if not self._session.weather_error:
            site_dialogs.show_site_view(self._session, self._window)
        elif self._file_is_missing():
            self.locate_missing_file()
        elif source.source == "file" and source.path:
            site_dialogs.use_weather_file(self._session, self._window, Path(source.path))
        else:
            site_dialogs.choose_weather_file(self._session, self._window)

    def _follow(self) -> None:
        weather, error = self._session.weather, self._session.weather_error
        self.button.setEnabled(bool(weather or error))
        if weather is None:
            self.button.setText("No usable weather" if error else "Reading the weather…")
            self.button.setToolTip(tooltip(error.reason if error else ""))
            if error:
                self._announce((error.reason,), "error", "Weather file…")
            elif self.banner.kind == "error":
                self._announce((), "info", "")
            return
        count = len(weather.warnings)
        source = weather.source
        if len(source) > _SOURCE_CHARACTERS:
            source = source[:_SOURCE_CHARACTERS] + "…"
        suffix = f" · {count} warning{'s' * (count > 1)}" * (count > 0)
        self.button.setText(source.replace("&", "&&") + suffix)
        self.button.setToolTip(tooltip("\n\n".join((weather.source, *weather.warnings))))
        self._announce(tuple(map(localized, weather.warnings)), "warning", "Site view…")

    def _announce(self, messages: tuple[str, ...], kind: str, action: str) -> None:
        """Show the banner, unless it has said this before and was closed."""
        if messages == self._announced:
            return
        self._announced = messages
        if not messages:
            self.banner.hide()
            return
        more = f" ({len(messages) - 1} more in the site view.)" * (len(messages) > 1)
        self._banner_button.setText(action)
        self.banner.show_message(f"Weather: {messages[0]}{more}", kind)
