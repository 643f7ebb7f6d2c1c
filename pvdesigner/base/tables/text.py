"""Open a text file in whatever encoding it was saved, or a workbook's sheet as text."""

import codecs
import io
import os
import re
import stat
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import accumulate
from pathlib import Path
from typing import BinaryIO

from pvdesigner.base.atomic import as_utf8
from pvdesigner.base.errors import InputError
from pvdesigner.base.tables.workbook import MAX_UNPACKED_BYTES, read_sheets

MAX_LINE_LENGTH = 100_000
_HEAD_BYTES = 1 << 17
_SPARE_LINES = 1000
_NO_CONTENT = str.maketrans("", "", ',;|" \t\xa0')
_ZIP = b"PK\x03\x04"
_BINARY = {
    b"\xd0\xcf\x11\xe0": "an old Excel workbook (.xls), or one with a password. "
    "Open it in a spreadsheet and save it as .xlsx or CSV, without a password.",
    b"\x1f\x8b": "a gzip archive. Unpack it first.",
    b"%PDF": "a PDF document. Choose a text file, such as CSV.",
}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class MissingFileError(InputError):
    """A file is not where it was said to be, so the window can offer to locate it."""

    def __init__(self, path: str | os.PathLike[str], key: str | None = None) -> None:
        super().__init__(f"Cannot find {path}. Check the name and the folder.", key)
        self.path = Path(path)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), (self.path, self.key)


class NotTextError(InputError):
    """A file is binary, and of no kind that is known here."""


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


# Bytes that are not UTF-8 are Windows-1252, of which Latin-1 is the printable part. Deciding
# byte by byte needs no second pass over a large file.
codecs.register_error("pvdesigner.cp1252", _as_windows_1252)


@dataclass(frozen=True)
class TextFile:
    """A text file that can be read more than once. Lines end in a plain newline."""

    name: str
    size: int
    encoding: str
    origin: Path | bytes
    sheet: str | None = None
    """The title, if this is a workbook's sheet."""

    @contextmanager
    def open(self) -> Iterator[io.TextIOWrapper]:
        errors = "pvdesigner.cp1252" if self.encoding == "utf-8-sig" else "replace"
        try:
            raw: BinaryIO = (
                io.BytesIO(self.origin)
                if isinstance(self.origin, bytes)
                else self.origin.open("rb")
            )
            with io.TextIOWrapper(raw, self.encoding, errors) as stream:
                yield stream
        except OSError as error:
            raise _unreadable(self.name, error) from error

    def read(self) -> str:
        with self.open() as stream:
            return stream.read()

    def lines(self) -> Iterator[str]:
        """Yield every line with its ending, and refuse one that no table would have."""
        with self.open() as stream:
            number = 0
            while line := stream.readline(MAX_LINE_LENGTH + 1):
                number += 1
                if len(line) > MAX_LINE_LENGTH:
                    raise InputError(
                        f"{self.name}, line {number}: longer than {MAX_LINE_LENGTH:,} characters, "
                        "so this is not a table. Choose another file."
                    )
                yield line

    @cached_property
    def head(self) -> list[str]:
        """The first lines, without their endings."""
        with self.open() as stream:
            text = stream.read(_HEAD_BYTES)
        lines = text.split("\n")
        return lines[:-1] if len(text) == _HEAD_BYTES and len(lines) > 1 else lines

    def check_length(self, max_rows: int) -> None:
        """Refuse a file that is clearly too long, without taking the time to parse it."""
        if self.size <= 2 * max_rows:
            return
        lines = sum(block.count("\n") for block in self._blocks())
        if lines <= max_rows + _SPARE_LINES:
            return
        rows = accumulate(len(block.translate(_NO_CONTENT).split()) for block in self._blocks())
        # A spreadsheet may pad a table with a million empty rows.
        if lines > 2 * max_rows + 2**20 or any(n > 1.001 * max_rows + _SPARE_LINES for n in rows):
            raise self.too_long(max_rows)

    def too_long(self, max_rows: int) -> InputError:
        return InputError(f"{self.name} has more than the limit of {max_rows:,} rows. Remove some.")

    def _blocks(self) -> Iterator[str]:
        with self.open() as stream:
            yield from iter(lambda: stream.read(1 << 20), "")


