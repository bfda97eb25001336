from functools import cache
from pathlib import Path

import planc

ROOT = Path(__file__).parents[2]
INPUTS = ROOT / "tests/release/inputs"
WORKSHOP = INPUTS / "machines/workshop.rddl"
COURSES = INPUTS / "courses.csv"
COURIER = ROOT / "examples/ppddl/courier.pddl"
DEGREE = INPUTS / "curriculum.csv"


@cache
def solved(path, engine="auto"):
    return planc.solve(path, engine=engine)


def nothing(state, step):
    return {}
