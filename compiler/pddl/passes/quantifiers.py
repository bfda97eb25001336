"""Writes quantifiers out over the objects, except each `exists` that can become a parameter."""

from dataclasses import replace

from ...planners.budget import Budget
from ..formulas import FALSE, Binding, Formula, Junction, Literal, conjuncts, join, quantify
from ..task import Action, Effect, Increase, Task
from .limits import MAX_LITERALS, check_clock
from .statics import Statics


class Expansion:
    def __init__(self, task: Task, statics: Statics, budget: Budget) -> None:
        self._task, self._statics, self._budget = task, statics, budget

    def action(self, action: Action) -> Action:
        size = self._size(action.precondition, lifted=True) + sum(
            self._task.count_bindings(effect.variables) * (1 + self._size(effect.condition, lifted=False))
            for effect in action.effects
        )
        if size > MAX_LITERALS:
            message = f"expected quantifiers that expand to at most {MAX_LITERALS:,} literals, found {size:,}"
            raise self._task.too_large(message, action)
        # A case split needs the negation of an effect's condition too, so no `exists` can stay there.
        effects = [
            _without_own_fact(effect.change.bound(binding), self._formula(effect.condition, binding, False))
            for effect in action.effects
            for binding in self._task.bindings(effect.variables)
        ]
        return replace(
            action,
            precondition=self._formula(action.precondition, {}, lifted=True),
            effects=tuple(effect for effect in effects if effect.condition != FALSE),
        )

    def _formula(self, formula: Formula, binding: Binding, lifted: bool) -> Formula:
        check_clock(self._budget)
        if isinstance(formula, Literal):
            return self._statics.decided(formula.bound(binding))
        if isinstance(formula, Junction):
            return join(formula.conjunctive, (self._formula(part, binding, lifted) for part in formula.parts))
        if lifted and not formula.universal:
            return quantify(False, formula.variables, self._formula(formula.body, binding, lifted))
        inner_bindings = self._task.bindings(formula.variables)
        return join(
            formula.universal, (self._formula(formula.body, {**binding, **b}, False) for b in inner_bindings)
        )

    def _size(self, formula: Formula, lifted: bool) -> int:
        if isinstance(formula, Literal):
            return 1
        if isinstance(formula, Junction):
            return sum(self._size(part, lifted) for part in formula.parts)
        if lifted and not formula.universal:
            return self._size(formula.body, lifted)
        return self._task.count_bindings(formula.variables) * self._size(formula.body, lifted=False)


def _without_own_fact(change: Literal | Increase, condition: Formula) -> Effect:
    """Deleting a false fact does nothing, so (when (p) (not (p))) needs no condition."""
    if isinstance(change, Literal) and not change.positive:
        condition = join(True, (part for part in conjuncts(condition) if part != change.atom))
    return Effect(change, condition)
