"""The manual, read from the Markdown pages that ship with the program."""

import re
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QKeySequence, QShortcut, QTextCursor
from PySide6.QtWidgets import (
    QApplication,
    QGridLayout,
    QLineEdit,
    QListWidget,
    QTextBrowser,
    QWidget,
)

from pvdesigner.base.assets import asset
from pvdesigner.gui.widgets.banner import Banner
from pvdesigner.gui.widgets.markdown import blocks_of, show_markdown
from pvdesigner.gui.widgets.theme import theme

_READING_ORDER = (
    "first-layout",
    "warehouse-roof",
    "solar-farm",
    "window",
    "weather",
    "site",
    "roofs",
    "terrain",
    "layout-model",
    "electrical-model",
    "losses",
    "racks",
    "setting-out",
    "site-model",
    "strings",
    "value",
    "meter-files",
    "bill",
    "battery",
    "finance",
    "p90",
    "compare",
    "classroom",
    "algorithms",
    "compromise",
    "orientation",
    "grid",
    "report",
    "project-file",
    "commands",
    "limits",
    "benchmarks",
    "install",
    "architecture",
)


def _pages() -> dict[str, str]:
    paths = sorted(asset("docs").glob("*.md"))
    texts = {path.stem: path.read_text(encoding="utf-8") for path in paths}
    return {name: texts[name] for name in (*_READING_ORDER, *texts) if name in texts}


def _anchor(heading: str) -> str:
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


class Manual(QWidget):
    """Contents, a search of all pages, and the page. It never follows a link off this machine."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("pvdesigner manual")
        self.resize(1040, 660)
        self._pages = _pages()
        self.page = ""
        self.search = QLineEdit(placeholderText="Find (Ctrl+F)", clearButtonEnabled=True)
        self.search.setToolTip("Lists the pages that hold this text. Enter goes to the next match.")
        self.search.textChanged.connect(self._filter)
        self.search.returnPressed.connect(self._find_next)
        self.contents = QListWidget()
        self.contents.setWordWrap(True)
        self.contents.setSpacing(2)
        self.contents.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.contents.addItems(
            [text.partition("\n")[0].strip("# ") for text in self._pages.values()]
        )
        self.contents.currentRowChanged.connect(self._load)
        self.notice = Banner(closable=True)
        self.browser = QTextBrowser(openLinks=False)
        self.browser.setSearchPaths([str(asset("docs"))])
        self.browser.anchorClicked.connect(self._follow_link)

        grid = QGridLayout(self)
        for row, widget in enumerate((self.search, self.contents)):
            widget.setFixedWidth(240)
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
        names = list(self._pages)
        self.search.clear()
        self.contents.setCurrentRow(names.index(page) if page in names else 0)
        for block in blocks_of(self.browser.document()):
            if block.blockFormat().headingLevel() and _anchor(block.text()) == anchor:
                self.browser.moveCursor(QTextCursor.MoveOperation.End)  # So that it lands on top.
                self.browser.setTextCursor(QTextCursor(block))
                break

    def _load(self, row: int) -> None:
        self.page = list(self._pages)[row]
        self.notice.hide()
        self._render()
        if self.search.text():
            self.browser.find(self.search.text())

    def _filter(self, text: str) -> None:
        for row, page in enumerate(self._pages.values()):
            self.contents.setRowHidden(row, text.lower() not in " ".join(page.lower().split()))
        self.browser.moveCursor(QTextCursor.MoveOperation.Start)
        self.notice.hide()
        if text:
            self._find_next()

    def _find_next(self) -> None:
        if self.browser.find(self.search.text()):
            return
        count, here = self.contents.count(), self.contents.currentRow()
        rows = [(here + step) % count for step in range(1, count + 1)]
        row = next((row for row in rows if not self.contents.isRowHidden(row)), None)
        if row is None:
            self.notice.show_message(f"No page holds “{self.search.text()}”.")
        elif row == here:
            self._load(row)
        else:
            self.contents.setCurrentRow(row)

    def _follow_link(self, url: QUrl) -> None:
        page = Path(url.path()).stem or self.page
        if url.isRelative() and page in self._pages:
            self.show_page(f"{page}#{url.fragment()}")
        else:
            QApplication.clipboard().setText(url.toString())
            self.notice.show_message(
                f"This link leaves the manual, so it was copied, not opened: {url.toString()}"
            )

    def _render(self) -> None:
        show_markdown(self.browser, self._pages.get(self.page, ""))
