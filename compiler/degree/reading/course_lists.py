"""A list of courses and ranges, as in "ART 101, ART 300-499 except ART 390"."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ...errors import InputError, shown
from .ranges import CourseRange
from .tokens import Lexer, Token, merged_prose

_EXCEPT = re.compile(r"except(?:ing| for)?|excluding|(?:but )?not|other than", re.IGNORECASE)
_JOINTS = {"and": "and", "or": "or", "/": "or"}


class Bundle(NamedTuple):
    """One item that is several courses: a lecture and its lab, or one of two."""

    text: str
    keys: tuple[str, ...]
    is_all: bool


@dataclass
class CourseList:
    keys: list[str] = field(default_factory=list)  # those in its ranges too
    bundles: list[Bundle] = field(default_factory=list)
    ranges: list[CourseRange] = field(default_factory=list)
    gaps: list[CourseRange] = field(default_factory=list)  # the ranges after "except"
    doubts: list[tuple[str, str]] = field(default_factory=list)  # kind and message

    def covers(self, span: CourseRange) -> bool:
        return any(own.covers(span) for own in self.ranges) and not any(map(span.overlaps, self.gaps))

    def open_ranges(self) -> list[CourseRange]:
        """The ranges that a course from outside the table could come from."""
        return [span for span in self.ranges if not any(gap.covers(span) for gap in self.gaps)]


def read_list(text: str, lexer: Lexer, needs_all: bool, ignore_unknown: bool) -> CourseList:
    """An "except" holds up to the next semicolon, for all that is before it. Raises InputError."""
    listed = CourseList()
    text = re.sub(r"[^\S\n]+", " ", text)
    for clause in _split(merged_prose(list(lexer.tokens(text, phrases=False))), (";", ".")):
        cut = next((at for at, token in enumerate(clause) if _is_except(text, token)), len(clause))
        wanted = [token for token in clause[:cut] if _is_known(text, token, lexer, ignore_unknown, listed)]
        _add(listed, text, wanted, needs_all)
        unwanted = clause[cut + 1 :]
        for token in unwanted:
            if token.kind == "prose":
                _is_known(text, token, lexer, ignore_unknown, listed)
        left_out = {key for token in unwanted for key in token.keys}
        listed.keys = [key for key in dict.fromkeys(listed.keys) if key not in left_out]
        listed.gaps += [token.span for token in unwanted if token.span]
    return listed


def _is_except(text: str, token: Token) -> bool:
    return token.kind == "prose" and bool(_EXCEPT.fullmatch(text, token.start, token.end))


def _is_known(text: str, token: Token, lexer: Lexer, ignore_unknown: bool, listed: CourseList) -> bool:
    said = text[token.start : token.end]
    if token.span and token.span.low > token.span.high:
        raise InputError(f"expected a range from its lowest number to its highest, found {shown(said)}")
    if token.rivals:
        title = lexer.names.courses[token.keys[0]].title
        listed.doubts.append(("number", f"took {shown(said)} in {shown(text)} for {title}"))
    if token.kind not in ("unknown", "prose"):
        return True
    name = f"{token.subject} {said}".strip()
    if not ignore_unknown:
        raise InputError(f"{lexer.names.unknown(name)}: add its row to the courses, or use --ignore-unknown")
    listed.doubts.append(("unknown", f"ignored {shown(name)}, which names no course"))
    return False


def _add(listed: CourseList, text: str, tokens: Sequence[Token], needs_all: bool) -> None:
    items = list(_split(tokens, (",",)))
    if needs_all and any(item[0].kind == "or" for item in items[1:]):
        raise InputError(f"expected a number under need for a choice, found all of {shown(text)}")
    joined = [item for item in items if any(token.kind in _JOINTS for token in item)]
    for item in items:
        members = [token for token in item if token.kind in ("course", "range")]
        inner = [token for token in item if members and members[0].start < token.start < members[-1].start]
        joints = {_JOINTS[token.kind] for token in inner if token.kind in _JOINTS}
        keys = [key for token in members for key in token.keys]
        spans = [token.span for token in members if token.span]
        # The "and" of "A, B and C" only ends a list.
        ends_list = joined == [item] == items[-1:] and not {"(", "/"} & {token.kind for token in item}
        if len(joints) > 1:
            raise InputError(f'expected rows under part_of to tell "and" from "or", found {shown(text)}')
        if needs_all and joints == {"or"} and spans:
            raise InputError(f"expected a number under need for a choice, found all of {shown(text)}")
        is_bundle = joints == {"or"} if needs_all else bool(joints) and not ends_list and not spans
        if is_bundle:
            said = text[members[0].start : members[-1].end]
            listed.bundles.append(Bundle(said, (*dict.fromkeys(keys),), joints == {"and"}))
        else:
            listed.keys += keys
            listed.ranges += spans
            if joints == {"and"} and not needs_all:
                listed.doubts.append(("and", f'took the "and" in {shown(text)} for a comma: bracket a pair'))


def _split(tokens: Sequence[Token], marks: tuple[str, ...]) -> Iterator[list[Token]]:
    part: list[Token] = []
    for token in tokens:
        if token.kind in marks:
            yield from [part] * bool(part)
            part = []
        else:
            part.append(token)
    yield from [part] * bool(part)
