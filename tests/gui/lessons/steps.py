"""What a teacher or a student does to start a lesson."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest


def open_lesson(tab, place):
    menu = tab.window.lessons.menu
    assert menu.menuAction() in tab.window.help_menu.actions()
    menu.popup(tab.window.pos())
    entry = menu.actionGeometry(menu.actions()[place])
    QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=entry.center())
    tab.window.activateWindow()  # There is no window manager to do it.
    tab.wait(tab.window.isActiveWindow)


def present(tab):
    tab.click(tab.window.bar.present)
    tab.qtbot.wait(5)
    tab.window.resize(1366, 768)  # The screen of the tests is smaller than any projector.
    assert not tab.window.workspace.form.isVisible()


def await_start(tab):
    tab.wait(lambda: tab.selection.result)
    tab.settle()
    assert tab.job.paused and tab.selection.result.generation.number == 1
