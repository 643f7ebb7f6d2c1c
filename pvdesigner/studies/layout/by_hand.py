"""What a design may bring besides its variables: edits, and a pitch or GCR for its gap."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from pvdesigner.base.arrays import Array, Columns, Design
from pvdesigner.base.errors import InputError
from pvdesigner.base.variables import Role
from pvdesigner.simulation.edits import EDITS, edits_text, read_edits
from pvdesigner.simulation.layout import Layout
from pvdesigner.studies.layout.checking import possible_values

Designs: TypeAlias = Mapping[str, Any] | Sequence[Design]

PITCH, COVERAGE = SPACINGS = "pitch_m", "ground_coverage_ratio"
"""Results that stand for the gap in a design that has none. The first wins."""
_MOST_CHARACTERS = 50_000_000
"""Of the longest edits times the designs, which is what their column takes."""


def cells(designs: Designs, name: str) -> list[Any] | None:
    """Return a column as it was given, with None for each design that lacks it."""
    if isinstance(designs, Sequence):
        return [it.get(name) for it in designs] if any(name in it for it in designs) else None
    return np.atleast_1d(np.array(designs[name], object)).tolist() if name in designs else None


def with_gaps(layout: Layout, designs: Designs, place: Callable[[int], str]) -> Designs:
    """Give each design that has no gap the one that makes its pitch, or else its GCR."""
    gap = next((it for it in layout.variables if it.role is Role.GAP), None)
    if gap is None:
        return designs
    given = _numbers(designs, gap.name)
    if not np.isnan(given).any():
        return designs
    pitch_m, coverage = (_numbers(designs, name) for name in SPACINGS)
    if np.isnan(pitch_m).all() and np.isnan(coverage).all():
        return designs
    others = [it for it in layout.variables if it is not gap]
    known = possible_values(others, designs, place)
    closed = {it.name: it.built(known[it.name]) for it in others if it.name in known}
    closed[gap.name] = np.zeros(len(next(iter(known.values()))))
    footprint_m = layout.mounting.grid(closed).footprint_m
    slant_m = np.sum([face.slant_m for face in layout.mounting.faces(closed)], axis=0)
    with np.errstate(divide="ignore"):
        pitch_m = np.where(np.isnan(pitch_m), slant_m / coverage, pitch_m)
    impossible = np.isnan(given) & ((pitch_m < footprint_m - 1e-9) | np.isinf(pitch_m))
    if impossible.any():
        at = int(impossible.argmax())
        raise InputError(
            f"{place(at + 1)}: a row covers {footprint_m[at]:.3f} m of ground, so {PITCH} must be "
            f"at least that, and {COVERAGE} above 0 and at most "
            f"{slant_m[at] / max(footprint_m[at], 1e-9):.3g}."
        )
    return known | {
        gap.name: np.where(np.isnan(given), np.maximum(pitch_m - footprint_m, 0), given)
    }


def checked_edits(layout: Layout, designs: Designs, place: Callable[[int], str]) -> Columns:
    """Return the column of edits in its usual spelling, or nothing if there is no such column."""
    if (given := cells(designs, EDITS)) is None:
        return {}
    texts = []
    for number, cell in enumerate(given, 1):
        try:
            texts.append("" if cell is None or cell != cell else edits_text(read_edits(str(cell))))
        except InputError as error:
            raise InputError(f"{place(number)}: {error}") from None
        if texts[-1] and not layout.placing.rules.step_m:
            raise InputError(
                f"{place(number)}: the sunlight model has no modules to remove. Clear {EDITS}, or "
                "set model.kind to “electrical”."
            )
    if len(texts) * max(map(len, texts), default=0) > _MOST_CHARACTERS:
        raise InputError(f"The designs are too many for such long {EDITS}. Score fewer at a time.")
    return {EDITS: np.array(texts, str)}


def _numbers(designs: Designs, name: str) -> Array:
    if isinstance(designs, Sequence):
        return np.array([it.get(name, np.nan) for it in designs], float)
    return np.atleast_1d(np.asarray(designs.get(name, np.nan), float))
