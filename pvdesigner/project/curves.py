"""A curve that a section holds as two lists: its inputs in rising order, and its values."""

from itertools import pairwise
from typing import TypeAlias

from pvdesigner.base.errors import InputError
from pvdesigner.project.fields import Section

Curve: TypeAlias = tuple[tuple[float, ...], tuple[float, ...]]


def check_curve(section: Section, home: str, inputs: str, values: str, least: int = 2) -> None:
    """Refuse two lists of the section ``home`` unless both are empty or they make a curve."""
    x, y = getattr(section, inputs), getattr(section, values)
    if len(x) != len(y):
        raise InputError(
            f"has {len(y)} entries, and {home}.{inputs} has {len(x)}. Give one for each, or leave "
            "both empty.",
            f"{home}.{values}",
        )
    if x and (len(x) < least or any(b <= a for a, b in pairwise(x))):
        raise InputError(f"needs at least {least} entries, in rising order.", f"{home}.{inputs}")
