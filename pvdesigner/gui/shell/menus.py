"""The menus, under the ☰ button and in the menu bar of macOS. A study brings its own entries."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from pvdesigner.files import templates
from pvdesigner.files.project_file import example_names, read_project
from pvdesigner.gui.jobs.workspace import Menu, Workspace
from pvdesigner.gui.plan import launch
from pvdesigner.gui.report.action import Reporter
from pvdesigner.gui.shell import site_dialogs
from pvdesigner.gui.shell.bar.title_dialog import TitleDialog
from pvdesigner.gui.shell.documents import Documents
from pvdesigner.gui.shell.help import show_about, show_log, show_manual
from pvdesigner.gui.shell.run_controls import RunControls
from pvdesigner.gui.shell.tabs import TABS, Tabs
from pvdesigner.gui.startup.folders import settings
from pvdesigner.gui.startup.recent import recent_files
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.images import add_image_actions, exportable_widgets, image_name
from pvdesigner.gui.widgets.theme import MODES, theme

_TEMPLATES = {
    "&Field…": templates.FIELD,
    "&Roof…": templates.ROOF,
    "&House…": templates.HOUSE,
    "The &paper's model (sunlight on panels)": templates.PAPER,
    "G&rid study": templates.GRID,
}


def add_entry(menu: QMenu, text: str, slot: Callable[[], object], *shortcuts: str) -> QAction:
    action = menu.addAction(text)
    action.setShortcuts([QKeySequence(keys) for keys in shortcuts])
    action.triggered.connect(lambda: slot())
    return action


def _literal(text: str) -> str:
    return text.replace("&", "&&")


class Menus:
    def __init__(
        self,
        window: QMainWindow,
        session: Session,
        documents: Documents,
        controls: RunControls,
        tabs: Tabs,
    ) -> None:
        self._window, self._session, self._documents, self._tabs = window, session, documents, tabs
        self._borrowed: list[tuple[QMenu, QAction]] = []
        self.reporter = Reporter(window, session, tabs)
        self.everything, self.studies = QMenu(window), QMenu("St&udy", window)
        self.start = self.everything.addAction("&Start page")
        self.start.setShortcut(QKeySequence("Ctrl+0"))
        self.everything.addSeparator()
        self.file, self.edit, self.run, self.view, self.help = (
            self.everything.addMenu(title) for title in ("&File", "&Edit", "&Run", "&View", "&Help")
        )
        window.addAction(self.everything.menuAction())  # So that their shortcuts always work.
        if window.menuBar().isNativeMenuBar():
            for menu in (self.file, self.edit, self.run, self.view, self.help):
                window.menuBar().addMenu(menu)
        else:
            window.menuBar().hide()
        self._fill_file()
        self._fill_edit()
        self.run.addActions([controls.run, controls.pause, controls.step, controls.stop])
        self._fill_view()
        self._fill_help()
        for menu in (self.edit, self.run, self.view):
            menu.addSeparator()

    def serve(self, workspace: Workspace) -> None:
        """Swap the last tab's entries for this one's."""
        for menu, action in self._borrowed:
            menu.removeAction(action)
        homes: dict[Menu, QMenu] = {
            "edit": self.edit,
            "run": self.run,
            "view": self.view,
            "export": self.export,
        }
        self._borrowed = [
            (homes[name], action)
            for name, actions in workspace.menu_actions.items()
            for action in actions
        ]
        for menu, action in self._borrowed:
            menu.addAction(action)
        for action in (self.proposal, self.reporter.lists_front):
            action.setVisible(self._tabs.name == "layout")
        self._offer_strings()
        self.export.addActions([self._before_images, self.images.menuAction()])  # They stay last.
        for name, action in zip(TABS, self.studies.actions(), strict=True):
            action.setChecked(name == self._tabs.name)

    def _fill_file(self) -> None:
        menu, documents = self.file, self._documents
        new = menu.addMenu("&New")
        for place, (text, template) in enumerate(_TEMPLATES.items()):
            entry = add_entry(new, text, partial(documents.new, template))
            if place == 0:
                entry.setShortcut(QKeySequence("Ctrl+N"))
        add_entry(menu, "&Open…", documents.choose_and_open, "Ctrl+O")
        self.recent = menu.addMenu("Open &recent")
        self.examples = menu.addMenu("Open e&xample")
        self.examples.aboutToShow.connect(self._list_examples)
        menu.addSeparator()
        add_entry(menu, "&Save", documents.save, "Ctrl+S")
        add_entry(menu, "Save &as…", documents.save_as, "Ctrl+Shift+S")
        menu.addSeparator()
        choose_weather = partial(site_dialogs.choose_weather_file, self._session, self._window)
        add_entry(menu, "&Weather file…", choose_weather, "Ctrl+I")
        add_entry(menu, "Import p&lot…", partial(launch.choose_plot, self._session, self._window))
        add_entry(menu, "&Terrain…", partial(launch.show_terrain, self._session, self._window))
        add_entry(menu, "Far &horizon…", partial(launch.show_horizon, self._session, self._window))
        menu.addSeparator()
        self.export = menu.addMenu("&Export")
        add_entry(self.export, "Report as &PDF…", self.reporter.write, "Ctrl+P")
        self.proposal = add_entry(self.export, "Pr&oposal as PDF…", self.reporter.propose)
        self.strings = add_entry(self.export, "&String plan as PDF…", self.reporter.draw_strings)
        self._session.project_changed.connect(self._offer_strings)
        self.export.addAction(self.reporter.lists_front)
        self.export.addSeparator()
        self._before_images = self.export.addSeparator()
        self.images = self.export.addMenu("&Image")
        menu.addSeparator()
        add_entry(menu, "&Quit", self._window.close, "Ctrl+Q")
        menu.aboutToShow.connect(self._list_recent)
        self.export.aboutToShow.connect(self._list_images)

    def _fill_edit(self) -> None:
        self.undo = add_entry(self.edit, "&Undo", self._session.undo, "Ctrl+Z")
        self.redo = add_entry(self.edit, "&Redo", self._session.redo, "Ctrl+Y", "Ctrl+Shift+Z")
        self.edit.addSeparator()
        add_entry(
            self.edit, "&Title and note…", lambda: TitleDialog(self._session, self._window).open()
        )
        self._follow_history()
        self._session.project_changed.connect(self._follow_history)

    def _fill_view(self) -> None:
        menu = self.view
        menu.addAction(self.start)
        menu.addMenu(self.studies)
        self.studies.setToolTipsVisible(True)
        for number, (name, tab) in enumerate(TABS.items(), 1):
            show = partial(self._tabs.show_tab, name)
            action = add_entry(self.studies, tab.title, show, f"Ctrl+{number}")
            action.setToolTip(tab.summary)
            action.setCheckable(True)
        show_site = partial(site_dialogs.show_site_view, self._session, self._window)
        add_entry(menu, "The site's &climate…", show_site)
        self.themes = menu.addMenu("&Theme")
        one_of = QActionGroup(menu)
        for mode, text in zip(MODES, ("As the &system", "&Light", "&Dark"), strict=True):
            action = add_entry(self.themes, text, partial(self._choose_theme, mode))
            action.setCheckable(True)
            action.setChecked(mode == theme().mode)
            one_of.addAction(action)
        self.present = menu.addAction("&Presentation")
        self.present.setCheckable(True)
        self.present.setToolTip("Full screen, with large type and only the results (F11)")
        self.present.toggled.connect(self._set_presentation_keys)
        self._set_presentation_keys(False)

    def _fill_help(self) -> None:
        menu, window = self.help, self._window
        add_entry(
            menu,
            "Help for this &study",
            lambda: show_manual(window, self._tabs.current.help_page),
            "F1",
        )
        add_entry(menu, "&Manual", partial(show_manual, window, "index"))
        self.help_end = menu.addSeparator()
        add_entry(menu, "Show &log", partial(show_log, window))
        add_entry(menu, "&About pvdesigner", partial(show_about, window))

    def _set_presentation_keys(self, presenting: bool) -> None:
        self.present.setShortcuts(
            list(map(QKeySequence, ["F11", "Esc"] if presenting else ["F11"]))
        )

    def _offer_strings(self) -> None:
        self.strings.setVisible(self._tabs.name == "layout" and self._session.project.wired)

    def _follow_history(self) -> None:
        self.undo.setEnabled(self._session.can_undo)
        self.redo.setEnabled(self._session.can_redo)

    def _choose_theme(self, mode: str) -> None:
        theme().set_mode(mode)
        settings().setValue("theme", mode)

    def open_example(self, name: str) -> None:
        """From the start page an example also runs, so that its result is the first thing seen."""
        at_start = not self._tabs.isVisible()
        if self._documents.open_example(name) and at_start:
            self._tabs.current.run()

    def _list_examples(self) -> None:
        if self.examples.isEmpty():
            for name in example_names():
                title = _literal(read_project(name).title)
                add_entry(self.examples, title, partial(self.open_example, name))

    def _list_recent(self) -> None:
        self.recent.clear()
        for number, path in enumerate(recent_files(), 1):
            text = f"&{number}  {_literal(str(path))}"
            add_entry(self.recent, text, partial(self._documents.open, path))
        self.recent.setEnabled(not self.recent.isEmpty())

    def _list_images(self) -> None:
        self.images.clear()
        for old in self.images.findChildren(QMenu):
            old.deleteLater()
        for widget in exportable_widgets(self._tabs.current):
            add_image_actions(self.images.addMenu(_literal(image_name(widget))), widget)
        self.images.setEnabled(not self.images.isEmpty())
