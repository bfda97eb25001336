"""Ranges of courses as people write them: "ART 300-499", "ART 3xx", "ART 300+", "any ART" and "any"."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from ..model import Course
from .names import plain

_CODE = re.compile(r"([^\W\d][^\d]{0,24}?)[\s_-]*(\d{1,6})(?!\d)")
_NO_SUBJECT = (
    "any|an?|all|one|two|three|the|or|and|of|in|at|to|from|courses?|level|except|excluding|but|other"
)
_UPWARDS = r"(?:\s?\+(?!\s*(?!except|excl|but|or\b|and\b|course|level)[\w(])| (?:or|and) (?:above|higher|up))"
_NUMBERS = (
    r"(?P<low>\d{1,6})\s?(?:[-–—]|to|through)\s?(?:(?P=subject)\s?)?(?P<high>\d{1,6})"
    r"|(?P<digits>\d{1,3})(?P<blanks>[x*]{1,4})"
    r"|(?P<level>\d0{1,4})[ -]level"
    rf"|(?P<least>\d{{1,6}})(?={_UPWARDS})"
)


class CourseRange(NamedTuple):
    subject: str = ""  # none means any
    low: int = 0
    high: float = math.inf

    def covers(self, other: "CourseRange") -> bool:
        within = self.low <= other.low and other.high <= self.high
        return within and plain(self.subject) in ("", plain(other.subject))

    def overlaps(self, other: "CourseRange") -> bool:
        subjects = {plain(self.subject), plain(other.subject)} - {""}
        return len(subjects) < 2 and self.low <= other.high and other.low <= self.high

    @property
    def in_words(self) -> str:
        """As the name of a placeholder."""
        article = "an" if self.subject[:1].upper() in (*"AEIOU",) else "a"
        course = f"{article} {self.subject} course" if self.subject else "any course"
        if self.high < math.inf:
            return f"{course} from {self.low} to {self.high}"
        return f"{course} from {self.low} up" if self.low else course


class Shelves:
    """A table's courses by subject and number."""

    def __init__(self, courses: Iterable[Course]) -> None:
        self._all: list[tuple[int, str]] = []
        self._by_subject: dict[str, list[tuple[int, str]]] = defaultdict(list)
        for course in courses:
            code = _CODE.match(course.code or course.title)
            self._all.append((int(code[2]) if code else 0, course.key))
            if code:
                self._by_subject[plain(code[1])].append(self._all[-1])
        long = sorted((name for name in self._by_subject if not name.isalpha()), key=len, reverse=True)
        subject = (
            rf"(?!(?:{_NO_SUBJECT})\b)(?:{''.join(f'{re.escape(name)}|' for name in long[:200])}[^\W\d]+)"
        )
        self._pattern = re.compile(
            rf"(?P<any>(?:any|all)\b\s*)?(?:other )?(?:courses? (?:in |from |numbered )?)?"
            rf"(?:(?P<subject>{subject})(?![^\W\d])[\s-]?)?(?:courses? (?:numbered |from |at the )?)?"
            rf"(?:(?:{_NUMBERS})(?P<up>{_UPWARDS})?(?: (?P<late>{subject})(?= courses?\b))?)?"
            rf"(?: ?courses?(?: in (?P<last>{subject}))?)?(?!\w)",
            re.IGNORECASE,
        )

    def has_subject(self, subject: str) -> bool:
        return plain(subject) in self._by_subject

    def within(self, span: CourseRange) -> list[str]:
        shelf = self._by_subject.get(plain(span.subject), []) if span.subject else self._all
        return [key for number, key in shelf if span.low <= number <= span.high]

    def range_at(self, text: str, start: int, subject: str = "") -> tuple[CourseRange, int] | None:
        """With the place where it ends. `subject` is that of numbers that stand alone."""
        if not (found := self._pattern.match(text, start)):
            return None
        named = found["subject"] or found["late"] or found["last"]
        low, high = _numbers(found)
        said = found[0].rstrip()
        if not (found["any"] or (low, high) != (0, math.inf) or (named and "course" in said.lower())):
            return None
        subject = named or ("" if found["any"] or "course" in said.lower() else subject)
        return CourseRange(subject, low, math.inf if found["up"] else high), start + len(said)


def _numbers(found: re.Match[str]) -> tuple[int, float]:
    if found["low"]:
        return int(found["low"]), int(found["high"])
    if found["digits"]:
        size = 10 ** len(found["blanks"])
        return int(found["digits"]) * size, (int(found["digits"]) + 1) * size - 1
    if found["level"]:
        return int(found["level"]), int(found["level"]) + 10 ** (len(found["level"]) - 1) - 1
    return int(found["least"] or 0), math.inf
