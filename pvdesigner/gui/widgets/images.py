"""Save any plot or drawing as PNG or SVG."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QPoint, QRectF, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QApplication, QGraphicsView, QMenu, QWidget

from pvdesigner.gui.widgets.dialogs import ask_save_path, save_file
from pvdesigner.gui.widgets.svg import svg_of
from pvdesigner.gui.widgets.theme import theme

_NAME = "image_name"
_PNG_SCALE = 2  # Sharp in print and on a slide.
_FILTERS = {".png": "PNG image (*.png)", ".svg": "SVG drawing (*.svg)"}


def make_exportable(widget: QWidget, name: str) -> None:
    """Offer ``widget`` as an image in its context menu and in the File menu."""
    if not image_name(widget):
        widget.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        widget.customContextMenuRequested.connect(lambda at: _show_menu(widget, at))
    widget.setProperty(_NAME, name)
    widget.setAccessibleName(name)


def image_name(widget: QWidget) -> str:
    return widget.property(_NAME) or ""


def exportable_widgets(parent: QWidget) -> list[QWidget]:
    """Return the plots and drawings that are on show inside ``parent``."""
    return [
        child for child in parent.findChildren(QWidget) if child.isVisible() and image_name(child)
    ]


def add_image_actions(menu: QMenu, widget: QWidget) -> None:
    menu.addAction("Save as &PNG…", lambda: _export(widget, ".png"))
    menu.addAction("Save as &SVG…", lambda: _export(widget, ".svg"))
    menu.addAction("&Copy image", lambda: QApplication.clipboard().setImage(render_image(widget)))


def save_image(widget: QWidget, path: Path) -> None:
    """Write a plot or drawing whole, or say why not."""
    save_file(widget, path, lambda: _encode(widget, path))


def render_image(widget: QWidget) -> QImage:
    image = QImage(widget.size() * _PNG_SCALE, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(_PNG_SCALE)
    with QPainter(image) as painter:
        paint_widget(widget, painter)
    return image


def paint_widget(widget: QWidget, painter: QPainter) -> None:
    """Paint a plot or drawing at the painter's origin, as shapes and text."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.fillRect(widget.rect(), theme().colors.background)
    if not isinstance(widget, QGraphicsView):
        widget.render(painter, QPoint(), renderFlags=QWidget.RenderFlag.DrawChildren)
        return
    # In export mode pyqtgraph draws its markers as shapes, not from a cache of pixels.
    items = [item for item in widget.items() if hasattr(item, "setExportMode")]
    for item in items:
        item.setExportMode(True, {"antialias": True})
    try:
        widget.render(painter, QRectF(widget.rect()), widget.viewport().rect())
    finally:
        for item in items:
            item.setExportMode(False)


def _encode(widget: QWidget, path: Path) -> bytes:
    """Return SVG if the name ends in ``.svg``, otherwise PNG."""
    if path.suffix.lower() == ".svg":
        paint = partial(paint_widget, widget)
        return svg_of(paint, widget.size(), widget.logicalDpiX(), image_name(widget))
    return png_of(widget)


def png_of(widget: QWidget) -> bytes:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    render_image(widget).save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def _export(widget: QWidget, suffix: str) -> None:
    path = ask_save_path(widget, "Export image", image_name(widget) + suffix, _FILTERS[suffix])
    if path:
        save_image(widget, path)


def _show_menu(widget: QWidget, at: QPoint) -> None:
    menu = QMenu(widget)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    menu.addActions(widget.actions())
    add_image_actions(menu, widget)
    menu.popup(widget.mapToGlobal(at))
