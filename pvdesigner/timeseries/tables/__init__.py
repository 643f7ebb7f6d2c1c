"""Bring a meter or price file of any shape to one table, with a row for each value."""

from functools import lru_cache

from pvdesigner.base.tables import file_version, open_text, unquoted
from pvdesigner.timeseries.tables.day_rows import unfolded
from pvdesigner.timeseries.tables.green_button import green_button
from pvdesigner.timeseries.tables.nem12 import nem12
from pvdesigner.timeseries.tables.records import Records, find_records

MAX_BYTES = 50_000_000


def read_records(path: str) -> Records:
    return _records(path, file_version(path))


@lru_cache(maxsize=1)  # The import dialog reads a file anew after each correction.
def _records(path: str, version: tuple[int, ...]) -> Records:
    file = unquoted(open_text(path, max_bytes=MAX_BYTES))
    return green_button(file) or nem12(file) or unfolded(find_records(file))
