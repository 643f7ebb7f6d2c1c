import threading

from pvdesigner.gui.jobs.worker import Background
from pvdesigner.gui.shell.bar.top_bar import BusyLine


def test_a_long_wait_shows_a_running_line_until_it_is_over(open_window, qtbot):
    window, gate = open_window(), threading.Event()
    line = window.findChild(BusyLine)
    assert not line.isVisible()

    Background(window).request(lambda: gate.wait(60))
    qtbot.waitUntil(line.isVisible, timeout=30_000)
    assert line.width() == window.width()
    gate.set()
    qtbot.waitUntil(line.isHidden, timeout=30_000)
