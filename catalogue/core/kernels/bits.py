"""Bit tricks on 64-bit words. Words are signed, since Numba turns mixed signs into floats."""

from typing import Any

from numba import types

from catalogue.core.kernels.jit import Array, helper, primitive


@primitive
def popcount(_typing: Any, word: Any) -> Any:
    """The number of set bits."""
    return types.int64(types.int64), lambda _c, builder, _s, args: builder.ctpop(args[0])


@primitive
def lowest_index(_typing: Any, word: Any) -> Any:
    """The position of the lowest set bit of a word that is not zero."""

    def build(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], context.get_constant(types.boolean, True))

    return types.int64(types.int64), build


@primitive
def without_lowest(_typing: Any, word: Any) -> Any:
    """`word & (word - 1)`. Written out, that overflows if only the top bit is set."""

    def build(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.and_(args[0], builder.sub(args[0], args[0].type(1)))

    return types.int64(types.int64), build


@primitive
def shift_down(_typing: Any, word: Any, places: Any) -> Any:
    """A right shift that fills with zeros."""
    return types.int64(types.int64, types.int64), lambda _c, builder, _s, args: builder.lshr(*args)


@primitive
def wrapping_product(_typing: Any, left: Any, right: Any) -> Any:
    return types.int64(types.int64, types.int64), lambda _c, builder, _s, args: builder.mul(*args)


@primitive
def _wrapping_sum(_typing: Any, left: Any, right: Any) -> Any:
    return types.int64(types.int64, types.int64), lambda _c, builder, _s, args: builder.add(*args)


@helper
def scramble(word: int) -> int:
    """A bijection on words that spreads every bit: the finaliser of Vigna's SplitMix64."""
    word = wrapping_product(word ^ shift_down(word, 30), -0x40A7B892E31B1A47)
    word = wrapping_product(word ^ shift_down(word, 27), -0x6B2FB644ECCEEE15)
    mixed: int = word ^ shift_down(word, 31)
    return mixed


@helper
def random_word(state: Array) -> int:
    """The next 64 random bits of the SplitMix64 stream kept in `state[0]`."""
    state[0] = _wrapping_sum(state[0], -0x61C8864680B583EB)
    return scramble(state[0])
