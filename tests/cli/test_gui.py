import os
import subprocess
import sys

import pytest

linux = pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")


@pytest.fixture
def no_display(monkeypatch):
    for name in ("QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)


@linux
def test_without_a_display_the_toronto_search_runs_in_the_terminal(cli, no_display):
    status, output, errors = cli("--set", "search.evaluations=200")
    assert (status, "no display" in errors) == (0, True)
    assert output == cli("optimize", "toronto", "--evaluations", 200)[1]


@linux
def test_without_a_display_another_project_is_refused(cli, no_display):
    status, output, errors = cli("gui", "flat-roof")
    assert (status, output) == (2, "")
    assert "pvdesigner optimize flat-roof" in errors


def test_missing_system_library_is_named_with_the_command(cli, monkeypatch):
    class Unloadable:
        def find_spec(self, name, *_):
            if name == "pvdesigner.gui.startup.application":
                raise ImportError("libEGL.so.1: cannot open shared object file")

    monkeypatch.delitem(sys.modules, "pvdesigner.gui.startup.application", raising=False)
    monkeypatch.setattr(sys, "meta_path", [Unloadable(), *sys.meta_path])
    status, _, errors = cli("gui")
    assert status == 2
    assert "libEGL.so.1" in errors
    assert "apt-get install" in errors


@pytest.mark.skipif(sys.platform == "win32", reason="Qt shows a dialog of its own there")
def test_unusable_platform_gives_one_message_and_no_abort():
    result = subprocess.run(
        [sys.executable, "-m", "pvdesigner"],
        env=os.environ | {"QT_QPA_PLATFORM": "nonesuch"},
        capture_output=True,
        text=True,
    )
    assert result.returncode == 2
    (line,) = result.stderr.splitlines()
    assert "QT_QPA_PLATFORM=nonesuch" in line
