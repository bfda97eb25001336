"""Replaces (not (p ...)) in conditions by a complement predicate, and equality by static facts."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from ...planners.runtime.budget import Budget
from ..formulas import (
    EQUALS,
    FALSE,
    TRUE,
    Formula,
    Literal,
    Variables,
    Words,
    all_of,
    is_variable,
    join,
    literals,
    negate,
    rewrite,
)
from ..names import Names
from ..task import ROOT_TYPE, Action, Effect, Task, ancestors
from .limits import MAX_FACTS
from .statics import Statics


class Complements:
    """Made for a task whose effects have no `forall`."""

    def __init__(self, task: Task, statics: Statics, budget: Budget) -> None:
        self._task, self._statics, self._budget = task, statics, budget
        needed = {literal.predicate for literal in _possibly_negated(task)} - {EQUALS}
        names = Names.beside(task)
        self._equal = names.fresh("equal")
        self._complement = {p: names.fresh(f"not_{p}") for p in task.predicates if p in needed}
        self._complement[EQUALS] = names.fresh("not_equal")

    def kept_in_step(self) -> Task:
        """The task with effects on the complements. Some are conditional, until the actions are split."""
        task = self._task
        signatures = {**task.predicates, EQUALS: (("?x", ROOT_TYPE), ("?y", ROOT_TYPE))}
        added = {name: signatures[p] for p, name in self._complement.items()} | {
            self._equal: signatures[EQUALS]
        }
        return replace(
            task, predicates={**task.predicates, **added}, actions=tuple(map(self.mirrored, task.actions))
        )

    def mirrored(self, action: Action) -> Action:
        return replace(action, effects=(*action.effects, *self._mirrored_effects(action)))

    def put_in_conditions(self, task: Task) -> Task:
        """For the task of `kept_in_step`, once its conditions are conjunctions of literals."""
        actions = [
            replace(
                action,
                precondition=rewrite(action.precondition, self._positive),
                effects=_net_effects(action),
            )
            for action in task.actions
        ]
        goal = rewrite(task.goal, self._positive)
        used = {
            literal.predicate for f in (goal, *(a.precondition for a in actions)) for literal in literals(f)
        }
        used |= {change.predicate for action in actions for change in action.changes}
        unused = {self._equal, *self._complement.values()} - used
        return replace(
            task,
            predicates={name: signature for name, signature in task.predicates.items() if name not in unused},
            actions=tuple(actions),
            init=(*task.init, *dict.fromkeys(self._initial_facts(task))),
            goal=goal,
        )

    def _positive(self, literal: Literal) -> Literal:
        if not literal.positive:
            return Literal(self._complement[literal.predicate], literal.arguments)
        return Literal(self._equal, literal.arguments) if literal.predicate == EQUALS else literal

    def _mirrored_effects(self, action: Action) -> Iterator[Effect]:
        """An add outlasts a delete, so a delete makes the complement true only if nothing adds the fact."""
        changes = [
            (effect.change, effect.condition)
            for effect in action.effects
            if isinstance(effect.change, Literal) and effect.change.predicate in self._complement
        ]
        adds: dict[Literal, list[Formula]] = defaultdict(list)
        for change, condition in changes:
            if change.positive:
                adds[change].append(condition)
        lifted_adds = [add for add in adds if not add.is_ground]
        for change, condition in changes:
            self._budget.check()
            complement = Literal(self._complement[change.predicate], change.arguments, not change.positive)
            if not change.positive:
                rivals = [*lifted_adds, change.atom] if change.is_ground else list(adds)
                spared = [
                    join(False, [negate(premise), self._differ(action, add.arguments, change.arguments)])
                    for add in rivals
                    if add.predicate == change.predicate
                    for premise in adds.get(add, ())
                ]
                condition = all_of(condition, *spared)
            if condition != FALSE:
                yield Effect(complement, condition)

    def _differ(self, action: Action, left: Words, right: Words) -> Formula:
        """TRUE if the types or the precondition keep the arguments apart, which spares a split."""
        pairs = list(zip(left, right, strict=True))
        unifier = self._unifier(dict(action.parameters), pairs)
        if unifier is None or self._statics.simplified(action.precondition, unifier) == FALSE:
            return TRUE
        return join(False, [self._statics.decided(Literal(EQUALS, pair, False)) for pair in pairs])

    def _unifier(self, parameters: Mapping[str, str], pairs: Iterable[Words]) -> dict[str, str] | None:
        task = self._task
        unifier: dict[str, str] = {}
        for pair in pairs:
            variable, other = sorted(
                (unifier.get(term, term) for term in pair), key=is_variable, reverse=True
            )
            if variable == other:
                continue
            if not is_variable(variable):
                return None
            kind, other_kind = parameters[variable], parameters.get(other) or task.objects[other]
            if kind not in ancestors(task.types, other_kind) and other_kind not in ancestors(
                task.types, kind
            ):
                return None
            unifier = {name: other if term == variable else term for name, term in unifier.items()}
            unifier[variable] = other
        return unifier

    def _initial_facts(self, task: Task) -> Iterator[Literal]:
        """Only over the types at which a condition asks for them."""
        asked = dict.fromkeys(
            _pattern(literal, dict(parameters))
            for parameters, formula in [
                ((), task.goal),
                *((a.parameters, a.precondition) for a in task.actions),
            ]
            for literal in literals(formula)
            if not literal.positive or literal.predicate == EQUALS
        )
        size = sum(task.count_bindings(variables) for literal, variables in asked if not literal.positive)
        if size > MAX_FACTS:
            raise task.too_large(
                f"expected at most {MAX_FACTS:,} facts of complement predicates, found {size:,}"
            )
        init = set(task.init)
        for literal, variables in asked:
            if literal.positive:
                sides = [
                    task.members[dict(variables)[t]] if is_variable(t) else [t] for t in literal.arguments
                ]
                yield from (Literal(self._equal, (item, item)) for item in sorted({*sides[0]} & {*sides[1]}))
                continue
            for binding in task.bindings(variables):
                self._budget.check()
                atom = literal.atom.bound(binding)
                if not (len(set(atom.arguments)) == 1 if atom.predicate == EQUALS else atom in init):
                    yield self._positive(atom.opposite)


def _net_effects(action: Action) -> tuple[Effect, ...]:
    """Without the deletes that an add undoes, which some planners would apply last."""
    undone = {change.opposite for change in action.changes if change.positive}
    return tuple(effect for effect in action.effects if effect.change not in undone)


def _possibly_negated(task: Task) -> Iterator[Literal]:
    for formula in (task.goal, *(action.precondition for action in task.actions)):
        yield from (literal for literal in literals(formula) if not literal.positive)
    for action in task.actions:
        for effect in action.effects:
            yield from literals(effect.condition)  # a case split tests each both ways


def _pattern(literal: Literal, types: Mapping[str, str]) -> tuple[Literal, Variables]:
    """The literal with its variables numbered, so that the same question from two actions counts once."""
    numbered = {term: f"?{literal.arguments.index(term)}" for term in literal.arguments if is_variable(term)}
    return literal.bound(numbered), tuple((new, types[old]) for old, new in numbered.items())