def _count_numbers(file: TextFile) -> float:
    return sum(1 for _ in re.finditer(r"(?:^|,)-?\d", file.read(), re.MULTILINE))


def open_text(
    path: str | os.PathLike[str],
    *,
    max_bytes: int,
    score: Callable[[TextFile], float] = _count_numbers,
) -> TextFile:
    """Check that ``path`` holds text, of at most ``max_bytes``, and find its encoding.

    Of a workbook, return the sheet with the highest ``score``: by default, the most numbers.
    """
    sheets = open_sheets(path, max_bytes=max_bytes)
    if len(sheets) == 1:
        return sheets[0]
    scores = [score(sheet) for sheet in sheets]
    best = [s for s, points in zip(sheets, scores, strict=True) if points >= 0.9 * max(scores)]
    if len(best) > 1 and max(scores) > 0:
        raise InputError(
            f"{Path(path).name} has several sheets that could be meant: "
            f"{', '.join(f'“{sheet.sheet}”' for sheet in best[:5])}. Hide or delete all but one."
        )
    return best[0]


def open_sheets(path: str | os.PathLike[str], *, max_bytes: int) -> list[TextFile]:
    """Return a workbook's visible sheets that hold anything, or a text file as a list of one."""
    file = Path(path)
    origin: Path | bytes = file
    try:
        status = file.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError(f"{path} is a folder. Choose a file.")
        with file.open("rb") as stream:
            start, size = stream.read(4096), status.st_size
            if zipped := start.startswith(_ZIP):
                max_bytes = min(max_bytes, MAX_UNPACKED_BYTES)
            else:
                _refuse_binary(file.name, start)
            # A pipe can be read only once.
            if (zipped and size <= max_bytes) or not stat.S_ISREG(status.st_mode):
                origin = start + stream.read(max_bytes + 1)
                size = len(origin)
    except (FileNotFoundError, NotADirectoryError):
        raise MissingFileError(path) from None
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise _unreadable(str(path), error) from error
    if zipped and size <= max_bytes:
        sheets = _sheets(file.name, origin)
        size = max((sheet.size for sheet in sheets), default=0)
    else:
        sheets = [TextFile(file.name, size, _encoding(start), origin)]
    if size > max_bytes:
        raise InputError(
            f"{file.name} is larger than the limit of {max_bytes / 1e6:,.6g} MB. "
            "Remove the rows or columns that are not needed."
        )
    if size < _HEAD_BYTES and not any(line.strip() for sheet in sheets for line in sheet.head):
        raise InputError(f"{file.name} is empty. Choose a file that holds data.")
    return list(sheets)


@lru_cache(maxsize=1)  # A reader may open its file several times, and a workbook is slow to parse.
def _sheets(name: str, content: bytes) -> list[TextFile]:
    texts = {title: as_utf8(text) for title, text in read_sheets(name, io.BytesIO(content)).items()}
    return [
        TextFile(
            name if len(texts) == 1 else f"{name}, sheet “{title}”",
            len(text),
            "utf-8-sig",
            text,
            title,
        )
        for title, text in texts.items()
    ]


def _encoding(start: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 50:
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8-sig"


def _refuse_binary(name: str, start: bytes) -> None:
    for signature, kind in _BINARY.items():
        if start.startswith(signature):
            raise InputError(f"{name} is not a text file but {kind}")
    if "\0" in start.decode(_encoding(start), "replace"):
        raise NotTextError(f"{name} is not a text file. Choose a text file, such as CSV.")


def file_version(path: str, key: str | None = None) -> tuple[int, ...]:
    """Return the file's size and whatever else changes when it does. ``key`` names its setting."""
    if not path:
        raise InputError("no file is chosen. Choose one.", key)
    try:
        status = Path(path).stat()
    except (FileNotFoundError, NotADirectoryError):
        raise MissingFileError(path, key) from None
    except (OSError, ValueError) as error:
        raise _unreadable(path, error, key) from error
    if not stat.S_ISREG(status.st_mode):
        raise InputError(f"{path} is a folder, a pipe or a device. Choose an ordinary file.", key)
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino


def _unreadable(name: str, error: Exception, key: str | None = None) -> InputError:
    reason = getattr(error, "strerror", None) or error
    return InputError(f"Cannot read {name}: {reason}. Check the file and its permissions.", key)
