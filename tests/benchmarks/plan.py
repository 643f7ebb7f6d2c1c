"""How the window bears up on a site of 80 ha: its event loop, the plan editor and the exports.

The event loop's peer is the same window at rest. The exports' peer is a run of ``flat-roof``.
"""

import os
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

import pvdesigner
from pvdesigner.files.module_lists import module_list
from pvdesigner.files.project_file import write_project
from pvdesigner.gui.jobs.worker import finish_workers
from pvdesigner.gui.plan.editor import items, tools
from tests.benchmarks.measure import cpu_s, peak_mb
from tests.benchmarks.sites import eighty_hectares, on
from tests.benchmarks.window import User, spin, spin_for


def main(folder):
    write_project(on("ground-mount", eighty_hectares()), folder / "large.toml")
    user = User(folder / "large.toml")
    tab = user.tab

    def until_drawn():
        return spin(lambda: not (tab.plan.is_drawing or tab.selection.is_scoring))

    until_drawn()
    lates = {"at rest": spin_for(2), "in a run": np.r_[user.run(evaluations=2000), until_drawn()]}
    editor = tab.edit_plan()
    canvas = editor.canvas
    until_drawn()
    changes = items.with_fields(canvas.plot, items.PlanItem("obstacles", 0), {"height_m": 20})
    edit_s = cpu_s(partial(editor.edit, changes))
    lates["after an edit"] = np.r_[spin_for(0.1), until_drawn()]
    for when, late in lates.items():
        median, p99, most = np.percentile(late, [50, 99, 100])
        print(f"Event loop {when}: {median:.1f} ms late, p99 {p99:.1f}, most {most:.0f}")

    def move_pointer():
        for x in range(100):
            QTest.mouseMove(canvas, QPoint(300 + x, 200))
            canvas.repaint()

    modules, paint_s = canvas.drawing.modules, cpu_s(canvas.repaint)
    editor.choose(tools.HOLE)
    print(
        f"{len(modules):,} modules: an edit {1000 * edit_s:.0f} ms, painting the plan "
        f"{1000 * paint_s:.0f} ms, a move while drawing {10 * cpu_s(move_pointer):.1f} ms"
    )
    peer_s = min(cpu_s(partial(pvdesigner.optimize, "flat-roof")) for _ in range(2))
    for suffix in ("csv", "dxf", "geojson", "kml"):
        chosen = tab.selection.study, tab.selection.design
        own_s = cpu_s(partial(module_list, Path(f"a.{suffix}"), *chosen))
        print(f"Export as {suffix}: {own_s / peer_s:.1f} runs of flat-roof ({own_s:.1f} s)")
    print(f"Peak memory: {peak_mb():.0f} MB (target: under 2,000)")
    finish_workers()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["PVDESIGNER_HOME"] = home
        main(Path(home))
