import csv

import ezdxf
import numpy as np
import pytest
import shapely
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from pvdesigner.base.errors import InputError
from pvdesigner.gui.plan.editor.typed import typed_corners
from pvdesigner.gui.plan.form_lines import SiteLines
from tests.files.outlines.samples import ROOF
from tests.gui.driving import choose, pick_file, press
from tests.gui.layout.tab import LEFT, Tab

POLYGON = {"plot.shape": "polygon", "plot.parts": [{"outline": ROOF}]}


class Board(Tab):
    """The plan editor, used with the mouse in metres and with the keyboard."""

    def __init__(self, window, qtbot):
        super().__init__(window, qtbot)
        self.workspace.form.step("Area").heading.setChecked(True)
        self.click(window.findChild(SiteLines).draw)
        self.editor = self.workspace.plan.editor
        self.canvas = self.editor.canvas
        self.wait(lambda: self.canvas.drawing and not self.workspace.plan.is_behind)

    @property
    def site(self):
        return self.session.project.plot

    def use(self, label):
        action = next(it for it in self.editor.toolbar.actions() if it.text() == label)
        self.click(self.editor.toolbar.widgetForAction(action))

    def type(self, *lines):
        for line in lines:
            for key in [*line, Qt.Key.Key_Return]:
                QTest.keyClick(QApplication.focusWidget(), key)

    def near(self, point):
        """No hand hits a point exactly."""
        return self.canvas.current_scale().point(point).toPoint() + QPoint(1, -1)

    def click_at(self, *points):
        for point in points:
            QTest.mouseClick(self.canvas, LEFT, pos=self.near(point))

    def drag(self, start, end):
        QTest.mousePress(self.canvas, LEFT, pos=self.near(start))
        QTest.mouseMove(self.canvas, self.near(end))
        QTest.mouseRelease(self.canvas, LEFT, pos=self.near(end))


@pytest.fixture
def open_board(open_window, qtbot):
    def open_(changes=None):
        short = {"search.evaluations": 100, "search.population": 20}
        return Board(open_window("flat-roof", changes=short | (changes or {})), qtbot)

    return open_


def test_an_l_shaped_roof_is_drawn_from_nothing_searched_and_exported(
    open_board, tmp_path, monkeypatch
):
    board = open_board()
    assert not board.workspace.form.isVisible()
    board.use("New outline")
    board.type("40 E", "15 left", "20 270", "15 n", "20 m west", "")
    board.use("Parapet")
    board.type("0.9")
    for corners, height in (([(8, 8), (11, 10)], "2.5"), ([(25, 5), (29, 8)], "3")):
        board.use("Obstacle")
        board.click_at(*corners)
        board.type("", height)
    assert board.site.parts[0].outline == tuple(ROOF)
    parapet, *units = board.site.obstacles
    assert (parapet.line, parapet.height_m) == ((*ROOF, ROOF[0]), 0.9)
    assert [(shapely.Polygon(it.outline).bounds, it.height_m) for it in units] == [
        ((8, 8, 11, 10), 2.5),
        ((25, 5, 29, 8), 3),
    ]

    board.run()
    count = board.selection.score.values["modules"]
    board.wait(lambda: board.canvas.drawing.caption.startswith(f"{count} modules"))
    for entry, name in (("Plan as DXF", "roof.dxf"), ("Module list", "roof.csv")):
        pick_file(monkeypatch, tmp_path / name)
        choose(board.window.menus.export, entry)
        board.wait(lambda: board.workspace.status.startswith("Saved"))
    drawn = ezdxf.readfile(tmp_path / "roof.dxf").modelspace().query("*[layer=='MODULES']")
    free = shapely.Polygon(ROOF, [unit.outline for unit in units]).buffer(1e-5)
    assert all(free.contains(shapely.Polygon(it.get_points("xy"))) for it in drawn)
    listed = list(csv.DictReader((tmp_path / "roof.csv").read_text("utf-8").splitlines()))
    assert len(drawn) == len(listed) == count > 100

    board.canvas.setFocus()
    for _ in ("the obstacle tool", "the editor"):
        press(board.window, "Esc")
    assert board.workspace.form.isVisible() and board.workspace.sun.isVisible()


