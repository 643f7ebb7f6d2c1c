"""Fixtures for every test."""

import gc
import os
import shutil
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

import pytest
from hypothesis import settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if "PYTEST_XDIST_WORKER" in os.environ:  # Only a worker's start needs it. Users do not set it.
    os.environ.pop("PYTHONIOENCODING", None)
if sys.platform == "win32" and os.environ["QT_QPA_PLATFORM"] == "offscreen":
    # There this platform finds no font of its own. Give it the one that it has on Debian.
    fonts = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    shipped = Path(find_spec("matplotlib").origin).parent / "mpl-data" / "fonts" / "ttf"
    for name in ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf"):
        shutil.copy(shipped / name, fonts.name)
    os.environ["QT_QPA_FONTDIR"] = fonts.name

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")

# Modules, tests and numba's types live to the end, so looking for garbage among them is wasted.
gc.set_threshold(50_000)


def pytest_collection_finish():
    gc.freeze()


@pytest.fixture(scope="session")
def weather_dir():
    """The folder of third-party weather files, which the repository cannot hold."""
    folder = os.environ.get("PVDESIGNER_WEATHER_DIR")
    if not folder or not Path(folder).is_dir():
        pytest.skip("PVDESIGNER_WEATHER_DIR does not name a folder of weather files")
    return Path(folder)


@pytest.fixture(scope="session")
def data_dir():
    """The folder of other third-party data: ``sites``, ``equipment``, ``measured``, ``faults``."""
    folder = os.environ.get("PVDESIGNER_DATA_DIR")
    if not folder or not Path(folder).is_dir():
        pytest.skip("PVDESIGNER_DATA_DIR does not name a folder of third-party data")
    return Path(folder)


@pytest.fixture(scope="session")
def _homes(tmp_path_factory):
    """pytest numbers a new folder by listing all before it, which is slow for thousands."""
    return tmp_path_factory.mktemp("homes")


@pytest.fixture(autouse=True)
def _private_folders(_homes, monkeypatch):
    """Keep settings, logs and autosaves out of the user's own folders."""
    monkeypatch.setenv("PVDESIGNER_HOME", tempfile.mkdtemp(dir=_homes))


@pytest.fixture
def cli(capsys):
    """Run the command line in this process, and return its status, output and errors."""
    from pvdesigner.cli.main import main

    def run(*words):
        status = main([str(word) for word in words])
        return (status, *capsys.readouterr())

    return run
