"""Draw a report with no window, in this process or in one of its own.

Charts are widgets that take their colours from the application. A report that is drawn apart
from the window is always light, reads the same in every locale, and never holds the window up.
"""

import multiprocessing
import os
import signal
import sys
import traceback
import warnings
from collections.abc import Generator
from importlib import import_module
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Any

from PySide6.QtCore import QLocale
from PySide6.QtGui import QFont, QFontDatabase
from PySide6.QtWidgets import QApplication

from pvdesigner.base.errors import InputError
from pvdesigner.gui.startup.platform_check import explain_platform_failure
from pvdesigner.gui.state.document import Document
from pvdesigner.gui.widgets.theme import theme

_POLL_S = 0.1
_ALWAYS_NEEDED = ("numba", "pvlib", "pvdesigner.gui.report.document")


def render(subject: Document) -> bytes:
    """Return the PDF. This sets the application's look, so a window must use a ``Renderer``."""
    if QApplication.instance() is None:
        _start_application()
    if not QFontDatabase.families():
        raise InputError(
            "The report needs a font, and this system has none. On Debian or Ubuntu, run: "
            "sudo apt-get install fonts-dejavu-core"
        )
    QLocale.setDefault(QLocale("en_US"))
    theme().set_mode("light")
    return subject.compose()


class Renderer:
    """A process that draws one report. It loads its code while the user names the file.

    One that is dropped ends by itself.
    """

    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        asked, self._ask = context.Pipe(duplex=False)
        self._answers, reply = context.Pipe(duplex=False)
        self._process = context.Process(target=_serve, args=(asked, reply), daemon=True)
        with asked, reply:  # Once only the process holds these ends, its death is noticed.
            self._process.start()

    def draw(self, subject: Document) -> Generator[bytes | None, None, None]:
        """Yield None until the PDF is ready, and then the PDF."""
        try:
            # On Windows the pipes outlive a process that dies early, and sending would hang.
            yield from _receive(self._answers, self._process)
            self._ask.send(subject)
            answer = yield from _receive(self._answers, self._process)
        except (EOFError, OSError):
            raise InputError(
                "The report's process ended before it was done, and nothing was written. "
                "Close other programs to free memory, and try again."
            ) from None
        if isinstance(answer, Exception):
            raise answer
        yield answer

    def close(self) -> None:
        self._ask.close()
        self._answers.close()
        self._process.kill()
        self._process.join()


def _receive(answers: Connection, process: BaseProcess) -> Generator[None, None, Any]:
    while not wait([answers, process.sentinel], _POLL_S):
        yield None
    if not answers.poll():
        raise EOFError
    return answers.recv()


def _serve(asked: Connection, reply: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to handle.
    answer: bytes | Exception
    try:
        for name in _ALWAYS_NEEDED:
            import_module(name)
        reply.send("started")
        answer = render(asked.recv())
    except InputError as error:
        answer = InputError(str(error))
    except Exception as error:  # The parent logs it.
        answer = RuntimeError(f"{type(error).__name__}: {error}")
        answer.add_note(traceback.format_exc())
    try:
        reply.send(answer)
    finally:
        os._exit(0)


def _start_application() -> None:
    # With PySide 6.8, pyqtgraph's tidying at exit prints this for each chart. Nothing is amiss.
    warnings.filterwarnings("ignore", "Failed to disconnect", RuntimeWarning, "pyqtgraph")
    words = ["pvdesigner"]
    # Windows and macOS always have a display, and their offscreen platform finds no fonts.
    if sys.platform in ("win32", "darwin"):
        os.environ.pop("QT_QPA_PLATFORM", None)
    else:
        words += ["-platform", "offscreen"]
    for name in ("QT_QPA_PLATFORMTHEME", "QT_SCALE_FACTOR", "QT_FONT_DPI"):  # A screen's concerns.
        os.environ.pop(name, None)
    with explain_platform_failure():
        application = QApplication(words)
    font = application.font()
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    application.setFont(font)
