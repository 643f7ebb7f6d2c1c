"""Vectors of 32 single-precision numbers, which a kernel keeps in the processor's registers.

numba vectorises long loops well, but spends most of a short one on checks and on adding its lanes
up. The functions on vectors exist only inside kernels, and check no bounds.
"""

import math
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

from pvdesigner.base.arrays import Array

WIDTH = 32
Vector: TypeAlias = Any

_FLOAT = ir.FloatType()
_LANES = ir.VectorType(_FLOAT, WIDTH)
_FAST = ("fast",)


def aligned(shape: tuple[int, ...]) -> Array:
    """Return a float32 array of zeros that starts on a cache line, where it reads fastest."""
    size = math.prod(shape)
    room = np.zeros(size + 16, np.float32)
    return room[-room.ctypes.data % 64 // 4 :][:size].reshape(shape)


class VectorType(types.Type):
    """So many numbers side by side, with the ways to read, write and fill them."""

    def __init__(self, width: int) -> None:
        super().__init__(f"Vector{width}")
        self.width = width

    @property
    def lanes(self) -> Any:
        return ir.VectorType(_FLOAT, self.width)

    def filled(self, context: Any, builder: Any, kinds: Any, values: Any) -> list[Any]:
        """Return arguments as vectors. A plain number is the same in every lane."""
        vectors, everywhere = [], ir.VectorType(ir.IntType(32), self.width)(None)
        for kind, value in zip(kinds, values, strict=True):
            if kind != self:
                number = context.cast(builder, value, kind, types.float32)
                first = builder.insert_element(self.lanes(None), number, ir.IntType(32)(0))
                value = builder.shuffle_vector(first, first, everywhere)
            vectors.append(value)
        return vectors

    def loader(self) -> Any:
        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.load(self._address(context, builder, signature, arguments), align=4)

        def load(_typing: Any, array: Any, index: Any) -> Any:
            return (self(array, index), build) if _holds_vectors(array) else None

        return intrinsic(load)

    def storer(self) -> Any:
        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            (vector,) = self.filled(context, builder, signature.args[2:], arguments[2:])
            builder.store(vector, self._address(context, builder, signature, arguments), align=4)
            return context.get_dummy_value()

        def store(_typing: Any, array: Any, index: Any, vector: Any) -> Any:
            return (types.none(array, index, vector), build) if _holds_vectors(array) else None

        return intrinsic(store)

    def _address(self, context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        index = context.cast(builder, arguments[1], signature.args[1], types.intp)
        return builder.gep(builder.bitcast(data, self.lanes.as_pointer()), [index])


@register_model(VectorType)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, kind.lanes)


def _holds_vectors(array: Any) -> bool:
    return array.dtype == types.float32 and array.layout == "C"


_VECTOR = VectorType(WIDTH)


@intrinsic
def _zeros(_typing: Any) -> Any:
    return _VECTOR(), lambda *_: ir.Constant(_LANES, None)


@intrinsic
def _plus(_typing: Any, start: Any, factor: Any, vector: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        augend, scale, lanes = _VECTOR.filled(context, builder, signature.args, arguments)
        return builder.fadd(augend, builder.fmul(scale, lanes, flags=_FAST), flags=_FAST)

    return _VECTOR(start, factor, vector), build


@intrinsic
def _total(_typing: Any, vector: Any) -> Any:
    def build(_context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        name = f"llvm.vector.reduce.fadd.v{WIDTH}f32"
        kind = ir.FunctionType(_FLOAT, [_FLOAT, _LANES])
        add_up = cgutils.get_or_insert_function(builder.module, kind, name)
        return builder.call(add_up, [_FLOAT(0), arguments[0]], fastmath=_FAST)

    return types.float32(vector), build


zeros: Callable[[], Vector] = _zeros
load: Callable[[Any, Any], Vector] = _VECTOR.loader()
"""Return a contiguous float32 array's vector of this index, counted through all its axes."""
store: Callable[[Any, Any, Vector], None] = _VECTOR.storer()
plus: Callable[[Vector, Any, Vector], Vector] = _plus
"""Return the first vector plus a number, or a vector, times the last."""
total: Callable[[Vector], Any] = _total
