"""Where the program keeps what is not a project."""

import os
from pathlib import Path

from platformdirs import PlatformDirs

SYSTEM = PlatformDirs("pvdesigner", appauthor=False)


def own_folder(usual: Path) -> Path:
    """Return one of the system's folders, unless ``PVDESIGNER_HOME`` names one for everything."""
    return Path(os.environ.get("PVDESIGNER_HOME") or usual)
