"""Drops what cannot help to reach the goal. The cheapest plan costs the same.

Atoms are compared as they are written, with a variable standing for any object, so nothing is ground.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ..pddl.formulas import FALSE, TRUE, Formula, Literal, literals, negate, rewrite
from ..pddl.passes.sequences import Atoms
from ..pddl.passes.statics import Statics
from ..pddl.task import Action, Effect, Task
from .outcomes import by_draw


def pruned(task: Task) -> Task:
    """The actions that stay keep their names. Their effects may still have draws."""
    wanted = _Wanted(task, _possible_actions(task))
    actions = tuple(replace(action, effects=wanted.effects_of(action)) for action in wanted.actions)
    axioms = tuple(axiom for axiom in task.axioms if wanted.is_read(axiom.head))
    init = tuple(filter(wanted.is_read, task.init))
    task = replace(task, actions=actions, axioms=axioms, init=init)
    used = {atom.predicate for atom in (*wanted.literals, *(axiom.head for axiom in axioms))}
    return replace(task, predicates={name: kinds for name, kinds in task.predicates.items() if name in used})


def _possible_actions(task: Task) -> list[Action]:
    """Those whose precondition could hold if nothing were ever deleted."""
    statics = Statics(task)
    reached = Atoms([*task.init, *(axiom.head for axiom in task.axioms)])

    def relaxed(literal: Literal) -> Formula:
        if literal.predicate not in task.changing:
            return FALSE if statics.decided(literal) == FALSE else TRUE
        return FALSE if literal.positive and not reached.meets(literal) else TRUE

    waiting = dict(task.action_named)
    while ready := [action for action in waiting.values() if rewrite(action.precondition, relaxed) != FALSE]:
        for action in ready:
            reached.update(change for change in waiting.pop(action.name).changes if change.positive)
    return [action for action in task.actions if action.name not in waiting]


class _Wanted:
    """The literals that a plan may need. An action that makes none of them true leaves it no better off."""

    def __init__(self, task: Task, actions: Sequence[Action]) -> None:
        self.literals: set[Literal] = set()
        self._atoms = {True: Atoms(), False: Atoms()}
        self._want(task.goal)
        known = -1
        while known != len(self.literals):
            known = len(self.literals)
            self.actions = [action for action in actions if any(map(self._helps, action.changes))]
            for action in self.actions:
                self._want(action.precondition)
                for effect in action.effects:
                    self._want_of(effect)
            for axiom in task.axioms:
                self._want_of(Effect(axiom.head, axiom.body))

    def is_read(self, atom: Literal) -> bool:
        return self._helps(atom) or self._helps(atom.opposite)

    def effects_of(self, action: Action) -> tuple[Effect, ...]:
        """Without those that nothing reads, and the draws that can only harm and may do nothing."""
        effects = [e for e in action.effects if not isinstance(e.change, Literal) or self.is_read(e.change)]
        needless = {
            draw.draw
            for draw, inside in by_draw(effects).items()
            if len({effect.outcomes[0].branch for effect in inside}) < len(draw.chances)
            and not self._any_helps(inside)
        }
        return tuple(e for e in effects if not (e.outcomes and e.outcomes[0].draw in needless))

    def _any_helps(self, effects: Iterable[Effect]) -> bool:
        return any(isinstance(effect.change, Literal) and self._helps(effect.change) for effect in effects)

    def _helps(self, change: Literal) -> bool:
        return self._atoms[change.positive].meets(change)

    def _want_of(self, effect: Effect) -> None:
        if self._any_helps([effect]):
            self._want(effect.condition)
        if not isinstance(effect.change, Literal) or self._helps(effect.change.opposite):
            self._want(negate(effect.condition))

    def _want(self, formula: Formula) -> None:
        for literal in set(literals(formula)) - self.literals:
            self.literals.add(literal)
            self._atoms[literal.positive].update([literal])
