"""Break a column of strips into A4 pages, and write them as PDF.

Lengths are in units of 1/96 inch.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF
from PySide6.QtGui import QPageSize, QPainter, QPdfWriter
from PySide6.QtWidgets import QApplication

from pvdesigner.base.interrupts import allow_interrupt
from pvdesigner.base.version import __version__

WIDTH, HEIGHT = 660.0, 970.0
"""The part of a page that holds strips. The footer lies below it."""
_LEFT, _TOP = 67.0, 64.0
_UNITS_AN_INCH = 96
_ROUNDING = 1e-6


@dataclass(frozen=True)
class Strip:
    """The smallest piece of a page: a line of text or of a table, or a figure."""

    height: float
    paint: Callable[[QPainter], object] | None = None
    """Paints with the origin at the strip's top left. None is space, dropped atop a page."""
    keep: bool = False
    """Stay on the page of the next strip."""
    new_page: bool = False
    repeat: tuple["Strip", ...] = ()
    """What comes first if this strip begins a page, such as the head of its table."""
    section: str = ""
    """The entry in the contents that leads here."""
    shown_with: Enum | None = None
    shown_without: Enum | None = None
    """The extra that the strip is part of, or that it stands in for. See ``fitting``."""


Page = list[Strip]


def paginate(strips: Sequence[Strip]) -> list[Page]:
    pages: list[Page] = [[]]
    for run in _runs(strips):
        used = height_of(pages[-1])
        if used and (run[0].new_page or used + height_of(run) > HEIGHT + _ROUNDING):
            pages.append([])
        if not pages[-1]:
            run = [*run[0].repeat, *run]
            while run and run[0].paint is None:
                del run[0]
        pages[-1] += run
    return [page for page in pages if page]


def height_of(strips: Sequence[Strip]) -> float:
    return sum(strip.height for strip in strips)


def _runs(strips: Sequence[Strip]) -> Iterator[list[Strip]]:
    """Group the strips that stay together. A group that no page could hold falls apart."""
    run: list[Strip] = []
    for strip in (*strips, Strip(0)):
        run.append(strip)
        if not strip.keep:
            fits = height_of([*run[0].repeat, *run]) <= HEIGHT + _ROUNDING
            yield from [run] if fits else ([one] for one in run)
            run = []


def write_pdf(
    pages: Sequence[Page],
    title: str,
    footer: Callable[[int, int], Strip],
    attached: Mapping[str, str] | None = None,
) -> bytes:
    """Paint the pages. ``footer`` is given a page's number and the number of pages."""
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(title)
    writer.setCreator(f"pvdesigner {__version__}")
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF())
    # At the screen's resolution, a chart's type has the size that the chart made room for.
    writer.setResolution(round(QApplication.primaryScreen().logicalDotsPerInch()))
    with QPainter(writer) as painter:
        for name, content in (attached or {}).items():
            writer.addFileAttachment(name, content.encode(), "text/plain")
        painter.scale(*[writer.resolution() / _UNITS_AN_INCH] * 2)
        for number, page in enumerate(pages, 1):
            allow_interrupt()
            if number > 1:
                writer.newPage()
            top = _TOP
            for strip in (*page, Strip(HEIGHT - height_of(page)), footer(number, len(pages))):
                if strip.paint:
                    painter.save()
                    painter.translate(_LEFT, top)
                    strip.paint(painter)
                    painter.restore()
                top += strip.height
    return bytes(buffer.data().data())
