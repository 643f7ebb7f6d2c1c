"""A real window, in a process of its own, that edits a project and is then killed or closed."""

import sys
import threading
from pathlib import Path

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from pvdesigner.files.project_file import read_project
from pvdesigner.gui.jobs import numerics
from pvdesigner.gui.shell.window import MainWindow
from pvdesigner.gui.startup.application import create_application, run_window
from pvdesigner.gui.startup.folders import autosave_folder
from tests.gui.counting_tab import replace_every_tab


def hang():
    """Tell the test that the moment has come, and never return."""
    print("now", flush=True)
    threading.Event().wait()


def act(moment, path):
    (window,) = [w for w in QApplication.topLevelWidgets() if isinstance(w, MainWindow)]
    if moment == "close":  # Like a compilation, this job cannot be interrupted.
        window.workspace.job.start(hang)
        QTimer.singleShot(200, window.close)
        return
    window.session.edit({"plot.depth_m": 14, "search.evaluations": 10_000_000})
    if moment == "run":
        window.workspace.run()
        window.workspace.job.advanced.connect(
            lambda: any(autosave_folder().glob("*.json")) and hang()
        )
    else:
        replace = Path.replace
        Path.replace = lambda draft, target: hang() if target == path else replace(draft, target)
        window.documents.save()


if __name__ == "__main__":
    replace_every_tab(pytest.MonkeyPatch())
    numerics.LIBRARIES = ()  # Counting needs no libraries, and they take seconds.
    project_path = Path(sys.argv[2]).resolve()
    create_application()
    QTimer.singleShot(0, lambda: act(sys.argv[1], project_path))
    sys.exit(run_window(read_project(project_path), project_path))
