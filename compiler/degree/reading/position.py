"""Where a student stands: the courses that are passed."""

import warnings
from collections.abc import Iterable, Iterator
from dataclasses import replace

from ...errors import InputError, InputWarning, shown
from ..model import Course, Degree
from ..requisites import certain
from ..words import listing
from .names import CourseNames
from .remarks import sentence
from .tokens import Lexer, Token

Names = str | Iterable[str]  # typed as a list, or one name each

_PASSED, _GAPS = "Taken as passed: ", "still to take, though a later course is passed: "


def with_passed(degree: Degree, names: Names) -> Degree:
    """A course that the table lacks is added, since a student may bring it from another degree."""
    found = _Finder(degree, names, "--passed")
    courses = (
        *(replace(course, passed=True) if course.key in found.keys else course for course in degree.courses),
        *(Course(name, required=False, passed=True) for name in found.strangers),
    )
    if found.strangers:
        which = listing(map(shown, found.strangers), len(found.strangers))
        count = "count as {:g} credits each" if found.strangers[1:] else "counts as {:g} credits"
        if any(top.table for top in degree.requirements):
            count += ", but for no range or total, as the requirements were read before"
        found.say(f"the table lacks {which}, which {count.format(Course.credits)}")
    degree = replace(degree, courses=courses) if found.keys or found.strangers else degree
    if not (passed := [degree.labels[course.key] for course in degree.courses if course.passed]):
        return degree
    kept = (line for line in degree.assumptions if not line.startswith((_PASSED, sentence(_GAPS)[:-2])))
    lines = (f"{_PASSED}{listing(passed, len(passed))}.", *map(sentence, (*found.remarks, *_gaps(degree))))
    return replace(degree, assumptions=tuple(dict.fromkeys((*kept, *lines))))


def courses_named(degree: Degree, names: Names, option: str) -> set[str]:
    found = _Finder(degree, names, option)
    if found.strangers:
        raise InputError(f"in {option}, {found.lexer.names.unknown(found.strangers[0])}", degree.name)
    return found.keys


class _Finder:
    """A name that several like courses share, such as "Elective", stands for one more at each mention."""

    def __init__(self, degree: Degree, names: Names, option: str) -> None:
        self._degree, self._option = degree, option
        self.keys: set[str] = set()
        self.strangers: list[str] = []
        self.remarks: list[str] = []
        if texts := [names] if isinstance(names, str) else [*map(str, names)]:
            self.lexer = Lexer(CourseNames(degree.courses))
            self._needed = {key for course in degree.courses for key in course.requisites}
        try:
            for text in texts:
                for item in _items(self.lexer.tokens(text, phrases=False), text):
                    self._add(item, text)
        except InputError as error:
            raise InputError(f"in {option}, {error.message}", degree.name) from None

    def say(self, remark: str) -> None:
        self.remarks.append(line := f"in {self._option}, {remark}")
        warnings.warn(f"{self._degree.name}: {line}", InputWarning, stacklevel=2)

    def _add(self, item: list[Token], text: str) -> None:
        if any(token.kind != "course" for token in item):
            name = " ".join([item[0].subject, *text[item[0].start : item[-1].end].split()]).strip()
            if name.isdigit() or item[0].keys or item[0].span or self.lexer.names.is_slip(name):
                raise InputError(self.lexer.names.unknown(name))
            self.strangers += [name] * (name not in self.strangers)
            return
        for token in item:
            name = text[token.start : token.end]
            if token.rivals:
                rival = f"{self._degree.labels[token.rivals[0]]}, whose ID is {name}"
                if token.rivals == token.keys:
                    found = f"{shown(name)}, which may be {token.subject} {name} or {rival}"
                    raise InputError(f"expected a clear name, found {found}: write it in full")
                self.say(f"took {shown(name)} for {self._degree.labels[token.keys[0]]}, and not for {rival}")
            self.keys.add(self._pick(name, token.keys))

    def _pick(self, name: str, keys: tuple[str, ...]) -> str:
        by_key = self._degree.by_key
        courses = sorted(map(by_key.__getitem__, keys), key=lambda course: course.term or 0)
        if len(keys) > 1 and (len({*map(_essence, courses)}) > 1 or self._needed & {*keys}):
            if not all(course.term for course in courses):
                choices = listing(f"{key} ({by_key[key].title})" for key in keys)
                raise InputError(f"expected one course called {shown(name)}, found {choices}: give its ID")
            self.say(f"took {shown(name)} for the earliest courses of that name in the file's plan")
        return next((c.key for c in courses if c.key not in self.keys and not c.passed), keys[0])


def _items(tokens: Iterable[Token], text: str) -> Iterator[list[Token]]:
    """What stands between the commas. An "and" between unknown words is part of a name."""
    item: list[Token] = []
    for token in tokens:
        is_known = all(other.kind in ("course", "unknown") for other in item)
        if token.kind in ("or", "/") and is_known:
            raise InputError(f"expected a list of courses, found a choice: {shown(text)}")
        if token.kind in (",", ";", ".") or (is_known and token.kind in ("and", "(", ")")):
            yield from [item] * bool(item)
            item = []
        else:
            item.append(token)
    yield from [item] * bool(item)


def warn_of_gaps(degree: Degree) -> None:
    for line in _gaps(degree):
        warnings.warn(f"{degree.name}: {line}", InputWarning, stacklevel=2)


def _gaps(degree: Degree) -> Iterator[str]:
    """A student who lists Calculus II may have left out Calculus I by mistake."""
    gaps = {
        key: course.key
        for course in degree.courses
        if course.passed
        for key in certain(course.prerequisites)
        if key not in degree.passed and degree.by_key[key].required
    }
    if gaps:
        pairs = (f"{degree.labels[key]} (before {degree.labels[later]})" for key, later in gaps.items())
        yield _GAPS + listing(pairs, 4)


def _essence(course: Course) -> Course:
    return replace(course, key="", name="", term=None, passed=False)
