"""Flush modules in the window: every page and view of the example ``house``."""

from pvdesigner.gui.layout.details.pages import PAGES
from pvdesigner.gui.layout.front.recommendation import recommendation
from tests.gui.driving import settle, shows_problem
from tests.gui.layout.tab import Tab


def test_a_run_recommends_a_face_and_every_page_opens(open_window, qtbot):
    tab = Tab(open_window("house"), qtbot)
    settle(qtbot, tab.workspace)

    tab.run()

    assert "on “South face” with a battery of" in recommendation(tab.selection.result)
    for page in PAGES:
        if page.applies(tab.session.project):
            tab.open_page(page.title)
            settle(qtbot, tab.workspace)
            assert not shows_problem(tab.workspace)
