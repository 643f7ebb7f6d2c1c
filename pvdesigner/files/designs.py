"""The design CSV: one header row, and one design a row."""

import os
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import repeat
from typing import Any

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.base.tables import column_key, is_summary, read_table
from pvdesigner.base.variables import Role
from pvdesigner.project.alternatives import BASE, COLUMN
from pvdesigner.simulation.edits import EDITS
from pvdesigner.studies.layout.by_hand import SPACINGS
from pvdesigner.studies.layout.problem import EXTRAS, LayoutProblem
from pvdesigner.studies.layout.quantities import RESULT_COLUMNS
from pvdesigner.studies.layout.study import Study

MAX_DESIGNS = 1_000_000
_SEARCHED = "searched_energy_mwh"
"""Stands beside the energy of designs that are traced."""
_FIRST = ("energy_mwh", _SEARCHED, "incident_mwh", "cost", "feasible", "pitch_m")
_LAST = ("model", "mounting", "breaks")
_WORDS = ("feasible", *_LAST)


@dataclass(frozen=True)
class DesignFile:
    designs: Columns
    others: Columns
    """The columns that are the user's own, as text."""
    extras: Collection[str]
    """The optional results that the file has a column for."""
    warnings: Sequence[Notice] = ()


def is_ours(study: Study, column: str) -> bool:
    """Say whether a column is a variable or a result, which scoring writes anew."""
    key = column_key(column)
    if key == COLUMN:
        return study.has_alternatives
    return key in study.quantities or key in RESULT_COLUMNS or key in (*_WORDS, _SEARCHED, EDITS)


def spacings(study: Study, keys: Iterable[str]) -> list[str]:
    """Return the columns that stand for the gap, in a table that has none."""
    held, gaps = set(keys), {it.name for it in study.variables if it.role is Role.GAP}
    return [name for name in SPACINGS if name in held and gaps - held]


def replaced_columns(study: Study, columns: Iterable[str]) -> list[Notice]:
    """Warn of the user's own columns that bear a result's name. An earlier result has none."""
    names = list(columns)
    read = {"mounting", COLUMN, EDITS, *(variable.name for variable in study.variables)}
    read.update(spacings(study, map(column_key, names)))
    own = [
        name
        for name in names
        if is_ours(study, name)
        and column_key(name) not in read
        and not ("feasible" in names and name == column_key(name))
    ]
    if not own:
        return []
    fact = (
        f"The values under {', '.join(f'“{name}”' for name in own)} are replaced, because "
        "pvdesigner writes its own results under such names."
    )
    return [Notice("columns-replaced", fact, f"To keep a column, rename it, as in “my {own[0]}”.")]


def check_mounting(study: Study, kinds: Iterable[str], names: Iterable[Any], source: str) -> None:
    """Refuse designs that were made for another kind of rack. ``names`` are their alternatives."""
    for kind, name in dict.fromkeys(zip(kinds, names, strict=False)):
        try:
            member = study.member({COLUMN: name})
        except InputError:  # Validation names the line.
            continue
        own = member.project.mounting.kind
        if (kind := kind.strip().lower()) not in (own, ""):
            remedy = ""
            if study.has_alternatives:
                remedy = f", or name their alternative in the column “{COLUMN}”"
            raise InputError(
                f"{source}: the mounting “{kind[:60]}” is not the project's, “{own}”. Score those "
                f"designs with a project that has their mounting{remedy}."
            )


def read_designs(path: str | os.PathLike[str], study: Study) -> DesignFile:
    """Read designs as a spreadsheet or a person may have saved them."""
    names = [variable.name for variable in study.variables if not variable.if_missing]
    table = read_table(path, names, max_rows=MAX_DESIGNS)
    given: dict[str, Any] = {}
    if study.has_alternatives and table.find(COLUMN) is not None:
        given[COLUMN] = table.text(COLUMN)
    if table.find("mounting") is not None:
        check_mounting(study, table.text("mounting"), given.get(COLUMN, repeat(BASE)), table.name)
    if table.find(EDITS) is not None:
        given[EDITS] = table.text(EDITS)
    typed = [name for name in SPACINGS if table.find(name) is not None]
    gaps = [it.name for it in study.variables if it.role is Role.GAP and typed]
    if not study.has_alternatives:
        table.require([name for name in names if name not in gaps])
    names += [variable.name for variable in study.variables if variable.if_missing]
    blank = np.nan if study.has_alternatives else None  # A row's rack may lack the column.
    for name in (it for it in names if table.find(it) is not None):
        given[name] = table.numbers(name, blank=np.nan if name in gaps else blank)
    if any(np.isnan(given.get(name, np.nan)).any() for name in gaps):
        given |= {name: table.numbers(name, blank=np.nan) for name in typed}
    designs = study.validate(given, lambda number: f"{table.name}, line {table.lines[number - 1]}")
    others: Columns = {}
    for position, name in enumerate(table.header):
        if not is_ours(study, name) and (any(cells := table.text(position)) or name):
            unique = name if name and name not in others else f"{name or 'column'}_{position + 1}"
            others[unique] = np.array(cells, dtype=object)
    extras = [name for name in EXTRAS if table.find(name) is not None]
    warnings = replaced_columns(study, table.header)
    if len(table) > 1 and is_summary(label := table.rows[-1][0].strip()):
        place = f"{table.name}, line {table.lines[-1]}"
        fact = f"{place}: the row “{label[:40]}” is scored as a design."
        warnings.append(Notice("summary-row", fact, "If it only sums up the others, remove it."))
    return DesignFile(designs, others, extras, warnings)


def design_table(study: Study, scored: Columns) -> Columns:
    """Return scored designs with the columns of the design CSV, in its order."""
    table = study.gather(scored, _member_table)
    first = {COLUMN: table.pop(COLUMN).astype(object)} if study.has_alternatives else {}
    empty = np.full(len(scored["feasible"]), np.nan)
    last = {name: table.pop(name) for name in _LAST if name in table}
    return first | {variable.name: empty for variable in study.variables} | table | last


def _member_table(study: LayoutProblem, scored: Columns) -> Columns:
    names = [*(variable.name for variable in study.variables), EDITS, *_FIRST, *study.quantities]
    table = {name: scored[name] for name in dict.fromkeys(names) if name in scored}
    if EDITS in table:
        table[EDITS] = table[EDITS].astype(object)
    for name in ("rows", "modules"):
        if name in table:
            table[name] = np.rint(table[name]).astype(np.int64)
    for name in ("model", "mounting"):
        table[name] = np.empty(len(scored["feasible"]), dtype=object)
        table[name].fill(study.project.value(f"{name}.kind"))
    return table | {"breaks": _broken_keys(study, scored)}


def _broken_keys(study: LayoutProblem, scored: Columns) -> Array:
    """Return for each design the project keys that it breaks, or "none"."""
    broken = [(limit.key, limit.excess > 0) for limit in study.limits(scored)]
    broken += [(v.key, v.outside(scored[v.name])) for v in study.variables]
    pattern = np.sum([mask * (1 << bit) for bit, (_, mask) in enumerate(broken)], axis=0)
    words = np.empty(pattern.max(initial=0) + 1, dtype=object)
    for code in np.flatnonzero(np.bincount(pattern)):
        words[code] = (
            " ".join(key for bit, (key, _) in enumerate(broken) if code >> bit & 1) or "none"
        )
    return words[pattern]
