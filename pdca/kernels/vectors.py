"""Short vectors for Numba: several words, or many bytes, operated on as one value.

Numba's loop vectoriser cannot keep rows in registers from one iteration to the next, nor look up
a table, so the kernels say what they want. These are plain LLVM vectors, and only `gate` names an
instruction: LLVM uses AVX-512, AVX2, NEON or ordinary registers, whichever is there.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import config, extending, types
from numba.core import cgutils
from numba.core.codegen import get_host_cpu_features
from numba.extending import models, overload, register_model
from numpy.typing import NDArray

from pdca.kernels import compiled, inlined

_CHOSEN = config.CPU_FEATURES  # type: ignore[attr-defined]
_FEATURES = (get_host_cpu_features() if _CHOSEN is None else _CHOSEN).split(",")
_AVX512 = "+avx512f" in _FEATURES
#: With narrower registers, vectors of 8 words would not leave room for the bit kernel's rows.
WORDS = 8 if _AVX512 else 4
#: Only with VBMI is a look-up among 64 bytes one instruction.
BYTES = 64 if "+avx512vbmi" in _FEATURES else 32
_FLAGS = ir.VectorType(ir.IntType(1), BYTES)

#: A `Vector`, in the annotations of compiled code. It has no counterpart in Python.
Lanes = Any

# An intrinsic is called without its first parameter, which Numba's type hints do not know.
intrinsic: Any = extending.intrinsic


class Vector(types.Type):
    """Numba's type for a vector of uint64 or of uint8."""

    def __init__(self, bits: int) -> None:
        self.bits, self.lanes = bits, {64: WORDS, 8: BYTES}[bits]
        super().__init__(f"Vector({bits})")

    @property
    def llvm(self) -> Any:
        return ir.VectorType(ir.IntType(self.bits), self.lanes)


@register_model(Vector)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        super().__init__(manager, vector, vector.llvm)


@compiled
def aligned(size: int) -> NDArray[np.uint64]:
    """Zeros that start on a 64-byte boundary, so that no vector straddles two cache lines."""
    words = np.zeros(size + WORDS, np.uint64)
    skip = (-np.int64(words.ctypes.data) // 8) % WORDS
    return words[skip : skip + size]


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    array = signature.args[0]
    data = context.make_array(array)(context, builder, args[0]).data
    vector = Vector(array.dtype.bitwidth).llvm
    return builder.bitcast(builder.gep(data, [args[1]]), vector.as_pointer())


def _assemble(builder: Any, vector: Vector, lane: Callable[[Any], Any]) -> Any:
    result = ir.Constant(vector.llvm, None)
    for k in map(ir.IntType(32), range(vector.lanes)):
        result = builder.insert_element(result, lane(k), k)
    return result


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """The vector that starts at ``array.flat[index]``. Nothing is checked."""

    def code(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, signature, args), align=1)

    return Vector(array.dtype.bitwidth)(array, types.intp), code


@intrinsic
def store(_: Any, array: Any, index: Any, vector: Any) -> Any:
    """Write `vector` from ``array.flat[index]`` on."""

    def code(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], _address(context, builder, signature, args), align=1)

    return types.void(array, types.intp, vector), code


