"""The surface for each value of ``plot.shape``."""

from pvdesigner.land.polygon.surface import Polygon
from pvdesigner.land.rectangle import Rectangle
from pvdesigner.land.surface import Surface
from pvdesigner.project.plot import PlotSettings
from pvdesigner.project.variants import VARIANTS

SURFACES: dict[str, type[Surface]] = {
    "turns-with-rows": Rectangle,
    "rectangle": Rectangle,
    "polygon": Polygon,
}


def register_surface(settings: type[PlotSettings], surface: type[Surface]) -> None:
    """Add a kind of plot, under the default of its settings' ``shape``."""
    shape = settings.model_fields["shape"].default
    VARIANTS["plot"][1][shape], SURFACES[shape] = settings, surface
