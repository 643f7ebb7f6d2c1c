"""Keep compiled kernels in the user's cache folder, starting from those that the bundle ships."""

import contextlib
import shutil
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path

from numba.core.caching import UserWideCacheLocator

from pvdesigner.base.folders import SYSTEM, own_folder
from pvdesigner.base.version import __version__

_CONTENTS = Path(__file__).parent


@cache
def _build() -> str:
    return (_CONTENTS / "build.txt").read_text(encoding="ascii")


@cache
def _folder() -> Path:
    folder = own_folder(SYSTEM.user_cache_path) / "kernels" / f"{__version__}-{_build()}"
    if not folder.exists():
        with contextlib.suppress(OSError):  # What is missing is compiled.
            _copy_shipped(folder)
    return folder


def _copy_shipped(folder: Path) -> None:
    """The folder appears whole, since another process may look into it at any moment."""
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
        for shipped in (_CONTENTS / "kernels").glob("*/*"):
            copy = Path(scratch, "kernels", shipped.parent.name, shipped.name)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(shipped, copy)  # Its permissions may forbid writing.
        Path(scratch, "kernels").rename(folder)


class BundleLocator(UserWideCacheLocator):
    """Name the folder after the module.

    numba names it after the source file's absolute path, which in a bundle depends on the working
    directory.
    """

    def __init__(self, function: Callable, source: str) -> None:
        super().__init__(function, source)
        self._folder = _folder() / function.__module__

    def get_cache_path(self) -> str:
        return str(self._folder)

    def get_source_stamp(self) -> str:
        """A bundle has no sources, and copying it changes its files' times."""
        return _build()