@intrinsic(prefer_literal=True)
def scratch(_: Any, size: Any, dtype: Any) -> Any:
    """An unset array on the stack, of a constant `size`.

    LLVM knows that nothing else points there, so it can keep it in registers.
    """
    array = types.Array(dtype.instance_type, 1, "C")

    def code(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        entry, length = context.get_data_type(array.dtype), size.literal_value
        with builder.goto_entry_block():  # Numba's alloca_once would clear it at every call
            room = builder.alloca(ir.ArrayType(entry, length))
        room.align = 64
        made = context.make_array(array)(context, builder)
        made.data = builder.bitcast(room, made.data.type)
        made.shape = cgutils.pack_array(builder, [context.get_constant(types.intp, length)])
        return made._getvalue()

    return array(size, dtype), code


@intrinsic
def fill(_: Any, value: Any) -> Any:
    """A vector with `value`, a uint64 or uint8, in every lane."""
    vector = Vector(value.bitwidth)
    return vector(value), lambda _, builder, __, args: _assemble(builder, vector, lambda k: args[0])


@intrinsic
def look_up(_: Any, table: Any, indices: Any) -> Any:
    """``table[indices]``, lane by lane. An index out of range spoils its own lane.

    LLVM knows this as a shuffle, unless it has moved other work on the indices into the lanes.
    """

    def code(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pick = builder.extract_element
        return _assemble(builder, table, lambda k: pick(args[0], pick(args[1], k)))

    return table(table, indices), code


@intrinsic
def where(_: Any, condition: Any, a: Any, b: Any) -> Any:
    """`a` in the lanes where `condition` is not zero, and `b` in the others."""

    def code(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.select(builder.icmp_unsigned("!=", args[0], a.llvm(None)), *args[1:])

    return a(condition, a, b), code


@intrinsic
def opened(_: Any, word: Any) -> Any:
    """A vector of bytes, each 0 or 1, from the low bits of `word`."""

    def code(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        bits = builder.bitcast(builder.trunc(args[0], ir.IntType(BYTES)), _FLAGS)
        return builder.zext(bits, Vector(8).llvm)

    return Vector(8)(types.uint64), code


@intrinsic
def last_bits(_: Any, vector: Any) -> Any:
    """The inverse of `opened`: a word of each byte's last bit."""

    def code(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        bits = builder.bitcast(builder.trunc(args[0], _FLAGS), ir.IntType(BYTES))
        return builder.zext(bits, ir.IntType(64))

    return types.uint64(vector), code


@intrinsic
def total(_: Any, vector: Any) -> Any:
    """The sum of a vector of bytes."""

    def code(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        wide = builder.zext(args[0], ir.VectorType(ir.IntType(64), vector.lanes))
        kind = ir.FunctionType(ir.IntType(64), [wide.type])
        name = f"llvm.vector.reduce.add.v{vector.lanes}i64"
        return builder.call(builder.module.declare_intrinsic(name, fnty=kind), [wide])

    return types.int64(vector), code


@intrinsic
def popcount(_: Any, vector: Any) -> Any:
    """The number of set bits in each lane."""

    def code(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        name, kind = f"llvm.ctpop.v{vector.lanes}i{vector.bits}", vector.llvm
        function = builder.module.declare_intrinsic(name, fnty=ir.FunctionType(kind, [kind]))
        return builder.call(function, args)

    return vector(vector), code


def gate(
    function: Callable[[Lanes, Lanes, Lanes], Lanes],
) -> Callable[[Lanes, Lanes, Lanes], Lanes]:
    """Compile a bitwise `function` of three vectors of words.

    AVX-512 has one instruction for any such function, given its truth table. Left to itself, LLVM
    regroups the operations and needs two or three.
    """
    if not _AVX512:
        return inlined(function)
    truths = ir.IntType(32)(function(0b11110000, 0b11001100, 0b10101010) & 255)

    def code(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind = ir.FunctionType(args[0].type, [value.type for value in (*args, truths)])
        name = "llvm.x86.avx512.pternlog.q.512"
        return builder.call(builder.module.declare_intrinsic(name, fnty=kind), [*args, truths])

    return intrinsic(lambda _, a, b, c: (a(a, b, c), code))


def _lane_by_lane(operation: Any, instruction: Callable[..., Any]) -> None:
    """Let `operation` take two vectors."""

    @intrinsic
    def apply(_: Any, a: Any, b: Any) -> Any:
        return a(a, b), lambda _, builder, __, args: instruction(builder, *args)

    @overload(operation)
    def for_vectors(a: Any, b: Any) -> Any:
        def implementation(a: Any, b: Any) -> Any:
            return apply(a, b)

        return implementation if isinstance(a, Vector) and a == b else None


def maximum(a: Any, b: Any) -> Any:
    """The larger of two vectors, lane by lane. For compiled code only."""
    raise TypeError("maximum works only inside a compiled kernel")


@overload(operator.invert)
def _invert(a: Any) -> Any:
    def implementation(a: Any) -> Any:
        return a ^ fill(~np.uint64(0))

    return implementation if a == Vector(64) else None


_lane_by_lane(operator.and_, ir.IRBuilder.and_)
_lane_by_lane(operator.or_, ir.IRBuilder.or_)
_lane_by_lane(operator.xor, ir.IRBuilder.xor)
_lane_by_lane(operator.add, ir.IRBuilder.add)
_lane_by_lane(operator.lshift, ir.IRBuilder.shl)
_lane_by_lane(operator.rshift, ir.IRBuilder.lshr)
_lane_by_lane(maximum, lambda builder, a, b: builder.select(builder.icmp_unsigned(">", a, b), a, b))
