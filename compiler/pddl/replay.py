"""Checks a plan by PDDL's own rules. It uses none of the compiler's passes, and so checks them too."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from ..errors import expected_one_of, shown
from ..planners.classical import bracketed
from .formulas import EQUALS, Binding, Formula, Junction, Literal, Variables, Words, names_of
from .task import Action, Task, ancestors


@dataclass(frozen=True)
class Replay:
    steps_done: int
    cost: Fraction
    failure: str | None = None  # names the first step that fails, or what the goal still needs


class _StepError(Exception):
    pass


def replay(task: Task, steps: Sequence[Words]) -> Replay:
    state, cost = _State(task), Fraction(0)
    for done, step in enumerate(steps):
        try:
            cost += state.advance(step)
        except _StepError as error:
            return Replay(done, cost, f"step {done + 1}, {bracketed(step)[:200]}: {error}")
    if not state.truth(task.goal, {}):
        needs = state.lack(task.goal, {})
        return Replay(len(steps), cost, f"after all {len(steps)} step(s), the goal still needs {needs}")
    return Replay(len(steps), cost)


class _State:
    def __init__(self, task: Task) -> None:
        self._task, self._facts = task, set(task.init)

    def advance(self, step: Words) -> Fraction:
        action, binding = self._instance(step)
        if not self.truth(action.precondition, binding):
            raise _StepError(f"it needs {self.lack(action.precondition, binding)}")
        changes = [
            effect.change.bound(inner)
            for effect in action.effects
            for inner in self._witnesses(effect.variables, effect.condition, binding, True)
        ]
        facts = [change for change in changes if isinstance(change, Literal)]
        self._facts.difference_update(fact.atom for fact in facts if not fact.positive)
        self._facts.update(fact for fact in facts if fact.positive)  # an add outlasts a delete
        amounts = [change.amount for change in changes if not isinstance(change, Literal)]
        return sum(map(self._value, amounts), Fraction(0))

    def truth(self, formula: Formula, binding: Binding, partial: bool = False) -> bool | None:
        """Under a `partial` binding, None means that it is too early to tell."""
        if isinstance(formula, Literal):
            atom = formula.atom.bound(binding)
            if not atom.is_ground:
                return None
            holds = len(set(atom.arguments)) == 1 if atom.predicate == EQUALS else atom in self._facts
            return holds == formula.positive
        if isinstance(formula, Junction):
            verdict: bool | None = formula.conjunctive
            for part in formula.parts:
                if (value := self.truth(part, binding, partial)) is None:
                    verdict = None
                elif value != formula.conjunctive:
                    return value
            return verdict
        if partial:
            return None
        witnesses = self._witnesses(formula.variables, formula.body, binding, not formula.universal)
        return (next(witnesses, None) is None) == formula.universal

    def lack(self, formula: Formula, binding: Binding) -> str:
        """Why a false formula is false."""
        if isinstance(formula, Literal):
            atom = bracketed([formula.predicate, *formula.bound(binding).arguments])
            return atom if formula.positive else f"(not {atom})"
        if isinstance(formula, Junction):
            if formula.conjunctive:
                return self.lack(next(p for p in formula.parts if not self.truth(p, binding)), binding)
            shown_parts = " or ".join(self.lack(part, binding) for part in formula.parts[:3])
            return (shown_parts[:300] or "the impossible") + (" or ..." if len(formula.parts) > 3 else "")
        if formula.universal:
            return self.lack(
                formula.body, next(self._witnesses(formula.variables, formula.body, binding, False))
            )
        return f"objects for (exists {bracketed(names_of(formula.variables))} ...)"

    def _witnesses(
        self, variables: Variables, body: Formula, binding: Binding, wanted: bool
    ) -> Iterator[Binding]:
        """The bindings under which the body has the wanted value. A hopeless partial one is cut short."""
        if not variables:
            if self.truth(body, binding) == wanted:
                yield binding
        elif self.truth(body, binding, partial=True) in (wanted, None):
            (name, kind), rest = variables[0], variables[1:]
            for item in self._task.members[kind]:
                yield from self._witnesses(rest, body, {**binding, name: item}, wanted)

    def _instance(self, step: Words) -> tuple[Action, Binding]:
        task = self._task
        name, *arguments = step
        if (action := task.action_named.get(name)) is None:
            raise _StepError(expected_one_of("an action", name, task.action_named))
        if len(arguments) != len(action.parameters):
            raise _StepError(f"expected {len(action.parameters)} argument(s), found {len(arguments)}")
        for argument, (variable, kind) in zip(arguments, action.parameters, strict=True):
            if argument not in task.objects or kind not in ancestors(task.types, task.objects[argument]):
                raise _StepError(f"expected an object of type {kind} for {variable}, found {shown(argument)}")
        return action, dict(zip(names_of(action.parameters), arguments, strict=True))

    def _value(self, amount: Fraction | Words) -> Fraction:
        if isinstance(amount, Fraction):
            return amount
        if amount not in self._task.values:
            raise _StepError(f"its cost {bracketed(amount)} has no value")
        return self._task.values[amount]
