"""What the launcher does about missing system libraries. No package manager is run."""

import subprocess
import sys

import pytest
import system_packages

from pvdesigner.gui.startup.system_libraries import DEBIAN_PACKAGES

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="other systems need no packages")


@pytest.fixture
def system(monkeypatch):
    """Pose as a system that lacks libEGL, and return the list of commands run on it."""

    def pose(*programs, user=0, status=0):
        commands = []

        def run(command):
            commands.append(command)
            return subprocess.CompletedProcess(command, status, "", "no network")

        monkeypatch.setattr(system_packages, "_run", run)
        monkeypatch.setattr(system_packages, "_loads", lambda name: name != "libEGL.so.1")
        monkeypatch.setattr(system_packages, "_has_font", lambda: True)
        monkeypatch.setattr("shutil.which", lambda name: name if name in programs else None)
        monkeypatch.setattr("os.geteuid", lambda: user)
        return commands

    return pose


def test_root_installs_only_what_is_missing(system):
    commands = system("apt-get", "xauth")
    assert system_packages.provide("xvfb-run", "xauth")
    assert commands == [
        ["apt-get", "update"],
        ["apt-get", "install", "-y", "--no-install-recommends", "libegl1", "xvfb"],
    ]


@pytest.mark.parametrize(
    ("manager", "advice"),
    [
        ("apt-get", "sudo apt-get install -y --no-install-recommends libegl1\n"),
        ("dnf", "sudo dnf install -y 'libEGL.so.1()(64bit)'\n"),
        ("pacman", "libEGL.so.1"),
    ],
)
def test_other_users_are_given_the_command(system, capsys, manager, advice):
    commands = system(manager, user=1000)
    assert not system_packages.provide()
    assert not commands
    assert advice in capsys.readouterr().err


def test_a_failed_install_gives_its_reason_and_the_command(system, capsys):
    system("apt-get", status=100)
    assert not system_packages.provide()
    errors = capsys.readouterr().err
    assert "no network" in errors
    assert "sudo apt-get install" in errors


def test_the_launcher_and_the_window_name_the_same_packages():
    assert set(system_packages.QT_LIBRARIES.values()) == set(DEBIAN_PACKAGES.split())
