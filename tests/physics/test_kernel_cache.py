"""Kernels in a copy of the package, each time run by a new process."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import pvdesigner

# This kernel clips three turned rows to a plot, with a helper that stands in another file.
ROWS = """
from pvdesigner.physics.geometry.placing.stagger import clipped_rows as kernel
block = [np.array([value]) for value in (3.0, 4.0, 2.0, 1.0, 0.0)]
result = kernel(*block, 30.0, 10.5, 1.0)[0][0]
"""
# This one multiplies, and compiles quickly.
PRODUCT = """
from pvdesigner.physics.irradiance.ground_view import _fitted as kernel
result = kernel(np.array([[5.0]]), np.array([[6.0]]))[0, 0]
"""


@pytest.fixture
def physics(tmp_path):
    ignored = shutil.ignore_patterns("__pycache__", "gui")
    shutil.copytree(Path(pvdesigner.__file__).parent, tmp_path / "pvdesigner", ignore=ignored)
    return tmp_path / "pvdesigner" / "physics"


def run(script, folder):
    environment = {key: it for key, it in os.environ.items() if not key.startswith("NUMBA_")}
    ending = "print(result, sum(kernel.stats.cache_hits.values()))"
    done = subprocess.run(
        [sys.executable, "-c", f"import numpy as np{script}{ending}"],
        cwd=folder,
        env=environment | {"PYTHONPATH": str(folder)},
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr) == (0, "")
    result, hits = done.stdout.split()
    return round(float(result)), "cached" if int(hits) else "compiled"


def test_an_edit_of_a_kernels_helper_shows_without_clearing_anything(physics, tmp_path):
    assert [run(ROWS, tmp_path), run(ROWS, tmp_path)] == [(30, "compiled"), (30, "cached")]
    helper = physics / "geometry" / "rectangle.py"
    helper.write_text(
        helper.read_text("utf-8").replace("+ _SLACK) * module_m", "- 2) * module_m"), "utf-8"
    )

    assert run(ROWS, tmp_path) == (24, "compiled")


def test_a_damaged_cache_is_rebuilt_and_one_that_cannot_be_written_is_skipped(physics, tmp_path):
    assert run(PRODUCT, tmp_path) == (30, "compiled")
    index, code = (next(physics.rglob(f"*.{ending}")) for ending in ("nbi", "nbc"))

    index.write_bytes(index.read_bytes()[:100])
    assert run(PRODUCT, tmp_path) == (30, "compiled")
    whole = code.read_bytes()
    code.write_bytes(whole[: len(whole) // 2] + bytes(64) + whole[len(whole) // 2 + 64 :])
    assert [run(PRODUCT, tmp_path), run(PRODUCT, tmp_path)] == [(30, "compiled"), (30, "cached")]

    for path in (index, code):
        path.unlink()
        path.mkdir()
    assert run(PRODUCT, tmp_path) == (30, "compiled")
