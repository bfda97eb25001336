"""What advising and degrees share: an action is a set of courses, each passed or failed."""

from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ...errors import InputError, expected_one_of, shown
from .dynamics import Branches, Dynamics, Flags, Floats, Ints, Rows

UNTRIED, FAILED, PASSED = range(3)
_BITS = 2  # for a course, in a state and in an action alike
_IN_A_WORD = 63 // _BITS
_MOST_NEIGHBOURS = 2000


class CourseDynamics(Dynamics):
    """A state begins with a mark for each course. In an action, a course that is taken has the mark 1."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = list(names)
        self.number = {name: place for place, name in enumerate(self.names)}
        self.width, self.size = max(1, -(-len(self.names) // _IN_A_WORD)), 4 + len(self.names)

    def packed(self, marks: Any) -> Rows:
        padded = np.zeros((len(marks), self.width * _IN_A_WORD), np.int64)
        padded[:, : len(self.names)] = marks
        return np.asarray(padded.reshape(-1, self.width, _IN_A_WORD) @ (1 << _BITS * np.arange(_IN_A_WORD)))

    def marks(self, rows: Rows) -> Ints:
        words, places = np.divmod(np.arange(len(self.names)), _IN_A_WORD)
        return np.asarray(rows[:, words] >> _BITS * places & 2**_BITS - 1)

    def graded(
        self, marks: Ints, taken: Flags, courses: Ints, chances: Floats, failure: int, branches: Branches
    ) -> tuple[Ints, Rows]:
        """Draws the grades. `chances` has a column for each of `courses`, which are all that anyone takes."""
        chances, (words, places) = chances * taken[:, courses], np.divmod(courses, _IN_A_WORD)
        bits = taken[:, courses, None] * np.array([failure, PASSED]) << _BITS * places[:, None]
        return branches.draw(
            self.packed(marks * ~taken), np.stack([1 - chances, chances], axis=2), bits, words
        )

    @abstractmethod
    def worth_trying(self, state: Rows) -> Iterable[int]:
        """The courses that a neighbour may add."""

    def neighbours(self, state: Rows, action: Rows) -> Rows:
        """With a course less, another in its place, or one more."""
        own = tuple(np.flatnonzero(self.marks(action)[0]).tolist())
        fewer = [own[:place] + own[place + 1 :] for place in range(min(len(own), 20))]
        others = [course for course in self.worth_trying(state) if course not in own]
        del others[_MOST_NEIGHBOURS // (len(fewer) + 1) :]
        return self.rows_of([(), *fewer, *((*kept, course) for course in others for kept in (own, *fewer))])

    def rows_of(self, choices: Sequence[Sequence[int]]) -> Rows:
        rows = np.zeros((len(choices), self.width), np.int64)
        owners = np.repeat(np.arange(len(choices)), list(map(len, choices)))
        words, places = np.divmod(np.array([c for chosen in choices for c in chosen], np.int64), _IN_A_WORD)
        np.bitwise_or.at(rows, (owners, words), 1 << _BITS * places)
        return rows

    def listed(self, flags: Flags) -> list[list[str]]:
        return [[name for name, flag in zip(self.names, row, strict=True) if flag] for row in flags.tolist()]

    def named_actions(self, actions: Rows) -> list[list[str]]:
        return self.listed(self.marks(actions) == 1)

    def action_row(self, action: Any) -> list[int]:
        if not isinstance(action, Iterable) or (isinstance(action, Mapping) and action):
            raise InputError(f"expected a list of courses, found {shown(action)}")
        row = [0] * self.width
        for name in [action] if isinstance(action, str) else action:
            if not isinstance(name, str) or name not in self.number:
                raise InputError(expected_one_of("a known course", str(name), self.names))
            word, place = divmod(self.number[name], _IN_A_WORD)
            row[word] |= 1 << _BITS * place
        return row

    def action_text(self, action: list[str]) -> str:
        return f"take {self.labels(action)}"

    def instead_text(self, own: list[str], other: list[str]) -> str:
        """Only the difference, if they have courses in common."""
        added, dropped = (
            [name for name in other if name not in own],
            [name for name in own if name not in other],
        )
        if len(added) == len(other):
            return self.action_text(other)
        if added and dropped:
            return f"{self.labels(added)} in place of {self.labels(dropped)}"
        return f"also {self.labels(added)}" if added else f"without {self.labels(dropped)}"

    def labels(self, names: list[str]) -> str:
        return ", ".join(names) or "nothing"
