"""What the window's menus, buttons and drops do about the site."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QProgressDialog, QWidget

from pvdesigner.base.tables import TABLE_PATTERNS
from pvdesigner.gui.jobs.worker import Background, explain
from pvdesigner.gui.site.attempt import Attempt, attempt
from pvdesigner.gui.site.import_dialog import ImportDialog
from pvdesigner.gui.site.view import SiteView
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.dialogs import ask_open_path, ask_open_paths, message_box, show_error
from pvdesigner.gui.widgets.text import plain_label
from pvdesigner.weather.options import OptionsNeededError
from pvdesigner.weather.years import KEY

_FILES = f"Weather files (*.epw {TABLE_PATTERNS} *.tm2 *.tmy2 *.json *.dat);;All files (*)"


class Loading(QProgressDialog):
    """Read a file in the background. The project changes only once it has proved usable."""

    def __init__(
        self,
        session: Session,
        parent: QWidget,
        path: Path,
        more: Sequence[Path] = (),
        *,
        located: bool,
    ) -> None:
        super().__init__("", "Cancel", 0, 0, parent)
        self._session, self._parent, self._path, self._located = session, parent, path, located
        self.setWindowTitle("Weather file")
        self.setLabel(plain_label(f"Reading {path.name}…"))
        self.setWindowModality(Qt.WindowModality.WindowModal)
        self._reader = Background(self)
        self._reader.done.connect(self._use)
        self._reader.failed.connect(self._refuse)
        self.canceled.connect(self._end)
        self.rejected.connect(self._end)
        self._years = {KEY: tuple(map(str, more))} if more else {}
        self._reader.request(partial(attempt, session.project, path, self._years))

    def _end(self) -> None:
        self._reader.cancel()
        self.hide()
        self.deleteLater()

    def _use(self, result: Attempt) -> None:
        self._end()
        if result.error is None:
            self._apply(result)
        elif result.header and (
            isinstance(result.error, OptionsNeededError) or not result.header.typical
        ):
            ImportDialog(
                self._session, self._parent, self._path, self._years, located=self._located
            ).open()
        else:
            self._refuse(result.error)

    def _apply(self, result: Attempt) -> None:
        expected = self._session.project.weather.fingerprint
        self._session.apply(result.applied_to(self._session.project))
        self._session.reload_weather()
        if self._located and expected not in ("", self._session.project.weather.fingerprint):
            text = (
                f"{self._path.name} is not the same as the file that this project was saved with, "
                "so results may differ. Edit > Undo takes it back."
            )
            show_error(self._parent, "Another weather file", text)

    def _refuse(self, error: Exception) -> None:
        self._end()
        show_error(self._parent, "Weather file not loaded", explain(error))


def choose_weather_file(session: Session, parent: QWidget) -> None:
    title = "Choose a weather file, or one for each year"
    if paths := sorted(ask_open_paths(parent, title, _FILES)):
        use_weather_file(session, parent, *paths)


def use_weather_file(session: Session, parent: QWidget, path: Path, *more: Path) -> None:
    """Load a file, with those of ``more`` years, and ask for whatever it does not tell."""
    Loading(session, parent.window(), path, more, located=False).show()


def locate_weather_file(session: Session, parent: QWidget) -> None:
    """Say that the project's weather file is missing, and offer to look for it."""
    missing = Path(session.project.weather.path)
    text = (
        f"This project's weather file, {missing.name}, is no longer in {missing.parent}.\n\n"
        "Nothing can be calculated until you locate it or choose other weather."
    )
    box = message_box(parent.window(), "Weather file missing", text, QMessageBox.Icon.Warning)
    box.setDefaultButton(box.addButton("&Locate file…", QMessageBox.ButtonRole.AcceptRole))
    box.setEscapeButton(box.addButton("Later", QMessageBox.ButtonRole.RejectRole))

    def locate() -> None:
        if path := ask_open_path(parent, f"Locate {missing.name}", _FILES):
            Loading(session, parent.window(), path, located=True).show()

    box.accepted.connect(locate)
    box.open()


def show_site_view(session: Session, parent: QWidget) -> None:
    """Show the window's one site view, which follows the project while it is open."""
    window = parent.window()
    if (view := window.findChild(SiteView)) is None:
        view = SiteView(session, window)
        view.file_wanted.connect(partial(choose_weather_file, session, view))
    view.show()
    view.raise_()
    view.activateWindow()
