"""The designs that the user has starred: scoring them, and the edits that change them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from pvdesigner.base.arrays import Columns, Design
from pvdesigner.base.errors import InputError
from pvdesigner.project.model import Project
from pvdesigner.project.starred import StarredDesign
from pvdesigner.studies.layout.problem import EXTRAS
from pvdesigner.studies.layout.study import Study, checked


@dataclass(frozen=True)
class Stars:
    """The project's starred designs, scored. ``fault`` names one that cannot be."""

    names: tuple[str, ...] = ()
    designs: tuple[Design, ...] = ()
    scored: Columns | None = None
    fault: str = ""


def score_stars(study: Study, starred: tuple[StarredDesign, ...]) -> Stars:
    names, designs, fault = [], [], ""
    for number, star in enumerate(starred, 1):
        try:
            checked(study, star.variables)
        except InputError as error:
            fault = (
                f"Starred design {number} is left out, since it does not suit the project as it "
                f"is now: {error}"
            )
        else:
            names.append(star.name or f"Starred {number}")
            designs.append(star.variables)
    scored = study.score(designs, EXTRAS) if designs else None
    return Stars(tuple(names), tuple(designs), scored, fault)


def is_starred(project: Project, design: Design) -> bool:
    return any(star.variables == design for star in project.starred)


def with_star_toggled(project: Project, design: Design) -> dict[str, Any]:
    """Return the edit that removes a design's star, or stars it under the first free name."""
    stars = project.starred
    kept = [star.model_dump() for star in stars if star.variables != design]
    if len(kept) == len(stars):
        taken = {star.name for star in stars}
        names = (f"Design {number}" for number in range(1, len(stars) + 2))
        kept.append({"name": next(name for name in names if name not in taken), **design})
    return {"starred": kept}


def with_stars_named(project: Project, designs: Mapping[str, Design]) -> dict[str, Any]:
    """Return the edit that stars designs under these names, in place of the stars so named."""
    kept = [
        star.model_dump()
        for star in project.starred
        if star.name not in designs and star.variables not in designs.values()
    ]
    return {"starred": kept + [{"name": name, **design} for name, design in designs.items()]}


def with_star_renamed(project: Project, design: Design, name: str) -> dict[str, Any]:
    """Return the edit that renames a starred design."""
    renamed = [
        star.model_dump() | ({"name": name} if star.variables == design else {})
        for star in project.starred
    ]
    return {"starred": renamed}
