"""The start page: a new house, flat roof or field, lessons, examples and recent projects."""

from collections.abc import Sequence
from datetime import date, datetime
from functools import partial
from pathlib import Path

from PySide6.QtCore import QPoint, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QMenu, QWidget

from pvdesigner.base.months import MONTHS
from pvdesigner.files import templates
from pvdesigner.gui.shell.documents import Documents
from pvdesigner.gui.shell.tabs import TABS
from pvdesigner.gui.start.tiles import Card, TileLine
from pvdesigner.gui.startup.recent import recent_files
from pvdesigner.gui.widgets.arranging import above, beside, box_of, scrolling
from pvdesigner.gui.widgets.controls import rule
from pvdesigner.gui.widgets.text import plain_label, tooltip
from pvdesigner.gui.widgets.theme import styled, theme

_WIDTH_PX, _MOST_RECENT = 1160, 4
_INTRODUCTION = (
    "Describe the place. pvdesigner tries thousands of layouts and shows which are worth building."
)
_EXAMPLES = {
    "house": ("House", "Which faces, and how many modules?", "roof"),
    "warehouse-roof": ("Warehouse roof", "South or east-west, and how large?", "warehouse"),
    "solar-farm": ("Solar farm", "Fixed rows or trackers?", "field"),
    "toronto": ("Toronto", "The field of the paper behind the method", "front"),
}


class StartPage(QWidget):
    example_chosen = Signal(str)

    def __init__(self, documents: Documents, lessons: QMenu, examples: QMenu) -> None:
        super().__init__()
        self._documents = documents
        self.cards = {
            title: Card(title, detail, slot, picture)
            for title, detail, picture, slot in (
                (
                    "New house",
                    "A pitched roof with its dormers and chimneys.",
                    "roof",
                    partial(documents.new, templates.HOUSE),
                ),
                (
                    "New roof",
                    "A flat roof with its parapets and skylights.",
                    "warehouse",
                    partial(documents.new, templates.ROOF),
                ),
                (
                    "New field",
                    "Fixed rows or trackers on ground of any shape.",
                    "field",
                    partial(documents.new, templates.FIELD),
                ),
                (
                    "Lessons",
                    "Guided classes on shading, trade-offs and search.",
                    "front",
                    partial(self._offer, "Lessons", lessons),
                ),
                (
                    "Examples",
                    "Worked projects, from a house to a farm.",
                    "examples",
                    partial(self._offer, "Examples", examples),
                ),
            )
        }
        self.examples = {
            name: TileLine(title, detail, partial(self.example_chosen.emit, name), picture)
            for name, (title, detail, picture) in _EXAMPLES.items()
        }
        self.studies = {
            name: TileLine(
                tab.title, tab.summary, partial(documents.open_example, tab.example, name)
            )
            for name, tab in TABS.items()
            if tab.example
        }
        self.recent: list[TileLine] = []
        self._recent_lines = above()
        self._recent = _list("Recent projects", [self._recent_lines])
        lists = beside(
            (self._recent, 4),
            (_list("Try an example", [*self.examples.values()]), 4),
            (_list("Other studies", [*self.studies.values()]), 3),
            spacing=32,
        )
        page = above(
            None,
            styled(plain_label("Where will the modules go?"), "figure"),
            8,
            plain_label(_INTRODUCTION, muted=True),
            28,
            beside(*((card, 1) for card in self.cards.values()), spacing=16),
            32,
            lists,
            None,
        )
        page.setMaximumWidth(theme().px(_WIDTH_PX))
        above(scrolling(beside(None, (page, 100), None, margins=(24, 16, 24, 16))), on=self)

    def showEvent(self, event: QShowEvent) -> None:
        for line in self.recent:
            line.hide()
            line.deleteLater()
        self.recent = [self._line_for(path) for path in recent_files()[:_MOST_RECENT]]
        for line in self.recent:
            box_of(self._recent_lines).addWidget(line)
        self._recent.setVisible(bool(self.recent))

    def _line_for(self, path: Path) -> TileLine:
        detail = f"{_last_saved(path)}, in {path.parent.name or path.parent}"
        line = TileLine(path.stem, detail, partial(self._documents.open, path))
        line.setToolTip(tooltip(str(path)))
        return line

    def _offer(self, title: str, menu: QMenu) -> None:
        card = self.cards[title]
        menu.popup(card.mapToGlobal(QPoint(8, card.height() - theme().px(60))))


def _list(title: str, lines: Sequence[QWidget]) -> QWidget:
    return above(styled(plain_label(title), "title"), 10, rule(), 4, *lines, None)


def _last_saved(path: Path) -> str:
    try:
        day = datetime.fromtimestamp(path.stat().st_mtime).date()
    except (OSError, ValueError):
        return "Not found"
    names = {0: "Today", 1: "Yesterday"}
    return names.get((date.today() - day).days, f"{day.day} {MONTHS[day.month - 1]} {day.year}")
