"""Vector and bit instructions that numba does not offer. They are plain LLVM, so they run on any CPU."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils

#: How many values one test covers. An array needs this much padding at its end.
LANES = 32
#: How many bits one addition covers: 32 values of 16 bits, or 16 of 32.
_ADDED_BITS = 512
#: For values of 32 bits: how many one addition covers, and the greatest.
ADDED_LANES, GREATEST_LOAD = _ADDED_BITS // 32, (1 << 31) - 1

_INT, _LONG = ir.IntType(32), ir.IntType(64)
#: A kernel calls such a function without its first argument.
intrinsic: Callable[[Any], Any] = extending.intrinsic


def _address(context: Any, builder: Any, array_type: Any, arguments: Any, lanes: int) -> tuple[Any, Any]:
    """Where `arguments[0][arguments[1]]` lies, and the type of a vector that begins there."""
    array = context.make_array(array_type)(context, builder, arguments[0])
    if context.enable_boundscheck:
        for index in (arguments[1], builder.add(arguments[1], _LONG(lanes - 1))):
            cgutils.do_boundscheck(context, builder, index, array.nitems)
    vector = ir.VectorType(ir.IntType(array_type.dtype.bitwidth), lanes)
    return builder.bitcast(builder.gep(array.data, [arguments[1]]), vector.as_pointer()), vector


def _repeated(builder: Any, vector: Any, value: Any) -> Any:
    first = builder.insert_element(vector(ir.Undefined), builder.trunc(value, vector.element), _INT(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INT, vector.count)(None))


def _as_bits(builder: Any, truths: Any) -> Any:
    return builder.zext(builder.bitcast(truths, ir.IntType(LANES)), _LONG)


@intrinsic
def lanes_above(typing: Any, values: Any, index: Any, level: Any) -> Any:
    """Bit `i` is set where `values[index + i] > level`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address, vector = _address(context, builder, values, arguments, LANES)
        levels = _repeated(builder, vector, arguments[2])
        return _as_bits(builder, builder.icmp_signed(">", builder.load(address, align=1), levels))

    return types.int64(values, types.int64, types.int64), generate


@intrinsic
def lanes_carrying(typing: Any, values: Any, index: Any, added: Any, guards: Any) -> Any:
    """Bit `i` is set where `(values[index + i] + added) & guards` is not 0."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address, vector = _address(context, builder, values, arguments, LANES)
        sums = builder.add(builder.load(address, align=1), _repeated(builder, vector, arguments[2]))
        carries = builder.and_(sums, _repeated(builder, vector, arguments[3]))
        return _as_bits(builder, builder.icmp_unsigned("!=", carries, vector(None)))

    return types.int64(values, types.int64, types.int64, types.int64), generate


def _add(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    values = signature.args[0]
    address, vector = _address(context, builder, values, arguments, _ADDED_BITS // values.dtype.bitwidth)
    counts, amounts = (_repeated(builder, vector, value) for value in arguments[2:4])
    within = builder.icmp_signed("<", vector(list(range(vector.count))), counts)
    if len(arguments) > 4:
        flags, row = _address(context, builder, signature.args[4], arguments[4:], vector.count)
        within = builder.and_(within, builder.icmp_unsigned("!=", builder.load(flags, align=1), row(None)))
    change = builder.select(within, amounts, vector(None))
    builder.store(builder.add(builder.load(address, align=1), change), address, align=1)
    return context.get_dummy_value()


@intrinsic
def add_to_lanes(typing: Any, values: Any, index: Any, count: Any, amount: Any) -> Any:
    """`values[index:index + count] += amount`, for as many values as one addition covers."""
    return types.none(values, types.int64, types.int64, types.int64), _add


@intrinsic
def add_to_chosen_lanes(
    typing: Any, values: Any, index: Any, count: Any, amount: Any, flags: Any, first_flag: Any
) -> Any:
    """The same, for each value `i` where `flags[first_flag + i]` is not 0."""
    return types.none(values, types.int64, types.int64, types.int64, flags, types.int64), _add


@intrinsic
def trailing_zeros(typing: Any, bits: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return types.int64(types.int64), generate


@intrinsic
def leading_zeros(typing: Any, bits: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctlz(arguments[0], ir.IntType(1)(0))

    return types.int64(types.int64), generate
