"""Finds courses in what people type: by ID, by name, or by prefix and number."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..model import Course

_WORD = re.compile(r"[^\W\d_]+|\d+|\|\||&&|\n|\S")
_GLUE = frozenset("-_.–")  # MATH-101 is MATH 101


class Word(NamedTuple):
    text: str  # in lower case
    start: int
    end: int


def plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()


def words_of(text: str) -> list[Word]:
    return [Word(plain(found[0]), *found.span()) for found in _WORD.finditer(text)]


class CourseNames:
    """Case, spacing and hyphens may differ. An ID comes before a name, and a name before a code."""

    def __init__(self, courses: Iterable[Course], by_id: bool = True) -> None:
        self.courses = {course.key: course for course in courses}
        self._keys: dict[str, list[str]] = {}
        self._exact: dict[str, list[str]] = {}
        self._longest = 1
        rows = [
            (course.key if by_id else "", course.name, f"{course.prefix} {course.number}", course.title)
            for course in self.courses.values()
        ]
        for spellings in zip(*rows, strict=True):
            loose, exact = defaultdict(list), defaultdict(list)
            for key, spelling in zip(self.courses, spellings, strict=True):
                words = words_of(spelling)
                self._longest = max(self._longest, len(words))
                loose[_folded(words)].append(key)
                exact[spelling].append(key)
            self._keys, self._exact = loose | self._keys, exact | self._exact

    def called(self, text: str) -> list[str]:
        """The keys of the courses that go by this name."""
        if not (words := words_of(text)):
            return []
        return self._exact.get(text) or self._keys.get(_folded(words), [])

    def longest_at(
        self, text: str, words: Sequence[Word], first: int, prefix: str = ""
    ) -> tuple[list[str], int]:
        """The courses with the longest name that starts at this word, and the place of the next word."""
        for after in range(min(len(words), first + self._longest + 2), first, -1):
            end = words[after - 1].end
            if text[end - 1].isalnum() and text[end : end + 1].isalnum():
                continue  # MATH 101 is not the start of MATH 101L
            name = text[words[first].start : end]
            if keys := self._exact.get(prefix + name) or self._keys.get(_folded(words[first:after], prefix)):
                return keys, after
        return [], first

    def spellings(self) -> list[str]:
        """What to suggest in place of an unknown name."""
        return [spelling for spelling in self._exact if spelling.strip()]


def _folded(words: Sequence[Word], prefix: str = "") -> str:
    texts = [word.text for word in (*words_of(prefix), *words)] if prefix else [word.text for word in words]
    inner = range(1, len(texts) - 1)
    return " ".join(text for place, text in enumerate(texts) if not (text in _GLUE and place in inner))
