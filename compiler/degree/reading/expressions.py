"""Requisites as people write them: "(MATH 101 or 102) AND Physics; A/B", or a catalogue's sentences."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import combinations
from typing import NamedTuple

from ...errors import InputError, shown
from ..requisites import NOTHING, AnyOf, Requisite, all_of, any_of, conjuncts, in_words, named
from .phrases import COUNTS
from .prose import Sentence
from .tokens import Lexer, Token

MAX_DEPTH = 20
MOST_COMBINATIONS = 500
MOST_WORDS = 2000

_NO_COURSE = re.compile(r"[-–—.]*|none\.?|n/?a|no|nil|null|nan|0|\[\]|no pre-?requisites?\.?", re.IGNORECASE)
_BEGINNINGS = ("course", "unknown", "(", "choice")
_LONGEST_SEQUENCE = 10  # "CHEM 102-105" is all of a sequence, and "CHEM 300-399" one of a level


class Reading(NamedTuple):
    before: Requisite = NOTHING
    beside: Requisite = NOTHING  # what the words allow in the same term
    standings: tuple[str, ...] = ()
    not_checked: tuple[str, ...] = ()
    ways_round: tuple[str, ...] = ()


class _Item(NamedTuple):
    kind: str  # an operator, "choice", "course" or "unknown"
    requisite: Requisite = NOTHING
    how_many: int = 1


@dataclass
class RequisiteReader:
    lexer: Lexer
    ignore_unknown: bool = False
    doubts: list[tuple[str, str]] = field(default_factory=list)  # kind and message, of the last cell
    unknown: dict[str, None] = field(default_factory=dict)  # what was ignored, in all cells

    def read(self, text: str, own: str) -> Reading:
        """For the course with the key `own`. Raises InputError, without a place."""
        self.doubts = []
        if _NO_COURSE.fullmatch(text) and not self.lexer.names.called(text):
            return Reading()
        text = re.sub(r"[^\S\n]+", " ", re.sub(r"(?i)\band/or\b", "or", text))
        tokens = list(self.lexer.tokens(text))
        if sum(token.kind not in ("course", ",", ";", "or", "and") for token in tokens) > MOST_WORDS:
            raise InputError(f"expected at most {MOST_WORDS:,} words beside the courses, found more")
        for token in tokens:
            said = text[token.start : token.end]
            if token.kind == "grade":
                self.doubts.append(("grade", f"took {shown(said.strip('()'))} to mean a pass"))
            if token.rivals:
                self.doubts.append(
                    ("number", f"took {shown(said)} in {shown(text)} for {self._label(token.keys[0])}")
                )
        sentence = Sentence(text, tokens, own, self.lexer.names.are_codes)
        parser = _Parser([self._item(text, token) for token in sentence.tokens], text)
        requisite = parser.whole()
        if parser.ambiguous or sentence.is_ambiguous:
            reading = f"can be read in two ways, and was read as {in_words(requisite, self._label)}"
            self.doubts.append(("ambiguous", f"{shown(text)} {reading}: add brackets"))
        notes = ((*sentence.notes(ways_round),) for ways_round in (False, True))
        return Reading(*self._by_timing(requisite, sentence.beside), (*sentence.standings,), *notes)

    def _label(self, key: str) -> str:
        return self.lexer.names.courses[key].title

    def _by_timing(self, requisite: Requisite, beside: set[str]) -> tuple[Requisite, Requisite]:
        """An "or" of a prerequisite and a corequisite is a prerequisite, which is the cautious reading."""
        if not beside:
            return requisite, NOTHING
        earlier = [part for part in conjuncts(requisite) if not {*named(part)} <= beside or _repeats(part)]
        for part in earlier:
            if mixed := [key for key in named(part) if key in beside]:
                line = f"took {in_words(part, self._label)} for a prerequisite"
                self.doubts.append(("timing", f"{line}, though {self._label(mixed[0])} may share the term"))
        return all_of(earlier), all_of(part for part in conjuncts(requisite) if part not in earlier)

    def _item(self, text: str, token: Token) -> _Item:
        said = text[token.start : token.end]
        if token.kind == "course":
            return _Item("course", self.lexer.names.only(said, token.keys))
        if token.span:
            join = all_of if token.span.high - token.span.low < _LONGEST_SEQUENCE else any_of
            courses = join(token.keys)
            if join is all_of:
                self.doubts.append(("range", f"took {shown(said)} for {in_words(courses, self._label)}"))
            return _Item("course", courses)
        if token.kind == "unknown":
            name = f"{token.subject} {said}".strip()
            if not self.ignore_unknown:
                raise InputError(f"{self.lexer.names.unknown(name)}: add its row, or use --ignore-unknown")
            self.unknown[name] = None
        if token.kind == "choice":
            words = said.lower().split()
            counts = (count for count, word in enumerate(COUNTS, 1) if word in words or str(count) in words)
            return _Item("choice", how_many=next(counts, 1))
        return _Item(token.kind)


def _repeats(requisite: Requisite) -> bool:
    """As in "A, or concurrent enrolment in A and B", where A alone must come earlier."""
    ways = requisite.parts if isinstance(requisite, AnyOf) else ()
    return any(key in ways for way in ways if not isinstance(way, str) for key in named(way))


class _Parser:
    """From the loosest to the tightest: full stop, semicolon, comma, "or", "and", slash.

    None stands for a part that is empty or unknown, which is left out.
    """

    def __init__(self, tokens: list[_Item], text: str) -> None:
        self._tokens, self._text = [_Item("end"), *reversed(tokens)], text
        self._levels: list[set[str]] = []  # the operators met since the last ";", in each open bracket
        self.ambiguous = False

    def whole(self) -> Requisite:
        requisite = self._bracket()
        if self._next != "end":
            raise self._error("an opening bracket for each closing one")
        return NOTHING if requisite is None else requisite

    @property
    def _next(self) -> str:
        return self._tokens[-1].kind

    def _take(self, kind: str) -> bool:
        return self._next == kind and bool(self._tokens.pop())

    def _error(self, what: str) -> InputError:
        return InputError(f"expected {what}, found {shown(self._text)}")

    def _bracket(self) -> Requisite | None:
        self._levels.append(set())
        if len(self._levels) > MAX_DEPTH:
            raise self._error(f"brackets at most {MAX_DEPTH} deep")
        requisite = self._series(".", lambda: self._series(";", self._list))
        self._levels.pop()
        return requisite

    def _series(self, mark: str, part: Callable[[], Requisite | None]) -> Requisite | None:
        parts, joints = [part()], set()
        while self._take(mark):
            joints.add(self._joint())
            parts.append(part())
        self.ambiguous |= {"or", "and"} <= joints
        return _joined(parts, any_of if "or" in joints and "and" not in joints else all_of)

    def _joint(self) -> str:
        """The word after a comma or semicolon, as in "A, B, or C"."""
        return next((word for word in ("or", "and") if self._take(word)), "")

    def _list(self) -> Requisite | None:
        met = self._levels[-1] = set()
        parts, joints = [self._alternatives()], []
        while self._take(","):
            joints.append(self._joint())
            parts.append(self._alternatives())
        if "or" in joints and "and" in joints:
            raise self._error('brackets to tell "and" from "or"')
        # In "A, B or C" the commas may stand for either word. "And" is the cautious reading.
        self.ambiguous |= bool(joints) and not any(joints) and "or" in met
        return _joined(parts, any_of if "or" in joints else all_of)

    def _alternatives(self) -> Requisite | None:
        before = self._levels[-1] & {"or"}
        self._levels[-1].clear()
        parts = [self._conjunction()]
        while self._operator("or"):
            parts.append(self._conjunction())
        self.ambiguous |= {"or", "and"} <= self._levels[-1]
        self._levels[-1] |= before
        return _joined(parts, any_of)

    def _conjunction(self) -> Requisite | None:
        parts = [self._slashed()]
        while self._operator("and") or self._next in _BEGINNINGS:
            parts.append(self._slashed())
        return _joined(parts, all_of)

    def _slashed(self) -> Requisite | None:
        parts = [self._item()]
        while self._operator("/"):
            parts.append(self._item())
        return _joined(parts, any_of)

    def _operator(self, kind: str) -> bool:
        if not self._take(kind):
            return False
        if self._next not in _BEGINNINGS:
            raise self._error(f'a course after "{kind}"')
        self._levels[-1].add(kind)
        return True

    def _item(self) -> Requisite | None:
        if self._next == "course":
            return self._tokens.pop().requisite
        if self._next == "choice":
            return self._choice()
        if self._take("("):
            inner = self._bracket()
            if not self._take(")"):
                raise self._error("a closing bracket for each opening one")
            return inner
        if self._next in ("or", "and", "/"):
            raise self._error(f'a course before "{self._next}"')
        self._take("unknown")
        return None

    def _choice(self) -> Requisite | None:
        """The list in "one of A, B or C" and in "two of (A, B, C)", up to the next "and"."""
        while self._next == "choice":
            choice = self._tokens.pop()
        kinds = [token.kind for token in self._tokens[-3:]]
        if kinds[1:] == ["course", "("] and (kinds[0] == "," or choice.how_many > 1):
            self._tokens.insert(-1, choice)
            return self._item()
        parts = [self._slashed()]
        while self._goes_on(len(parts), choice.how_many):
            self._tokens.pop()
            self._joint()
            parts.append(self._slashed())
        known = [part for part in parts if part is not None]
        if choice.how_many > 1 and len(known) == 1:  # "two of ART 300-499"
            known = list(known[0].parts) if isinstance(known[0], AnyOf) else known
        if choice.how_many > 1 and math.comb(len(known), choice.how_many) > MOST_COMBINATIONS:
            raise self._error(f"a choice that can be made in at most {MOST_COMBINATIONS} ways")
        ways = combinations(known, min(choice.how_many, len(known)))
        return any_of(map(all_of, ways)) if known else None

    def _goes_on(self, listed: int, count: int) -> bool:
        """In "two of A, B and C", the "and" must belong to the list."""
        kinds = [token.kind for token in self._tokens[:-3:-1]]
        if "and" in kinds[: 1 + (kinds[0] == ",")]:
            return 1 < listed <= count
        return kinds[0] in (",", "or")


def _joined(parts: list[Requisite | None], join: Callable[[list[Requisite]], Requisite]) -> Requisite | None:
    known = [part for part in parts if part is not None]
    return join(known) if len(known) > 1 else next(iter(known), None)
