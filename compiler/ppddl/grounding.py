"""From a lifted problem to the engine's task over numbered facts."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product
from math import prod
from typing import NamedTuple

from ..errors import InputError, LimitError
from ..pddl.derivation import strata
from ..pddl.facts import Facts
from ..pddl.formulas import (
    EQUALS,
    TRUE,
    Binding,
    Formula,
    Junction,
    Literal,
    Variables,
    Words,
    all_of,
    bind,
    conjuncts,
    literals,
    names_of,
    negate,
    terms_in,
)
from ..pddl.reachability import Reachability
from ..pddl.task import Action, Effect, Increase, Outcome
from ..planners.probabilistic import task as flat
from ..planners.runtime.budget import Budget
from ..planners.status import Status
from .model import PpddlProblem

MAX_ACTIONS, MAX_CHANGES, MAX_BRANCHES = 10**6, 3 * 10**6, 2**16
_FEW_ACTIONS = 5000  # of one schema; for more, it pays to find out which can be reached
_CHECK_EVERY = 2**10
_BYTES_PER_CHANGE = 900

Path = tuple[
    tuple[tuple[int, Words], int, tuple[float, ...]], ...
]  # of draws: which one, its branch, its chances


@dataclass(frozen=True)
class Grounded:
    task: flat.Task
    facts: list[Words]
    actions: list[Words]


class _Group(NamedTuple):
    """The effects of an action that happen together."""

    variables: Variables
    static: Formula  # the part of the condition that picks the variables' objects
    condition: Formula
    outcomes: tuple[tuple[Outcome, tuple[float, ...]], ...]
    literals: list[Literal]
    costs: list[Increase]


def ground(problem: PpddlProblem, budget: Budget, keep_idle: bool = False) -> Grounded:
    """With `keep_idle`, an action also applies where it has no effect."""
    return _Grounder(problem, budget).run(keep_idle)


def _too_large(what: str) -> LimitError:
    return LimitError(f"the task has more than {what}", Status.MEMOUT)


class _Grounder:
    def __init__(self, problem: PpddlProblem, budget: Budget) -> None:
        self._problem, self._budget, self._task = problem, budget, problem.task
        uncertain = [effect.change for effect in problem.start if isinstance(effect.change, Literal)]
        self._changing = self._task.changing | {literal.predicate for literal in uncertain}
        self._static = Facts(self._task, self._task.init)
        self._static_facts = {(fact.predicate, *fact.arguments) for fact in self._task.init}
        drawing = Action("", (), TRUE, problem.start)
        self._reachability = Reachability(replace(self._task, actions=(*self._task.actions, drawing)))
        self._facts: dict[Words, int] = {}
        self._disjunctions: dict[tuple[flat.Condition, ...], int] = {}
        self._derived = {axiom.head.predicate for axiom in self._task.axioms}
        self._definitions: dict[tuple[Words, bool], flat.Condition | None] = {}
        self._filters: dict[
            tuple[int, bool], tuple[Formula, Formula]
        ] = {}  # by id; keeping the formula keeps that
        self._changes = 0
        if any(stratum.is_recursive for stratum in strata(self._task.axioms)):
            raise InputError(
                "recursive derived predicates are not supported with chance", self._task.domain_file
            )

    def run(self, keep_idle: bool) -> Grounded:
        task = self._task
        sure = [Effect(fact) for fact in task.init if fact.predicate in self._changing]
        start = _draws(list(self._instances(self._groups([*sure, *self._problem.start]), {})), 0)
        schemas = [action if keep_idle else _with_guard_in_front(action) for action in task.actions]
        rows = [self._arguments(action) for action in schemas]
        if sum(map(len, rows)) > MAX_ACTIONS:
            raise _too_large(f"{MAX_ACTIONS:,} ground actions")
        names, actions = [], []
        for schema, arguments in zip(schemas, rows, strict=True):
            groups, parameters = self._groups(schema.effects), names_of(schema.parameters)
            for row in arguments:
                binding = dict(zip(parameters, row, strict=True))
                if (precondition := self._condition(schema.precondition, binding)) is not None:
                    try:
                        actions.append(
                            flat.Action(precondition, _draws(list(self._instances(groups, binding)), 0))
                        )
                    except KeyError:  # a cost without a value, of which the reader has warned
                        continue
                    names.append((schema.name, *row))
        goal = self._condition(task.goal, {})
        whole = flat.Task(
            len(self._facts), start, actions, list(self._disjunctions), [] if goal is None else [goal]
        )
        return Grounded(whole, list(self._facts), names)

    def _arguments(self, action: Action) -> list[Words]:
        self._budget.check()
        rows = self._reachability.instances(action, Effect(Literal("")), action.parameters, _FEW_ACTIONS)
        if rows is None:
            raise _too_large(f"{MAX_ACTIONS:,} ground actions")
        return rows

    def _is_static(self, formula: Formula) -> bool:
        return all(literal.predicate not in self._changing for literal in literals(formula))

    def _static_part(self, formula: Formula) -> Formula:
        return all_of(*filter(self._is_static, conjuncts(formula)))

    def _groups(self, effects: Iterable[Effect]) -> list[_Group]:
        groups: dict[tuple[object, ...], _Group] = {}
        for change, condition, variables, outcomes in effects:
            if (key := (condition, variables, outcomes)) not in groups:
                drawn = tuple((outcome, tuple(map(float, outcome.chances))) for outcome in outcomes)
                groups[key] = _Group(variables, self._static_part(condition), condition, drawn, [], [])
            if isinstance(change, Literal):
                groups[key].literals.append(change)
            else:
                groups[key].costs.append(change)
        return list(groups.values())

    def _instances(self, groups: list[_Group], outer: Binding) -> Iterator[tuple[Path, flat.Change]]:
        for group in groups:
            for binding in (
                self._static.solutions(group.variables, group.static, outer) if group.variables else (outer,)
            ):
                self._count_change()
                condition = () if group.condition is TRUE else self._condition(group.condition, binding)
                if condition is not None:
                    path = tuple(
                        [
                            ((each.draw, bind(each.variables, binding)), each.branch, chances)
                            for each, chances in group.outcomes
                        ]
                    )
                    changed = tuple([self._literal(literal, binding) for literal in group.literals])
                    cost = sum([self._cost(increase, binding) for increase in group.costs], 0.0)
                    yield path, flat.Change(condition, changed, cost)

    def _count_change(self) -> None:
        self._changes += 1
        if not self._changes % _CHECK_EVERY:
            self._budget.check()
            if self._changes > MAX_CHANGES:
                raise _too_large(f"{MAX_CHANGES:,} ground effects")
            if not self._changes % 2**16 and self._budget.free_memory() < _BYTES_PER_CHANGE * self._changes:
                raise _too_large(f"{self._changes:,} ground effects, which do not fit into memory")

    def _cost(self, increase: Increase, binding: Binding) -> float:
        amount = increase.bound(binding).amount
        cost = float(amount if isinstance(amount, Fraction) else self._task.values[amount])
        return -cost if increase.gained else cost

    def _literal(self, literal: Literal, binding: Binding) -> int:
        atom = (literal.predicate, *[binding.get(term, term) for term in literal.arguments])
        return 2 * self._facts.setdefault(atom, len(self._facts)) + (not literal.positive)

    def _condition(self, formula: Formula, binding: Binding) -> flat.Condition | None:
        """None if it never holds."""
        if isinstance(formula, Literal):
            predicate, terms, positive = formula
            if predicate in self._derived:
                return self._definition((predicate, *bind(terms, binding)), positive)
            if predicate in self._changing:
                return (self._literal(formula, binding),)
            objects = bind(terms, binding)
            holds = (
                objects[0] == objects[1]
                if predicate == EQUALS
                else (predicate, *objects) in self._static_facts
            )
            return () if holds == positive else None
        if isinstance(formula, Junction):
            return self._joined(
                formula.conjunctive, (self._condition(part, binding) for part in formula.parts)
            )
        witnesses = self._witnesses(formula.variables, formula.body, formula.universal, binding)
        return self._joined(formula.universal, (self._condition(formula.body, inner) for inner in witnesses))

    def _witnesses(
        self, variables: Variables, body: Formula, universal: bool, binding: Binding
    ) -> Iterable[Binding]:
        """Leaves out the objects for which static facts settle that the body makes no difference."""
        if (key := (id(body), universal)) not in self._filters:
            self._filters[key] = body, self._static_part(negate(body) if universal else body)
        self._budget.check()
        return self._static.solutions(variables, self._filters[key][1], binding)

    def _joined(self, conjunctive: bool, parts: Iterable[flat.Condition | None]) -> flat.Condition | None:
        kept = []
        for part in parts:
            if part == (None if conjunctive else ()):
                return part
            if part:
                kept.append(part)
        if conjunctive:
            return tuple(dict.fromkeys([literal for part in kept for literal in part]))
        if len(kept) <= 1:
            return kept[0] if kept else None
        return (~self._disjunctions.setdefault(tuple(kept), len(self._disjunctions)),)

    def _definition(self, atom: Words, positive: bool) -> flat.Condition | None:
        if (atom, positive) not in self._definitions:
            parts = []
            for head, parameters, body, _ in self._task.axioms:
                typed = zip(atom[1:], parameters, strict=False)
                if head.predicate == atom[0] and all(
                    item in self._task.members[kind] for item, (_, kind) in typed
                ):
                    binding = dict(zip(head.arguments, atom[1:], strict=True))
                    parts.append(self._condition(body if positive else negate(body), binding))
            self._definitions[atom, positive] = self._joined(not positive, parts)
        return self._definitions[atom, positive]


def _with_guard_in_front(action: Action) -> Action:
    """What all effects ask for becomes a precondition, since an action that changes nothing never helps.

    A cost that is paid in any case does not count as an effect here.
    """
    active = [e for e in action.effects if isinstance(e.change, Literal) or e.change.gained]
    if not active:
        return action
    inner = {name for effect in active for name in names_of(effect.variables)}
    guard = [
        part
        for part in conjuncts(active[0].condition)
        if inner.isdisjoint(terms_in(part)) and all(part in conjuncts(effect.condition) for effect in active)
    ]
    effects = tuple(
        effect._replace(
            condition=all_of(*(part for part in conjuncts(effect.condition) if part not in guard))
        )
        for effect in action.effects
    )
    return (
        replace(action, precondition=all_of(action.precondition, *guard), effects=effects)
        if guard
        else action
    )


def _draws(changes: Sequence[tuple[Path, flat.Change]], depth: int) -> tuple[flat.Draw, ...]:
    """The draws inside a branch are multiplied out, so that those which remain are independent."""
    sure = tuple([change for path, change in changes if len(path) == depth])
    draws: list[flat.Draw] = [(flat.Branch(1.0, sure),)] if sure else []
    inside: dict[object, list[tuple[float, list[tuple[Path, flat.Change]]]]] = {}
    for path, change in changes:
        if len(path) > depth:
            key, branch, chances = path[depth]
            if key not in inside:
                inside[key] = [(chance, []) for chance in chances]
            inside[key][branch][1].append((path, change))
    for branches in inside.values():
        draws.append(
            tuple(
                [each for chance, part in branches for each in _multiplied(chance, _draws(part, depth + 1))]
            )
        )
    return tuple(draws)


def _multiplied(chance: float, draws: tuple[flat.Draw, ...]) -> list[flat.Branch]:
    if len(draws) == 1:
        return [flat.Branch(chance * branch.chance, branch.changes) for branch in draws[0]]
    if prod(map(len, draws)) > MAX_BRANCHES:
        raise _too_large(f"{MAX_BRANCHES:,} outcomes inside one outcome of an action")
    return [
        flat.Branch(
            chance * prod(each.chance for each in picks), tuple(c for each in picks for c in each.changes)
        )
        for picks in product(*draws)
    ]
