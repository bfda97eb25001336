"""A policy that takes the courses whose attempt gains most, by a quick estimate of the cost to come."""

from typing import Any

import numpy as np

from ..mdp.process import Flags, Floats, Integers, Process
from .index_kernels import UNTIL_PASSED, Courses, Knobs, Sheet, choose_by_index
from .plan_policy import is_worth_going_on
from .policy import Policy


class IndexPolicy(Policy):
    """`waits` says how long each course's dependants wait for it, and `favour` scales its gain."""

    def __init__(self, process: Process, waits: Integers, favour: Floats, knobs: Knobs) -> None:
        super().__init__(process)
        self.waits, self.favour, self.knobs = waits, favour, knobs

    @classmethod
    def following(cls, process: Process, planned: Flags) -> "IndexPolicy":
        return cls(process, UNTIL_PASSED * (planned | process.required), np.ones(process.size), Knobs())

    def data(self) -> dict[str, Any]:
        own = {"waits": self.waits, "favour": self.favour, "knobs": self.knobs._asdict()}
        return {"kind": "index", "courses": self.process.names, **own}

    def choose(self, live: Flags, tried: Flags, left: int) -> Flags:
        process = self.process
        courses = Courses(
            process.starts.astype(np.uint32),
            process.sources.astype(np.uint32),
            process.required,
            process.best,
            process.step,
            process.first_fee,
            process.retake_fee,
            process.slots,
            process.penalty,
        )
        sheet = Sheet(*np.empty((2, process.size), dtype=np.uint32), *np.empty((7, process.size)))
        rows, tried_rows = np.ascontiguousarray(live.T), np.ascontiguousarray(tried.T)
        chosen, outlook = np.zeros(rows.shape, dtype=bool), np.empty((4, len(rows)))
        choose_by_index(
            courses, sheet, self.knobs, self.waits, self.favour, rows, tried_rows, chosen, outlook
        )
        chosen[~is_worth_going_on(process, left, *outlook)] = False
        return np.ascontiguousarray(chosen.T)
