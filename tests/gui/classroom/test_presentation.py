"""The window on a projector, driven by a clicker."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from pvdesigner.files.lesson_file import built_in_lessons
from pvdesigner.gui.drawings.scenes import Scenes
from pvdesigner.studies.layout.problem import LayoutProblem
from tests.gui.driving import press
from tests.gui.lessons.steps import await_start, open_lesson


def is_faded(control):
    return bool(control.graphicsEffect() and control.graphicsEffect().isEnabled())


def test_a_clicker_leads_through_a_lesson_and_the_pointer_reveals_the_controls(tab):
    window, strip, stage = tab.window, tab.window.lessons, tab.window.presentation
    open_lesson(tab, 0)
    await_start(tab)

    press(window, "F11")
    assert window.isFullScreen() and stage.heading.isVisible()
    assert is_faded(tab.workspace.chosen.adjust)
    assert tab.workspace.side.view.fontInfo().pixelSize() >= 20
    tab.plot.setFocus()  # At a desk it takes these two keys itself.
    for key in ("PgUp", "PgDown", "PgDown", "PgUp", "A"):
        press(window, key)
    assert stage.heading.title.text().endswith("Question 2 of 4") and strip.answer.isVisible()
    press(window, "Space")
    tab.wait(lambda: not tab.job.running)
    assert tab.workspace.status.startswith("Finished")
    press(window, "V")
    press(window, "V")
    assert tab.workspace.parts.views.open("3-D").isVisible() and not tab.workspace.side.isVisible()

    QTest.mouseMove(window.windowHandle(), QPoint(300, 100))
    assert not stage.heading.isVisible() and not is_faded(tab.workspace.chosen.adjust)
    stage.pointer.timer.setInterval(20)
    tab.wait(stage.heading.isVisible)

    press(window, "Esc")
    assert not window.isFullScreen() and not is_faded(tab.workspace.chosen.adjust)
    assert tab.workspace.side.isVisible() and strip.isAncestorOf(strip.next)


def test_the_legend_stays_short_and_the_axes_follow_the_population(tab):
    tab.session.edit({"search.textbook": True, "search.evaluations": 1000})
    front = tab.workspace.front
    front.population_action.setChecked(True)
    press(tab.window, "F11")

    widths = []
    for number in range(1, 9):
        press(tab.window, "PgDown")
        tab.wait(lambda n=number: tab.job.latest and tab.job.latest.number == n)
        points = tab.plot.points(tab.selection.result.generation.population)
        low, high = np.transpose(tab.plot.viewRange())
        assert ((low <= points) & (points <= high)).all() and 0 < len(tab.plot.keys) <= 4
        widths.append(high[0] - low[0])
    assert widths[-1] < widths[0] / 1.5

    press(tab.window, "PgUp")
    assert tab.selection.result.generation.number == 7
    press(tab.window, "PgDown")
    assert tab.selection.result.generation is tab.job.latest and tab.job.latest.number == 8
    front.classroom.hypervolume.setChecked(True)
    assert len(tab.plot.keys) == 4 and "Hypervolume" in tab.legend()


def test_a_study_first_opened_in_a_presentation_has_its_usual_form_afterwards(tab):
    press(tab.window, "F11")
    compare = tab.window.show_tab("compare")
    press(tab.window, "Esc")

    assert compare.sidebar.width() == tab.workspace.sidebar.width()
    assert compare.form.minimumWidth() == tab.workspace.form.minimumWidth()
    assert compare.jobs.lineEdit().font().pointSizeF() == tab.window.font().pointSizeF()


@pytest.mark.parametrize(("azimuth_deg", "is_drawn"), [(180, False), (100, True)])
def test_a_sun_that_shines_along_trackers_is_described_and_not_drawn(azimuth_deg, is_drawn):
    study = LayoutProblem(built_in_lessons()[3].project)

    note = Scenes(study, study.layout.typical()).side(30, azimuth_deg).sun_note

    assert not note if is_drawn else "30° high in the south" in note
