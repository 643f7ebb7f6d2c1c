"""Excel workbooks (.xlsx). A sheet is read as the CSV that it stands for, one line a row."""

import contextlib
import csv
import datetime
import io
import math
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from typing import Any, BinaryIO

from pvdesigner.base.atomic import as_utf8
from pvdesigner.base.errors import InputError
from pvdesigner.base.tables.writing import Watch, guard, plain_columns, unwatched

MAX_CELLS = 2_000_000
MAX_UNPACKED_BYTES = 150_000_000
MAX_SHEETS = 100
_MAX_ROWS = 1_048_576
_MAX_PARTS = 2000
# openpyxl keeps an object for each tag of these parts, and reads each of the others' once.
_KEPT_PARTS = re.compile(r"styles|workbook|content_types|docprops|\.rels", re.IGNORECASE)
_MAX_KEPT_TAGS = 500_000
_MAX_TAGS = 8 * MAX_CELLS
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_LINE_BREAK = re.compile(r"(?:_x000D_|[\r\n])+")
_END_OF_DAY = datetime.datetime(1900, 1, 1)
"""A time of 24:00 is stored as one day, which is also the first date of the calendar."""
_SAVE_AS_CSV = "Save the sheet that is needed as CSV."


def read_sheets(name: str, stream: BinaryIO) -> dict[str, str]:
    """Return each visible sheet that holds anything, as CSV, by its title.

    A formula gives the value that was saved with it. Nothing is calculated, run or fetched.
    """
    try:
        with zipfile.ZipFile(stream) as archive:
            _check_archive(name, archive)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They are about charts, styles and the like.
            return {title: _as_csv(rows) for title, rows in _sheets(name, stream) if any(rows)}
    except InputError:
        raise
    except Exception as error:  # zipfile, expat and openpyxl each have many ways to fail.
        raise InputError(
            f"{name} is a damaged workbook or ZIP archive ({str(error)[:80]}). "
            "Open it in a spreadsheet and save it again, or get it anew."
        ) from error


def _too_large(name: str, limit: str) -> InputError:
    return InputError(f"{name} has more than the limit of {limit} for a workbook. {_SAVE_AS_CSV}")


def _check_archive(name: str, archive: zipfile.ZipFile) -> None:
    """Refuse what is too large before parsing it. zipfile holds a part to its stated size."""
    parts = archive.infolist()
    if not any(part.filename.lower().endswith("workbook.xml") for part in parts):
        raise InputError(
            f"{name} is not a text file or an .xlsx workbook, but another kind of workbook "
            "(.ods, .xlsb) or a ZIP archive. Save the sheet as .xlsx or CSV, or unpack the archive."
        )
    if len(parts) > _MAX_PARTS:
        raise _too_large(name, f"{_MAX_PARTS:,} parts")
    if sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
        raise _too_large(name, f"{MAX_UNPACKED_BYTES / 1e6:g} MB unpacked")
    cells = sheets = tags = kept_tags = 0
    for part in parts:
        if not part.filename.lower().endswith((".xml", ".rels")):
            continue
        with archive.open(part) as stream:
            while block := stream.read(1 << 20):
                if b"<!DOCTYPE" in block:
                    raise InputError(f"{name} has a DOCTYPE, as no workbook does. {_SAVE_AS_CSV}")
                if "worksheets" in part.filename:
                    cells += sum(map(block.count, (b"<c ", b"<c>", b"<c/", b":c ", b":c>")))
                if _KEPT_PARTS.search(part.filename):
                    kept_tags += block.count(b"<")
                    sheets += block.count(b"<sheet ") + block.count(b":sheet ")
                tags += block.count(b"<")
                if cells > MAX_CELLS or tags > _MAX_TAGS:
                    raise _too_large(name, f"{MAX_CELLS:,} cells")
                if sheets > MAX_SHEETS:
                    raise _too_large(name, f"{MAX_SHEETS} sheets")
                if kept_tags > _MAX_KEPT_TAGS:
                    raise _too_large(name, f"{_MAX_KEPT_TAGS:,} tags for styles and names")


