"""Find the plot in a file of heights: its projection, its unit and the order of its axes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.base.projections import projection, projection_name, unit_m
from pvdesigner.files.geodesy import plot_origin
from pvdesigner.files.outlines.coordinates import known_projection
from pvdesigner.files.outlines.placing import drawing_frame
from pvdesigner.files.outlines.units import UNITS, DrawingFrame, unit_of_length
from pvdesigner.files.terrain.elevations import Elevations
from pvdesigner.project.model import Project

GIVE_PROJECTION = "Give the terrain's projection (--terrain-crs), such as EPSG:25832."


@dataclass(frozen=True)
class Fit:
    """One way in which a file's coordinates may lie on the plan."""

    frame: DrawingFrame
    scale: float = 1.0
    """Of the frame's numbers, to give the file's."""
    swapped: bool = False
    notes: tuple[Notice, ...] = ()

    def to_file(self, points_m: Array) -> Array:
        points = self.scale * self.frame.to_drawing(points_m)
        # A place that a projection cannot hold is infinitely far away.
        return np.nan_to_num(
            points[:, ::-1] if self.swapped else points, nan=1e15, posinf=1e15, neginf=-1e15
        )

    @property
    def is_in_degrees(self) -> bool:
        return bool(self.frame.crs) and projection(self.frame.crs).is_geographic

    @property
    def unit_m(self) -> float:
        """The length of one of the file's units; of a degree, roughly."""
        return 111_000.0 if self.is_in_degrees else UNITS[self.frame.unit].metres / self.scale


def locate(
    project: Project, file: Elevations, plot_m: Array, crs: str | None, height_unit: str | None
) -> Fit:
    """Return the likeliest fit that puts some of the points ``plot_m`` within the file."""
    crs = known_projection(crs) if crs else _stated_projection(file)
    fits = list(_fits(project, file, crs, height_unit))
    if file.may_be_swapped:
        fact = (
            f"{file.name} is read with the northing first, since only then does it meet the plot."
        )
        swapped = (Notice("terrain-axes-swapped", fact),)
        fits += [replace(fit, swapped=True, notes=fit.notes + swapped) for fit in fits]
    shares = [_share_within(file, fit.to_file(plot_m)) for fit in fits]
    if not max(shares):
        raise _missed(file, fits[0], plot_m)
    best = fits[int(np.argmax(np.round(shares, 2) + 1e-3 * np.sign(shares)))]
    other_order = replace(best, swapped=not best.swapped)
    if file.order_is_open and _share_within(file, other_order.to_file(plot_m)) > 0.9 * max(shares):
        raise InputError(
            f"{file.name} does not say whether the easting or the northing comes first, and both "
            "would fit the plot. Add a header row, such as point,northing,easting,elevation."
        )
    return best


def _stated_projection(file: Elevations) -> str:
    if not file.crs or file.crs.startswith(("LOCAL_CS", "ENGCRS")):
        return ""
    try:
        return projection_name(projection(file.crs))
    except InputError as error:
        raise InputError(f"{file.name}: {error} {GIVE_PROJECTION}") from None


def _fits(project: Project, file: Elevations, crs: str, height_unit: str | None) -> Iterator[Fit]:
    drawing = drawing_frame(project)
    drawing_m = UNITS[drawing.unit].metres
    if not crs:
        for unit in dict.fromkeys(filter(None, (file.unit, drawing.unit, height_unit, "m"))):
            # The two kinds of foot differ by metres at the coordinates of a state's grid.
            ratio = drawing_m / UNITS[unit].metres
            yield Fit(drawing, 1.0 if abs(ratio - 1) < 1e-5 else ratio)
        return
    system = projection(crs)
    own = (unit_of_length(unit_m(system)) if system.is_projected else None) or "m"
    for unit in dict.fromkeys((own, file.unit or own)):
        yield Fit(DrawingFrame(unit=unit, crs=crs, origin_deg=plot_origin(project)))
    if system.is_projected and not drawing.crs and any(drawing.origin):
        fact = f"The plot's drawing is taken to be in the grid of {file.name}, {system.name}."
        remedy = "For true north, import the plot with that projection."
        yield Fit(
            drawing,
            drawing_m / unit_m(system),
            notes=(Notice("terrain-grid-shared", fact, remedy),),
        )


def _share_within(file: Elevations, points: Array) -> float:
    return float(((points >= file.bounds[:2]) & (points <= file.bounds[2:])).all(axis=1).mean())


def _missed(file: Elevations, fit: Fit, plot_m: Array) -> InputError:
    x, y = fit.to_file(plot_m.mean(axis=0)[None])[0]
    west, south, east, north = file.bounds
    remedy = "Choose the file of the plot's own place, or import the plot from a map first."
    if not fit.frame.crs and np.abs(file.bounds).max() <= 180 and file.spacing < 0.01:
        remedy = "It names no projection. If it is in degrees, give EPSG:4326 (--terrain-crs)."
    elif not fit.frame.crs:
        remedy = f"It names no projection, so it is read as the plot's drawing. {GIVE_PROJECTION}"
    return InputError(
        f"{file.name} does not cover the plot: 100 % of it is missing. The file reaches from "
        f"({west:.8g}, {south:.8g}) to ({east:.8g}, {north:.8g}), and the plot lies at ({x:.8g}, "
        f"{y:.8g}). {remedy}"
    )
