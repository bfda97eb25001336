"""Finds courses in what people type: by ID, by name, or by prefix and number."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ...files.name_table import NameTable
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


class CourseNames(NameTable):
    """Case, spacing and hyphens may differ. An ID comes before a name, and a name before a code."""

    def __init__(self, courses: Iterable[Course], by_id: bool = True) -> None:
        self.courses = {course.key: course for course in courses}
        spellings = {
            key: (key if by_id else "", course.name, f"{course.prefix} {course.number}", course.title)
            for key, course in self.courses.items()
        }
        super().__init__(spellings, lambda text: _folded(words_of(text)))
        self._longest = max((len(_WORD.findall(spelling)) for spelling in self.exact), default=1)

    def longest_at(
        self, text: str, words: Sequence[Word], first: int, prefix: str = ""
    ) -> tuple[list[str], int]:
        """The courses with the longest name that starts at this word, and the place of the next word."""
        for after in range(min(len(words), first + self._longest + 2), first, -1):
            end = words[after - 1].end
            if text[end - 1].isalnum() and text[end : end + 1].isalnum():
                continue  # MATH 101 is not the start of MATH 101L
            name = text[words[first].start : end]
            if keys := self.exact.get(prefix + name) or self.loose.get(_folded(words[first:after], prefix)):
                return keys, after
        return [], first


def _folded(words: Sequence[Word], prefix: str = "") -> str:
    texts = [word.text for word in (*words_of(prefix), *words)] if prefix else [word.text for word in words]
    inner = range(1, len(texts) - 1)
    return " ".join(text for place, text in enumerate(texts) if not (text in _GLUE and place in inner))
