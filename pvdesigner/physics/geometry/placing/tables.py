"""Find the places for tables on the stretches of a whole population.

Roads part the field into equal blocks, each as long as the tables that fit between two roads. On a
grid, a block is cut into slots for the longest table, and shorter tables take the columns of a
slot that a stretch covers only in part.
"""

from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import kernel, shared, uncounted
from pvdesigner.physics.geometry.placing.bands import TOUCHING_M, Bands, TableRules, TableRuns

_TRIED_ORIGINS = 8
_GOLDEN = (5**0.5 - 1) / 2


class Blocks(NamedTuple):
    """Where each design's columns and roads lie. A road follows each block."""

    origin_m: Array
    """x of the left end of one block."""
    length_m: Array
    """0 where there are no roads."""


class _Found(NamedTuple):
    """Room for the runs. If it has none, they are only counted."""

    left_m: Array
    tables: Array
    columns: Array
    counts: Array
    """The runs so far, and the columns of all their tables."""


def set_tables(bands: Bands, rules: TableRules, lengths: Array) -> tuple[TableRuns, Blocks]:
    """``lengths`` (designs, kinds) are the columns of the tables to choose from, longest first."""
    origin_m, length_m, *runs = _set_tables(bands, rules, np.ascontiguousarray(lengths, np.int64))
    places = TableRuns._make((bands.front_y_m, bands.first_band, *runs, rules.step_m, rules.gap_m))
    return places, Blocks(origin_m, length_m)


@kernel
def _set_tables(bands: Bands, rules: TableRules, lengths: Array) -> tuple[Array, ...]:
    origin_m, block_m = np.zeros(len(lengths)), np.zeros(len(lengths))
    first_run, counts = np.zeros(len(bands.first_stretch), np.int64), np.zeros(2, np.int64)
    counted = _Found(np.empty(0), np.empty(0, np.int64), np.empty(0, np.int64), counts)
    runs = 0
    for design in range(len(lengths)):
        own = lengths[design]
        period = own[0] * rules.step_m + rules.gap_m
        if rules.road_every_m:
            between = _filled_m(rules.road_every_m - rules.road_width_m, rules, own)
            block_m[design] = max(between, own[-1] * rules.step_m)
            period = block_m[design] + rules.road_width_m
        centred, most, needed = _centred_origin_m(bands, design, rules, own, block_m[design]), -1, 0
        for trial in range(_TRIED_ORIGINS if rules.on_grid or rules.road_every_m else 1):
            origin = centred - period * (trial * _GOLDEN % 1)
            counts[0] = counts[1] = 0
            _fill(bands, design, rules, own, origin, block_m[design], counted, first_run)
            if counts[1] > most:
                origin_m[design], most, needed = origin, counts[1], counts[0]
        runs += needed
    found = _Found(np.empty(runs), np.empty(runs, np.int64), np.empty(runs, np.int64), counts)
    counts[0] = 0
    for design in range(len(lengths)):
        origin, block = origin_m[design], block_m[design]
        _fill(bands, design, rules, lengths[design], origin, block, found, first_run)
    return origin_m, block_m, first_run, found.left_m, found.tables, found.columns


@shared
def _filled_m(length_m: float, rules: TableRules, lengths: Array) -> float:
    """Return how much of a length is spanned if the longest tables go first."""
    left = length_m + rules.gap_m + TOUCHING_M
    for kind in range(len(lengths)):
        slot = lengths[kind] * rules.step_m + rules.gap_m
        left -= max(np.floor(left / slot), 0) * slot
    return length_m + TOUCHING_M - left


@shared
def _centred_origin_m(
    bands: Bands, design: int, rules: TableRules, lengths: Array, block_m: float
) -> float:
    """Return the origin that centres the tables on a design's longest stretch."""
    left = length = 0.0
    first, stop = bands.first_band[design], bands.first_band[design + 1]
    for stretch in range(bands.first_stretch[first], bands.first_stretch[stop]):
        if bands.right_m[stretch] - bands.left_m[stretch] > length + TOUCHING_M:
            left, length = bands.left_m[stretch], bands.right_m[stretch] - bands.left_m[stretch]
    last = length + rules.clamp_m
    if block_m:
        last %= block_m + rules.road_width_m
    filled = _filled_m(min(last, block_m) if block_m else last, rules, lengths)
    if block_m and filled <= 0:
        filled = -rules.road_width_m
    return left + (last - filled - rules.clamp_m) / 2


