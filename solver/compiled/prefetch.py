"""Asking for memory before it is needed. The processor's own guesses leave a product waiting half of its time."""

from typing import Any

from llvmlite import ir
from numba import types

from solver.compiled.lanes import intrinsic

_AHEAD = 8192  # bytes


@intrinsic
def read_ahead(_: Any, array: Any, index: Any) -> Any:
    """Start loading what comes some way after `array[index]`. It changes no result, and may point past the end."""

    def build(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        entry = builder.gep(context.make_array(array)(context, builder, arguments[0]).data, [arguments[1]])
        address = builder.gep(builder.bitcast(entry, ir.IntType(8).as_pointer()), [ir.IntType(32)(_AHEAD)])
        options = [ir.IntType(32)(each) for each in (0, 3, 1)]  # to be read, kept in all caches, as data
        form = ir.FunctionType(ir.VoidType(), [each.type for each in (address, *options)])
        builder.call(builder.module.declare_intrinsic("llvm.prefetch", [address.type], form), [address, *options])
        return context.get_dummy_value()

    return types.void(array, types.uintp), build
