"""The functions of lanes.py as vector instructions. LLVM splits them where the registers are narrower."""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin, models, register_model

from . import lanes

_Code = Callable[..., Any]


class _Lanes(types.Type):
    def __init__(self, dtype: Any, count: int) -> None:
        self.dtype, self.count = dtype, count
        super().__init__(f"lanes({dtype}, {count})")


@register_model(_Lanes)
class _Register(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Lanes) -> None:
        super().__init__(
            manager, kind, ir.VectorType(manager.lookup(kind.dtype).get_value_type(), kind.count)
        )


def _teach(function: _Code, signature_for: _Code, emit: _Code, *forms: tuple[Any, ...]) -> None:
    """`signature_for` takes the arguments' types, and is false for those that do not fit."""

    class Typing(AbstractTemplate):
        def generic(self, arguments: Any, keywords: Any) -> Any:
            return None if keywords else signature_for(*arguments) or None

    infer_global(function)(Typing)
    for form in forms or [(types.VarArg(types.Any),)]:
        lower_builtin(function, *form)(emit)


def _teach_lanewise(function: _Code, instruction: _Code, *forms: tuple[Any, ...]) -> None:
    def signature_for(*kinds: Any) -> Any:
        return next((kind(*kinds) for kind in kinds if isinstance(kind, _Lanes)), None)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        return instruction(
            builder, *(_spread(context, builder, *pair, signature.return_type) for pair in pairs)
        )

    _teach(function, signature_for, emit, *forms)


def _spread(context: Any, builder: Any, value: Any, kind: Any, wanted: _Lanes) -> Any:
    if kind == wanted:
        return value
    number, index = context.cast(builder, value, kind, wanted.dtype), ir.IntType(32)
    first = builder.insert_element(context.get_value_type(wanted)(None), number, index(0))
    return builder.shuffle_vector(first, first, ir.VectorType(index, wanted.count)(None))


def _address(context: Any, builder: Any, signature: Any, values: Any, count: int) -> Any:
    """Of the lanes at the start that is the second argument, in the array that is the first."""
    array = signature.args[0]
    first = builder.gep(context.make_array(array)(context, builder, values[0]).data, [values[1]])
    return builder.bitcast(first, context.get_value_type(_Lanes(array.dtype, count)).as_pointer())


def _load_signature(array: Any, _: Any, *count: Any) -> Any:
    if array.layout != "C" or not all(isinstance(given, types.IntegerLiteral) for given in count):
        return None
    return _Lanes(array.dtype, count[0].literal_value if count else lanes.LANES)(array, types.intp, *count)


def _load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.load(_address(context, builder, signature, values, signature.return_type.count), align=4)


def _store(context: Any, builder: Any, signature: Any, values: Any) -> None:
    builder.store(values[2], _address(context, builder, signature, values, signature.args[2].count), align=4)


def _any_negative(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    signs, word = builder.fcmp_ordered("<", values[0], values[0].type(None)), ir.IntType(values[0].type.count)
    return builder.icmp_unsigned("!=", builder.bitcast(signs, word), word(0))


def _mark_negative(context: Any, builder: Any, signature: Any, values: Any) -> None:
    marks = _Lanes(signature.args[0].dtype, signature.args[2].count)
    address = _address(context, builder, signature, values, marks.count)
    signs = builder.fcmp_ordered("<", values[2], values[2].type(None))
    new = _spread(context, builder, values[3], signature.args[3], marks)
    builder.store(builder.select(signs, new, builder.load(address, align=1)), address, align=1)


def _prefetch(context: Any, builder: Any, signature: Any, values: Any) -> None:
    pointer, flag = builder.inttoptr(values[0], ir.IntType(64).as_pointer()), ir.IntType(32)
    kind = ir.FunctionType(ir.VoidType(), [pointer.type, flag, flag, flag])
    function = builder.module.declare_intrinsic("llvm.prefetch", [pointer.type], kind)
    builder.call(function, [pointer, flag(0), flag(3), flag(1)])


def _add_product(builder: Any, total: Any, weight: Any, factor: Any) -> Any:
    name = f"llvm.fmuladd.v{total.type.count}{total.type.element.intrinsic_name}"
    function = cgutils.get_or_insert_function(
        builder.module, ir.FunctionType(total.type, [total.type] * 3), name
    )
    return builder.call(function, [weight, factor, total])


def _larger(builder: Any, *pair: Any) -> Any:
    floats = pair[0].type
    integers = ir.VectorType(ir.IntType(32 if floats.element == ir.FloatType() else 64), floats.count)
    bits = [builder.bitcast(value, integers) for value in pair]
    return builder.bitcast(builder.select(builder.icmp_signed(">", *bits), *bits), floats)


_teach(lanes.load, _load_signature, _load)
_teach(
    lanes.store,
    lambda array, _, new: (
        array.layout == "C" and types.none(array, types.intp, _Lanes(array.dtype, new.count))
    ),
    _store,
)
_teach(
    lanes.spread,
    lambda _, count: (
        isinstance(count, types.IntegerLiteral)
        and _Lanes(types.float32, count.literal_value)(types.float32, count)
    ),
    lambda context, builder, signature, values: _spread(
        context, builder, values[0], types.float32, signature.return_type
    ),
)
_teach(lanes.prefetch, lambda _: types.none(types.uint64), _prefetch)
_teach(lanes.any_negative, types.boolean, _any_negative)
_teach(
    lanes.mark_negative,
    lambda marks, _, signs, mark: marks.layout == "C" and types.none(marks, types.intp, signs, mark),
    _mark_negative,
)
_teach_lanewise(lanes.add_product, _add_product)
_teach_lanewise(lanes.lesser, lambda builder, *pair: builder.select(builder.fcmp_ordered("<", *pair), *pair))
_teach_lanewise(lanes.greater, lambda builder, *pair: builder.select(builder.fcmp_ordered(">", *pair), *pair))
_teach_lanewise(lanes.larger, _larger)
for _operator, _name in ((operator.add, "fadd"), (operator.sub, "fsub"), (operator.mul, "fmul")):
    _instruction = partial(getattr(ir.IRBuilder, _name), flags=["contract"])
    _teach_lanewise(_operator, _instruction, (_Lanes, _Lanes), (_Lanes, types.Number), (types.Number, _Lanes))
