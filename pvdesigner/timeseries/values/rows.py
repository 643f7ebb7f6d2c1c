"""Keep the rows of one series, where a column of labels tells several apart."""

import re
from collections import Counter
from collections.abc import Collection, Sequence

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.base.tables import Table
from pvdesigner.timeseries import words
from pvdesigner.timeseries.stamps.cells import is_number, looks_like_time
from pvdesigner.timeseries.words import is_export, says

_MOST_LABELS = 50
_OVERLAP = 1.1
"""Labels name series of their own if they give this many rows for each time stamp."""


def label_columns(table: Table) -> dict[int, list[str]]:
    """Return the columns that hold only a few names, such as meters, markets or units."""
    found = {}
    for place, heading in enumerate(table.header):
        cells = set(table.cells(place))
        if len(cells) > _MOST_LABELS or not (labels := sorted({c.strip() for c in cells} - {""})):
            continue
        are_names = not any(is_number(label) or looks_like_time(label) for label in labels)
        are_long = all(label.isdecimal() and len(label) > 6 for label in labels)
        if are_names or are_long or says(heading, f"{words.IDENTITY}|meter|channel|register"):
            found[place] = labels
    return found


def labelled_rows(table: Table, wanted: Collection[str]) -> Table:
    """Keep the rows that have the labels which the user named."""
    for place, labels in label_columns(table).items() if wanted else ():
        if chosen := {label for label in labels if label in wanted}:
            table = table.take(np.flatnonzero(_has(table, place, chosen)).tolist())
    return table


def import_rows(table: Table, columns: Sequence[int]) -> tuple[Table, bool]:
    """Keep the rows of the electricity that the site drew, and say whether it also exported."""
    exports, kept = False, np.ones(len(table), bool)
    for place, labels in label_columns(table).items():
        if place in columns or says(table.header[place], f"{words.STATUS}|{words.NAME}"):
            continue
        others = {label for label in labels if says(label, words.NOT_ELECTRICITY)}
        outward = {label for label in labels if is_export(label)} - others
        if not (others or outward):
            continue
        if not (kept := kept & ~_has(table, place, others | outward)).any():
            raise InputError(
                Notice(
                    "no-import",
                    f"{table.name} holds only what the site exported, or other things than "
                    f"electricity: {', '.join(label[:40] for label in labels[:5])}.",
                    "Choose the file of the electricity that it imported.",
                )
            )
        sent = table.take(np.flatnonzero(_has(table, place, outward)).tolist())
        exports |= any(has_amounts(sent, column) for column in columns)
    return table if kept.all() else table.take(np.flatnonzero(kept).tolist()), exports


def has_amounts(table: Table, column: int) -> bool:
    """Say whether a column holds anything but zeros."""
    return any(re.match(r"[^eE]*[1-9]", cell) for cell in set(table.cells(column)))


def one_series(
    table: Table, time: Collection[int], values: Array, key: str, *, adds: Collection[str] | None
) -> tuple[Table, Array]:
    """Add the rows of a meter's registers, and ask which is meant of any other series.

    ``adds`` are further labels that are to be added, or None if nothing can be, as with prices.
    """
    stamps = list(zip(*(table.cells(place) for place in time), strict=True))
    if len(stamps) < _OVERLAP * len(set(stamps)) or not stamps:
        return table, values
    labels = label_columns(table)
    registers = [
        place
        for place, names in labels.items()
        if adds is not None and all(name in adds or says(name, words.REGISTER) for name in names)
    ]
    marked = list(zip(stamps, *(table.cells(place) for place in registers), strict=True))
    different = len(set(marked))
    for place in sorted(labels, key=lambda place: -len(labels[place])):
        if len(set(zip(marked, table.cells(place), strict=True))) > _OVERLAP * different:
            names = ", ".join(f"“{name[:40]}”" for name in labels[place][:20])
            fact = f"{table.name} has the rows of several meters or markets: {names}."
            raise InputError(Notice("several-series", fact, "Give the name of the right one."), key)

    # A stamp's second row in one register, as in autumn, joins its second row in the others.
    seen: Counter[object] = Counter()
    groups: dict[object, int] = {}
    group = np.empty(len(table), int)
    for row, mark in enumerate(marked):
        seen[mark] += 1
        group[row] = groups.setdefault((mark[0], seen[mark]), len(groups))
    total = np.bincount(group, np.nan_to_num(values))
    total[np.bincount(group, ~np.isnan(values)) == 0] = np.nan
    return table.take(np.unique(group, return_index=True)[1].tolist()), total


def _has(table: Table, place: int, labels: Collection[str]) -> Array:
    return np.array([cell.strip() in labels for cell in table.cells(place)], bool)
