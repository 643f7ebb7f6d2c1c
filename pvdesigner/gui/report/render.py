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


def render(subject: Document) -> bytes:
    """Return the PDF. This sets the application's look, so a window must use ``render_apart``."""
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


def render_apart(subject: Document) -> Generator[bytes | None, None, None]:
    """Yield None until the PDF is ready, and then the PDF. Closing the generator ends the work."""
    context = multiprocessing.get_context("spawn")
    (asked, ask), (answers, reply) = context.Pipe(duplex=False), context.Pipe(duplex=False)
    process = context.Process(target=_serve, args=(asked, reply), daemon=True)
    with asked, reply:  # Once only the process holds these ends, its death is noticed.
        process.start()
    try:
        # On Windows the pipes outlive a process that dies while starting, and sending would hang.
        yield from _receive(answers, process)
        ask.send(subject)
        answer = yield from _receive(answers, process)
    except (EOFError, OSError):
        raise InputError(
            "The report's process ended before it was done, and nothing was written. "
            "Close other programs to free memory, and try again."
        ) from None
    finally:
        ask.close()
        answers.close()
        process.kill()
        process.join()
    if isinstance(answer, Exception):
        raise answer
    yield answer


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
