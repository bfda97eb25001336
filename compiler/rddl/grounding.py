"""From a domain and an instance to a task over ground fluents."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from math import inf

from ..errors import InputError, expected_one_of
from ..planners.factored.circuit import ONE, ZERO, Circuit, Node
from ..planners.factored.task import Task, Variable
from ..planners.runtime.budget import Budget
from .expressions import Expressions, Term
from .instance import Instance
from .syntax import DomainFile, Expression, Fluent
from .vocabulary import NUMERIC, Objects, Vocabulary

_COMPUTED = ("interm-fluent", "derived-fluent")


@dataclass(frozen=True)
class Grounded:
    task: Task
    words: Vocabulary
    fluents: Mapping[str, tuple[Fluent, Objects]]  # behind each variable's name

    def value_name(self, variable: str, value: int) -> bool | int | str:
        kind = self.fluents[variable][0].range
        return bool(value) if kind == "bool" else int(value) if kind == "int" else self.words.names[value]


def ground(domain: DomainFile, instance: Instance, budget: Budget | None = None) -> Grounded:
    try:
        return _Grounder(Vocabulary(domain, instance), budget or Budget()).grounded()
    except RecursionError:
        raise domain.source.error("expected fluents that read each other less deeply, found more") from None


class _Grounder:
    def __init__(self, words: Vocabulary, budget: Budget) -> None:
        self._words, self._domain, self._circuit = words, words.domain, Circuit(budget)
        self._expressions = Expressions(words, self._circuit, self._node)
        self._nodes: dict[tuple[str, Objects], Node | None] = {}  # None while it is being grounded
        self._behind: dict[str, tuple[Fluent, Objects]] = {}
        self._definitions = self._checked_definitions()

    def grounded(self) -> Grounded:
        domain, instance, circuit = self._domain, self._words.instance, self._circuit
        actions = self._variables("action-fluent")
        states = self._variables("state-fluent")
        chosen = {action.node for action in actions}
        rules = self._conditions(domain.rules, "a precondition or constraint", set())
        invariants = self._conditions(domain.invariants, "a state invariant", chosen)
        terminations = self._conditions(domain.terminations, "a termination condition", chosen)
        start = {variable.node: circuit.constant(variable.start) for variable in states}
        at_first = circuit.substitute([*rules, *invariants], start)
        for expression, holds in zip((*domain.rules, *domain.invariants), at_first, strict=True):
            if holds == ZERO:
                message = f"expected this to hold at the start of {instance.source.name}, found it false"
                raise domain.source.error(message, expression.line)
        task = Task(
            circuit,
            states,
            actions,
            self._expressions.number(domain.reward, {}).ground({}),
            instance.horizon,
            instance.discount,
            (*rules, *(self._within_its_type(action) for action in actions)),
            instance.max_nondef_actions,
            circuit.any([*terminations, *map(circuit.negation, invariants)]),
        )
        return Grounded(task, self._words, self._behind)

    def _checked_definitions(self) -> dict[str, Term]:
        error = self._domain.source.error
        defined = {
            name + "'" * (fluent.kind == "state-fluent"): fluent
            for name, fluent in self._domain.fluents.items()
            if fluent.kind in ("state-fluent", *_COMPUTED)
        }
        terms = {}
        for name, definition in self._domain.definitions.items():
            if name not in defined:
                raise error(expected_one_of("a fluent to define", name, defined), definition.line)
            fluent, variables = defined[name], definition.parameters
            if not len(set(variables)) == len(variables) == len(fluent.parameters):
                message = f"expected {len(fluent.parameters)} distinct variable(s) for {name}"
                raise error(f"{message}, found {', '.join(variables) or 'none'}", definition.line)
            scope = dict(zip(variables, fluent.parameters, strict=True))
            terms[name] = self._expressions.of_type(fluent.range, definition.body, scope)
        for name, fluent in defined.items():
            if name not in terms:
                raise error(f"expected a definition of {name} in cpfs, found none", fluent.line)
        return terms

    def _variables(self, kind: str) -> tuple[Variable, ...]:
        words, variables = self._words, []
        for name, fluent in self._domain.fluents.items():
            if fluent.kind != kind:
                continue
            codes = [0, 1] if fluent.range in NUMERIC else words.members[fluent.range] or [0]
            low, high = (-inf, inf) if fluent.range == "int" else (min(codes), max(codes))
            for objects in words.combinations(fluent.parameters):
                label, start = words.label(name, objects), int(words.start(name, objects))
                options = ((ONE, self._node(f"{name}'", objects)),) if kind == "state-fluent" else ()
                variables.append(Variable(label, self._node(name, objects), low, high, start, options))
                self._behind[label] = fluent, objects
        return tuple(variables)

    def _within_its_type(self, action: Variable) -> Node:
        """The numbers of a type that shares objects with another may have gaps."""
        codes, circuit = self._words.members.get(self._behind[action.name][0].range), self._circuit
        if codes is None or len(codes) == action.size:
            return ONE
        return circuit.any(circuit.equal(action.node, circuit.constant(code)) for code in codes)

    def _conditions(self, expressions: Iterable[Expression], what: str, unread: set[Node]) -> list[Node]:
        circuit, nodes = self._circuit, []
        for expression in expressions:
            node = circuit.truth(self._expressions.number(expression, {}).ground({}))
            if circuit.random[node] or not unread.isdisjoint(circuit.inputs([node])):
                found = "chance" if circuit.random[node] else "the action"
                message = f"expected {what} that is certain in each state, found one that depends on {found}"
                raise self._domain.source.error(message, expression.line)
            nodes.append(node)
        return nodes

    def _node(self, name: str, objects: Objects) -> Node:
        node = self._nodes.get((name, objects), -1)
        if node is None:
            raise self._cycle(name, objects)
        if node >= 0:
            return node
        if name in self._definitions:
            self._nodes[name, objects] = None
            binding = dict(zip(self._domain.definitions[name].parameters, objects, strict=True))
            node = self._definitions[name].ground(binding)
        elif (fluent := self._domain.fluents[name]).kind == "non-fluent":
            return self._circuit.constant(self._words.start(name, objects))
        else:
            node = self._circuit.input(fluent.range == "bool")
        self._nodes[name, objects] = node
        return node

    def _cycle(self, name: str, objects: Objects) -> InputError:
        label = self._words.label(name, objects)
        message = f"expected definitions without a cycle, found that {label} needs itself"
        return self._domain.source.error(message, self._domain.definitions[name].line)
