"""What could ever hold if no action deleted anything. Whatever it rules out is really impossible."""

from collections.abc import Iterable
from contextlib import suppress

from .facts import Facts
from .formulas import (
    TRUE,
    Binding,
    Formula,
    Junction,
    Literal,
    Variables,
    Words,
    all_of,
    bind,
    join,
    names_of,
    quantify,
)
from .queries import EffortError
from .task import Action, Axiom, Effect, Task

_EFFORT = 300_000  # facts looked at: a second or two


class Reachability:
    def __init__(self, task: Task, more_facts: Iterable[Literal] = ()) -> None:
        self._task, self._changing = task, task.changing
        self._init = (*task.init, *more_facts)
        self._static = Facts(task, self._init, effort=10 * _EFFORT)
        self._reachable: Facts | None = None

    def instances(
        self, action: Action, effect: Effect, variables: Variables, few: int = 0
    ) -> list[Words] | None:
        """The objects for some of the effect's variables and the action's parameters under which the effect
        may take place. If that is too much work to tell, static facts alone decide, or else it is None.
        They also decide if they leave only a `few`.
        """
        found = self._instances(self._static, action, effect, variables)
        if found is not None and len(found) <= few:
            return found
        if self._reachable is None:
            self._reachable = Facts(self._task, self._init, self._relaxed_axioms(), _EFFORT)
        fewer = self._instances(self._reachable, action, effect, variables)
        return found if fewer is None else fewer

    def _instances(
        self, facts: Facts, action: Action, effect: Effect, variables: Variables
    ) -> list[Words] | None:
        body = self._fires(action, effect, variables, keep_changing=facts is not self._static)
        with suppress(EffortError):
            found: Iterable[Binding] = facts.solutions(variables, body)
            rows = [bind(names_of(variables), binding) for binding in found]
            return None if facts.is_spent else rows
        return None

    def _fires(self, action: Action, effect: Effect, variables: Variables, keep_changing: bool) -> Formula:
        others = tuple(pair for pair in action.parameters + effect.variables if pair not in variables)
        condition = self._relaxed(all_of(action.precondition, effect.condition), keep_changing)
        return quantify(False, others, condition)

    def _relaxed_axioms(self) -> list[Axiom]:
        axioms = [axiom._replace(body=self._relaxed(axiom.body, True)) for axiom in self._task.axioms]
        for action in self._task.actions:
            for effect in action.effects:
                if isinstance(head := effect.change, Literal) and head.positive:
                    variables = tuple(
                        p for p in action.parameters + effect.variables if p[0] in head.arguments
                    )
                    axioms.append(Axiom(head, variables, self._fires(action, effect, variables, True)))
        return axioms

    def _relaxed(self, formula: Formula, keep_changing: bool) -> Formula:
        if isinstance(formula, Literal):
            kept = formula.predicate not in self._changing or (keep_changing and formula.positive)
            return formula if kept else TRUE
        if isinstance(formula, Junction):
            return join(formula.conjunctive, (self._relaxed(part, keep_changing) for part in formula.parts))
        if formula.universal:
            return TRUE
        return quantify(False, formula.variables, self._relaxed(formula.body, keep_changing))
