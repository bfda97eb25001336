"""The tokens of a cell that names courses.

A name may itself hold "and", a comma or a bracket. So the longest known name is matched first, and only
what is left can be an operator, a set phrase, or prose.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from .names import CourseNames, Word, words_of
from .phrases import PHRASE
from .ranges import CourseRange, Shelves

_OPERATORS = {
    **dict.fromkeys((";", "\n", ":"), ";"),
    **dict.fromkeys(("or", "||", "|"), "or"),
    **dict.fromkeys(("and", "&", "&&", "+"), "and"),
    **dict.fromkeys("([{", "("),
    **dict.fromkeys(")]}", ")"),
    ",": ",",
    "/": "/",
}
_SUBJECT = re.compile(r"([^\d]+?)[\s-]*\d\w*")
_CODE = re.compile(r"([^\W\d_]{2,10})[ -]?(\d{1,5})[^\W\d_]{0,2}(?!\w|\.\d)")
_NUMBER = re.compile(
    r"\d+[^\W\d_]{0,2}(?= *(?:[,;:/)&|+]|\.(?!\d)|$|and\b|or\b))", re.IGNORECASE | re.MULTILINE
)
_STOP = re.compile(r"\.(?:\s*$|\s+(?=[^a-z]))")
_ITEM_NUMBER = re.compile(r"(?<![^\s:;])\(?[1-9a-d]\)(?= )")


class Token(NamedTuple):
    kind: str  # an operator, a kind of phrase, "." between sentences, "course", "range", "unknown" or "prose"
    start: int
    end: int
    keys: tuple[str, ...] = ()  # the courses that go by this name, or that lie in the range
    span: CourseRange | None = None
    subject: str = ""  # of the course before, for a bare number
    rivals: tuple[str, ...] = ()  # the courses that have that number for their ID


@dataclass
class Lexer:
    names: CourseNames

    @cached_property
    def shelves(self) -> Shelves:
        return Shelves(self.names.courses.values())

    def tokens(self, text: str, phrases: bool = True) -> Iterator[Token]:
        words, place, subject = words_of(text), 0, ""
        is_numbered = text.count(")") > text.count("(")  # as in "1) A; 2) B"
        while place < len(words):
            if is_numbered and (item := _ITEM_NUMBER.match(text, words[place].start)):
                token = Token("filler", *item.span())
            else:
                token = self._longest(text, words, place, subject, phrases)
            if token.span:
                subject = token.span.subject
            elif token.kind in ("course", "unknown") and not token.subject:
                named = _SUBJECT.fullmatch(text, token.start, token.end)
                subject = named[1] if named else subject
            yield token
            while place < len(words) and words[place].start < token.end:
                place += 1

    def _longest(self, text: str, words: Sequence[Word], place: int, subject: str, phrases: bool) -> Token:
        word = words[place]
        found = [self._course(text, words, place, subject)]
        if phrases and (phrase := PHRASE.match(text, word.start)):
            found.append(Token(phrase.lastgroup or "", *phrase.span()))
        if word.text not in _OPERATORS and (ranged := self.shelves.range_at(text, word.start, subject)):
            span, end = ranged
            found.append(Token("range", word.start, end, (*self.shelves.within(span),), span))
        if tokens := [token for token in found if token]:
            return max(tokens, key=lambda token: token.end)
        if word.text in _OPERATORS or _STOP.match(text, word.start):
            return Token(_OPERATORS.get(word.text, "."), word.start, word.end)
        if (code := _CODE.match(text, word.start)) and (
            code[1].isupper() or self.shelves.has_subject(code[1]) or (code[1].istitle() and code[2][2:])
        ):
            return Token("unknown", *code.span())
        begins = not place or words[place - 1].text in _OPERATORS
        if begins and (number := _NUMBER.match(text, word.start)):
            return Token("unknown", *number.span(), subject=subject)
        return Token("prose", word.start, word.end)

    def _course(self, text: str, words: Sequence[Word], place: int, subject: str) -> Token | None:
        keys, after = self.names.longest_at(text, words, place)
        start = words[place].start
        if subject and words[place].text.isdigit():  # MATH 101 or 102
            short, end = self.names.longest_at(text, words, place, f"{subject} ")
            if short and end >= after:
                rivals = (*keys,) if keys != short else ()
                return Token("course", start, words[end - 1].end, (*short,), None, subject, rivals)
            if keys and after == place + 1:
                return Token("course", start, words[place].end, (*keys,), None, subject, (*keys,))
        return Token("course", start, words[after - 1].end, (*keys,)) if keys else None


def merged_prose(tokens: Sequence[Token], kinds: tuple[str, ...] = ("prose",)) -> list[Token]:
    """With one token of prose for each run of these kinds."""
    merged: list[Token] = []
    for token in tokens:
        if token.kind not in kinds:
            merged.append(token)
        elif merged and merged[-1].kind == "prose":
            merged[-1] = merged[-1]._replace(end=token.end)
        else:
            merged.append(Token("prose", token.start, token.end))
    return merged
