"""The types, objects and fluents of a domain and an instance, checked against each other."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import product

from ..errors import InputError, expected_one_of, shown
from .instance import Fact, Instance, written
from .syntax import DomainFile, Fluent, Value

Objects = tuple[int, ...]

NUMERIC = ("bool", "int", "real")
MAX_GROUND_FLUENTS = 200_000
_MAX_WHOLE = 2**50


class Vocabulary:
    """Each object or @value has one number, whichever types it belongs to. The @ is optional everywhere."""

    def __init__(self, domain: DomainFile, instance: Instance) -> None:
        self.domain, self.instance = domain, instance
        self.codes: dict[str, int] = {}
        self.names: list[str] = []
        self.members: dict[str, list[int]] = {name: [] for name in domain.types}
        self._read_types()
        for fluent in domain.fluents.values():
            self._check(fluent)
        count = sum(self.size(f.parameters) for f in domain.fluents.values() if f.kind != "non-fluent")
        if count > MAX_GROUND_FLUENTS:
            message = f"expected at most {MAX_GROUND_FLUENTS:,} ground fluents, found {count:,}"
            raise instance.source.error(message)
        self._defaults = {
            name: self.value(fluent, fluent.default, domain.source.name, fluent.line)
            for name, fluent in domain.fluents.items()
            if fluent.default is not None
        }
        self._given: dict[str, dict[Objects, float]] = {name: {} for name in domain.fluents}
        self._read_facts(instance.non_fluents, "non-fluent")
        self._read_facts(instance.init_state, "state-fluent")

    def size(self, types: Iterable[str]) -> int:
        return math.prod(len(self.members[kind]) for kind in types)

    def combinations(self, types: Iterable[str]) -> Iterator[Objects]:
        return product(*(self.members[kind] for kind in types))

    def label(self, name: str, objects: Objects) -> str:
        return f"{name}({','.join(self.names[code] for code in objects)})" if objects else name

    def start(self, name: str, objects: Objects) -> float:
        """The value that the instance gives, or else the default."""
        value = self._given[name].get(objects, self._defaults.get(name))
        if value is None:
            message = f"expected a default for {name}, or a value for {self.label(name, objects)}, found none"
            raise self.domain.source.error(message, self.domain.fluents[name].line)
        return value

    def value(self, fluent: Fluent, value: Value, source: str, line: int | None) -> float:
        if fluent.range not in NUMERIC:
            return self.member(fluent.range, value, f"a value of {fluent.name}", source, line)
        if fluent.range == "bool":
            what, fits = "true or false", value in (0, 1)
        elif fluent.range == "int":
            what, fits = (
                "a whole number",
                not isinstance(value, str) and value % 1 == 0 and abs(value) < _MAX_WHOLE,
            )
        else:
            value = {"pos-inf": math.inf, "neg-inf": -math.inf}.get(str(value), value)
            what, fits = "a number", not isinstance(value, str)
        if not fits:
            raise InputError(f"expected {what} for {fluent.name}, found {written(value)}", source, line)
        return float(value)

    def member(self, kind: str, name: Value, what: str, source: str, line: int | None) -> int:
        text = f"{name:g}" if isinstance(name, float) else str(name)
        code = self.codes.get(text.lstrip("@"), -1)
        if code not in self.members[kind]:
            choices = [self.names[member] for member in self.members[kind]]
            raise InputError(expected_one_of(what, text, choices), source, line)
        return code

    def objects(self, fluent: Fluent, names: Sequence[str], source: str, line: int | None) -> Objects:
        if len(names) != len(fluent.parameters):
            count = len(fluent.parameters)
            message = f"expected {count} argument(s) for {fluent.name}, found {shown(', '.join(names))}"
            raise InputError(message, source, line)
        return tuple(
            self.member(kind, name, f"an object of type {kind}", source, line)
            for kind, name in zip(fluent.parameters, names, strict=True)
        )

    def check_type(self, name: str, line: int, also: Sequence[str] = ()) -> None:
        if name not in self.members and name not in also:
            raise self.domain.source.error(expected_one_of("a type", name, [*also, *self.members]), line)

    def _read_types(self) -> None:
        types, listed = self.domain.types, self.instance.objects
        for name in listed:
            if name not in types or types[name].parent is None:
                line = self.instance.source.line_of(rf"^[^/\n]*\b{name.lstrip('$')}\s*:")
                choices = [other for other in types if types[other].parent]
                raise self.instance.source.error(expected_one_of("a type of objects", name, choices), line)
        for name, declared in types.items():
            lineage = [name]
            while (parent := types[lineage[-1]].parent) not in (None, "object"):
                self.check_type(str(parent), declared.line, ["object"])
                if parent in lineage:
                    message = f"expected types without a cycle, found one through {parent}"
                    raise self.domain.source.error(message, declared.line)
                lineage.append(str(parent))
            for member in declared.values or [member.lstrip("@") for member in listed.get(name, ())]:
                code = self.codes.setdefault(member.lstrip("@$"), len(self.names))
                self.names += [member] * (code == len(self.names))
                for kind in lineage:
                    self.members[kind].append(code)
        self.members = {name: list(dict.fromkeys(codes)) for name, codes in self.members.items()}

    def _check(self, fluent: Fluent) -> None:
        error, name = self.domain.source.error, fluent.name
        if fluent.kind == "observ-fluent":
            raise error(f"expected a fully observed domain, found the observation {name}", fluent.line)
        if fluent.range == "real" and fluent.kind == "action-fluent":
            raise error(f"expected discrete actions, found the real-valued action fluent {name}", fluent.line)
        for kind in fluent.parameters:
            self.check_type(kind, fluent.line)
        self.check_type(fluent.range, fluent.line, NUMERIC)

    def _read_facts(self, facts: Iterable[Fact], kind: str) -> None:
        source = self.instance.source
        fluents = {name: fluent for name, fluent in self.domain.fluents.items() if fluent.kind == kind}
        for fact in facts:
            if fact.name not in fluents:
                what = "a non-fluent" if kind == "non-fluent" else "a state fluent"
                raise source.error(expected_one_of(what, fact.name, fluents), fact.line)
            fluent = fluents[fact.name]
            objects = self.objects(fluent, fact.arguments, source.name, fact.line)
            value = self.value(fluent, fact.value, source.name, fact.line)
            if self._given[fact.name].setdefault(objects, value) != value:
                raise source.error(f"expected one value for {fact.name}, found two", fact.line)
