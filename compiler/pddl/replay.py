"""Checks a plan by PDDL's own rules. It uses none of the compiler's passes, and so checks them too."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from ..errors import InputError, expected_one_of, shown
from ..planners.classical.task import bracketed
from .facts import Facts
from .formulas import Binding, Formula, Junction, Literal, Words, names_of, negate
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
    if not state.holds(task.goal, {}):
        needs = state.lack(task.goal, {})
        return Replay(len(steps), cost, f"after all {len(steps)} step(s), the goal still needs {needs}")
    return Replay(len(steps), cost)


def closeness(task: Task, steps: Sequence[Words], played: Replay) -> tuple[int, int, int]:
    """Of the tasks that a plan fails, it was most likely meant for the one where this is greatest."""
    named = [(task.action_named[name], rest) for name, *rest in steps if name in task.action_named]
    return played.steps_done, len(named), sum(len(action.parameters) == len(rest) for action, rest in named)


def checked_cost(tasks: Iterable[Task], steps: Sequence[Words]) -> Fraction:
    """The plan's cost in the first of these tasks that it solves. Raises InputError if there is none."""
    misfits = []
    for task in tasks:
        if not (played := replay(task, steps)).failure:
            return played.cost
        misfits.append((closeness(task, steps, played), InputError(played.failure, task.name)))
    raise max(misfits, key=lambda misfit: misfit[0])[1]


class _State:
    def __init__(self, task: Task) -> None:
        self._task, self._facts = task, Facts(task, task.init, task.axioms)
        self.holds = self._facts.holds

    def advance(self, step: Words) -> Fraction:
        action, binding = self._instance(step)
        if not self.holds(action.precondition, binding):
            raise _StepError(f"it needs {self.lack(action.precondition, binding)}")
        changes = [
            effect.change.bound(inner)
            for effect in action.effects
            for inner in self._facts.solutions(effect.variables, effect.condition, binding)
        ]
        self._facts.change([change for change in changes if isinstance(change, Literal)])
        amounts = [change.amount for change in changes if not isinstance(change, Literal)]
        return sum(map(self._value, amounts), Fraction(0))

    def lack(self, formula: Formula, binding: Binding) -> str:
        """Why a false formula is false."""
        if isinstance(formula, Literal):
            atom = bracketed([formula.predicate, *formula.bound(binding).arguments])
            return atom if formula.positive else f"(not {atom})"
        if isinstance(formula, Junction):
            if formula.conjunctive:
                return self.lack(next(p for p in formula.parts if not self.holds(p, binding)), binding)
            shown_parts = " or ".join(self.lack(part, binding) for part in formula.parts[:3])
            return (shown_parts[:300] or "the impossible") + (" or ..." if len(formula.parts) > 3 else "")
        if formula.universal:
            exceptions = self._facts.solutions(formula.variables, negate(formula.body), binding)
            return self.lack(formula.body, next(iter(exceptions)))
        return f"objects for (exists {bracketed(names_of(formula.variables))} ...)"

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