def _sheets(name: str, stream: BinaryIO) -> Iterator[tuple[str, list[Sequence[Any]]]]:
    import openpyxl

    book = openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)
    cells = letters = 0
    with closing(book):
        for sheet in book.worksheets:
            if sheet.sheet_state != "visible":
                continue
            sheet.reset_dimensions()  # Some programs state a wrong size.
            rows: list[Sequence[Any]] = []
            for row in sheet.iter_rows(values_only=True):
                cells += len(row)
                letters += sum(len(value) for value in row if isinstance(value, str))
                if cells > MAX_CELLS or len(rows) >= _MAX_ROWS:
                    raise _too_large(name, f"{MAX_CELLS:,} cells")
                if letters > MAX_UNPACKED_BYTES:  # Many cells can share one long text.
                    raise _too_large(name, f"{MAX_UNPACKED_BYTES / 1e6:g} MB unpacked")
                rows.append(row if row.count(None) < len(row) else ())
            yield sheet.title, rows


def _as_csv(rows: list[Sequence[Any]]) -> str:
    timed = {
        column
        for row in rows
        for column, value in enumerate(row)
        if isinstance(value, datetime.datetime) and value.time() != datetime.time()
    }
    clocks = {n for row in rows for n, value in enumerate(row) if isinstance(value, datetime.time)}
    lines = (
        [
            "24:00:00" if n in clocks and value == _END_OF_DAY else _text(value, n in timed)
            for n, value in enumerate(row)
        ]
        for row in rows
    )
    if max(map(len, rows)) == 1:  # A spreadsheet that expected another separator keeps lines whole.
        return "".join("".join(cells) + "\n" for cells in lines)
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(lines)
    return text.getvalue()


def _text(value: Any, timed: bool) -> str:
    if isinstance(value, str):
        text = _LINE_BREAK.sub(" ", value)
        return guard(text) if text.startswith("'") else text
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, datetime.datetime):  # It is stored in days, so it is never quite exact.
        rounded = value + datetime.timedelta(seconds=0.5)
        return rounded.isoformat(" ", "seconds") if timed else rounded.date().isoformat()
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return "" if value is None else str(value)


def workbook_bytes(columns: Any, watch: Watch = unwatched) -> bytes:
    """Return a mapping of names to columns, or a DataFrame, as a workbook of one sheet.

    Numbers keep every digit, NaN and None are empty, and text is never a formula.
    """
    import openpyxl
    from openpyxl.utils import get_column_letter

    names, values = plain_columns(columns)
    if values and len(values[0]) >= _MAX_ROWS:
        raise InputError(
            f"The table has {len(values[0]):,} rows, and a sheet holds {_MAX_ROWS - 1:,} under its "
            "header. Save it as CSV."
        )
    book = openpyxl.Workbook(write_only=True)
    book.properties.creator = "pvdesigner"
    sheet = book.create_sheet("pvdesigner")
    sheet.freeze_panes = "A2"
    for number, heading in enumerate(names, 1):
        sheet.column_dimensions[get_column_letter(number)].width = min(
            max(len(heading), 10) + 2, 40
        )
    try:
        sheet.append(list(_cells(sheet, names)))
        for row in watch(zip(*values, strict=True), len(values[0]) if values else 0):
            sheet.append(list(_cells(sheet, row)))
    except BaseException:  # A full disk or a cancelled export must leave no sheet half open.
        with contextlib.suppress(OSError):
            sheet.close()
        raise
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _cells(sheet: Any, row: Iterable[Any]) -> Iterator[Any]:
    from openpyxl.cell import WriteOnlyCell

    for value in row:
        if value is None or isinstance(value, int):
            yield value
        elif isinstance(value, float) and math.isnan(value):
            yield None
        else:
            cell = WriteOnlyCell(sheet, _NOT_XML.sub("\ufffd", as_utf8(str(value)).decode()))
            # Left to itself, openpyxl takes “=A1” for a formula and rounds floats to 16 digits.
            cell.data_type = "n" if isinstance(value, float) and math.isfinite(value) else "s"
            yield cell
