"""A problem as JSON, and back. Only the dataclasses of a domain's own list of modules are ever built."""

from collections.abc import Collection, Mapping, Set
from dataclasses import fields, is_dataclass
from enum import Enum
from fractions import Fraction
from importlib import import_module
from typing import Any

_PACKAGE = __name__.partition(".")[0]


def plain(value: Any) -> Any:
    """A tuple is a JSON list. Any other container is an object with one key, which names its kind."""
    if isinstance(value, Enum):
        return {_class_name(value): value.name}
    if value is None or isinstance(value, str | int | float):
        return value
    if is_dataclass(value):
        return {_class_name(value): {f.name: plain(getattr(value, f.name)) for f in fields(value) if f.init}}
    if hasattr(value, "_asdict"):
        return {_class_name(value): {name: plain(item) for name, item in value._asdict().items()}}
    if isinstance(value, Mapping):
        return {"dict": plain(tuple(value.items()))}
    if isinstance(value, Set):
        return {"set": sorted(map(plain, value), key=repr)}
    if isinstance(value, Fraction):
        return {"fraction": [value.numerator, value.denominator]}
    if isinstance(value, list | tuple):
        items = [plain(item) for item in value]
        return {"list": items} if isinstance(value, list) else items
    return plain(value.tolist())  # numpy's numbers


def rebuilt(value: Any, modules: Collection[str]) -> Any:
    """Raises ValueError, TypeError, AttributeError or LookupError if `plain` did not write it."""
    if isinstance(value, list):
        return tuple([rebuilt(item, modules) for item in value])
    if not isinstance(value, dict):
        return value
    [(kind, content)] = value.items()
    if kind == "fraction":
        return Fraction(*content)
    if kind in ("dict", "set", "list"):
        return {"dict": dict, "set": frozenset, "list": list}[kind](rebuilt(content, modules))
    module, _, name = kind.rpartition(".")
    if module not in modules:
        raise ValueError(kind)
    cls: Any = getattr(import_module(f"{_PACKAGE}.{module}"), name)
    if cls.__module__ != f"{_PACKAGE}.{module}" or not isinstance(cls, type):
        raise ValueError(kind)
    if issubclass(cls, Enum):
        return cls[content]
    if not (is_dataclass(cls) or hasattr(cls, "_fields")):
        raise ValueError(kind)
    return cls(**{key: rebuilt(item, modules) for key, item in content.items()})


def _class_name(value: Any) -> str:
    """Of the first of its classes that is planc's."""
    cls = next(cls for cls in type(value).__mro__ if cls.__module__.partition(".")[0] == _PACKAGE)
    return f"{cls.__module__.partition('.')[2]}.{cls.__name__}"
