"""New, Open and Save, with the questions that keep work from being lost."""

import hashlib
import os
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QMessageBox, QWidget

from pvdesigner.base.atomic import clear_drafts
from pvdesigner.base.errors import InputError
from pvdesigner.files.own_equipment import remember_equipment
from pvdesigner.files.project_file import example_names, read_project, write_project
from pvdesigner.files.templates import Template
from pvdesigner.gui.forms.form import commit_forms
from pvdesigner.gui.shell.autosave import Autosave, Orphan, orphans
from pvdesigner.gui.shell.tabs import TABS, Tabs, tab_for
from pvdesigner.gui.start.new_dialog import NewDialog
from pvdesigner.gui.startup.recent import remember
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.dialogs import ask_open_path, ask_save_path, message_box, show_error
from pvdesigner.project.model import Project

_FILTER = "Project (*.toml)"
_Button = QMessageBox.StandardButton


def _digest(path: Path | None) -> str:
    """Return what tells one content of a project file from another, or nothing without a file."""
    if path is None or not os.path.isfile(path):  # noqa: PTH113
        return ""
    try:
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "blake2b").hexdigest()
    except OSError:
        return ""


class Documents(QObject):
    """Each method returns False if the user cancelled or it failed, with the open work intact."""

    lesson_found = Signal(Path)
    """The file that was to be opened is a lesson."""

    def __init__(self, session: Session, tabs: Tabs, window: QWidget) -> None:
        super().__init__(window)
        self._session, self._tabs, self._window = session, tabs, window
        self._digest = ""
        """Of the project's file, when this window last read or wrote it."""
        self.autosave = Autosave(session, lambda: {"tab": tabs.name, "digest": self._digest}, self)
        tabs.switched.connect(self.autosave.schedule)
        if session.path:
            self._adopt(session.path)

    def new(self, template: Template) -> None:
        """Start from a template. A roof or a field first asks for what no template can know."""

        def create(project: Project, *, dirty: bool = False) -> bool:
            if created := self.replace(project, dirty=dirty):
                self._tabs.show_tab(template.tab)
            return created

        if template.job is None:
            create(template.project())
            return
        draft = Session(template.project(), host=self._session.host)
        NewDialog(
            draft, template.job, lambda it: create(it, dirty=draft.dirty), self._window
        ).open()

    def choose_and_open(self) -> bool:
        path = ask_open_path(self._window, "Open project", f"{_FILTER};;All files (*)")
        return path is not None and self.open(path)

    def open(self, source: str | Path) -> bool:
        """Open a file, or the example that a string names."""
        path = None if source in example_names() else Path(source).absolute()
        before = self._session.path
        try:
            project = read_project(path or source)
            if not self.may_discard():
                return False
            if path and path in (before, self._session.path):  # It may have just been saved.
                project = read_project(path)
        except InputError as error:
            if path and error.key == "questions":
                self.lesson_found.emit(path)
            else:
                show_error(self._window, "Cannot open the project", str(error))
            return False
        self._session.open(project, path)
        if path:
            self._adopt(path)
        return True

    def open_example(self, name: str, tab: str = "") -> bool:
        """Open an example in the study that it is about, or in another ``tab``."""
        if opened := self.open(name):
            self._tabs.show_tab(tab or tab_for(self._session.project))
        return opened

    def replace(self, project: Project, *, dirty: bool = False) -> bool:
        """Open a project that no file holds."""
        if not self.may_discard():
            return False
        self._session.open(project, dirty=dirty)
        return True

    def save(self) -> bool:
        return self._save(self._session.path)

    def save_as(self) -> bool:
        return self._save(None)

    def may_discard(self) -> bool:
        """Offer to save any unsaved work, and say whether it may now be replaced."""
        commit_forms(self._window)
        if not self._session.dirty:
            return True
        text = f"Save the changes to “{self._session.project.title[:100]}”?"
        box = message_box(self._window, "Unsaved changes", text, QMessageBox.Icon.Question)
        box.setStandardButtons(_Button.Save | _Button.Discard | _Button.Cancel)
        box.setDefaultButton(_Button.Save)
        answer = box.exec()
        return self.save() if answer == _Button.Save else answer == _Button.Discard

    def close(self) -> None:
        self.autosave.remove()

    def offer_recovery(self) -> bool:
        """Offer back what a crash left unsaved, until one project is taken."""
        for orphan in orphans():
            answer = self._ask_about(orphan)
            if answer == _Button.Open and self.may_discard():
                self._recover(orphan)
                orphan.release(delete=self.autosave.flush())
                return True
            orphan.release(delete=answer == _Button.Discard)
        return False

    def _adopt(self, path: Path) -> None:
        self._digest = _digest(path)
        clear_drafts(path)
        remember(path)

    def _recover(self, orphan: Orphan) -> None:
        self._digest = _digest(orphan.path) if orphan.digest is None else orphan.digest
        self._session.open(orphan.project, orphan.path, dirty=True)
        self._tabs.show_tab(orphan.tab if orphan.tab in TABS else tab_for(orphan.project))

    def _ask_about_change(self, path: Path) -> int:
        text = (
            f"Another window or program has changed {path.name} since this window opened or "
            "saved it. Replacing the file discards those changes.\n\n"
            "To keep both versions, save yours under another name."
        )
        box = message_box(self._window, "The file has changed", text, QMessageBox.Icon.Warning)
        box.setStandardButtons(_Button.Save | _Button.Yes | _Button.Cancel)
        box.button(_Button.Save).setText("Save &as…")
        box.button(_Button.Yes).setText("&Replace")
        box.button(_Button.Yes).setIcon(QIcon())  # Its tick would recommend it.
        box.setDefaultButton(_Button.Save)
        return box.exec()

    def _ask_about(self, orphan: Orphan) -> int:
        text = (
            f"pvdesigner ended before the changes to “{orphan.project.title[:100]}” were saved. "
            f"A copy from {orphan.written:%Y-%m-%d %H:%M} can be recovered."
        )
        if orphan.path:
            text += f"\n\n{orphan.path} stays as it is until you save."
        box = message_box(self._window, "Recover unsaved work", text, QMessageBox.Icon.Question)
        box.setStandardButtons(_Button.Open | _Button.Discard | _Button.Cancel)
        box.button(_Button.Open).setText("&Recover")
        box.button(_Button.Cancel).setText("Ask &next time")
        box.setDefaultButton(_Button.Open)
        return box.exec()

    def _save(self, path: Path | None) -> bool:
        session = self._session
        if fault := commit_forms(self._window):
            remedy = "Correct the field, or press Esc in it to restore its value. Then save again."
            show_error(self._window, "Not saved", f"{fault}\n\n{remedy}")
            return False
        self.autosave.flush()
        suggestion = session.path or f"{session.project.title or 'Untitled'}.toml"
        if path and _digest(path) not in ("", self._digest):
            answer = self._ask_about_change(path)
            if answer == _Button.Save:
                suggestion = path.with_stem(f"{path.stem} (copy)")
                path = None
            elif answer != _Button.Yes:
                return False
        path = path or ask_save_path(self._window, "Save project", suggestion, _FILTER)
        if path is None:
            return False
        try:
            write_project(session.document, path)
        except InputError as error:
            show_error(self._window, "Not saved", str(error))
            return False
        self._adopt(path)
        remember_equipment(session.project)
        session.mark_saved(path)
        return True
