"""What each relaxation of a split loses, on instances whose optimum can be proven.

Usage: python benchmarks/advising_losses.py
"""

from dataclasses import replace

import numpy as np
from measure import print_table

import planc
from planc.advising.bounds.course_split import Split
from planc.advising.bounds.split_bound import _tune
from planc.advising.mdp.process import Process
from planc.planners.runtime.effort import Effort

# The slots and first fees are those of the large instances.
CASES = (
    ("advising-2014/04", 2, 1),
    ("advising-2018/08", 2, 0),
    ("advising-2018/08", 3, 1),
    ("advising-2018/05", 5, 2),
)
PRICING_STEPS = 8


def losses(name: str, slots: int, fee: int) -> tuple[object, ...]:
    curriculum = planc.load(name)
    courses = tuple(replace(course, cost=fee, retake_cost=fee + 1) for course in curriculum.courses)
    curriculum = replace(curriculum, courses=courses, per_semester=slots, horizon=40)
    result, process = planc.solve(curriculum, engine="exact"), Process(curriculum)
    assert result.status == "optimal"
    planned = np.isin(process.names, [step["course"] for step in result.plan_courses])
    everything = np.ones_like(planned)
    splits = (
        Split(process, planned, everything, ~process.required),
        Split(process, planned, everything),
        Split(process, planned, planned),
    )
    bounds = [process.penalty * _tune(s, s.lattice(1e7), None, PRICING_STEPS, Effort()).bound for s in splits]
    steps = np.diff([-result.value, *bounds]) / result.value
    return name, slots, f"{fee}, {fee + 1}", f"{result.value:.2f}", *(f"{100 * step:.1f}" for step in steps)


if __name__ == "__main__":
    header = "Curriculum", "Slots", "Fees", "Optimum", "Seeing results %", "Flat fees %", "Outside courses %"
    print_table(header, (losses(*case) for case in CASES))
