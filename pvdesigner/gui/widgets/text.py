"""Numbers as the user's locale spells them, and text that is never taken for markup."""

import html
import math
import re

from PySide6.QtCore import QLocale, Qt
from PySide6.QtGui import QFont, QPalette
from PySide6.QtWidgets import QLabel

from pvdesigner.base.errors import InputError
from pvdesigner.gui.widgets.theme import styled

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)
_IN_SENTENCE = re.compile(r"(?<![\w./\\])\d+(,\d{3})*(\.\d+)?(e[+-]?\d+)?(?![.,]?\w)")
_GROUPED = r"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{2,3}})*\{mark}\d{{3}}"


def plain_label(text: str = "", wrap: bool = True, muted: bool = False) -> QLabel:
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setText(text)
    label.setWordWrap(wrap)
    if muted:
        label.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    return label


def heading(text: str = "", wrap: bool = True) -> QLabel:
    label = plain_label(text, wrap)
    bold = QFont()  # Only the weight is set, so the size still follows the theme.
    bold.setWeight(QFont.Weight.DemiBold)
    label.setFont(bold)
    return label


def headline(text: str = "") -> QLabel:
    """Return the label for the one sentence that a study's result comes to."""
    return styled(plain_label(text), "title")


def tooltip(text: str) -> str:
    """Return a tooltip that shows ``text`` literally, wrapped to a readable width."""
    return "<qt>" + html.escape(text).replace("\n", "<br>") + "</qt>" if text else ""


def uses_decimal_comma() -> bool:
    return QLocale().decimalPoint() == ","


def number(value: float | None, decimals: int | None = None, unit: str = "") -> str:
    """Format a result. Without ``decimals``, keep four significant digits or all whole ones."""
    if value is None or not math.isfinite(value):
        return "–"
    if decimals is None:
        digits = 3 - math.floor(math.log10(abs(value))) if value else 0
        decimals = len(f"{value:.{min(max(digits, 0), 12)}f}".partition(".")[2].rstrip("0"))
    text = localized(f"{value:z,.{decimals}f}")
    return text + (unit if unit in ("", "°") else f"\N{NO-BREAK SPACE}{unit}")


def significant(value: float | None, digits: int = 3) -> str:
    """Format a headline figure with no more digits than are meant: 173,456 becomes 173,000."""
    if not value or not math.isfinite(value):
        return number(value)
    value = float(f"{value:.{digits}g}")
    return number(value, max(digits - 1 - math.floor(math.log10(abs(value))), 0))


def with_currency(amount: str, currency: str) -> str:
    """Put a sign such as $ before an amount, and a name such as CHF after it."""
    if amount == "–":
        return amount
    if len(currency) > 1 or uses_decimal_comma():
        return f"{amount}\N{NO-BREAK SPACE}{currency}"
    return f"−{currency}{amount[1:]}" if amount.startswith("-") else currency + amount


def counted(count: float, noun: str) -> str:
    return f"{number(count, 0)} {noun}{'' if count == 1 else 's'}"


def localized(text: str) -> str:
    """Respell the numbers in a study's sentence, which are written like 1,234.5.

    Digits within a word, such as the name of a file, are left alone.
    """
    if not uses_decimal_comma():
        return text
    marks = str.maketrans({",": QLocale().groupSeparator(), ".": ","})
    return _IN_SENTENCE.sub(lambda found: found[0].translate(marks), text)


def editable_number(value: float) -> str:
    """Spell an input in full, so that it reads back as the same number."""
    text = repr(value).removesuffix(".0")
    return text.replace(".", ",") if uses_decimal_comma() else text


def parse_number(text: str, *, whole: bool = False) -> float:
    """Read a number with a decimal point or comma, and with or without grouped thousands.

    Only a spelling such as 1,500 could be either, and there the locale decides.
    """
    digits = re.sub(r"(?<=\d)[\s'’_](?=\d{3}(?!\d))", "", text.strip()).replace("−", "-")
    for mark, other in (",.", ".,"):
        before, has_other, _ = digits.partition(other)
        is_local_group = (mark == ".") == uses_decimal_comma()
        groups = has_other or whole or is_local_group or before.count(mark) > 1
        if groups and re.fullmatch(_GROUPED.format(mark=mark), before):
            digits = before.replace(mark, "") + digits[len(before) :]
            break
    digits = digits.replace(",", ".")
    if not _NUMBER.fullmatch(digits) or not math.isfinite(value := float(digits)):
        given = text.strip()[:30]
        raise InputError(f"“{given}” is not a number. Type one." if given else "Type a number.")
    if whole and not value.is_integer():
        raise InputError(f"{text.strip()[:30]} is not a whole number. Round it.")
    return int(value) if whole else value
