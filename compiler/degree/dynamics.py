"""A degree's rules, term by term, for playing and judging any policy. Each term costs 1."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from ..core.policies.courses import PASSED, UNTRIED, CourseDynamics
from ..core.policies.dynamics import Branches, Flags, Floats, Ints, Rows
from ..errors import LimitError
from ..planners.status import Status
from .counting import Counting
from .model import Degree
from .requisites import is_met
from .rules import has_graduated, term_faults
from .task import Task


class DegreeDynamics(CourseDynamics):
    """A state's last word is the term's phase: the first term with the same rules and the same future."""

    objective, usual_steps, slowness = "cost", 10, 10

    def __init__(self, degree: Degree) -> None:
        super().__init__(degree.by_key)
        self.degree, self.name, self._task = degree, degree.name, Task.of(degree, prune=False)
        self.start = self.state((), 0)
        self._rates = np.array([course.pass_probability for course in degree.courses])
        self._needed = np.array([bool(c.required or c.pinned_term) for c in degree.courses], np.bool_)
        self._next_phase = np.array([self._task.phase(phase + 1) for phase in range(self._task.phases)])
        self._counting, self._graduates = Counting.of(degree), dict[bytes, bool]()

    def state(self, passed: Iterable[str], term: int) -> Rows:
        had = {*passed, *self.degree.passed}
        marks = self.packed([[PASSED * (key in had) for key in self.names]])
        return np.column_stack([marks, [self._task.phase(term)]])

    def passed(self, states: Rows) -> Flags:
        return np.asarray(self.marks(states) == PASSED)

    def at_goal(self, states: Rows) -> Flags:
        """The search for a way to count the courses is left for those who may have graduated."""
        passed, counting = self.passed(states), self._counting
        done = np.asarray(passed[:, self._needed].all(axis=1))
        met = counting.may_be_met(lambda key: passed[:, self.number[key]])
        for tally, is_met_so in zip(counting.tallies, met, strict=True):
            done &= is_met_so if tally.parent is None else True
        for place in () if counting.is_plain else np.flatnonzero(done):
            if (key := passed[place].tobytes()) not in self._graduates:
                self._graduates[key] = has_graduated(self.degree, self.listed(passed[[place]])[0])
            done[place] = self._graduates[key]
        return done

    def ended(self, states: Rows) -> Flags:
        return self.at_goal(states)

    def step(self, states: Rows, actions: Rows, branches: Branches) -> tuple[Floats, Rows]:
        taken = self.marks(actions) == 1
        courses = np.flatnonzero(taken.any(axis=0))
        parents, after = self.graded(
            self.marks(states), taken, courses, self._rates[courses], UNTRIED, branches
        )
        return np.ones(len(after)), np.column_stack([after, self._next_phase[states[parents, -1]]])

    def legal(self, states: Rows, actions: Rows) -> Flags:
        _, firsts, kinds = np.unique(np.hstack([states, actions]), True, True, axis=0)
        return np.array([not faults for faults in self._faults(states[firsts], actions[firsts])])[
            kinds.ravel()
        ]

    def why_illegal(self, state: Rows, action: Rows) -> str:
        return next(self._faults(state, action))[0]

    def _faults(self, states: Rows, actions: Rows) -> Iterator[list[str]]:
        situations = self.listed(self.passed(states)), states[:, -1].tolist(), self.named_actions(actions)
        return (term_faults(self.degree, *each) for each in zip(*situations, strict=True))

    def worth_trying(self, state: Rows) -> list[int]:
        degree, passed, term = self.degree, {*self.listed(self.passed(state))[0]}, int(state[0, -1])
        return [
            place
            for place, course in enumerate(degree.courses)
            if course.key not in passed
            and degree.offers(course, term)
            and is_met(course.prerequisites, passed)
        ]

    def actions(self, states: Rows, most: int) -> tuple[Ints, Rows]:
        lists, count = [], 0
        for state in states[:, None]:
            choices: list[tuple[tuple[int, ...], float]] = [((), self.degree.cap(int(state[0, -1])) + 1e-6)]
            for course in self.worth_trying(state):
                credits = self.degree.courses[course].credits
                choices += [
                    ((*chosen, course), room - credits) for chosen, room in choices if credits <= room
                ]
                if count + len(choices) > most:
                    raise LimitError(f"there are more than {most:,} legal actions", Status.MEMOUT)
            rows = self.rows_of([chosen for chosen, _ in choices])
            lists.append(rows[self.legal(state.repeat(len(rows), axis=0), rows)])
            count += len(rows)
        return np.repeat(np.arange(len(states)), list(map(len, lists))), np.concatenate(lists)

    def named_states(self, states: Rows) -> list[dict[str, Any]]:
        both = zip(self.listed(self.passed(states)), states[:, -1].tolist(), strict=True)
        return [{"passed": passed, "phase": phase} for passed, phase in both]

    def state_text(self, state: Mapping[str, Any]) -> str:
        degree, phase = self.degree, state["phase"]
        when = f"; a term like term {degree.number(phase)}, {degree.term_name(phase)}" * (
            self._task.phases > 1
        )
        return f"passed: {self.labels(state['passed'])}{when}"

    def labels(self, names: list[str]) -> str:
        return ", ".join(self.degree.labels[key] for key in names) or "nothing"
