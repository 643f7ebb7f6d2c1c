"""A teacher's own lesson, and the worksheet that a student makes of it."""

import json
import subprocess
from pathlib import Path

import pytest
from PySide6.QtCore import QLocale
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMessageBox

from pvdesigner.files.lesson_file import built_in_lessons, read_lesson
from pvdesigner.gui.lessons.work import Work
from pvdesigner.gui.startup.folders import worksheets_folder
from tests.gui.driving import answer_next, choose, dismiss_message, pick_file, press, type_into
from tests.gui.lessons.steps import await_start, open_lesson
from tests.gui.report.pdf import Pdf, needs_poppler

SAMPLES = Path(__file__).parent / "samples"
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
        "1. Is 1.500 <i>enough</i>? Yes: Σ <u>2</u> m. Second line. The design: Rows",
        "Pareto front",
        "generation 1 ·",
    )
    order += ("2. And now? No answer was typed.", "generation 2 ·", "3. Which tilt is best?")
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


def test_two_windows_on_one_lesson_lose_neither_the_answer_nor_its_plots(tab, lesson):
    sheet = tab.window.lessons.worksheet
    other_window = Work(read_lesson(lesson), worksheets_folder())
    other_window.name, other_window.answers[0].text = "Ada", "From the other window."
    other_window.save(0)

    tab.click(sheet.attach)
    assert (sheet.text.toPlainText(), sheet.name.text()) == ("From the other window.", "Ada")

    sheet.text.setPlainText("Mine.")
    sheet.leave()
    other_window.answers[0].text = "Theirs."
    other_window.save(0)
    stored = Work(read_lesson(lesson), worksheets_folder()).answers[0]
    assert stored.text == "Mine.\n\nTheirs." and stored.plots


def test_an_answer_too_long_for_the_pdf_is_kept_whole(tab, lesson):
    sheet, text = tab.window.lessons.worksheet, "word " * 5000
    sheet.text.setPlainText(text)
    sheet.leave(take_plots=False)

    assert Work(read_lesson(lesson), worksheets_folder()).answers[0].text == text
    assert "is kept" in sheet.fault.text()


def test_a_lesson_and_the_answers_of_the_first_format_still_open(tab, tmp_path):
    """The first release wrote these answers, one for each question of its four lessons."""
    stored = json.loads((SAMPLES / "first-answers.json").read_text(encoding="utf-8"))
    for name, content in stored.items():
        (worksheets_folder() / name).parent.mkdir(parents=True, exist_ok=True)
        (worksheets_folder() / name).write_text(content)

    for lesson in built_in_lessons()[:4]:
        work = Work(lesson, worksheets_folder())
        texts = [f"Answer {number}" for number in range(1, len(lesson.questions) + 1)]
        assert work.name == "Ada" and [answer.text for answer in work.answers] == texts
        assert work.answers[0].images() == {"Plan": b"plot"}

    strip = tab.window.lessons
    strip.open_file(SAMPLES / "first-lesson.toml")
    await_start(tab)
    assert strip.title == "NSGA-II against GDE3  ·  Question 1 of 4" and tab.plot.population.shown
    assert strip.worksheet.text.toPlainText() == "Answer 1"


CHECKED = """
goals = "count"
summary = "That is all."
hide_answers = {hidden}

[[questions]]
text = "How wide?"
number = 2.5
unit = "m"
design = {{ rows = 3, gap_m = 1.25 }}

[[questions]]
text = "Which?"
picture = "broken.png"
choices = ["This & that", "Neither"]
correct = 1
"""


@needs_poppler
@pytest.mark.parametrize("hidden", [False, True])
def test_replies_are_kept_and_printed_with_the_design_and_marked_unless_hidden(
    tab, tmp_path, monkeypatch, hidden
):
    (tmp_path / "broken.png").write_text("No picture")
    (tmp_path / "quiz.toml").write_text(CHECKED.format(hidden=str(hidden).lower()))
    strip, sheet = tab.window.lessons, tab.window.lessons.worksheet
    strip.open_file(tmp_path / "quiz.toml")
    assert strip.page.goals.isVisible() and not tab.workspace.isVisible()
    tab.click(strip.next)
    await_start(tab)

    type_into(sheet.reply.box, "wide")
    assert "is not a number" in sheet.reply.verdict.text()
    type_into(sheet.reply.box, "2,5 m", enter=False)
    tab.click(strip.next)
    tab.tick(sheet.reply.choices[1])
    assert sheet.reply.verdict.text() == ("Noted" if hidden else "✗ Not yet")
    tab.click(strip.back)
    assert sheet.reply.box.text() == "2,5"
    tab.click(strip.next)
    tab.click(strip.next)
    assert strip.page.text.text() == "That is all." and not strip.next.isEnabled()
    QTest.keyClicks(sheet.name, "Ada")
    pick_file(monkeypatch, path := tmp_path / "quiz.pdf")
    tab.click(sheet.export)

    text = " ".join(Pdf(path).text.split())
    assert "Rows 3" in text and "Gap 1.25 m" in text and "Cost" in text
    assert "2,5 m" in text and "Neither" in text
    assert ("2,5 m (right)" in text, "Neither (not right)" in text) == (not hidden, not hidden)
    tab.click(strip.leave)
    assert tab.workspace.isVisible() and not strip.page.isVisible()
