"""Requisites as people write them: "(MATH 101 or 102) AND Physics; A/B".

The courses' names are the tokens, and a name may itself hold "and", a comma or a bracket. So the longest
known name is matched first, and only what is left can be an operator.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ...errors import InputError, expected_one_of, shown
from ..requisites import NOTHING, Requisite, all_of, any_of, in_words
from ..words import listing
from .names import CourseNames, words_of

MAX_DEPTH = 20

_OPERATORS = {
    **dict.fromkeys((";", "\n", ":"), ";"),
    **dict.fromkeys(("or", "||", "|"), "or"),
    **dict.fromkeys(("and", "&", "&&", "+"), "and"),
    **dict.fromkeys("([{", "("),
    **dict.fromkeys(")]}", ")"),
    ",": ",",
    "/": "/",
}
_NO_COURSE = re.compile(r"[-–—.]*|none\.?|n/?a|no|nil|null|nan|0|\[\]|no pre-?requisites?", re.IGNORECASE)
_GRADE = r"[A-D][-+]?(?![a-z\d])"
_REMARK = re.compile(
    rf"\(?(?:with )?(?:an? )?(?:(?:min(?:imum|\.)? )?grade(?: of)?:? {_GRADE}(?: or (?:better|higher|above))?"
    rf"|{_GRADE} or (?:better|higher|above))(?: in\b)?\)?",
    re.IGNORECASE,
)
_ONE_OF = re.compile(r"(?:either|(?:any |at least )?one of(?: the following)?|any of)\b:?", re.IGNORECASE)
_PREFIX = re.compile(r"([^\d]+?)[\s-]*\d\w*")


class _Token(NamedTuple):
    kind: str  # an operator, "one of", "course" or "unknown"
    text: str = ""


@dataclass
class RequisiteReader:
    names: CourseNames
    ignore_unknown: bool = False
    doubts: list[tuple[str, str]] = field(default_factory=list)  # kind and message, of the last cell
    unknown: dict[str, None] = field(default_factory=dict)  # what was ignored, in all cells

    def read(self, text: str) -> Requisite:
        """Raises InputError, without a place."""
        self.doubts = []
        if not self.names.called(text) and _NO_COURSE.fullmatch(text):
            return NOTHING
        parser = _Parser(list(self._tokens(re.sub(r"(?i)\band/or\b", "or", text))), text)
        requisite = parser.whole()
        if parser.ambiguous:
            reading = in_words(requisite, lambda key: self.names.courses[key].title)
            self.doubts.append(
                (
                    "ambiguous",
                    f"{shown(text)} can be read in two ways, and was read as {reading}: add brackets",
                )
            )
        return requisite

    def listed(self, text: str, pick: Callable[[str, list[str]], str]) -> list[str]:
        """A plain list of courses. `pick` chooses among those that share a name."""
        tokens = list(self._tokens(text, pick))
        if any(token.kind in ("or", "one of") for token in tokens):
            raise InputError(f"expected a list of courses, found a choice: {shown(text)}")
        return [token.text for token in tokens if token.kind == "course"]

    def _tokens(self, text: str, pick: Callable[[str, list[str]], str] | None = None) -> Iterator[_Token]:
        words, place, prefix = words_of(text), 0, ""
        while place < len(words):
            word = words[place]
            keys, after = self.names.longest_at(text, words, place)
            if not keys and prefix and word.text.isdigit():  # MATH 101 or 102
                keys, after = self.names.longest_at(text, words, place, prefix)
            phrase = _REMARK.match(text, word.start) or _ONE_OF.match(text, word.start)
            if phrase and (not keys or phrase.end() > words[after - 1].end):
                if phrase.re is _ONE_OF:
                    yield _Token("one of")
                else:
                    self.doubts.append(("grade", f"took {shown(phrase[0].strip('()'))} to mean a pass"))
                after = sum(other.start < phrase.end() for other in words)
            elif keys:
                name = text[word.start : words[after - 1].end]
                yield _Token("course", (pick or self._only)(name, keys))
                prefix = f"{found[1]} " if (found := _PREFIX.fullmatch(name)) else prefix
            elif word.text in _OPERATORS or (word.text == "." and place == len(words) - 1):
                yield _Token(_OPERATORS.get(word.text, ";"))
                after = place + 1
            else:
                after = place + 1
                while after < len(words) and words[after].text not in _OPERATORS:
                    after += 1
                before = place
                while before and words[before - 1].text not in _OPERATORS:
                    before -= 1
                yield self._unknown(text[words[before].start : words[after - 1].end], hint=pick is None)
            place = after

    def _only(self, name: str, keys: list[str]) -> str:
        if len(keys) > 1:
            lines = listing(str(self.names.courses[key].line) for key in keys)
            raise InputError(f"expected one course called {shown(name)}, found one on each of lines {lines}")
        return keys[0]

    def _unknown(self, name: str, hint: bool) -> _Token:
        if not self.ignore_unknown:
            known = self.names.spellings()
            message = expected_one_of("a known course", name, () if name.isdigit() else known)
            raise InputError(message + ": add its row, or use --ignore-unknown" * hint)
        self.unknown[name] = None
        return _Token("unknown")


class _Parser:
    """From the loosest to the tightest: semicolon, comma, "or", "and", slash.

    None stands for a part that is empty or unknown, which is left out.
    """

    def __init__(self, tokens: list[_Token], text: str) -> None:
        self._tokens, self._text = [_Token("end"), *reversed(tokens)], text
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
        parts, joints = [self._list()], set()
        while self._take(";"):
            joints.add(self._joint())
            parts.append(self._list())
        self._levels.pop()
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
        while self._operator("and") or self._next in ("course", "unknown", "(", "one of"):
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
        if self._next not in ("course", "unknown", "(", "one of"):
            raise self._error(f'a course after "{kind}"')
        self._levels[-1].add(kind)
        return True

    def _item(self) -> Requisite | None:
        if self._next == "course":
            return self._tokens.pop().text
        if self._next == "one of":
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
        """The list in "one of A, B or C" and in "one of (A, B)", up to the next "and"."""
        while self._take("one of"):
            pass
        if [token.kind for token in self._tokens[-3:]] == [",", "course", "("]:
            self._tokens.insert(-1, _Token("one of"))
            return self._item()
        parts = [self._slashed()]
        while self._next in (",", "or") and self._tokens[-2].kind != "and":
            self._tokens.pop()
            self._take("or")
            parts.append(self._slashed())
        return _joined(parts, any_of)


def _joined(parts: list[Requisite | None], join: Callable[[list[Requisite]], Requisite]) -> Requisite | None:
    known = [part for part in parts if part is not None]
    return join(known) if known else None
