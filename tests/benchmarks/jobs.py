"""Time each step of the four client jobs in the window, the commands and the API.

Name jobs, as in ``house`` or ``farm:10`` for ten times the area, or none for all eight. The window
does the tests' own jobs with a default search, each in a fresh process. The commands and the API
then take its project, with the tests' short search. Seconds are the processor's, with those of
child processes. "Frozen" is the longest that the window did not answer, and "unexplained" the
longest wait with no progress bar in sight.

It needs PVDESIGNER_DATA_DIR, and a display or QT_QPA_PLATFORM=offscreen.
"""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar
from pytestqt.qt_compat import qt_api
from pytestqt.qtbot import QtBot

import pvdesigner
from pvdesigner.files.project_file import read_project, write_project
from pvdesigner.gui.jobs.numerics import numerics
from pvdesigner.gui.jobs.worker import finish_workers
from pvdesigner.gui.startup.application import start_window
from tests.gui.client_jobs.user import SHORT, User
from tests.gui.layout import tab

JOBS = ("house", "supermarket", "farm", "hillside")


def processor_s():
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


@contextmanager
def timed(name, more=str):
    began, clock = processor_s(), time.perf_counter()
    yield
    seconds, waited = processor_s() - began, time.perf_counter() - clock
    print(f"  {name:36}{seconds:8.2f}{waited:8.2f}{more()}", flush=True)


class TimedUser(User):
    def __init__(self):
        window = start_window(read_project("toronto"), tab="start")
        window.showNormal()
        window.resize(1366, 768)
        qt_api.set_qt_api("pyside6")
        super().__init__(window, QtBot(None), pytest.MonkeyPatch())
        self.budget = {}
        self.wait(lambda: numerics().isFinished())
        self._restart()
        QTimer(window, interval=20, timeout=self._tick).start()

    def step(self, name):
        self._restart()
        return timed(name, self._waits)

    def click(self, widget, **where):
        self._tick()
        super().click(widget, **where)

    def _restart(self):
        self._frozen_s = self._unexplained_s = 0.0
        self._ticked, self._explained = time.thread_time(), time.process_time()
        self._actions = self.clicks + self.values

    def _tick(self):
        thread, now, actions = time.thread_time(), time.process_time(), self.clicks + self.values
        self._frozen_s, self._ticked = max(self._frozen_s, thread - self._ticked), thread
        self._unexplained_s = max(self._unexplained_s, now - self._explained)
        bars = self.window.findChildren(QProgressBar)
        if actions != self._actions or any(bar.isVisible() for bar in bars):
            self._explained, self._actions = now, actions

    def _waits(self):
        self._tick()
        return f"{self._frozen_s:8.2f}{self._unexplained_s:13.2f}"


def time_commands(name, path):
    front, best = path.with_name("front.csv"), path.with_name("best.csv")
    exports = ("--parts", "parts.csv", "--module-list", "plan.dxf")
    exports += ("--typical-year", "year.csv") if name == "farm" else ()
    kind = "proposal" if name in ("house", "supermarket") else "full"

    def command(title, *words):
        words = (sys.executable, "-m", "pvdesigner", *words)
        with timed(f"Command: {title}"):
            subprocess.run(words, cwd=path.parent, check=True, capture_output=True)

    command("optimize", "optimize", path, "-o", front)
    head, *_, last = front.read_text("utf-8-sig").splitlines()
    best.write_text(f"{head}\n{last}\n", "utf-8")
    command("evaluate, with exports", "evaluate", path, best, *exports)
    command(f"report, {kind}", "report", path, "--kind", kind, "-o", "command.pdf")


def time_api(name, path):
    with timed("API: optimize"):
        project = pvdesigner.load_project(path)
        best = pvdesigner.optimize(project).nlargest(1, "npv")
    more = ("typical_year", "sensitivity") if name == "farm" else ()
    for function in ("evaluate", "cash_flow", "parts_list", *more):
        with timed(f"API: {function}"):
            getattr(pvdesigner, function)(project, best)


def measure(name, scale, folder):
    print(f"{f'{name} × {scale}':38}     CPU   Clock  Frozen  Unexplained")
    tab.PATIENCE_MS = 600_000
    user = TimedUser()
    job = getattr(import_module(f"tests.gui.client_jobs.test_{name}"), f"{name}_job")
    job(user, Path(os.environ["PVDESIGNER_DATA_DIR"]), folder, scale)
    user.workspace.cut_off.follow(None)
    finish_workers()
    write_project(user.session.project.with_values(SHORT), path := folder / "job.toml")
    time_commands(name, path)
    time_api(name, path)


if __name__ == "__main__":
    wanted = sys.argv[1:] or [f"{name}:{scale}" for name in JOBS for scale in (1, 10)]
    if len(wanted) > 1:
        for word in wanted:
            subprocess.run([sys.executable, "-m", __spec__.name, word], check=True)
    else:
        name, _, scale = wanted[0].partition(":")
        with tempfile.TemporaryDirectory() as home:
            os.environ["PVDESIGNER_HOME"] = home
            measure(name, int(scale or 1), Path(home))
