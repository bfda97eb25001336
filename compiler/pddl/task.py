"""A classical planning task. Every pass of the compiler takes one and returns another."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import product
from math import prod
from typing import NamedTuple

from ..errors import InputError
from .formulas import (
    FALSE,
    TRUE,
    Binding,
    Formula,
    Literal,
    Variables,
    Words,
    bind,
    names_of,
    plain_and_complex,
)

ROOT_TYPE = "object"


class Increase(NamedTuple):
    """Adds to the plan's cost: a number, or the value of a function, given as its name and arguments."""

    amount: Fraction | Words
    gained: bool = False  # a reward, so the amount is taken off the cost; only in a probabilistic task

    def bound(self, binding: Binding) -> "Increase":
        if isinstance(self.amount, Fraction):
            return self
        return Increase((self.amount[0], *bind(self.amount[1:], binding)), self.gained)


class Outcome(NamedTuple):
    """One branch of a `probabilistic` effect, which is drawn anew for each value of the variables."""

    draw: int  # tells the `probabilistic` effects of one action apart
    branch: int
    chances: tuple[Fraction, ...]  # of all branches; each is above 0, and they sum to 1
    variables: Words = ()  # of the `forall` effects around it


class Effect(NamedTuple):
    change: Literal | Increase
    condition: Formula = TRUE
    variables: Variables = ()
    outcomes: tuple[Outcome, ...] = ()  # those that must be drawn for it to happen, the outermost first

    @property
    def is_plain(self) -> bool:
        return self.condition == TRUE and not self.variables


class Axiom(NamedTuple):
    """The head holds for all values of the parameters that make the body true."""

    head: Literal
    parameters: Variables
    body: Formula
    line: int | None = None


@dataclass(frozen=True)
class Action:
    name: str
    parameters: Variables
    precondition: Formula
    effects: tuple[Effect, ...]
    origin: Words = ()  # the user's action and its arguments; empty for an auxiliary action
    line: int | None = None
    note: str = field(default="", compare=False)  # a comment for the emitted PDDL

    @property
    def is_flat(self) -> bool:
        """Whether only negation and equality keep it from being STRIPS."""
        plain_effects = all(effect.is_plain for effect in self.effects)
        return plain_effects and not plain_and_complex(self.precondition)[1]

    @property
    def changes(self) -> list[Literal]:
        return [effect.change for effect in self.effects if isinstance(effect.change, Literal)]

    @property
    def amounts(self) -> list[Fraction | Words]:
        return [effect.change.amount for effect in self.effects if isinstance(effect.change, Increase)]

    def without_dead_effects(self) -> "Action":
        return replace(self, effects=tuple(effect for effect in self.effects if effect.condition != FALSE))

    def costing(self, amount: Fraction | Words) -> "Action":
        kept = [effect for effect in self.effects if isinstance(effect.change, Literal)]
        return replace(self, effects=(*kept, Effect(Increase(amount))))


@dataclass(frozen=True, kw_only=True)
class Task:
    """A PDDL domain and problem together, as `read_task` returns them."""

    name: str  # the problem's file
    domain_file: str
    domain_name: str
    problem_name: str
    types: Mapping[str, str]  # each type's parent; the root is not listed
    objects: Mapping[str, str] = field(repr=False)
    constants: frozenset[str] = field(repr=False)  # the objects that the domain declared
    predicates: Mapping[str, Variables] = field(repr=False)
    functions: Mapping[str, Variables] = field(repr=False)
    actions: tuple[Action, ...] = field(repr=False)
    axioms: tuple[Axiom, ...] = field(default=(), repr=False)  # they define the derived predicates
    init: tuple[Literal, ...] = field(repr=False)
    values: Mapping[Words, Fraction] = field(repr=False)  # an action whose cost has no value cannot be taken
    goal: Formula = field(repr=False)
    has_metric: bool  # without one, every action costs 1
    cost_unit: Fraction = Fraction(1)  # what a cost of 1 here is worth in the user's task
    original_objects: Mapping[str, str] = field(default_factory=dict, repr=False)  # of those renamed

    @cached_property
    def members(self) -> dict[str, list[str]]:
        return members_by_type(self.types, self.objects)

    @cached_property
    def action_named(self) -> dict[str, Action]:
        return {action.name: action for action in self.actions}

    @cached_property
    def changing(self) -> frozenset[str]:
        """The predicates that are not static."""
        changed = (change.predicate for action in self.actions for change in action.changes)
        return frozenset([*changed, *(axiom.head.predicate for axiom in self.axioms)])

    def conditions(self) -> Iterator[Formula]:
        """The goal, and those in actions."""
        yield self.goal
        for action in self.actions:
            yield action.precondition
            yield from (effect.condition for effect in action.effects)

    def bindings(self, variables: Variables) -> Iterator[dict[str, str]]:
        names = names_of(variables)
        for objects in product(*(self.members[kind] for _, kind in variables)):
            yield dict(zip(names, objects, strict=True))

    def count_bindings(self, variables: Variables) -> int:
        return prod(len(self.members[kind]) for _, kind in variables)

    def original_plan(self, steps: Iterable[Words]) -> list[Words]:
        """A plan of this task, in the actions and objects of the task that it was compiled from."""
        plan = []
        for name, *arguments in steps:
            action = self.action_named[name]
            if action.origin:
                objects = bind(
                    action.origin[1:], dict(zip(names_of(action.parameters), arguments, strict=True))
                )
                plan.append((action.origin[0], *bind(objects, self.original_objects)))
        return plan

    def too_large(self, message: str, action: Action | None = None) -> "TooLargeError":
        if action is None or not action.origin:
            return TooLargeError(message, self.name)
        return TooLargeError(f"action {action.origin[0]}: {message}", self.domain_file, action.line)


class CannotCompileError(InputError):
    """The task is valid, but cannot be brought into the form that was asked for."""


class TooLargeError(CannotCompileError):
    """The compiled task would pass a stated limit."""


def ancestors(types: Mapping[str, str], kind: str) -> list[str]:
    """From the type itself up to the root."""
    chain = [kind]
    while chain[-1] != ROOT_TYPE:
        chain.append(types[chain[-1]])
    return chain


def members_by_type(types: Mapping[str, str], objects: Mapping[str, str]) -> dict[str, list[str]]:
    members: dict[str, list[str]] = {kind: [] for kind in (ROOT_TYPE, *types)}
    for name, kind in objects.items():
        for ancestor in ancestors(types, kind):
            members[ancestor].append(name)
    return members
