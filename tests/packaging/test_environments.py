"""When the launcher installs, and what survives a failure. pip itself is never run."""

import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import environments
import pytest
from check_versions import at_lower_bounds
from environments import ROOT, Environment, SetupError, package_name, requirements


class Rehearsal(Environment):
    """A real, empty virtual environment, whose pip gives the answers that a test lines up."""

    def __init__(self, root, wanted=("numpy",), answers=(), **options):
        super().__init__("trial", wanted, root=root, **options)
        self.answers, self.calls, self.created = list(answers), [], False

    def _create(self):
        self.created = True
        venv.create(self.folder, clear=True, symlinks=sys.platform != "win32")
        library = sysconfig.get_path("purelib", "venv", {"base": self.folder})
        Path(library, "hatchling.py").touch()

    def _pip(self, *words):
        self.calls.append(words)
        answer = self.answers.pop(0) if self.answers else True
        if answer is KeyboardInterrupt:
            raise answer
        return answer


@pytest.fixture
def root(tmp_path):
    folder = tmp_path / "Zürich 東"
    (folder / "packaging").mkdir(parents=True)
    (folder / "packaging" / "constraints.txt").write_text("numpy==2.0\npandas==3.0\n")
    return folder


def test_a_second_start_installs_nothing(root):
    assert Rehearsal(root).install()
    again = Rehearsal(root)
    assert not again.install()
    assert not again.calls


def test_the_window_and_the_tests_share_one_environment(root):
    Rehearsal(root).install()
    tests = Rehearsal(root, ["numpy", "pytest"])
    assert tests.install()
    assert not tests.created
    assert Rehearsal(root).is_ready()


def test_an_interrupted_install_starts_afresh(root):
    Rehearsal(root).install()
    with pytest.raises(KeyboardInterrupt):
        Rehearsal(root, ["pytest"], [KeyboardInterrupt]).install()
    again = Rehearsal(root)
    again.install()
    assert again.created
    assert again.is_ready()


def test_a_failed_download_leaves_the_window_working(root):
    Rehearsal(root).install()
    with pytest.raises(SetupError, match="network"):
        Rehearsal(root, ["pytest"], [False, False]).install()
    assert Rehearsal(root).is_ready()
    assert not Rehearsal(root, ["pytest"]).is_ready()


def test_a_moved_checkout_keeps_its_libraries_and_is_linked_again(root):
    Rehearsal(root).install()
    moved = Rehearsal(root.rename(root.with_name("elsewhere")))
    assert moved.install()
    assert not moved.created
    assert moved.calls[-1][-1] == str(moved.root)
    assert "--no-index" in moved.calls[-1]


def test_new_pins_are_installed(root):
    Rehearsal(root).install()
    (root / "packaging" / "constraints.txt").write_text("numpy==2.1\n")
    assert Rehearsal(root).install()


@pytest.mark.parametrize("damage", ["python", "record"])
def test_a_damaged_environment_is_made_anew(root, damage):
    first = Rehearsal(root)
    first.install()
    if damage == "python":
        shutil.rmtree(first.scripts)
    else:
        (first.folder / "installed.json").write_text('{"sta')
    again = Rehearsal(root)
    again.install()
    assert again.created


def test_pins_that_do_not_suit_the_system_are_dropped(root):
    environment = Rehearsal(root, answers=[False])
    environment.install()
    assert ["--constraint" in call for call in environment.calls[:2]] == [True, False]
    assert environment.is_ready()


def test_one_package_can_be_left_unpinned(root):
    environment = Rehearsal(root, unpinned=["pandas"])
    environment.install()
    assert (environment.folder / "constraints.txt").read_text() == "numpy==2.0"


def test_python_without_ensurepip_or_pip_names_the_package(root, monkeypatch):
    monkeypatch.setattr(environments, "_has_module", lambda name: False)
    monkeypatch.setattr(environments.system_packages, "install", lambda *_: False)
    with pytest.raises(SetupError, match=rf"python3\.{sys.version_info.minor}-venv"):
        Environment("trial", [], root=root).install()


def test_the_link_to_the_checkout_can_be_read_in_any_locale(root):
    class Linking(Rehearsal):
        def _pip(self, *words):
            library = sysconfig.get_path("purelib", "venv", {"base": self.folder})
            Path(library, "_editable_impl_pvdesigner.pth").write_text(str(root), "utf-8")
            return True

    (root / "in_checkout.py").touch()
    environment = Linking(root)
    environment.install()

    (link,) = environment.folder.rglob("*.pth")
    assert link.read_bytes().isascii()
    subprocess.run([environment.python, "-I", "-c", "import in_checkout"], check=True)


def test_the_check_of_the_lowest_versions_holds_each_library_at_its_bound(root):
    environment = Rehearsal(root, at_lower_bounds(["numpy>=1.9", "pytest"]), pinned=False)
    environment.install()
    assert {"numpy==1.9", "pytest"} <= set(environment.calls[0])
    assert not (environment.folder / "constraints.txt").read_text()


def test_every_requirement_is_pinned_to_a_plain_version():
    lines = (ROOT / "packaging" / "constraints.txt").read_text().splitlines()
    pins = dict(line.split("==") for line in lines if not line.startswith("#"))
    wanted = requirements("test", "lint", "pandapower", "bundle")
    assert {package_name(item) for item in wanted} <= set(pins)
