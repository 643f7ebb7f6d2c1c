"""Try a meter or price file with the dialog's options. It runs off the window's thread."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from pvdesigner.base.errors import InputError
from pvdesigner.economics.series import load_reading, price_reading, side_of
from pvdesigner.project.model import Project
from pvdesigner.timeseries.reading import column_choices
from pvdesigner.timeseries.summary import SeriesSummary
from pvdesigner.timeseries.tables import read_records

_PREVIEW_ROWS = 30


@dataclass(frozen=True)
class SeriesAttempt:
    """The file's first rows and columns, if it has a table, and its year or why it has none."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    choices: Sequence[str]
    outcome: SeriesSummary | InputError


def attempt(project: Project, key: str, changes: Mapping[str, Any]) -> SeriesAttempt:
    """Read the file that ``changes`` give under ``key``, such as ``load.path``."""
    outcome: SeriesSummary | InputError
    try:
        outcome = _summary(project.with_values(changes), key)
    except InputError as error:
        outcome = error
    with suppress(InputError):
        table = read_records(changes[key]).table
        rows = table.rows[:_PREVIEW_ROWS]
        return SeriesAttempt(table.header, rows, column_choices(changes[key]), outcome)
    return SeriesAttempt((), (), (), outcome)


def _summary(project: Project, key: str) -> SeriesSummary:
    load, tariff, clock = project.load, project.tariff, project.clock
    year = None if tariff.calendar_year == "auto" else tariff.calendar_year
    if key == "load.path":
        yearly_kwh = None if load.yearly_kwh == "off" else load.yearly_kwh
        return SeriesSummary(load_reading(load, clock), clock, year, yearly_kwh)
    return SeriesSummary(price_reading(tariff, side_of(key), clock), clock, year)
