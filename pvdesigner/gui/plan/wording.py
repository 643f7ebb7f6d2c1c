"""A refusal in the words of the plan, and a plot in brief."""

from pvdesigner.base.errors import InputError
from pvdesigner.gui.widgets.text import number
from pvdesigner.land.polygon.area import plot_area
from pvdesigner.project.polygon import PolygonPlot

_SUBJECTS = {
    "plot.keep_outs": "Keep-outs",
    "plot.obstacles": "Obstacles",
    "plot.parts": "Outline",
    "plot.setback_m": "Setback",
}


def sentence(error: InputError) -> str:
    """Put the name of what is at fault in the place of its project key."""
    if error.key is None:
        return error.reason
    subject = _SUBJECTS.get(error.key.partition("[")[0], "Not changed")
    return f"{subject}: {error.reason}"


def polygon_lines(plot: PolygonPlot) -> list[str]:
    try:
        area = plot_area(plot)
    except InputError:
        return ["An outline is faulty. Correct it in the plan."]
    sizes = number(area.area_m2, 0, "m²"), number(area.buildable_m2, 0, "m²")
    counts = [
        f"{number(len(shapes), 0)} {noun}{'s' * (len(shapes) != 1)}"
        for shapes, noun in ((plot.obstacles, "obstacle"), (plot.keep_outs, "keep-out"))
        if shapes
    ]
    return [
        "{}, of which {} is buildable.".format(*sizes),
        *[" and ".join(counts) + "."] * bool(counts),
    ]
