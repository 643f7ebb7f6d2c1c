"""The ``plot`` section: the ground that the rows stand on."""

from typing import Any, ClassVar, Literal, Self

from pydantic import model_validator

from pvdesigner.base.errors import InputError
from pvdesigner.project.fields import Section, setting

SHAPES = {
    "turns-with-rows": "Turns with the rows",
    "rectangle": "Fixed rectangle",
    "polygon": "Any outline",
}
SHAPE_HELP = "A real plot is fixed to the ground. The paper's field turns as the rows do."


def _length(default: float, label: str, help: str) -> Any:
    return setting(default, label, help, unit="m", low=0.1, high=20_000)


def _setback(side: str, where: str) -> Any:
    help = f"Strip kept clear along the {where}."
    return setting(0.0, f"{side} setback", help, unit="m", low=0, high=1000, advanced=True)


def _slope() -> Any:
    help = "Slope across the rows. Positive if the ground falls the way that the rows face."
    return setting(0.0, "Ground slope", help, unit="°", low=-30, high=30, advanced=True)


class PlotSettings(Section):
    """What every kind of plot says of itself."""

    is_set_out: ClassVar[bool] = True
    """Whether the rack's rules for clamps, columns, tables and roads hold on it."""
    has_tables: ClassVar[bool] = False
    """Whether rows are always cut into tables. Otherwise only whole strings cut them."""


class TurningPlot(PlotSettings):
    is_set_out = False

    shape: Literal["turns-with-rows"] = setting(
        "turns-with-rows", "Plot", SHAPE_HELP, choices=SHAPES
    )
    width_m: float = _length(7.5, "Row length", "The field's size along the rows.")
    depth_m: float = _length(12.0, "Depth", "The field's size across the rows, on the map.")
    slope_deg: float = _slope()


class RectanglePlot(PlotSettings):
    shape: Literal["rectangle"] = setting("rectangle", "Plot", SHAPE_HELP, choices=SHAPES)
    width_m: float = _length(100.0, "Width", "The length of the plot's front edge.")
    depth_m: float = _length(100.0, "Depth", "From the front edge to the back edge, on the map.")
    bearing_deg: float | Literal["equator"] = setting(
        "equator",
        "Front faces",
        "The compass bearing that the front edge faces: east 90°, south 180°.",
        unit="°",
        low=0,
        high=360,
        choices={"equator": "The equator"},
    )
    row_direction: Literal["along-edge", "turned"] = setting(
        "along-edge",
        "Rows run",
        "Along the front edge, or turned to any azimuth in range and clipped to the plot.",
        choices={"along-edge": "Along the front edge", "turned": "Turned and clipped"},
    )
    slope_deg: float = _slope()
    setback_front_m: float = _setback("Front", "front edge")
    setback_back_m: float = _setback("Back", "back edge")
    setback_left_m: float = _setback("Left", "left edge, looking the way that the plot faces")
    setback_right_m: float = _setback("Right", "right edge, looking the way that the plot faces")

    @model_validator(mode="after")
    def _leave_room(self) -> Self:
        for key, size, taken in (
            ("width_m", self.width_m, self.setback_left_m + self.setback_right_m),
            ("depth_m", self.depth_m, self.setback_front_m + self.setback_back_m),
        ):
            if taken >= size:
                raise InputError(
                    f"the setbacks take {taken:g} m of {size:g} m. "
                    "Enlarge the plot or reduce them.",
                    f"plot.{key}",
                )
        return self
