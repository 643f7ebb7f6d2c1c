"""Where the window keeps its settings, log and autosaves."""

from pathlib import Path

from PySide6.QtCore import QSettings

from pvdesigner.base.folders import SYSTEM, own_folder


def settings() -> QSettings:
    path = own_folder(SYSTEM.user_config_path) / "settings.ini"
    return QSettings(str(path), QSettings.Format.IniFormat)


def log_path() -> Path:
    return own_folder(SYSTEM.user_log_path) / "pvdesigner.log"


def autosave_folder() -> Path:
    return own_folder(SYSTEM.user_state_path) / "autosave"


def worksheets_folder() -> Path:
    return own_folder(SYSTEM.user_state_path) / "worksheets"
