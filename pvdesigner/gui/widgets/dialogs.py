"""Ask for files, save them safely, and say what went wrong."""

import os
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from pvdesigner.base.atomic import write_atomically
from pvdesigner.base.errors import InputError
from pvdesigner.base.tables import table_content
from pvdesigner.gui.startup.folders import settings
from pvdesigner.gui.widgets.text import uses_decimal_comma

# Unlike Path, os.path does not raise for an impossible name.
# ruff: noqa: PTH110, PTH112

CSV_POINT = "CSV with commas and decimal points (*.csv)"
CSV_COMMA = "CSV with semicolons and decimal commas (*.csv)"
WORKBOOK = "Excel workbook (*.xlsx)"
# Saving starts beside the last project or result, not among the weather files that were read.
_LAST, _WORK = "last_folder", "work_folder"


def message_box(
    parent: QWidget | None, title: str, text: str, icon: QMessageBox.Icon
) -> QMessageBox:
    """Return a box that shows ``text`` literally and is deleted once closed."""
    box = QMessageBox(icon, title, "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.finished.connect(box.deleteLater)
    return box


def show_error(parent: QWidget | None, title: str, text: str) -> None:
    """Show a message without waiting for it to be read."""
    message_box(parent, title, text, QMessageBox.Icon.Warning).open()


def ask_open_path(parent: QWidget, title: str, filter: str) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, title, str(_folder(_LAST)), filter)
    if not name:
        return None
    path = Path(name)
    return _remember(path, _LAST, _WORK) if path.suffix == ".toml" else _remember(path, _LAST)


def ask_open_paths(parent: QWidget, title: str, filter: str) -> list[Path]:
    names, _ = QFileDialog.getOpenFileNames(parent, title, str(_folder(_LAST)), filter)
    return [_remember(Path(name), _LAST) for name in names]


def ask_save_path(parent: QWidget, title: str, name: str | Path, filter: str) -> Path | None:
    """Ask where to save. A ``name`` in words becomes a file name in the folder last worked in."""
    return _ask_save(parent, title, name, [filter])[0]


def save_file(parent: QWidget, path: Path, render: Callable[[], str | bytes]) -> Path | None:
    """Write a file whole and return its path, or say why not."""
    try:
        write_atomically(path, render())
    except InputError as error:
        show_error(parent, "Not saved", str(error))
        return None
    return path


def ask_table_path(parent: QWidget, name: str) -> tuple[Path | None, bool]:
    """Ask where to save a table. Also return whether a CSV file should have decimal commas."""
    decimal_comma = bool(settings().value("decimal_comma_csv", uses_decimal_comma(), bool))
    filters = [CSV_COMMA, CSV_POINT] if decimal_comma else [CSV_POINT, CSV_COMMA]
    path, chosen = _ask_save(parent, "Export table", name, [*filters, WORKBOOK])
    if chosen in filters:
        decimal_comma = chosen == CSV_COMMA
        settings().setValue("decimal_comma_csv", decimal_comma)
    return path, decimal_comma


def save_table(parent: QWidget, name: str, columns: Mapping[str, Any]) -> Path | None:
    """Export named columns as a workbook or as CSV in either dialect, as the user chooses."""
    path, decimal_comma = ask_table_path(parent, name)
    if path is None:
        return None
    return save_file(
        parent, path, lambda: table_content(path, columns, decimal_comma=decimal_comma)
    )


def _ask_save(
    parent: QWidget, title: str, name: str | Path, filters: list[str]
) -> tuple[Path | None, str]:
    if isinstance(name, str):
        name = _folder(_WORK) / re.sub(r'[\x00-\x1f<>:"/\\|?*]+', " ", name)[-120:].strip()
    answer, chosen = QFileDialog.getSaveFileName(parent, title, str(name), ";;".join(filters))
    if not answer:
        return None, ""
    path = Path(answer)
    # Some dialogs leave the offered ending in place when another kind of file is chosen.
    if not path.suffix or (chosen == WORKBOOK and path.suffix.lower() == ".csv"):
        path = path.with_suffix(".xlsx" if chosen == WORKBOOK else name.suffix)
        if os.path.exists(path) and not _may_replace(
            parent, path
        ):  # The dialog asked about another name.
            return None, ""
    return _remember(path, _LAST, _WORK), chosen


def _may_replace(parent: QWidget, path: Path) -> bool:
    text = f"{path.name} already exists. Replace it?"
    box = message_box(parent, "Replace file", text, QMessageBox.Icon.Question)
    box.setStandardButtons(QMessageBox.StandardButton.Yes | QMessageBox.StandardButton.No)
    box.setDefaultButton(QMessageBox.StandardButton.No)
    return box.exec() == QMessageBox.StandardButton.Yes


def _folder(key: str) -> Path:
    folder = Path(str(settings().value(key, str(Path.home()))))
    return folder if os.path.isdir(folder) else Path.home()


def _remember(path: Path, *keys: str) -> Path:
    for key in keys:
        settings().setValue(key, str(path.parent))
    return path
