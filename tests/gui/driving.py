"""Use the window as a person would."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QMenu, QMessageBox, QPushButton

from pvdesigner.gui.jobs.worker import Background, Job

_PATIENCE_MS = 120_000
SMALL = {
    "search.evaluations": 100,
    "search.population": 20,
    "compare.runs": 2,
    "compare.evaluations": 100,
    "compromise.sweep_cv": [0.4],
    "compromise.sweep_probability": [0.95],
    "compromise.draws": 2000,
}


def settle(qtbot, workspace):
    """Wait until nothing is left to compute or to bring up to date."""

    def idle():
        busy = [job.running for job in workspace.findChildren(Job)]
        busy += [worker.busy for worker in workspace.findChildren(Background)]
        busy += [it.isActive() and it.isSingleShot() for it in workspace.findChildren(QTimer)]
        return not any(busy)

    QApplication.processEvents()
    qtbot.waitUntil(idle, timeout=_PATIENCE_MS)
    QApplication.processEvents()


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
    """Click an action's button, or else pick it from its menu."""
    button = window.run_controls.buttons.get(action)
    if button and button.isVisible():
        QTest.mouseClick(button, Qt.MouseButton.LeftButton)
    else:
        assert action.isEnabled() and any(
            isinstance(it, QMenu) for it in action.associatedObjects()
        )
        action.trigger()


def looks_stale(workspace):
    faded = not any(veil.isHidden() for veil in workspace.veils)
    assert faded == workspace.stale
    return faded


def shows_problem(workspace):
    """Say whether a problem is in sight: at its field, or over the results."""
    rows = [row for step in workspace.form.groups for row in step.rows if row.problem or row.error]
    return workspace.problem_banner.isVisible() or any(row.error_label.isVisible() for row in rows)


def notes_of(window):
    return " ".join(window.notes.texts())


def follow_note(window, link):
    """Open the notes, and click the link that starts with this text."""
    window.notes.click()
    links = window.notes.popover.findChildren(QPushButton)
    button = next(it for it in links if it.isVisible() and it.text().startswith(link))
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


def pick_file(monkeypatch, path, chosen_filter="", *, more=()):
    for name in ("getOpenFileName", "getSaveFileName"):
        monkeypatch.setattr(QFileDialog, name, lambda *_: (str(path), chosen_filter))
    several = [str(it) for it in (path, *more)], chosen_filter
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: several)
