"""What the Help menu shows."""

import platform

from PySide6.QtCore import Qt, qVersion
from PySide6.QtGui import QFontDatabase, QTextCursor
from PySide6.QtWidgets import QDialog, QMessageBox, QPlainTextEdit, QVBoxLayout, QWidget

from pvdesigner.base.version import __version__
from pvdesigner.gui.startup.folders import log_path
from pvdesigner.gui.widgets.dialogs import message_box
from pvdesigner.gui.widgets.text import plain_label

_LOG_CHARACTERS = 200_000


def show_manual(window: QWidget, page: str) -> None:
    from pvdesigner.gui.shell.manual import Manual  # Not at the top, to keep the start quick.

    manual = window.findChild(Manual) or Manual(window)
    manual.show_page(page)
    manual.show()
    manual.raise_()
    manual.activateWindow()


def show_log(window: QWidget) -> None:
    try:
        text = log_path().read_text(encoding="utf-8", errors="replace")[-_LOG_CHARACTERS:]
    except OSError as error:
        text = f"The log cannot be read: {error.strerror}."
    dialog = QDialog(window)
    dialog.setWindowTitle("Log")
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.resize(860, 500)
    place = plain_label(str(log_path()))
    place.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    view = QPlainTextEdit(text, readOnly=True)
    view.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
    view.moveCursor(QTextCursor.MoveOperation.End)
    column = QVBoxLayout(dialog)
    column.addWidget(place)
    column.addWidget(view)
    dialog.show()


def show_about(window: QWidget) -> None:
    text = (
        f"pvdesigner {__version__}\n\n"
        "Lay out a solar field: the whole trade-off between energy and cost. "
        "It works offline and sends nothing anywhere.\n\n"
        "Built with Qt for Python, pyqtgraph, pvlib, pymoo, numba and power-grid-model. "
        "The manual credits the method and the data behind each study.\n\n"
        f"Python {platform.python_version()}, Qt {qVersion()}"
    )
    box = message_box(window, "About pvdesigner", text, QMessageBox.Icon.NoIcon)
    box.setIconPixmap(window.windowIcon().pixmap(64))
    box.open()
