import numpy as np
import pytest
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from pvdesigner.gui.drawings.canvas import LIGHT
from pvdesigner.gui.drawings.plan import paint_plan
from pvdesigner.gui.drawings.side import paint_side
from pvdesigner.gui.drawings.views import PlanView
from pvdesigner.mountings.drawing.plan import plan_shapes
from pvdesigner.mountings.drawing.shapes import ShapeRole
from pvdesigner.mountings.drawing.side import side_shapes
from tests.mountings.placements import equal_rows


def painted(paint, drawing, size=(800, 500)):
    image = QImage(*size, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        scale = paint(painter, QRectF(image.rect()), drawing)
    return image, scale


def count(image, colour):
    return int((np.frombuffer(image.constBits(), np.uint32) == QColor(colour).rgb()).sum())


def test_the_pixels_in_shade_are_the_share_that_is_shaded(qapp):
    # At 60° of tilt under a 30° sun, cos i = 1 and the lit slant is pitch · sin 30° = 1 m of 2 m.
    drawing = plan_shapes(equal_rows(rows=4, tilt_deg=60, gap_m=1), 30, 180)

    image, _ = painted(paint_plan, drawing, (1600, 1600))

    shaded, lit = count(image, LIGHT.panel_shade), count(image, LIGHT.panel)
    assert shaded / (shaded + lit) == pytest.approx(0.5 * 3 / 4, abs=0.01)


def test_the_side_view_paints_shade_below_and_light_above(qapp):
    drawing = side_shapes(equal_rows(rows=4, tilt_deg=60, gap_m=1), 30, 180)

    image, scale = painted(paint_side, drawing)

    lower, upper = drawing.shapes[ShapeRole.PANEL].points[1]
    points = [scale.point(lower + share * (upper - lower)).toPoint() for share in (0.4, 0.6)]
    found = [image.pixelColor(point).getRgb() for point in points]
    expected = [QColor(name).getRgb() for name in (LIGHT.panel_shade, LIGHT.panel)]
    np.testing.assert_allclose(found, expected, atol=8)  # Edges are smoothed.


@pytest.mark.parametrize(
    "design",
    [{"rows": 1}, {"rows": 500}, {"tilt_deg": 0}, {"tilt_deg": 90}, {"slope_deg": -30}],
    ids=str,
)
@pytest.mark.parametrize("sun", [(-10, 0), (1e-6, 180), (20, 0), (90, 0), (5, 90)], ids=str)
def test_rows_are_in_sight_whatever_the_design_and_the_sun(qapp, design, sun):
    drawing = side_shapes(equal_rows(**design), *sun)

    image, scale = painted(paint_side, drawing, (440, 240))

    corners = scale.pixels(drawing.shapes[ShapeRole.PANEL].points)
    assert ((corners > 0) & (corners < (440, 240))).all()
    assert count(image, LIGHT.panel) > 40


def test_the_plan_zooms_by_keyboard(qtbot):
    view = PlanView()
    qtbot.addWidget(view)
    drawing = plan_shapes(equal_rows(rows=100, length_m=330, module_m=(1.1, 1.0)), 60, 180)
    view.set_drawing(drawing)
    before = view.grab().toImage()
    whole = view.scale(drawing)

    qtbot.keyClicks(view, "+" * 8)
    assert view.scale(drawing).pixels_per_m == pytest.approx(whole.pixels_per_m * 1.5**8)
    assert view.grab().toImage() != before

    qtbot.keyClick(view, Qt.Key.Key_0)
    assert view.scale(drawing) == whole
