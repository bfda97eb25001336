"""Lists of course names, as people type them in a cell or an option."""

import re
from collections import defaultdict
from collections.abc import Iterable

from ..errors import InputError, expected_one_of, shown

# The strongest first, so that a name may hold a weaker one: "Logic, part 1; Algebra 1".
_SEPARATORS = (r"[\n;|]", ",", r"(?i)[+&]|\sand\s", r"\s")
_CHOICE = re.compile(r"(?i)(?:^|\s)or\s|/")
_NOTHING = ("", "-", "–", "—", "none", "n/a")


class CourseNames:
    def __init__(self, names: Iterable[str]) -> None:
        self._names = dict.fromkeys(names)
        self._alike: dict[str, list[str]] = defaultdict(list)
        for name in self._names:
            self._alike[_folded(name)].append(name)

    def listed_in(self, text: str, level: int = 0) -> list[str]:
        """Case and spacing may differ where only one course fits. Raises InputError for an unknown name."""
        if (name := " ".join(text.split())) in self._names:
            return [name]
        if len(alike := self._alike.get(_folded(name), [])) == 1:
            return alike
        if name.casefold() in _NOTHING:
            return []
        try:
            if level < len(_SEPARATORS):
                pieces = re.split(_SEPARATORS[level], text)
                return [found for piece in pieces for found in self.listed_in(piece, level + 1)]
        except InputError:
            if level < 2:  # deeper down, the piece that failed may be half a name
                raise
        sides = (_folded(side.strip("() ")) for side in _CHOICE.split(name))
        if (choice := _CHOICE.search(name)) and any(side in self._alike for side in sides):
            raise InputError(
                f"expected a list of known courses, found {shown(choice[0].strip())} in {shown(name)}: "
                "the competition's rules have no choice between courses, but `planc degree` reads one"
            )
        raise InputError(expected_one_of("a known course", name, self._names))


def _folded(name: str) -> str:
    return " ".join(name.casefold().split())
