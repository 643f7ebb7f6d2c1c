"""List the wrong defaults of a project from an earlier pvdesigner, and update them in one step."""

from PySide6.QtCore import QObject

from pvdesigner.files.project_file import is_of_earlier_format
from pvdesigner.gui.shell.bar.notes import NotesButton
from pvdesigner.gui.shell.tabs import Tabs, tab_of_section
from pvdesigner.gui.state.notes import Note
from pvdesigner.gui.state.session import Session
from pvdesigner.project.outdated import Outdated, outdated, updated

ACTION = "Update to today's defaults"
_OPENING = "This project was saved by an earlier pvdesigner, with defaults that gave wrong results:"


class OutdatedNotice(QObject):
    """Each study lists and updates the values that are its own."""

    def __init__(self, session: Session, tabs: Tabs, notes: NotesButton) -> None:
        super().__init__(notes)
        self._session, self._tabs, self._notes = session, tabs, notes
        self._find()
        session.opened.connect(self._find)
        session.project_changed.connect(self._show)
        tabs.switched.connect(self._show)

    def _find(self) -> None:
        path, self._opened = self._session.path, self._session.project
        self._found = list(outdated(self._opened)) if path and is_of_earlier_format(path) else []
        self._show()

    def _is_on_show(self, found: Outdated) -> bool:
        return tab_of_section(found.notice.key or "") == self._tabs.name

    def _is_unchanged(self, found: Outdated) -> bool:
        return all(self._session.project.get(key) == self._opened.get(key) for key in found.changes)

    def _show(self) -> None:
        left = filter(self._is_unchanged, filter(self._is_on_show, self._found))
        lines = [f"• {found.notice}" for found in left]
        note = Note("\n".join([_OPENING, *lines]), alarm=True, action=ACTION, act=self._update)
        self._notes.set_notes("outdated", [note] if lines else [])

    def _update(self) -> None:
        self._session.apply(updated(self._session.project, self._is_on_show))
