"""Which colour each design has. It follows from the problem alone, so it holds through a run."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from PySide6.QtGui import QBrush, QPen

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.base.variables import Role
from pvdesigner.gui.layout.front.legend import Key
from pvdesigner.gui.widgets.theme import mix, theme
from pvdesigner.project.alternatives import COLUMN
from pvdesigner.simulation.battery import SIZE
from pvdesigner.studies.layout.study import Study, as_built

_SYMBOLS = ("o", "d", "t1", "s", "p", "t")
_MOST_BANDS = 5
"""More colours than this cannot be told apart on a projector."""


@dataclass(frozen=True)
class Colouring:
    """Classes of designs by one column, each in a colour of its own. The default is one class."""

    title: str = ""
    column: str = ""
    labels: tuple[str, ...] = ()
    lowest: tuple[float, ...] = ()
    """Each class's lowest value, rising."""
    names: tuple[str, ...] = ()
    """Or each class's name, if the column holds text."""
    marks_battery: bool = False

    def classes(self, designs: Columns) -> Array:
        values = designs[self.column] if self.column else np.zeros(len(designs["feasible"]))
        if self.names:
            return (values[:, None] == np.array(self.names)).argmax(axis=1)
        return np.searchsorted(self.lowest[1:], values, side="right")

    def brushes(self, designs: Columns, *, faded: bool = False) -> Array:
        return _palette(max(len(self.labels), 1), theme().dark, faded)[self.classes(designs)]

    def outlines(self, designs: Columns, *, faded: bool = False) -> Array:
        return _pens(max(len(self.labels), 1), theme().dark, faded)[self.classes(designs)]

    def symbols(self, designs: Columns) -> Array | str:
        """Alternatives differ by shape too, and a design with a battery is a cross."""
        own = np.array(_SYMBOLS)[self.classes(designs) % len(_SYMBOLS)] if self.names else "o"
        return np.where(designs[SIZE] > 0, "+", own) if self.marks_battery else own

    def legend(self) -> list[Key]:
        palette, last = _palette(len(self.labels), theme().dark, False), len(self.labels) - 1
        symbols = _SYMBOLS if self.names else ("o",)
        swatches = [
            Key(text, symbols[n % len(symbols)], None, palette[n], bool(self.title) and n < last)
            for n, text in enumerate(self.labels)
        ]
        if self.marks_battery:
            brush = QBrush(theme().colors.muted if self.names else theme().series(0))
            swatches.append(Key("With a battery", "+", None, brush))
        return [Key(self.title, tight=True), *swatches] if self.title and swatches else swatches


def colouring_of(study: Study) -> Colouring:
    """Colour by alternative, or in the paper's model by the number of rows, in equal bands."""
    storing = SIZE in study.quantities
    if study.has_alternatives:
        names = tuple(study.members)
        return Colouring(
            "", COLUMN, tuple(map(study.label, names)), names=names, marks_battery=storing
        )
    count = next((variable for variable in study.variables if variable.role is Role.ROWS), None)
    if count is None or study.project.model.has_modules:
        return Colouring(marks_battery=storing)
    shown = as_built(study, count)
    low = round(count.low) if shown.name == count.name else 1
    high = round(count.high)
    width = math.ceil((high - low + 1) / _MOST_BANDS)
    lowest = range(low, high + 1, width)
    ends = (dict.fromkeys((first, min(first + width - 1, high))) for first in lowest)
    labels = tuple("–".join(map(str, band)) for band in ends)
    return Colouring(shown.label, shown.name, labels, tuple(lowest))


@cache
def _palette(size: int, dark: bool, faded: bool) -> Array:
    """Return the same brushes every time: pyqtgraph renders a symbol anew for each new one."""
    brushes = np.empty(size, dtype=object)
    for place in range(size):
        brushes[place] = QBrush(mix(theme().series(place), theme().colors.background, 0.65 * faded))
    return brushes


@cache
def _pens(size: int, dark: bool, faded: bool) -> Array:
    pens = np.empty(size, dtype=object)
    for place, brush in enumerate(_palette(size, dark, faded)):
        pens[place] = QPen(mix(brush.color(), theme().colors.edge, 0.3), 1)
        pens[place].setCosmetic(True)
    return pens
