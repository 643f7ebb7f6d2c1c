"""The manual, read from the Markdown pages that ship with the program."""

import posixpath
import re

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QKeySequence, QShortcut, QTextCursor
from PySide6.QtWidgets import (
    QApplication,
    QGridLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QWidget,
)

from pvdesigner.base.assets import asset
from pvdesigner.gui.widgets.banner import Banner
from pvdesigner.gui.widgets.markdown import MarkdownPage, blocks_of
from pvdesigner.gui.widgets.theme import theme

_INDEX = "index"


def _read(page: str) -> str:
    return asset("docs", f"{page}.md").read_text(encoding="utf-8")


def _parts() -> dict[str, list[str]]:
    """Return the pages under each heading of the index, which alone sets the reading order."""
    parts = {"": [_INDEX]}
    for part in _read(_INDEX).split("\n## ")[1:]:
        parts[part.partition("\n")[0]] = re.findall(r"\]\(([\w/-]+)\.md\)", part)
    return parts


def _anchor(heading: str) -> str:
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


class Manual(QWidget):
    """Contents, a search of all pages, and the page. It never follows a link off this machine."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("pvdesigner manual")
        self.resize(1240, 690)
        self._pages: dict[str, str] = {}
        self._entries: dict[str, QListWidgetItem] = {}
        self._headings: list[QListWidgetItem] = []
        self.page = ""
        self.search = QLineEdit(placeholderText="Find (Ctrl+F)", clearButtonEnabled=True)
        self.search.setToolTip("Lists the pages that hold this text. Enter goes to the next match.")
        self.search.textChanged.connect(self._filter)
        self.search.returnPressed.connect(self._find_next)
        self.contents = QListWidget()
        self.contents.setWordWrap(True)
        self.contents.setSpacing(2)
        self.contents.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._list_pages()
        self.contents.currentItemChanged.connect(self._load)
        self.notice = Banner(closable=True)
        self.browser = MarkdownPage()
        self.browser.anchorClicked.connect(self._follow_link)

        grid = QGridLayout(self)
        for row, widget in enumerate((self.search, self.contents)):
            widget.setFixedWidth(280)
            grid.addWidget(widget, row, 0)
        grid.addWidget(self.browser, 0, 1, 2, 1)
        grid.addWidget(self.notice, 2, 0, 1, 2)
        QShortcut(QKeySequence.StandardKey.Find, self).activated.connect(self.search.setFocus)
        QShortcut(QKeySequence.StandardKey.FindNext, self).activated.connect(self._find_next)
        QShortcut(QKeySequence("Esc"), self).activated.connect(self.close)
        theme().changed.connect(self._render)

    def show_page(self, name: str) -> None:
        """Show ``docs/<name>.md``. A ``#heading`` after the name scrolls to it."""
        page, _, anchor = name.partition("#")
        self.search.clear()
        self.contents.setCurrentItem(self._entries[page])
        for block in blocks_of(self.browser.document()):
            if block.blockFormat().headingLevel() and _anchor(block.text()) == anchor:
                self.browser.moveCursor(QTextCursor.MoveOperation.End)  # So that it lands on top.
                self.browser.setTextCursor(QTextCursor(block))
                break

    def _list_pages(self) -> None:
        bold = self.contents.font()
        bold.setBold(True)
        for part, pages in _parts().items():
            if part:
                heading = QListWidgetItem(part, self.contents)
                heading.setFlags(Qt.ItemFlag.NoItemFlags)
                heading.setFont(bold)
                self._headings.append(heading)
            for page in pages:
                self._pages[page] = _read(page)
                title = self._pages[page].partition("\n")[0].strip("# ")
                self._entries[page] = QListWidgetItem(title, self.contents)
                self._entries[page].setData(Qt.ItemDataRole.UserRole, page)

    def _load(self, entry: QListWidgetItem) -> None:
        self.page = entry.data(Qt.ItemDataRole.UserRole)
        self.notice.hide()
        self._render()
        if self.search.text():
            self.browser.find(self.search.text())

    def _filter(self, text: str) -> None:
        for page, entry in self._entries.items():
            entry.setHidden(text.lower() not in " ".join(self._pages[page].lower().split()))
        for heading in self._headings:
            heading.setHidden(bool(text))
        self.browser.moveCursor(QTextCursor.MoveOperation.Start)
        self.notice.hide()
        if text:
            self._find_next()

    def _find_next(self) -> None:
        if self.browser.find(self.search.text()):
            return
        entries = list(self._entries.values())
        after = list(self._entries).index(self.page) + 1
        entry = next((it for it in entries[after:] + entries[:after] if not it.isHidden()), None)
        if entry is None:
            self.notice.show_message(f"No page holds “{self.search.text()}”.")
        elif entry is self.contents.currentItem():
            self._load(entry)
        else:
            self.contents.setCurrentItem(entry)

    def _follow_link(self, url: QUrl) -> None:
        target = posixpath.normpath(posixpath.join(posixpath.dirname(self.page), url.path()))
        page = target.removesuffix(".md") if url.path() else self.page
        if url.isRelative() and page in self._pages:
            self.show_page(f"{page}#{url.fragment()}")
        else:
            QApplication.clipboard().setText(url.toString())
            self.notice.show_message(
                f"This link leaves the manual, so it was copied, not opened: {url.toString()}"
            )

    def _render(self) -> None:
        self.browser.show_text(self._pages.get(self.page, ""), asset("docs", self.page).parent)