def test_corners_are_dragged_added_typed_and_taken_back(open_board):
    wall = {"line": [*ROOF, ROOF[0]], "height_m": 1}
    board = open_board(POLYGON | {"plot.obstacles": [wall], "model.obstacle_shading": False})
    before = board.site
    board.drag((40, 15), (40, 20))
    board.drag((10, 30), (10, 27))
    changed = ((0, 0), (40, 0), (40, 20), (20, 15), (20, 30), (10, 27), (0, 30))
    assert board.site.parts[0].outline == board.site.obstacles[0].line[:-1] == changed
    QTest.keyClick(board.canvas, Qt.Key.Key_Delete)
    assert (10, 27) not in board.site.parts[0].outline

    board.drag((0, 0), (30, 25))
    assert "crosses itself" in board.editor.hint.text()
    for _ in range(3):
        press(board.window, "Ctrl+Z")
    assert board.site == before

    table = board.editor.sidebar.corners
    table.setFocus()
    table.setCurrentCell(0, 2)
    board.type("50")
    board.wait(lambda: board.site != before)
    assert board.site.parts[0].outline == tuple((50 if x == 40 else x, y) for x, y in ROOF)


def test_trees_walkways_and_holes_by_keyboard(open_board):
    board = open_board(POLYGON | {"model.obstacle_shading": False})
    board.use("Tree")
    board.type("45; 5", "2", "12")
    board.use("Walkway")
    board.type("15, -1", "5 S")
    press(board.window, "Esc")
    board.type("15, -1", "32 N", "", "1,5")
    board.use("Hole")
    board.type("4; 4", "7; 6", "")
    (tree,), (walkway,) = board.site.obstacles, board.site.keep_outs
    assert (tree.centre, tree.radius_m, tree.height_m) == ((45, 5), 2, 12)
    assert (walkway.line, walkway.width_m) == (((15, -1), (15, 31)), 1.5)
    assert board.site.parts[0].holes == (((4, 4), (7, 4), (7, 6), (4, 6)),)


def test_a_picture_is_scaled_by_two_points_and_a_length(open_board, tmp_path):
    image = QImage(400, 200, QImage.Format.Format_RGB32)
    image.fill("white")
    image.save(str(tmp_path / "map.png"))
    board = open_board(POLYGON)
    board.editor.lay_picture(tmp_path / "map.png")
    corner, size = np.array(board.site.picture_corner), board.site.picture_pixel_m
    board.click_at(*(corner + size * np.array([x, -100]) for x in (50, 350)))
    board.type("60")
    assert board.site.picture_pixel_m == pytest.approx(60 / 300, rel=0.005)

    (tmp_path / "notes.png").write_text("no picture", "utf-8")
    board.editor.lay_picture(tmp_path / "notes.png")
    assert "notes.png is not a PNG" in board.editor.hint.text()


@pytest.mark.parametrize("text", ["east", "0 N", "5 left", "5 up", "1;2;3", "5"])
def test_a_side_that_makes_no_sense_is_refused(text):
    with pytest.raises(InputError):
        typed_corners(text, [(0, 0)], None)


@pytest.mark.parametrize("entry", ["Enlarge the front", "Enlarge the side", "Enlarge, or go back"])
def test_each_drawing_is_enlarged_and_goes_back(open_window, entry):
    window = open_window()
    tab = window.workspace
    part = {"f": tab.front, "s": tab.side}.get(entry.split()[-1][0], tab.plan)
    before = part.size()

    choose(window.menus.view, entry)
    QApplication.processEvents()
    assert part.width() * part.height() > 1.7 * before.width() * before.height()

    press(window, "Esc")
    QApplication.processEvents()
    assert part.size() == before
    assert all(it.isVisible() for it in (tab.form, tab.front, tab.side, tab.plan))
