import itertools
import threading

from pvdesigner.gui.jobs.worker import Background, Job, longest_wait_s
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


def test_a_paused_job_keeps_nobody_waiting(qapp, qtbot):
    job = Job()
    job.start(itertools.count, paused=True)
    qtbot.waitUntil(lambda: job.latest == 0, timeout=30_000)
    qtbot.waitUntil(lambda: longest_wait_s() == 0, timeout=30_000)

    job.resume()
    assert longest_wait_s() > 0
    job.stop()
    assert longest_wait_s() == 0
