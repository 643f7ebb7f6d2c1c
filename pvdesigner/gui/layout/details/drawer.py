"""The Details drawer: one line while it is closed, and tabs of pages when it is open."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QSizePolicy, QStackedWidget, QTabBar, QWidget

from pvdesigner.gui.layout.selection_model import SelectionModel
from pvdesigner.gui.widgets.arranging import above, beside
from pvdesigner.gui.widgets.controls import Button, Segments, rule
from pvdesigner.gui.widgets.elided import ElidedLabel
from pvdesigner.gui.widgets.theme import styled, theme

if TYPE_CHECKING:
    from pvdesigner.gui.layout.details.pages import Page


def _pages() -> tuple["Page", ...]:
    from pvdesigner.gui.layout.details.pages import PAGES  # Late, so that the window opens sooner.

    return PAGES


class Drawer(QWidget):
    """Builds each page when it is first shown, which keeps the start of the program short."""

    def __init__(self, selection: SelectionModel) -> None:
        super().__init__()
        self._selection = selection
        self.built: dict[str, QWidget] = {}
        self.title = ""
        self.offered: list[Page] = []
        self._last_of_tab: dict[str, str] = {}
        self.handle = Button(
            " Details", icon="caret-up", look="handle", help="Open or close (Ctrl+T)"
        )
        self.handle.setCheckable(True)
        self.contents = styled(ElidedLabel(), "caption")
        self.contents.setForegroundRole(self.palette().ColorRole.PlaceholderText)
        self.tabs = QTabBar(expanding=False, usesScrollButtons=False)
        self.tabs.setAccessibleName("Details")
        self.tabs.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.switch = Segments()
        self.enlarge = Button(icon="corners-out", look="quiet", help="Enlarge, or go back")
        self._stack = QStackedWidget()
        self._stack.setContentsMargins(24, 6, 16, 4)
        self._stack.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        switch = above(None, self.switch, None)
        self._choices = beside(self.tabs, None, switch, self.enlarge, spacing=4)
        line = beside(self.handle, (self.contents, 1), (self._choices, 1), margins=(16, 0, 16, 0))
        line.setFixedHeight(theme().px(40))
        self.line = above(rule(), line)
        self._body = above(rule(), (self._stack, 1))
        above(self.line, (self._body, 1), on=self)

        self.handle.toggled.connect(self._follow)
        self.handle.toggled.connect(self._show)
        self.tabs.currentChanged.connect(self._choose_tab)
        self.switch.chosen.connect(self.open)
        selection.session.project_changed.connect(self._follow)
        selection.scored.connect(self._follow)
        self._show()

    @property
    def is_open(self) -> bool:
        return self.handle.isChecked()

    def page(self, title: str) -> QWidget:
        if title not in self.built:
            build = next(page.build for page in _pages() if page.title == title)
            self.built[title] = build(self._selection)
            self._stack.addWidget(self.built[title])
        return self.built[title]

    def open(self, title: str) -> QWidget:
        self.title = title
        self.handle.setChecked(True)
        self._show()
        return self.built[title]

    def _follow(self) -> None:
        """Offer only the pages that the project has a use for."""
        offered = [page for page in _pages() if page.applies(self._selection.session.project)]
        if offered == self.offered:
            return
        self.offered, names = offered, list(dict.fromkeys(page.tab for page in offered))
        with QSignalBlocker(self.tabs):
            while self.tabs.count():
                self.tabs.removeTab(0)
            for name in names:
                self.tabs.addTab(name)
        self.contents.set_text(f"{', '.join(names[:-1])} and {names[-1]}".capitalize())
        if all(page.title != self.title for page in offered):
            self.title = offered[0].title
        self._show()

    def _titles_in(self, tab: str) -> list[str]:
        return [page.title for page in self.offered if page.tab == tab]

    def _choose_tab(self, place: int) -> None:
        titles = self._titles_in(tab := self.tabs.tabText(place))
        self.open(last if (last := self._last_of_tab.get(tab)) in titles else titles[0])

    def _show(self) -> None:
        self.handle.show_icon("caret-down" if self.is_open else "caret-up", "text")
        self.contents.setVisible(not self.is_open)
        if self.is_open:
            tab = next(page.tab for page in _pages() if page.title == self.title)
            self._last_of_tab[tab] = self.title
            names = [self.tabs.tabText(place) for place in range(self.tabs.count())]
            with QSignalBlocker(self.tabs):
                self.tabs.setCurrentIndex(names.index(tab))
            self.switch.offer(self._titles_in(tab), self.title)
            self._stack.setCurrentWidget(self.page(self.title))
        for part in (self._choices, self._body):
            part.setVisible(self.is_open)
