"""Replaces each derived predicate by its definition."""

from dataclasses import replace

from ..derivation import needed_for, strata
from ..formulas import (
    EQUALS,
    Binding,
    Formula,
    Junction,
    Literal,
    Quantified,
    Variables,
    all_of,
    is_variable,
    join,
    literals,
    negate,
    quantify,
    subformulas,
)
from ..names import Names
from ..task import Action, Axiom, CannotCompileError, Task, ancestors
from .limits import MAX_DEFINITION_DEPTH, MAX_LITERALS


def without_axioms(task: Task, room: int = MAX_LITERALS) -> Task:
    """Raises CannotCompileError if a condition needs a recursive predicate."""
    if not task.axioms:
        return task
    definitions = _definitions(task, room)

    def inlined(action: Action) -> Action:
        conditions = [action.precondition, *(effect.condition for effect in action.effects)]
        inner = [p.variables for c in conditions for p in subformulas(c) if isinstance(p, Quantified)]
        scopes = [action.parameters, *(effect.variables for effect in action.effects), *inner]
        inliner = _Inliner(task, definitions, tuple(pair for scope in scopes for pair in scope))
        return replace(
            action,
            precondition=inliner.formula(action.precondition, {}),
            effects=tuple(e._replace(condition=inliner.formula(e.condition, {})) for e in action.effects),
        )

    derived = {axiom.head.predicate for axiom in task.axioms}
    return replace(
        task,
        axioms=(),
        predicates={name: signature for name, signature in task.predicates.items() if name not in derived},
        actions=tuple(inlined(action).without_dead_effects() for action in task.actions),
        goal=inlined(Action("goal", (), task.goal, ())).precondition,
    )


def _definitions(task: Task, room: int) -> dict[str, tuple[Axiom, ...]]:
    """Of the predicates in use. Sizes are counted first, since definitions within definitions multiply."""
    used = [literal.predicate for condition in task.conditions() for literal in literals(condition)]
    definitions: dict[str, tuple[Axiom, ...]] = {}
    sizes: dict[str, int] = {}
    depths: dict[str, int] = {}

    def depth(formula: Formula) -> int:
        if isinstance(formula, Literal):
            return depths.get(formula.predicate, 0)
        return 1 + max(
            map(depth, formula.parts if isinstance(formula, Junction) else [formula.body]), default=0
        )

    for stratum in needed_for(set(used), strata(task.axioms)):
        name, line = stratum.axioms[0].head.predicate, stratum.axioms[0].line
        if stratum.is_recursive:
            message = f"the derived predicate {name} is recursive, so it cannot be compiled away"
            raise CannotCompileError(message, task.domain_file, line)
        definitions[name] = stratum.axioms
        sizes[name] = sum(sizes.get(part.predicate, 1) for a in stratum.axioms for part in literals(a.body))
        depths[name] = 1 + max(depth(axiom.body) for axiom in stratum.axioms)
        if depths[name] > MAX_DEFINITION_DEPTH:
            message = f"expected definitions nested at most {MAX_DEFINITION_DEPTH} deep, found more in {name}"
            raise CannotCompileError(message, task.domain_file, line)
    if sum(sizes.get(name, 0) for name in used) > room:
        raise task.too_large(
            f"expected derived predicates that expand to at most {room:,} literals, found more"
        )
    return definitions


class _Inliner:
    """For one action. Each variable that a definition brings in gets a name of its own."""

    def __init__(self, task: Task, definitions: dict[str, tuple[Axiom, ...]], variables: Variables) -> None:
        self._task, self._definitions, self._types = task, definitions, dict(variables)
        self._names = Names(name[1:] for name in self._types)

    def formula(self, formula: Formula, binding: Binding, in_definition: bool = False) -> Formula:
        if isinstance(formula, Junction):
            return join(formula.conjunctive, (self.formula(p, binding, in_definition) for p in formula.parts))
        if isinstance(formula, Quantified):
            variables = formula.variables
            if in_definition:
                variables = tuple(self._fresh(*pair) for pair in variables)
            inner = {
                **binding,
                **{old[0]: new[0] for old, new in zip(formula.variables, variables, strict=True)},
            }
            return quantify(formula.universal, variables, self.formula(formula.body, inner, in_definition))
        literal = formula.bound(binding)
        if literal.predicate not in self._definitions:
            return literal
        holds = join(
            False, (self._instance(axiom, literal) for axiom in self._definitions[literal.predicate])
        )
        return holds if literal.positive else negate(holds)

    def _instance(self, axiom: Axiom, literal: Literal) -> Formula:
        binding, guards = {}, []
        for (name, kind), term in zip(axiom.parameters, literal.arguments, strict=True):
            binding[name] = term
            own_kind = self._types[term] if is_variable(term) else self._task.objects[term]
            if kind not in ancestors(self._task.types, own_kind):  # the axiom is about fewer objects
                member = self._fresh(name, kind)
                guards.append(Quantified(False, (member,), Literal(EQUALS, (member[0], term))))
        return all_of(*guards, self.formula(axiom.body, binding, in_definition=True))

    def _fresh(self, name: str, kind: str) -> tuple[str, str]:
        self._types[fresh := "?" + self._names.fresh(name[1:])] = kind
        return fresh, kind
