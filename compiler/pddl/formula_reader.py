"""Reads the conditions and effects of one action, or the facts and the goal of a problem."""

from collections.abc import Iterator, Mapping, Sequence

from .formulas import (
    EQUALS,
    FALSE,
    TRUE,
    Formula,
    Literal,
    Variables,
    Words,
    all_of,
    constant,
    join,
    negate,
    quantify,
)
from .names import Names
from .sexpressions import Expression, Group, Word
from .slips import COMMA, slip_behind
from .syntax import Syntax
from .task import ROOT_TYPE, Axiom, Effect, Increase
from .vocabulary import TOTAL_COST, Vocabulary

MAX_VARIABLES = 100

Scope = Mapping[str, tuple[str, str]]  # from a variable as written to its own name and its type


class FormulaReader:
    """Gives every variable that it meets a name of its own, so that later passes need not mind scopes."""

    def __init__(self, syntax: Syntax, vocabulary: Vocabulary, members: Mapping[str, list[str]]) -> None:
        self._syntax, self._vocabulary, self._members = syntax, vocabulary, members
        self._variable_names = Names()

    def declare(self, found: Expression, outer: Scope) -> tuple[Variables, Scope, Formula]:
        """The variables, the scope with them, and what (either ...) types ask of them."""
        declared: dict[str, tuple[str, str]] = {}
        guards = []
        items = self._syntax.group(found, "variables in brackets")
        for variable, kind, choices in self._vocabulary.variables(self._syntax, items):
            if variable in declared:
                raise self._syntax.expected("each variable once", variable)
            name = "?" + self._variable_names.fresh(variable[1:])
            declared[variable] = (name, kind)
            if choices:
                guards.append(Literal(self._vocabulary.either_predicate(kind, choices), (name,)))
        if len(outer) + len(declared) > MAX_VARIABLES:
            raise self._syntax.expected(f"at most {MAX_VARIABLES} variables at once", found)
        return tuple(declared.values()), {**outer, **declared}, all_of(*guards)

    def condition(self, found: Expression, scope: Scope) -> Formula:
        if found == []:
            return TRUE
        head, rest = self._syntax.headed(found, "a condition in brackets")
        if head in ("and", "or"):
            return join(head == "and", [self.condition(part, scope) for part in rest])
        if head == "not":
            return negate(self.condition(self._syntax.group(found, "(not CONDITION)", 2)[1], scope))
        if head == "imply":
            _, premise, conclusion = self._syntax.group(found, "(imply CONDITION CONDITION)", 3)
            return join(False, [negate(self.condition(premise, scope)), self.condition(conclusion, scope)])
        if head in ("forall", "exists"):
            _, declaration, inside = self._syntax.group(found, f"({head} (VARIABLES) CONDITION)", 3)
            variables, scope, guard = self.declare(declaration, scope)
            universal = head == "forall"
            body = join(not universal, [negate(guard) if universal else guard, self.condition(inside, scope)])
            return quantify(universal, variables, body) if self._inhabited(variables) else constant(universal)
        if head == EQUALS:
            if any(isinstance(side, Group) for side in rest):
                raise self._syntax.unsupported("numeric fluents", found)
            sides = self._syntax.group(found, "(= TERM TERM)", 3)[1:]
            return Literal(EQUALS, tuple(self._term(side, scope)[0] for side in sides))
        return self.atom(found, scope)

    def effects(
        self, found: Expression, scope: Scope, condition: Formula = TRUE, variables: Variables = ()
    ) -> Iterator[Effect]:
        if found == []:
            return
        head, rest = self._syntax.headed(found, "an effect in brackets")
        if head == "and":
            for part in rest:
                yield from self.effects(part, scope, condition, variables)
        elif head == "when":
            _, premise, inside = self._syntax.group(found, "(when CONDITION EFFECT)", 3)
            yield from self.effects(
                inside, scope, all_of(condition, self.condition(premise, scope)), variables
            )
        elif head == "forall":
            _, declaration, inside = self._syntax.group(found, "(forall (VARIABLES) EFFECT)", 3)
            more, scope, guard = self.declare(declaration, scope)
            yield from self.effects(inside, scope, all_of(condition, guard), variables + more)
        else:
            change = self._change(head, found, scope)
            if condition != FALSE and self._inhabited(variables):
                yield Effect(change, condition, variables)

    def axiom(self, section: Group) -> Axiom | None:
        """None if it can derive nothing."""
        _, head, inside = self._syntax.group(section, "(:derived (PREDICATE VARIABLES) CONDITION)", 3)
        name, rest = self._syntax.headed(head, "(PREDICATE VARIABLES)")
        declaration, atom = Group(rest), Group([name])
        declaration.line = atom.line = head.line
        parameters, scope, guard = self.declare(declaration, {})
        atom += [word for word in scope if isinstance(word, Word)]
        axiom = Axiom(
            self.atom(atom, scope), parameters, all_of(guard, self.condition(inside, scope)), section.line
        )
        self._vocabulary.derived.add(name)
        return axiom if axiom.body != FALSE and self._inhabited(parameters) else None

    def literal(self, found: Expression, scope: Scope) -> Literal:
        """In an effect or the initial state."""
        if isinstance(found, Group) and found.head == "not":
            literal = self.atom(self._syntax.group(found, "(not ATOM)", 2)[1], scope).opposite
        else:
            literal = self.atom(found, scope)
        if literal.predicate in self._vocabulary.derived:
            raise self._syntax.expected(
                "a predicate that is not derived, since only its axioms set that", found
            )
        return literal

    def atom(self, found: Expression, scope: Scope) -> Literal:
        name, *arguments = self._application(found, scope, self._vocabulary.predicates, "predicate")
        return Literal(name, tuple(arguments))

    def function_term(self, found: Expression, scope: Scope) -> Words:
        head, rest = self._syntax.headed(found, "a function and its arguments in brackets")
        functions = self._vocabulary.functions
        if head not in functions and not self._syntax.names_a_feature(head):
            self._syntax.warn(f"the function {head} is not declared, so it takes any objects", head)
            functions[self._syntax.name(head, "a function")] = (("?x", ROOT_TYPE),) * len(rest)
        return self._application(found, scope, functions, "function")

    def _change(self, head: str, found: Expression, scope: Scope) -> Literal | Increase:
        if head != "increase":
            return self.literal(found, scope)
        _, target, amount = self._syntax.group(found, "(increase (total-cost) AMOUNT)", 3)
        if target not in ([TOTAL_COST], TOTAL_COST) or amount == [TOTAL_COST]:
            raise self._syntax.unsupported("numeric fluents", found)
        return Increase(
            self._syntax.number(amount) if isinstance(amount, Word) else self.function_term(amount, scope)
        )

    def _application(self, found: Expression, scope: Scope, table: dict[str, Variables], what: str) -> Words:
        head, rest = self._syntax.headed(found, f"a {what} and its arguments in brackets")
        if head not in table:
            raise self._syntax.unknown(f"a declared {what}", head, table, found)
        if len(rest) != len(table[head]):
            if comma := next((item for item in rest if isinstance(item, Word) and "," in item), None):
                raise self._syntax.expected(COMMA, comma)
            raise self._syntax.expected(f"{len(table[head])} argument(s) for {head}", found)
        return (str(head), *self._arguments(head, rest, scope, table))

    def _arguments(
        self, head: str, items: Sequence[Expression], scope: Scope, table: dict[str, Variables]
    ) -> Iterator[str]:
        hierarchy = self._vocabulary.hierarchy
        for position, item in enumerate(items):
            term, kind = self._term(item, scope)
            variable, wanted = table[head][position]
            if not hierarchy.is_a(kind, wanted):
                if item not in scope or not hierarchy.is_a(wanted, kind):
                    message = (
                        f"{variable} of {head} has type {wanted}, but is given type {kind}, which is let pass"
                    )
                    self._syntax.warn(message, item)
                # Planners do not check these types. Widening keeps our output well typed.
                wider = hierarchy.common_ancestor([kind, wanted])
                table[head] = (*table[head][:position], (variable, wider), *table[head][position + 1 :])
            yield term

    def _term(self, found: Expression, scope: Scope) -> tuple[str, str]:
        word = self._syntax.word(found, "an object or a variable")
        if word in scope:
            return scope[word]
        if word[0] == "?":
            declared = [(name, self._syntax) for name in scope if isinstance(name, Word)]
            slip = slip_behind(word, self._syntax, declared, self._vocabulary.types)
            raise slip or self._syntax.expected("a declared variable", word)
        if word not in self._vocabulary.objects:
            raise self._vocabulary.unknown(self._syntax, "a declared object", word, self._vocabulary.objects)
        return str(word), self._vocabulary.objects[word]

    def _inhabited(self, variables: Variables) -> bool:
        return all(self._members[kind] for _, kind in variables)
