"""Fixtures for tests of the window."""

import gc

import pytest
from PySide6.QtCore import QEvent, QLocale
from PySide6.QtWidgets import QApplication

from pvdesigner.files.project_file import read_project
from pvdesigner.gui.jobs.qt_host import QtHost
from pvdesigner.gui.jobs.worker import finish_workers
from pvdesigner.gui.shell.window import MainWindow
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.theme import theme


@pytest.fixture(autouse=True)
def _tidy_application(qapp):
    """As in the program, let no worker collect Qt objects. Leave no thread or look behind."""
    QLocale.setDefault(QLocale("en_US"))
    theme().set_mode("light")
    gc.disable()
    yield
    finish_workers()
    theme().set_scale(1.0)
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect(0)
    gc.enable()


@pytest.fixture
def open_window(qtbot):
    """Return a function that shows the window on an example or a file, on a small screen."""
    windows = []

    def open_(source="toronto", tab="layout", changes=None):
        project = read_project(source).with_values(changes or {})
        window = MainWindow(Session(project, host=QtHost()), tab)
        windows.append(window)
        window.resize(1366, 768)
        with qtbot.waitActive(window):
            window.show()
            window.activateWindow()
        return window

    yield open_
    for window in windows:
        window.documents.may_discard = window.exports.may_abandon = lambda: True
        window.close()
        window.deleteLater()
