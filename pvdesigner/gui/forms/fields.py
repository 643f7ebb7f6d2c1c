"""Rows for settings that are no keys of the project, such as the shape of a new roof."""

from collections.abc import Sequence
from typing import Generic, TypeVar

from pydantic import ValidationError
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from pvdesigner.base.errors import InputError
from pvdesigner.gui.forms.group import Declared
from pvdesigner.gui.forms.row import Row
from pvdesigner.gui.widgets.arranging import above
from pvdesigner.project.fields import Section
from pvdesigner.project.messages import explain

SectionT = TypeVar("SectionT", bound=Section)


def row_of(owner: type[Section], name: str, *, narrow: bool = True) -> Row:
    about = dict(owner.settings())[name]
    row = Row(Declared(name, about, owner.model_fields[name].annotation, ()), narrow=narrow)
    row.editor.set_unit(about.unit)
    row.setToolTip(about.help)
    return row


class Fields(QWidget, Generic[SectionT]):
    """Starts from a section's defaults. ``names`` gives the order."""

    edited = Signal()

    def __init__(
        self, owner: type[SectionT], names: Sequence[str] = (), *, narrow: bool = True
    ) -> None:
        super().__init__()
        self._owner = owner
        self.rows = {it: row_of(owner, it, narrow=narrow) for it in names or owner.model_fields}
        for name, row in self.rows.items():
            row.editor.set_value(owner.model_fields[name].default)
            row.editor.edited.connect(self.edited)
        above(*self.rows.values(), spacing=6, on=self)

    def value(self) -> SectionT:
        """Return what is typed, or raise InputError with the label of the field at fault."""
        values = {}
        for name, row in self.rows.items():
            try:
                values[name] = row.editor.value()
                section = self._owner.model_validate(values)
            except ValidationError as error:
                reason = explain(error, self._owner, "").reason
                raise InputError(f"{row.about.label}: {reason}") from None
            except InputError as error:
                raise InputError(f"{row.about.label}: {error.reason}") from None
        return section
