"""The tariff's price periods and tiers: a summary in the form, and a dialog that edits them."""

import re
from collections.abc import Callable
from typing import Any, ClassVar, TypeAlias

from PySide6.QtCore import Qt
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
from pvdesigner.gui.widgets.arranging import above
from pvdesigner.gui.widgets.banner import Banner
from pvdesigner.gui.widgets.text import editable_number, localized, parse_number, plain_label
from pvdesigner.project.tariff import ALL_MONTHS, DAYS, Period, Tier, checked_entry, clock_text

_MOST_SUMMARISED = 2
_LISTED = "listed"


class PeriodLine:
    """The controls of one period, in the order of the dialog's columns."""

    title, noun = "Price periods", "period"
    explanation = (
        "Each period gives some hours of the wall clock their own prices. An empty price stays as "
        "it is. Where periods overlap, the lower one in the list wins, but demand charges add up. "
        "Periods of the same name share one demand charge. Hours may pass midnight, as from 22:00 "
        "to 06:00. Write months like 6-9, 12."
    )
    columns: ClassVar = {
        "Days": 8,
        "From": 3,
        "To": 3,
        "Months": 4,
        "Buy (¤/kWh)": 4,
        "Sell (¤/kWh)": 4,
        "Demand (¤/kW)": 4,
        "Name": 4,
    }
    first = Period.model_construct(hours=(16.0, 21.0))

    def __init__(self, period: Period) -> None:
        self.days = ChoiceEditor(DAYS | {_LISTED: "These days:"})
        listed = "" if isinstance(period.days, str) else ", ".join(period.days)
        self.days.set_value(_LISTED if listed else period.days)
        self.listed = QLineEdit(listed, placeholderText="mon, sat")
        self.listed.setAccessibleName("Days of the week")
        when = above(self.days, self.listed, spacing=2)
        when.setFocusProxy(self.days.combo)
        self.listed.setVisible(bool(listed))
        self.days.edited.connect(lambda: self.listed.setVisible(self.days.value() == _LISTED))
        self.start, self.end = (QLineEdit(clock_text(hour)) for hour in period.hours)
        self.months = QLineEdit(_months_text(period.months), placeholderText="all")
        self.buy, self.sell, self.demand = (
            QLineEdit("" if price == "off" else editable_number(price), placeholderText="unchanged")
            for price in (period.buy_per_kwh, period.sell_per_kwh, period.demand_per_kw_month)
        )
        self.demand.setPlaceholderText("none")
        self.name = QLineEdit(period.name)
        prices = self.buy, self.sell, self.demand
        self.controls: tuple[QWidget, ...] = (
            when,
            self.start,
            self.end,
            self.months,
            *prices,
            self.name,
        )

    def entry(self) -> Period:
        """Return what is typed, or put the cursor on the fault and raise InputError."""
        self.buy.setFocus()
        keys = {
            "days": self.listed.text() if self.days.value() == _LISTED else self.days.value(),
            "hours": (_read(self.start, _hour), _read(self.end, _hour)),
            "months": _read(self.months, _months),
            "buy_per_kwh": _read(self.buy, _price),
            "sell_per_kwh": _read(self.sell, _price),
            "demand_per_kw_month": _read(self.demand, _price),
            "name": self.name.text().strip(),
        }
        return checked_entry(Period, keys, self.noun)


class TierLine:
    title, noun = "Tiers", "tier"
    explanation = (
        "Each kWh that is bought in a month beyond the amount costs so much on top. Tiers add up, "
        "and a discount is a negative extra."
    )
    columns: ClassVar = {"Above (kWh a month)": 8, "Extra (¤/kWh)": 8}
    first = Tier.model_construct()

    def __init__(self, tier: Tier) -> None:
        self.above, self.extra = (
            QLineEdit(editable_number(it)) for it in (tier.above_kwh, tier.extra_per_kwh)
        )
        self.controls: tuple[QWidget, ...] = (self.above, self.extra)

    def entry(self) -> Tier:
        above_kwh, extra = _read(self.above, parse_number), _read(self.extra, parse_number)
        return checked_entry(Tier, {"above_kwh": above_kwh, "extra_per_kwh": extra}, self.noun)


Line: TypeAlias = PeriodLine | TierLine
LINES: dict[object, type[Line]] = {Period: PeriodLine, Tier: TierLine}


