"""Read tables as people really save them, and write ones that spreadsheets open safely."""

from pvdesigner.base.tables.numbers import parse_number
from pvdesigner.base.tables.reading import (
    TableLayout,
    find_layout,
    is_summary,
    open_table,
    read_chunks,
    read_table,
    unquoted,
)
from pvdesigner.base.tables.saving import is_workbook_name, table_content, write_table
from pvdesigner.base.tables.table import Table, column_key
from pvdesigner.base.tables.text import (
    MissingFileError,
    TextFile,
    file_version,
    open_sheets,
    open_text,
)
from pvdesigner.base.tables.writing import csv_text, guard

TABLE_PATTERNS = "*.csv *.xlsx *.txt *.tsv"
"""For the filter of a dialog that opens a table."""

__all__ = [
    "TABLE_PATTERNS",
    "MissingFileError",
    "Table",
    "TableLayout",
    "TextFile",
    "column_key",
    "csv_text",
    "file_version",
    "find_layout",
    "guard",
    "is_summary",
    "is_workbook_name",
    "open_sheets",
    "open_table",
    "open_text",
    "parse_number",
    "read_chunks",
    "read_table",
    "table_content",
    "unquoted",
    "write_table",
]
