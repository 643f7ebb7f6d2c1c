"""Use the Layout tab with the mouse and the keyboard, and wait for its real workers."""

import csv
import io

from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest

from tests.gui.driving import click_tool, type_into

LEFT = Qt.MouseButton.LeftButton
PATIENCE_MS = 40_000  # A cold start compiles the kernels.


class Tab:
    def __init__(self, window, qtbot):
        self.window, self.qtbot = window, qtbot
        self.workspace = workspace = window.workspace
        self.session, self.selection, self.job = window.session, workspace.selection, workspace.job
        self.card, self.table = workspace.card, workspace.table.table

    @property
    def plot(self):
        return self.workspace.plot

    @property
    def front(self):
        return self.selection.result.front

    def wait(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE_MS)
        self.qtbot.waitUntil(lambda: not self.workspace.table.is_behind)
        self.qtbot.wait(5)

    def settle(self):
        self.wait(lambda: not (self.selection.is_scoring or self.workspace.refit.isActive()))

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
        QTest.keyClick(checkbox, Qt.Key.Key_Space)

    def pixel(self, designs, index, plot=None):
        plot = plot or self.plot
        point = QPointF(*(float(designs[name][index]) for name in plot.names))
        return plot.mapFromScene(plot.plotItem.vb.mapViewToScene(point))

    def click_point(self, designs, index, plot=None):
        plot = plot or self.plot
        QTest.mouseClick(plot.viewport(), LEFT, pos=self.pixel(designs, index, plot))
        self.settle()

    def click_cell(self, line, column, modifier=Qt.KeyboardModifier.NoModifier):
        index = self.table.model().index(line, column)
        self.table.scrollTo(index)
        QTest.mouseClick(
            self.table.viewport(), LEFT, modifier, self.table.visualRect(index).center()
        )
        self.settle()

    def open_page(self, title):
        for pages in (self.workspace.front_pages, self.workspace.design_pages):
            for place in range(pages.count()):
                if pages.tabText(place) == title:
                    QTest.mouseClick(
                        pages.tabBar(), LEFT, pos=pages.tabBar().tabRect(place).center()
                    )
                    return pages.page(title)
        raise LookupError(title)

    def enter(self, **variables):
        for name, text in variables.items():
            box = self.card.boxes[name]
            box.setFocus()
            box.selectAll()
            QTest.keyClicks(box, str(text))
            QTest.keyClick(box, Qt.Key.Key_Return)
        self.settle()

    def set_field(self, key, text):
        type_into(self.workspace.form.editor(key).boxes[0], text)
        self.settle()

    def export(self, verb, which):
        menu = self.workspace.export_menu
        menu.popup(self.window.pos())
        entry = menu.actionGeometry(self.workspace.export_actions[verb, which])
        with self.qtbot.waitSignal(self.workspace.exports.finished, timeout=PATIENCE_MS):
            QTest.mouseClick(menu, LEFT, pos=entry.center())


def records(text, separator=","):
    return list(csv.DictReader(io.StringIO(text), delimiter=separator))
