"""Say why Qt cannot open a window, where it would otherwise abort."""

import contextlib
import ctypes
import os
import sys
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import QLibraryInfo, QMessageLogContext, QtMsgType, qInstallMessageHandler

from pvdesigner.gui.startup.system_libraries import missing_library_message


@contextlib.contextmanager
def explain_platform_failure() -> Iterator[None]:
    """Surround the creation of the application. If it fails, print one message and exit with 2."""

    def handle(kind: QtMsgType, context: QMessageLogContext, message: str) -> None:
        if kind == QtMsgType.QtFatalMsg:  # Qt aborts as soon as this returns.
            print(f"pvdesigner: {_diagnosis()}", file=sys.stderr, flush=True)
            os._exit(2)

    previous = qInstallMessageHandler(handle)
    try:
        yield
    finally:
        qInstallMessageHandler(previous)


def _diagnosis() -> str:
    platform = os.environ.get("QT_QPA_PLATFORM", "")
    if sys.platform == "linux" and platform in ("", "xcb"):
        # Qt blames libxcb-cursor whichever library is missing. The loader names the right one.
        plugins = Path(QLibraryInfo.path(QLibraryInfo.LibraryPath.PluginsPath))
        try:
            ctypes.CDLL(str(plugins / "platforms" / "libqxcb.so"))
        except OSError as error:
            return missing_library_message(error)
    names = ("QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY")
    state = ", ".join(f"{name}={os.environ[name]}" for name in names if os.environ.get(name))
    return (
        f"cannot open a window on this display ({state or 'none is set'}). Start it from a "
        "desktop session, or use the commands in “pvdesigner --help”."
    )
