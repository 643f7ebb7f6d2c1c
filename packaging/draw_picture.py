"""Redraw the README's picture of the window: the warehouse example after a run.

    python packaging/draw_picture.py [FONT]

It needs the installed program and a screen of at least 1366 × 768, real or virtual. The picture in
the README has the font Inter; without a name, the system's own is used.
"""

import os
import sys
import tempfile
from pathlib import Path

from PySide6.QtGui import QFont
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from pvdesigner.files.project_file import read_project
from pvdesigner.gui.jobs.worker import finish_workers
from pvdesigner.gui.startup.application import start_window
from pvdesigner.gui.widgets.theme import theme

PICTURE = Path(__file__).parent.parent / "docs" / "images" / "layout.png"
_WINTER_AFTERNOON = (355, 15.5)


def main(font: str = "") -> None:
    application = QApplication([])
    if font:
        chosen = QFont(font)
        chosen.setPointSizeF(13 * 72 / application.primaryScreen().logicalDotsPerInch())
        application.setFont(chosen)
    window = start_window(read_project("warehouse-roof"))
    theme().set_mode("light")
    window.showNormal()
    window.resize(1366, 768)
    study = window.show_tab("layout")
    study.run()
    while study.job.running:
        QTest.qWait(100)
    study.sun.set_time(*_WINTER_AFTERNOON)
    while study.selection.is_scoring or study.plan.is_drawing or study.cut_off.busy:
        QTest.qWait(100)
    QTest.qWait(300)
    window.grab().save(str(PICTURE))
    finish_workers()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["PVDESIGNER_HOME"] = home
        main(*sys.argv[1:])
