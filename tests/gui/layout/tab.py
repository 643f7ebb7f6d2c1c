"""Use the Layout tab with the mouse and the keyboard, and wait for its real workers."""

import csv
import io

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from pvdesigner.gui.layout.details.pages import PAGES
from tests.gui.driving import click_tool, type_into

LEFT = Qt.MouseButton.LeftButton
PATIENCE_MS = 40_000  # A cold start compiles the kernels.


class Tab:
    def __init__(self, window, qtbot):
        self.window, self.qtbot = window, qtbot
        self.workspace = workspace = window.workspace
        self.session, self.selection, self.job = window.session, workspace.selection, workspace.job

    @property
    def card(self):
        """The Adjust popover, opened."""
        chosen = self.workspace.chosen
        if not chosen.popover.isVisible():
            QTest.mouseClick(chosen.adjust, LEFT)
        QApplication.processEvents()
        return chosen.adjuster

    @property
    def table(self):
        """The list of designs, opened."""
        page = self.open_page("Front")
        self.qtbot.waitUntil(lambda: not page.is_behind)
        return page.table

    @property
    def plot(self):
        return self.workspace.front.plot

    def figures(self):
        page = self.open_page("Figures")
        self.qtbot.waitUntil(lambda: not page.is_behind)
        return page.values

    @property
    def front(self):
        return self.selection.result.front

    def wait(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE_MS)
        self.qtbot.wait(5)

    def settle(self):
        self.wait(lambda: not (self.selection.is_scoring or self.workspace.front.refit.isActive()))

    def tool(self, name):
        click_tool(self.window, getattr(self.window.run_controls, name))

    def run(self):
        self.tool("run")
        self.wait(lambda: not self.job.running)
        self.settle()

    def step(self):
        before = self.selection.result
        self.tool("step")
        self.wait(lambda: self.selection.result and self.selection.result is not before)
        self.settle()

    def legend(self):
        return " ".join(key.text for key in self.plot.keys)

    def click(self, button):
        QTest.mouseClick(button, LEFT)

    def tick(self, checkbox):
        QTest.mouseClick(checkbox, LEFT, pos=QPoint(8, checkbox.height() // 2))

    def pixel(self, designs, index, plot=None):
        plot = plot or self.plot
        point = QPointF(*(float(designs[name][index]) for name in plot.names))
        return plot.mapFromScene(plot.plotItem.vb.mapViewToScene(point))

    def point_at(self, designs, index):
        """Move the pointer there from elsewhere, since Qt drops a move to where it already is."""
        target = self.plot.viewport().mapTo(self.window, self.pixel(designs, index))
        for place in (QPoint(1, 1), target):
            QTest.mouseMove(self.window.windowHandle(), place)

    def click_point(self, designs, index, plot=None):
        plot = plot or self.plot
        QTest.mouseClick(plot.viewport(), LEFT, pos=self.pixel(designs, index, plot))
        self.settle()

    def click_design(self, place, column):
        """Click in the line of the design that has this place in the front."""
        self.click_cell(self.table.model().order.index(place), column)

    def click_cell(self, line, column, modifier=Qt.KeyboardModifier.NoModifier):
        index = self.table.model().index(line, column)
        self.table.scrollTo(index)
        QTest.mouseClick(
            self.table.viewport(), LEFT, modifier, self.table.visualRect(index).center()
        )
        self.settle()

    def open_page(self, title):
        """Click the drawer, the page's tab and its switch, as far as each is needed."""
        drawer, tab = self.workspace.drawer, next(it.tab for it in PAGES if it.title == title)
        if not drawer.is_open:
            self.click(drawer.handle)
        if drawer.title != title:
            place = [drawer.tabs.tabText(at) for at in range(drawer.tabs.count())].index(tab)
            QTest.mouseClick(drawer.tabs, LEFT, pos=drawer.tabs.tabRect(place).center())
        if drawer.title != title:
            self.click(drawer.switch.buttons[title])
        QApplication.processEvents()
        return drawer.page(title)

    def enter(self, **variables):
        for name, text in variables.items():
            box = self.card.boxes[name]
            box.setFocus()
            box.selectAll()
            QTest.keyClicks(box, str(text))
            QTest.keyClick(box, Qt.Key.Key_Return)
        self.settle()

    def set_field(self, key, text):
        self.workspace.form.reveal(key)
        type_into(self.workspace.form.editor(key).boxes[0], text)
        self.settle()

    def export(self, verb, which):
        menu, action = self.window.menus.export, self.workspace.exports.actions[verb, which]
        menu = action.parent() if verb == "copy" else menu
        menu.popup(self.window.pos())
        with self.qtbot.waitSignal(self.window.exports.finished, timeout=PATIENCE_MS):
            QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())


def records(text, separator=","):
    return list(csv.DictReader(io.StringIO(text), delimiter=separator))
