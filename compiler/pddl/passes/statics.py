"""What the facts that no action changes already decide."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace

from ..formulas import (
    EQUALS,
    FALSE,
    Binding,
    Formula,
    Literal,
    Words,
    bind,
    constant,
    is_variable,
    literals,
    rewrite,
)
from ..task import Action, Effect, Task


class Statics:
    def __init__(self, task: Task) -> None:
        self._changing = task.changing
        self._facts: dict[str, set[Words]] = defaultdict(set)
        self._patterns: dict[tuple[str, tuple[int, ...]], set[Words]] = {}
        for fact in task.init:
            self._facts[fact.predicate].add(fact.arguments)

    def decided(self, literal: Literal) -> Formula:
        """TRUE or FALSE if the literal is that in every state and for all objects; else the literal."""
        if literal.predicate == EQUALS:
            left, right = sorted(literal.arguments)
            if left == right or literal.is_ground:
                return constant((left == right) == literal.positive)
            return Literal(EQUALS, (left, right), literal.positive)
        if not self._is_static(literal):
            return literal
        if not self._matches_a_fact(literal):
            return constant(not literal.positive)
        return constant(literal.positive) if literal.is_ground else literal

    def simplified(self, formula: Formula, binding: Binding) -> Formula:
        return rewrite(formula, lambda literal: self.decided(literal.bound(binding)))

    def most_constrained(self, action: Action, formulas: Iterable[Formula]) -> str | None:
        """The parameter that most static literals of these formulas mention, if any does."""
        static = (
            literal for formula in formulas for literal in literals(formula) if self._is_static(literal)
        )
        uses = Counter(term for literal in static for term in literal.arguments)
        return max((name for name, _ in action.parameters if uses[name]), key=uses.__getitem__, default=None)

    def instance(self, action: Action, parameter: str, item: str) -> Action:
        """The action with one parameter fixed."""
        binding = {parameter: item}
        effects = [
            Effect(e.change.bound(binding), self.simplified(e.condition, binding), e.variables)
            for e in action.effects
        ]
        return replace(
            action,
            parameters=tuple(pair for pair in action.parameters if pair[0] != parameter),
            precondition=self.simplified(action.precondition, binding),
            effects=tuple(effect for effect in effects if effect.condition != FALSE),
            origin=bind(action.origin, binding),
        )

    def _is_static(self, literal: Literal) -> bool:
        return literal.predicate not in self._changing

    def _matches_a_fact(self, literal: Literal) -> bool:
        """A fact matches if it has the literal's objects, and repeats one wherever a variable repeats."""
        terms = literal.arguments
        shape = tuple(terms.index(term) if is_variable(term) else -1 for term in terms)
        key = (literal.predicate, shape)
        if key not in self._patterns:
            self._patterns[key] = {
                tuple(item for item, first in zip(fact, shape, strict=True) if first < 0)
                for fact in self._facts[literal.predicate]
                if all(first < 0 or item == fact[first] for item, first in zip(fact, shape, strict=True))
            }
        return tuple(term for term in terms if not is_variable(term)) in self._patterns[key]
