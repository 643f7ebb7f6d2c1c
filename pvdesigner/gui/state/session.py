"""The open project, its history of edits and its weather."""

from collections import deque
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.gui.state.host import Host
from pvdesigner.project.editing import edit
from pvdesigner.project.model import Project
from pvdesigner.project.starred import StarredDesign
from pvdesigner.simulation.climate import load_weather
from pvdesigner.weather.records import Weather

_UNDO_STEPS = 200


class Session:
    """What all tabs share. Every change to the project goes through here."""

    def __init__(
        self,
        project: Project,
        path: Path | None = None,
        *,
        dirty: bool = False,
        host: Host | None = None,
    ) -> None:
        self.host = host = host or Host()
        self.project_changed = host.signal()
        self.opened = host.signal()
        """Another project replaced the last. ``project_changed`` follows."""
        self.weather_changed = host.signal()
        """Loading began, ended or failed."""
        self.file_changed = host.signal()
        """``path`` or ``dirty`` may have changed."""
        self.project = project
        self.path = path
        self.weather: Weather | None = None
        self.weather_error: InputError | None = None
        self.chosen = project.chosen
        """The design on show. It is saved with the project, but choosing it is no edit to undo."""
        self._saved, self._has_hand_edit = None if dirty else project, False
        self._past: deque[Project] = deque(maxlen=_UNDO_STEPS)
        self._future: list[Project] = []
        self._loader = host.task(self._set_weather, self._weather_failed)
        self._load_weather()

    @property
    def dirty(self) -> bool:
        """True if closing would lose work."""
        return self.project != self._saved or self._has_hand_edit

    @property
    def document(self) -> Project:
        """What a file of this project holds."""
        return self.project.model_copy(update={"chosen": self.chosen})

    def choose(self, design: StarredDesign | None, *, by_hand: bool) -> None:
        """Only a design that was edited ``by_hand`` is work that a run could not bring back."""
        if design != self.chosen:
            self.chosen, self._has_hand_edit = design, by_hand
            self.file_changed.emit()

    @property
    def can_undo(self) -> bool:
        return bool(self._past)

    @property
    def can_redo(self) -> bool:
        return bool(self._future)

    def edit(self, changes: Mapping[str, Any]) -> tuple[Notice, ...]:
        """Change dotted keys as one undoable step, or raise InputError and change nothing."""
        edited = edit(self.project, changes)
        self.apply(self._with_earlier_use(edited.project))
        return edited.notices

    def _with_earlier_use(self, project: Project) -> Project:
        """A meter file drops the yearly use of a shape. The next shape gets it back."""
        load = project.load
        if load.source == self.project.load.source or not load.is_shape or load.yearly_kwh != "off":
            return project
        earlier = (it.load.yearly_kwh for it in reversed(self._past) if it.load.is_shape)
        return project.with_values({"load.yearly_kwh": next(earlier, "off")})

    def apply(self, project: Project) -> None:
        """Make an edited copy of the project the current one, as one undoable step."""
        if project != self.project:
            self._past.append(self.project)
            self._future.clear()
            self._set_project(project)

    def undo(self) -> None:
        if self._past:
            self._future.append(self.project)
            self._set_project(self._past.pop())

    def redo(self) -> None:
        if self._future:
            self._past.append(self.project)
            self._set_project(self._future.pop())

    def open(self, project: Project, path: Path | None = None, *, dirty: bool = False) -> None:
        """Replace the project and forget its edits. ``dirty`` is for work that no file holds."""
        self.project, self.path, self.chosen = project, path, project.chosen
        self._saved, self._has_hand_edit = None if dirty else project, False
        self._past.clear()
        self._future.clear()
        self._load_weather()
        self.opened.emit()
        self.project_changed.emit()
        self.weather_changed.emit()
        self.file_changed.emit()

    def start_over(self, project: Project) -> None:
        """Drop every result as ``open`` does, but as a step that can be undone."""
        self.apply(project)
        self.choose(project.chosen, by_hand=False)
        self.opened.emit()
        self.project_changed.emit()

    def mark_saved(self, path: Path) -> None:
        self.path, self._saved, self._has_hand_edit = path, self.project, False
        self.file_changed.emit()

    def reload_weather(self) -> None:
        """Notice a weather file that has changed, gone or come back. Otherwise nothing happens."""
        if self.project.weather.source == "file" and not self._loader.busy:
            self._loader.request(partial(load_weather, self.project))

    def _set_project(self, project: Project) -> None:
        moved = (project.site, project.weather) != (self.project.site, self.project.weather)
        self.project = project
        if moved:
            self._load_weather()
        self.project_changed.emit()
        if moved:
            self.weather_changed.emit()
        self.file_changed.emit()

    def _load_weather(self) -> None:
        self._loader.cancel()
        self.weather = self.weather_error = None
        if self.project.weather.source != "toronto-tables":
            self._loader.request(partial(load_weather, self.project))
            return
        try:  # The tables need only numpy, so the first design is drawn without a wait.
            self.weather = load_weather(self.project)
        except InputError as error:
            self.weather_error = error

    def _set_weather(self, weather: Weather) -> None:
        if weather is not self.weather:
            self.weather, self.weather_error = weather, None
            self.weather_changed.emit()

    def _weather_failed(self, error: InputError) -> None:
        self.weather, self.weather_error = None, error
        self.weather_changed.emit()
