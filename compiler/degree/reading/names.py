"""Finds courses in what people type: by ID, by name, or by prefix and number."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cache, cached_property
from typing import NamedTuple

from ...errors import InputError, expected_one_of, shown
from ...files.name_table import NameTable
from ..model import Course
from ..words import listing

_WORD = re.compile(r"[^\W\d_]+|\d+|\|\||&&|\n|\S")
_GLUE = frozenset("-_.–")  # MATH-101 is MATH 101


class Word(NamedTuple):
    text: str  # in lower case
    start: int
    end: int


def plain(text: str) -> str:
    return text.lower() if text.isascii() else unicodedata.normalize("NFKC", text).casefold()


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
        super().__init__(spellings, cache(lambda text: _folded(words_of(text))))
        self._longest: dict[str, int] = {}  # the most words of a name, by its first word
        for words in filter(None, map(_WORD.findall, self.exact)):
            first = plain(words[0])
            self._longest[first] = max(len(words), self._longest.get(first, 0))

    @cached_property
    def are_codes(self) -> bool:
        """Whether nearly all courses go by a code such as MATH 101."""
        coded = sum(bool(re.match(r"\D{1,12}\d\d", course.title)) for course in self.courses.values())
        return coded >= 0.8 * len(self.courses)

    def only(self, name: str, keys: Sequence[str]) -> str:
        if len(keys) > 1:
            lines = listing(str(self.courses[key].line) for key in keys)
            raise InputError(f"expected one course called {shown(name)}, found one on each of lines {lines}")
        return keys[0]

    def unknown(self, name: str) -> str:
        """The message about a name that no course has."""
        return expected_one_of("a known course", name, () if name.isdigit() else self.spellings())

    def is_slip(self, name: str) -> bool:
        """Whether it is nearly the name of a course. Another number makes another course, not a slip."""
        numbers = re.findall(r"\d+|\b[IVX]+\b", name)
        alike = (plain(other) for other in self.exact if re.findall(r"\d+|\b[IVX]+\b", other) == numbers)
        return bool(difflib.get_close_matches(plain(name)[:100], list(alike), n=1, cutoff=0.85))

    def longest_at(
        self, text: str, words: Sequence[Word], first: int, prefix: str = ""
    ) -> tuple[list[str], int]:
        """The courses with the longest name that starts at this word, and the place of the next word."""
        if not (longest := self._longest.get(words_of(prefix)[0].text if prefix else words[first].text)):
            return [], first
        for after in range(min(len(words), first + longest + 2), first, -1):
            end = words[after - 1].end
            if text[end - 1].isalnum() and text[end : end + 1].isalnum():
                continue  # MATH 101 is not the start of MATH 101L
            name = text[words[first].start : end]
            if keys := self.exact.get(prefix + name) or self.loose.get(_folded(words[first:after], prefix)):
                return keys, after
        return [], first


def mentioned(names: Iterable[str], texts: Iterable[str]) -> set[str]:
    """The names that occur in some text, as whole words."""
    by_words: dict[tuple[str, ...], list[str]] = {}
    for name in names:
        by_words.setdefault((*re.findall(r"\w+", plain(name)),), []).append(name)
    lengths, found = {*map(len, by_words)} - {0}, set[tuple[str, ...]]()
    for text in {*texts} if lengths else ():
        words = (*re.findall(r"\w+", plain(text)),)
        found.update(
            filter(by_words.__contains__, (words[at : at + n] for n in lengths for at in range(len(words))))
        )
    return {name for words in found for name in by_words[words]}


def _folded(words: Sequence[Word], prefix: str = "") -> str:
    texts = [word.text for word in (*words_of(prefix), *words)] if prefix else [word.text for word in words]
    inner = range(1, len(texts) - 1)
    return " ".join(text for place, text in enumerate(texts) if not (text in _GLUE and place in inner))
