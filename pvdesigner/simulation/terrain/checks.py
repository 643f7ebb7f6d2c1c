"""What a project must keep to if its tables stand on terrain or on a roof."""

from pvdesigner.base.errors import InputError
from pvdesigner.land.terrain.extent import check_cover
from pvdesigner.project.model import Project


def check_uneven(project: Project) -> None:
    if project.has_terrain:
        if not project.model.has_modules:
            raise InputError(
                "terrain is filled with whole modules, so it needs the AC energy model. Set it to "
                "“electrical”.",
                "model.kind",
            )
        if project.plot.shape == "turns-with-rows":
            raise InputError(
                "a field that turns with its rows has no fixed place on the terrain. Choose a "
                "rectangle, or draw the plot.",
                "plot.shape",
            )
        if project.plot.slope_deg:
            raise InputError("the terrain already gives the slope. Set it to 0.", "plot.slope_deg")
        check_cover(project)
    if not (project.has_terrain or any(part.tilt_deg for part in project.get("plot.parts"))):
        return
    if project.get("mounting.mirrors"):
        raise InputError("mirrors need level ground. Turn them off.", "mounting.mirrors")
    if project.limits.shade_free_hours != "off":
        raise InputError(
            "this rule sets one gap for one slope, and here the slope differs with the place or "
            "the rows' direction. Turn it off, and use limits.shading_loss_pct.",
            "limits.shade_free_hours",
        )
