"""Start the application, keep it responsive, and end it cleanly."""

import gc
import logging
import multiprocessing
import os
import signal
import sys
from collections.abc import Iterator
from functools import partial
from importlib import import_module
from pathlib import Path

from PySide6.QtCore import QObject, QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from pvdesigner.base.assets import asset
from pvdesigner.base.version import __version__
from pvdesigner.gui.jobs.numerics import numerics
from pvdesigner.gui.jobs.qt_host import QtHost
from pvdesigner.gui.jobs.worker import Background, Job, finish_workers
from pvdesigner.gui.shell.tabs import TABS, tab_for
from pvdesigner.gui.shell.window import MainWindow
from pvdesigner.gui.startup.faults import FaultReporter, start_log
from pvdesigner.gui.startup.folders import settings
from pvdesigner.gui.startup.platform_check import explain_platform_failure
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.theme import theme
from pvdesigner.project.model import Project

logger = logging.getLogger(__name__)

# Each call from Qt into Python may wait this long for a busy worker, and a repaint makes hundreds.
_SWITCH_INTERVAL_S = 0.0001
_EXIT_WAIT_S = 1.5


def create_application() -> QApplication:
    """Return the themed application, creating it if need be."""
    application = QApplication.instance()
    if not isinstance(application, QApplication):
        with explain_platform_failure():
            application = QApplication(["pvdesigner"])
    application.setApplicationVersion(__version__)
    application.setDesktopFileName("pvdesigner")
    application.setWindowIcon(QIcon(str(asset("resources", "icon.svg"))))
    theme().set_mode(str(settings().value("theme", "system")))
    return application


def start_window(
    project: Project, path: Path | None = None, tab: str = "", *, dirty: bool = False
) -> MainWindow:
    """Set the process up for the window and show it. The caller runs the event loop.

    ``tab`` is a study or ``start``. Without it, an example opens in its own study.
    """
    gc.disable()
    sys.setswitchinterval(_SWITCH_INTERVAL_S)
    start_log()
    logger.info("pvdesigner %s started", __version__)
    create_application()
    numerics().hold()
    window = MainWindow(Session(project, path, dirty=dirty, host=QtHost()))
    if tab == "start":
        window.show_start_page()
    if tab not in TABS:
        tab = "layout" if path else tab_for(project)
    FaultReporter(window)
    _Collector(window)
    numerics().load_after_first_paint(window)
    numerics().when_ready(partial(_settle_in, window, tab))
    window.show_as_last_time()
    return window


def run_window(
    project: Project, path: Path | None = None, tab: str = "", *, dirty: bool = False
) -> int:
    """Show the window until it is closed, and return the exit status."""
    window = start_window(project, path, tab, dirty=dirty)
    numerics().when_ready(partial(prepare_kernels, window))
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda caught, _: _interrupt(window, caught))
    status = QApplication.exec()
    if not finish_workers(_EXIT_WAIT_S):
        # A compilation cannot be interrupted, and Python cannot shut down beneath one.
        for child in multiprocessing.active_children():
            child.terminate()
        logging.shutdown()
        os._exit(status)
    return status


def prepare_kernels(window: MainWindow) -> Job:
    """Compile what the installation has not, and show the progress in the status line."""

    def progress() -> Iterator[float]:
        return import_module("pvdesigner.gui.jobs.preparing").prepare_apart()

    job, say = Job(window), window.run_controls.say_meanwhile
    job.advanced.connect(lambda share: say(f"Preparing the calculations, {100 * share:.0f} %"))
    job.ended.connect(lambda: say(""))
    job.start(progress)
    return job


def _interrupt(window: MainWindow, number: int) -> None:
    """Leave without a question. Unsaved work is offered back at the next start."""
    window.documents.autosave.flush()
    QApplication.exit(128 + number)


def _settle_in(window: MainWindow, tab: str) -> None:
    Background(window).request(partial(import_module, "pvdesigner.studies.layout.search.evolution"))
    if not window.documents.offer_recovery():
        # Only now, since the other tabs take seconds to import, and not if the user has chosen one.
        if window.tabs.name == "layout" != tab:
            window.show_tab(tab)
        window.weather_notice.locate_missing_file()


class _Collector(QObject):
    """Collect garbage on the GUI thread alone, since Qt objects must not die in a worker.

    Its tick also lets Python see a Ctrl+C while the window is idle.
    """

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._modules = 0
        timer = QTimer(self, interval=100)
        timer.timeout.connect(self._collect)
        timer.start()

    def _collect(self) -> None:
        if len(sys.modules) != self._modules:
            # What an import makes lives for ever, and scanning it would stall the window.
            self._modules = len(sys.modules)
            gc.freeze()
        counts, limits = gc.get_count(), gc.get_threshold()
        due = [age for age in range(3) if counts[age] > limits[age]]
        if due:
            gc.collect(due[-1])
