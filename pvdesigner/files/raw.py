"""A file's bytes, for the readers that tell formats by their content."""

import os
from pathlib import Path

from pvdesigner.base.errors import InputError
from pvdesigner.base.tables import TextFile


def first_bytes(path: str | os.PathLike[str], count: int) -> bytes:
    """Return nothing for a pipe or an unreadable file, which ``open_text`` then deals with."""
    if not os.path.isfile(path):  # noqa: PTH113  Unlike Path.is_file, it never raises.
        return b""
    try:
        with Path(path).open("rb") as stream:
            return stream.read(min(count, os.fstat(stream.fileno()).st_size))
    except OSError:
        return b""


def all_bytes(path: str | os.PathLike[str], limit: int) -> bytes:
    if len(content := first_bytes(path, limit + 1)) > limit:
        raise InputError(
            f"{Path(path).name} is larger than the limit of {limit // 10**6} MB. Export only the "
            "site and what lies around it."
        )
    return content


def beside(path: str | os.PathLike[str], suffix: str, limit: int) -> bytes | None:
    """Return the file of the same name with another ending, such as a .prj, if there is one."""
    siblings = (Path(path).with_suffix(ending) for ending in (suffix, suffix.upper()))
    return next(filter(None, (all_bytes(sibling, limit) for sibling in siblings)), None)


def opening(file: TextFile) -> str:
    """Return the start of a file, with plain newlines however it was saved."""
    return "\n".join(file.text[:4096].splitlines()).lstrip()
