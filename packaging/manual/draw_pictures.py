"""Redraw the manual's pictures, all of them or those that are named.

    python packaging/manual/draw_pictures.py [NAME ...]

It needs the installed program and a screen of at least 1366 × 768, real or virtual. The pictures
use the font Inter if it is installed.
"""

import gc
import io
import os
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PIL import Image, ImageQt
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QApplication, QWidget
from row_geometry import draw_row_geometry

from pvdesigner.base.assets import asset
from pvdesigner.files.project_file import read_project
from pvdesigner.gui.jobs.qt_host import QtHost
from pvdesigner.gui.jobs.worker import finish_workers
from pvdesigner.gui.shell.window import MainWindow
from pvdesigner.gui.startup.application import create_application
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.theme import theme
from pvdesigner.studies.layout.study import checked

FOLDER = Path(__file__).parents[2] / "docs" / "images"
_WINTER_AFTERNOON = (355, 15.5)
_SPRING_AFTERNOON = (80, 16)
_OFFER = {"pitch_m": 9, "height_m": 4.58, "tilt_deg": 30, "azimuth_deg": 180, "clearance_m": 0.8}
_OFFER |= {"rows": 30, "dc_ac_ratio": 1.1, "alternative": "base"}


def _pause(milliseconds: int) -> None:
    """Let the window and its workers go on. QTest's own wait would keep the workers from Python."""
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def _wait(is_busy: Callable[[], object]) -> None:
    _pause(500)
    while is_busy():
        _pause(100)


def _settle(window: MainWindow) -> None:
    study = window.workspace
    _wait(lambda: study.selection.is_scoring or study.plan.is_drawing or study.cut_off.busy)
    _pause(3000)  # For the pages and views that fill themselves.


def _run(window: MainWindow, example: str, step: str) -> None:
    window.session.start_over(read_project(example))
    study = window.workspace
    study.form.step(step).heading.click()
    study.run()
    _wait(lambda: study.job.running)
    study.sun.set_time(*_WINTER_AFTERNOON)


def _lesson(window: MainWindow, question: int) -> None:
    window.lessons.open_file(asset("resources", "lessons", "6-optimisation.toml"))
    window.lessons.turn(question)
    _wait(lambda: not window.workspace.selection.result)


def layout(window: MainWindow) -> QWidget:
    _run(window, "warehouse-roof", "Search")
    return window


def house(window: MainWindow) -> QWidget:
    _run(window, "house", "Use and prices")
    window.workspace.parts.views.open("3-D")
    window.workspace.sun.set_time(*_SPRING_AFTERNOON)
    return window


def flat_roof(window: MainWindow) -> QWidget:
    _run(window, "warehouse-roof", "Area")
    window.workspace.edit_plan()
    return window


def farm(window: MainWindow) -> QWidget:
    _run(window, "solar-farm", "Costs")
    window.workspace.drawer.open("What if")
    return window


def hillside(window: MainWindow) -> QWidget:
    _run(window, "hillside", "Limits")
    window.workspace.parts.views.open("3-D")
    return window


def offer(window: MainWindow) -> QWidget:
    _run(window, "hillside", "Limits")
    study = window.workspace
    study.selection.select(checked(study.selection.problem, _OFFER), "")
    page = study.drawer.open("Beat my layout")
    page.use.click()
    _wait(lambda: page.job.running)
    return window


def phase(window: MainWindow, question: int, title: str) -> QWidget:
    _lesson(window, question)
    parts = window.workspace.parts
    while not (parts.inside and parts.inside.title.text().endswith(title)):
        window.workspace.step()
        _pause(1000)
    return parts.inside


def teaching(window: MainWindow) -> QWidget:
    window.lessons.open_file(asset("resources", "lessons", "1-shading.toml"))
    window.menus.present.trigger()
    window.resize(1366, 768)
    return window


SCENES: dict[str, Callable[[MainWindow], QWidget]] = {
    "layout": layout,
    "house": house,
    "flat-roof": flat_roof,
    "farm": farm,
    "hillside": hillside,
    "offer": offer,
    "teaching": teaching,
    "nsga2-offspring": partial(phase, question=6, title="Scoring"),
    "gde3-donor": partial(phase, question=10, title="Adding a difference"),
}


def _photograph(scene: Callable[[MainWindow], QWidget]) -> Image.Image:
    window = MainWindow(Session(read_project("toronto"), host=QtHost()), "layout")
    window.resize(1366, 768)
    window.show()
    subject = scene(window)
    _settle(window)
    picture = ImageQt.fromqpixmap(subject.grab())
    window.documents.may_discard = lambda: True
    window.close()
    finish_workers()
    return picture


def main(names: list[str]) -> None:
    gc.disable()  # As in the program, no worker may collect Qt's objects.
    application = QApplication([])
    font = QFont("Inter")
    font.setPointSizeF(13 * 72 / QApplication.primaryScreen().logicalDotsPerInch())
    application.setFont(font)
    create_application()
    theme().set_mode("light")
    for name in names or [*SCENES, "row-geometry"]:
        if name in SCENES:
            picture = _photograph(SCENES[name])
        else:
            picture = Image.open(io.BytesIO(draw_row_geometry()))
        few_colours = picture.convert("RGB").quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=2)
        few_colours.save(FOLDER / f"{name}.png", optimize=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["PVDESIGNER_HOME"] = home
        main(sys.argv[1:])
