"""One design's side view and plan under one sun, for the window and the report alike."""

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from pvdesigner.base.arrays import Design
from pvdesigner.base.compass import compass_point
from pvdesigner.mountings.drawing.plan import plan_shapes
from pvdesigner.mountings.drawing.shapes import Drawing, ShapeRole
from pvdesigner.mountings.drawing.side import side_shapes
from pvdesigner.physics.geometry.placement import Placement
from pvdesigner.project.polygon import PolygonPlot
from pvdesigner.studies.layout.problem import LayoutProblem

if TYPE_CHECKING:
    from pvdesigner.gui.drawings.site_scene import SiteScene
    from pvdesigner.simulation.drawing.roof_section import RoofSection

_MOST_SEEMING_RISE_DEG = 25


def _sun_note(drawing: Drawing, elevation_deg: float, azimuth_deg: float) -> str:
    """Seen from the ends of the rows, a sun that shines along them would seem to be overhead."""
    if drawing.sun is None:
        return ""
    seeming_deg = np.degrees(np.arctan2(drawing.sun[1], abs(drawing.sun[0])))
    if seeming_deg - elevation_deg < _MOST_SEEMING_RISE_DEG:
        return ""
    where = f"{elevation_deg:.0f}° high in the {compass_point(azimuth_deg)}"
    return f"The sun is out of view, {where}, and shines along the rows."


class Scenes:
    """Keeps what does not depend on the sun. On a polygon the first view may take seconds."""

    def __init__(self, study: LayoutProblem, design: Design) -> None:
        self.study, self.design, self._project = study, design, study.project

    @cached_property
    def placement(self) -> Placement | None:
        """None for flush modules, which stand in no rows."""
        has_rows = self._project.mounting.has_rows
        return self.study.layout.placement(self.design) if has_rows else None

    @property
    def turns(self) -> bool:
        return bool(self.placement and any(face.turns for face in self.placement.faces))

    def side(self, *sun: float) -> Drawing:
        drawing = self._rows(self.placement, *sun) if self.placement else self._roof.under(*sun)
        drawing = replace(drawing, sun_note=_sun_note(drawing, *sun))
        horizon = self._project.far_horizon
        if horizon and 0 < sun[0] <= horizon.elevation_deg(np.array(sun[1])):
            drawing = replace(drawing, caption="The sun is behind the far horizon.")
        return drawing

    @cached_property
    def _roof(self) -> "RoofSection":
        from pvdesigner.simulation.drawing.roof_section import RoofSection

        return RoofSection(self._project, self.study.modules(self.design))

    def _rows(self, placement: Placement, *sun: float) -> Drawing:
        plot, is_uneven = self._project.plot, self._project.is_uneven
        if is_uneven and len(placement.rows):
            from pvdesigner.simulation.drawing.relief import uneven_side

            drawing = uneven_side(self._project, placement, *sun)
        else:
            drawing = side_shapes(placement, *sun)
        if ShapeRole.PANEL_SHADOW in drawing.shapes and not self._project.model.beam_shading:
            caption = "This project's model does not count the shade shown."
            drawing = replace(drawing, caption=caption)
        if isinstance(plot, PolygonPlot) and not is_uneven:
            from pvdesigner.simulation.drawing.section import with_obstacles

            drawing = with_obstacles(drawing, placement, plot.obstacles, *sun)
        return drawing

    def plan(self, *sun: float) -> "Drawing | SiteScene":
        is_plain = not (isinstance(self._project.plot, PolygonPlot) or self._project.is_uneven)
        if is_plain and self.placement:
            return plan_shapes(self.placement, *sun)
        from pvdesigner.gui.drawings.site_scene import under_sun

        site = self._site((sun[0], sun[1])) if self.turns else self._fixed_site
        return under_sun(site, self._project.far_horizon, *sun)

    @cached_property
    def _fixed_site(self) -> "SiteScene":
        return self._site(None)

    def _site(self, sun: tuple[float, float] | None) -> "SiteScene":
        from pvdesigner.gui.drawings.site_scene import project_scene, with_modules

        return with_modules(project_scene(self._project), self.study.modules(self.design, sun))
