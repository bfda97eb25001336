"""Finds things, such as courses, by the names that people type."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence


def folded(name: str) -> str:
    return " ".join(name.casefold().split())


class NameTable:
    """Each key has one spelling of each kind, the strongest kind first. `fold` removes what may differ."""

    def __init__(self, spellings: Mapping[str, Sequence[str]], fold: Callable[[str], str] = folded) -> None:
        self._fold = fold
        self.exact: dict[str, list[str]] = {}
        self.loose: dict[str, list[str]] = {}
        for of_one_kind in zip(*spellings.values(), strict=True):
            loose, exact = defaultdict(list), defaultdict(list)
            for key, spelling in zip(spellings, of_one_kind, strict=True):
                loose[fold(spelling)].append(key)
                exact[spelling].append(key)
            self.loose, self.exact = loose | self.loose, exact | self.exact

    def called(self, text: str) -> list[str]:
        """The keys that go by this name."""
        return self.exact.get(text) or self.loose.get(self._fold(text), []) if text.strip() else []

    def spellings(self) -> list[str]:
        """What to suggest in place of an unknown name."""
        return [spelling for spelling in self.exact if spelling.strip()]
