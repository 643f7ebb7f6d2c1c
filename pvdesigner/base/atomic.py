"""Write a file whole or not at all."""

import contextlib
import errno
import os
import re
import secrets
import shutil
import sys
from pathlib import Path
from typing import BinaryIO

from pvdesigner.base.errors import InputError

_NOT_A_BYTE = re.compile("[\ud800-\udc7f\udd00-\udfff]")
_DRAFT = re.compile(r"\.(?P<name>.{1,40})\.[0-9a-f]{8}\.tmp", re.DOTALL)
_WINDOWS = sys.platform == "win32"
_WINDOWS_FORBIDS = re.compile(r'[\x00-\x1f<>:"|?*]')
_LONGEST_NAME = 255


def as_utf8(text: str) -> bytes:
    """Encode text, which may quote a file name or an argument that the locale could not decode."""
    try:
        return text.encode("utf-8")
    except UnicodeEncodeError:
        raw = _NOT_A_BYTE.sub("\ufffd", text).encode("utf-8", "surrogateescape")
        return raw.decode("utf-8", "replace").encode("utf-8")


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Replace ``path`` with ``content`` (text as UTF-8). On failure the old file stays whole."""
    payload = as_utf8(content) if isinstance(content, str) else content
    if fault := name_fault(path):
        raise InputError(f"Cannot write {path}: {fault}. Nothing was changed. Choose another name.")
    try:
        _replace(Path(path), payload)
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror or error}. Nothing was changed. "
            + _remedy(error, path)
        ) from error


def name_fault(path: str | os.PathLike[str]) -> str:
    """Say why this system allows no file of that name, or return nothing."""
    name = Path(path).name
    if len(name) > _LONGEST_NAME:
        return f"the name is over {_LONGEST_NAME} characters long"
    if _WINDOWS and _WINDOWS_FORBIDS.search(name):
        return 'Windows allows none of < > : " | ? * in a name'
    return ""


def abandoned_drafts(folder: Path) -> list[tuple[Path, str]]:
    """Return what killed saves left in ``folder``, each with the start of its file's name."""
    try:
        matches = [_DRAFT.fullmatch(entry.name) for entry in folder.iterdir()]
    except OSError:
        return []
    return [(folder / it[0], it["name"]) for it in matches if it and _is_free(folder / it[0])]


def clear_drafts(path: Path) -> None:
    """Delete what killed saves of this file left beside it."""
    for draft, name in abandoned_drafts(path.parent):
        if name == path.name[:40]:
            with contextlib.suppress(OSError):
                draft.unlink()


def _remedy(error: OSError, path: str | os.PathLike[str]) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return "Free some space, or choose another folder."
    if error.errno in (errno.EINVAL, errno.ENAMETOOLONG):
        return "Choose a shorter or plainer name."
    if _WINDOWS and error.errno == errno.EACCES and os.path.isfile(path):  # noqa: PTH113
        return "If it is open in a spreadsheet or another program, close it there and try again."
    return "Choose another name or folder."


def _replace(path: Path, payload: bytes) -> None:
    if path.exists() and not path.is_file():  # A pipe or a device cannot be swapped.
        path.write_bytes(payload)
        return
    target = Path(os.path.realpath(path))  # Write through a link rather than over it.
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError("the file is read-only")
    clear_drafts(target)
    draft = target.with_name(f".{target.name[:40]}.{secrets.token_hex(4)}.tmp")
    try:
        with draft.open("xb") as stream:
            _lock(stream)
            stream.write(payload)
            stream.flush()
            os.fsync(stream.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            if _WINDOWS:  # It renames no file that is open.
                stream.close()
            draft.replace(target)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink(missing_ok=True)


def _lock(stream: BinaryIO) -> bool:
    """Mark a draft as in use until it is closed or its process dies. False if another has.

    Windows needs no mark, since it deletes no file that is open.
    """
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:  # Some network drives have no locks at all.
            return not isinstance(error, BlockingIOError)
    return True


def _is_free(draft: Path) -> bool:
    with contextlib.suppress(OSError):
        if draft.is_file():
            with draft.open("rb") as stream:
                return _lock(stream)
    return False
