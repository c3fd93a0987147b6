"""Eight doubles as one value in a kernel, for loops that the compiler would not keep in vector registers by itself.

LLVM splits them on a processor with narrower registers. Outside a kernel they are NumPy arrays.
"""

import inspect
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model
from numpy.typing import NDArray

WIDTH = 8
Floats = NDArray[np.float64]
Vector = Floats
Mask = NDArray[np.bool_]  # what comparing two vectors gives
_IN_LLVM = ir.VectorType(ir.DoubleType(), WIDTH)
_FLAGS = ["contract"]


class _VectorType(types.Type):  # type: ignore[misc]
    pass


_VECTOR = _VectorType("vector8")
register_model(_VectorType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _IN_LLVM))


class _MaskType(types.Type):  # type: ignore[misc]
    pass


_MASK = _MaskType("mask8")
register_model(_MaskType)(
    lambda manager, kind: models.PrimitiveModel(manager, kind, ir.VectorType(ir.IntType(1), WIDTH))
)


def _operation(python: Callable[..., Any], signature: Callable[..., Any], build: Callable[..., Any]) -> None:
    """`signature` gives the types, or None where this does not apply; `build` writes the instructions."""

    def typed(*kinds: Any) -> Any:
        return (own := signature(*kinds)) and (
            own,
            lambda context, builder, _, values: build(context, builder, own, *values),
        )

    count = len(inspect.signature(python).parameters)
    if count == 3:
        three = intrinsic(lambda _, a, b, c: typed(a, b, c))
        overload(python)(lambda a, b, c: signature(a, b, c) and (lambda a, b, c: three(a, b, c)))
    elif count == 1:
        one = intrinsic(lambda _, a: typed(a))
        overload(python)(lambda a: signature(a) and (lambda a: one(a)))
    else:
        two = intrinsic(lambda _, a, b: typed(a, b))
        overload(python)(lambda a, b: signature(a, b) and (lambda a, b: two(a, b)))


