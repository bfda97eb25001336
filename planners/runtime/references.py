"""Named tuples that kernels hand to each other as one pointer. Importing this loads numba.

numba passes a tuple as all the words of all its arrays, which is slow once there are dozens of them.
A kernel can read the fields of such a tuple, but can neither make one nor return it.
"""

import zlib
from collections.abc import Sequence
from typing import Any, TypeVar

from llvmlite import ir
from numba import typeof, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_getattr_generic,
    models,
    register_model,
    typeof_impl,
    unbox,
)

_Class = TypeVar("_Class", bound=type)


class Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"Reference({target})")

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        return f"{self.target.instance_class.__name__}{zlib.crc32(self.name.encode())}", ()


def by_reference(cls: _Class) -> _Class:
    """A decorator for a named tuple, whose fields differ in type."""
    typeof_impl.register(cls)(lambda value, _: Reference(types.NamedTuple(list(map(typeof, value)), cls)))
    return cls


def widened(arguments: Sequence[Any]) -> Sequence[Any]:
    """The types of a call. A function that takes a reference is compiled for one kind of integer."""
    if not any(isinstance(each, Reference) for each in arguments):
        return arguments
    return tuple(
        types.int64 if isinstance(each, types.Integer) else types.unliteral(each) for each in arguments
    )


@register_model(Reference)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.target).get_value_type().as_pointer())


@unbox(Reference)
def _unbox(kind: Reference, value: Any, boxing: Any) -> Any:
    """The tuple lies on the stack of the call from Python."""
    whole = boxing.unbox(kind.target, value)
    return NativeValue(cgutils.alloca_once_value(boxing.builder, whole.value), whole.is_error, whole.cleanup)


@infer_getattr
class _Fields(AttributeTemplate):
    key = Reference

    def generic_resolve(self, kind: Reference, name: str) -> Any:
        return dict(zip(kind.target.fields, kind.target.types, strict=True)).get(name)


@lower_getattr_generic(Reference)
def _field(context: Any, builder: Any, kind: Reference, pointer: Any, name: str) -> Any:
    return _load(builder, cgutils.gep_inbounds(builder, pointer, 0, kind.target.fields.index(name)))


def _load(builder: Any, pointer: Any) -> Any:
    """Word by word, each marked as constant, so that loops keep them in registers."""
    kind = pointer.type.pointee
    if not isinstance(kind, ir.Aggregate):
        word = builder.load(pointer)
        word.set_metadata("invariant.load", builder.module.add_metadata([]))
        return word
    whole = kind(ir.Undefined)
    for place in range(len(kind)):
        whole = builder.insert_value(
            whole, _load(builder, cgutils.gep_inbounds(builder, pointer, 0, place)), place
        )
    return whole
