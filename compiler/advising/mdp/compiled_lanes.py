"""The functions of lanes.py as vector instructions, for any processor. Importing this loads numba."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, overload, register_model

from . import lanes
from .lanes import LANES

_Emit = Callable[..., Any]


class _Lanes(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"lanes({dtype})")


@register_model(_Lanes)
class _Register(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Lanes) -> None:
        super().__init__(manager, kind, ir.VectorType(manager.lookup(kind.dtype).get_value_type(), LANES))


def _is_flat(array: Any) -> bool:
    return isinstance(array, types.Array) and array.ndim == 1 and array.layout == "C"


def _address(context: Any, builder: Any, kind: Any, array: Any, start: Any) -> Any:
    first = builder.gep(context.make_array(kind)(context, builder, array).data, [start])
    return builder.bitcast(first, context.get_value_type(_Lanes(kind.dtype)).as_pointer())


def _spread(context: Any, builder: Any, value: Any, kind: Any, wanted: _Lanes) -> Any:
    """A single number fills every lane."""
    if kind == wanted:
        return value
    number, vector = context.cast(builder, value, kind, wanted.dtype), context.get_value_type(wanted)(None)
    for lane in range(LANES):
        vector = builder.insert_element(vector, number, ir.IntType(32)(lane))
    return vector


def _load(_: Any, array: Any, start: Any) -> Any:
    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, array, *values), align=4)

    return (_Lanes(array.dtype)(array, types.intp), emit) if _is_flat(array) else None


def _store(_: Any, array: Any, start: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, _: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, array, *values[:2]), align=4)

    return (types.none(array, types.intp, _Lanes(array.dtype)), emit) if _is_flat(array) else None


def _any_negative(_: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        signs = builder.fcmp_ordered("<", values[0], values[0].type(None))
        return builder.icmp_unsigned("!=", builder.bitcast(signs, ir.IntType(LANES)), ir.IntType(LANES)(0))

    return types.boolean(lanes), emit


def _mark_negative(_: Any, marks: Any, start: Any, lanes: Any, mark: Any) -> Any:
    def emit(context: Any, builder: Any, _: Any, values: Any) -> None:
        address = _address(context, builder, marks, *values[:2])
        signs = builder.fcmp_ordered("<", values[2], values[2].type(None))
        new = _spread(context, builder, values[3], types.intp, _Lanes(marks.dtype))
        builder.store(builder.select(signs, new, builder.load(address, align=1)), address, align=1)

    return (types.none(marks, types.intp, lanes, types.intp), emit) if _is_flat(marks) else None


def _teach_pairwise(function: Callable[..., Any], instruction: _Emit) -> None:
    def typed(_: Any, first: Any, second: Any) -> Any:
        result = first if isinstance(first, _Lanes) else second

        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            pairs = zip(values, signature.args, strict=True)
            return instruction(builder, *(_spread(context, builder, *pair, result) for pair in pairs))

        return result(first, second), emit

    compiled = intrinsic(typed)

    def applied(first: Any, second: Any) -> Any:
        return compiled(first, second)

    def chosen(first: Any, second: Any) -> Any:
        return applied if isinstance(first, _Lanes) or isinstance(second, _Lanes) else None

    _overload(function, chosen)


def _overload(function: Callable[..., Any], chosen: Callable[..., Any]) -> None:
    overload(function, jit_options={"forceinline": True, "_nrt": False})(chosen)


_LOAD, _STORE, _ANY_NEGATIVE, _MARK = map(intrinsic, (_load, _store, _any_negative, _mark_negative))
_overload(lanes.mark_negative, lambda a, b, c, d: lambda a, b, c, d: _MARK(a, b, c, d))
_overload(lanes.load, lambda array, start: lambda array, start: _LOAD(array, start))
_overload(lanes.store, lambda array, start, lanes: lambda array, start, lanes: _STORE(array, start, lanes))
_overload(lanes.any_negative, lambda lanes: lambda lanes: _ANY_NEGATIVE(lanes))
_teach_pairwise(operator.add, lambda builder, *pair: builder.fadd(*pair, flags=["contract"]))
_teach_pairwise(operator.sub, lambda builder, *pair: builder.fsub(*pair, flags=["contract"]))
_teach_pairwise(operator.mul, lambda builder, *pair: builder.fmul(*pair, flags=["contract"]))
_teach_pairwise(lanes.lesser, lambda builder, *pair: builder.select(builder.fcmp_ordered("<", *pair), *pair))