def padded_size(size: int) -> int:
    """Up to whole vectors."""
    return -(-size // WIDTH) * WIDTH


def aligned(size: int) -> Floats:
    """Zeros that start on a cache line, so that no vector straddles two."""
    room = np.zeros(size + WIDTH)
    return room[-room.ctypes.data % 64 // 8 :][:size]


def load(array: Floats, at: int) -> Vector:
    return array[at : at + WIDTH].copy()


def store(array: Floats, at: int, vector: Vector) -> None:
    array[at : at + WIDTH] = vector


def splat(value: float) -> Vector:
    return np.full(WIDTH, value)


def spread(array: Floats, at: int) -> Vector:
    """One entry in every lane."""
    return splat(array[at])


def total(vector: Vector) -> float:
    return float(vector.sum())


def smallest(vector: Vector) -> float:
    return float(vector.min())


def root(vector: Vector) -> Vector:
    return np.sqrt(vector)


def greater(first: Vector, second: Vector) -> Vector:
    return np.where(first > second, first, second)


def lesser(first: Vector, second: Vector) -> Vector:
    return np.where(first < second, first, second)


def floor(vector: Vector) -> Vector:
    return np.floor(vector)


def where(mask: Mask, first: Vector, second: Vector) -> Vector:
    return np.where(mask, first, second)


def is_any(mask: Mask) -> bool:
    return bool(mask.any())


def gather(array: Floats, places: Vector) -> Vector:
    """The places are whole numbers, and are not checked."""
    return array[places.astype(np.int32)]


def _pointer(context: Any, builder: Any, signature: Any, array: Any, at: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, array).data
    return builder.bitcast(builder.gep(data, [at]), _IN_LLVM.as_pointer())


def _splat(_: Any, builder: Any, __: Any, value: Any) -> Any:
    first = builder.insert_element(_IN_LLVM(None), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)(None))


def _spread(context: Any, builder: Any, *given: Any) -> Any:
    entry = builder.bitcast(_pointer(context, builder, *given), ir.DoubleType().as_pointer())
    return _splat(context, builder, None, builder.load(entry))


def _gather(context: Any, builder: Any, signature: Any, array: Any, places: Any) -> Any:
    """Lane by lane, since many processors' own instruction is slower."""
    data, found = context.make_array(signature.args[0])(context, builder, array).data, _IN_LLVM(None)
    indices = builder.fptosi(places, ir.VectorType(ir.IntType(32), WIDTH))
    for lane in map(ir.IntType(32), range(WIDTH)):
        index = builder.zext(builder.extract_element(indices, lane), ir.IntType(64))
        found = builder.insert_element(found, builder.load(builder.gep(data, [index])), lane)
    return found


def _is_any(_: Any, builder: Any, __: Any, mask: Any) -> Any:
    bits = ir.IntType(WIDTH)
    return builder.icmp_unsigned("!=", builder.bitcast(mask, bits), bits(0))


def _call(builder: Any, name: str, result: Any, *values: Any, **options: Any) -> Any:
    kind = ir.FunctionType(result, [value.type for value in values])
    return builder.call(
        cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f64"), values, **options
    )


def _of_vectors(result: Any) -> Callable[..., Any]:
    return lambda *kinds: result(*kinds) if all(isinstance(kind, _VectorType) for kind in kinds) else None


def _arithmetic(name: str) -> Callable[..., Any]:
    return lambda _, builder, __, a, b: getattr(builder, name)(a, b, flags=_FLAGS)


def _comparison(name: str) -> Callable[..., Any]:
    return lambda _, builder, __, a, b: builder.fcmp_ordered(name, a, b)


def _choice(comparison: str) -> Callable[..., Any]:
    return lambda _, builder, __, a, b: builder.select(builder.fcmp_ordered(comparison, a, b), a, b)


_operation(load, lambda array, _: _VECTOR(array, types.intp), lambda *given: given[1].load(_pointer(*given), align=8))
_operation(
    store,
    lambda array, *_: types.void(array, types.intp, _VECTOR),
    lambda *given: (given[1].store(given[-1], _pointer(*given[:-1]), align=8), given[0].get_dummy_value())[1],
)
_operation(spread, lambda array, _: _VECTOR(array, types.intp), _spread)
_operation(splat, lambda _: _VECTOR(types.float64), _splat)
_operation(root, _of_vectors(_VECTOR), lambda _, builder, __, a: _call(builder, "sqrt", _IN_LLVM, a))
_operation(floor, _of_vectors(_VECTOR), lambda _, builder, __, a: _call(builder, "floor", _IN_LLVM, a))
_operation(gather, lambda array, _: _VECTOR(array, _VECTOR), _gather)
_operation(where, lambda *_: _VECTOR(_MASK, _VECTOR, _VECTOR), lambda _, builder, __, *given: builder.select(*given))
_operation(is_any, lambda _: types.boolean(_MASK), _is_any)
_operation(
    smallest,
    _of_vectors(types.float64),
    lambda _, builder, __, a: _call(builder, "vector.reduce.fmin", ir.DoubleType(), a),
)
_operation(abs, _of_vectors(_VECTOR), lambda _, builder, __, a: _call(builder, "fabs", _IN_LLVM, a))
_operation(
    total,
    _of_vectors(types.float64),
    lambda _, builder, __, a: _call(
        builder, "vector.reduce.fadd", ir.DoubleType(), ir.DoubleType()(0), a, fastmath=["reassoc"]
    ),
)
for _function, _name in (
    (operator.add, "fadd"),
    (operator.sub, "fsub"),
    (operator.mul, "fmul"),
    (operator.truediv, "fdiv"),
):
    _operation(_function, _of_vectors(_VECTOR), _arithmetic(_name))
for _function, _name in ((operator.lt, "<"), (operator.le, "<="), (operator.eq, "==")):
    _operation(_function, _of_vectors(_MASK), _comparison(_name))
for _function, _name in ((greater, ">"), (lesser, "<")):
    _operation(_function, _of_vectors(_VECTOR), _choice(_name))
