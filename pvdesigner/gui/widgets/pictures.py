"""Read a picture that the user has chosen."""

from functools import lru_cache
from pathlib import Path

from PySide6.QtGui import QImage, QImageReader

from pvdesigner.base.errors import InputError

FILES = "Pictures (*.png *.jpg *.jpeg *.bmp)"
_FORMATS = (b"png", b"jpeg", b"bmp")
_MOST_PIXELS = 60_000_000


def read_picture(path: str) -> QImage:
    try:
        changed = Path(path).stat().st_mtime_ns
    except (OSError, ValueError):
        raise InputError(f"Cannot find the picture {path}. Choose it again.") from None
    return _read(path, changed)


@lru_cache(maxsize=1)
def _read(path: str, changed: int) -> QImage:
    reader, name = QImageReader(), Path(path).name
    if Path(path).is_file():
        reader.setFileName(path)
    reader.setDecideFormatFromContent(True)
    reader.setAutoTransform(True)
    if reader.format().data() not in _FORMATS:
        raise InputError(f"{name} is not a PNG, JPEG or BMP picture. Save it as one of those.")
    if reader.size().width() * reader.size().height() > _MOST_PIXELS:
        raise InputError(f"{name} has over {_MOST_PIXELS // 10**6} megapixels. Crop or shrink it.")
    if (image := reader.read()).isNull():
        raise InputError(f"Cannot read {name}: {reader.errorString()}. Save it again.")
    return image
