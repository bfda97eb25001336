"""Random curricula, in levels like those of the competition."""

import math
import random
from dataclasses import replace

from ..planners.numbers import whole_number
from .model import MAX_COURSES, MAX_HORIZON, Course, Curriculum
from .rddl_writer import instance_text

_ATTEMPTS_A_COURSE = 2  # the default horizon allows this many for each relevant course


def generate_curriculum(
    courses: int,
    required: int | None = None,
    levels: int = 6,
    max_prerequisites: int = 3,
    per_semester: int = 2,
    horizon: int | None = None,
    seed: int = 0,
) -> str:
    """An RDDL instance of the 2018 domain. A course's prerequisites come from the two levels below it."""
    required = max(1, courses // 10) if required is None else required
    whole_number(courses, "a number of courses", 1, MAX_COURSES)
    whole_number(required, "a number of required courses", 0, courses)
    whole_number(levels, "a number of levels", 1, MAX_COURSES)
    whole_number(max_prerequisites, "a number of prerequisites a course", 0, 20)
    rng = random.Random(seed)
    names = [f"c{number:04}" for number in range(courses)]
    width = math.ceil(courses / levels)
    must_pass = set(rng.sample(names, required))
    drawn = []
    for number, name in enumerate(names):
        level_start = number - number % width
        below = range(max(0, level_start - 2 * width), level_start)
        count = min(len(below), rng.randint(min(1, max_prerequisites), max_prerequisites))
        prerequisites = tuple(names[other] for other in sorted(rng.sample(below, count)))
        prior = rng.uniform(0.1, 0.3) if prerequisites else rng.uniform(0.6, 0.9)
        drawn.append(Course(name, prerequisites, name in must_pass, round(prior, 2)))
    curriculum = Curriculum(tuple(drawn), per_semester, name=f"generated-{courses}-seed-{seed}", edition=2018)
    if horizon is None:
        semesters = _ATTEMPTS_A_COURSE * len(curriculum.pruned.courses) // per_semester
        horizon = min(MAX_HORIZON, 20 + semesters)
    return instance_text(replace(curriculum, horizon=horizon))
