"""NREL's PySAM, which crashes if the path to it or to its weather has a letter such as “é”."""

import atexit
import shutil
import sys
import tempfile
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import pytest


@cache
def plain(path):
    """Return a file or folder under a path in ASCII: its own, or that of a copy."""
    if str(path).isascii():
        return path
    if not tempfile.gettempdir().isascii():
        pytest.skip("SAM needs TMPDIR to name a folder whose path is in ASCII")
    folder = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return (shutil.copytree if path.is_dir() else shutil.copy)(path, folder / path.name)


def sam_model(name):
    if "PySAM" not in sys.modules and (found := find_spec("PySAM")):
        package = Path(found.origin).parent
        if plain(package) != package:
            sys.path.insert(0, str(plain(package).parent))
    return pytest.importorskip(f"PySAM.{name}")
