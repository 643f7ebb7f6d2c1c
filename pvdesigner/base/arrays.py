"""Names for array types, and tables of designs as columns."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Columns: TypeAlias = dict[str, Array]
"""Equally long arrays by column name: one entry a design."""
Design: TypeAlias = Mapping[str, Any]
"""One design: a number for each variable and, among alternatives, the name of its own."""


def count(columns: Columns) -> int:
    """Return the number of designs in a table."""
    return len(next(iter(columns.values()), ()))


def take(columns: Columns, index: Any) -> Columns:
    """Return some of the designs, chosen by mask, slice or positions."""
    return {name: values[index] for name, values in columns.items()}


def join(*tables: Columns) -> Columns:
    """Return the designs of several tables, with the columns of the first."""
    return {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}


def row(columns: Columns, index: int) -> dict[str, Any]:
    """Return one design with its results, as Python numbers."""
    return {name: values[index].item() for name, values in columns.items()}


def stack(tables: Sequence[Columns]) -> Columns:
    """Return the designs of several tables, with the columns of them all."""
    tables = [table for table in tables if count(table)] or tables
    samples = {name: values for table in tables for name, values in table.items()}

    def column(table: Columns, name: str) -> Array:
        if name in table:
            return table[name]
        return np.full(count(table), "" if _is_text(samples[name]) else np.nan)

    return {name: np.concatenate([column(table, name) for table in tables]) for name in samples}


def _is_text(values: Array) -> bool:
    return values.dtype.kind in "OU"
