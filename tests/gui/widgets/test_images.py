"""Every plot and drawing of every tab is offered in the File menu, and both formats hold it."""

from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QGraphicsView, QTabWidget, QWidget

from pvdesigner.gui.drawings.views import DrawingView
from pvdesigner.gui.widgets.images import exportable_widgets, image_name
from pvdesigner.gui.widgets.svg import svg_of
from tests.gui.driving import SMALL, choose, pick_file, settle


def each_page(workspace):
    yield
    if drawer := getattr(workspace, "drawer", None):
        for page in drawer.offered:
            drawer.open(page.title)
            yield
    for pages in workspace.findChildren(QTabWidget):
        for place in range(pages.count()):
            pages.setCurrentIndex(place)
            yield


def coarse(image):
    """Return the lightness of an image in blocks, in which the edges of letters do not count."""
    grey = image.convertToFormat(QImage.Format.Format_Grayscale8).scaled(480, 320)
    return np.array(grey.constBits(), float).reshape(16, 20, 24, 20).mean(axis=(1, 3))


@pytest.mark.parametrize(
    ("tab", "example", "least"),
    [
        ("layout", "toronto", 7),
        ("compare", "toronto", 2),
        ("compromise", "miami-published", 3),
        ("orientation", "ground-mount", 2),
        ("grid", "cigre-mv", 2),
    ],
)
def test_png_and_svg_show_what_the_window_shows(
    qtbot, open_window, monkeypatch, tmp_path, tab, example, least
):
    monkeypatch.setattr("pvdesigner.gui.compare.workspace.usual_jobs", lambda: 1)
    window = open_window(example, tab, SMALL)
    workspace, done = window.workspace, set()
    settle(qtbot, workspace)
    workspace.run()
    for _ in each_page(workspace):
        settle(qtbot, workspace)
        offered = exportable_widgets(workspace)
        pictures = (QGraphicsView, DrawingView)
        shown = [it for it in workspace.findChildren(QWidget) if isinstance(it, pictures)]
        assert {it for it in shown if it.isVisible()} <= set(offered)
        for widget in set(offered) - done:
            done.add(widget)
            png, svg = (tmp_path / f"{tab} {len(done)} 東.{kind}" for kind in ("png", "svg"))
            for path in (png, svg):
                pick_file(monkeypatch, path)
                window.menus.export.aboutToShow.emit()
                entry = window.menus.images.actions()[offered.index(widget)]
                choose(entry.menu(), path.suffix[1:].upper())

            drawn = QImage(widget.size(), QImage.Format.Format_RGB32)
            with QPainter(drawn) as painter:
                QSvgRenderer(str(svg)).render(painter)
            seen = coarse(widget.grab().toImage())
            assert np.ptp(seen) > 10, image_name(widget)
            for image in (QImage(str(png)), drawn):
                assert np.abs(coarse(image) - seen).mean() < 4, image_name(widget)
            assert ElementTree.parse(svg).findtext("{*}title") == image_name(widget)
            assert b"non-scaling-stroke" not in svg.read_bytes()  # It is not in SVG 1.1.
    assert len(done) >= least


def test_svg_lifts_a_clip_when_the_painter_is_restored():
    def paint(painter):
        painter.setClipRect(QRect(0, 0, 100, 50))
        painter.save()
        painter.setClipRect(QRect(0, 0, 10, 10))
        painter.restore()
        painter.scale(80, 80)  # As in a plot of small numbers.
        painter.fillRect(QRect(0, 0, 1, 1), Qt.GlobalColor.red)

    root = ElementTree.fromstring(svg_of(paint, QSize(100, 100), 96, "Clip"))
    (group,) = (it for it in root.iter() if it.get("clip-path") and it.findall(".//{*}path"))
    outline = root.find(f".//*[@id='{group.get('clip-path')[5:-1]}']/{{*}}path")
    assert "L100,50" in outline.get("d")
