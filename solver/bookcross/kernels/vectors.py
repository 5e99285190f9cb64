"""Sixteen unsigned 16-bit numbers that kernels handle as one value, in one instruction where possible.

numba vectorises only long loops over arrays that cannot overlap. These operations are written as LLVM's
vector instructions, which it translates for any processor. An index counts the entries of an array as if it
were flat, and is never checked.
"""

from collections.abc import Callable
from typing import Annotated, Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.extending import models, register_model
from numpy.typing import NDArray

WIDTH = 16
TOP = 2**16 - 1  # where sums stop
ALIGNMENT = 2  # bytes, so that a vector may start at any entry

Words = NDArray[np.uint16]
WordMatrix = Annotated[Words, 2]
WordCube = Annotated[Words, 3]

# A kernel calls each operation without its first parameter, which numba's own annotations do not allow.
intrinsic: Callable[..., Callable[..., Any]] = extending.intrinsic

_VECTOR = ir.VectorType(ir.IntType(16), WIDTH)


class _VectorType(types.Type):
    def __init__(self) -> None:
        super().__init__("vector")


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


vector = _VectorType()


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    return builder.bitcast(builder.gep(data, [values[1]]), _VECTOR.as_pointer())


def _shuffled(builder: Any, first: Any, second: Any, places: list[int]) -> Any:
    return builder.shuffle_vector(first, second, ir.Constant(ir.VectorType(ir.IntType(32), WIDTH), places))


@intrinsic
def load(typing: Any, array: Any, at: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=ALIGNMENT)

    return vector(array, types.int64), code


@intrinsic
def store(typing: Any, array: Any, at: Any, value: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _address(context, builder, signature, values), align=ALIGNMENT)
        return context.get_dummy_value()

    return types.void(array, types.int64, vector), code


@intrinsic
def prefetch(typing: Any, array: Any, at: Any) -> Any:
    """Tell the processor that the entries from here on will soon be read. They may be of any type."""

    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address, number = _address(context, builder, signature, values), ir.IntType(32)
        address = builder.bitcast(address, ir.IntType(8).as_pointer())
        kind = ir.FunctionType(ir.VoidType(), [address.type, number, number, number])
        function = builder.module.declare_intrinsic("llvm.prefetch", [address.type], kind)
        builder.call(function, [address, number(0), number(3), number(1)])  # to read, keep close, as data
        return context.get_dummy_value()

    return types.void(array, types.int64), code


@intrinsic
def filled(typing: Any, number: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first = builder.insert_element(ir.Constant(_VECTOR, None), values[0], ir.IntType(32)(0))
        return _shuffled(builder, first, first, [0] * WIDTH)

    return vector(types.uint16), code


@intrinsic
def plus(typing: Any, first: Any, second: Any) -> Any:
    """The sums, but at most ``TOP``."""

    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        total = builder.add(*values)
        has_wrapped = builder.icmp_unsigned("<", total, values[0])
        return builder.select(has_wrapped, ir.Constant(_VECTOR, [TOP] * WIDTH), total)

    return vector(vector, vector), code


@intrinsic
def least(typing: Any, first: Any, second: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.select(builder.icmp_unsigned("<", *values), *values)

    return vector(vector, vector), code


@intrinsic
def where_less(typing: Any, first: Any, second: Any, then: Any, otherwise: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.select(builder.icmp_unsigned("<", *values[:2]), *values[2:])

    return vector(vector, vector, vector, vector), code


@intrinsic
def any_less(typing: Any, first: Any, second: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        bits = builder.bitcast(builder.icmp_unsigned("<", *values), ir.IntType(WIDTH))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(vector, vector), code


@intrinsic
def transpose(typing: Any, source: Any, at: Any, stride: Any, target: Any, to: Any, step: Any) -> Any:
    """Take ``WIDTH`` vectors, ``stride`` apart, as a square's rows, and store its columns ``step`` apart."""

    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        def addresses(array: Any, first: Any, apart: Any) -> list[Any]:
            places = (builder.add(first, builder.mul(apart, apart.type(i))) for i in range(WIDTH))
            return [_address(context, builder, signature, (array, place)) for place in places]

        rows, half = (
            [builder.load(address, align=ALIGNMENT) for address in addresses(*values[:3])],
            WIDTH // 2,
        )
        for _ in range(half.bit_length()):  # each perfect shuffle rotates the bits of an entry's place by one
            rows = [
                _shuffled(builder, first, second, [low + i // 2 + i % 2 * WIDTH for i in range(WIDTH)])
                for first, second in zip(rows[:half], rows[half:], strict=True)
                for low in (0, half)
            ]
        for row, address in zip(rows, addresses(*values[3:]), strict=True):
            builder.store(row, address, align=ALIGNMENT)
        return context.get_dummy_value()

    return types.void(source, types.int64, types.int64, source, types.int64, types.int64), code