@uncounted
def _fill(
    bands: Bands,
    design: int,
    rules: TableRules,
    lengths: Array,
    origin_m: float,
    block_m: float,
    found: _Found,
    first_run: Array,
) -> None:
    period = block_m + rules.road_width_m
    for band in range(bands.first_band[design], bands.first_band[design + 1]):
        for stretch in range(bands.first_stretch[band], bands.first_stretch[band + 1]):
            left = bands.left_m[stretch] - rules.clamp_m / 2
            right = bands.right_m[stretch] + rules.clamp_m / 2
            first = last = 0
            if block_m:
                first = int(np.floor((left - origin_m) / period))
                last = int(np.floor((right - origin_m) / period))
            for block in range(first, last + 1):
                start = origin_m + block * period
                ends = (max(left, start), min(right, start + block_m)) if block_m else (left, right)
                if ends[1] - ends[0] + TOUCHING_M < lengths[-1] * rules.step_m:
                    continue
                if rules.on_grid:
                    _on_columns(ends[0], ends[1], start, rules, lengths, found)
                else:
                    _centred(ends[0], ends[1], rules, lengths, found)
        first_run[band + 1] = found.counts[0]


@shared
def _centred(left: float, right: float, rules: TableRules, lengths: Array, found: _Found) -> None:
    room = right - left + rules.gap_m + TOUCHING_M
    x = (left + right - _filled_m(right - left, rules, lengths)) / 2
    for kind in range(len(lengths)):
        slot = lengths[kind] * rules.step_m + rules.gap_m
        tables = int(room / slot)
        _add(found, x, tables, lengths[kind])
        x, room = x + tables * slot, room - tables * slot


@shared
def _on_columns(
    left: float, right: float, origin: float, rules: TableRules, lengths: Array, found: _Found
) -> None:
    slot = lengths[0] * rules.step_m + rules.gap_m
    first = int(np.ceil((left - origin - TOUCHING_M) / slot))
    stop = int(np.floor((right - origin + rules.gap_m + TOUCHING_M) / slot))
    if len(lengths) > 1:
        _in_slot(left, right, origin + (first - 1) * slot, rules, lengths, found)
    _add(found, origin + first * slot, stop - first, lengths[0])
    if len(lengths) > 1 and stop >= first:
        _in_slot(left, right, origin + stop * slot, rules, lengths, found)


@shared
def _in_slot(
    left: float, right: float, slot_m: float, rules: TableRules, lengths: Array, found: _Found
) -> None:
    """Put shorter tables on a slot's free columns, next to the rest of their row."""
    first = max(int(np.ceil((left - slot_m - TOUCHING_M) / rules.step_m)), 0)
    stop = min(int(np.floor((right - slot_m + TOUCHING_M) / rules.step_m)), lengths[0])
    skipped = int(np.ceil((rules.gap_m - TOUCHING_M) / rules.step_m))
    room = spare = max(stop - first + skipped, 0)
    for kind in range(1, len(lengths)):
        spare %= lengths[kind] + skipped
    column = first + spare if first else 0
    for kind in range(1, len(lengths)):
        while room >= lengths[kind] + skipped:
            _add(found, slot_m + column * rules.step_m, 1, lengths[kind])
            column, room = column + lengths[kind] + skipped, room - lengths[kind] - skipped


@shared
def _add(found: _Found, left_m: float, tables: int, columns: int) -> None:
    if tables > 0:
        run = found.counts[0]
        if run < len(found.left_m):
            found.left_m[run], found.tables[run], found.columns[run] = left_m, tables, columns
        found.counts[0] += 1
        found.counts[1] += tables * columns
