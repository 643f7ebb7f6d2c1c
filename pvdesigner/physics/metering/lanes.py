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
from numba.extending import intrinsic, overload

from pvdesigner.base.arrays import Array
from pvdesigner.physics.vectors import VectorType, aligned

LANES = 16
Lanes: TypeAlias = Any
_LANES = VectorType(LANES)


def in_lanes(values: Array) -> Array:
    """Turn a row for each of up to 16 designs into the rows that :func:`get` reads."""
    turned = aligned((*values.shape[1:], LANES))
    turned[..., : len(values)] = np.moveaxis(values, 0, -1)
    return turned


@intrinsic
def _if_below(_typing: Any, value: Any, bound: Any, then: Any, otherwise: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first, second, *choices = _LANES.filled(context, builder, signature.args, arguments)
        return builder.select(builder.fcmp_ordered("<", first, second), *choices)

    return _LANES(value, bound, then, otherwise), emit


@intrinsic
def _any_below(_typing: Any, value: Any, bound: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        below = builder.fcmp_ordered(
            "<", *_LANES.filled(context, builder, signature.args, arguments)
        )
        bits = builder.bitcast(below, ir.IntType(LANES))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(value, bound), emit


def _binary(instruct: Callable[[Any, Any, Any], Any]) -> Any:
    def operation(_typing: Any, first: Any, second: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return instruct(builder, *_LANES.filled(context, builder, signature.args, arguments))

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

get: Callable[[Array, Any], Lanes] = _LANES.loader()
"""Read one row of a contiguous float32 table whose last axis has the 16 designs."""
put: Callable[[Array, Any, Lanes], None] = _LANES.storer()
least: Callable[[Lanes, Lanes], Lanes] = _choosing("<")
most: Callable[[Lanes, Lanes], Lanes] = _choosing(">")
if_below: Callable[[Lanes, Lanes, Lanes, Lanes], Lanes] = _if_below
"""``if_below(value, bound, then, otherwise)`` chooses for each design."""
any_below: Callable[[Lanes, Lanes], bool] = _any_below
