"""The shapes that PDDL files are made of, and the features that are refused by name."""

import re
from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from functools import cached_property

from ..errors import InputError, expected_one_of
from ..files.source import Source
from .sexpressions import Expression, Group, Word, quoted, read_expressions

_UNSUPPORTED = {
    "numeric fluents": "< <= > >= + - * / assign decrease scale-up scale-down",
    "durative actions": ":durative-action",
    "axioms in the syntax of PDDL 1.2, which (:derived ...) replaces,": ":axiom",
    "processes and events": ":process :event",
    "trajectory constraints": ":constraints",
    "preferences": "preference",
    "probabilistic effects": "probabilistic",
    "non-deterministic effects and unknown facts": "oneof unknown",
    "sensing actions": ":observe",
    "hierarchical tasks": ":task :method :htn",
}
_FEATURE_OF = {word: feature for feature, words in _UNSUPPORTED.items() for word in words.split()}
_NUMBER = re.compile(r"\+?(\d{1,30}\.?\d{0,30}|\.\d{1,30})(e[+-]?\d{1,2})?", re.ASCII)


class Syntax:
    """Checks the expressions of one file, and words the complaints."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.warnings: dict[str, int | None] = {}  # each with its first line; held back, in case of an error

    @cached_property
    def _expressions(self) -> Group:
        return read_expressions(self.source)

    def warn(self, message: str, place: Expression | None = None) -> None:
        self.warnings.setdefault(message, None if place is None else place.line)

    def expected(self, what: str, found: Expression) -> InputError:
        return self.source.error(f"expected {what}, found {quoted(found)}", found.line)

    def unsupported(self, feature: str, found: Expression) -> InputError:
        return self.source.error(f"{feature} are not supported: found {quoted(found)}", found.line)

    def unknown(self, what: str, found: Word, choices: Collection[str], within: Expression) -> InputError:
        if found in _FEATURE_OF:
            return self.unsupported(_FEATURE_OF[found], within)
        return self.source.error(expected_one_of(what, str(found), choices), found.line)

    def names_a_feature(self, word: Word) -> bool:
        return word in _FEATURE_OF

    def word(self, found: Expression, what: str) -> Word:
        if not isinstance(found, Word):
            raise self.expected(what, found)
        return found

    def name(self, found: Expression, what: str) -> str:
        if self.word(found, what)[0] in "?:" or not str(found).isprintable():
            raise self.expected(what, found)
        return str(found)

    def group(self, found: Expression, what: str, length: int | None = None) -> Group:
        if not isinstance(found, Group) or length not in (None, len(found)):
            raise self.expected(what, found)
        return found

    def headed(self, found: Expression, what: str) -> tuple[Word, list[Expression]]:
        """The first word in the brackets, and the rest."""
        if not isinstance(found, Group) or not found or not isinstance(found[0], Word):
            raise self.expected(what, found)
        return found[0], found[1:]

    def is_number(self, text: str) -> bool:
        return bool(_NUMBER.fullmatch(text))

    def number(self, found: Expression, what: str = "a cost of 0 or more") -> Fraction:
        if not isinstance(found, Word) or not self.is_number(found):
            raise self.expected(what, found)
        return Fraction(found)

    def definition(self, kind: str, keys: Collection[str]) -> tuple[str, dict[str, list[Group]]]:
        """The name in (define (KIND NAME) ...), and the sections under each key."""
        shape = f"(define ({kind} NAME) ...)"
        found = [e for e in self._expressions if not (isinstance(e, Group) and e.head == "in-package")]
        found = [e for e in found if _defined(e) in (kind, "")] or found  # a file may hold both kinds
        if not found:
            raise self.source.error(f"expected {shape}, found an empty file")
        head, rest = self.headed(found[0], shape)
        if head != "define" or not rest:
            raise self.expected(shape, found[0])
        if len(found) > 1:
            raise self.expected(
                f"one {kind} in the file" if _defined(found[1]) else "the end of the file", found[1]
            )
        title = self.group(rest[0], f"({kind} NAME)", 2)
        if title.head != kind:
            raise self.expected(f"({kind} NAME)", title)
        sections: dict[str, list[Group]] = {key: [] for key in keys}
        for section in rest[1:]:
            if isinstance(section, Word) and section.isdigit():  # a competition file has one
                self.warn(f"the stray number {quoted(section)} is ignored", section)
                continue
            key, _ = self.headed(section, "a section in brackets")
            if key not in sections:
                raise self.unknown("a section", key, keys, section)
            if sections[key] and key not in (":action", ":derived"):
                raise self.source.error(f"expected one {key} section, found a second", section.line)
            sections[key].append(self.group(section, "a section"))
        return self.name(title[1], f"the {kind}'s name"), sections

    def typed_list(self, items: Sequence[Expression]) -> Iterator[tuple[Expression, Expression | None]]:
        """Each item of `a b - t c`, with its type if it has one."""
        waiting: list[Expression] = []
        stream = iter(items)
        for item in stream:
            if not isinstance(item, Word) or item[0] != "-":
                waiting.append(item)
                continue
            kind = next(stream, None) if item == "-" else _without_dash(item)
            if kind is None:
                raise self.source.error("expected a type after '-', found none", item.line)
            yield from ((name, kind) for name in waiting)
            waiting = []
        yield from ((name, None) for name in waiting)


def _defined(expression: Expression) -> str:
    """Whether this defines a "domain" or a "problem", or else ""."""
    title = (
        expression[1]
        if isinstance(expression, Group) and expression.head == "define" and expression[1:]
        else ""
    )
    return title.head if isinstance(title, Group) and title.head in ("domain", "problem") else ""


def _without_dash(word: Word) -> Word:
    """Files often have `?x -block`."""
    kind = Word(word[1:])
    kind.line = word.line
    return kind
