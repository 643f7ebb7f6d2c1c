"""Editors that speak the trade's language about a rack: 1P and 2P, pitch and GCR."""

import re
from typing import Any

from pvdesigner.base.errors import InputError
from pvdesigner.gui.forms.editors import Editor, NumbersEditor
from pvdesigner.gui.widgets.text import number
from pvdesigner.mountings.pitch import COVERAGE, PITCH, RowPitch
from pvdesigner.project.model import Project

_ORIENTATIONS = {"P": "portrait", "L": "landscape"}
_LETTER = re.compile(r"(?<=\d)\s*([PL])\s*$", re.IGNORECASE)


class TiersEditor(NumbersEditor):
    """Modules up the slant, as in 1P or 2L, with the slant heights that they give."""

    def __init__(self) -> None:
        super().__init__(2, whole=True, words={})
        self._letter = ""
        self._tiers: tuple[int, ...] = ()

    def set_value(self, value: Any) -> None:
        self._tiers = value
        for box, count in zip(self.boxes, value, strict=False):
            box.show_text(f"{count}{self._letter}")

    def follow(self, project: Project) -> None:
        if (letter := project.module.orientation[0].upper()) != self._letter:
            self._letter = letter
            self.set_value(self._tiers)
        slants = (number(count * project.module.slant_m, 2) for count in self._tiers)
        for box, slant in zip(self.boxes, slants, strict=False):
            box.setToolTip(f"{slant} m up the slant. P is portrait, and L landscape.")

    def implied(self) -> dict[str, Any]:
        """Another letter, in either box, turns the modules."""
        typed = {found[1].upper() for box in self.boxes if (found := _LETTER.search(box.text()))}
        other = typed - {self._letter}
        return {"module.orientation": _ORIENTATIONS[other.pop()]} if other else {}

    def _read(self, text: str) -> float:
        try:
            return super()._read(_LETTER.sub("", text))
        except InputError:
            raise InputError(
                "Type a whole number of modules, with P for portrait or L for landscape: 2P."
            ) from None


class SpacingEditor(NumbersEditor):
    """A range of pitch or GCR. While empty, it shows in grey what the other ranges imply."""

    def __init__(self, key: str) -> None:
        super().__init__(2, whole=False, words={"off": "the range that the gap gives"})
        self._key = key

    def follow(self, project: Project) -> None:
        for box, end in zip(self.boxes, RowPitch(project).ranges()[self._key], strict=True):
            box.setPlaceholderText(number(end, 2) if end < 1e6 else "any")


def rack_editor(key: str) -> Editor | None:
    if key == "mounting.modules_high":
        return TiersEditor()
    return SpacingEditor(key) if key in (PITCH, COVERAGE) else None
