"""Types as they are declared, and the tree of them that every planner can read.

A type with several parents keeps the first. A variable of any other parent then gets a wider type of the
tree, and a static predicate that admits just the right objects.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from .task import ROOT_TYPE, ancestors


class TypeHierarchy:
    def __init__(self) -> None:
        self.tree: dict[str, str] = {}  # each type's parent; the root is not listed
        self._children: dict[str, list[str]] = defaultdict(list)
        self._is_tree = True

    def add(self, kind: str, parent: str) -> None:
        for name in (kind,) if parent == ROOT_TYPE else (parent, kind):
            if name != ROOT_TYPE:
                self.tree.setdefault(name, ROOT_TYPE)
        if parent in (ROOT_TYPE, kind, self.tree.get(kind)):
            return
        self._children[parent].append(kind)
        if self.tree.get(kind) == ROOT_TYPE and kind not in ancestors(self.tree, parent):
            self.tree[kind] = parent
        else:
            self._is_tree = False

    def below(self, kinds: Iterable[str]) -> set[str]:
        """These types, and all that are declared under them."""
        found, pending = set(), list(kinds)
        while pending:
            if (kind := pending.pop()) not in found:
                found.add(kind)
                pending += self.tree if kind == ROOT_TYPE else self._children[kind]
        return found

    def covering(self, kinds: Sequence[str]) -> tuple[str, bool]:
        """The narrowest type of the tree with all objects of these types, and whether it has no others."""
        if len(kinds) == 1 and self._is_tree:
            return kinds[0], True
        wanted = self.below(kinds)
        common = self.common_ancestor(wanted)
        return common, common in kinds or (common in wanted and self.below([common]) <= wanted)

    def common_ancestor(self, kinds: Iterable[str]) -> str:
        first, *others = (ancestors(self.tree, kind) for kind in kinds)
        return next(kind for kind in first if all(kind in chain for chain in others))

    def is_a(self, kind: str, other: str) -> bool:
        """In the tree."""
        return kind == other or other in ancestors(self.tree, kind)
