"""How the window bears up in a run: its event loop, Stop, and its memory.

Name one or more of the parts in PARTS, or none for all. Each has a fresh process with the real
window at 1366 × 768. The event loop's peer is the same window at rest. Run it on a display, or
with QT_QPA_PLATFORM=offscreen. "repeat" reads /proc, so it needs Linux.
"""

import os
import subprocess
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtTest import QTest

from pvdesigner.files.project_file import read_project
from pvdesigner.gui.jobs import preparing
from pvdesigner.gui.jobs.worker import finish_workers
from pvdesigner.gui.startup.application import start_window
from tests.benchmarks.measure import peak_mb
from tests.gui.driving import click_tool

TICK_MS = 5
WATCH_S = 10
STOPS = 10


def resident_mb():
    pages = Path("/proc/self/statm").read_text().split()[1]
    return int(pages) * os.sysconf("SC_PAGE_SIZE") / 1e6


def spin(until):
    """Run the event loop until the condition holds. Return how late each tick was, in ms."""
    loop, ticks = QEventLoop(), [time.perf_counter()]
    timer = QTimer(singleShot=True, interval=TICK_MS, timerType=Qt.TimerType.PreciseTimer)

    def tick():
        ticks.append(time.perf_counter())
        loop.quit() if until() else timer.start()

    timer.timeout.connect(tick)
    timer.start()
    loop.exec()
    return np.array([1000 * (after - before) - TICK_MS for before, after in pairwise(ticks)])


def spin_for(seconds):
    end = time.perf_counter() + seconds
    return spin(lambda: time.perf_counter() > end)


class User:
    def __init__(self, example):
        preparing.is_prepared = lambda: True  # As after the README's command
        self.window = start_window(read_project(example))
        self.window.showNormal()
        self.window.resize(1366, 768)
        self.tab = self.window.workspace
        spin(lambda: not self.tab.selection.is_scoring)

    def click(self, name):
        click_tool(self.window, getattr(self.window.run_controls, name))

    def start(self, **search):
        self.window.session.edit({f"search.{key}": value for key, value in search.items()})
        self.click("run")

    def run(self, **search):
        self.start(**search)
        late = spin(lambda: not self.tab.job.running and not self.tab.selection.is_scoring)
        late = np.append(late, spin_for(0.1))  # The axes and the table follow a moment later.
        assert self.tab.status.startswith("Finished"), self.tab.status
        return late

    def seconds_to_stop(self):
        """Count until the search's thread has ended and the chosen design is painted."""
        began = time.perf_counter()
        self.click("stop")
        finish_workers()
        spin(lambda: not (self.tab.selection.is_scoring or self.tab.plan.is_drawing))
        self.window.repaint()
        return time.perf_counter() - began


def respond(example):
    user = User(example)
    user.run()  # Compiles the kernels.
    lates = {"at rest": spin_for(WATCH_S / 2)}
    for algorithm in ("nsga2", "gde3"):
        runs, end = [], time.perf_counter() + WATCH_S
        while time.perf_counter() < end:
            runs.append(user.run(algorithm=algorithm, seed=len(runs)))
        lates[f"in {algorithm} runs"] = np.concatenate(runs)
    stops = []
    for seed in range(STOPS):
        user.start(evaluations=1_000_000, seed=seed)
        spin(lambda: user.tab.job.latest is not None)
        spin_for(0.3)
        stops.append(user.seconds_to_stop())

    print(f"{example}:")
    for when, late in lates.items():
        median, p99, most = np.percentile(late, [50, 99, 100])
        target = "" if when == "at rest" else " (target: p99 under 16)"
        print(f"  Event loop {when}: {median:.1f} ms late, p99 {p99:.1f}, most {most:.0f}{target}")
    print(f"  Stop, slowest of {STOPS}: {max(stops):.3f} s (target: under 0.2)")
    print(f"  Peak memory: {peak_mb():.0f} MB (target: under 600)")


def replay():
    user = User("toronto")
    user.tab.front.population_action.setChecked(True)
    user.run(evaluations=1_000_000)
    slider = user.tab.front.classroom.replay
    QTest.keyClick(slider, Qt.Key.Key_Home)
    assert user.tab.selection.result.generation.number == 1
    while slider.value() < slider.maximum():
        QTest.keyClick(slider, Qt.Key.Key_Right)
        spin_for(0)
    evaluations = user.tab.selection.result.generation.evaluations
    print(
        f"{evaluations:,} evaluations, then {slider.maximum() + 1:,} generations replayed: "
        f"peak memory {peak_mb():.0f} MB (target: under 800)"
    )


def repeat():
    user, sizes = User("toronto"), []
    user.tab.front.show_best.setChecked(True)
    drawer = user.tab.drawer
    for seed in range(50):
        drawer.open(drawer.offered[seed % len(drawer.offered)].title)
        drawer.handle.setChecked(seed % 3 > 0)
        user.run(algorithm=("nsga2", "gde3")[seed % 2], seed=seed)
        spin_for(0.3)
        sizes.append(resident_mb())
    print(
        f"Memory after 5 runs {sizes[4]:.0f} MB, after 50 runs {sizes[-1]:.0f} MB: "
        f"{100 * (sizes[-1] / sizes[4] - 1):+.1f} % (target: under 10)"
    )


PARTS = {
    "toronto": lambda: respond("toronto"),
    "ground-mount": lambda: respond("ground-mount"),
    "replay": replay,
    "repeat": repeat,
}

if __name__ == "__main__":
    names = sys.argv[1:] or list(PARTS)
    if len(names) > 1:
        for name in names:
            subprocess.run([sys.executable, "-m", __spec__.name, name], check=True)
    else:
        with tempfile.TemporaryDirectory() as home:
            os.environ["PVDESIGNER_HOME"] = home
            PARTS[names[0]]()
            finish_workers()
