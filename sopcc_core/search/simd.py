"""Bit and vector operations that numba does not offer. LLVM lowers them for whatever processor it finds."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, overload

LANES = 16


def popcount(bits: Any) -> Any:
    return np.uint64(int(bits).bit_count())


def at_most(table: Any, row: Any, limit: Any) -> Any:
    """Return the bits s for which `table[row, s] <= limit`. The table is C-ordered float32, with LANES columns."""
    return np.uint64((table[row] <= limit) @ (1 << np.arange(LANES)))


@intrinsic
def _popcount(_context: Any, bits: Any) -> Any:
    def build(_target: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.ctpop(values[0])

    return bits(bits), build


@intrinsic
def _at_most(_context: Any, table: Any, row: Any, limit: Any) -> Any:
    def build(target: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = ir.VectorType(ir.FloatType(), LANES)
        data = target.make_array(signature.args[0])(target, builder, values[0]).data
        first = builder.gep(data, [builder.mul(values[1], values[1].type(LANES))])
        entries = builder.load(builder.bitcast(first, vector.as_pointer()), align=4)
        single = builder.insert_element(vector(ir.Undefined), values[2], ir.IntType(32)(0))
        limits = builder.shuffle_vector(single, single, ir.VectorType(ir.IntType(32), LANES)(None))
        mask = builder.bitcast(builder.fcmp_ordered("<=", entries, limits), ir.IntType(LANES))
        return builder.zext(mask, ir.IntType(64))

    return types.uint64(table, types.uint64, types.float32), build


_INLINED = {"strict": False, "jit_options": {"forceinline": True, "_nrt": False}}
overload(popcount, **_INLINED)(lambda bits: lambda bits: _popcount(bits))
overload(at_most, **_INLINED)(lambda table, row, limit: lambda table, row, limit: _at_most(table, row, limit))
