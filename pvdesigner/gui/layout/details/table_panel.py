"""A page of small tables about the selected design."""

import html
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, TypeAlias

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from pvdesigner.base.arrays import Design, row
from pvdesigner.gui.layout.design.tables import TextTable
from pvdesigner.gui.layout.panels import DesignPanel
from pvdesigner.gui.layout.selection_model import SelectionModel
from pvdesigner.gui.widgets.theme import theme
from pvdesigner.studies.layout.problem import LayoutProblem

Describe: TypeAlias = Callable[[LayoutProblem, Mapping[str, Any]], list[TextTable]]


class TablePanel(DesignPanel):
    """Its text wraps to the page's width, and can be selected and copied."""

    def __init__(self, selection: SelectionModel, describe: Describe, name: str) -> None:
        super().__init__(selection, partial(_tables, describe), theme().changed)
        self.tables: Sequence[TextTable] = ()
        self.text = QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText)
        self.text.setMargin(4)
        self.text.setAlignment(Qt.AlignmentFlag.AlignTop)
        flags = Qt.TextInteractionFlag
        self.text.setTextInteractionFlags(
            flags.TextSelectableByMouse | flags.TextSelectableByKeyboard
        )
        self.text.setAccessibleName(name)
        self._add_answer(self.text)
        self._wait()

    def _wait(self) -> None:
        self.tables = ()
        super()._wait()

    def _show(self, tables: Sequence[TextTable]) -> None:
        self.tables = tables
        self.text.setText("".join(map(_html, tables)))
        self._say("")


def _tables(describe: Describe, study: LayoutProblem, design: Design) -> list[TextTable]:
    return describe(study, row(study.score(design), 0))


def _html(table: TextTable) -> str:
    colors = theme().colors
    band = colors.drawing.name()

    def line(texts: Sequence[str], tag: str, attributes: str = "") -> str:
        cells = (
            f'<{tag} align="{"left" if side == "<" else "right"}" '
            f'style="padding: 1px 5px; white-space: {"normal" if side == "<" else "nowrap"}">'
            f"{html.escape(text)}</{tag}>"
            for text, side in zip(texts, table.align, strict=True)
        )
        return f"<tr {attributes}>{''.join(cells)}</tr>"

    lines = [line(table.head, "th", f'bgcolor="{band}"'), *(line(it, "td") for it in table.rows)]
    style = f"margin: 2px 5px; color: {colors.muted.name()}"
    note = f'<p style="{style}">{html.escape(table.note)}</p>'
    opening = '<table width="100%" cellspacing="0" style="margin-top: 3px">'
    return f"{opening}{''.join(lines)}</table>{note}"
