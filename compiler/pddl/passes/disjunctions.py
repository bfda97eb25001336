"""Removes `or` and `exists` from preconditions.

A small precondition gives one action for each term of its disjunctive normal form. That form can be
exponential, so a large one is instead checked piece by piece, by auxiliary actions that cost nothing: they
pass a token from stage to stage, in series for `and` and in parallel for `or`. The token starts as the fact
`idle`, which every real action needs, so the state cannot change during a check.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise, product
from math import prod

from ..formulas import (
    FALSE,
    Formula,
    Junction,
    Literal,
    Quantified,
    Variables,
    all_of,
    names_of,
    plain_and_complex,
)
from ..names import Names
from ..task import Action, Effect
from .limits import MAX_VARIANTS


def count_terms(formula: Formula) -> int:
    """Of the disjunctive normal form; beyond MAX_VARIANTS the count is not exact."""
    if isinstance(formula, Literal):
        return 1
    if isinstance(formula, Quantified):
        return count_terms(formula.body)
    counts = map(count_terms, formula.parts)
    return min(prod(counts) if formula.conjunctive else sum(counts), MAX_VARIANTS + 1)


def one_action_per_term(action: Action) -> list[Action]:
    return [
        replace(action, parameters=action.parameters + witnesses, precondition=term)
        for witnesses, term in dict.fromkeys(_terms(action.precondition))
    ]


def _terms(formula: Formula) -> Iterator[tuple[Variables, Formula]]:
    if isinstance(formula, Literal):
        yield (), formula
    elif isinstance(formula, Quantified):
        for witnesses, term in _terms(formula.body):
            used = {argument for literal in plain_and_complex(term)[0] for argument in literal.arguments}
            yield tuple(pair for pair in formula.variables if pair[0] in used) + witnesses, term
    elif formula.conjunctive:
        for choice in product(*map(_terms, formula.parts)):
            if (term := all_of(*(term for _, term in choice))) != FALSE:
                yield tuple(pair for witnesses, _ in choice for pair in witnesses), term
    else:
        for part in formula.parts:
            yield from _terms(part)


class Stages:
    """Makes the auxiliary actions of one task, and keeps the predicates that they need."""

    def __init__(self, names: Names) -> None:
        self._names = names
        self.idle = Literal(names.fresh("idle"))
        self.predicates: dict[str, Variables] = {}

    def new_stage(self, name: str, parameters: Variables) -> Literal:
        self.predicates[name] = parameters
        return Literal(name, names_of(parameters))

    def staged(self, action: Action) -> list[Action]:
        """Actions that check the precondition, and then the action itself, which returns the token."""
        ready = self.new_stage(self._names.numbered(f"{action.name}-ready"), action.parameters)
        last = replace(
            action,
            precondition=all_of(ready, *plain_and_complex(action.precondition)[0]),
            effects=(*action.effects, Effect(ready.opposite), Effect(self.idle)),
        )
        return [
            *self.checks(f"check-{action.name}", action.precondition, action.parameters, self.idle, ready),
            last,
        ]

    def checks(
        self, name: str, formula: Formula, parameters: Variables, start: Literal, end: Literal
    ) -> Iterator[Action]:
        """Actions that can move the token from `start` to `end` exactly if the formula holds."""
        plain, others = plain_and_complex(formula)
        if len(others) <= 1 and count_terms(formula) <= MAX_VARIANTS:
            move = (Effect(start.opposite), Effect(end))
            yield from one_action_per_term(Action(name, parameters, all_of(start, formula), move))
        elif isinstance(formula, Quantified):
            yield from self.checks(name, formula.body, parameters + formula.variables, start, end)
        elif isinstance(formula, Junction) and not formula.conjunctive:
            for part in formula.parts:
                yield from self.checks(name, part, parameters, start, end)
        else:
            pieces = [all_of(*plain), *others] if plain else others
            between = [self.new_stage(self._names.numbered(f"{name}-stage"), parameters) for _ in pieces[1:]]
            for piece, (before, after) in zip(pieces, pairwise([start, *between, end]), strict=True):
                yield from self.checks(name, piece, parameters, before, after)
