"""The selected design in 3-D, under the sun of the drawings' clock."""

from collections.abc import Callable
from functools import partial
from typing import Any

from pvdesigner.gui.drawings.scenes import Scenes
from pvdesigner.gui.drawings.space.scenes import SpaceScenes
from pvdesigner.gui.drawings.space.view import SpaceView
from pvdesigner.gui.drawings.sun_control import SunControl
from pvdesigner.gui.layout.design.scene import ScenePanel
from pvdesigner.gui.layout.selection_model import SelectionModel
from pvdesigner.gui.widgets.images import make_exportable


class SpacePanel(ScenePanel):
    def __init__(self, selection: SelectionModel, sun: SunControl) -> None:
        super().__init__(selection, sun)
        self.view = SpaceView()
        self._space: SpaceScenes | None = None
        self.column.addWidget(self.view, 1)
        make_exportable(self.view, "3-D view")

    def _drawer(self, scenes: Scenes) -> Callable[..., Any]:
        if self._space is None or self._space.scenes is not scenes:
            self._space = SpaceScenes(scenes)
        self.sun.set_weather(scenes.study.weather)
        assert self.sun.path is not None
        draw = partial(self._space.at, self.sun.path, self.sun.hour.value())
        return lambda *_: draw()
