"""Open a text file in whatever encoding it was saved, or a workbook's sheet as text."""

import io
import os
import re
import stat
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import accumulate
from pathlib import Path

from pvdesigner.base.decoding import to_text
from pvdesigner.base.errors import InputError
from pvdesigner.base.tables.workbook import MAX_UNPACKED_BYTES, read_sheets

MAX_LINE_LENGTH = 100_000
_BLOCK = 1 << 17
_SPARE_LINES = 1000
_NO_CONTENT = str.maketrans("", "", ',;|" \t\xa0')
_ZIP = b"PK\x03\x04"
_BINARY = {
    b"\xd0\xcf\x11\xe0": "an old Excel workbook (.xls), or one with a password. "
    "Open it in a spreadsheet and save it as .xlsx or CSV, without a password.",
    b"\x1f\x8b": "a gzip archive. Unpack it first.",
    b"%PDF": "a PDF document. Choose a text file, such as CSV.",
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


@dataclass(frozen=True)
class TextFile:
    """The text of a file. Its lines end in a plain newline, however they were saved."""

    name: str
    text: str = field(repr=False)
    sheet: str | None = None
    """The title, if this is a workbook's sheet."""

    @property
    def size(self) -> int:
        return len(self.text)

    def read(self) -> str:
        return "".join(self._blocks())

    def lines(self) -> Iterator[str]:
        """Yield every line with its ending, and refuse one that no table would have."""
        number, rest = 0, ""
        for block in self._blocks():
            *whole, rest = (rest + block).split("\n")
            for count, line in enumerate([*whole, rest], 1):
                if len(line) > MAX_LINE_LENGTH:
                    raise InputError(
                        f"{self.name}, line {number + count}: longer than {MAX_LINE_LENGTH:,} "
                        "characters, so this is not a table. Choose another file."
                    )
            number += len(whole)
            yield from [f"{line}\n" for line in whole]
        if rest:
            yield rest

    @cached_property
    def head(self) -> list[str]:
        """The first lines, without their endings."""
        lines = next(self._blocks(), "").split("\n")
        return lines[:-1] if self.size > _BLOCK and len(lines) > 1 else lines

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
        newlines = io.IncrementalNewlineDecoder(None, translate=True)
        for start in range(0, self.size, _BLOCK):
            end = start + _BLOCK
            yield newlines.decode(self.text[start:end], final=end >= self.size)


def _count_numbers(file: TextFile) -> float:
    return sum(1 for _ in re.finditer(r"(?:^|,)-?\d", file.read(), re.MULTILINE))


def open_text(
    path: str | os.PathLike[str],
    *,
    max_bytes: int,
    score: Callable[[TextFile], float] = _count_numbers,
) -> TextFile:
    """Read a text file of at most ``max_bytes``.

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
    try:
        status = file.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError(f"{path} is a folder. Choose a file.")
        with file.open("rb") as stream:
            content = stream.read(4096)
            if zipped := content.startswith(_ZIP):
                max_bytes = min(max_bytes, MAX_UNPACKED_BYTES)
            else:
                _refuse_binary(file.name, content)
            if len(content) == 4096 and status.st_size <= max_bytes:  # A pipe has no size.
                content += stream.read(status.st_size or max_bytes + 1)
    except (FileNotFoundError, NotADirectoryError):
        raise MissingFileError(path) from None
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise _unreadable(str(path), error) from error
    size, sheets = max(status.st_size, len(content)), []
    if size <= max_bytes:
        sheets = _sheets(file.name, content) if zipped else [TextFile(file.name, to_text(content))]
        size = max((sheet.size for sheet in sheets), default=0)
    if size > max_bytes:
        raise InputError(
            f"{file.name} is larger than the limit of {max_bytes / 1e6:,.6g} MB. "
            "Remove the rows or columns that are not needed."
        )
    if size < _BLOCK and not any(line.strip() for sheet in sheets for line in sheet.head):
        raise InputError(f"{file.name} is empty. Choose a file that holds data.")
    return list(sheets)


@lru_cache(maxsize=1)  # A reader may open its file several times, and a workbook is slow to parse.
def _sheets(name: str, content: bytes) -> list[TextFile]:
    texts = read_sheets(name, io.BytesIO(content))
    return [
        TextFile(name if len(texts) == 1 else f"{name}, sheet “{title}”", text, title)
        for title, text in texts.items()
    ]


def _refuse_binary(name: str, start: bytes) -> None:
    for signature, kind in _BINARY.items():
        if start.startswith(signature):
            raise InputError(f"{name} is not a text file but {kind}")
    if "\0" in to_text(start):
        raise NotTextError(
            f"{name} is not a text file, or is UTF-16 without a byte order mark. Choose a text "
            "file, such as CSV, or save it as UTF-8."
        )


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
