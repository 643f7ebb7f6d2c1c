"""The window on the two client jobs: advice, the event loop, a hand edit and memory.

Name one example, or none for both, each in a fresh process. Advice is timed in CPU seconds against
a default run in the same window. It needs a display, or QT_QPA_PLATFORM=offscreen.
"""

import os
import subprocess
import sys
import tempfile
import time

import numpy as np
from PySide6.QtCore import QEventLoop, QPoint, Qt
from PySide6.QtGui import QCursor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from pvdesigner.gui.jobs.worker import Background, finish_workers
from tests.benchmarks.measure import peak_mb
from tests.benchmarks.window import User, spin, spin_for

EXAMPLES = ("warehouse-roof", "solar-farm")
EDITS = 20


def timed(work):
    """Return the CPU seconds of some work, and how late the event loop was during it."""
    start = time.process_time()
    late = work()
    return time.process_time() - start, late


def hand_edit_ms(user, key):
    """Count from a key in the gap's box until its score, side view and plan are painted."""
    tab = user.tab
    panels = tab.chosen.adjuster, tab.side, tab.plan
    before, began = tab.selection.score, time.perf_counter()
    QTest.keyClick(tab.chosen.adjuster.boxes["gap_m"], key)
    spin(
        lambda: (
            tab.selection.score is not before
            and not any(panel.is_behind for panel in panels)
            and not any(work.busy for panel in panels for work in panel.findChildren(Background))
        )
    )
    QApplication.processEvents()  # Paints whatever is still owed.
    return 1000 * (time.perf_counter() - began)


def hover_ms(user, place):
    """Count from a move of the pointer until the figures and both drawings are painted."""
    tab, plot = user.tab, user.tab.front.plot
    x, y = plot.pixels(plot.points(tab.selection.result.front))[place]
    began = time.perf_counter()
    place = plot.viewport().mapTo(user.window, QPoint(round(x), round(y)))
    QTest.mouseMove(user.window.windowHandle(), place)
    assert tab.selection.preview
    while tab.side.is_drawing or tab.plan.is_drawing:
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    QApplication.processEvents()
    elapsed_ms = 1000 * (time.perf_counter() - began)
    spin_for(0.1)
    return elapsed_ms


def measure(example):
    user = User(example)
    tab, evaluations = user.tab, user.window.session.project.search.evaluations
    user.run(evaluations=200)  # Compiles the kernels.
    spin(lambda: not tab.cut_off.busy)
    run_s, in_run = timed(lambda: user.run(evaluations=evaluations))
    advice = {"The check for a cut-off front": timed(lambda: spin(lambda: not tab.cut_off.busy))}
    why = tab.drawer.open("Why this design")
    advice["Why this design"] = timed(lambda: until_done(why.job))
    assert why.bindings.isVisible(), why.notice.text()

    tab.drawer.handle.setChecked(False)
    tab.chosen.adjust.setChecked(True)
    edits = []
    for key in (Qt.Key.Key_Up, Qt.Key.Key_Down):
        for _ in range(EDITS // 2):
            edits.append(hand_edit_ms(user, key))
            spin_for(0.2)
    tab.chosen.adjust.setChecked(False)
    places = np.linspace(0, len(tab.selection.result.front["cost"]) - 1, 20).astype(int)
    QCursor.setPos(1, 1)  # A tooltip that opens under the real pointer would end the preview.
    spin_for(0.5)
    hovers = [hover_ms(user, place) for place in places]

    beat = tab.drawer.open("Beat my layout")
    tab.selection.select(tab.selection.study.layout.typical(), "")
    spin(lambda: not tab.selection.is_scoring)
    QTest.mouseClick(beat.use, Qt.MouseButton.LeftButton)
    advice["Beat my layout"] = timed(lambda: until_done(beat.job))
    assert tab.selection.challenge, beat.notice.text()

    print(f"{example}: a default run takes {run_s:.1f} s")
    for name, (seconds, _) in advice.items():
        print(f"  {name}: {seconds / run_s:.2f} runs (target: at most 5)")
    in_advice = np.concatenate([late for _, late in advice.values()])
    for when, late in (("the run", in_run), ("advice", in_advice)):
        print(f"  Event loop in {when}: p99 {np.percentile(late, 99):.1f} ms late (target: 16)")
    print(f"  Hand edit: median {np.median(edits):.0f} ms, slowest {max(edits):.0f} (target: 100)")
    print(f"  Preview: median {np.median(hovers):.0f} ms, slowest {max(hovers):.0f} (target: 50)")
    print(f"  Peak memory: {peak_mb():.0f} MB (target: under 800)")


def until_done(job):
    return spin(lambda: not job.running)


if __name__ == "__main__":
    if len(sys.argv) == 1:
        for name in EXAMPLES:
            subprocess.run([sys.executable, "-m", __spec__.name, name], check=True)
    else:
        with tempfile.TemporaryDirectory() as home:
            os.environ["PVDESIGNER_HOME"] = home
            measure(sys.argv[1])
            finish_workers()
