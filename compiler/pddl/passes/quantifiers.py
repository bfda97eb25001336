"""Writes quantifiers out over the objects, except each `exists` that can become a parameter."""

from collections.abc import Iterable
from dataclasses import replace

from ...planners.runtime.budget import Budget
from ..formulas import Binding, Formula, Junction, Literal, all_of, conjuncts, join, names_of, quantify
from ..reachability import Reachability
from ..task import Action, Effect, Increase, Task
from .cases import MustSplit
from .limits import MAX_LITERALS
from .statics import Statics

_FEW_BINDINGS = 32  # of a forall effect; with more, it pays to work out which can ever take place


class Expansion:
    """An effect keeps its `forall` unless it must be split."""

    def __init__(self, task: Task, must_split: MustSplit, budget: Budget, room: int = MAX_LITERALS) -> None:
        self._task, self._must_split, self._budget, self._room = task, must_split, budget, room
        self._statics, self._reachability = Statics(task), Reachability(task)

    def action(self, action: Action) -> Action:
        size, effects = self._size(action.precondition, lifted=True), list[Effect]()
        self._check(size, action)
        for effect in action.effects:
            if not self._must_split(effect):
                self._check(size := size + self._size(effect.condition, lifted=True), action)
                effects.append(effect._replace(condition=self._formula(effect.condition, {}, lifted=True)))
                continue
            count, bindings = self._bindings(action, effect)
            self._check(size := size + count * (1 + self._size(effect.condition, lifted=False)), action)
            # A case split needs the negation of an effect's condition too, so no `exists` can stay there.
            effects += [
                _without_own_fact(
                    effect.change.bound(binding), self._formula(effect.condition, binding, False)
                )
                for binding in bindings
            ]
        precondition = self._formula(action.precondition, {}, lifted=True)
        return replace(action, precondition=precondition, effects=tuple(effects)).without_dead_effects()

    def _bindings(self, action: Action, effect: Effect) -> tuple[int, Iterable[Binding]]:
        self._budget.check()
        change, condition, variables, _ = effect
        if (count := self._task.count_bindings(variables)) > _FEW_BINDINGS:
            if isinstance(change, Literal) and not change.positive:  # only a true fact needs deleting
                effect = effect._replace(condition=all_of(condition, change.atom))
            if (rows := self._reachability.instances(action, effect, variables)) is not None:
                return len(rows), (dict(zip(names_of(variables), row, strict=True)) for row in sorted(rows))
        return count, self._task.bindings(variables)

    def _check(self, size: int, action: Action) -> None:
        if size > self._room:
            message = f"expected quantifiers that expand to at most {self._room:,} literals, found {size:,}"
            raise self._task.too_large(message, action)

    def _formula(self, formula: Formula, binding: Binding, lifted: bool) -> Formula:
        self._budget.check()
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
