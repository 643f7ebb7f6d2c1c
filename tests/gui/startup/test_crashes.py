import subprocess
import sys
from pathlib import Path

import pytest
from PySide6.QtWidgets import QMessageBox

from pvdesigner.files.project_file import read_project, write_project
from pvdesigner.gui.shell.autosave import orphans
from pvdesigner.gui.startup.folders import autosave_folder
from tests.gui.counting_tab import replace_every_tab
from tests.gui.driving import answer_next

Button = QMessageBox.StandardButton


@pytest.fixture
def path(tmp_path):
    write_project(read_project("toronto"), tmp_path / "field.toml")
    return tmp_path / "field.toml"


@pytest.fixture
def launch(path):
    processes = []

    def launch(moment):
        command = [sys.executable, "-m", "tests.gui.crashing_window", moment, str(path)]
        root = Path(__file__).parents[3]
        processes.append(subprocess.Popen(command, cwd=root, stdout=subprocess.PIPE, text=True))
        assert processes[-1].stdout.readline() == "now\n"
        return processes[-1]

    yield launch
    for process in processes:
        process.kill()
        process.communicate()


@pytest.mark.parametrize("moment", ["run", "save"])
def test_after_a_kill_the_file_is_whole_and_the_work_is_offered_back(
    launch, path, moment, open_window, monkeypatch
):
    saved = path.read_bytes()
    process = launch(moment)
    assert not list(orphans())
    process.kill()
    process.wait()
    assert path.read_bytes() == saved

    replace_every_tab(monkeypatch)
    window = open_window()
    answer_next(Button.Cancel)
    assert not window.documents.offer_recovery()
    asked = answer_next(Button.Open)
    assert window.documents.offer_recovery()

    assert "field.toml" in asked[0]
    assert (window.session.project.plot.depth_m, window.session.dirty) == (14, True)
    assert len(list(autosave_folder().glob("*.json"))) == 1  # A second crash loses nothing.
    assert window.documents.save()
    assert read_project(path).plot.depth_m == 14
    assert not list(autosave_folder().iterdir())
    assert list(path.parent.iterdir()) == [path]  # The killed save's draft is gone.


def test_closing_during_a_job_that_cannot_be_interrupted_exits_cleanly(launch):
    assert launch("close").wait(timeout=60) == 0
