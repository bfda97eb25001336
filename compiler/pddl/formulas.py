"""Conditions, always in negation normal form: `not` stands only before an atom."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

EQUALS = "="

Words = tuple[str, ...]
Variables = tuple[tuple[str, str], ...]  # each name, with its question mark, and its type
Binding = Mapping[str, str]


class Literal(NamedTuple):
    predicate: str
    arguments: Words = ()
    positive: bool = True

    @property
    def opposite(self) -> "Literal":
        return Literal(self.predicate, self.arguments, not self.positive)

    @property
    def atom(self) -> "Literal":
        return self if self.positive else self.opposite

    @property
    def is_ground(self) -> bool:
        return not any(map(is_variable, self.arguments))

    def bound(self, binding: Binding) -> "Literal":
        return Literal(self.predicate, bind(self.arguments, binding), self.positive)


@dataclass(frozen=True)
class Junction:
    conjunctive: bool
    parts: tuple["Formula", ...]


@dataclass(frozen=True)
class Quantified:
    """Every type here has objects, and no variable hides another."""

    universal: bool
    variables: Variables
    body: "Formula"


Formula = Literal | Junction | Quantified
TRUE, FALSE = Junction(True, ()), Junction(False, ())


def is_variable(term: str) -> bool:
    return term[0] == "?"


def names_of(variables: Variables) -> Words:
    return tuple(name for name, _ in variables)


def bind(terms: Words, binding: Binding) -> Words:
    return tuple([binding.get(term, term) for term in terms])


def constant(value: bool) -> Formula:
    return TRUE if value else FALSE


def join(conjunctive: bool, parts: Iterable[Formula]) -> Formula:
    """An `and` or an `or`, without repeats, constants or needless brackets."""
    decisive = constant(not conjunctive)
    kept: dict[Formula, None] = {}
    for part in parts:
        for item in part.parts if isinstance(part, Junction) and part.conjunctive == conjunctive else (part,):
            if item == decisive or (isinstance(item, Literal) and item.opposite in kept):
                return decisive
            kept[item] = None
    return next(iter(kept)) if len(kept) == 1 else Junction(conjunctive, tuple(kept))


def all_of(*parts: Formula) -> Formula:
    return join(True, parts)


def quantify(universal: bool, variables: Variables, body: Formula) -> Formula:
    return body if not variables or body in (TRUE, FALSE) else Quantified(universal, variables, body)


def negate(formula: Formula) -> Formula:
    if isinstance(formula, Literal):
        return formula.opposite
    if isinstance(formula, Junction):
        return Junction(not formula.conjunctive, tuple(map(negate, formula.parts)))
    return Quantified(not formula.universal, formula.variables, negate(formula.body))


def rewrite(formula: Formula, replacement: Callable[[Literal], Formula]) -> Formula:
    if isinstance(formula, Literal):
        return replacement(formula)
    if isinstance(formula, Junction):
        return join(formula.conjunctive, (rewrite(part, replacement) for part in formula.parts))
    return quantify(formula.universal, formula.variables, rewrite(formula.body, replacement))


def subformulas(formula: Formula) -> Iterator[Formula]:
    pending = [formula]
    while pending:
        yield (formula := pending.pop())
        if isinstance(formula, Junction):
            pending.extend(reversed(formula.parts))
        elif isinstance(formula, Quantified):
            pending.append(formula.body)


def literals(formula: Formula) -> Iterator[Literal]:
    return (part for part in subformulas(formula) if isinstance(part, Literal))


def terms_in(formula: Formula) -> Words:
    """Objects and variables, each once."""
    return tuple(dict.fromkeys(term for literal in literals(formula) for term in literal.arguments))


def has_forall(formula: Formula) -> bool:
    return any(isinstance(part, Quantified) and part.universal for part in subformulas(formula))


def conjuncts(formula: Formula) -> tuple[Formula, ...]:
    return formula.parts if isinstance(formula, Junction) and formula.conjunctive else (formula,)


def plain_and_complex(formula: Formula) -> tuple[list[Literal], list[Formula]]:
    """The conjuncts that are literals, and the others."""
    parts = conjuncts(formula)
    return (
        [part for part in parts if isinstance(part, Literal)],
        [part for part in parts if not isinstance(part, Literal)],
    )
