"""How many frames a second the 3-D view paints while it is turned. It needs a display."""

import time

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from pvdesigner.files.project_file import read_project
from pvdesigner.gui.drawings.scenes import Scenes
from pvdesigner.gui.drawings.space.scenes import SpaceScenes
from pvdesigner.gui.drawings.space.view import SpaceView
from pvdesigner.gui.drawings.sun_path import sun_path
from pvdesigner.gui.startup.application import create_application
from pvdesigner.studies.layout.problem import LayoutProblem

FRAMES = 60


def enlarged(example, factor):
    project = read_project(example).with_alternative("base")

    def scaled(shape):
        lines = {key: it for key in ("outline", "line") if (it := getattr(shape, key, None))}
        moved = {key: [(factor * x, factor * y) for x, y in it] for key, it in lines.items()}
        return shape.model_dump(exclude_none=True) | moved

    keys = ("parts", "keep_outs", "obstacles")
    shapes = {f"plot.{key}": list(map(scaled, getattr(project.plot, key))) for key in keys}
    return LayoutProblem(project.with_values(shapes))


if __name__ == "__main__":
    application, view = create_application(), SpaceView()
    view.resize(726, 512)
    view.show()
    for example, factor, target in (("warehouse-roof", 1.7, 30), ("solar-farm", 2.3, 10)):
        study = enlarged(example, factor)
        design = study.layout.typical() | {"rows": 9999, "max_shade_pct": 100}
        path = sun_path(study.weather, 355)
        view.set_drawing(SpaceScenes(Scenes(study, design)).at(path, path.nearest(15)))
        QTest.mousePress(view, Qt.MouseButton.LeftButton, pos=QPoint(0, 100))
        start = time.process_time()
        for frame in range(FRAMES):
            QTest.mouseMove(view, QPoint(12 * frame + 1, 100))
            application.processEvents()
        rate, modules = FRAMES / (time.process_time() - start), len(study.modules(design))
        print(f"{modules:,} modules: {rate:.0f} frames a second (target: {target})")
