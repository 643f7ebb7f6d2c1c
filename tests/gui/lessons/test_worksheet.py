"""A teacher's own lesson, and the worksheet that a student makes of it."""

import subprocess

import pytest
from PySide6.QtCore import QLocale
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMessageBox

from tests.gui.driving import answer_next, choose, dismiss_message, pick_file, press, type_into
from tests.gui.lessons.steps import await_start, open_lesson
from tests.gui.report.pdf import Pdf, needs_poppler

LESSON = """
title = "Homework <b>1</b>"
hide_answers = true

[[questions]]
text = "Is 1.500 <i>enough</i>?"
answer = "The secret."
inputs = ["plot.depth_m"]

[[questions]]
text = "And now?"

[[questions]]
text = "Which tilt is best?"
tab = "orientation"

[project.search]
population = 20
"""


@pytest.fixture
def lesson(tab, tmp_path, monkeypatch):
    path = tmp_path / "homework.toml"
    path.write_text(LESSON)
    pick_file(monkeypatch, path)
    open_lesson(tab, -1)
    await_start(tab)
    return path


@needs_poppler
def test_a_student_hands_in_their_name_answers_and_plots(tab, lesson, tmp_path, monkeypatch):
    strip, sheet = tab.window.lessons, tab.window.lessons.worksheet
    press(tab.window, "Alt+A")
    assert not strip.reveal.isVisible() and not strip.answer.isVisible()
    sheet.text.insertPlainText("Yes: Σ <u>2</u> m.\nSecond line.")
    tab.click(strip.next)
    assert not sheet.text.toPlainText()
    tab.step()
    tab.click(sheet.attach)
    pick_file(monkeypatch, path := tmp_path / "handed in.pdf")

    tab.click(sheet.export)
    assert "Type your name" in sheet.fault.text() and not path.exists()
    sheet.name.insert("Zoë Ng")
    tab.click(sheet.export)

    text = Pdf(path).text
    assert text.startswith("Homework <b>1</b> Zoë Ng") and "secret" not in text
    order = (
        "1. Is 1.500 <i>enough</i>? Yes: Σ <u>2</u> m. Second line. Pareto front",
        "generation 1 of",
    )
    order += ("2. And now? No answer was typed.", "generation 2 of", "3. Which tilt is best?")
    assert (places := [text.index(part) for part in order]) == sorted(places)
    listing = subprocess.run(["pdfimages", "-list", path], capture_output=True, text=True).stdout
    assert listing.count(" rgb ") == 6
    assert "1 of 3 questions answered" in tab.workspace.status and not sheet.fault.isVisible()


def test_answers_outlast_the_window_and_a_change_to_the_lesson_until_erased(
    tab, lesson, open_window
):
    QTest.keyClicks(tab.window.lessons.worksheet.name, "Ada")
    QTest.keyClicks(tab.window.lessons.worksheet.text, "Half a thought")
    tab.window.close()
    lesson.write_text(LESSON.replace("[[q", '[[questions]]\ntext = "New"\n[[q', 1))
    QLocale.setDefault(QLocale("de_DE"))

    window = open_window()
    choose(window.file_menu, "Open…")  # A lesson is recognised there too.

    strip, sheet = window.lessons, window.lessons.worksheet
    assert (sheet.name.text(), sheet.text.toPlainText()) == ("Ada", "")
    tab.click(strip.next)
    assert (strip.question.text(), sheet.text.toPlainText()) == (
        "Is 1.500 <i>enough</i>?",
        "Half a thought",
    )
    answer_next(QMessageBox.StandardButton.Yes)
    tab.click(sheet.erase)
    strip.open_file(lesson)
    tab.click(strip.next)
    assert (sheet.name.text(), sheet.text.toPlainText()) == ("", "")


def test_faults_are_said_and_cost_no_work(tab, lesson, tmp_path):
    strip, sheet = tab.window.lessons, tab.window.lessons.worksheet
    (tmp_path / "home").mkdir(exist_ok=True)
    (tmp_path / "home" / "worksheets").write_text("in the way")
    QTest.keyClicks(sheet.text, "Mine")
    tab.click(strip.reset)
    assert "Save the worksheet as a PDF" in sheet.fault.text()

    type_into(strip.settings.editor("plot.depth_m").boxes[0], "deep", enter=False)
    tab.tool("stop")
    tab.wait(lambda: not tab.job.running)
    tab.tool("run")
    assert "Under the question > Depth: “deep” is not" in tab.workspace.problem

    lesson.write_text(LESSON.replace("tab =", "tabs ="))
    open_lesson(tab, -1)
    assert "question 3, tabs: this key is not known. Did you mean “tab”?" in dismiss_message(
        tab.window
    )
    assert strip.isVisible() and sheet.text.toPlainText() == "Mine"