class EntriesEditor(Editor):
    """Lists the periods or tiers in words, under the button that opens their dialog."""

    def __init__(self, kind: type[Line]) -> None:
        super().__init__()
        self._kind, self._currency = kind, ""
        self._entries: tuple[Any, ...] = ()
        self.button, self.summary = QPushButton(), plain_label(muted=True)
        self.button.clicked.connect(self._open)
        self._add_line(self.button)
        self._lines.addWidget(self.summary)

    def value(self) -> tuple[Any, ...]:
        return self._entries

    def set_value(self, value: tuple[Any, ...]) -> None:
        self._entries = value
        lines = [f"{entry.text(self._currency)}." for entry in value]
        if len(lines) > _MOST_SUMMARISED:
            lines = [f"{len(lines)} {self._kind.noun}s"]
        self.summary.setText(localized("\n".join(lines)))
        self.summary.setVisible(bool(value))
        self.button.setText(f"{'Edit' if value else 'Add'} {self._kind.noun}s…")

    def set_unit(self, unit: str) -> None:
        self._currency = unit.removesuffix("/kWh")
        self.set_value(self._entries)

    def _open(self) -> None:
        entries = self._entries or (self._kind.first,)
        EntriesDialog(self, self._kind, entries, self._currency, self._take).open()

    def _take(self, entries: tuple[Any, ...]) -> None:
        self.set_value(entries)
        self.edited.emit()


class EntriesDialog(QDialog):
    """Hands the entries to ``take`` on OK, if all of them make sense."""

    def __init__(
        self,
        parent: QWidget,
        kind: type[Line],
        entries: tuple[Any, ...],
        currency: str,
        take: Callable[[tuple[Any, ...]], None],
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(kind.title)
        self._kind, self._take, self.banner = kind, take, Banner(closable=True)
        self.lines: dict[Any, QPushButton] = {}
        """Each line, with the button that removes it."""
        self._headings = [heading.replace("¤", currency) for heading in kind.columns]
        sheet, self._grid = QWidget(), QGridLayout()
        stack = QVBoxLayout(sheet)
        stack.addLayout(self._grid)
        stack.addStretch()
        for column, share in enumerate(kind.columns.values()):
            self._grid.addWidget(plain_label(self._headings[column], wrap=False), 0, column)
            self._grid.setColumnStretch(column, share)
        self._area = QScrollArea(widgetResizable=True)
        self._area.setFrameShape(QFrame.Shape.NoFrame)
        self._area.setWidget(sheet)

        self.add = QPushButton(f"Add a {kind.noun}", autoDefault=False)
        self.add.clicked.connect(lambda: self._add_line(kind.first).controls[0].setFocus())
        kinds = QDialogButtonBox.StandardButton
        self.answers = QDialogButtonBox(kinds.Ok | kinds.Cancel)
        self.answers.accepted.connect(self._apply)
        self.answers.rejected.connect(self.reject)
        buttons = QHBoxLayout()
        buttons.addWidget(self.add)
        buttons.addWidget(self.answers, 1)
        page = QVBoxLayout(self)
        for widget in (plain_label(kind.explanation, muted=True), self.banner):
            page.addWidget(widget)
        page.addWidget(self._area, 1)
        page.addLayout(buttons)
        for entry in entries:
            self._add_line(entry)
        metrics, letters = self.fontMetrics(), 4 * sum(kind.columns.values()) + 16
        self.resize(metrics.horizontalAdvance("x") * letters, 22 * metrics.height())
        self.finished.connect(self.deleteLater)

    def _add_line(self, entry: Any) -> Line:
        line, row = self._kind(entry), self._grid.rowCount()
        before: QWidget = next(reversed(self.lines.values()), self._area)
        remove = self.lines[line] = QPushButton("Remove", autoDefault=False)
        for column, control in enumerate((*line.controls, remove)):
            self._grid.addWidget(control, row, column, Qt.AlignmentFlag.AlignTop)
            control.show()
            self.setTabOrder(before, before := control.focusProxy() or control)
            before.setAccessibleName((*self._headings, "Remove")[column])
        remove.clicked.connect(lambda: self._remove_line(line))
        return line

    def _remove_line(self, line: Line) -> None:
        for control in (*line.controls, self.lines.pop(line)):
            control.hide()
        self.add.setFocus()

    def _apply(self) -> None:
        entries = []
        for number, line in enumerate(self.lines, 1):
            try:
                entries.append(line.entry())
            except InputError as error:
                place = f"{self._kind.noun.capitalize()} {number}"
                self.banner.show_message(f"{place}: {error.reason}", "error")
                self._area.ensureWidgetVisible(line.controls[-1])
                return
        self._take(tuple(entries))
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
