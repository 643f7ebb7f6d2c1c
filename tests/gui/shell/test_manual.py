import pytest
from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QTextDocument
from PySide6.QtWidgets import QApplication

from pvdesigner.base.assets import asset
from pvdesigner.gui.shell.manual import Manual
from tests.gui.counting_tab import replace_every_tab
from tests.gui.driving import press, type_into


@pytest.fixture
def manual(open_window, monkeypatch):
    replace_every_tab(monkeypatch)
    window = open_window()
    press(window, "F1")
    return window.findChild(Manual)


def test_every_page_is_listed_and_shows_under_its_title(manual):
    assert manual.page == "index"
    entries = [manual.contents.item(row) for row in range(manual.contents.count())]
    titles, pages = [], []
    for entry in entries:
        if entry.flags() & Qt.ItemFlag.ItemIsSelectable:
            manual.contents.setCurrentItem(entry)
            assert manual.browser.toPlainText().startswith(entry.text())
            titles.append(entry.text())
            pages.append(asset("docs", f"{manual.page}.md"))

    assert sorted(pages) == sorted(asset("docs").rglob("*.md"))
    assert len(set(titles)) == len(titles)


def test_find_lists_only_the_pages_that_match(manual):
    type_into(manual.search, "presentation")
    assert manual.browser.textCursor().selectedText().lower() == "presentation"
    type_into(manual.search, "zqzqzq")
    assert "No page holds" in manual.notice.text()
    assert all(manual.contents.isRowHidden(row) for row in range(manual.contents.count()))


def test_link_goes_to_its_heading_and_a_network_link_is_only_copied(manual):
    manual.show_page("guides/first-layout")
    manual.browser.anchorClicked.emit(QUrl("../reference/window.md#keyboard"))
    assert manual.browser.textCursor().block().text() == "Keyboard"

    manual.browser.anchorClicked.emit(QUrl("https://example.invalid/window.md"))
    assert QApplication.clipboard().text() == "https://example.invalid/window.md"
    assert manual.notice.isVisible()


def test_a_picture_follows_the_width_of_its_page(manual, qtbot):
    def margin_px():
        kind, name = QTextDocument.ResourceType.ImageResource, QUrl("../images/house.png")
        picture = manual.browser.document().resource(kind, name)
        return manual.browser.viewport().width() - picture.deviceIndependentSize().width()

    manual.show_page("guides/house")
    wide_px = manual.browser.width()
    assert 0 < margin_px() < 40

    manual.resize(800, 600)
    qtbot.waitUntil(lambda: manual.browser.width() < wide_px)
    assert 0 < margin_px() < 40
    assert manual.browser.horizontalScrollBar().maximum() == 0
