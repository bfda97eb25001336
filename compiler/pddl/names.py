"""Names that every planner's reader accepts.

unified-planning refuses `1a`, and an object named like an action, a predicate or a type. Fast Downward
refuses anything beyond ASCII.
"""

import re
from collections.abc import Iterable
from dataclasses import replace

from ..files.rendering import identifier
from .formulas import Formula, Junction, Literal, Quantified, Variables, Words, bind
from .task import Action, Axiom, Effect, Task

_PORTABLE = re.compile(r"[a-z][a-z0-9_-]*")
# Not `at` and `over`, which many domains use and readers tell apart.
_KEYWORDS = (
    "always and assign at-most-once decrease either exists forall imply increase not number object or "
    "preference sometime sometime-after sometime-before total-cost total-time when"
)


class Names:
    """Hands out portable names, each once."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._taken = set(taken)
        self._last_number: dict[str, int] = {}

    @classmethod
    def beside(cls, task: Task) -> "Names":
        return cls([*_KEYWORDS.split(), *(name for names in _declared(task) for name in names)])

    def fresh(self, wish: str) -> str:
        stem = portable(wish)
        return self.numbered(stem, first=2) if stem in self._taken else self._take(stem)

    def numbered(self, stem: str, first: int = 1) -> str:
        number = self._last_number.get(stem, first)
        while f"{stem}-{number}" in self._taken:
            number += 1
        self._last_number[stem] = number
        return self._take(f"{stem}-{number}")

    def _take(self, name: str) -> str:
        self._taken.add(name)
        return name


def portable(name: str) -> str:
    return name if _PORTABLE.fullmatch(name) else identifier(name)


def with_portable_names(task: Task) -> Task:
    """Where two things share a name, the one that plans mention keeps it."""
    names, kept = Names.beside(task), set(_KEYWORDS.split())
    changes: list[dict[str, str]] = []
    for declared in _declared(task):
        changes.append(
            {name: names.fresh(name) for name in declared if name in kept or portable(name) != name}
        )
        kept.update(declared)
    return _Renaming(*changes).task(task)


def _declared(task: Task) -> list[Iterable[str]]:
    return [task.objects, task.action_named, task.predicates, task.functions, task.types]


class _Renaming:
    def __init__(self, *changes: dict[str, str]) -> None:
        self._objects, self._actions, self._predicates, self._functions, self._types = changes

    def task(self, task: Task) -> Task:
        return replace(
            task,
            domain_name=portable(task.domain_name),
            problem_name=portable(task.problem_name),
            types={self._type(kind): self._type(parent) for kind, parent in task.types.items()},
            objects={self._objects.get(name, name): self._type(kind) for name, kind in task.objects.items()},
            constants=frozenset(bind(tuple(task.constants), self._objects)),
            predicates={self._predicates.get(p, p): self._signature(s) for p, s in task.predicates.items()},
            functions={self._functions.get(f, f): self._signature(s) for f, s in task.functions.items()},
            actions=tuple(map(self._action, task.actions)),
            axioms=tuple(map(self._axiom, task.axioms)),
            init=tuple(map(self._literal, task.init)),
            values={self._term(term): value for term, value in task.values.items()},
            goal=self._formula(task.goal),
            original_objects={new: old for old, new in self._objects.items()},
        )

    def _type(self, kind: str) -> str:
        return self._types.get(kind, kind)

    def _variables(self, variables: Variables) -> Variables:
        return tuple((name, self._type(kind)) for name, kind in variables)

    def _signature(self, variables: Variables) -> Variables:
        names = Names()
        return tuple(("?" + names.fresh(name[1:]), self._type(kind)) for name, kind in variables)

    def _term(self, term: Words) -> Words:
        return (self._functions.get(term[0], term[0]), *bind(term[1:], self._objects))

    def _literal(self, literal: Literal) -> Literal:
        predicate = self._predicates.get(literal.predicate, literal.predicate)
        return Literal(predicate, bind(literal.arguments, self._objects), literal.positive)

    def _formula(self, formula: Formula) -> Formula:
        if isinstance(formula, Literal):
            return self._literal(formula)
        if isinstance(formula, Junction):
            return Junction(formula.conjunctive, tuple(map(self._formula, formula.parts)))
        return Quantified(formula.universal, self._variables(formula.variables), self._formula(formula.body))

    def _effect(self, effect: Effect) -> Effect:
        change = effect.change
        if isinstance(change, Literal):
            change = self._literal(change)
        elif isinstance(change.amount, tuple):
            change = change._replace(amount=self._term(change.amount))
        return Effect(
            change, self._formula(effect.condition), self._variables(effect.variables), effect.outcomes
        )

    def _axiom(self, axiom: Axiom) -> Axiom:
        head, parameters, body, line = axiom
        return Axiom(self._literal(head), self._variables(parameters), self._formula(body), line)

    def _action(self, action: Action) -> Action:
        return replace(
            action,
            name=self._actions.get(action.name, action.name),
            parameters=self._variables(action.parameters),
            precondition=self._formula(action.precondition),
            effects=tuple(map(self._effect, action.effects)),
        )
