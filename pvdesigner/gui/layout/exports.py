"""Designs and hourly values as a table, to a file or to the clipboard."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import numpy as np
from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QApplication, QWidget

from pvdesigner.base.arrays import Columns, Design, take
from pvdesigner.base.tables import csv_text
from pvdesigner.files.designs import design_table
from pvdesigner.gui.jobs.worker import Background
from pvdesigner.gui.layout.selection_model import SelectionModel
from pvdesigner.gui.widgets.dialogs import save_table
from pvdesigner.gui.widgets.text import number, uses_decimal_comma
from pvdesigner.studies.layout.explanation import explain
from pvdesigner.studies.layout.parts import parts_list
from pvdesigner.studies.layout.problem import EXTRAS
from pvdesigner.studies.layout.study import Study
from pvdesigner.studies.layout.worth import cash_flow

Which = Literal["all", "starred", "selected"]
_Designs = Mapping[str, Any] | Sequence[Design]


@dataclass(frozen=True)
class _Parcel:
    table: Columns
    noun: str
    file_name: str | None
    """None sends it to the clipboard."""


class Exports(QObject):
    """Designs are scored anew under the form, so that a file always agrees with the project."""

    finished = Signal(str)
    failed = Signal(object)

    def __init__(
        self, selection: SelectionModel, highlighted: Callable[[], list[int]], parent: QWidget
    ) -> None:
        super().__init__(parent)
        self._selection, self._highlighted, self._widget = selection, highlighted, parent
        self._packer = Background(self)
        self._packer.done.connect(self._deliver)
        self._packer.failed.connect(self.failed)

    def has(self, which: Which) -> bool:
        return self._selection.study is not None and self._designs(which) is not None

    def save(self, which: Which) -> None:
        self._request(which, f"{self._selection.session.project.title} {which} designs.csv")

    def copy(self, which: Which) -> None:
        self._request(which, None)

    def save_hours(self) -> None:
        study, design = self._selection.study, self._selection.design
        name = f"{self._selection.session.project.title} hourly.csv"
        if study and design:
            self._packer.request(lambda: _Parcel(explain(study, design).hourly(), "record", name))

    def save_cash_flow(self) -> None:
        study, design = self._selection.study, self._selection.design
        name = f"{self._selection.session.project.title} cash flow.csv"
        if study and design:
            self._packer.request(lambda: _Parcel(cash_flow(study, design).table, "year", name))

    def save_parts(self) -> None:
        study, design = self._selection.study, self._selection.design
        name = f"{self._selection.session.project.title} parts.csv"
        if study and design:
            self._packer.request(lambda: _Parcel(parts_list(study, design), "part", name))

    def _designs(self, which: Which) -> _Designs | None:
        selection = self._selection
        front = selection.result.front if selection.result else None
        if which == "all":
            return front if front and len(front["feasible"]) else None
        if which == "starred":
            return selection.stars.designs or None
        rows = self._highlighted()
        return take(front, rows) if front and len(rows) > 1 else selection.design

    def _request(self, which: Which, file_name: str | None) -> None:
        study, designs = self._selection.problem, self._designs(which)
        names = self._selection.stars.names if which == "starred" else ()
        if study and designs:
            self._packer.request(partial(_pack, study, designs, names, file_name))

    def _deliver(self, parcel: _Parcel) -> None:
        count = len(next(iter(parcel.table.values())))
        what = f"{number(count, 0)} {parcel.noun}{'s' * (count != 1)}"
        if broken := np.count_nonzero(~parcel.table.get("feasible", np.ones(0, bool))):
            what += f" ({number(int(broken), 0)} outside the form's limits)"
        if parcel.file_name is None:
            decimal = "," if uses_decimal_comma() else "."
            QApplication.clipboard().setText(
                csv_text(parcel.table, separator="\t", decimal=decimal)
            )
            self.finished.emit(f"Copied {what} to the clipboard.")
        elif path := save_table(self._widget, parcel.file_name, parcel.table):
            self.finished.emit(f"Saved {what} to {path}.")


def _pack(study: Study, designs: _Designs, names: Sequence[str], file_name: str | None) -> _Parcel:
    table = design_table(study, study.score(designs, EXTRAS))
    if names:
        table["name"] = np.array(names, dtype=object)
    return _Parcel(table, "design", file_name)
