"""A student who takes a lesson, at a desk or from the projector."""

import re

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QLabel

from pvdesigner.files.lesson_file import built_in_lessons
from pvdesigner.gui.widgets.banner import Banner
from tests.gui.driving import press, type_into
from tests.gui.lessons.steps import await_start, open_lesson, present


def figure(text):
    return float(re.search(r"-?\d[\d,]*\.?\d*", text)[0].replace(",", ""))


class Student:
    """Uses only what is in sight."""

    def __init__(self, tab, presenting):
        self.tab, self.strip, self._presenting = tab, tab.window.lessons, presenting
        self.is_done = False

    def begin(self, place):
        if self._presenting:
            present(self.tab)
        open_lesson(self.tab, place)
        self.lesson = built_in_lessons()[place]
        if self.lesson.options.starts_search:
            await_start(self.tab)
        self.tab.settle()
        assert not self.tab.session.dirty

    def sees(self, widget):
        if self._presenting and not QApplication.activePopupWidget():
            self.tab.window.presentation.pointer.wake()
        assert widget.isVisible() and widget.visibleRegion().boundingRect() == widget.rect()
        on_top = widget.window().childAt(widget.mapTo(widget.window(), widget.rect().center()))
        assert on_top is widget or widget.isAncestorOf(on_top)
        return widget

    def enter(self, **variables):
        for name in variables:
            self.sees(self.tab.card.boxes[name])
        self.tab.enter(**variables)
        QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Escape)

    def reads(self, name):
        return figure(self.sees(self.tab.workspace.chosen.figures).figures[name].amount)

    def caption(self):
        return self.sees(self.tab.workspace.side.view).drawing.caption

    def slide(self, slider, label, wanted):
        self.sees(slider)
        for _ in range(slider.maximum()):
            if label.text().strip().startswith(wanted):
                break
            QTest.keyClick(slider, Qt.Key.Key_Left if slider.value() else Qt.Key.Key_End)
        assert label.text().strip().startswith(wanted)
        self.tab.settle()

    def set_date(self, date):
        sun = self.tab.workspace.sun
        self.tab.click(self.sees(sun.date_button))
        self.slide(sun.date, sun.date_button, date)
        self.tab.click(sun.date_button)
        return figure(sun.sun_label.text())

    def counts(self, pattern):
        return figure(re.search(pattern, self.tab.legend())[1])

    def choose_algorithm(self, name):
        (box,) = self.tab.window.run_controls.findChildren(QComboBox)
        if box.currentText() == name:
            return
        if self.tab.job.running:  # The choice stands beside Run, and so waits for Stop.
            self.tab.tool("stop")
            self.tab.settle()
        self.sees(box).setCurrentText(name)

    def answers(self, *phrases):
        """Compare with the model answer, see that nothing went wrong, and go on."""
        tab, strip = self.tab, self.strip
        labels = [label for label in tab.window.findChildren(QLabel) if label.isVisible()]
        red = QPalette.ColorRole.BrightText
        assert not [label.text() for label in labels if label.foregroundRole() == red]
        assert not (self._presenting and tab.plot.isVisible()) or len(tab.plot.keys) <= 4
        assert not [b.text() for b in tab.window.findChildren(Banner) if b.isVisible()]
        assert not strip.answer.isVisible()
        self._press(strip.reveal, "A")
        tab.qtbot.wait(5)
        for phrase in phrases:
            assert phrase in self.sees(strip.answer).text()
        assert tab.window.size().toTuple() == (1366, 768)
        self.is_done = not strip.next.isEnabled()
        self.turn()

    def replies(self, given, *phrases):
        """Choose this answer or type this number, and be told that it is right."""
        reply = self.strip.worksheet.reply
        if reply.choices:
            (button,) = [it for it in reply.choices if it.text().startswith(given)]
            self.tab.tick(self.sees(button))
        else:
            type_into(self.sees(reply.box), f"{given:g}")
        assert reply.verdict.text() == "✓ Right", given
        self.answers(*phrases)

    def looks_at_the_page(self):
        picture = self.sees(self.strip.page.picture)
        picture.repaint()
        assert not picture.image.isNull()

    def turn(self):
        self._press(self.strip.next, "PgDown")
        self.tab.settle()

    def _press(self, button, key):
        if self._presenting:
            press(self.tab.window, key)
        else:
            self.tab.click(button)
