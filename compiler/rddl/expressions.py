"""Checks an expression once, and returns a function that grounds it for any objects.

Non-fluents are folded on the way, so nothing is grounded behind a condition that they make false.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from ..errors import InputError, expected_one_of, shown
from ..planners.factored.circuit import ONE, ZERO, Circuit, Node, Op
from . import functions
from .syntax import Expression
from .vocabulary import NUMERIC, Objects, Vocabulary

Binding = dict[str, int]  # from ?variables to objects
Scope = Mapping[str, str]  # from ?variables to types

MAX_COMBINATIONS = 20_000_000
_OF_OBJECTS = ("argmax", "argmin", "Discrete", "UnnormDiscrete")
_AGGREGATES = ("sum", "prod", "exists", "forall", "avg", "min", "max", "minimum", "maximum", *_OF_OBJECTS)


class Term(NamedTuple):
    ground: Callable[[Binding], Node]
    objects: frozenset[int] | None = None  # those that it can stand for; None for a number or a truth value
    fixed: bool = False  # whether non-fluents alone decide it


class Expressions:
    def __init__(self, words: Vocabulary, circuit: Circuit, fluent: Callable[[str, Objects], Node]) -> None:
        """`fluent` gives the node of a ground fluent, whose name may have a prime."""
        self._words, self._circuit, self._fluent = words, circuit, fluent
        self._combinations = 0
        self.open_draws: dict[Node, tuple[functions.Build, bool, InputError]] = {}  # and if it is unbounded

    def number(self, expression: Expression, scope: Scope) -> Term:
        term = self.term(expression, scope)
        if term.objects is not None:
            raise self._error("expected a number or a truth value, found an object", expression)
        return term

    def of_type(self, kind: str, expression: Expression, scope: Scope) -> Term:
        if kind in NUMERIC:
            return self.number(expression, scope)
        term = self.term(expression, scope)
        if term.objects is None:
            raise self._error(f"expected a value of type {kind}, found a number or a truth value", expression)
        for code in sorted(term.objects.difference(self._words.members[kind])):
            raise self._error(f"expected a value of type {kind}, found {self._words.names[code]}", expression)
        return term

    def term(self, expression: Expression, scope: Scope) -> Term:
        match expression.kind:
            case "number":
                return self._constant(float(expression.text))
            case "variable":
                return self._variable(expression, scope)
            case "name":
                return self._name(expression, scope)
            case "function":
                return self._function(expression, scope)
            case "aggregate":
                return self._aggregate(expression, scope)
            case "switch":
                return self._switch(expression, scope)
            case "discrete":
                return self._discrete(expression, scope)
        return self._operator(expression, scope)

    def _error(self, message: str, expression: Expression) -> InputError:
        return self._words.domain.source.error(message, expression.line)

    def _constant(self, value: float, objects: frozenset[int] | None = None) -> Term:
        node = self._circuit.constant(value)
        return Term(lambda _: node, objects, True)

    def _applied(self, build: functions.Build, terms: Sequence[Term], random: bool = False) -> Term:
        circuit, grounds = self._circuit, [term.ground for term in terms]
        fixed = not random and all(term.fixed for term in terms)
        return Term(lambda binding: build(circuit, *[ground(binding) for ground in grounds]), None, fixed)

    def _variable(self, expression: Expression, scope: Scope) -> Term:
        name, constant = expression.text, self._circuit.constant
        if name not in scope:
            raise self._error(expected_one_of("a variable that is bound here", name, scope), expression)
        return Term(
            lambda binding: constant(binding[name]), frozenset(self._words.members[scope[name]]), True
        )

    def _name(self, expression: Expression, scope: Scope) -> Term:
        name, words = expression.text, self._words
        if name.rstrip("'") in words.domain.fluents:
            return self._read(expression, scope)
        if expression.parts and name in (*functions.FUNCTIONS, *functions.CONTINUOUS):
            return self._function(expression, scope)
        if not expression.parts:
            if (code := words.codes.get(name.lstrip("@"))) is not None:
                return self._constant(code, frozenset([code]))
            if name.lower() in ("true", "false", "pos-inf", "neg-inf"):
                return self._constant({"t": 1, "f": 0, "p": 1e999, "n": -1e999}[name[0].lower()])
        if name.startswith("@"):
            raise self._error(expected_one_of("a declared value", name, words.names), expression)
        raise self._error(expected_one_of("a declared fluent", name, words.domain.fluents), expression)

    def _read(self, expression: Expression, scope: Scope) -> Term:
        name, circuit, node_of = expression.text, self._circuit, self._fluent
        fluent = self._words.domain.fluents[name.rstrip("'")]
        if name != fluent.name and fluent.kind != "state-fluent":
            raise self._error(f"expected a prime only on a state fluent, found {name}", expression)
        if len(expression.parts) != len(fluent.parameters):
            message = (
                f"expected {len(fluent.parameters)} argument(s) for {name}, found {len(expression.parts)}"
            )
            raise self._error(message, expression)
        terms = [self.of_type(*pair, scope) for pair in zip(fluent.parameters, expression.parts, strict=True)]
        objects = None if fluent.range in NUMERIC else frozenset(self._words.members[fluent.range])
        fixed = fluent.kind == "non-fluent" and all(term.fixed for term in terms)
        if all(part.kind == "variable" for part in expression.parts):
            variables = [part.text for part in expression.parts]
            return Term(lambda binding: node_of(name, tuple([binding[v] for v in variables])), objects, fixed)

        def look_up(arguments: list[Node], known: Objects) -> Node:
            """An argument that varies is tried with each object that it can be."""
            if len(known) == len(arguments):
                return node_of(name, known)
            argument = arguments[len(known)]
            if argument in circuit.values:
                return look_up(arguments, (*known, int(circuit.values[argument])))
            *codes, last = sorted(terms[len(known)].objects or ())
            self._count(len(codes), expression)
            node = look_up(arguments, (*known, last))
            for code in reversed(codes):
                test = circuit.equal(argument, circuit.constant(code))
                node = circuit.choose(test, look_up(arguments, (*known, code)), node)
            return node

        return Term(lambda binding: look_up([term.ground(binding) for term in terms], ()), objects, fixed)

    def _function(self, expression: Expression, scope: Scope) -> Term:
        name, count = expression.text, len(expression.parts)
        if name in functions.CONTINUOUS:
            message = f"expected a distribution with finitely many values, found the continuous {name}"
            raise self._error(message, expression)
        if name not in functions.FUNCTIONS:
            raise self._error(expected_one_of("a function", name, functions.FUNCTIONS), expression)
        wanted, build = functions.FUNCTIONS[name]
        if count != (wanted or max(count, 2)):
            raise self._error(f"expected {wanted or 2} argument(s) for {name}, found {count}", expression)
        terms = [self.number(part, scope) for part in expression.parts]
        if name in functions.COUNTS:
            build = partial(self._count_drawn, expression, build)
        return self._applied(build, terms, random=name[0].isupper())

    def _count_drawn(
        self, expression: Expression, build: functions.Build, circuit: Circuit, *given: Node
    ) -> Node:
        """How many values it needs is known only once the whole task is."""
        name, most = expression.text, functions.MAX_COUNT
        if unbounded := name != "Binomial":
            node = circuit.open_draw(given, circuit.constant(2**50))
            message = f"expected a cap of at most {most:,} on all effects of the unbounded {name}, found none"
        elif circuit.values.get(given[0]) in range(most + 1):
            return build(circuit, int(circuit.values[given[0]]), *given)
        else:
            node = circuit.open_draw(given, given[0])
            message = f"expected at most {most:,} trials, found a number that may be greater"
        self.open_draws[node] = partial(build, circuit), unbounded, self._error(message, expression)
        return node

    def _operator(self, expression: Expression, scope: Scope) -> Term:
        text, parts = expression.text, expression.parts
        if text == "if":
            tests = [self.number(part, scope) for part in parts[:-1:2]]
            return self._branches(tests, [self.term(x, scope) for x in (*parts[1::2], parts[-1])], expression)
        if text in ("==", "~="):
            terms = [self.term(part, scope) for part in parts]
            self._common_objects(terms, expression)
            return self._applied(functions.OPERATORS[text], terms)
        terms = [self.number(part, scope) for part in parts]
        if text == "=>":
            text, terms = "|", [self._applied(Circuit.negation, terms[:1]), terms[1]]
        if text == "*":
            return self._product(terms, [part.kind in ("number", "name") for part in parts])
        if text not in "^|":
            return self._applied(functions.OPERATORS[text], terms)
        decisive, combine = (ONE, self._circuit.any) if text == "|" else (ZERO, self._circuit.all)
        fixed_first = sorted((not term.fixed, place, term.ground) for place, term in enumerate(terms))
        grounds = [ground for *_, ground in fixed_first]

        def ground_lazily(binding: Binding) -> Node:
            nodes = []
            for ground in grounds:
                if (node := ground(binding)) == decisive:
                    return node
                nodes.append(node)
            return combine(nodes)

        return Term(ground_lazily, None, all(term.fixed for term in terms))

    def _product(self, terms: Sequence[Term], plain: Sequence[bool]) -> Term:
        """As in pyRDDLGym, a 0 hides an undefined factor on its right; a plain 0 hides one on either side."""
        circuit = self._circuit
        fixed_first = sorted(range(len(terms)), key=lambda place: not terms[place].fixed)

        def ground(binding: Binding) -> Node:
            nodes = [ONE] * len(terms)
            for place in fixed_first:
                nodes[place] = terms[place].ground(binding)
                if nodes[place] == ZERO and (plain[place] or not place):
                    return ZERO
            if all(circuit.finite[node] for node in nodes):
                return circuit.product(nodes)
            result = nodes[0]
            for node, is_plain in zip(nodes[1:], plain[1:], strict=True):
                result = functions.times(circuit, *((node, result) if is_plain else (result, node)))
            return result

        return Term(ground, None, all(term.fixed for term in terms))

    def _common_objects(self, terms: Sequence[Term], expression: Expression) -> frozenset[int] | None:
        sets = [term.objects for term in terms if term.objects is not None]
        if 0 < len(sets) < len(terms):
            raise self._error("expected only objects or only numbers here, found both", expression)
        return frozenset().union(*sets) if sets else None

    def _branches(self, tests: Sequence[Term], results: Sequence[Term], expression: Expression) -> Term:
        """The result of the first test that holds, or else the last result."""
        circuit = self._circuit

        def ground(binding: Binding) -> Node:
            taken, last = [], results[-1]
            for test, result in zip(tests, results, strict=False):
                if (condition := circuit.truth(test.ground(binding))) == ONE:
                    last = result
                    break
                if condition != ZERO:
                    taken.append((condition, result.ground(binding)))
            node = last.ground(binding)
            for condition, then in reversed(taken):
                node = circuit.choose(condition, then, node)
            return node

        fixed = all(term.fixed for term in (*tests, *results))
        return Term(ground, self._common_objects(results, expression), fixed)

    def _switch(self, expression: Expression, scope: Scope) -> Term:
        subject = self.term(expression.parts[0], scope)
        cases = list(zip(expression.parts[1::2], expression.parts[2::2], strict=True))
        cases.sort(key=lambda case: case[0].text == "default")
        labels = [self.term(label, scope) for label, _ in cases if label.text != "default"]
        self._common_objects([subject, *labels], expression)
        if len(cases) - len(labels) > 1:
            raise self._error("expected one default case, found more", expression)
        if len(labels) == len(cases):
            covered = {
                code for label in labels if len(label.objects or ()) == 1 for code in label.objects or ()
            }
            if subject.objects is None or subject.objects - covered:
                missing = [self._words.names[code] for code in sorted((subject.objects or set()) - covered)]
                raise self._error(f"expected a case for {[*missing, 'default'][0]}, found none", expression)
            labels.pop()
        slot = f"switch {id(expression)}"  # the subject is grounded once, since it may be random
        held = Term(lambda binding: binding[slot], subject.objects, subject.fixed)
        tests = [self._applied(Circuit.equal, [held, label]) for label in labels]
        body = self._branches(tests, [self.term(result, scope) for _, result in cases], expression)
        return body._replace(ground=lambda binding: body.ground({**binding, slot: subject.ground(binding)}))

    def _discrete(self, expression: Expression, scope: Scope) -> Term:
        [(_, kind)], circuit = expression.bound, self._circuit
        self._words.check_type(kind, expression.line)
        values = [self.of_type(kind, label, scope) for label in expression.parts[::2]]
        *parts, last = expression.parts[1::2]
        remainder = (last.kind, last.text) == ("name", "otherwise")
        weights = [self.number(part, scope) for part in (parts if remainder else [*parts, last])]

        def ground(binding: Binding) -> Node:
            nodes = [weight.ground(binding) for weight in weights]
            if remainder:
                nodes.append(circuit.sum((ONE, circuit.minus(circuit.sum(nodes)))))
            labels = [value.ground(binding) for value in values]
            return functions.discrete(circuit, nodes, labels, expression.text == "Discrete")

        return Term(ground, self._common_objects(values, expression))

    def _aggregate(self, expression: Expression, scope: Scope) -> Term:
        name, circuit, words = expression.text, self._circuit, self._words
        if name not in _AGGREGATES:
            raise self._error(expected_one_of("an aggregation", name, _AGGREGATES), expression)
        variables, types = zip(*expression.bound, strict=True)
        for kind in types:
            words.check_type(kind, expression.line)
        if len(set(variables)) < len(variables) or (name in _OF_OBJECTS and len(variables) > 1):
            what = "one variable" if name in _OF_OBJECTS else "distinct variables"
            raise self._error(f"expected {what} for {name}, found {shown(', '.join(variables))}", expression)
        body, size = self.number(expression.parts[0], {**scope, **dict(expression.bound)}), words.size(types)
        if not size and name not in _AGGREGATES[:4]:
            raise self._error(f"expected objects to take {name} over, found none", expression)

        def cases(binding: Binding) -> Iterator[Node]:
            self._count(size, expression)
            inner = dict(binding)
            for count, objects in enumerate(words.combinations(types), 1):
                if not count % 256:
                    circuit.budget.check()
                inner.update(zip(variables, objects, strict=True))
                yield body.ground(inner)

        if name in _OF_OBJECTS:
            codes = words.members[types[0]]
            values, random = [circuit.constant(code) for code in codes], name[0].isupper()
            pick, flag = functions.discrete if random else functions.best_of, name in ("Discrete", "argmax")
            fixed = body.fixed and not random
            return Term(lambda b: pick(circuit, list(cases(b)), values, flag), frozenset(codes), fixed)
        combine: Callable[[Iterator[Node]], Node] = {
            "sum": circuit.sum,
            "prod": circuit.product,
            "exists": circuit.any,
            "forall": circuit.all,
            "avg": lambda nodes: circuit.apply(Op.DIVIDE, circuit.sum(nodes), circuit.constant(size)),
        }.get(name, lambda nodes: circuit.apply(Op[name[:3].upper()], *nodes))
        return Term(lambda binding: combine(cases(binding)), None, body.fixed)

    def _count(self, combinations: int, expression: Expression) -> None:
        self._circuit.budget.check()
        self._combinations += combinations
        if self._combinations > MAX_COMBINATIONS:
            message = f"expected at most {MAX_COMBINATIONS:,} combinations of objects in all, found more"
            raise self._error(message, expression)
