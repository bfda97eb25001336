"""Carries out an action's conditional effects one after another, where splitting it into cases would be
exponential (after Nebel, JAIR 12, 2000).

The action itself only checks its precondition, pays its cost and takes the token `settled`. Auxiliary
actions then pass the token on. They first read every condition and note which hold, then delete, and then
add. So each condition is read in the state before the action, and an add outlasts a delete. A change that no
later step can notice is made at once. Every real action and the goal need the token, which the last step
returns.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from ..formulas import (
    FALSE,
    TRUE,
    Formula,
    Literal,
    Variables,
    Words,
    all_of,
    is_variable,
    literals,
    names_of,
    negate,
)
from ..names import Names
from ..task import Action, Effect, Increase, Task
from .cases import MustSplit


def with_sequences(task: Task, chosen: Collection[str], must_split: MustSplit) -> Task:
    """Replaces the actions with these names. The effects that must be split have no `forall` left."""
    if not chosen:
        return task
    sequencer = _Sequencer(task, must_split)
    settled, actions = sequencer.settled, list[Action]()
    for action in task.actions:
        action = replace(action, precondition=all_of(settled, action.precondition))
        actions += sequencer.sequence(action) if action.name in chosen else [action]
    return replace(
        task,
        predicates={**task.predicates, **sequencer.predicates},
        actions=tuple(actions),
        init=(*task.init, settled),
        goal=all_of(settled, task.goal),
        has_metric=True,  # auxiliary actions are free
    )


class _Step(NamedTuple):
    verb: str
    condition: Formula  # without it, the step only passes the token on
    effects: list[Effect]


class _Sequencer:
    def __init__(self, task: Task, must_split: MustSplit) -> None:
        self._task, self._must_split, self._names = task, must_split, Names.beside(task)
        self.predicates: dict[str, Variables] = {}
        self.settled = self._new_fact(self._names.fresh("settled"), ())

    def sequence(self, action: Action) -> Iterator[Action]:
        groups: dict[Formula, list[Effect]] = defaultdict(list)
        costs, rest = list[Effect](), list[Effect]()
        for effect in action.effects:
            if effect.condition != TRUE and self._must_split(effect):
                groups[effect.condition].append(Effect(effect.change))
            else:
                (costs if isinstance(effect.change, Increase) else rest).append(effect)
        steps = self._steps(action.name, groups, rest)
        stages = [self._new_fact(self._names.numbered(f"{action.name}-at"), action.parameters) for _ in steps]
        yield replace(action, effects=(Effect(self.settled.opposite), Effect(stages[0]), *costs))
        for step, before, after in zip(steps, stages, [*stages[1:], self.settled], strict=True):
            move = Effect(before.opposite), Effect(after)
            name = self._names.numbered(f"{action.name}-{step.verb}")
            yield Action(name, action.parameters, all_of(before, step.condition), (*move, *step.effects))
            if (otherwise := negate(step.condition)) != FALSE:
                yield Action(
                    self._names.fresh(f"{name}-skip"), action.parameters, all_of(before, otherwise), move
                )

    def _steps(self, name: str, groups: dict[Formula, list[Effect]], rest: list[Effect]) -> list[_Step]:
        """Works backwards, since what a step may do at once depends on the steps after it."""
        # Conditions that stay with the planner are read in the last step, so nothing may change before that.
        last_reads = any(
            part.predicate in self._task.changing for e in rest for part in literals(e.condition)
        )
        last_deletes = [] if last_reads else _changes(rest, positive=False)
        reads, deletes, adds = list[_Step](), list[_Step](), list[_Step]()
        read_later = Atoms()
        deleted = Atoms(e.change for effects in (rest, *groups.values()) for e in _changes(effects, False))
        for condition, effects in reversed(groups.items()):
            now, later = list[Effect](), list[Effect]()
            for effect in effects:
                change = effect.change
                noticed = isinstance(change, Literal) and (
                    last_reads or read_later.meets(change) or (change.positive and deleted.meets(change))
                )
                (later if noticed else now).append(effect)
            read_later.update(literals(condition))
            if later:
                fired = self._new_fact(self._names.numbered(f"{name}-fired"), ())
                now.append(Effect(fired))
                late_deletes, late_adds = _changes(later, positive=False), _changes(later, positive=True)
                (late_adds or late_deletes).append(Effect(fired.opposite))
                deletes += [_Step("delete", fired, late_deletes)] if late_deletes else []
                adds += [_Step("add", fired, late_adds)] if late_adds else []
            reads.append(_Step("when", condition, now))
        if last_deletes:
            deletes.append(_Step("delete", TRUE, last_deletes))
        last = _Step("finish", TRUE, rest if last_reads else _changes(rest, positive=True))
        return [*reversed(reads), *deletes, *adds, last]

    def _new_fact(self, name: str, parameters: Variables) -> Literal:
        self.predicates[name] = parameters
        return Literal(name, names_of(parameters))


def _changes(effects: Iterable[Effect], positive: bool) -> list[Effect]:
    return [e for e in effects if isinstance(e.change, Literal) and e.change.positive == positive]


class Atoms:
    """Tells whether an atom may be one of these, for some values of the variables."""

    def __init__(self, changes: Iterable[Literal | Increase] = ()) -> None:
        self._ground: dict[str, set[Words]] = defaultdict(set)
        self._lifted: dict[str, set[Words]] = defaultdict(set)
        self.update(change for change in changes if isinstance(change, Literal))

    def update(self, atoms: Iterable[Literal]) -> None:
        for atom in atoms:
            (self._ground if atom.is_ground else self._lifted)[atom.predicate].add(atom.arguments)

    def meets(self, atom: Literal) -> bool:
        ground, lifted = self._ground[atom.predicate], self._lifted[atom.predicate]
        return atom.arguments in ground or any(
            all(a == b or is_variable(a) or is_variable(b) for a, b in zip(atom.arguments, row, strict=True))
            for rows in ([lifted] if atom.is_ground else [lifted, ground])
            for row in rows
        )
