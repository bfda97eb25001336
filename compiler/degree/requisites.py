"""What a course needs: other courses, joined by "and" and "or"."""

from collections.abc import Callable, Container, Iterable
from dataclasses import dataclass
from typing import TypeAlias, TypeVar

T = TypeVar("T")


@dataclass(frozen=True)
class AllOf:
    parts: tuple["Requisite", ...] = ()


@dataclass(frozen=True)
class AnyOf:
    parts: tuple["Requisite", ...] = ()


Requisite: TypeAlias = str | AllOf | AnyOf  # a string is a course's key
NOTHING, IMPOSSIBLE = AllOf(), AnyOf()


def all_of(parts: Iterable[Requisite]) -> Requisite:
    flat = _flattened(parts, AllOf)
    return IMPOSSIBLE if IMPOSSIBLE in flat else flat[0] if len(flat) == 1 else AllOf(flat)


def any_of(parts: Iterable[Requisite]) -> Requisite:
    flat = _flattened(parts, AnyOf)
    return NOTHING if NOTHING in flat else flat[0] if len(flat) == 1 else AnyOf(flat)


def _flattened(parts: Iterable[Requisite], kind: type[AllOf | AnyOf]) -> tuple[Requisite, ...]:
    inner = (part.parts if isinstance(part, kind) else (part,) for part in parts)
    return tuple(dict.fromkeys(item for items in inner for item in items))


def fold(
    requisite: Requisite,
    course: Callable[[str], T],
    every: Callable[[list[T]], T],
    one: Callable[[list[T]], T],
) -> T:
    """A value for each course, combined by `every` under an "and" and by `one` under an "or"."""
    if isinstance(requisite, str):
        return course(requisite)
    values = [fold(part, course, every, one) for part in requisite.parts]
    return every(values) if isinstance(requisite, AllOf) else one(values)


def is_met(requisite: Requisite, have: Container[str]) -> bool:
    if isinstance(requisite, str):
        return requisite in have
    met = (is_met(part, have) for part in requisite.parts)
    return all(met) if isinstance(requisite, AllOf) else any(met)


def substituted(requisite: Requisite, course: Callable[[str], Requisite]) -> Requisite:
    return fold(requisite, course, all_of, any_of)


def without(requisite: Requisite, have: Container[str]) -> Requisite:
    """What is still needed by someone who has these courses."""
    return substituted(requisite, lambda key: NOTHING if key in have else key)


def conjuncts(requisite: Requisite) -> tuple[Requisite, ...]:
    return requisite.parts if isinstance(requisite, AllOf) else (requisite,)


def named(requisite: Requisite) -> list[str]:
    """Every course that it mentions."""
    return fold(requisite, lambda key: [key], _joined, _joined)


def certain(requisite: Requisite) -> list[str]:
    """The courses that no way of meeting it avoids."""
    return fold(requisite, lambda key: [key], _joined, _shared)


def best_way(requisite: Requisite, rank: Callable[[str], float]) -> list[str]:
    """Courses that meet it, such that the highest rank among them is least."""

    def best(ways: list[list[str]]) -> list[str]:
        return min(ways, key=lambda way: (max(map(rank, way), default=-1), len(way)), default=[])

    return fold(requisite, lambda key: [key], _joined, best)


def in_words(requisite: Requisite, label: Callable[[str], str]) -> str:
    if isinstance(requisite, str):
        return label(requisite)
    parts = (
        label(part) if isinstance(part, str) else f"({in_words(part, label)})" for part in requisite.parts
    )
    return (" and " if isinstance(requisite, AllOf) else " or ").join(parts)


def _joined(lists: list[list[str]]) -> list[str]:
    return list(dict.fromkeys(key for keys in lists for key in keys))


def _shared(lists: list[list[str]]) -> list[str]:
    return [key for key in lists[0] if all(key in keys for keys in lists)] if lists else []
