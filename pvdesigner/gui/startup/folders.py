"""Where the window keeps its settings, log and autosaves."""

import os
from pathlib import Path

from platformdirs import PlatformDirs
from PySide6.QtCore import QSettings

_SYSTEM = PlatformDirs("pvdesigner", appauthor=False)


def _folder(usual: Path) -> Path:
    return Path(os.environ.get("PVDESIGNER_HOME") or usual)


def settings() -> QSettings:
    path = _folder(_SYSTEM.user_config_path) / "settings.ini"
    return QSettings(str(path), QSettings.Format.IniFormat)


def log_path() -> Path:
    return _folder(_SYSTEM.user_log_path) / "pvdesigner.log"


def autosave_folder() -> Path:
    return _folder(_SYSTEM.user_state_path) / "autosave"


def worksheets_folder() -> Path:
    return _folder(_SYSTEM.user_state_path) / "worksheets"
