"""Finds the objects that make a condition true by joining facts, and not by trying every combination."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from .formulas import (
    EQUALS,
    Binding,
    Formula,
    Junction,
    Literal,
    Quantified,
    Variables,
    Words,
    bind,
    conjuncts,
    literals,
    negate,
    terms_in,
)
from .task import Task

NEW = "new "  # before a predicate: the few facts that a round of derivation has just added

Test = Callable[[Binding], bool]
Search = Callable[[Binding], Iterable[Binding]]  # every way to extend a binding
Types = Mapping[str, str]  # of the variables that are still to be bound


class EffortError(Exception):
    """The queries have looked at more facts than they were allowed to."""


class Queries(ABC):
    """Each formula is turned into functions once, since a plan asks the same in state after state."""

    def __init__(self, task: Task, effort: float) -> None:
        self._members, self._effort = task.members, effort
        # By the formula's id, which is quicker than its hash. Keeping the formula keeps the id its own.
        self._searches: dict[tuple[int, Variables], tuple[Formula, Search]] = {}
        self._member_sets: dict[str, frozenset[str]] = {}

    @property
    def is_spent(self) -> bool:
        """After an EffortError, answers can no longer be trusted."""
        return self._effort < 0

    def holds(self, formula: Formula, binding: Binding) -> bool:
        return any(True for _ in self.solutions((), formula, binding))

    def solutions(
        self, variables: Variables, formula: Formula, binding: Binding | None = None
    ) -> Iterable[Binding]:
        """The binding, with each choice of objects for the variables that makes the formula true."""
        if (key := (id(formula), variables)) not in self._searches:
            self._searches[key] = formula, self._search(formula, dict(variables))
        return self._searches[key][1](binding or {})

    @abstractmethod
    def _contains(self, predicate: str, row: Words) -> bool: ...

    @abstractmethod
    def _matching(self, predicate: str, positions: tuple[int, ...], key: Words) -> Sequence[Words]:
        """The predicate's facts that have the key's objects at these positions."""

    def _test(self, formula: Formula) -> Test:
        if isinstance(formula, Literal):
            predicate, terms, positive = formula
            if predicate == EQUALS:
                return lambda binding: (len(set(bind(terms, binding))) == 1) == positive
            return lambda binding: self._contains(predicate, bind(terms, binding)) == positive
        if isinstance(formula, Junction):
            tests, combine = list(map(self._test, formula.parts)), all if formula.conjunctive else any
            return lambda binding: combine(test(binding) for test in tests)
        universal = formula.universal
        witnesses = self._search(negate(formula.body) if universal else formula.body, _used(formula))
        return lambda binding: any(True for _ in witnesses(binding)) != universal

    def _search(self, formula: Formula, types: Types) -> Search:
        """Each conjunct is tested as soon as it can be. Until then, the most selective binds variables."""
        unbound, steps = dict(types), []
        parts = [(part, terms_in(part)) for part in conjuncts(formula)]
        while parts or unbound:
            if ready := tuple(part for part, terms in parts if unbound.keys().isdisjoint(terms)):
                steps.append(_filter(self._test(ready[0] if len(ready) == 1 else Junction(True, ready))))
                parts = [(part, terms) for part, terms in parts if not unbound.keys().isdisjoint(terms)]
                continue
            if binders := [(part, terms) for part, terms in parts if _can_bind(part, unbound)]:
                part, terms = best = min(binders, key=lambda pair: _rank(pair[0], pair[1], unbound))
                parts.remove(best)
                steps.append(
                    self._binder(part, {name: unbound.pop(name) for name in terms if name in unbound})
                )
            else:
                name = next(term for term in (parts[0][1] if parts else unbound) if term in unbound)
                steps.append(self._each_object(name, unbound.pop(name)))
        return _in_series(steps)

    def _binder(self, formula: Formula, types: Types) -> Search:
        if isinstance(formula, Literal):
            return self._equal(formula, types) if formula.predicate == EQUALS else self._join(formula, types)
        if isinstance(formula, Junction):
            return _distinct([self._search(part, types) for part in formula.parts], tuple(types))
        return _distinct([self._search(formula.body, {**types, **_used(formula)})], tuple(types))

    def _join(self, atom: Literal, types: Types) -> Search:
        terms = atom.arguments
        positions = tuple(place for place, term in enumerate(terms) if term not in types)
        known = tuple(terms[place] for place in positions)
        slots = [
            (term, place, self._set_of(types[term])) for place, term in enumerate(terms) if term in types
        ]

        def search(binding: Binding) -> Iterator[Binding]:
            rows = self._matching(atom.predicate, positions, bind(known, binding))
            self._spend(len(rows))
            for row in rows:
                found: dict[str, str] = {}
                for name, place, allowed in slots:
                    if (item := row[place]) not in allowed or found.setdefault(name, item) != item:
                        break
                else:
                    yield {**binding, **found}

        return search

    def _equal(self, atom: Literal, types: Types) -> Search:
        [(name, kind)] = types.items()
        other, allowed = next(term for term in atom.arguments if term != name), self._set_of(kind)
        return lambda binding: (
            ({**binding, name: item},) if (item := binding.get(other, other)) in allowed else ()
        )

    def _each_object(self, name: str, kind: str) -> Search:
        def search(binding: Binding) -> Iterator[Binding]:
            self._spend(len(self._members[kind]))
            return ({**binding, name: item} for item in self._members[kind])

        return search

    def _set_of(self, kind: str) -> frozenset[str]:
        if kind not in self._member_sets:
            self._member_sets[kind] = frozenset(self._members[kind])
        return self._member_sets[kind]

    def _spend(self, work: int) -> None:
        self._effort -= 1 + work
        if self.is_spent:
            raise EffortError


def _used(formula: Quantified) -> dict[str, str]:
    terms = terms_in(formula.body)
    return {name: kind for name, kind in formula.variables if name in terms}


def _can_bind(formula: Formula, unbound: Types) -> bool:
    if isinstance(formula, Literal):
        one_side_known = not all(term in unbound for term in formula.arguments)
        return formula.positive and (formula.predicate != EQUALS or one_side_known)
    return isinstance(formula, Junction) or not formula.universal


def _rank(formula: Formula, terms: Words, unbound: Types) -> tuple[int, ...]:
    """New facts first, then atoms, of which those with a known argument and few unknown ones."""
    has_news = any(literal.predicate.startswith(NEW) for literal in literals(formula))
    unknown = sum(term in unbound for term in terms)
    return not has_news, not isinstance(formula, Literal), unknown == len(terms), unknown


def _filter(test: Test) -> Search:
    return lambda binding: (binding,) if test(binding) else ()


def _in_series(steps: Sequence[Search]) -> Search:
    if len(steps) <= 1:
        return steps[0] if steps else lambda binding: (binding,)
    first, rest = steps[0], _in_series(steps[1:])
    return lambda binding: (whole for partial in first(binding) for whole in rest(partial))


def _distinct(searches: Sequence[Search], names: Words) -> Search:
    def search(binding: Binding) -> Iterator[Binding]:
        seen = set()
        for alternative in searches:
            for found in alternative(binding):
                if (objects := bind(names, found)) not in seen:
                    seen.add(objects)
                    yield {**binding, **dict(zip(names, objects, strict=True))}

    return search
