"""The main window: tabs in a frame of menus, toolbar and status bar."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QMimeData, QSize, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow

from pvdesigner.gui.forms.equipment import PARTS, import_equipment
from pvdesigner.gui.jobs.workspace import Workspace
from pvdesigner.gui.lessons.lessons import Lessons
from pvdesigner.gui.plan import launch
from pvdesigner.gui.shell import site_dialogs
from pvdesigner.gui.shell.documents import Documents
from pvdesigner.gui.shell.export_key import ExportKeyGuard
from pvdesigner.gui.shell.menus import Menus
from pvdesigner.gui.shell.project_details import DetailsLine
from pvdesigner.gui.shell.run_controls import RunControls
from pvdesigner.gui.shell.tabs import Tabs
from pvdesigner.gui.shell.weather_notice import WeatherNotice
from pvdesigner.gui.startup.folders import settings
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.banner import Banner
from pvdesigner.gui.widgets.theme import theme

_USUAL_SIZE = QSize(1600, 940)
_LEAST_SIZE = QSize(1000, 560)
_PRESENTATION_SCALE = 1.5


class MainWindow(QMainWindow):
    def __init__(self, session: Session, tab: str = "layout") -> None:
        theme()
        super().__init__()
        self.session = session
        self._presenter: Workspace | None = None
        self.tabs = Tabs(session)
        self.documents = Documents(session, self.tabs, self)
        self.run_controls = RunControls(self)
        self.weather_notice = WeatherNotice(session, self)
        self.details = DetailsLine(session)
        self.autosave_banner = Banner(closable=True)
        self.tabs.header_line.addWidget(self.details, 1)
        self.tabs.column.insertWidget(1, self.weather_notice.banner)
        self.tabs.column.insertWidget(1, self.autosave_banner)
        self.setCentralWidget(self.tabs)
        self.statusBar().addPermanentWidget(self.weather_notice.button)
        self.setAcceptDrops(True)
        ExportKeyGuard(self)
        self.setMinimumSize(_LEAST_SIZE)  # Otherwise banners may push it off a small screen.

        self.lessons = Lessons(session, self.documents, self.tabs)
        self.tabs.column.insertWidget(1, self.lessons)
        self.menus = Menus(self, session, self.documents, self.run_controls, self.tabs)
        self.file_menu, self.help_menu = self.menus.file, self.menus.help
        self.help_menu.insertMenu(self.menus.help_end, self.lessons.menu)
        self.menus.details.triggered.connect(self.details.edit)
        self.menus.present.toggled.connect(self._present)
        self.documents.autosave.failed.connect(self._autosave_failed)
        self.tabs.built.connect(self._adopt)
        self.tabs.switched.connect(self._serve)
        session.file_changed.connect(self._show_title)
        self._show_title()
        self.show_tab(tab)

    @property
    def workspace(self) -> Workspace:
        return self.tabs.current

    def show_tab(self, name: str) -> Workspace:
        return self.tabs.show_tab(name)

    def show_as_last_time(self) -> None:
        """Show the window where it was closed, or at a size that suits the screen."""
        geometry = settings().value("geometry")
        if isinstance(geometry, QByteArray) and self.restoreGeometry(geometry):
            self.show()
            return
        size = _USUAL_SIZE.boundedTo(self.screen().availableSize())
        self.resize(size)
        if size == _USUAL_SIZE:
            self.show()
        else:
            self.showMaximized()

    def closeEvent(self, event: QCloseEvent) -> None:
        if not (self.menus.reporter.may_abandon() and self.documents.may_discard()):
            event.ignore()
            return
        self.menus.present.setChecked(False)
        settings().setValue("geometry", self.saveGeometry())
        for workspace in self.tabs.workspaces.values():
            workspace.shut_down()
        self.documents.close()
        event.accept()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _dropped_file(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if path := _dropped_file(event.mimeData()):
            event.acceptProposedAction()
            # Later, because the file manager is frozen until this returns.
            QTimer.singleShot(0, self, lambda: self._use_file(path))

    def _use_file(self, path: Path) -> None:
        if path.suffix.lower() == ".toml":
            self.documents.open(path)
        elif part := PARTS.get(path.suffix.lower()):
            import_equipment(self.session, self, path, part)
        elif not launch.use_site_file(self.session, self, path):
            site_dialogs.use_weather_file(self.session, self, path)

    def _adopt(self, workspace: Workspace) -> None:
        workspace.changed.connect(self._refresh)
        workspace.weather_refused.connect(self.weather_notice.remind)

    def _serve(self, workspace: Workspace) -> None:
        if self._presenter and workspace is not self._presenter:
            self._presenter.present(False)
            self._presenter = workspace
            workspace.present(True)
        self.run_controls.serve(workspace)
        self.menus.serve(workspace)

    def _refresh(self) -> None:
        if self.sender() is self.workspace:
            self.run_controls.refresh()

    def _present(self, on: bool) -> None:
        workspace = self._presenter or self.workspace
        self._presenter = workspace if on else None
        self.tabs.header.setVisible(not on)
        workspace.present(on)
        theme().set_scale(_PRESENTATION_SCALE if on else 1.0)

    def _autosave_failed(self, message: str) -> None:
        self.autosave_banner.show_message(message, "warning")

    def _show_title(self) -> None:
        session = self.session
        name = session.path.name if session.path else session.project.title[:100]
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}[*] – pvdesigner")
        self.setWindowModified(session.dirty)


def _dropped_file(data: QMimeData) -> Path | None:
    urls = data.urls()
    return Path(urls[0].toLocalFile()) if len(urls) == 1 and urls[0].isLocalFile() else None
