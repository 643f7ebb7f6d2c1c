"""The few numbers that describe a usual roof, house or dormer. Projects store only the faces."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from pvdesigner.project.fields import Section, setting
from pvdesigner.project.polygon import MAX_PITCH_DEG, Part, Point


class RoofShape(Section):
    kind: Literal["gable", "hip", "shed"] = setting(
        "gable",
        "Roof",
        "A gable roof has two faces, a hip roof one on every side, and a shed roof only one.",
        choices={"gable": "Gable", "hip": "Hip", "shed": "Shed"},
    )
    pitch_deg: float = setting(
        35.0, "Pitch", "The slope of each face.", unit="°", low=1, high=MAX_PITCH_DEG
    )
    eaves_m: float = setting(
        5.0, "Eaves' height", "The roof's lowest edge above the ground.", unit="m", low=0, high=200
    )
    facing_deg: float | Literal["auto"] = setting(
        "auto",
        "Faces",
        "The compass bearing toward which the main face falls: east 90°, south 180°. Without "
        "one, it falls over the long side that looks toward the equator.",
        unit="°",
        low=0,
        high=360,
        choices={"auto": "The equator"},
    )

    def faces(
        self, footprint: Sequence[Point], equator_deg: float, ground_m: float = 0.0
    ) -> tuple[Part, ...]:
        """The main face falls over the side that looks most nearly the way that is wanted."""
        from pvdesigner.land.roofs import shapes  # Loads shapely.

        sizes = self.pitch_deg, ground_m + self.eaves_m
        if self.kind == "hip":
            return shapes.hip_roof(footprint, *sizes)
        ridge_deg = shapes.longest_side_deg(footprint)
        turns, wanted_deg = (
            ((90, 270), equator_deg)
            if self.facing_deg == "auto"
            else ((90, 270, 0, 180), self.facing_deg)
        )
        sides_deg = ridge_deg + np.array(turns)
        falls_deg = float(sides_deg[np.cos(np.radians(sides_deg - wanted_deg)).argmax()])
        if self.kind == "shed":
            return shapes.shed_roof(footprint, *sizes, falls_deg)
        return shapes.gable_roof(footprint, *sizes, falls_deg - 90)


class House(RoofShape):
    """A roof on a rectangle."""

    length_m: float = setting(
        12.0, "Length", "Along the eaves of the main face.", unit="m", low=2, high=300
    )
    width_m: float = setting(
        9.0, "Width", "Across the building, as seen from above.", unit="m", low=2, high=300
    )

    def parts(self, equator_deg: float) -> tuple[Part, ...]:
        facing_deg = equator_deg if self.facing_deg == "auto" else self.facing_deg
        along, back = np.array([[0, 1, 1, 0], [0, 0, 1, 1]]) * [[self.length_m], [self.width_m]]
        turn = np.radians(facing_deg)
        corners = np.outer(along, (-np.cos(turn), np.sin(turn)))
        corners -= np.outer(back, (np.sin(turn), np.cos(turn)))
        footprint = (corners - corners.min(axis=0)).round(4).tolist()
        return self.model_copy(update={"facing_deg": facing_deg}).faces(footprint, equator_deg)


class Dormer(Section):
    width_m: float = setting(2.0, "Width", "Of its front wall.", unit="m", low=0.5, high=30)
    wall_m: float = setting(
        1.2, "Front wall", "From the roof up to the dormer's eaves.", unit="m", low=0.1, high=10
    )
    pitch_deg: float = setting(
        30.0, "Pitch", "Of the dormer's own roof.", unit="°", low=1, high=MAX_PITCH_DEG
    )
