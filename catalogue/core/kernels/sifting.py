"""Moves some lanes of a vector to its front, by a table of permutations.

LLVM has an operation for that, but without AVX-512 it moves the lanes one at a time.
"""

from typing import Any

from llvmlite import ir
from numba import types

from catalogue.core.kernels.jit import primitive

_I8, _I32, _I64 = map(ir.IntType, (8, 32, 64))
# A vector is taken in pieces of eight 32-bit words, which AVX2 permutes with one instruction.
_WORDS = 8
_PIECE, _ORDER = ir.VectorType(_I32, _WORDS), ir.VectorType(_I8, _WORDS)
_ORDERS = bytes(
    word
    for wanted in range(1 << _WORDS)
    for word in sorted(range(_WORDS), key=[~wanted >> w & 1 for w in range(_WORDS)].__getitem__)
)


def _pieces(builder: Any, vector: Any) -> list[Any]:
    count = vector.type.count * vector.type.element.width // 32
    words = builder.bitcast(vector, ir.VectorType(_I32, count))
    spans = (list(range(first, first + _WORDS)) for first in range(0, count, _WORDS))
    return [builder.shuffle_vector(words, words, ir.Constant(_PIECE, span)) for span in spans]


def _permuted(builder: Any, piece: Any, order: Any) -> Any:
    result = ir.Constant(_PIECE, None)
    for place in map(_I32, range(_WORDS)):
        word = builder.extract_element(piece, builder.extract_element(order, place))
        result = builder.insert_element(result, word, place)
    return result


@primitive
def sift(_typing: Any, array: Any, place: Any, lanes: Any, condition: Any) -> Any:
    """Write the lanes where `condition` is not zero from a flat index on, and return their number.

    What follows them, up to the length of a vector, may be overwritten. Lanes have 32 or 64 bits,
    and fill a multiple of 256.
    """

    def build(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        orders = context.insert_const_bytes(builder.module, _ORDERS, "sifting_orders")
        orders = builder.bitcast(orders, _ORDER.as_pointer())
        first = builder.gep(context.make_array(array)(context, builder, args[0]).data, [args[1]])
        first, written = builder.bitcast(first, _I32.as_pointer()), _I64(0)
        is_wanted = builder.icmp_unsigned("!=", args[3], ir.Constant(lanes.llvm, None))
        flags = _pieces(builder, builder.sext(is_wanted, lanes.llvm))
        for piece, own in zip(_pieces(builder, args[2]), flags, strict=True):
            signs = builder.icmp_signed("<", own, ir.Constant(_PIECE, None))
            wanted = builder.zext(builder.bitcast(signs, _I8), _I64)
            order = builder.zext(builder.load(builder.gep(orders, [wanted]), align=1), _PIECE)
            target = builder.bitcast(builder.gep(first, [written]), _PIECE.as_pointer())
            builder.store(_permuted(builder, piece, order), target, align=1)
            written = builder.add(written, builder.ctpop(wanted))
        return builder.udiv(written, _I64(lanes.bits // 32))

    return types.int64(array, types.int64, lanes, condition), build
