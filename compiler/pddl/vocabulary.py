"""What a domain and a problem declare: types, objects, predicates and functions."""

from collections.abc import Collection, Iterator, Sequence

from ..errors import InputError, expected_one_of
from .formulas import Literal, Variables
from .sexpressions import Expression, Group, Word
from .slips import COMMA, DASH, slip_behind
from .syntax import Syntax
from .task import ROOT_TYPE, ancestors
from .type_hierarchy import TypeHierarchy

TOTAL_COST = "total-cost"
MAX_TYPE_DEPTH = 100
_CONNECTIVES = ("and", "or", "not", "imply", "exists", "forall", "when", "increase", "=")


class Vocabulary:
    def __init__(self) -> None:
        self.hierarchy = TypeHierarchy()
        self.types = self.hierarchy.tree
        self.objects: dict[str, str] = {}
        self.predicates: dict[str, Variables] = {}
        self.functions: dict[str, Variables] = {}
        self.derived: set[str] = set()
        self.either_facts: list[Literal] = []
        self._declared_words: list[tuple[Word, Syntax]] = []  # of types and objects

    def declare_types(self, syntax: Syntax, items: Sequence[Expression]) -> None:
        for item, parent_word in self._declarations(syntax, items, "a type"):
            if item.endswith("-"):
                raise syntax.expected(DASH, item)
            parent = syntax.name(parent_word, "one parent type") if parent_word is not None else ROOT_TYPE
            known = parent in self.types and item in self.types and parent != item
            if known and parent in self.hierarchy.below([item]):
                syntax.warn(f"the types {item} and {parent} are under each other, so they are one type", item)
            self.hierarchy.add(str(item), parent)
            if len(ancestors(self.types, item)) > MAX_TYPE_DEPTH:
                raise syntax.expected(f"types nested at most {MAX_TYPE_DEPTH} deep", item)

    def declare_objects(self, syntax: Syntax, items: Sequence[Expression]) -> None:
        """A problem may repeat the domain's constants."""
        seen = set()
        for item, kind_word in self._declarations(syntax, items, "an object"):
            if isinstance(kind_word, Group):
                raise syntax.unsupported("objects of several types", kind_word)
            name, kind = str(item), self._type(syntax, kind_word)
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

    def variables(
        self, syntax: Syntax, items: Sequence[Expression], in_signature: bool = False
    ) -> Iterator[tuple[Word, str, list[str]]]:
        """Each variable, its type in the tree, and the types that were asked for if that one is wider."""
        self._check_punctuation(syntax, items)
        for item, kind in syntax.typed_list(items):
            variable = syntax.word(item, "a variable such as ?x")
            if variable[0] != "?" or variable == "?":
                raise syntax.expected("a variable such as ?x", item)
            if not isinstance(kind, Group):
                choices = [self._type(syntax, kind, in_signature)]
            elif kind.head != "either" or len(kind) < 2:
                raise syntax.expected("a type or (either TYPE ...)", kind)
            else:
                choices = [self._type(syntax, syntax.word(c, "a type"), in_signature) for c in kind[1:]]
            common, exact = self.hierarchy.covering(choices)
            yield variable, common, [] if exact else choices

    def either_predicate(self, common: str, choices: list[str]) -> str:
        """A static predicate that holds of the objects of these types. No user's name has a space."""
        name = " ".join(["either" if len(choices) > 1 else "type", *choices])
        if name not in self.predicates:
            self.predicates[name] = (("?x", common),)
            kinds = self.hierarchy.below(choices)
            self.either_facts += [
                Literal(name, (item,)) for item, kind in self.objects.items() if kind in kinds
            ]
        return name

    def unknown(self, syntax: Syntax, what: str, word: Word, choices: Collection[str]) -> InputError:
        slip = slip_behind(word, syntax, self._declared_words, self.types)
        return slip or syntax.unknown(what, word, choices, word)

    def _declarations(
        self, syntax: Syntax, items: Sequence[Expression], what: str
    ) -> Iterator[tuple[Word, Expression | None]]:
        self._check_punctuation(syntax, items)
        for item, kind in syntax.typed_list(items):
            syntax.name(item, what)
            self._declared_words.append((word := syntax.word(item, what), syntax))
            yield word, kind

    def _check_punctuation(self, syntax: Syntax, items: Sequence[Expression]) -> None:
        """In `a b- t` nothing has a type, and `a , b` has three names. No later line need show that."""
        for item, following in zip(items, [*items[1:], None], strict=False):
            if item == ",":
                raise syntax.expected(COMMA, item)
            glued = isinstance(item, Word) and item != "-" and item.endswith("-")
            if glued and isinstance(following, Word) and (following in self.types or following == ROOT_TYPE):
                raise syntax.expected(DASH, item)

    def _type(self, syntax: Syntax, word: Word | None, in_signature: bool = False) -> str:
        if word is None or word == ROOT_TYPE or word in self.types:
            return str(word or ROOT_TYPE)
        choices = [ROOT_TYPE, *self.types]
        if not in_signature:
            raise self.unknown(syntax, "a declared type", word, choices)
        syntax.warn(expected_one_of("a declared type", str(word), choices) + ", so any object fits", word)
        return ROOT_TYPE

    def _declare(self, syntax: Syntax, item: Expression, table: dict[str, Variables], what: str) -> None:
        head, rest = syntax.headed(item, f"a {what} such as (name ?x)")
        signature = tuple((str(variable), kind) for variable, kind, _ in self.variables(syntax, rest, True))
        if head in _CONNECTIVES:
            raise syntax.expected(f"a new {what} (PDDL ignores case)", head)
        if head in table and table[head] != signature:
            syntax.warn(f"the {what} {head} is declared twice, and the second declaration counts", head)
        table[syntax.name(head, f"a {what}")] = signature
