"""A number for each of 16 designs, which a kernel adds and compares as if it were one.

A battery's steps depend on each other, so only its designs can run side by side. A loop over them
inside every step would pass all its values through memory. These stay in vector registers, and
LLVM splits them for a processor whose registers are narrower. They exist only in compiled code.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, overload, register_model

from pvdesigner.base.arrays import Array
from pvdesigner.physics.vectors import aligned

LANES = 16
Lanes: TypeAlias = Any
_VECTOR = ir.VectorType(ir.FloatType(), LANES)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__("Lanes")


_LANES = _LanesType()


@register_model(_LanesType)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


def in_lanes(values: Array) -> Array:
    """Turn a row for each of up to 16 designs into the rows that :func:`get` reads."""
    turned = aligned((*values.shape[1:], LANES))
    turned[..., : len(values)] = np.moveaxis(values, 0, -1)
    return turned


def _vectors(context: Any, builder: Any, kinds: Any, values: Any) -> list[Any]:
    """Return arguments as vectors. A plain number is the same in every lane."""
    vectors = []
    for kind, value in zip(kinds, values, strict=True):
        if kind != _LANES:
            number = context.cast(builder, value, kind, types.float32)
            first = builder.insert_element(_VECTOR(ir.Undefined), number, ir.IntType(32)(0))
            value = builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))
        vectors.append(value)
    return vectors


def _row(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    kind = signature.args[0]
    assert kind.dtype == types.float32 and kind.layout == "C"
    data = context.make_array(kind)(context, builder, arguments[0]).data
    row = context.cast(builder, arguments[1], signature.args[1], types.intp)
    start = builder.gep(data, [builder.mul(row, row.type(LANES))])
    return builder.bitcast(start, _VECTOR.as_pointer())


@intrinsic
def _get(_typing: Any, table: Any, row: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_row(context, builder, signature, arguments), align=4)

    return _LANES(table, row), emit


@intrinsic
def _put(_typing: Any, table: Any, row: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        (vector,) = _vectors(context, builder, signature.args[2:], arguments[2:])
        builder.store(vector, _row(context, builder, signature, arguments), align=4)
        return context.get_dummy_value()

    return types.none(table, row, value), emit


@intrinsic
def _if_below(_typing: Any, value: Any, bound: Any, then: Any, otherwise: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first, second, *choices = _vectors(context, builder, signature.args, arguments)
        return builder.select(builder.fcmp_ordered("<", first, second), *choices)

    return _LANES(value, bound, then, otherwise), emit


@intrinsic
def _any_below(_typing: Any, value: Any, bound: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        below = builder.fcmp_ordered("<", *_vectors(context, builder, signature.args, arguments))
        bits = builder.bitcast(below, ir.IntType(LANES))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(value, bound), emit


def _binary(instruct: Callable[[Any, Any, Any], Any]) -> Any:
    def operation(_typing: Any, first: Any, second: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return instruct(builder, *_vectors(context, builder, signature.args, arguments))

        return _LANES(first, second), emit

    return intrinsic(operation)


def _choosing(comparison: str) -> Any:
    return _binary(
        lambda builder, a, b: builder.select(builder.fcmp_ordered(comparison, a, b), a, b)
    )


def _allow(sign: Any, instruction: str) -> None:
    operation = _binary(lambda builder, a, b: getattr(builder, instruction)(a, b))
    overload(sign)(lambda a, b: (lambda a, b: operation(a, b)) if _LANES in (a, b) else None)


_allow(operator.add, "fadd")
_allow(operator.sub, "fsub")
_allow(operator.mul, "fmul")
_allow(operator.truediv, "fdiv")

get: Callable[[Array, Any], Lanes] = _get
"""Read one row of a contiguous float32 table whose last axis has the 16 designs."""
put: Callable[[Array, Any, Lanes], None] = _put
least: Callable[[Lanes, Lanes], Lanes] = _choosing("<")
most: Callable[[Lanes, Lanes], Lanes] = _choosing(">")
if_below: Callable[[Lanes, Lanes, Lanes, Lanes], Lanes] = _if_below
"""``if_below(value, bound, then, otherwise)`` chooses for each design."""
any_below: Callable[[Lanes, Lanes], bool] = _any_below
