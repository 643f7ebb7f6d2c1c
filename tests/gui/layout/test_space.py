"""The 3-D view, through real clicks."""

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtTest import QTest

from pvdesigner.simulation.drawing.world import Material

LEFT = Qt.MouseButton.LeftButton


def opened(tab):
    card = tab.workspace.parts.views
    tab.click(card.switch.buttons["3-D"])
    panel = card.open("3-D")
    tab.wait(lambda: panel.view.drawing and not panel.is_drawing)
    return panel


@pytest.mark.parametrize("example", ["toronto", "warehouse-roof"])
def test_it_shares_the_clock_and_turns_by_drag_and_key(open_tab, example):
    tab = open_tab(example)
    panel = opened(tab)
    view, noon = panel.view, panel.view.grab().toImage()
    start = view.camera

    panel.sun.set_time(355, 15)
    tab.wait(lambda: not panel.is_drawing)
    day = view.drawing.day
    assert day.path.clock(day.stop) == panel.sun.hour_label.text()
    assert view.drawing.lit.shadows and view.grab().toImage() != noon

    QTest.mousePress(view, LEFT, pos=QPoint(100, 100))
    QTest.mouseMove(view, QPoint(200, 125))
    QTest.mouseRelease(view, LEFT, pos=QPoint(200, 125))
    assert (view.camera.bearing_deg, view.camera.elevation_deg) == (190, 34)
    QTest.keyClick(view, Qt.Key.Key_0)
    assert view.camera == start


def test_it_holds_the_designs_modules_and_names_an_obstacle(open_tab):
    tab = open_tab("warehouse-roof")
    tab.settle()
    view = opened(tab).view
    view.grab()
    world = view.drawing.lit.world

    assert world.modules.prod(axis=1).sum() == tab.selection.score.values["modules"]
    tallest = world.faces[world.material == Material.OBSTACLE].mean(axis=1)
    spot = view.scale.pixels(view.camera.flat(tallest[tallest[:, 2].argmax()]))
    assert view.name_at(QPointF(*spot)) == "Air handler, 2.2 m high"
