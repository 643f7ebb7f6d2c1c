"""The tariff's price periods: a summary in the form, and a dialog that edits them."""

import re
from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from pvdesigner.base.errors import InputError
from pvdesigner.gui.forms.editors import ChoiceEditor, Editor
from pvdesigner.gui.widgets.banner import Banner
from pvdesigner.gui.widgets.text import editable_number, localized, parse_number, plain_label
from pvdesigner.project.tariff import ALL_MONTHS, DAYS, Period, checked_period, clock_text

_EXPLANATION = (
    "Each period gives some hours of the wall clock their own buying price, selling price or "
    "both. An empty price stays as it is. Where periods overlap, the lower one in the list wins. "
    "Hours may pass midnight, as from 22:00 to 06:00. Write months like 6-9, 12."
)
_MOST_SUMMARISED = 4
_EVENING = Period.model_construct(hours=(16.0, 21.0))


class PeriodsEditor(Editor):
    """Lists the periods in words, over the button that opens their dialog."""

    def __init__(self) -> None:
        super().__init__()
        self._periods: tuple[Period, ...] = ()
        self._unit = ""
        self.button, self.summary = QPushButton(), plain_label(muted=True)
        self.button.clicked.connect(self._open)
        self._add_line(self.button)
        self._lines.addWidget(self.summary)

    def value(self) -> tuple[Period, ...]:
        return self._periods

    def set_value(self, value: tuple[Period, ...]) -> None:
        self._periods = value
        lines = [f"{p.when_text}: {p.prices_text(self._unit)}." for p in value[:_MOST_SUMMARISED]]
        lines += [f"And {len(value) - len(lines)} more."] * (len(value) > len(lines))
        self.summary.setText(localized("\n".join(lines)))
        self.summary.setVisible(bool(value))
        self.button.setText("Edit periods…" if value else "Add periods…")

    def set_unit(self, unit: str) -> None:
        self._unit = unit
        self.set_value(self._periods)

    def _open(self) -> None:
        PeriodsDialog(self, self._periods or (_EVENING,), self._unit, self._take).open()

    def _take(self, periods: tuple[Period, ...]) -> None:
        self.set_value(periods)
        self.edited.emit()


class PeriodLine:
    """The controls of one period, in the order of the dialog's columns."""

    def __init__(self, period: Period) -> None:
        self.days = ChoiceEditor(DAYS)
        self.days.set_value(period.days)
        self.start, self.end = (QLineEdit(clock_text(hour)) for hour in period.hours)
        self.months = QLineEdit(_months_text(period.months), placeholderText="all")
        self.buy, self.sell = (
            QLineEdit("" if price == "off" else editable_number(price), placeholderText="unchanged")
            for price in (period.buy_per_kwh, period.sell_per_kwh)
        )
        self.remove = QPushButton("Remove", autoDefault=False)
        self.controls = (
            self.days,
            self.start,
            self.end,
            self.months,
            self.buy,
            self.sell,
            self.remove,
        )

    def period(self) -> Period:
        """Return what is typed, or put the cursor on the fault and raise InputError."""
        self.buy.setFocus()
        keys = {
            "days": self.days.value(),
            "hours": (_read(self.start, _hour), _read(self.end, _hour)),
            "months": _read(self.months, _months),
            "buy_per_kwh": _read(self.buy, _price),
            "sell_per_kwh": _read(self.sell, _price),
        }
        return checked_period(keys, "period")


