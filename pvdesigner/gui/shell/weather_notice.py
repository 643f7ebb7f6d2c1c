"""Note the weather's warnings and errors in every study, with the way to mend them."""

import os
from pathlib import Path

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QWidget

from pvdesigner.gui.shell import site_dialogs
from pvdesigner.gui.shell.bar.notes import NotesButton
from pvdesigner.gui.state.notes import Note
from pvdesigner.gui.state.session import Session


class WeatherNotice(QObject):
    def __init__(self, session: Session, notes: NotesButton, window: QWidget) -> None:
        super().__init__(window)
        self._session, self._notes, self._window = session, notes, window
        self._follow()
        session.weather_changed.connect(self._follow)
        session.opened.connect(self._locate_soon)

    def locate_missing_file(self) -> None:
        if self._file_is_missing():
            site_dialogs.locate_weather_file(self._session, self._window)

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
        notes = [
            Note(text, "weather.source", action="See the climate…", act=self._act)
            for text in (weather.warnings if weather else ())
        ]
        if error:
            text = f"Weather: {error.reason}"
            notes.append(Note(text, "weather.source", True, "Weather file…", self._act))
        self._notes.set_notes("weather", notes)
