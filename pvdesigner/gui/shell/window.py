"""The main window: a top bar over the start page or one of the studies."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QMimeData, QSize, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QMainWindow, QStackedWidget

from pvdesigner.gui.forms.equipment import PARTS, import_equipment
from pvdesigner.gui.jobs.export_queue import ExportQueue
from pvdesigner.gui.jobs.workspace import Workspace
from pvdesigner.gui.lessons.lessons import Lessons
from pvdesigner.gui.plan import launch
from pvdesigner.gui.presentation.mode import Presentation
from pvdesigner.gui.shell import site_dialogs
from pvdesigner.gui.shell.bar import finder, notes
from pvdesigner.gui.shell.bar.top_bar import TopBar
from pvdesigner.gui.shell.documents import Documents
from pvdesigner.gui.shell.help import show_manual
from pvdesigner.gui.shell.menus import Menus, add_entry
from pvdesigner.gui.shell.outdated_notice import OutdatedNotice
from pvdesigner.gui.shell.run_controls import RunControls
from pvdesigner.gui.shell.tabs import Tabs
from pvdesigner.gui.shell.weather_notice import WeatherNotice
from pvdesigner.gui.start.page import StartPage
from pvdesigner.gui.startup.folders import settings
from pvdesigner.gui.state.notes import Note
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.arranging import above
from pvdesigner.gui.widgets.deferred import Deferred
from pvdesigner.gui.widgets.export_key import ExportKeyGuard
from pvdesigner.gui.widgets.theme import theme

_USUAL_SIZE = QSize(1600, 940)
_LEAST_SIZE = QSize(1000, 560)


class MainWindow(QMainWindow):
    def __init__(self, session: Session, tab: str = "layout") -> None:
        theme()
        super().__init__()
        self.session = session
        self.tabs = Tabs(session)
        self.documents = Documents(session, self.tabs, self)
        self.exports = ExportQueue(self)
        self.run_controls = RunControls()
        self.bar = TopBar(session, self.tabs, self.exports)
        self.notes = self.bar.notes
        self.weather_notice = WeatherNotice(session, self.notes, self)
        OutdatedNotice(session, self.tabs, self.notes)
        self.lessons = Lessons(session, self.documents, self.tabs)
        self.presentation = Presentation(self, self.bar, self.tabs, self.lessons)
        self.menus = Menus(self, session, self.documents, self.run_controls, self.tabs)
        self.file_menu, self.help_menu = self.menus.file, self.menus.help
        self.help_menu.insertMenu(self.menus.help_end, self.lessons.menu)
        self._start_page = Deferred(self._build_start_page)
        self._project_page = above(self.lessons, (self.lessons.page, 1), (self.tabs, 1))
        self._pages = QStackedWidget()
        for page in (self._project_page, self._start_page):
            self._pages.addWidget(page)
        self.setCentralWidget(above(self.bar, (self._pages, 1)))
        self.setAcceptDrops(True)
        self.setMinimumSize(_LEAST_SIZE)
        ExportKeyGuard(self)
        self._connect_bar()

        self.menus.start.triggered.connect(self.show_start_page)
        self.menus.present.toggled.connect(self._present)
        self.documents.autosave.failed.connect(self._autosave_failed)
        self.exports.given_up.connect(lambda text: self.workspace.set_status(text))
        self.run_controls.run.triggered.connect(self._show_project)
        for action in (self.run_controls.run, self.run_controls.step):
            action.triggered.connect(self.lessons.show_study)
        self.tabs.built.connect(self._adopt)
        self.tabs.switched.connect(self._serve)
        session.opened.connect(self._show_project)
        session.file_changed.connect(self._show_title)
        self._show_title()
        self.show_tab(tab)

    @property
    def start_page(self) -> StartPage:
        return self._start_page.widget

    @property
    def workspace(self) -> Workspace:
        return self.tabs.current

    def show_tab(self, name: str) -> Workspace:
        return self.tabs.show_tab(name)

    def show_start_page(self) -> None:
        """The project stays open behind it, and any study leads back to it."""
        self.menus.present.setChecked(False)
        self._pages.setCurrentWidget(self._start_page)
        self._start_page.setFocus()
        self.bar.dress_for("start")
        self._show_title()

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
        if not (self.exports.may_abandon() and self.documents.may_discard()):
            event.ignore()
            return
        self.menus.present.setChecked(False)
        settings().setValue("geometry", self.saveGeometry())
        for workspace in self.tabs.workspaces.values():
            workspace.shut_down()
        self.exports.abandon()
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

    def _connect_bar(self) -> None:
        bar, menus = self.bar, self.menus
        bar.attach(menus.everything, menus.studies, menus.export)
        bar.present.setToolTip(menus.present.toolTip())
        bar.present.clicked.connect(menus.present.toggle)
        bar.manual.clicked.connect(lambda: show_manual(self, "index"))
        bar.open.clicked.connect(self.documents.choose_and_open)
        add_entry(menus.edit, "&Find a setting", bar.finder.setFocus, finder.KEY)
        add_entry(menus.view, "&Notes", bar.notes.toggle, notes.KEY)
        QShortcut(QKeySequence("F10"), self).activated.connect(bar.menu.showMenu)

    def _build_start_page(self) -> StartPage:
        page = StartPage(self.documents, self.lessons.menu, self.menus.examples)
        page.example_chosen.connect(self.menus.open_example)
        return page

    def _show_project(self) -> None:
        self._pages.setCurrentWidget(self._project_page)
        self.bar.dress_for("presentation" if self.presentation.workspace else "project")
        if self.presentation.workspace:
            self.run_controls.stand_in(self.bar.run_place, flat=True)
        else:
            self.run_controls.stand_in(self.workspace.run_place)
        self._show_title()

    def _adopt(self, workspace: Workspace) -> None:
        workspace.changed.connect(self._refresh)
        workspace.notes_changed.connect(self.notes.refresh)
        workspace.form_needed.connect(lambda: self.menus.present.setChecked(False))

    def _serve(self, workspace: Workspace) -> None:
        self.run_controls.serve(workspace)
        self.menus.serve(workspace)
        self.notes.refresh()
        self._show_project()

    def _refresh(self) -> None:
        if self.sender() is self.workspace:
            self.run_controls.refresh()

    def _present(self, on: bool) -> None:
        self.presentation.switch(on)
        self._show_project()

    def _autosave_failed(self, message: str) -> None:
        self.notes.set_notes("autosave", [Note(message, alarm=True)])
        self.notes.setChecked(True)

    def _show_title(self) -> None:
        session = self.session
        name = session.path.name if session.path else session.project.title[:100]
        at_start = self._pages.currentWidget() is self._start_page and not session.dirty
        title = f"{name.replace('[*]', '[*][*]')}[*] – pvdesigner"
        self.setWindowTitle("Start[*] – pvdesigner" if at_start else title)
        self.setWindowModified(session.dirty)


def _dropped_file(data: QMimeData) -> Path | None:
    urls = data.urls()
    return Path(urls[0].toLocalFile()) if len(urls) == 1 and urls[0].isLocalFile() else None
