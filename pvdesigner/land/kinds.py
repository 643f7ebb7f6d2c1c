"""The land for each value of ``plot.shape``."""

from pvdesigner.land.polygon.land import Polygon
from pvdesigner.land.protocol import Land
from pvdesigner.land.rectangle import Rectangle

LANDS: dict[str, type[Land]] = {
    "turns-with-rows": Rectangle,
    "rectangle": Rectangle,
    "polygon": Polygon,
}
