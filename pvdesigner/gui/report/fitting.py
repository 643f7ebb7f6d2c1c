"""Keep a document within its number of pages, whatever the project holds."""

from bisect import bisect_left
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace
from enum import Enum, auto
from itertools import accumulate
from typing import TypeAlias

from pvdesigner.gui.report.pages import Strip, height_of
from pvdesigner.gui.report.texts import text
from pvdesigner.gui.report.typeset import SMALL, paragraph, space

Sections: TypeAlias = Mapping[str, list[Strip]]
_STEP = 50


class Extra(Enum):
    """What is printed only if there is room for it, with the most wanted first."""

    WHOLE_NOTE = auto()
    ALL_CHOSEN = auto()
    OTHER_PLANS = auto()
    EVERY_YEAR = auto()
    METHOD = auto()
    TYPICAL_DAYS = auto()
    SHAPES = auto()
    OTHER_SIDES = auto()
    WEATHER_CHARTS = auto()
    OTHER_MONTHS = auto()


def if_room(extra: Extra, strips: Iterable[Strip], instead: Iterable[Strip] = ()) -> list[Strip]:
    return [
        *(replace(strip, shown_with=extra) for strip in strips),
        *(replace(strip, shown_without=extra) for strip in instead),
    ]


def fitted(sections: Sections, fits: Callable[[Sections], bool]) -> Sections:
    """Take each extra that fits. If even none is too much, cut the longest sections short."""
    bare = _with(sections, ())
    if not fits(bare):
        longest = int(max(map(height_of, bare.values())))
        heights = range(longest, 0, -_STEP)
        place = bisect_left(heights, True, key=lambda height: fits(_cut(bare, height)))
        return _cut(bare, heights[min(place, len(heights) - 1)])
    taken: list[Extra] = []
    for extra in Extra:
        if fits(_with(sections, [*taken, extra])):
            taken.append(extra)
    return _with(sections, taken)


def _with(sections: Sections, extras: Collection[Extra]) -> Sections:
    def is_shown(strip: Strip) -> bool:
        return strip.shown_with in (None, *extras) and strip.shown_without not in extras

    return {title: list(filter(is_shown, strips)) for title, strips in sections.items()}


def _cut(sections: Sections, height: float) -> Sections:
    ending = [space(4, keep=True), *paragraph(text("room.cut"), SMALL)]

    def cut(strips: list[Strip]) -> list[Strip]:
        count = bisect_left(list(accumulate(strip.height for strip in strips)), height + 1)
        return strips if count == len(strips) else [*strips[:count], *ending]

    return {title: cut(strips) for title, strips in sections.items()}
