"""Read the members of a zip archive, without unpacking more than a limit."""

import io
import posixpath
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from pvdesigner.base.errors import InputError

ZIP_SIGNATURE = b"PK\x03\x04"
MAX_UNPACKED_BYTES = 50_000_000


class Archive:
    """Names are matched whatever their case, as on the systems that make most archives."""

    def __init__(self, name: str, content: bytes) -> None:
        self.name = name
        self._bytes_left = MAX_UNPACKED_BYTES
        with self._explaining():
            self._zip = zipfile.ZipFile(io.BytesIO(content))
        members = (it for it in self._zip.infolist() if "__MACOSX" not in it.filename)
        self._members = {_plain(member.filename): member for member in members}

    def ending_in(self, suffix: str) -> list[str]:
        return [it.filename for name, it in self._members.items() if name.endswith(suffix)]

    def find(self, name: str) -> str | None:
        """Return a member's name as the archive spells it, if it has that member."""
        member = self._members.get(_plain(name))
        return None if member is None else member.filename

    def read(self, name: str) -> bytes | None:
        if (member := self._members.get(_plain(name))) is None:
            return None
        with self._explaining():
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise NotImplementedError  # The other methods unpack without a limit.
            with self._zip.open(member) as stream:
                content = stream.read(self._bytes_left + 1)
        self._bytes_left -= len(content)
        if self._bytes_left < 0:
            raise InputError(
                f"{self.name} unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**6} MB. "
                "Save only the site and what stands around it."
            )
        return content

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
            raise InputError(
                f"{self.name} is damaged, locked or packed in an unusual way. Unpack it, and "
                "choose the file within."
            ) from None


def _plain(name: str) -> str:
    return posixpath.normpath(name.replace("\\", "/")).lstrip("/").lower()
