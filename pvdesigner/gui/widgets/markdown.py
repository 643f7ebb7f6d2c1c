"""Set a page of Markdown in the theme's colours."""

import re
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import (
    QImage,
    QResizeEvent,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextFrameFormat,
    QTextTable,
)
from PySide6.QtWidgets import QTextBrowser

from pvdesigner.gui.widgets.theme import mix, theme

_MARGIN_PX = 16


class MarkdownPage(QTextBrowser):
    """It follows no link by itself, and HTML in its text stays text."""

    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)  # A steady width.
        self._pictures: dict[str, QImage] = {}

    def show_text(self, text: str, folder: Path) -> None:
        """Replace the page. The paths of its pictures start from ``folder``."""
        document = QTextDocument(self)
        document.setDefaultFont(self.font())
        features = QTextDocument.MarkdownFeature
        text = re.sub(r"(?<=\d) %", "\N{NO-BREAK SPACE}%", text)
        document.setMarkdown(text, features.MarkdownDialectGitHub | features.MarkdownNoHTML)
        document.setDocumentMargin(_MARGIN_PX)
        # Once the document is on show, each change of style would lay it out again.
        for block in blocks_of(document):
            _style_block(block)
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                _style_table(frame)
        names = re.findall(r"!\[[^]]*\]\((.+?)\)", text)
        self._pictures = {name: QImage(str(folder / name)) for name in names}
        self._fit_pictures(document)
        old = self.document()
        is_ours = old.parent() is self
        self.setDocument(document)
        if is_ours:
            old.deleteLater()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_pictures(self.document())
        super().resizeEvent(event)

    def _fit_pictures(self, document: QTextDocument) -> None:
        """Qt's own scaling drops pixels, which makes the text in a screenshot unreadable."""
        ratio, room_px = self.devicePixelRatio(), self.viewport().width() - 2 * _MARGIN_PX
        for name, picture in self._pictures.items():
            width_px = round(ratio * min(picture.width(), max(room_px, 1)))
            fitted = picture.scaledToWidth(width_px, Qt.TransformationMode.SmoothTransformation)
            fitted.setDevicePixelRatio(ratio)
            document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), fitted)


def blocks_of(document: QTextDocument) -> list[QTextBlock]:
    return [document.findBlockByNumber(number) for number in range(document.blockCount())]


def _style_block(block: QTextBlock) -> None:
    style, colors = block.blockFormat(), theme().colors
    if style.headingLevel():
        style.setTopMargin(18 if block.blockNumber() else 0)
        style.setBottomMargin(6)
    elif style.hasProperty(style.Property.BlockCodeLanguage):
        style.setBackground(mix(colors.background, colors.text, 0.07))
        style.setNonBreakableLines(False)
    QTextCursor(block).setBlockFormat(style)


def _style_table(table: QTextTable) -> None:
    style = table.format()
    style.setBorder(1)
    style.setBorderCollapse(True)
    style.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
    style.setBorderBrush(theme().colors.grid)
    style.setCellPadding(5)
    style.setTopMargin(6)
    style.setBottomMargin(6)
    table.setFormat(style)
