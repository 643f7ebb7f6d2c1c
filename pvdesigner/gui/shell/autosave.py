"""Keep a copy of unsaved work, and find the copies that a crash left behind."""

import contextlib
import json
import logging
import secrets
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from pvdesigner.base.atomic import abandoned_drafts, clear_drafts, write_atomically
from pvdesigner.base.errors import InputError
from pvdesigner.files.project_file import project_from
from pvdesigner.gui.startup.folders import autosave_folder
from pvdesigner.gui.state.session import Session
from pvdesigner.project.migration import FORMAT_VERSION
from pvdesigner.project.model import Project

logger = logging.getLogger(__name__)

_DELAY_MS = 300


def _lock_for(copy: Path) -> QLockFile:
    lock = QLockFile(str(copy.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # Stale only when its process has died, however old it is.
    return lock


class Autosave(QObject):
    """One window's copy. It exists while there is unsaved work, locked while the window lives."""

    failed = Signal(str)

    def __init__(
        self, session: Session, circumstances: Callable[[], dict[str, str]], parent: QObject
    ) -> None:
        """``circumstances`` gives the ``tab`` and ``digest`` of ``Orphan``."""
        super().__init__(parent)
        self._session, self._circumstances = session, circumstances
        self._copy = autosave_folder() / f"{secrets.token_hex(8)}.json"
        self._lock = _lock_for(self._copy)
        self._failing = False
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self.flush)
        session.file_changed.connect(self.schedule)

    def flush(self) -> bool:
        """Bring the copy up to date now. Return False if it cannot be written."""
        self._timer.stop()
        session = self._session
        if not session.dirty:
            self.remove()
            return True
        stored = {"format_version": FORMAT_VERSION, **session.document.model_dump()}
        content = {"path": str(session.path or ""), "project": stored}
        try:
            self._copy.parent.mkdir(parents=True, exist_ok=True)
            if not self._lock.isLocked():
                self._lock.tryLock(0)
            write_atomically(self._copy, json.dumps(content | self._circumstances()))
        except (OSError, InputError) as error:
            if not self._failing:
                logger.warning("Autosave failed: %s", error)
                self.failed.emit(
                    f"Autosave cannot write to {self._copy.parent}, so a crash would lose your "
                    "unsaved work. Save the project, or free some space."
                )
            self._failing = True
        else:
            self._failing = False
        return not self._failing

    def remove(self) -> None:
        self._timer.stop()
        with contextlib.suppress(OSError):
            self._copy.unlink()
        self._lock.unlock()

    def schedule(self) -> None:
        if not self._session.dirty:
            self.remove()
        elif not self._timer.isActive():
            self._timer.start()


@dataclass(frozen=True)
class Orphan:
    """Unsaved work whose window has died. It is locked against other windows until released."""

    project: Project
    path: Path | None
    tab: str
    digest: str | None
    """Of the file as that window last knew it. Copies from earlier versions have none."""
    written: datetime
    copy: Path
    lock: QLockFile

    def release(self, *, delete: bool) -> None:
        if delete:
            with contextlib.suppress(OSError):
                self.copy.unlink()
        if self.path:
            clear_drafts(self.path)
        self.lock.unlock()


def orphans() -> Iterator[Orphan]:
    """Yield the work of windows that did not close properly."""
    folder = autosave_folder()
    unfinished = {folder / name for _, name in abandoned_drafts(folder)}
    for copy in sorted({*folder.glob("*.json"), *unfinished}):
        lock = _lock_for(copy)
        if not lock.tryLock(0):
            continue
        clear_drafts(copy)
        try:
            content = json.loads(copy.read_bytes())
            # Copies name their format from 3 on.
            project = project_from({"format_version": 2, **content["project"]}, Path.cwd())
            path = Path(content["path"]) if content["path"] else None
            tab, digest = str(content.get("tab", "")), content.get("digest")
            written = datetime.fromtimestamp(copy.stat().st_mtime)
        except (OSError, ValueError, KeyError, TypeError, RecursionError) as error:
            logger.warning("Cannot recover %s, which is left in place: %s", copy, error)
            lock.unlock()
        else:
            yield Orphan(project, path, tab, digest, written, copy, lock)
