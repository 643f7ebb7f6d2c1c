"""A new user at the window, whose clicks and typed values are counted.

Each level of a menu is a click, a drop-down list or a file dialog two, and a field one click and
one value. Scrolling is not counted. Only what is in plain view can be used.
"""

from contextlib import nullcontext

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication

from pvdesigner.gui.report.proposal_dialog import ProposalDialog
from pvdesigner.gui.series.dialog import SeriesDialog
from pvdesigner.gui.start.new_dialog import NewDialog
from tests.gui.driving import choose, pick_file, type_into
from tests.gui.layout.tab import LEFT, PATIENCE_MS, Tab

SHORT = {"search.evaluations": 60, "search.population": 20}


class User(Tab):
    budget = SHORT
    """It shortens a test's search. The benchmark has none."""

    def __init__(self, window, qtbot, monkeypatch):
        super().__init__(window, qtbot)
        self.monkeypatch = monkeypatch
        self.clicks = self.values = 0

    def step(self, name):
        """Name a part of a job, which the benchmark times."""
        return nullcontext()

    def click(self, widget, **where):
        assert widget.isVisible() and widget.isEnabled()
        self.clicks += 1
        if not (widget.isWindow() or widget.isActiveWindow()):  # As a real click would.
            with self.qtbot.waitActive(widget.window()):
                widget.activateWindow()
        QTest.mouseClick(widget, LEFT, **where)

    def press(self, text, within=None):
        buttons = (within or self.window).findChildren(QAbstractButton)
        self.click(next(b for b in buttons if b.isVisible() and b.text().replace("&", "") == text))

    def menu(self, menu, *path):
        self.clicks += 1 + len(path)
        choose(menu, *path)

    def will_pick(self, path, *more):
        self.clicks += 2 + bool(more)  # The last of several takes a click with Shift.
        pick_file(self.monkeypatch, path, more=more)

    def dialog(self, kind):
        def shown():
            return [it for it in self.window.findChildren(kind) if it.isVisible()]

        self.qtbot.waitUntil(lambda: bool(shown()), timeout=PATIENCE_MS)
        return shown()[0]

    def fill(self, box, text):
        self.click(box)
        self.values += 1
        type_into(box, text)

    def open_step(self, title):
        self.click(self.workspace.form.step(title).heading)

    def set(self, key, text, form=None):
        editor = (form or self.workspace.form).editor(key)
        if editor.boxes:
            self.fill(editor.boxes[0], text)
        else:
            assert editor.isVisible() and editor.combo.findText(text) >= 0
            self.clicks += 2
            editor.combo.setCurrentText(text)

    def type(self, *lines):
        """Type wherever the keyboard is, with Enter after each line."""
        for line in lines:
            self.values += bool(line)
            for key in [*line, Qt.Key.Key_Return]:
                QTest.keyClick(QApplication.focusWidget(), key)

    def start(self, template, *weather):
        self.window.show_start_page()
        self.click(self.window.start_page.cards[template])
        dialog = self.dialog(NewDialog)
        self.will_pick(*weather)
        self.press("Use a weather file…", dialog)
        self.wait(lambda: dialog.draft.project.weather.source == "file")
        return dialog

    def create(self, dialog, button="Create"):
        self.press(button, dialog)
        self.window.activateWindow()
        self.wait(lambda: self.window.isActiveWindow() and self.selection.score)

    def import_meter(self, path, unit=None):
        self.open_step("Use and prices")
        self.set("load.source", "Meter file")
        self.will_pick(path)
        self.click(self.workspace.form.editor("load.path").findChild(QAbstractButton))
        meter = self.dialog(SeriesDialog)
        if unit:
            self.wait(lambda: "does not say the unit" in meter.banner.text())
            self.clicks += 2
            meter.editors["load.unit"].combo.setCurrentText(unit)
        self.wait(meter.import_button.isEnabled)
        self.press("Import", meter)

    def search(self):
        """Press Run. The budget only shortens a test, so it is not counted."""
        self.session.edit(self.budget)
        self.clicks += 1
        self.run()

    def page(self, title):
        self.clicks += 1  # Its tab. The drawer and the switch count themselves.
        return self.open_page(title)

    def save(self, entry, path):
        self.will_pick(path)
        self.menu(self.window.menus.export, entry)
        self.wait(lambda: path.exists() and not self.window.exports.exports)

    def propose(self, client, path):
        self.menu(self.window.menus.export, "Proposal")
        dialog = self.dialog(ProposalDialog)
        self.wait(dialog.client.hasFocus)
        self.will_pick(path)
        self.type(client)
        self.wait(lambda: path.exists() and not self.window.exports.exports)
