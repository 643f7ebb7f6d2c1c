"""Tables of designs, with the labels, units and decimals that the window uses."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence

from pvdesigner.base.arrays import Columns
from pvdesigner.base.quantity import Quantity
from pvdesigner.gui.layout import wording
from pvdesigner.gui.layout.design.tables import TextTable
from pvdesigner.gui.report.pages import WIDTH, Strip
from pvdesigner.gui.report.typeset import (
    DENSE,
    FINE,
    SMALL,
    PrintedTable,
    Style,
    kept,
    paragraph,
    space,
)
from pvdesigner.gui.widgets.text import number
from pvdesigner.studies.layout.study import Study

_SIDE_BY_SIDE = 4
_LABEL_SHARE = 2.1
_MARGINS = 11
_LONGEST_HEAD = 48
_LONGEST_UNIT = 12
_SHARES = {
    "<><": (1, 1, 4.5),
    "<>>>": (3, 1.2, 1.2, 1),
    "<>>>>>": (2.4, 1, 1, 1, 1, 1.2),
    "<>>>>>>": (2.2, 1.1, 1, 1.1, 1, 1, 1),
}


def spelled(quantity: Quantity, values: Iterable[float]) -> list[str]:
    return [number(float(value), quantity.decimals) for value in values]


def column_title(quantity: Quantity) -> str:
    unit = f"\n({shortened(quantity.unit, _LONGEST_UNIT)})" * bool(quantity.unit)
    return wording.label(quantity) + unit


def side_by_side(
    labels: Sequence[str], lines: Mapping[str, Sequence[str]], bold: Sequence[int] = ()
) -> list[Strip]:
    """Give each design a column, in as many tables as that takes."""
    strips = []
    strong = Style(DENSE.size, bold=True)
    numbers = (cell for cells in lines.values() for cell in cells if not re.search("[a-z]", cell))
    widest = _MARGINS + max(map(strong.width, numbers))
    most = min(max(int(WIDTH / widest - _LABEL_SHARE), 1), _SIDE_BY_SIDE)  # No number may wrap.
    size = math.ceil(len(labels) / math.ceil(len(labels) / most))
    for start in range(0, len(labels), size):
        head = labels[start : start + size]
        table = PrintedTable(
            [_LABEL_SHARE] + [1] * len(head), "<" + ">" * len(head), ["", *head], DENSE
        )
        rows = [[name, *cells[start : start + len(head)]] for name, cells in lines.items()]
        strips += table.strips(rows, bold)
    return strips


def with_note(table: Sequence[Strip], note: str) -> list[Strip]:
    """A note stays with the end of its table."""
    if not note:
        return list(table)
    return [*table[:-2], *kept([table[-2], space(4)]), *paragraph(note, SMALL)]


def text_table(table: TextTable) -> list[Strip]:
    shares = _SHARES.get(table.align, (1,) * len(table.align))
    return with_note(
        PrintedTable(shares, table.align, table.head, DENSE).strips(table.rows), table.note
    )


def in_columns(pairs: Sequence[tuple[str, str]], count: int) -> list[list[str]]:
    """Return the rows of a table in which labelled values run down ``count`` columns."""
    height = math.ceil(len(pairs) / count)
    padded = [*pairs, *[("", "")] * (height * count - len(pairs))]
    return [[cell for pair in padded[line::height] for cell in pair] for line in range(height)]


def one_a_row(
    study: Study, designs: Columns, labels: Sequence[str], title: str = "Design"
) -> list[Strip]:
    """List designs by their variables and objectives."""
    names = [
        *(v.name for v in study.variables),
        *(objective.name for objective in study.objectives),
    ]
    quantities = [study.quantities[name] for name in dict.fromkeys([*names, "energy_mwh", "cost"])]
    head = [column_title(quantity) for quantity in quantities]
    columns = [spelled(quantity, designs[quantity.name]) for quantity in quantities]
    return fitted_table([title, *head], [list(labels), *columns])


def fitted_table(head: Sequence[str], columns: Sequence[Sequence[str]]) -> list[Strip]:
    """Set a column of names and columns of numbers across the page."""
    for size in range(FINE.size, 5, -1):  # The largest type in which no number wraps.
        style, strong = Style(size), Style(size, bold=True)
        shares = [
            _MARGINS + max(*map(strong.width, title.split()), *map(style.width, cells))
            for title, cells in zip(head, columns, strict=True)
        ]
        if sum(shares[1:]) + 50 <= WIDTH:
            break
    shares[0] = max(min(shares[0], WIDTH - sum(shares[1:])), 50)  # Names wrap before numbers do.
    table = PrintedTable(shares, "<".ljust(len(head), ">"), head, style)
    return table.strips(list(zip(*columns, strict=True)))


def shortened(name: str, length: int = _LONGEST_HEAD) -> str:
    return name if len(name) <= length else name[: length - 1].rstrip() + "…"
