"""The one row of controls above every page."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QMenu, QProgressBar, QSizePolicy, QWidget

from pvdesigner.gui.jobs.export_queue import ExportQueue
from pvdesigner.gui.jobs.worker import longest_wait_s
from pvdesigner.gui.shell.bar.finder import Finder
from pvdesigner.gui.shell.bar.notes import NotesButton
from pvdesigner.gui.shell.tabs import TABS, Tabs
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.arranging import above, beside
from pvdesigner.gui.widgets.controls import Button, rule
from pvdesigner.gui.widgets.elided import ElidedLabel
from pvdesigner.gui.widgets.text import tooltip
from pvdesigner.gui.widgets.theme import styled, theme

_LOOK_MS, _PATIENCE_S = 200, 0.5
_HEIGHT_PX, _LONGEST_TITLE_PX = 48, 400


class ExportProgress(QWidget):
    """Names the export that is being written, and how many wait behind it."""

    def __init__(self, queue: ExportQueue) -> None:
        super().__init__()
        self._queue = queue
        self.name = styled(ElidedLabel(), "caption")
        self.bar = QProgressBar(textVisible=False)
        self.bar.setFixedHeight(3)
        self.cancel = Button("", queue.cancel, icon="x", look="quiet", help="Cancel this export")
        lines = above(None, self.name, self.bar, None, spacing=3)
        beside((lines, 1), self.cancel, spacing=2, margins=(16, 0, 8, 0), on=self)
        self.hide()
        queue.changed.connect(self._follow)

    def _follow(self) -> None:
        exports, share = self._queue.exports, self._queue.progress.share
        self.setVisible(bool(exports))
        if exports:
            waiting = f" ({len(exports) - 1} waiting)" if len(exports) > 1 else ""
            self.name.set_text(f"Writing{waiting}: {exports[0].name}")
            self.bar.setMaximum(0 if share is None else 100)
            self.bar.setValue(round(100 * (share or 0)))


class BusyLine(QProgressBar):
    """Runs along the bar's foot during any wait that has no progress bar of its own."""

    def __init__(self, bar: QWidget) -> None:
        super().__init__(bar, maximum=0, textVisible=False)
        self._bar = bar
        self.setAccessibleName("Working")
        self.hide()
        timer = QTimer(self, interval=_LOOK_MS)
        timer.timeout.connect(self._follow)
        timer.start()

    def _follow(self) -> None:
        if is_late := longest_wait_s() > _PATIENCE_S and not self._is_shown_elsewhere():
            self.setGeometry(0, self._bar.height() - 3, self._bar.width(), 3)
            self.raise_()
        self.setVisible(is_late)

    def _is_shown_elsewhere(self) -> bool:
        bars = self.window().findChildren(QProgressBar)
        return any(bar.isVisible() for bar in bars if bar is not self)


class TopBar(QWidget):
    def __init__(self, session: Session, tabs: Tabs, exports: ExportQueue) -> None:
        super().__init__()
        self._session, self._tabs, self._page = session, tabs, "project"
        self.menu = Button(icon="list", look="quiet", help="All menus, and the start page (F10)")
        self.title = styled(ElidedLabel(shrinks=True), "title")
        self.title.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.study = Button(icon="caret-down", look="quiet", help="Choose another study")
        self.study.setLayoutDirection(self.layoutDirection().RightToLeft)  # The arrow comes last.
        self.progress, self.busy = ExportProgress(exports), BusyLine(self)
        self.finder, self.notes = Finder(session, tabs), NotesButton(tabs)
        self.present = Button(" Present", icon="presentation", look="quiet")
        self.export = Button(" Export", icon="download-simple")
        self.manual = Button(" Manual", icon="book-open", look="quiet")
        self.open = Button(" Open project", icon="folder-open")
        self.run_place = beside()
        """Where Run stands in a presentation, which has no steps."""
        self.lesson_place = beside()
        """Where a lesson's buttons stand in a presentation."""
        divider = rule(upright=True)
        divider.setFixedHeight(20)
        free = beside((self.run_place, 1), (self.progress, 1), self.lesson_place)
        self._pages = {
            "start": (self.title, self.manual, self.open),
            "project": (
                *(self.title, divider, self.study),
                *(self.finder, self.notes, self.present, self.export),
            ),
            "presentation": (
                self.study,
                self.run_place,
                self.lesson_place,
                self.notes,
                self.present,
            ),
        }
        left, right = (self.menu, self.title, divider, self.study), (self.finder, self.notes)
        actions = (self.present, self.export, self.manual, self.open)
        line = beside(*left, (free, 1), *right, *actions, margins=(12, 0, 24, 0))
        line.setMinimumHeight(theme().px(_HEIGHT_PX) - 1)
        above(line, rule(), on=self)
        session.project_changed.connect(self._follow)
        tabs.switched.connect(self._follow)
        theme().changed.connect(self._follow)

    def attach(self, everything: QMenu, studies: QMenu, exports: QMenu) -> None:
        for button, menu in (
            (self.menu, everything),
            (self.study, studies),
            (self.export, exports),
        ):
            button.setMenu(menu)

    def dress_for(self, page: str) -> None:
        """Show the controls of the ``start`` page, a ``project`` or a ``presentation``."""
        self._page = page
        for widget in {it for widgets in self._pages.values() for it in widgets}:
            widget.setVisible(widget in self._pages[page])
        self.present.setText(" Leave" if page == "presentation" else " Present")
        self._follow()

    def _follow(self) -> None:
        project, at_start = self._session.project, self._page == "start"
        self.title.set_text("pvdesigner" if at_start else project.title)
        if not at_start:
            self.title.setToolTip(tooltip(f"{project.title}\n\n{project.note}".strip()))
        self.title.ensurePolished()
        width = self.title.fontMetrics().horizontalAdvance(self.title.text()) + 8
        self.title.setFixedWidth(min(width, theme().px(_LONGEST_TITLE_PX)))
        self.study.setText(f"Study: {TABS[self._tabs.name].title} ")
