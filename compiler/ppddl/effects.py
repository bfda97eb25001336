"""Reads what PPDDL adds to an effect: chance, and reward."""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import count
from typing import Any

from ..pddl.formula_reader import FormulaReader, Scope
from ..pddl.formulas import TRUE, Formula, Literal, Variables, names_of
from ..pddl.sexpressions import Expression, Group, Word
from ..pddl.task import Effect, Increase, Outcome
from ..pddl.vocabulary import TOTAL_COST

REWARD = "reward"
DRAWS = ("probabilistic", "oneof")
_ROUNDING = Fraction(1, 10**9)  # a program that prints floats can miss a sum of 1 by this much
_CHANCE = "a chance from 0 to 1, such as 0.4 or 2/5"


class ChanceReader(FormulaReader):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._draws = count()

    def condition(self, found: Expression, scope: Scope) -> Formula:
        return super().condition(self._in_brackets(found), scope)

    def atom(self, found: Expression, scope: Scope) -> Literal:
        return super().atom(self._in_brackets(found), scope)

    def effects(
        self, found: Expression, scope: Scope, condition: Formula = TRUE, variables: Variables = ()
    ) -> Iterator[Effect]:
        if not (isinstance(found, Group) and found.head in DRAWS):
            yield from super().effects(self._in_brackets(found), scope, condition, variables)
            return
        branches = self._equally_likely(found) if found.head == "oneof" else self._branches(found)
        chances, draw, branch = tuple(chance for chance, _ in branches if chance), next(self._draws), 0
        for chance, inside in branches:
            effects = list(self.effects(inside, scope, condition, variables))
            if chance:
                drawn = (Outcome(draw, branch, chances, names_of(variables)),) if chance < 1 else ()
                yield from (effect._replace(outcomes=drawn + effect.outcomes) for effect in effects)
                branch += 1

    def signed_number(self, found: Expression, what: str) -> Fraction:
        """Such as -2, .8 or 2/5."""
        match = (
            re.fullmatch(r"(-?)([^/]+)(?:/(0*[1-9][0-9]{0,30}))?", found) if isinstance(found, Word) else None
        )
        if not match or not self._syntax.is_number(match[2]):
            raise self._syntax.expected(what, found)
        return Fraction(match[2]) / int(match[3] or 1) * (-1 if match[1] else 1)

    def _branches(self, found: Group) -> Sequence[tuple[Fraction, Expression]]:
        """What the chances leave over is a last branch, in which nothing happens."""
        chances = [self.signed_number(word, _CHANCE) for word in found[1::2]]
        if len(found) % 2 == 0:
            raise self._syntax.expected("(probabilistic CHANCE EFFECT ...)", found)
        for chance, word in zip(chances, found[1::2], strict=True):
            if not 0 <= chance <= 1:
                raise self._syntax.expected(_CHANCE, word)
        total = sum(chances, Fraction(0))
        if total > 1 + _ROUNDING:
            message = f"expected chances that sum to at most 1, found a sum of {float(total):.10g}"
            raise self._syntax.source.error(message, found.line)
        if total > 1:
            chances = [chance / total for chance in chances]
        return [*zip(chances, found[2::2], strict=True), (max(Fraction(0), 1 - total), Group())]

    def _equally_likely(self, found: Group) -> Sequence[tuple[Fraction, Expression]]:
        if len(found) < 2:
            raise self._syntax.expected("(oneof EFFECT ...)", found)
        self._syntax.warn("oneof gives no chances, so its outcomes are taken as equally likely", found)
        return [(Fraction(1, len(found) - 1), inside) for inside in found[1:]]

    def _change(self, head: str, found: Expression, scope: Scope) -> Literal | Increase:
        if head not in ("increase", "decrease"):
            return self.literal(found, scope)
        _, target, amount = self._syntax.group(found, f"({head} (reward) AMOUNT)", 3)
        totals = (REWARD, [REWARD], TOTAL_COST, [TOTAL_COST])
        if target not in totals or amount in totals:
            raise self._syntax.unsupported("numeric fluents", found)
        gained = (head == "increase") == (target in totals[:2])
        if isinstance(amount, Group):
            return Increase(self.function_term(amount, scope), gained)
        number = self.signed_number(amount, "a number")
        return Increase(abs(number), bool(number) and gained != (number < 0))

    def _in_brackets(self, found: Expression) -> Expression:
        """Competition files write `dead` for `(dead)`."""
        if not isinstance(found, Word) or found not in self._vocabulary.predicates:
            return found
        group = Group([found])
        group.line = found.line
        return group
