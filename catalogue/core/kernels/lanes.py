"""SIMD vectors for kernels: one row of a two-dimensional array, held in registers.

LLVM lowers them to the instructions that the processor has, so the same kernel runs on AVX-512,
AVX2, NEON or plain registers. They support `&`, `|`, `^`, `+` and `*`, lane by lane; an integer on
the right stands for that value in every lane.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import models, overload, register_model

from catalogue.core.kernels.jit import primitive

Lanes = Any
Width = tuple[int, ...]
_I32 = ir.IntType(32)


def width_of(count: int) -> Width:
    """The lane count as a kernel argument. Numba knows the length of a tuple when it compiles."""
    return (0,) * count


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self, bits: int, count: int) -> None:
        self.bits = bits
        self.count = count
        super().__init__(name=f"Lanes({count} x i{bits})")

    @property
    def llvm(self) -> Any:
        return ir.VectorType(ir.IntType(self.bits), self.count)


class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _LanesType) -> None:
        super().__init__(manager, kind, kind.llvm)


register_model(_LanesType)(_LanesModel)


def _row_pointer(context: Any, builder: Any, array: Any, args: Any, kind: _LanesType) -> Any:
    data = context.make_array(array)(context, builder, args[0]).data
    offset = builder.mul(args[1], ir.Constant(args[1].type, kind.count))
    return builder.bitcast(builder.gep(data, [offset]), kind.llvm.as_pointer())


def _spread(builder: Any, value: Any, kind: _LanesType) -> Any:
    """`value` as a vector: a 64-bit integer is cut to size and copied to every lane."""
    if isinstance(value.type, ir.VectorType):
        return value
    lane = builder.trunc(value, kind.llvm.element)
    first = builder.insert_element(ir.Constant(kind.llvm, None), lane, ir.Constant(_I32, 0))
    return builder.shuffle_vector(first, first, ir.Constant(ir.VectorType(_I32, kind.count), None))


def _call(builder: Any, name: str, result: Any, kind: _LanesType, *args: Any) -> Any:
    signature = ir.FunctionType(result, [arg.type for arg in args])
    full_name = f"llvm.{name}.v{kind.count}i{kind.bits}"
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, full_name), args)


@primitive
def load(_typing: Any, array: Any, row: Any, width: Any) -> Any:
    """`array[row]`, from a C-contiguous array whose rows have `len(width)` entries."""
    kind = _LanesType(array.dtype.bitwidth, len(width))

    def build(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.load(_row_pointer(context, builder, array, args, kind), align=1)

    return kind(array, types.int64, width), build


@primitive
def store(_typing: Any, array: Any, row: Any, lanes: Any) -> Any:
    """Write `array[row]`."""

    def build(context: Any, builder: Any, _signature: Any, args: Any) -> None:
        builder.store(args[2], _row_pointer(context, builder, array, args, lanes), align=1)

    return types.void(array, types.int64, lanes), build


@primitive
def where(_typing: Any, condition: Any, lanes: Any) -> Any:
    """`lanes` where `condition` is not zero, and zero elsewhere."""

    def build(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        zero = ir.Constant(lanes.llvm, None)
        return builder.select(builder.icmp_unsigned("!=", args[0], zero), args[1], zero)

    return lanes(condition, lanes), build


@primitive
def popcounts(_typing: Any, lanes: Any) -> Any:
    """The number of set bits in each lane."""
    return lanes(lanes), lambda _c, b, _s, args: _call(b, "ctpop", lanes.llvm, lanes, *args)


@primitive
def lowest_bits(_typing: Any, lanes: Any) -> Any:
    """Each lane with only its lowest set bit left."""

    def build(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.and_(args[0], builder.sub(ir.Constant(lanes.llvm, None), args[0]))

    return lanes(lanes), build


@primitive
def minimum(_typing: Any, left: Any, right: Any) -> Any:
    """The smaller value in each lane, read as unsigned."""
    return left(left, right), lambda _c, b, _s, args: _call(b, "umin", left.llvm, left, *args)


@primitive
def total(_typing: Any, lanes: Any) -> Any:
    """The sum of the lanes, which must fit in one of them."""

    def build(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        value = _call(builder, "vector.reduce.add", lanes.llvm.element, lanes, *args)
        return builder.zext(value, ir.IntType(64))

    return types.int64(lanes), build


@primitive
def union(_typing: Any, lanes: Any) -> Any:
    """The bits that are set in any lane."""

    def build(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        value = _call(builder, "vector.reduce.or", lanes.llvm.element, lanes, *args)
        return builder.zext(value, ir.IntType(64))

    return types.int64(lanes), build


@primitive
def unless(_typing: Any, condition: Any, lanes: Any) -> Any:
    """`lanes` where `condition` is zero, and zero elsewhere."""

    def build(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        zero = ir.Constant(lanes.llvm, None)
        return builder.select(builder.icmp_unsigned("==", args[0], zero), args[1], zero)

    return lanes(condition, lanes), build


@primitive
def below(_typing: Any, lanes: Any, bound: Any) -> Any:
    """A word whose bit i says that lane i, read as unsigned, is less than `bound`."""

    def build(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        flags = builder.icmp_unsigned("<", args[0], _spread(builder, args[1], lanes))
        return builder.zext(builder.bitcast(flags, ir.IntType(lanes.count)), ir.IntType(64))

    return types.int64(lanes, types.int64), build


@primitive
def less(_typing: Any, left: Any, right: Any) -> Any:
    """1 in each lane where `left` is less than `right`, read as signed, and zero elsewhere."""
    return left(left, right), lambda _c, b, _s, args: b.zext(b.icmp_signed("<", *args), left.llvm)


@primitive
def lane_of(_typing: Any, lanes: Any, index: Any) -> Any:
    """`lanes` with zero in all but one."""

    def build(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        numbers = ir.Constant(lanes.llvm, list(range(lanes.count)))
        is_it = builder.icmp_unsigned("==", numbers, _spread(builder, args[1], lanes))
        return builder.select(is_it, args[0], ir.Constant(lanes.llvm, None))

    return lanes(lanes, types.int64), build


def _define(python_operator: Callable[..., Any], instruction: str) -> None:
    @primitive
    def apply(_typing: Any, left: Any, right: Any) -> Any:
        def build(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
            return getattr(builder, instruction)(args[0], _spread(builder, args[1], left))

        return left(left, right if isinstance(right, _LanesType) else types.int64), build

    def choose(left, right):  # type: ignore[no-untyped-def]  # Numba compares the two signatures.
        return (lambda left, right: apply(left, right)) if isinstance(left, _LanesType) else None

    overload(python_operator, jit_options={"forceinline": True})(choose)


_define(operator.and_, "and_")
_define(operator.or_, "or_")
_define(operator.xor, "xor")
_define(operator.add, "add")
_define(operator.mul, "mul")
