"""From a domain and an instance to a task over ground fluents."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from math import inf, isfinite, nan
from typing import NamedTuple, cast

from ..errors import InputError, expected_one_of
from ..planners.factored.chance import chance_of
from ..planners.factored.circuit import ONE, ZERO, Circuit, Node
from ..planners.factored.errors import UndefinedError
from ..planners.factored.possibility import May, Possibility
from ..planners.factored.pruning import conjuncts
from ..planners.factored.task import Task, Variable
from ..planners.runtime.budget import Budget
from .expressions import Expressions, Term
from .functions import MAX_COUNT, is_whole
from .instance import Instance
from .syntax import INVARIANTS, DomainFile, Expression, Fluent
from .vocabulary import NUMERIC, Objects, Vocabulary
from .wording import listed

_COMPUTED = ("interm-fluent", "derived-fluent")
_MAX_CAUSES = 12


class TypeCheck(NamedTuple):
    """Of an intermediate fluent whose definition may leave its type."""

    label: str
    fluent: Fluent
    fails: Node


@dataclass(frozen=True)
class Grounded:
    task: Task
    words: Vocabulary
    fluents: Mapping[str, tuple[Fluent, Objects]]  # behind each variable's name
    invariants: tuple[Node, ...] = ()  # those that end the episode, in the domain's order
    reals: Mapping[str, list[float]] = field(default_factory=dict)  # a real variable's value is a place here
    checks: tuple[TypeCheck, ...] = ()
    inputs: Mapping[str, Node] = field(default_factory=dict)  # that the checks read

    def value_name(self, variable: str, value: int) -> bool | float | str:
        kind = self.fluents[variable][0].range
        if kind == "real":
            return self.reals[variable][value]
        return bool(value) if kind == "bool" else int(value) if kind == "int" else self.words.names[value]

    def value_number(self, variable: str, value: bool | float | str) -> int:
        """The reverse of `value_name`. A simulator may round a real differently, so the nearest counts."""
        if isinstance(value, str):
            return self.words.codes[value.lstrip("@")]
        if table := self.reals.get(variable):
            return min(range(len(table)), key=lambda place: abs(table[place] - value))
        return int(value)

    def located(self, error: UndefinedError) -> InputError:
        """The engine knows no files. This adds the fluent's line, and the state in RDDL's words."""
        domain, message = self.words.domain, error.message
        what, line = "the reward", domain.reward.line
        if error.variable is not None:
            fluent = self.fluents[error.variable][0]
            what, line = error.variable, domain.definitions.get(f"{fluent.name}'", fluent).line
            if fluent.range == "real" and "whole number" in message:
                message = "expected a finite number, found none"
        elif check := self._failed_check(error.where):
            what, line = check.label, domain.definitions[check.fluent.name].line
            kind = "true or false" if check.fluent.range == "bool" else "a whole number"
            message = f"expected {kind}, found another value"
        causes = {name: self.value_name(name, value) for name, value in error.where.items()}
        where = f", where {listed(causes, _MAX_CAUSES)}" if causes else ""
        return domain.source.error(f"for {what}, {message}{where}", line)

    def _failed_check(self, where: Mapping[str, int]) -> TypeCheck | None:
        """One that surely fails, or else one that fails by chance. Pruning leaves out what never changes."""
        circuit, values = self.task.circuit, {}
        for variable in (*self.task.states, *self.task.actions) if self.checks else ():
            value = where.get(variable.name, variable.start)
            number = self.reals[variable.name][value] if variable.name in self.reals else value
            values[self.inputs[variable.name]] = circuit.constant(number)
        failing = circuit.substitute([check.fails for check in self.checks], values)
        ranked = sorted(zip(failing, self.checks, strict=True), key=lambda pair: pair[0])
        return next((check for fails, check in ranked if fails != ZERO), None)


def ground(
    domain: DomainFile, instance: Instance, budget: Budget | None = None, invariants: str = INVARIANTS[0]
) -> Grounded:
    try:
        return _Grounder(Vocabulary(domain, instance), budget or Budget()).grounded(invariants)
    except RecursionError:
        raise domain.source.error("expected fluents that read each other less deeply, found more") from None


class _Grounder:
    def __init__(self, words: Vocabulary, budget: Budget) -> None:
        self._words, self._domain, self._circuit = words, words.domain, Circuit(budget)
        self._expressions = Expressions(words, self._circuit, self._node)
        self._nodes: dict[tuple[str, Objects], Node | None] = {}  # None while it is being grounded
        self._behind: dict[str, tuple[Fluent, Objects]] = {}
        self._checks: dict[Node, TypeCheck] = {}  # by the fluent's node
        self._definitions = self._checked_definitions()

    def grounded(self, mode: str) -> Grounded:
        domain, instance, circuit = self._domain, self._words.instance, self._circuit
        actions = self._variables("action-fluent")
        states = self._variables("state-fluent")
        chosen, stated = {action.node for action in actions}, () if mode == "ignore" else domain.invariants
        rules = self._conditions(domain.rules, "a precondition or constraint", set())
        invariants = self._conditions(stated, "a state invariant", chosen)
        terminations = self._conditions(domain.terminations, "a termination condition", chosen)
        start = {variable.node: circuit.constant(variable.start) for variable in states}
        at_first = circuit.substitute([*rules, *invariants], start)
        for expression, holds in zip((*domain.rules, *stated), at_first, strict=True):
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
        task, checks = self._with_types_checked(task)
        inputs = {variable.name: variable.node for variable in (*states, *actions)}
        grounded = Grounded(task, self._words, self._behind, tuple(invariants), {}, checks, inputs)
        try:
            grounded = self._finite(grounded)
        except UndefinedError as error:
            raise grounded.located(error) from None
        return _enforcing(grounded) if mode == "enforce" else grounded

    def _with_types_checked(self, task: Task) -> tuple[Task, tuple[TypeCheck, ...]]:
        """The reward becomes undefined where an intermediate fluent is read, and has left its type."""
        if not self._checks:
            return task, ()
        circuit = self._circuit
        possibility = Possibility(circuit, circuit, lambda x: May(circuit.negation(x), circuit.truth(x)))
        reads = possibility.reads([task.reward], [(v, ONE) for v in task.states], (), self._checks)
        reads |= dict.fromkeys(circuit.below([task.ends, *task.rules]), ONE)
        checks = tuple(
            check._replace(fails=circuit.all((reads.get(node, ZERO), check.fails)))
            for node, check in self._checks.items()
        )
        terms = [circuit.choose(check.fails, circuit.constant(nan), ZERO) for check in checks]
        return replace(task, reward=circuit.sum((task.reward, *terms))), checks

    def _finite(self, grounded: Grounded) -> Grounded:
        """These steps load numba, so they are taken only where they are needed."""
        task, open_draws = grounded.task, self._expressions.open_draws
        if open_draws or not all(isfinite(action.high) for action in task.actions):
            from ..planners.factored.finite import OpenDraw, with_finite_choices

            draws = {node: OpenDraw(*draw, MAX_COUNT) for node, draw in open_draws.items()}
            task = with_finite_choices(task, draws)
        if all(self._circuit.whole[variable.node] for variable in task.states):
            return replace(grounded, task=task)
        from ..planners.factored.reals import value_tables, with_numbered_reals

        tables = value_tables(task)
        reals = {variable.name: tables[variable.node] for variable in task.states if variable.node in tables}
        task, looked_up = with_numbered_reals(task, tables)
        invariants = tuple(self._circuit.substitute(grounded.invariants, looked_up))
        return replace(grounded, task=task, reals=reals, invariants=invariants)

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
            low, high = (-inf, inf) if fluent.range in ("int", "real") else (min(codes), max(codes))
            for objects in words.combinations(fluent.parameters):
                label, given = words.label(name, objects), words.start(name, objects)
                if not isfinite(given):
                    raise self._domain.source.error(f"expected a finite value for {label}", fluent.line)
                start = cast(int, given) if fluent.range == "real" else int(given)  # reals are numbered later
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
            node = self._typed(name, objects, self._definitions[name].ground(binding))
        elif (fluent := self._domain.fluents[name]).kind == "non-fluent":
            return self._circuit.constant(self._words.start(name, objects))
        else:
            node = self._circuit.input(fluent.range == "bool", whole=fluent.range != "real")
        self._nodes[name, objects] = node
        return node

    def _typed(self, name: str, objects: Objects, node: Node) -> Node:
        """The engine checks the next values of state fluents, and this prepares to check the others."""
        circuit, fluent = self._circuit, self._domain.fluents.get(name)
        if fluent is None or fluent.range not in ("bool", "int") or circuit.boolean[node]:
            return node
        is_truth = fluent.range == "bool"
        fits = circuit.equal(node, circuit.truth(node)) if is_truth else is_whole(circuit, node)
        if fits == ONE:
            return node
        # Folding could merge the value into its readers, and the check must see where it is read.
        node = circuit.marked(node)
        self._checks[node] = TypeCheck(self._words.label(name, objects), fluent, circuit.negation(fits))
        return node

    def _cycle(self, name: str, objects: Objects) -> InputError:
        label = self._words.label(name, objects)
        message = f"expected definitions without a cycle, found that {label} needs itself"
        return self._domain.source.error(message, self._domain.definitions[name].line)


def _enforcing(grounded: Grounded) -> Grounded:
    """An action is legal only if it has no chance of breaking an invariant, even in the last step."""
    task, circuit = grounded.task, grounded.task.circuit
    kept = task.after_the_step(conjuncts(circuit, grounded.invariants))
    risks = [chance_of(circuit, circuit.negation(holds)) for holds in kept]
    rules = [circuit.negation(risk if circuit.boolean[risk] else circuit.less(ZERO, risk)) for risk in risks]
    return replace(grounded, task=replace(task, rules=(*task.rules, *rules)), invariants=())
