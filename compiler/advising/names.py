"""Lists of course names, as people type them in a cell or an option."""

import re
from collections.abc import Iterable

from ..errors import InputError, expected_one_of, shown
from ..files.name_table import NameTable

# The strongest first, so that a name may hold a weaker one: "Logic, part 1; Algebra 1".
_SEPARATORS = (r"[\n;|]", ",", r"(?i)[+&]|\sand\s", r"\s")
_CHOICE = re.compile(r"(?i)(?:^|\s)or\s|/")
_NOTHING = ("", "-", "–", "—", "none", "n/a")


class CourseNames(NameTable):
    def __init__(self, names: Iterable[str]) -> None:
        super().__init__({name: [name] for name in names})

    def listed_in(self, text: str, level: int = 0) -> list[str]:
        """Case and spacing may differ where only one course fits. Raises InputError for an unknown name."""
        name = " ".join(text.split())
        if len(alike := self.called(name)) == 1:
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
        sides = (side.strip("() ") for side in _CHOICE.split(name))
        if (choice := _CHOICE.search(name)) and any(map(self.called, sides)):
            raise InputError(
                f"expected a list of known courses, found {shown(choice[0].strip())} in {shown(name)}: "
                "the competition's rules have no choice between courses, but `planc degree` reads one"
            )
        raise InputError(expected_one_of("a known course", name, self.spellings()))
