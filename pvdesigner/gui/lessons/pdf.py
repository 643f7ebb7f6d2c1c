"""The worksheet that a student hands in. It never holds the model answers."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import partial

from PySide6.QtCore import QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QImage, QPainter

from pvdesigner.files.lesson import Question
from pvdesigner.gui.lessons.page import decoded
from pvdesigner.gui.lessons.reply import is_right
from pvdesigner.gui.lessons.work import Work
from pvdesigner.gui.report import typeset
from pvdesigner.gui.report.pages import WIDTH, Strip, paginate, write_pdf
from pvdesigner.gui.report.typeset import SMALL, Style, kept, paragraph, space

_QUESTION = Style(12, bold=True)
_PLOT_ROOM = QSizeF(WIDTH / 2 - 5, 230)
_PICTURE_PX = QSize(1000, 760)


def worksheet_pdf(work: Work, questions: Sequence[str]) -> bytes:
    """``questions`` are the texts as the student read them."""
    title, name = work.lesson.title, " ".join(work.name.split())
    strips = [
        *paragraph(title, typeset.LONG_TITLE),
        *paragraph(f"{name}  ·  {date.today().isoformat()}", typeset.LEAD),
        typeset.rule(),
    ]
    lesson = work.lesson
    if lesson.options.goals:
        strips += [*typeset.subheading("Goals"), *typeset.bullets(lesson.options.goals)]
    for number, (question, text, answer) in enumerate(
        zip(lesson.questions, questions, work.answers, strict=True), 1
    ):
        strips += [space(14), *kept(paragraph(f"{number}.  {text}", _QUESTION))]
        if answer.given:
            strips += paragraph(_reply(question, answer.given, marks=lesson.marks_answers))
        if answer.text.strip():
            strips += paragraph(answer.text.strip())
        if not answer.is_made:
            strips += paragraph("No answer was typed.", SMALL)
        if answer.figures:
            figures = "  ·  ".join(f"{name} {value}" for name, value in answer.figures.items())
            strips += paragraph(f"The design: {figures}", SMALL)
        images = [(name, QImage.fromData(png)) for name, png in answer.images().items()]
        if question.picture and not images:
            images = [("", decoded(lesson.pictures[question.picture], _PICTURE_PX))]
        strips += _plots([it for it in images if not it[1].isNull()], answer.caption)
    return write_pdf(
        paginate(strips),
        f"{title}: {name}",
        lambda page, count: typeset.footer(f"{name}  ·  {title}", f"Page {page} of {count}"),
    )


def _reply(question: Question, given: str, *, marks: bool) -> str:
    mark = {True: " (right)", False: " (not right)", None: ""}[
        is_right(question, given) if marks else None
    ]
    return f"{given} {question.unit}".strip().replace(" °", "°") + mark


def _plots(images: Sequence[tuple[str, QImage]], caption: str) -> Iterator[Strip]:
    """Set the plots two abreast, each under its name."""
    for first in range(0, len(images), 2):
        pair = images[first : first + 2]
        height = SMALL.line + max(_size(image).height() for _, image in pair) + 6
        is_last = first + 2 >= len(images)
        yield Strip(height, partial(_paint_pair, pair), keep=is_last)
    if images:
        yield from paragraph(caption, SMALL)


def _size(image: QImage) -> QSizeF:
    return QSizeF(image.size()).scaled(_PLOT_ROOM, Qt.AspectRatioMode.KeepAspectRatio)


def _paint_pair(pair: Sequence[tuple[str, QImage]], painter: QPainter) -> None:
    painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
    for left, (name, image) in zip((0, WIDTH - _PLOT_ROOM.width()), pair, strict=False):
        SMALL.write(painter, SMALL.elide(name, _PLOT_ROOM.width()), left)
        size = _size(image)
        painter.drawImage(QRectF(left, SMALL.line, size.width(), size.height()), image)
