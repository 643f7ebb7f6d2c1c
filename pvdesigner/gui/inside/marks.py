"""What a phase draws. The same marks go on the plot of the variables and on that of the front."""

from dataclasses import dataclass
from enum import Enum, auto

from pvdesigner.base.arrays import Array, Columns


class Look(Enum):
    CROWD = auto()
    """Designs that are not the subject."""
    FIRST = auto()
    SECOND = auto()
    PARENT = auto()
    DRAFT = auto()
    """An offspring that is not finished."""
    OFFSPRING = auto()
    BROOD = auto()
    LOST = auto()
    BROKEN = auto()
    TRACE = auto()
    """Dots so fine that they read as a line."""


@dataclass(frozen=True)
class MarkGroup:
    """Designs of one look. One that has not been scored lacks the objectives' columns."""

    name: str
    """Its entry in the legend, if it needs one."""
    look: Look
    designs: Columns
    labels: tuple[str, ...] = ()
    sizes: Array | None = None
    """From 0 for the smallest mark to 1 for the largest."""
    is_front: bool = False
    """If so, a line joins them among the objectives."""


@dataclass(frozen=True)
class Arrow:
    start: Columns
    end: Columns
    is_guide: bool = False
    """It shows where something comes from, and not a move."""


@dataclass(frozen=True)
class Phase:
    title: str
    sentence: str
    groups: tuple[MarkGroup, ...]
    arrows: tuple[Arrow, ...] = ()
