"""How soon the window answers a click, and how soon Run shows a front.

Every time counts from the launch of a fresh process. The peer only imports the dependencies.
Run it on a display, or with QT_QPA_PLATFORM=offscreen.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from types import SimpleNamespace

DEPENDENCIES = (
    "numba, numpy, pandas, platformdirs, power_grid_model, pvlib, pydantic, "
    "pymoo.algorithms.moo.gde3, pymoo.algorithms.moo.nsga2, pyqtgraph, PySide6.QtWidgets, scipy, "
    "tomli_w, tqdm"
)
REPEATS = 11
TARGET = 0.6


def use_window(goal):
    """Start the real command, click Run once the window is drawn, and say when ``goal`` is met."""
    from pvdesigner.cli.loading import loading
    from pvdesigner.cli.main import main
    from pvdesigner.gui.startup.system_libraries import importing_qt

    with loading(), importing_qt("window"):  # As the command itself loads them.
        from PySide6.QtCore import Qt, QTimer
        from PySide6.QtTest import QTest

        from pvdesigner.gui.drawings.views import SideView
        from pvdesigner.gui.startup import application

    # No compiler in the background may outlive this process.
    sys.modules["pvdesigner.gui.jobs.preparing"] = SimpleNamespace(prepare_apart=lambda: iter(()))

    def arrive(*_):
        print(flush=True)
        os._exit(0)

    def click(window):
        QTest.qWaitForWindowExposed(window)
        window.repaint()
        assert window.findChild(SideView).drawing is not None
        job, controls = window.workspace.job, window.run_controls
        if goal == "click":
            job.state_changed.connect(arrive)
        else:
            job.advanced.connect(lambda snapshot: len(snapshot.front["cost"]) and arrive())
        QTest.mouseClick(controls.buttons[controls.run], Qt.MouseButton.LeftButton)

    def start_and_click(*arguments, start=application.start_window, **options):
        window = start(*arguments, **options)
        QTimer.singleShot(0, lambda: click(window))
        return window

    application.start_window = start_and_click
    main(["gui", "toronto"])


def seconds_to_first_line(*words, **environment):
    began = time.perf_counter()
    command = [sys.executable, *words]
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=os.environ | environment) as process:
        assert process.stdout.readline(), "the process ended early"
        return time.perf_counter() - began


def measure():
    with tempfile.TemporaryDirectory() as folder:
        # An installed program has its bytecode; a checkout may be set to write none.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = folder

        def window(goal):
            return seconds_to_first_line(
                "-m", __spec__.name, goal, PVDESIGNER_HOME=folder, NUMBA_CACHE_DIR=folder
            )

        peer = ("-c", f"import os, {DEPENDENCIES}; print(flush=True); os._exit(0)")
        pairs = [(seconds_to_first_line(*peer), window("click")) for _ in range(REPEATS)]
        # A machine's speed drifts, so take the pair of neighbours with the median ratio.
        imports, click = sorted(pairs, key=lambda pair: pair[1] / pair[0])[REPEATS // 2]
        window("front")  # Writes the remaining bytecode, so that only the kernels start cold.
        for index in Path(folder).rglob("*.nbi"):
            index.unlink()
        cold = window("front")
        warm = min(window("front") for _ in range(3))
    print(f"Importing all dependencies   {imports:5.2f} s")
    for label, seconds, note in (
        ("Window answers a click", click, f" (target: under {TARGET})"),
        ("First front, cold cache", cold, ""),
        ("First front, warm cache", warm, ""),
    ):
        print(f"{label:<28} {seconds:5.2f} s  {seconds / imports:.2f} times the imports{note}")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        use_window(sys.argv[1])
    else:
        measure()
