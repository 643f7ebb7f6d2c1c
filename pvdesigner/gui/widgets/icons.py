"""The Phosphor icons, from the font that qtawesome ships.

qtawesome itself is not imported. It would load twelve fonts before the first paint, and on Windows
install them for the user.
"""

import json
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QIcon, QPainter, QPainterPath, QPen, QPixmap

from pvdesigner.gui.widgets.theme import theme

_SIZE_PX = 64
_THICKENING_PX = 1.2


def icon(name: str, color: str = "muted") -> QIcon:
    """Return an icon, such as ``map-pin``, in one of the theme's colours."""
    return _icon(name, getattr(theme().colors, color).name())


@lru_cache(maxsize=256)
def _icon(name: str, color: str) -> QIcon:
    font, codes = _phosphor()
    shape = QPainterPath()
    shape.addText(0, 0, font, chr(int(codes[name], 16)))
    shape.translate(-shape.boundingRect().center())
    pixmap = QPixmap(_SIZE_PX, _SIZE_PX)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(_SIZE_PX / 2, _SIZE_PX / 2)
        painter.setPen(QPen(QColor(color), _THICKENING_PX))
        painter.setBrush(QColor(color))
        painter.drawPath(shape)
    return QIcon(pixmap)


@cache
def _phosphor() -> tuple[QFont, dict[str, str]]:
    package = find_spec("qtawesome")
    assert package is not None and package.origin is not None
    folder = Path(package.origin).parent / "fonts"
    number = QFontDatabase.addApplicationFont(str(next(folder.glob("phosphor*.ttf"))))
    font = QFont(QFontDatabase.applicationFontFamilies(number))
    font.setPixelSize(_SIZE_PX)
    return font, json.loads(next(folder.glob("phosphor*.json")).read_bytes())
