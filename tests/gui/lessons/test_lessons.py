from PySide6.QtWidgets import QMessageBox

from pvdesigner.files.lesson_file import built_in_lessons
from tests.gui.driving import answer_next, choose
from tests.gui.lessons.steps import await_start, open_lesson, present

LESSONS = built_in_lessons()


def test_reset_undoes_everything_in_one_click_even_while_presenting(tab):
    strip = tab.window.lessons
    open_lesson(tab, 1)
    await_start(tab)
    first, design = tab.front, tab.selection.design
    tab.set_field("plot.depth_m", "20")
    tab.tool("step")
    tab.wait(lambda: tab.selection.result)
    tab.enter(tilt_deg=70)
    tab.click(tab.card.star)
    tab.click(strip.next)
    tab.workspace.sun.set_time(172, 8)
    changed = tab.session.project
    tab.set_field("plot.depth_m", "deep")
    present(tab)

    tab.click(strip.reset)

    await_start(tab)
    assert tab.session.project == LESSONS[1].project and not tab.session.dirty
    assert tab.front["cost"].tolist() == first["cost"].tolist() and tab.selection.design == design
    assert tab.workspace.form.editor("plot.depth_m").boxes[0].text() == "12"
    assert "Question 1 of" in strip.heading.text()
    assert tab.workspace.sun.date_button.text().strip() == "December"
    tab.session.undo()
    assert tab.session.project == changed


def test_reset_clears_the_comparison_and_goes_on_presenting(tab):
    open_lesson(tab, 2)
    tab.session.edit({"compare.runs": 2, "compare.evaluations": 100})
    compare = tab.window.show_tab("compare")
    compare.jobs.setValue(1)
    tab.tool("run")
    tab.wait(lambda: compare.comparison)
    present(tab)

    tab.click(tab.window.lessons.reset)

    await_start(tab)
    assert tab.window.workspace is tab.workspace and not tab.workspace.form.isVisible()
    assert compare.comparison is None and not compare.job.running


def test_a_lesson_asks_about_unsaved_work_and_ends_with_its_project(tab):
    strip = tab.window.lessons
    tab.session.edit({"plot.depth_m": 20})

    answer_next(QMessageBox.StandardButton.Cancel)
    open_lesson(tab, 0)
    assert tab.session.project.plot.depth_m == 20 and not strip.isVisible()

    answer_next(QMessageBox.StandardButton.Discard)
    open_lesson(tab, 0)
    assert strip.isVisible()

    choose(tab.window.file_menu, "New", "paper's model")
    assert not strip.isVisible() and not tab.job.running
