"""What a domain and a problem declare: types, objects, predicates and functions."""

from collections.abc import Sequence

from .formulas import Literal, Variables
from .sexpressions import Expression, Group, Word
from .syntax import Syntax
from .task import ROOT_TYPE, ancestors

TOTAL_COST = "total-cost"
MAX_TYPE_DEPTH = 100
_CONNECTIVES = ("and", "or", "not", "imply", "exists", "forall", "when", "increase", "=")


class Vocabulary:
    def __init__(self) -> None:
        self.types: dict[str, str] = {}
        self.objects: dict[str, str] = {}
        self.predicates: dict[str, Variables] = {}
        self.functions: dict[str, Variables] = {}
        self.either_facts: list[Literal] = []

    def declare_types(self, syntax: Syntax, items: Sequence[Expression]) -> None:
        for item, parent_word in syntax.typed_list(items):
            kind = syntax.name(item, "a type")
            if isinstance(parent_word, Group):
                raise syntax.unsupported("types with several parents", parent_word)
            parent = syntax.name(parent_word, "a type") if parent_word else ROOT_TYPE
            if parent == ROOT_TYPE:
                if kind != ROOT_TYPE:
                    self.types.setdefault(kind, ROOT_TYPE)
                continue
            self.types.setdefault(parent, ROOT_TYPE)
            if self.types.get(kind, ROOT_TYPE) not in (ROOT_TYPE, parent):
                raise syntax.unsupported("types with several parents", item)
            chain = ancestors(self.types, parent)
            if kind in chain or len(chain) > MAX_TYPE_DEPTH:
                raise syntax.expected(f"types in a tree at most {MAX_TYPE_DEPTH} deep, without a cycle", item)
            self.types[kind] = parent

    def declare_objects(self, syntax: Syntax, items: Sequence[Expression]) -> None:
        """A problem may repeat the domain's constants."""
        seen = set()
        for item, kind_word in syntax.typed_list(items):
            name = syntax.name(item, "an object")
            if isinstance(kind_word, Group):
                raise syntax.unsupported("objects of several types", kind_word)
            kind = self._type(syntax, kind_word)
            if name in seen or self.objects.setdefault(name, kind) != kind:
                raise syntax.expected("a new object (PDDL ignores case)", item)
            seen.add(name)

    def declare_predicates(self, syntax: Syntax, items: Sequence[Expression]) -> None:
        for item in items:
            self._declare(syntax, item, self.predicates, "predicate")

    def declare_functions(self, syntax: Syntax, items: Sequence[Expression]) -> None:
        for item, kind in syntax.typed_list(items):
            if kind not in (None, "number"):
                raise syntax.unsupported("object fluents", item)
            self._declare(syntax, item, self.functions, "function")
        self.functions.pop(TOTAL_COST, None)

    def variables(self, syntax: Syntax, items: Sequence[Expression]) -> list[tuple[Word, str, list[str]]]:
        """Each variable, its type, and its choices if that type stands for an (either ...)."""
        declared: list[tuple[Word, str, list[str]]] = []
        for item, kind in syntax.typed_list(items):
            variable = syntax.word(item, "a variable such as ?x")
            if variable[0] != "?" or variable == "?":
                raise syntax.expected("a variable such as ?x", item)
            if not isinstance(kind, Group):
                declared.append((variable, self._type(syntax, kind), []))
                continue
            if kind.head != "either" or len(kind) < 2:
                raise syntax.expected("a type or (either TYPE ...)", kind)
            choices = [self._type(syntax, syntax.word(choice, "a type")) for choice in kind[1:]]
            common = next(
                a for a in ancestors(self.types, choices[0]) if all(self.is_a(c, a) for c in choices)
            )
            declared.append((variable, common, choices))
        return declared

    def either_predicate(self, common: str, choices: list[str]) -> str:
        """A static predicate that holds of the objects of these types. No user's name has a space."""
        name = " ".join(["either", *choices])
        if name not in self.predicates:
            self.predicates[name] = (("?x", common),)
            self.either_facts += [
                Literal(name, (item,))
                for item, kind in self.objects.items()
                if any(self.is_a(kind, choice) for choice in choices)
            ]
        return name

    def is_a(self, kind: str, other: str) -> bool:
        return kind == other or other in ancestors(self.types, kind)

    def _type(self, syntax: Syntax, word: Word | None) -> str:
        if word is not None and word != ROOT_TYPE and word not in self.types:
            raise syntax.unknown("a declared type", word, [ROOT_TYPE, *self.types], word)
        return str(word or ROOT_TYPE)

    def _declare(self, syntax: Syntax, item: Expression, table: dict[str, Variables], what: str) -> None:
        head, rest = syntax.headed(item, f"a {what} such as (name ?x)")
        if head in table or head in _CONNECTIVES:
            raise syntax.expected(f"a new {what} (PDDL ignores case)", head)
        signature = tuple((str(variable), kind) for variable, kind, _ in self.variables(syntax, rest))
        table[syntax.name(head, f"a {what}")] = signature
