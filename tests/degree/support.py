import random
import warnings
from functools import cache
from pathlib import Path

import planc
from planc.degree import Course, Degree, all_of, any_of

from .naive import Naive

FILES = Path(__file__).parent / "files"
EXAMPLE = Path(__file__).parents[2] / "examples" / "degree.csv"


def table(tmp_path, text, **keywords):
    path = tmp_path / "degree.csv"
    path.write_text(text, encoding="utf-8")
    return planc.load(path, rules="degree", **keywords)


def warnings_of(call):
    with warnings.catch_warnings(record=True, action="always") as caught:
        value = call()
    return value, [str(warning.message) for warning in caught]


@cache
def solved_example():
    degree = planc.load(EXAMPLE, rules="degree")
    return degree, planc.solve(degree, engine="milp")


def random_degree(seed, size=6):
    """With seasons, alternatives, groups and both kinds of corequisite. Some cannot be finished."""
    draw = random.Random(seed)
    keys = list("abcdefghij"[: draw.randint(size - 2, size)])
    system = draw.choice(["semester", "quarter"])
    seasons = ["Fall", "Spring", *["Winter"] * (system == "quarter")]
    has_seasons, rates = draw.random() < 0.5, draw.choice([[0.8], [0.5, 0.7, 0.95, 1.0], [0.4, 0.9], [1.0]])

    def requisite(among, depth=2):
        if not depth or draw.random() < 0.5:
            return draw.choice(among)
        return draw.choice([all_of, any_of, any_of])([requisite(among, depth - 1) for _ in range(2)])

    courses = []
    for place, key in enumerate(keys):
        others = [other for other in keys if other != key]
        earlier = others if draw.random() < 0.1 else keys[:place]
        groups = tuple(group for group in "GH" if draw.random() < 0.3)
        courses.append(
            Course(
                key,
                credits=draw.choice([0, 1, 1.5, 2, 3, 3, 3, 4]),
                pass_probability=draw.choice(rates),
                prerequisites=requisite(earlier) if earlier and draw.random() < 0.5 else all_of([]),
                corequisites=requisite(others, 1) if draw.random() < 0.2 else all_of([]),
                strict_corequisites=(draw.choice(others),) if draw.random() < 0.1 else (),
                offered=(*draw.sample(seasons, draw.randint(1, 2)),) * (has_seasons and draw.random() < 0.5),
                required=draw.random() < (0.15 if groups else 0.7),
                groups=groups,
                passed=draw.random() < 0.07,
            )
        )
    sizes = {group: sum(group in course.groups for course in courses) for group in "GH"}
    choose = {group: draw.randint(1, size) for group, size in sizes.items() if size}
    return Degree(tuple(courses), choose, draw.choice([4, 5, 7, 9]), system, draw.choice(seasons))


@cache
def known(seed):
    """A random degree, and its naive solver."""
    degree = random_degree(seed)
    return degree, Naive(degree)
