"""A number type for kernels: `LANES` floats side by side, on which the processor computes at once (SIMD).

A kernel that is written for one cell, on arrays of this type, does the work of `LANES` cells. The values add, multiply
and divide, with each other and with floats. Outside kernels such an array is one of floats, with the lane as last axis.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import models, overload, register_model

from solver.support import LANES

Lanes = Any  # in annotations: one such value, or an array of them

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
# It turns a function of types, which returns a signature and a builder of code, into a function of values.
intrinsic: Any = extending.intrinsic


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__("lanes")


@register_model(_LanesType)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: _LanesType) -> None:
        super().__init__(manager, numba_type, _VECTOR)


_TYPE = _LanesType()


@intrinsic
def as_lanes(_: Any, floats: Any) -> Any:
    """A view (…) of contiguous `floats` (…, LANES)."""
    if floats.dtype != types.float64 or floats.layout != "C":
        return None
    result = types.Array(_TYPE, floats.ndim - 1, "C" if floats.ndim == 2 else "A", aligned=False)

    def build(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        source = context.make_array(floats)(context, builder, arguments[0])
        view = context.make_array(result)(context, builder)
        shape, strides = (cgutils.unpack_tuple(builder, each)[:-1] for each in (source.shape, source.strides))
        data = builder.bitcast(source.data, _VECTOR.as_pointer())
        context.populate_array(
            view, data=data, shape=shape, strides=strides, itemsize=8 * LANES, meminfo=source.meminfo
        )
        if context.enable_nrt:
            context.nrt.incref(builder, floats, arguments[0])
        return view._getvalue()

    return result(floats), build


@intrinsic
def spread(_: Any, number: Any) -> Any:
    """A float in every lane."""
    return _TYPE(types.float64), lambda context, builder, _, arguments: _as_vector(builder, arguments[0])


@intrinsic
def sqrt(_: Any, value: Any) -> Any:
    def build(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        form = ir.FunctionType(_VECTOR, [_VECTOR])
        return builder.call(cgutils.get_or_insert_function(builder.module, form, f"llvm.sqrt.v{LANES}f64"), arguments)

    return _TYPE(_TYPE), build


@intrinsic
def lane(_: Any, value: Any, index: Any) -> Any:
    """The float in one lane."""
    return types.float64(_TYPE, types.intp), lambda context, builder, _, arguments: builder.extract_element(*arguments)


@intrinsic
def with_lane(_: Any, value: Any, index: Any, number: Any) -> Any:
    """The `value` with this float in one lane."""

    def build(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return builder.insert_element(arguments[0], arguments[2], arguments[1])

    return _TYPE(_TYPE, types.intp, types.float64), build


def _as_vector(builder: Any, value: Any) -> Any:
    if value.type == _VECTOR:
        return value
    vector = _VECTOR(None)
    for index in range(LANES):
        vector = builder.insert_element(vector, value, ir.IntType(32)(index))
    return vector


def _define(instruction: str, *operators: Callable[..., Any]) -> None:
    @intrinsic
    def apply(_: Any, a: Any, b: Any) -> Any:
        def build(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
            return getattr(builder, instruction)(*(_as_vector(builder, each) for each in arguments), flags=["contract"])

        return _TYPE(*(each if each == _TYPE else types.float64 for each in (a, b))), build

    def choose(a, b):  # type: ignore[no-untyped-def]  # numba wants the same signature as the lambda's
        return (lambda a, b: apply(a, b)) if _TYPE in (a, b) else None

    for each in operators:
        overload(each)(choose)


_define("fadd", operator.add, operator.iadd)
_define("fsub", operator.sub, operator.isub)
_define("fmul", operator.mul, operator.imul)
_define("fdiv", operator.truediv, operator.itruediv)
