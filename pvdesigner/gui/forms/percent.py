"""Editors for a fraction that is typed and shown in percent."""

from decimal import Decimal
from typing import Any

from pvdesigner.base.errors import InputError
from pvdesigner.gui.forms.editors import Editor, ListEditor, NumbersEditor
from pvdesigner.project.fields import Setting


class PercentEditor(Editor):
    """One fraction, or a list of them. The project holds 0.95 where the box shows 95."""

    def __init__(self, about: Setting, *, is_list: bool) -> None:
        super().__init__()
        self._about = about
        self._inner = ListEditor(float, {}) if is_list else NumbersEditor(1, whole=False, words={})
        self._inner.set_unit("%")
        self._inner.edited.connect(self.edited)
        self._inner.cancelled.connect(self.cancelled)
        self._given: Any = None
        self.boxes = self._inner.boxes
        self._add_line(self._inner)

    def set_unit(self, unit: str) -> None:
        """It is always percent."""

    def value(self) -> Any:
        typed, about = self._inner.value(), self._about
        if self._given is not None and typed == _shifted(self._given, 2):
            return self._given  # To the last digit.
        assert about.low is not None and about.high is not None
        for percent in typed if isinstance(typed, tuple) else (typed,):
            if not about.low <= _shifted(percent, -2) <= about.high:
                raise InputError(
                    f"{percent:.12g} % is out of range. Use {about.range_text(as_typed=True)}."
                )
        return _shifted(typed, -2)

    def set_value(self, value: Any) -> None:
        self._given = value
        self._inner.set_value(_shifted(value, 2))


def _shifted(value: Any, places: int) -> Any:
    """Move the decimal point. Multiplying would turn 0.07 into 7.000000000000001."""
    if isinstance(value, tuple):
        return tuple(_shifted(item, places) for item in value)
    return float(Decimal(repr(value)).scaleb(places))