class PeriodsDialog(QDialog):
    """Hands the periods to ``take`` on OK, if all of them make sense."""

    def __init__(
        self,
        parent: QWidget,
        periods: tuple[Period, ...],
        unit: str,
        take: Callable[[tuple[Period, ...]], None],
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Price periods")
        self._take, self.lines, self.banner = take, list[PeriodLine](), Banner(closable=True)
        self._headings = ("Days", "From", "To", "Months", f"Buy ({unit})", f"Sell ({unit})")
        sheet, self._grid = QWidget(), QGridLayout()
        stack = QVBoxLayout(sheet)
        stack.addLayout(self._grid)
        stack.addStretch()
        for column, (heading, share) in enumerate(
            zip(self._headings, (7, 3, 3, 4, 4, 4), strict=True)
        ):
            self._grid.addWidget(plain_label(heading, wrap=False), 0, column)
            self._grid.setColumnStretch(column, share)
        self._area = QScrollArea(widgetResizable=True)
        self._area.setFrameShape(QFrame.Shape.NoFrame)
        self._area.setWidget(sheet)

        self.add = QPushButton("Add a period", autoDefault=False)
        self.add.clicked.connect(lambda: self._add_line(_EVENING).days.setFocus())
        kinds = QDialogButtonBox.StandardButton
        self.answers = QDialogButtonBox(kinds.Ok | kinds.Cancel)
        self.answers.accepted.connect(self._apply)
        self.answers.rejected.connect(self.reject)
        buttons = QHBoxLayout()
        buttons.addWidget(self.add)
        buttons.addWidget(self.answers, 1)
        page = QVBoxLayout(self)
        for widget in (plain_label(_EXPLANATION, muted=True), self.banner):
            page.addWidget(widget)
        page.addWidget(self._area, 1)
        page.addLayout(buttons)
        for period in periods:
            self._add_line(period)
        self.resize(
            self.fontMetrics().horizontalAdvance("x") * 110, 22 * self.fontMetrics().height()
        )
        self.finished.connect(self.deleteLater)

    def _add_line(self, period: Period) -> PeriodLine:
        line, row = PeriodLine(period), self._grid.rowCount()
        before: QWidget = self.lines[-1].remove if self.lines else self._area
        for column, control in enumerate(line.controls):
            self._grid.addWidget(control, row, column)
            control.show()
            self.setTabOrder(before, before := control.focusProxy() or control)
            before.setAccessibleName((*self._headings, "Remove")[column])
        line.remove.clicked.connect(lambda: self._remove_line(line))
        self.lines.append(line)
        return line

    def _remove_line(self, line: PeriodLine) -> None:
        self.lines.remove(line)
        for control in line.controls:
            control.hide()
        self.add.setFocus()

    def _apply(self) -> None:
        periods = []
        for number, line in enumerate(self.lines, 1):
            try:
                periods.append(line.period())
            except InputError as error:
                self.banner.show_message(f"Period {number}: {error.reason}", "error")
                self._area.ensureWidgetVisible(line.buy)
                return
        self._take(tuple(periods))
        self.accept()


def _read(box: QLineEdit, parse: Callable[[str], Any]) -> Any:
    try:
        return parse(box.text().strip())
    except InputError:
        box.setFocus()
        raise


def _price(text: str) -> float | str:
    return parse_number(text) if text else "off"


def _hour(text: str) -> float:
    found = re.fullmatch(r"(\d\d?)(?:[:.h](00|15|30|45))?", text)
    if not found or (hour := int(found[1]) + int(found[2] or 0) / 60) > 24:
        raise InputError(
            f"“{text[:20]}” is not a time. Type one like 16:30, on a quarter of an hour."
        )
    return hour


def _months(text: str) -> tuple[int, ...]:
    """Read numbers and ranges, which may pass the new year."""
    months: set[int] = set()
    for part in re.split(r"[,;\s]+", re.sub(r"\s*(-|–|to)\s*", "-", text.lower())):
        if part in ("", "all"):
            continue
        if not (found := re.fullmatch(r"0?(1[0-2]|[1-9])(?:-0?(1[0-2]|[1-9]))?", part)):
            raise InputError(f"“{part[:20]}” is not a month. Use 1 to 12, as in 6-9, 12.")
        first, last = int(found[1]), int(found[2] or found[1])
        months |= {(first - 1 + step) % 12 + 1 for step in range((last - first) % 12 + 1)}
    return tuple(sorted(months)) or ALL_MONTHS


def _months_text(months: tuple[int, ...]) -> str:
    firsts = [month for month in ALL_MONTHS if month in months and month - 1 not in months]
    lasts = [month for month in ALL_MONTHS if month in months and month + 1 not in months]
    runs = (str(a) if a == b else f"{a}-{b}" for a, b in zip(firsts, lasts, strict=True))
    return "" if len(set(months)) == 12 else ", ".join(runs)
