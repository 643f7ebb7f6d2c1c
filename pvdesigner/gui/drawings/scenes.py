"""One design's side view and plan under one sun, for the window and the report alike."""

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from pvdesigner.base.arrays import Design
from pvdesigner.mountings.drawing.plan import plan_shapes
from pvdesigner.mountings.drawing.shapes import Drawing, Role
from pvdesigner.mountings.drawing.side import side_shapes
from pvdesigner.physics.geometry.placement import Placement
from pvdesigner.project.polygon import PolygonPlot
from pvdesigner.studies.layout.problem import LayoutProblem

if TYPE_CHECKING:
    from pvdesigner.gui.drawings.site_scene import SiteScene


class Scenes:
    """Keeps what does not depend on the sun. On a polygon the first view may take seconds."""

    def __init__(self, study: LayoutProblem, design: Design) -> None:
        self.study, self.design, self._project = study, design, study.project

    @cached_property
    def placement(self) -> Placement:
        return self.study.layout.placement(self.design)

    def side(self, *sun: float) -> Drawing:
        plot, is_uneven = self._project.plot, self._project.is_uneven
        if is_uneven and len(self.placement.rows):
            from pvdesigner.simulation.drawing.relief import uneven_side

            drawing = uneven_side(self._project, self.placement, *sun)
        else:
            drawing = side_shapes(self.placement, *sun)
        if Role.PANEL_SHADOW in drawing.shapes and not self._project.model.beam_shading:
            caption = "This project's model does not count the shade shown."
            drawing = replace(drawing, caption=caption)
        if isinstance(plot, PolygonPlot) and not is_uneven:
            from pvdesigner.simulation.drawing.section import with_obstacles

            drawing = with_obstacles(drawing, self.placement, plot.obstacles, *sun)
        horizon = self._project.far_horizon
        if horizon and 0 < sun[0] <= horizon.elevation_deg(np.array(sun[1])):
            drawing = replace(drawing, caption="The sun is behind the far horizon.")
        return drawing

    def plan(self, *sun: float) -> "Drawing | SiteScene":
        if not (isinstance(self._project.plot, PolygonPlot) or self._project.is_uneven):
            return plan_shapes(self.placement, *sun)
        from pvdesigner.gui.drawings.site_scene import under_sun

        site = self._site((sun[0], sun[1])) if self.placement.faces[0].turns else self._fixed_site
        return under_sun(site, self._project.far_horizon, *sun)

    @cached_property
    def _fixed_site(self) -> "SiteScene":
        return self._site(None)

    def _site(self, sun: tuple[float, float] | None) -> "SiteScene":
        from pvdesigner.gui.drawings.site_scene import project_scene, with_modules

        return with_modules(project_scene(self._project), self.study.modules(self.design, sun))
