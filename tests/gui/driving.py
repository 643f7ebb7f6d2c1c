"""Use the window as a person would."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QMenu, QMessageBox


def type_into(box, text, *, enter=True):
    box.setFocus()
    box.selectAll()
    QTest.keyClick(box, Qt.Key.Key_Delete)
    box.insert(text)
    if enter:
        QTest.keyClick(box, Qt.Key.Key_Return)


def press(window, keys):
    QTest.keySequence(window.focusWidget() or window, keys)


def click_tool(window, action):
    button = window.run_controls.toolbar.widgetForAction(action)
    QTest.mouseClick(button, Qt.MouseButton.LeftButton)


def submenu(action):
    """Return the menu that an entry opens. PySide 6.8 would delete what ``action.menu`` returns."""
    parent = action.parent()
    return parent if isinstance(parent, QMenu) and parent.menuAction() is action else None


def choose(menu, *texts):
    """Open a menu and its submenus, and pick the entry at the end of the path."""
    for text in texts:
        menu.aboutToShow.emit()
        action = next(a for a in menu.actions() if text in a.text().replace("&", ""))
        assert action.isEnabled()
        menu = submenu(action)
    action.trigger()


def answer_next(button):
    """Press this button of the next question. The returned list gets the question's text."""
    asked = []

    def answer():
        box = QApplication.activeModalWidget()
        asked.append(box.text())
        box.button(button).click()

    QTimer.singleShot(0, answer)
    return asked


def dismiss_message(window):
    """Return the text of the one message on show, and close it."""
    (box,) = [box for box in window.findChildren(QMessageBox) if box.isVisible()]
    assert box.textFormat() == Qt.TextFormat.PlainText
    text = box.text()
    box.accept()
    return text


def pick_file(monkeypatch, path, chosen_filter=""):
    for name in ("getOpenFileName", "getSaveFileName"):
        monkeypatch.setattr(QFileDialog, name, lambda *_: (str(path), chosen_filter))
