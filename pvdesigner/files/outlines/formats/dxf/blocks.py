"""Expand the blocks that model space inserts."""

from collections.abc import Iterable
from functools import cache
from typing import Any

import numpy as np

from pvdesigner.files.outlines.formats.dxf.curves import Curve, entity_curves, layer_name, layer_of
from pvdesigner.files.outlines.shapes import MAX_NESTING, Collector


def model_curves(drawing: Any, tolerance: float, found: Collector) -> tuple[list[Curve], set[str]]:
    """Return the curves that model space shows, and the hidden layers that hold others.

    ``found`` refuses a drawing that expands too far.
    """
    frozen, unseen = hidden_layers(drawing)
    left_out: set[str] = set()

    def members(name: str) -> Iterable[Any]:
        return drawing.blocks.get(name) or ()

    @cache
    def size(name: str, depth: int) -> int:
        if depth > MAX_NESTING:
            raise found.error(
                f"block “{name[:60]}”",
                f"blocks are nested more than {MAX_NESTING} deep, or one holds itself. Explode it.",
            )
        return max(sum(expanded(it, depth) for it in members(name)), 1)

    def expanded(entity: Any, depth: int) -> int:
        if entity.dxftype() != "INSERT":
            return 1
        return max(entity.mcount, 1) * size(entity.dxf.name, depth + 1)

    @cache
    def block_curves(name: str, tolerance: float) -> list[Curve]:
        return curves_of(members(name), tolerance)

    def curves_of(entities: Iterable[Any], tolerance: float) -> list[Curve]:
        curves: list[Curve] = []
        vertices = 0
        for entity in entities:
            if entity.dxf.is_supported("invisible") and entity.dxf.invisible:
                continue
            for curve in inserted(entity, tolerance) or entity_curves(entity, tolerance):
                curves.append(curve)
                found.count(vertices := vertices + sum(map(len, curve.rings)))
        return curves

    def inserted(entity: Any, tolerance: float) -> Iterable[Curve] | None:
        if entity.dxftype() != "INSERT":
            return None
        layer = layer_of(entity)
        if layer.casefold() in frozen:  # This hides a whole block. A layer that is off does not.
            left_out.add(layer)
            return iter(())
        scale = max(abs(entity.dxf.xscale), abs(entity.dxf.yscale), 1e-9)
        curves = block_curves(entity.dxf.name, tolerance / scale)
        copies = entity.multi_insert() if entity.mcount > 1 else [entity]
        matrices = (np.array(list(copy.matrix44().rows())) for copy in copies)
        return (_placed(curve, matrix, layer) for matrix in matrices for curve in curves)

    model = drawing.modelspace()
    # Counted first, since a few nested blocks can stand for billions of entities.
    found.count(0, sum(expanded(entity, 0) for entity in model) // 2)
    curves = curves_of(model, tolerance)
    left_out |= {curve.layer for curve in curves if curve.layer.casefold() in unseen}
    return [curve for curve in curves if curve.layer.casefold() not in unseen], left_out


def hidden_layers(drawing: Any) -> tuple[set[str], set[str]]:
    """Return the layers that are frozen, and all that do not show, in lower case."""
    names = {layer_name(layer.dxf.name).casefold(): layer for layer in drawing.layers}
    frozen = {name for name, layer in names.items() if layer.is_frozen()}
    return frozen, frozen | {name for name, layer in names.items() if layer.is_off()}


def _placed(curve: Curve, matrix: Any, layer: str) -> Curve:
    turn, shift = matrix[:2, :2], matrix[3, :2]
    rings = tuple(ring @ turn + shift for ring in curve.rings)
    if not all((np.abs(ring) < 1e12).all() for ring in rings):
        raise ValueError(f"a block on the layer “{layer}” has an unusable place or scale")
    circle = None
    if curve.circle and np.isclose(*(scales := np.linalg.svd(turn, compute_uv=False))):
        circle = (tuple(curve.circle[0] @ turn + shift), curve.circle[1] * float(scales[0]))
    return curve._replace(
        layer=layer if curve.layer == "0" else curve.layer,
        rings=rings,
        thickness=curve.thickness * float(matrix[2, 2]),
        circle=circle,
        width=curve.width * float(np.sqrt(abs(np.linalg.det(turn)))),
    )
