"""The worksheet that a student hands in. It never holds the model answers."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import partial

from PySide6.QtCore import QRectF, QSizeF, Qt
from PySide6.QtGui import QImage, QPainter

from pvdesigner.gui.lessons.work import Answer, Work
from pvdesigner.gui.report import typeset
from pvdesigner.gui.report.pages import WIDTH, Strip, paginate, write_pdf
from pvdesigner.gui.report.typeset import SMALL, Style, kept, paragraph, space

_QUESTION = Style(12, bold=True)
_PLOT_ROOM = QSizeF(WIDTH / 2 - 5, 270)


def worksheet_pdf(work: Work, questions: Sequence[str]) -> bytes:
    """``questions`` are the texts as the student read them."""
    title, name = work.lesson.title, " ".join(work.name.split())
    strips = [
        *paragraph(title, typeset.LONG_TITLE),
        *paragraph(f"{name}  ·  {date.today().isoformat()}", typeset.LEAD),
        typeset.rule(),
    ]
    for number, (question, answer) in enumerate(zip(questions, work.answers, strict=True), 1):
        strips += [space(14), *kept(paragraph(f"{number}.  {question}", _QUESTION))]
        text = answer.text.strip()
        strips += paragraph(text) if text else paragraph("No answer was typed.", SMALL)
        strips += _plots(answer)
    return write_pdf(
        paginate(strips),
        f"{title}: {name}",
        lambda page, count: typeset.footer(f"{name}  ·  {title}", f"Page {page} of {count}"),
    )


def _plots(answer: Answer) -> Iterator[Strip]:
    """Set the plots two abreast, each under its name."""
    images = [(name, QImage.fromData(png)) for name, png in answer.images().items()]
    for first in range(0, len(images), 2):
        pair = images[first : first + 2]
        height = SMALL.line + max(_size(image).height() for _, image in pair) + 6
        is_last = first + 2 >= len(images)
        yield Strip(height, partial(_paint_pair, pair), keep=is_last)
    if images:
        yield from paragraph(answer.caption, SMALL)


def _size(image: QImage) -> QSizeF:
    return QSizeF(image.size()).scaled(_PLOT_ROOM, Qt.AspectRatioMode.KeepAspectRatio)


def _paint_pair(pair: Sequence[tuple[str, QImage]], painter: QPainter) -> None:
    painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
    for left, (name, image) in zip((0, WIDTH - _PLOT_ROOM.width()), pair, strict=False):
        SMALL.write(painter, SMALL.elide(name, _PLOT_ROOM.width()), left)
        size = _size(image)
        painter.drawImage(QRectF(left, SMALL.line, size.width(), size.height()), image)
