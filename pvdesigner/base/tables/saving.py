"""Save a table in the kind of file that its name asks for."""

import os
from typing import Any

from pvdesigner.base.atomic import write_atomically
from pvdesigner.base.errors import InputError
from pvdesigner.base.tables.workbook import workbook_bytes
from pvdesigner.base.tables.writing import Watch, csv_text, unwatched


def is_workbook_name(path: str | os.PathLike[str] | None) -> bool:
    return os.fspath(path or "").lower().endswith(".xlsx")


def table_content(
    path: str | os.PathLike[str] | None,
    columns: Any,
    *,
    decimal_comma: bool = False,
    watch: Watch = unwatched,
) -> str | bytes:
    """Return named columns as a workbook if ``path`` ends in .xlsx, and otherwise as CSV."""
    if is_workbook_name(path):
        try:
            return workbook_bytes(columns, watch)
        except OSError as error:  # openpyxl builds each sheet in a temporary file.
            raise InputError(
                f"Cannot write {path}: {error.strerror or error}. Nothing was changed. Free some "
                "space on the disk that holds temporary files, or save the table as CSV."
            ) from None
    separator, decimal = ";," if decimal_comma else ",."
    return csv_text(columns, separator=separator, decimal=decimal, watch=watch)


def write_table(path: str | os.PathLike[str], columns: Any, *, decimal_comma: bool = False) -> None:
    write_atomically(path, table_content(path, columns, decimal_comma=decimal_comma))
